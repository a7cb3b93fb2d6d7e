//! Very many clients: a start from the problem with neighbouring clients merged.
//!
//! Which sites to open hardly depends on the detail, and searching without it is many times
//! faster. Only the plan is carried over. The bound always comes from the whole problem.

use fl_core::{
    Assignment, Client, CostBasis, Distances, Error, Geometry, Plan, Point, Problem, SiteStatus,
};
use rayon::prelude::*;

use crate::lanes::LANES;
use crate::search::{Brief, minimise};
use crate::tiles::order_by_location;

/// The merged problem keeps at least this many clients, and this many for each site.
const FEWEST_CLIENTS: usize = 1000;
const FEWEST_CLIENTS_PER_SITE: usize = 5;

/// Merging errs by about this much, so a closer gap would not carry over.
const CLOSEST_GAP: f64 = 1e-3;

/// The shares of the time left, and of the gap allowed, that the merged problem gets.
const TIME_SHARE: f64 = 0.45;
const GAP_SHARE: f64 = 0.6;

const MOST_EFFORT: u64 = 60_000_000_000;

/// A plan for `problem` with split demand, or `None` if merging would not pay or finds none. Limits
/// on distance may make the plan break a rule; its sites are still a good start.
pub(crate) fn find_start(problem: &Problem, brief: Brief) -> Result<Option<Plan>, Error> {
    let usable = problem.sites().iter().filter(|site| site.status() != SiteStatus::Forbidden);
    let fewest = FEWEST_CLIENTS.max(FEWEST_CLIENTS_PER_SITE * usable.count());
    let size = (problem.client_count() / fewest + 1).next_power_of_two() / 2;
    let Some(geometry) = problem.distances().geometry().filter(|_| size >= LANES) else {
        return Ok(None);
    };
    let order = order_by_location(geometry.metric(), geometry.clients());
    let groups: Vec<&[u32]> = order.chunks(size).collect();
    let sites_only = |plan: &&Plan| Plan::new(plan.open().iter().copied(), []);
    let starts: Vec<Plan> = brief.starts.iter().map(sites_only).collect();
    let brief = Brief {
        stop: &brief.stop_after_share(TIME_SHARE),
        gap: (GAP_SHARE * brief.gap).max(CLOSEST_GAP),
        starts: &starts.iter().collect::<Vec<_>>(),
        bound: f64::NEG_INFINITY,
        effort_limit: MOST_EFFORT.min(brief.effort_limit),
        report: &|_, _, _| {},
        ..brief
    };
    let found = minimise(&merge(problem, geometry, &groups)?, brief)?.best;
    Ok(found.map(|best| {
        let members = |group: &Assignment| {
            let Assignment { site, client, share, .. } = *group;
            groups[client].iter().map(move |&client| Assignment::new(site, client as usize, share))
        };
        Plan::new(
            best.plan.open().iter().copied(),
            best.plan.assignments().iter().flat_map(members),
        )
    }))
}

fn merge(problem: &Problem, geometry: &Geometry, groups: &[&[u32]]) -> Result<Problem, Error> {
    let merged = groups.par_iter().map(|group| merge_group(problem, geometry, group));
    let (clients, points): (Vec<Client>, Vec<Point>) = merged.unzip();
    let distances = Distances::from_points(geometry.sites().to_vec(), points, geometry.metric());
    Problem::builder(problem.sites().to_vec(), clients, distances)
        .objective(problem.objective())
        .rate(problem.rate())
        .cost_basis(CostBasis::Unit)
        .min_open(problem.min_open())
        .max_open(problem.max_open())
        .build()
}

fn merge_group(problem: &Problem, geometry: &Geometry, group: &[u32]) -> (Client, Point) {
    let is_weighted = problem.cost_basis() == CostBasis::Unit;
    let members = || group.iter().map(|&client| &problem.clients()[client as usize]);
    let weight_of = |client: &Client| if is_weighted { client.weight() } else { 1.0 };
    let weight: f64 = members().map(weight_of).sum();
    let part =
        |client| if weight > 0.0 { weight_of(client) / weight } else { 1.0 / group.len() as f64 };
    let mut centre = Point::new(0.0, 0.0);
    for (client, &position) in members().zip(group) {
        let Point { x, y } = geometry.clients()[position as usize];
        centre = Point::new(centre.x + part(client) * x, centre.y + part(client) * y);
    }
    let penalty: Option<f64> = members().map(|client| Some(part(client) * client.penalty()?)).sum();
    let merged = Client::new(members().map(Client::demand).sum())
        .with_weight(weight)
        .with_penalty(penalty)
        .with_max_distance(members().filter_map(Client::max_distance).reduce(f64::min));
    (merged, centre)
}
