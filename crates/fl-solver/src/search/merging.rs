//! Very many clients: a start from the problem with neighbouring clients merged.
//!
//! Which sites to open hardly depends on the detail, and searching without it is many times
//! faster. Only the plan is carried over. The bound always comes from the whole problem.

use std::sync::Arc;

use fl_core::quantity::total;
use fl_core::{Assignment, Demand, Distances, Geometry, Layer, Metric, Plan, Point};
use fl_model::{FlowRow, Model, Row, Store};
use rayon::prelude::*;

use super::splitting;
use crate::job::Job;
use crate::order::order_by_location;
use crate::thresholds::Thresholds;

const SOURCE: &str = "merged clients";

/// Merging errs by about this much, so a closer gap would not carry over.
const CLOSEST_GAP: f64 = 1e-3;

/// The shares of the time left, and of the gap allowed, that the merged problem gets.
const TIME_SHARE: f64 = 0.45;
const GAP_SHARE: f64 = 0.6;

/// The work that the merged problem gets for each client of the whole one, and at most.
const WORK_PER_CLIENT: u64 = 200_000;
const MOST_WORK: u64 = 60_000_000_000;

pub(super) async fn solve(job: Job) {
    let size = group_size(job.model(), job.options.thresholds);
    if let Some((size, geometry)) = size.zip(job.model().layer.distances().geometry()) {
        job.store.note(format_args!("method: merging each {size} clients"));
        let order = order_by_location(geometry.metric(), geometry.clients());
        let groups: Vec<&[u32]> = order.chunks(size).collect();
        if let Some(merged) = find_start(&job, geometry, &groups).await {
            // It may split clients or break a limit on distance; its sites are still a good start.
            let plan = Arc::new(spread(&merged, &groups));
            job.store.offer(Arc::clone(&plan), SOURCE);
            job.store.hint(Arc::new(facilities_only(&plan)));
        }
    }
    splitting::solve(job).await;
}

pub(crate) fn will_merge(model: &Model, thresholds: Thresholds) -> bool {
    group_size(model, thresholds).is_some()
}

/// How many clients become one, if merging pays.
fn group_size(model: &Model, thresholds: Thresholds) -> Option<usize> {
    let usable = model.usable_sites().count();
    let fewest = thresholds.merged_clients.max(thresholds.merged_clients_per_site * usable);
    let size = (model.layer.client_count() / fewest + 1).next_power_of_two() / 2;
    model.layer.distances().geometry().and((size >= thresholds.merged_group).then_some(size))
}

async fn find_start(job: &Job, geometry: &Geometry, groups: &[&[u32]]) -> Option<Arc<Plan>> {
    let goal = job.store.goal.with_gap(|gap| (GAP_SHARE * gap).max(CLOSEST_GAP));
    let store = Store::new(merge(job.model(), geometry, groups), goal);
    job.store.hints(0).iter().for_each(|hint| store.hint(Arc::new(facilities_only(hint))));
    let work = (WORK_PER_CLIENT * job.model().layer.client_count() as u64).min(MOST_WORK);
    let merged = Job::new(Arc::new(store), job.clock.part_within(work, TIME_SHARE), &job.options);
    merged.task(splitting::solve).turn_within(&job.clock, u64::MAX).await;
    Some(merged.store.best()?.plan)
}

fn facilities_only(plan: &Plan) -> Plan {
    Plan::new(plan.open().iter().copied(), [])
        .with_shipments(plan.open_suppliers().iter().copied(), [])
}

fn spread(merged: &Plan, groups: &[&[u32]]) -> Plan {
    let members = |&Assignment { site, client: group, share, .. }: &Assignment| {
        groups[group].iter().map(move |&client| Assignment::new(site, client as usize, share))
    };
    Plan::new(merged.open().iter().copied(), merged.assignments().iter().flat_map(members))
        .with_shipments([], merged.shipments().iter().copied())
}

fn merge(model: &Model, geometry: &Geometry, groups: &[&[u32]]) -> Model {
    let merged = groups.par_iter().map(|group| merge_group(&model.layer, geometry, group));
    let (demands, points): (Vec<Demand>, Vec<Point>) = merged.unzip();
    let distances = Distances::from_points(geometry.sites().to_vec(), points, geometry.metric())
        .viewed_as(model.layer.distances());
    let flow_row = |row: &FlowRow| {
        let weight = |group: &&[u32]| total(group.iter().map(|&j| row.weights[j as usize]));
        FlowRow { weights: groups.iter().map(weight).collect(), ..*row }
    };
    Model {
        rows: merge_rows(model, groups, &demands),
        layer: Layer::new(model.layer.bins().into(), demands.into(), distances),
        flow_row: model.flow_row.as_ref().map(flow_row),
        is_single: false,
        has_whole_flows: false,
        ..model.clone()
    }
}

/// A group waives the row of its middle member.
fn merge_rows(model: &Model, groups: &[&[u32]], demands: &[Demand]) -> Vec<Arc<Row>> {
    let mut group_of = vec![None; model.layer.client_count()];
    for (position, group) in groups.iter().enumerate().filter(|it| !demands[it.0].is_mandatory()) {
        group_of[group[group.len() / 2] as usize] = Some(position);
    }
    let merged = |row: &Arc<Row>| match row.is_waivable() {
        true => Some(row.renumbered(Some, |j| group_of[j])).filter(Row::is_waivable).map(Arc::new),
        false => Some(Arc::clone(row)),
    };
    model.rows.iter().filter_map(merged).collect()
}

fn merge_group(layer: &Layer, geometry: &Geometry, group: &[u32]) -> (Demand, Point) {
    let members = || group.iter().map(|&client| &layer.demands()[client as usize]);
    let merged = Demand {
        amount: total(members().map(|it| it.amount)),
        rate: members().map(|it| it.rate).sum(),
        penalty: members().map(|it| it.penalty).sum(),
        reach: members()
            .map(|it| it.reach)
            .filter(|&it| it > f64::NEG_INFINITY)
            .reduce(f64::min)
            .unwrap_or(f64::NEG_INFINITY),
    };
    let part = |member: &Demand| match merged {
        Demand { rate, .. } if rate != 0.0 => member.rate / rate,
        Demand { amount, .. } if amount > 0.0 => member.amount / amount,
        _ => 1.0 / group.len() as f64,
    };
    let places = group.iter().map(|&client| geometry.clients()[client as usize]);
    (merged, centroid(geometry.metric(), places.zip(members().map(part))))
}

/// On the globe the mean is taken in space, so that the poles and the 180th meridian are nothing
/// special.
fn centroid(metric: Metric, parts: impl Iterator<Item = (Point, f64)>) -> Point {
    metric.point_at(parts.fold([0.0; 3], |sum, (point, part)| {
        let point = metric.embed(point);
        std::array::from_fn(|axis| sum[axis] + part * point[axis])
    }))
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
