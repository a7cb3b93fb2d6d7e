//! Re-solving a [`Region`] of the best plan with the whole engine, at a size that it can finish.

use std::sync::Arc;

use fl_core::Plan;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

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

/// A region grows from the one of this many open sites that has waited longest, for its
/// part of the gap.
const TOURNAMENT: usize = 12;
/// Every site counts as having this share of the mean gap more.
const LEAST_GAP_SHARE: f64 = 0.3;
/// Under a fixed count, a region of at least this many may be in two places, so that one can give
/// a site to the other.
const FEWEST_IN_TWO: usize = 6;
const SHARE_IN_TWO: f64 = 0.3;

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
        if let Some(best) = planner.context.incumbent.best()
            && let Some((region, part)) = self.propose(planner, guide, &best.plan, None, work)
        {
            adopt(planner, &region, &best.plan, &part);
        }
    }

    /// A region of `plan`, and a better part for it. With a `budget_price`, the part pays that for
    /// what it spends, and need not keep the budget.
    pub(super) fn propose(
        &mut self,
        planner: &mut Planner,
        guide: &Guide,
        plan: &Plan,
        budget_price: Option<f64>,
        work: u64,
    ) -> Option<(Region, Plan)> {
        let (context, model, open) = (planner.context, planner.model, plan.open());
        let easy = EASY_CLIENTS * open.len() as f64 / model.clients.len() as f64;
        let first =
            if model.is_finely_divided(open.len()) { easy.max(FIRST_SIZE) } else { FIRST_SIZE };
        let size = (first * self.growth.exp()).round().max(2.0) as usize;
        let region = self.next_region(planner, guide, plan, size)?;
        let (problem, start) =
            (region.problem(model, guide, plan, budget_price)?, region.part_of(plan));
        let pairs = problem.site_count() * problem.client_count();
        let request = Request {
            starts: &[&start],
            side_rows: &region.rows(model, plan, budget_price.is_none()),
            seed: planner.rng.next_u64(),
            work_limit: (LEAST_WORK + work / 200).max(WORK_PER_PAIR * pairs as u64),
            is_nested: true,
            ..context.request.unrelated(Goal::Gap(REGION_GAP))
        };
        let found = (context.solve_nested)(&problem, request).ok()?;
        planner.own_work += found.work + (30 * pairs + 50 * model.clients.len()) as u64;
        let (least, most) = ((2.0 / first).ln(), (MOST_SITES / first).ln().max(0.3));
        self.growth =
            (self.growth + if found.is_complete { 0.05 } else { -0.1 }).clamp(least, most);

        let before = CheckedPlan::new(&problem, &[], start).map_or(f64::MAX, |start| start.cost);
        let better = found.best.filter(|found| found.cost < before - 1e-9 * before.abs())?;
        Some((region, Arc::unwrap_or_clone(better.plan)))
    }

    fn next_region(
        &mut self,
        planner: &mut Planner,
        guide: &Guide,
        plan: &Plan,
        size: usize,
    ) -> Option<Region> {
        let (model, open, rng) = (planner.model, plan.open(), &mut planner.rng);
        self.last_runs.resize(model.site_count(), 0);
        let gaps = guide.gaps_by_site(model, plan);
        let least =
            LEAST_GAP_SHARE * gaps.iter().sum::<f64>() / open.len() as f64 + f64::MIN_POSITIVE;
        let claim =
            |site: usize| f64::from(1 + self.runs - self.last_runs[site]) * (gaps[site] + least);
        let entrants = open.sample(rng, TOURNAMENT).copied();
        let mut centres = vec![entrants.max_by(|&a, &b| claim(a).total_cmp(&claim(b)))?];
        let is_counted_out = model.problem.max_open() == Some(open.len());
        if is_counted_out && size >= FEWEST_IN_TWO && rng.random_bool(SHARE_IN_TWO) {
            centres.extend(open.choose(rng).filter(|&&other| other != centres[0]));
        }
        let region = Region::around(centres, model, guide, plan, size, rng);
        self.runs += 1;
        let inner = region.sites().iter().take(size.div_ceil(2));
        inner.for_each(|&site| self.last_runs[site] = self.runs);
        Some(region)
    }
}

/// Offers `plan` with the region's part replaced by `part`.
fn adopt(planner: &mut Planner, region: &Region, plan: &Plan, part: &Plan) {
    let (context, model) = (planner.context, planner.model);
    // Another thread may have improved some other region meanwhile.
    let latest = context.incumbent.best().filter(|latest| !std::ptr::eq(&*latest.plan, plan));
    let around = latest.as_ref().map_or(plan, |latest| &latest.plan);
    let spliced = region.splice(around, part);
    let open = model.facilities_with_sites(around, spliced.open());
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
