//! Who serves whom, with the sites at given points.

use fl_core::quantity::total;
use fl_core::transport::Transport;
use fl_core::{Assignment, Error, Metric, Objective, Plan, Point, Sourcing, Stop};
use rayon::prelude::*;

use super::engine::Engine;
use super::layout::Layout;
use crate::model::{Model, Target, square_chord};

/// The cheapest plan for new sites at `points`, if one is found. `known` is a plan for them that
/// keeps every rule.
pub(super) fn allocate(
    model: &Model,
    engine: &Engine,
    points: Vec<Point>,
    known: Option<&Plan>,
    stop: &Stop,
) -> Result<Option<Layout>, Error> {
    let problem = model.problem;
    if !model.limits_loads() || model.required.len() + points.len() == 0 {
        Ok(to_nearest(model, points))
    } else if problem.sourcing() == Sourcing::Split && problem.objective() == Objective::Cost {
        by_transport(model, points, stop)
    } else {
        engine.assign(model, points, known, stop)
    }
}

fn fixed_costs(model: &Model, points: &[Point]) -> f64 {
    model.required_cost + model.terms.fixed_cost * points.len() as f64
}

/// The position and distance of the site that is nearest to `client`, of some embedded ones.
pub(super) fn nearest(metric: Metric, sites: &[[f64; 3]], client: &Target) -> Option<(usize, f64)> {
    let is_round = metric == Metric::Euclidean || metric.is_on_globe();
    let mut best = (f64::INFINITY, None);
    for (position, &at) in sites.iter().enumerate() {
        let rank =
            if is_round { square_chord(at, client.at) } else { metric.between(at, client.at) };
        if rank < best.0 {
            best = (rank, Some(position));
        }
    }
    best.1.map(|position| (position, metric.between(sites[position], client.at)))
}

fn to_nearest(model: &Model, points: Vec<Point>) -> Option<Layout> {
    let sites: Vec<_> = points.iter().map(|&point| model.metric.embed(point)).collect();
    let required = model.required.len();
    let terms = Vec::from_iter(
        sites.iter().map(|&at| model.terms.with_supply_at(model.supply.cost(model.metric, at))),
    );
    // With suppliers, a farther site may be the cheaper.
    let cheapest = |client: &Target| {
        let all = sites.iter().map(|&at| model.metric.between(at, client.at)).enumerate();
        let cost = |&(site, distance): &(usize, f64)| terms[site].cost(client, distance);
        all.filter(|it| it.1 <= client.reach).min_by(|a, b| cost(a).total_cmp(&cost(b)))
    };
    let choose = |(index, client): (usize, &Target)| {
        let fallback = (client.fallback, client.fallback_site);
        let in_reach = match model.supply.sources.is_empty() {
            true => nearest(model.metric, &sites, client).filter(|it| it.1 <= client.reach),
            false => cheapest(client),
        };
        let Some((site, distance)) = in_reach else { return fallback };
        let cost = terms[site].cost(client, distance);
        let is_nearer = || {
            let other = |at: usize| model.problem.distances().get(model.required[at], index);
            client.fallback_site.and_then(other).is_none_or(|other| distance < other)
        };
        let wins = cost < client.fallback || (cost == client.fallback && is_nearer());
        if wins { (cost, Some(required + site)) } else { fallback }
    };
    let choices: Vec<_> =
        model.clients.par_iter().enumerate().with_min_len(4096).map(choose).collect();
    let cost = fixed_costs(model, &points) + total(choices.iter().map(|choice| choice.0));
    let served = choices.iter().enumerate();
    let served = served.filter_map(|(client, choice)| Some(Assignment::whole(choice.1?, client)));
    let plan = Plan::new(0..required + points.len(), served);
    cost.is_finite().then_some(Layout { points, plan, cost })
}

fn by_transport(model: &Model, points: Vec<Point>, stop: &Stop) -> Result<Option<Layout>, Error> {
    let problem = model.with_candidates(&points)?.build()?;
    let mut transport = Transport::new(&problem)?;
    (0..problem.site_count()).for_each(|site| transport.open(site));
    Ok(transport.solve(stop).flows().map(|flows| Layout {
        cost: fixed_costs(model, &points) + flows.cost(),
        plan: flows.plan(),
        points,
    }))
}
