//! Very many clients: a start from the problem with neighbouring clients merged.
//!
//! Which sites to open hardly depends on the detail, and searching without it is many times
//! faster. Only the plan is carried over. The bound always comes from the whole problem.

use fl_core::quantity::total;
use fl_core::{
    Assignment, Client, CostBasis, Distances, Error, Geometry, Metric, Plan, Point, Problem,
    ProblemBuilder, SiteStatus, Sourcing,
};
use rayon::prelude::*;

use super::stage::{Rest, facilities_only};
use crate::findings::Findings;
use crate::order::order_by_location;
use crate::request::Request;

/// Merging errs by about this much, so a closer gap would not carry over.
const CLOSEST_GAP: f64 = 1e-3;

/// The shares of the time left, and of the gap allowed, that the merged problem gets.
const TIME_SHARE: f64 = 0.45;
const GAP_SHARE: f64 = 0.6;

/// The work that the merged problem gets for each client of the whole one, and at most.
const WORK_PER_CLIENT: u64 = 200_000;
const MOST_WORK: u64 = 60_000_000_000;

pub(super) fn solve(problem: &Problem, request: Request, rest: Rest) -> Result<Findings, Error> {
    let merged = find_start(problem, request, rest);
    let starts: Vec<&Plan> = request.starts.iter().copied().chain(&merged).collect();
    rest.solve(problem, Request { starts: &starts, ..request })
}

pub(crate) fn will_merge(problem: &Problem, request: Request) -> bool {
    group_size(problem, request).is_some()
}

/// How many clients become one, if merging pays.
fn group_size(problem: &Problem, Request { thresholds, .. }: Request) -> Option<usize> {
    let usable =
        problem.sites().iter().filter(|site| site.status() != SiteStatus::Forbidden).count();
    let fewest = thresholds.merged_clients.max(thresholds.merged_clients_per_site * usable);
    let size = (problem.client_count() / fewest + 1).next_power_of_two() / 2;
    problem.distances().geometry().and((size >= thresholds.merged_group).then_some(size))
}

/// Returns `None` if merging would not pay or finds no plan. The plan may split clients or break a
/// limit on distance; its sites are still a good start.
fn find_start(problem: &Problem, request: Request, rest: Rest) -> Option<Plan> {
    let size = group_size(problem, request).filter(|_| !request.stop.is_due())?;
    let geometry = problem.distances().geometry()?;
    let order = order_by_location(geometry.metric(), geometry.clients());
    let groups: Vec<&[u32]> = order.chunks(size).collect();
    let starts: Vec<Plan> = request.starts.iter().map(|plan| facilities_only(plan)).collect();
    let request = Request {
        stop: &request.stop_after_share(TIME_SHARE),
        starts: &starts.iter().collect::<Vec<_>>(),
        side_rows: request.side_rows,
        work_limit: (WORK_PER_CLIENT * problem.client_count() as u64)
            .min(MOST_WORK)
            .min(request.work_limit),
        ..request.unrelated(request.goal.with_gap(|gap| (GAP_SHARE * gap).max(CLOSEST_GAP)))
    };
    let plan = rest.try_solve(merge(problem, geometry, &groups), request)?.best?.plan;
    let members = |&Assignment { site, client: group, share, .. }: &Assignment| {
        groups[group].iter().map(move |&client| Assignment::new(site, client as usize, share))
    };
    let spread =
        Plan::new(plan.open().iter().copied(), plan.assignments().iter().flat_map(members));
    Some(
        spread.with_shipments(
            plan.open_suppliers().iter().copied(),
            plan.shipments().iter().copied(),
        ),
    )
}

fn merge(problem: &Problem, geometry: &Geometry, groups: &[&[u32]]) -> ProblemBuilder {
    let merged = groups.par_iter().map(|group| merge_group(problem, geometry, group));
    let (clients, points): (Vec<Client>, Vec<Point>) = merged.unzip();
    let distances = Distances::from_points(geometry.sites().to_vec(), points, geometry.metric());
    problem
        .to_builder()
        .replace_clients(clients, distances)
        .cost_basis(CostBasis::Unit)
        .sourcing(Sourcing::Split)
}

fn merge_group(problem: &Problem, geometry: &Geometry, group: &[u32]) -> (Client, Point) {
    let is_weighted = problem.cost_basis() == CostBasis::Unit;
    let members = || group.iter().map(|&client| &problem.clients()[client as usize]);
    let weight_of = |client: &Client| if is_weighted { client.weight() } else { 1.0 };
    let weight: f64 = members().map(weight_of).sum();
    let part =
        |client| if weight > 0.0 { weight_of(client) / weight } else { 1.0 / group.len() as f64 };
    let penalty: Option<f64> = members().map(|client| Some(part(client) * client.penalty()?)).sum();
    let merged = Client::new(total(members().map(Client::demand)))
        .with_weight(weight)
        .with_penalty(penalty)
        .with_max_distance(members().filter_map(Client::max_distance).reduce(f64::min));
    let places = group.iter().map(|&client| geometry.clients()[client as usize]);
    (merged, centroid(geometry.metric(), places.zip(members().map(part))))
}

/// On the globe the mean is taken in space, so that the poles and the 180th meridian are nothing
/// special.
fn centroid(metric: Metric, parts: impl Iterator<Item = (Point, f64)>) -> Point {
    let [x, y, z] = parts.fold([0.0; 3], |sum, (point, part)| {
        let point = metric.embed(point);
        std::array::from_fn(|axis| sum[axis] + part * point[axis])
    });
    match metric {
        metric if metric.is_on_globe() => {
            Point::from_lat_lon(z.atan2(x.hypot(y)).to_degrees(), y.atan2(x).to_degrees())
        }
        _ => Point::new(x, y),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_centroid_stays_on_earth_and_on_its_own_side() {
        let mean = |places: [(f64, f64); 3]| {
            let parts = places
                .map(|(latitude, longitude)| (Point::from_lat_lon(latitude, longitude), 1.0 / 3.0));
            centroid(Metric::GreatCircle, parts.into_iter())
        };
        assert!((89.999..=90.0).contains(&mean([(90.0, 0.0), (90.0, 10.0), (90.0, -170.0)]).y));
        assert!(mean([(0.0, 179.0), (0.0, -179.0), (0.0, 180.0)]).x.abs() > 179.999);
    }
}
