//! Regions under a packing row that binds.
//!
//! A region that must keep to what it uses of the row now can seldom change at all. So this search
//! pays a price for that use instead, and walks through plans on both sides of the row: the price
//! rises while it is over, and falls while it is under. Each plan within the row is offered.

use std::sync::Arc;

use fl_core::Plan;

use super::guide::Guide;
use super::planner::Planner;
use super::regions::RegionSearch;
use crate::layout::{Layout, Relaxed};

/// The price starts at no less than this share of the cost, for the whole row.
const LEAST_PRICE: f64 = 0.02;
/// For each mean site's worth of excess, the logarithm of the price rises by this much at once, and
/// by this much for good. No excess counts as more than this many sites.
const PROMPT_GAIN: f64 = 1.5;
const LASTING_GAIN: f64 = 0.06;
const MOST_EXCESS: f64 = 1.5;

/// A plan that may break the row.
struct Position {
    plan: Arc<Plan>,
    cost: f64,
    /// By how much it passes the limit.
    excess: f64,
}

#[derive(Default)]
pub(super) struct PricedWalk {
    regions: RegionSearch,
    position: Option<Position>,
    /// The logarithm of how far the usual price has moved from the root's.
    drift: f64,
    /// The least cost so far at the root's price, and how often it has fallen.
    record: Option<f64>,
    records: u32,
}

impl Position {
    fn new(layout: &Layout, plan: Arc<Plan>, cost: f64) -> Option<Self> {
        Some(Self { excess: layout.rules.packing.as_ref()?.excess(plan.open()), plan, cost })
    }

    fn priced(&self, price: f64) -> f64 {
        self.cost + price * self.excess
    }
}

impl PricedWalk {
    /// Among few sites, one is too large a part of the row for a price to steer by.
    pub(super) fn suits(layout: &Layout) -> bool {
        layout.rules.packing.is_some() && layout.is_large && !layout.is_single
    }

    /// A measure of its progress, which comes long before that of the best plan.
    pub(super) fn records(&self) -> u32 {
        self.records
    }

    /// Re-solves one region. Regions get more work as the thread's own `work` grows.
    pub(super) fn step(&mut self, planner: &mut Planner, guide: &Guide, work: u64) -> Option<()> {
        let (layout, best) = (planner.layout, planner.context.store.best()?);
        let (packing, best) =
            (layout.rules.packing.as_ref()?, Position::new(layout, best.plan, best.cost)?);
        let at_root =
            layout.multipliers.price(&guide.prices.multipliers, Relaxed::Row(packing.row));
        let least = LEAST_PRICE * best.cost.abs() / packing.limit;
        let at_root = (at_root * layout.clients.cost_unit).max(least);
        let usual = at_root * self.drift.exp();
        let own = self.position.take().filter(|own| own.priced(usual) < best.priced(usual));
        let position = self.position.insert(own.unwrap_or(best));

        let excess = (position.plan.open().len() as f64 * position.excess / packing.limit)
            .clamp(-MOST_EXCESS, MOST_EXCESS);
        self.drift = (self.drift + LASTING_GAIN * excess).clamp(-10.0, 10.0);
        let price = usual * (PROMPT_GAIN * excess).exp();
        let (region, part) =
            self.regions.propose(planner, guide, &position.plan, Some(price), work)?;
        let open = layout
            .facilities_with_sites(&position.plan, region.splice(&position.plan, &part).open());
        let cost = planner.try_set(&open, f64::INFINITY).cost()?;
        *position = Position::new(layout, Arc::new(planner.allocator.plan()?), cost)?;
        if self.record.is_none_or(|record| position.priced(at_root) < record) {
            (self.record, self.records) = (Some(position.priced(at_root)), self.records + 1);
        }
        Some(())
    }
}
