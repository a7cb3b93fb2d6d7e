//! Re-solving a [`Region`] of the best plan with the whole engine, at a size that it can finish.

use fl_core::Plan;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::guide::Guide;
use super::planner::Planner;
use super::region::Region;
use crate::findings::CheckedPlan;
use crate::request::{Goal, Request};
use crate::rules::Tally;

const REGION_GAP: f64 = 1e-5;

/// The open sites in the first region, and the work that a region gets at least.
const FIRST_SIZE: f64 = 5.0;
const LEAST_WORK: u64 = 20_000_000;

/// Regions grow to at most this many open sites.
const MOST_SITES: f64 = 100.0;

/// Without limits on loads, a region of this many clients is solved about as soon as it is set up.
const EASY_CLIENTS: f64 = 700.0;
const WORK_PER_PAIR: u64 = 100;

/// A region grows from the one of this many open sites that has waited longest for its turn.
const TOURNAMENT: usize = 12;

#[derive(Default)]
pub(super) struct RegionSearch {
    /// The logarithm of how much larger regions are than the first.
    growth: f64,
    runs: u32,
    /// By site: the last run in which it was open in a region.
    last_runs: Vec<u32>,
}

impl RegionSearch {
    /// Regions get more work as the thread's own `work` grows.
    pub(super) fn run(&mut self, planner: &mut Planner, guide: &Guide, work: u64) {
        let (model, Some(best)) = (planner.model, planner.context.incumbent.best()) else { return };
        let open = best.plan.open();
        let easy = EASY_CLIENTS * open.len() as f64 / model.clients.len() as f64;
        let first =
            if model.is_finely_divided(open.len()) { easy.max(FIRST_SIZE) } else { FIRST_SIZE };
        let size = (first * self.growth.exp()).round().max(2.0) as usize;
        self.last_runs.resize(model.site_count(), 0);
        let Some(&centre) =
            open.sample(&mut planner.rng, TOURNAMENT).min_by_key(|&&site| self.last_runs[site])
        else {
            return;
        };
        let region = Region::around(centre, model, guide, &best.plan, size, &mut planner.rng);
        self.runs += 1;
        region
            .sites()
            .iter()
            .take(size.div_ceil(2))
            .for_each(|&site| self.last_runs[site] = self.runs);
        let is_solved =
            resolve(planner, guide, &best, &region, LEAST_WORK + work / 200) == Some(true);
        let most = (MOST_SITES / first).ln().max(0.3);
        self.growth =
            (self.growth + if is_solved { 0.05 } else { -0.1 }).clamp((2.0 / first).ln(), most);
    }
}

/// Returns whether the region was solved to the end.
fn resolve(
    planner: &mut Planner,
    guide: &Guide,
    best: &CheckedPlan,
    region: &Region,
    work_limit: u64,
) -> Option<bool> {
    let (context, model) = (planner.context, planner.model);
    let (problem, start) = (region.problem(model, guide, &best.plan)?, region.part_of(&best.plan));
    let pairs = problem.site_count() * problem.client_count();
    let request = Request {
        starts: &[&start],
        side_rows: &model.rules.rows_left_for(region.sites(), |site| best.plan.is_open(site)),
        seed: planner.rng.next_u64(),
        work_limit: work_limit.max(WORK_PER_PAIR * pairs as u64),
        is_nested: true,
        ..context.request.unrelated(Goal::Gap(REGION_GAP))
    };
    let findings = (context.solve_nested)(&problem, request).ok()?;
    planner.own_work += findings.work + (30 * pairs + 50 * model.clients.len()) as u64;
    let before = CheckedPlan::new(&problem, &[], start).map_or(f64::MAX, |start| start.cost);
    if let Some(found) = findings.best.filter(|found| found.cost < before - 1e-9 * before.abs()) {
        adopt(planner, region, &best.plan, &found.plan);
    }
    Some(findings.is_complete)
}

/// Offers `plan` with the region's part replaced by `part`.
fn adopt(planner: &mut Planner, region: &Region, plan: &Plan, part: &Plan) {
    let (context, model) = (planner.context, planner.model);
    // Another thread may have improved some other region meanwhile.
    let latest = context.incumbent.best().filter(|latest| !std::ptr::eq(&*latest.plan, plan));
    let around = latest.as_ref().map_or(plan, |latest| &latest.plan);
    let spliced = region.splice(around, part);
    let suppliers = model.facilities_of(around).into_iter().filter(|&i| !model.rules.is_site(i));
    let open: Vec<usize> = spliced.open().iter().copied().chain(suppliers).collect();
    let is_sound = planner.offer_assignments(spliced, &open).is_some();
    if !is_sound && latest.is_some() {
        planner.offer_assignments(region.splice(plan, part), &model.facilities_of(plan));
    }
    // The rest of the plan may gain from the change too.
    let is_worth_flows = !is_sound || !model.is_large || model.supply.is_some();
    if !model.is_single && is_worth_flows && Tally::new(&model.rules, &open).is_allowed() {
        planner.try_set(&open, context.incumbent.cost());
    }
    context.report();
}
