//! Suppliers and a service level, which tie the new sites to each other.
//!
//! Each such rule gets a multiplier, and what is left is a problem that the search can prove: see
//! [`relaxed`]. Any multipliers give a true bound, and subgradient steps raise it. The points of each
//! relaxed answer start a plan that keeps the rules. Suppliers with fixed costs are branched on.
//! Those with no capacities and no fixed costs need no multipliers, so one search settles them.

mod plans;
mod relaxed;

use std::collections::BinaryHeap;
use std::time::Duration;

use fl_core::quantity::{total, widest_limit};
use fl_core::{
    Error, Infeasibility, Objective, Outcome, Point, Problem, Site, SiteStatus, Stop, StoppedBy,
    Supplier,
};
use fl_solver::Progress;

use crate::model::Model;
use crate::ranked::Ranked;
use crate::search::{self, Finding};
use crate::supply::Supply;
use crate::{Placement, Settings, infeasibility};
use plans::Planner;
use relaxed::Multipliers;

const MOST_NODES: usize = 200;
const MOST_STEPS: usize = 60;
const STEPS_BEFORE_BRANCHING: usize = 4;
/// The step is halved whenever the bound does not rise, down to this share of Polyak's.
const SHORTEST_STEP: f64 = 0.01;
/// A relaxed problem is solved to this share of the gap that is left, and at first to `FIRST_GAP`.
const SHARE_OF_GAP: f64 = 0.05;
const FIRST_GAP: f64 = 1e-3;
/// The time for one relaxed problem of several, where there is no limit.
const USUAL_TURN: Duration = Duration::from_secs(10);

struct Search<'a> {
    given: &'a Problem,
    /// Of the given problem without its suppliers and its service level.
    model: &'a Model<'a>,
    settings: &'a Settings,
    planner: Planner<'a>,
    /// Where the last relaxed problem had its sites.
    start: Vec<Point>,
    /// How many relaxed problems have been solved.
    solved: u64,
    /// Why there is no plan, once that is known.
    reason: Option<Infeasibility>,
    /// What cut the last relaxed problem's turn short, if anything did.
    cut_by: Option<StoppedBy>,
}

pub(crate) fn solve(
    given: &Problem,
    new_site: Site,
    settings: &Settings,
) -> Result<Placement, Error> {
    let plain = given.to_builder().clear_suppliers().service_level(None).build()?;
    let model = &Model::new(&plain, new_site, Supply::default())?;
    let reason = infeasibility::find(model)?.or_else(|| short_of_supply(given));
    let (planner, start) = (Planner::new(given, model, settings), settings.start.clone());
    let mut search =
        Search { given, model, settings, planner, start, solved: 0, reason, cut_by: None };
    // By least bound. `closed` is the least bound of the nodes that are not branched.
    let mut open = BinaryHeap::from([Ranked::new(f64::INFINITY, given.clone())]);
    let least =
        |open: &BinaryHeap<Ranked<Problem>>| open.peek().map_or(f64::INFINITY, |top| -top.rank);
    let mut closed = f64::INFINITY;
    for nodes in 0..MOST_NODES {
        let is_over = search.is_proved(least(&open)) || settings.stop.is_due();
        if search.reason.is_some() || (nodes > 0 && is_over) {
            break;
        }
        let Some(Ranked { rank, item: node }) = open.pop() else { break };
        let (bound, supplier) = search.raise(&node, -rank, least(&open).min(closed))?;
        let Some(supplier) = supplier.filter(|_| !search.is_proved(bound)) else {
            closed = closed.min(bound);
            continue;
        };
        for status in [SiteStatus::Required, SiteStatus::Forbidden] {
            let decide =
                |at, it: Supplier| if at == supplier { it.with_status(status) } else { it };
            let child = node.to_builder().map_suppliers(decide).build()?;
            open.extend(short_of_supply(&child).is_none().then(|| Ranked::new(-bound, child)));
        }
    }
    if let Some(reason) = search.reason {
        return Ok(Placement::without_plan(given, Outcome::infeasible(reason)));
    }
    let bound = least(&open).min(closed);
    let stopped_by = if search.is_proved(bound) {
        Some(StoppedBy::Gap)
    } else {
        settings.stop.reason().or(search.cut_by)
    };
    search.planner.finish(bound, stopped_by.unwrap_or(StoppedBy::LocalOptimum))
}

impl Search<'_> {
    /// The relative gap that `bound` leaves.
    fn gap(&self, bound: f64) -> f64 {
        let scale = |cost| self.given.objective_from_cost(cost).abs().max(f64::MIN_POSITIVE);
        self.planner.cost().map_or(f64::INFINITY, |cost| (cost - bound) / scale(cost))
    }

    fn is_proved(&self, bound: f64) -> bool {
        self.gap(bound) <= self.settings.gap.max(1e-9)
    }

    /// Raises the `bound` of a `node`, in which some suppliers are decided. Also returns one to
    /// branch on. The other nodes cost at least `elsewhere`.
    fn raise(
        &mut self,
        node: &Problem,
        mut bound: f64,
        elsewhere: f64,
    ) -> Result<(f64, Option<usize>), Error> {
        let (settings, mut multipliers) = (self.settings, Multipliers::new(node, self.model));
        let is_branched = multipliers.undecided().is_some();
        let is_alone = self.solved == 0 && !multipliers.are_needed();
        let mut gap =
            if multipliers.are_needed() { FIRST_GAP.max(settings.gap) } else { 0.5 * settings.gap };
        let (mut highest, mut step) = (f64::NEG_INFINITY, 1.0);
        for _ in 0..if is_branched { STEPS_BEFORE_BRANCHING } else { MOST_STEPS } {
            let (problem, site, supply) = multipliers.relaxed()?;
            let relaxed = Model::new(&problem, site, supply)?;
            let (stop, start) = (turn(&settings.stop, !is_alone), self.start.clone());
            let inner = Settings { stop, gap, start, observer: None, ..settings.clone() };
            let Finding { best, bound: found, .. } = search::run(&relaxed, &inner)?;
            self.cut_by = inner.stop.reason().filter(|_| settings.stop.remaining().is_some());
            // Prices forbid nothing, so this holds for every node.
            if found == f64::INFINITY {
                self.reason = Some(infeasibility::after_search(self.model));
                break;
            }
            let found = found + multipliers.constant();
            step *= if found > highest { 1.0 } else { 0.5 };
            (highest, bound) = (highest.max(found), bound.max(in_whole_sites(node, found)));
            best.iter().try_for_each(|layout| self.planner.try_from(layout, &relaxed.supply))?;
            if self.solved == 0 && self.planner.cost().is_none() {
                self.reason = seek_level(self.given, self.model, &mut self.planner, settings)?;
            }
            self.solved += 1;
            self.report(bound.min(elsewhere));
            let is_over = self.reason.is_some() || self.is_proved(bound) || settings.stop.is_due();
            let Some(layout) = best.filter(|_| !is_over && step >= SHORTEST_STEP) else { break };
            let target = self.planner.cost().unwrap_or(found + found.abs().max(1.0));
            let has_moved =
                multipliers.step(&layout, &relaxed, step * (target - found).max(0.0))?;
            self.start = layout.points;
            if !has_moved && gap <= settings.gap {
                break;
            }
            let wanted = if has_moved { SHARE_OF_GAP * self.gap(bound) } else { 0.0 };
            gap = wanted.min(gap).max(0.5 * settings.gap);
        }
        Ok((bound, multipliers.undecided()))
    }

    fn report(&self, bound: f64) {
        let Some(observer) = &self.settings.observer else { return };
        let (cost, own) = (self.planner.cost(), |cost| self.given.objective_from_cost(cost));
        observer(&Progress::new(
            cost.map(own),
            Some(own(bound.min(cost.unwrap_or(bound)))),
            self.solved,
        ));
    }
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
