//! Suppliers and a service level, which tie the new sites to each other.
//!
//! Each such rule gets a multiplier, and what is left is a problem that the search can prove: see
//! [`relaxed`]. Any multipliers give a true bound, and subgradient steps raise it. The points of each
//! relaxed answer start a plan that keeps the rules. Suppliers with no capacities and no fixed
//! costs need no multipliers, so one search settles them.

mod plans;
mod relaxed;

use std::time::Duration;

use fl_core::quantity::{total, widest_limit};
use fl_core::{
    Error, Infeasibility, Objective, Outcome, Problem, Site, SiteStatus, Stop, StoppedBy,
};
use fl_solver::Progress;

use crate::model::Model;
use crate::search::{self, Finding};
use crate::supply::Supply;
use crate::{Placement, Settings, infeasibility};
use plans::Planner;
use relaxed::Multipliers;

const MOST_STEPS: usize = 60;
/// The step is halved whenever the bound does not rise, down to this share of Polyak's.
const SHORTEST_STEP: f64 = 0.01;
/// A relaxed problem is solved to this share of the gap that is left, and at first to `FIRST_GAP`.
const SHARE_OF_GAP: f64 = 0.05;
const FIRST_GAP: f64 = 1e-3;
/// The time for one relaxed problem of several, where there is no limit.
const USUAL_TURN: Duration = Duration::from_secs(10);

pub(crate) fn solve(
    given: &Problem,
    new_site: Site,
    settings: &Settings,
) -> Result<Placement, Error> {
    let infeasible = |reason| Ok(Placement::without_plan(given, Outcome::infeasible(reason)));
    let plain = given.to_builder().clear_suppliers().service_level(None).build()?;
    let model = Model::new(&plain, new_site, Supply::default())?;
    if let Some(reason) = infeasibility::find(&model)?.or_else(|| short_of_supply(given)) {
        return infeasible(reason);
    }
    let (stop, mut multipliers) = (&settings.stop, Multipliers::new(given, &model));
    let mut planner = Planner::new(given, &model, settings);
    let (mut bound, mut step) = (f64::NEG_INFINITY, 1.0);
    let mut gap = if multipliers.are_needed() { FIRST_GAP.max(settings.gap) } else { settings.gap };
    let mut start = settings.start.clone();
    for steps in 0..MOST_STEPS {
        let (problem, site, supply) = multipliers.relaxed()?;
        let relaxed = Model::new(&problem, site, supply)?;
        let stop_of_turn = turn(stop, multipliers.are_needed());
        let inner = Settings { stop: stop_of_turn, gap, start, observer: None, ..settings.clone() };
        let Finding { best, bound: found, .. } = search::run(&relaxed, &inner)?;
        if found == f64::INFINITY {
            return infeasible(infeasibility::after_search(&model));
        }
        let found = found + multipliers.constant();
        step *= if found > bound { 1.0 } else { 0.5 };
        bound = bound.max(found);
        best.iter().try_for_each(|layout| planner.try_from(layout, &relaxed.supply))?;
        if steps == 0
            && planner.cost().is_none()
            && let Some(reason) = seek_level(given, &model, &mut planner, settings)?
        {
            return infeasible(reason);
        }
        let (proved, cost) = (in_whole_sites(given, bound), planner.cost());
        if let Some(observer) = &settings.observer {
            let own = |cost| given.objective_from_cost(cost);
            observer(&Progress::new(
                cost.map(own),
                Some(own(proved.min(cost.unwrap_or(proved)))),
                steps as u64,
            ));
        }
        let left = cost.map_or(1.0, |cost| {
            (cost - proved) / given.objective_from_cost(cost).abs().max(f64::MIN_POSITIVE)
        });
        if left <= settings.gap.max(1e-9) {
            return planner.finish(proved, StoppedBy::Gap);
        }
        let Some(layout) = best.filter(|_| !stop.is_due() && step >= SHORTEST_STEP) else { break };
        let target = cost.unwrap_or(found + found.abs().max(1.0));
        let has_moved = multipliers.step(&layout, &relaxed, step * (target - found).max(0.0))?;
        if !has_moved && gap <= settings.gap {
            break;
        }
        gap = if has_moved {
            (SHARE_OF_GAP * left).min(gap).max(0.5 * settings.gap)
        } else {
            0.5 * settings.gap
        };
        start = layout.points;
    }
    planner.finish(in_whole_sites(given, bound), stop.reason().unwrap_or(StoppedBy::LocalOptimum))
}

/// The time for one relaxed problem. A lone one leaves a little for the plan.
fn turn(stop: &Stop, is_one_of_several: bool) -> Stop {
    match (stop.remaining(), is_one_of_several) {
        (Some(left), true) => stop.within(left / 5),
        (Some(left), false) => stop.within(left.mul_f64(0.9)),
        (None, true) => stop.within(USUAL_TURN),
        (None, false) => stop.clone(),
    }
}

fn in_whole_sites(given: &Problem, bound: f64) -> f64 {
    if given.objective() == Objective::FewestSites { (bound - 1e-6).ceil() } else { bound }
}

fn short_of_supply(given: &Problem) -> Option<Infeasibility> {
    let open = given.suppliers().iter().filter(|it| it.status() != SiteStatus::Forbidden);
    let room = total(open.map(|it| it.capacity()).collect::<Option<Vec<_>>>()?);
    let bound = (0..given.client_count()).filter(|&client| given.penalty(client).is_none());
    let demand = total(bound.map(|client| given.demand(client)));
    (!given.suppliers().is_empty() && demand > widest_limit(room)).then(|| {
        Infeasibility::new(format!("demand {demand} exceeds the suppliers' capacity {room}"))
    })
}

/// Tries the points that bring the most weight within the service level's distance. Returns the
/// reason if no points can bring enough.
fn seek_level(
    given: &Problem,
    model: &Model,
    planner: &mut Planner,
    settings: &Settings,
) -> Result<Option<Infeasibility>, Error> {
    let Some(level) = given.service_level() else { return Ok(None) };
    let near = |_, client: fl_core::Client| {
        client
            .with_max_distance(client.max_distance().unwrap_or(f64::INFINITY).min(level.distance()))
    };
    // Minimum loads may be made up from farther away.
    let draft = model.problem.to_builder().map_sites(|_, site| site.with_min_load(0.0));
    let covering = draft.objective(Objective::Coverage).map_clients(near).build()?;
    let covering = Model::new(&covering, model.new_site.with_min_load(0.0), Supply::default())?;
    let inner = Settings { stop: turn(&settings.stop, true), observer: None, ..settings.clone() };
    let Finding { best, bound, .. } = search::run(&covering, &inner)?;
    let most = 1.0 - bound / given.total_weight();
    if widest_limit(most) < level.share() {
        let (most, distance) = ((1e4 * most).ceil().max(0.0) / 100.0, level.distance());
        return Ok(Some(Infeasibility::new(format!(
            "no points for the new sites bring more than {most}% of the weight within {distance}, \
             as the service level needs"
        ))));
    }
    best.iter().try_for_each(|layout| planner.try_from(layout, &Supply::default()))?;
    Ok(None)
}
