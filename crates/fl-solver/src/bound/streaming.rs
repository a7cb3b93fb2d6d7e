//! A proof over more sites than there is memory to keep the tiles of.

use fl_core::Stop;
use fl_model::State;
use rayon::prelude::*;

use super::continuous_knapsack::{ContinuousKnapsack, LOWEST_LOAD_PRICE};
use super::prices::{FILTER_ROUNDING, Prices, proved_income};
use super::proof::Proof;
use super::side_constraints::{SideConstraints, flow_price, surcharge};
use crate::lanes::{Lanes, vectorised};
use crate::layout::Layout;
use crate::rules::{Scope, Selection};

/// The bound with split demand, at the prices of a problem with the same clients, keeping the tiles
/// of one site at a time. Returns `None` if `stop` comes first or the rules cannot be kept.
pub(crate) fn prove_over_all_sites(layout: &Layout, prices: &Prices, stop: &Stop) -> Option<Proof> {
    let (clients, mut decisions) = (&layout.clients, layout.rules.initial_decisions());
    let scope = Scope::new(&layout.rules, &mut decisions.states)?;
    let multipliers = &layout.multipliers.nearest_to(&prices.multipliers);
    let mut side = SideConstraints::new(layout);
    side.restrict(&decisions);
    let side_constant = side.price(&scope, multipliers, &clients.present);
    let prices = layout.multipliers.of_clients(multipliers);
    let raise = |block: &Lanes| Lanes(block.0.map(|price| price + FILTER_ROUNDING * price.abs()));
    let raised: Vec<Lanes> = prices.iter().map(raise).collect();
    let offers = layout.tiles.offers(clients, &raised, flow_price(layout, multipliers));
    let value = |knapsack: &mut ContinuousKnapsack, facility: usize| {
        let opening_cost = side.opening_costs()[facility];
        if decisions.states[facility] == State::Closed {
            return Some(f64::INFINITY);
        }
        let Some(&limits) = layout.limits.get(facility) else { return Some(opening_cost) };
        knapsack.set_limits(limits, clients);
        // A minimum load can make pairs count that are not attractive by themselves.
        let lowest = if limits.min_load > 0.0 { LOWEST_LOAD_PRICE } else { 0.0 };
        let inflow_price = surcharge(layout, multipliers, facility).inflow;
        let gain = vectorised!(simd => {
            offers.collect(simd, facility, inflow_price, 2.0 * lowest, &mut knapsack.tiles);
            knapsack.solve(simd, clients, prices);
            knapsack.proved_gain(clients, prices, knapsack.load_price.max(lowest))
        });
        (!stop.is_due()).then_some(opening_cost - gain * clients.cost_unit)
    };
    let facilities = (0..layout.facility_count()).into_par_iter();
    let values: Vec<f64> =
        facilities.map_init(ContinuousKnapsack::default, value).collect::<Option<_>>()?;
    let income = proved_income(multipliers, &clients.present);
    let base = clients.base_total + side_constant + income * clients.cost_unit;
    let (chosen, reduced_costs) =
        Selection::default().prove(&layout.rules, &scope, &values, f64::INFINITY);
    Some(Proof { bound: base + chosen, base, values, reduced_costs })
}
