//! The best single site at given prices, by [`limited_distance`].
//!
//! A client whose price is `λ` pays a site for any distance up to `λ / w`. With that as its
//! penalty, the paper's least cost is the sum of the prices less the most that a site earns.

use fl_core::quantity::total;
use fl_core::{Client, Distances, Error, Objective, Point, Problem, Site, Stop};

use crate::model::Model;

pub(super) struct BestSite {
    pub(super) point: Option<Point>,
    /// No point earns more.
    pub(super) ceiling: f64,
}

/// `None` where the paper's problem cannot state this one: its loads count equal clients, each
/// client's distance has a cost, and it has no suppliers.
pub(super) fn solve(
    model: &Model,
    prices: &[f64],
    gap: f64,
    stop: Stop,
) -> Result<Option<BestSite>, Error> {
    let terms = model.terms;
    let is_weightless = model.clients.iter().any(|client| client.cost_per_distance == 0.0);
    if model.problem.objective() != Objective::Cost
        || is_weightless
        || !model.supply.sources.is_empty()
    {
        return Ok(None);
    }
    let gains = || model.clients.iter().zip(prices).map(|(j, price)| price - terms.cost(j, 0.0));
    let clients = model.clients.iter().zip(gains()).map(|(client, gain)| {
        Client::new(client.demand)
            .with_weight(client.cost_per_distance)
            .with_penalty(gain / client.cost_per_distance)
            .with_max_distance(client.reach)
    });
    let site = Site::default().with_min_load(terms.min_load).with_capacity(terms.capacity);
    let places = model.places.to_vec();
    let distances = Distances::from_points(vec![places[0]], places, model.metric);
    // Prices that are very far apart are refused as stand-ins.
    let Ok(problem) = Problem::builder(vec![site], clients.collect(), distances).open(1).build()
    else {
        return Ok(None);
    };
    let settings = limited_distance::Settings::default().with_gap(gap).with_stop(stop);
    match limited_distance::solve_anywhere(&problem, &settings) {
        Ok(placement) => Ok(placement.outcome().bound().map(|least_cost| BestSite {
            point: placement.point(),
            ceiling: total(gains()) - least_cost + 1e-14 * total(gains().map(f64::abs)),
        })),
        Err(Error::Unsupported { .. }) => Ok(None),
        Err(error) => Err(error),
    }
}
