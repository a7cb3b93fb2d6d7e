//! Re-solving a [`Region`] of the best plan with the whole engine, at a size that it can finish.

use std::sync::Arc;

use fl_core::Plan;
use fl_model::Store;
use fl_search::Goal;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use super::guide::Guide;
use super::planner::Planner;
use super::region::Region;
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
        if let Some(best) = planner.context.store.best()
            && let Some((region, part)) = self.propose(planner, guide, &best.plan, None, work)
        {
            adopt(planner, &region, &best.plan, &part);
        }
    }

    /// A region of `plan`, and a better part for it. With a `row_price`, the part pays that for
    /// its use of the packing row, which it need not keep.
    pub(super) fn propose(
        &mut self,
        planner: &mut Planner,
        guide: &Guide,
        plan: &Plan,
        row_price: Option<f64>,
        work: u64,
    ) -> Option<(Region, Plan)> {
        let (context, layout, open) = (planner.context, planner.layout, plan.open());
        let easy = EASY_CLIENTS * open.len() as f64 / layout.clients.len() as f64;
        let first =
            if layout.is_finely_divided(open.len()) { easy.max(FIRST_SIZE) } else { FIRST_SIZE };
        let size = (first * self.growth.exp()).round().max(2.0) as usize;
        let region = self.next_region(planner, guide, plan, size).filter(Region::has_clients)?;
        let store =
            Store::new(region.model(layout, guide, plan, row_price), Goal::within(REGION_GAP));
        let start = Arc::new(region.part_of(plan));
        let before = store.offer(Arc::clone(&start), "a start").unwrap_or(f64::MAX);
        store.hint(start);
        let pairs = store.model.site_count() * store.model.layer.client_count();
        let (store, limit) =
            (Arc::new(store), (LEAST_WORK + work / 200).max(WORK_PER_PAIR * pairs as u64));
        let spent = context.search_nested(&store, limit, planner.rng.next_u64());
        planner.own_work += spent + (30 * pairs + 50 * layout.clients.len()) as u64;

        let (least, most) = ((2.0 / first).ln(), (MOST_SITES / first).ln().max(0.3));
        self.growth =
            (self.growth + if store.is_closed() { 0.05 } else { -0.1 }).clamp(least, most);
        let better = store.best().filter(|found| found.cost < before - 1e-9 * before.abs())?;
        Some((region, Arc::unwrap_or_clone(better.plan)))
    }

    fn next_region(
        &mut self,
        planner: &mut Planner,
        guide: &Guide,
        plan: &Plan,
        size: usize,
    ) -> Option<Region> {
        let (layout, open, rng) = (planner.layout, plan.open(), &mut planner.rng);
        self.last_runs.resize(layout.site_count(), 0);
        let gaps = guide.gaps_by_site(layout, plan);
        let least =
            LEAST_GAP_SHARE * gaps.iter().sum::<f64>() / open.len() as f64 + f64::MIN_POSITIVE;
        let claim =
            |site: usize| f64::from(1 + self.runs - self.last_runs[site]) * (gaps[site] + least);
        let entrants = open.sample(rng, TOURNAMENT).copied();
        let mut centres = vec![entrants.max_by(|&a, &b| claim(a).total_cmp(&claim(b)))?];
        let is_counted_out = layout.model.max_open == open.len();
        if is_counted_out && size >= FEWEST_IN_TWO && rng.random_bool(SHARE_IN_TWO) {
            centres.extend(open.choose(rng).filter(|&&other| other != centres[0]));
        }
        let region = Region::around(centres, layout, guide, plan, size, rng);
        self.runs += 1;
        let inner = region.sites().iter().take(size.div_ceil(2));
        inner.for_each(|&site| self.last_runs[site] = self.runs);
        Some(region)
    }
}

/// Offers `plan` with the region's part replaced by `part`.
fn adopt(planner: &mut Planner, region: &Region, plan: &Plan, part: &Plan) {
    let (context, layout) = (planner.context, planner.layout);
    // Another thread may have improved some other region meanwhile.
    let latest = context.store.best().filter(|latest| !std::ptr::eq(&*latest.plan, plan));
    let around = latest.as_ref().map_or(plan, |latest| &latest.plan);
    let spliced = region.splice(around, part);
    let open = layout.facilities_with_sites(around, spliced.open());
    let is_sound = planner.offer_assignments(spliced, &open).is_some();
    if !is_sound && latest.is_some() {
        planner.offer_assignments(region.splice(plan, part), &layout.model.facilities_of(plan));
    }
    // The rest of the plan may gain from the change too.
    let is_worth_flows = !is_sound || !layout.is_large || layout.supply.is_some();
    if !layout.is_single && is_worth_flows && Tally::new(&layout.rules, &open).is_allowed() {
        planner.try_set(&open, context.store.cost());
    }
}
