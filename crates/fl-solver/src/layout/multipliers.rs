//! The dual space: one vector with a multiplier for each relaxed constraint.
//!
//! The clients' prices fill the first blocks. Every other relaxed constraint follows as if it were
//! one more, heavy client, so the search for multipliers need not tell them apart.

use fl_model::{Model, Row};

use super::clients::ClientBlocks;
use crate::lanes::{LANES, Lanes, at, at_mut, blocks_of, power_of_two_near};
use crate::rules::SiteRules;

/// Stands for no floor, and leaves room to compute with.
const NO_FLOOR: f32 = -1e25;

/// However tight the flow row, it is taken to bear on this share of the clients.
const LEAST_SHARE_AFFECTED: f64 = 0.02;
/// A waivable row is worth no more than its clients' penalties, which are a few times their prices.
const WEIGHT_PER_WAIVING_CLIENT: f64 = 4.0;

/// A relaxed constraint other than a client's.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Relaxed {
    /// This one of the priced rows on sites.
    Row(usize),
    /// The same row without its most open site, if it is waivable.
    RowButOne(usize),
    /// This site's inflow meets its load, in the clients' unit of demand.
    Inflow(usize),
    FlowRow,
}

pub(crate) struct Multipliers {
    client_count: usize,
    client_blocks: usize,
    client_floor: f32,
    /// By block. No multiplier exceeds its cap, which is zero in the padding.
    pub(crate) caps: Vec<Lanes>,
    /// What each [`Relaxed`] constraint is divided by, so that a violation of one is a large one. It
    /// is a power of two, so that dividing rounds nothing.
    norms: Vec<f64>,
    /// For each row: the sites' worth that its multiplier moves at once.
    row_spans: Vec<f64>,
    /// For each row: the most mean clients that it can weigh.
    most_weights: Vec<f64>,
    inflow_count: usize,
    /// The work of pricing the side constraints once.
    pub(crate) work: u64,
}

impl Multipliers {
    pub(super) fn new(
        model: &Model,
        clients: &ClientBlocks,
        rules: &SiteRules,
        has_min_loads: bool,
    ) -> Self {
        let (layer, mut norms, mut row_spans) = (&model.layer, Vec::new(), Vec::new());
        let copies = if rules.has_waivable_rows() { 2 } else { 1 };
        let rows = || std::iter::repeat_n(rules.priced_rows(), copies).flatten();
        for row in rows() {
            let norm = power_of_two_near(row.least.abs().max(row.unit()));
            let memberships: usize =
                row.terms.iter().map(|&(i, _)| rules.priced_column(i).len()).sum();
            // Rows that share sites all push on them at once.
            let overlap = (memberships as f64 / row.terms.len().max(1) as f64).max(1.0);
            norms.push(norm);
            row_spans.push(norm / row.unit() / overlap.sqrt());
        }
        let most_weight = |row: &Row| {
            let weight = |&client: &usize| f64::from(at(&clients.weight, clients.slot_of(client)));
            let own: f64 = row.waiving_clients.iter().map(weight).sum();
            if row.is_waivable() { WEIGHT_PER_WAIVING_CLIENT * own } else { f64::INFINITY }
        };
        let most_weights = rows().map(|row| most_weight(row)).collect();
        let inflow_count = if model.suppliers().is_empty() { 0 } else { layer.site_count() };
        let demand = layer.total_demand();
        let largest_load = |site| layer.capacity(site).min(demand) / clients.demand_unit;
        norms.extend((0..inflow_count).map(|site| power_of_two_near(largest_load(site))));
        let flow_row = clients.flow_row.as_ref();
        norms.extend(model.flow_row.as_ref().map(|row| {
            let far_share = 1.0 - row.side / row.total_weight().max(f64::MIN_POSITIVE);
            power_of_two_near((far_share.max(LEAST_SHARE_AFFECTED) * clients.len() as f64).max(1.0))
        }));
        let mut caps = clients.price_cap.clone();
        caps.extend(blocks_of(norms.iter().map(|_| f32::INFINITY), 0.0));
        let earns = flow_row.is_some_and(|row| row.near_slopes.iter().any(|b| *b != Lanes::ZERO));
        // Only these can make a price below the client's cheapest cost worth offering.
        let client_floor = if has_min_loads || earns { NO_FLOOR } else { 0.0 };
        let terms: usize = rules.priced_rows().iter().map(|row| 5 + row.terms.len()).sum();
        let work = (2 * terms + 6 * inflow_count * (model.suppliers().len() + 5)) as u64;
        Self {
            work,
            client_count: clients.len(),
            client_blocks: clients.block_count(),
            client_floor,
            caps,
            norms,
            row_spans,
            most_weights,
            inflow_count,
        }
    }

    pub(crate) fn zeros(&self) -> Vec<Lanes> {
        vec![Lanes::ZERO; self.caps.len()]
    }

    /// The point of this dual that is nearest to one of another problem's.
    pub(crate) fn nearest_to(&self, other: &[Lanes]) -> Vec<Lanes> {
        let within_limits = |(block, caps): (usize, &Lanes)| {
            let prices = other.get(block).unwrap_or(&Lanes::ZERO);
            prices.zip(caps, |price, cap| price.max(self.floor(block)).min(cap))
        };
        self.caps.iter().enumerate().map(within_limits).collect()
    }

    /// Whether anything is relaxed but the clients.
    pub(crate) fn has_side_constraints(&self) -> bool {
        !self.norms.is_empty()
    }

    #[inline(always)]
    pub(crate) fn floor(&self, block: usize) -> f32 {
        if block < self.client_blocks { self.client_floor } else { 0.0 }
    }

    #[inline(always)]
    pub(crate) fn of_clients<'v>(&self, vector: &'v [Lanes]) -> &'v [Lanes] {
        &vector[..self.client_blocks]
    }

    /// The price of a unit of violation, in the clients' unit of cost.
    #[inline]
    pub(crate) fn price(&self, multipliers: &[Lanes], constraint: Relaxed) -> f64 {
        let index = self.index(constraint);
        f64::from(at(multipliers, self.client_blocks * LANES + index)) / self.norms[index]
    }

    #[inline]
    pub(crate) fn add_violation(
        &self,
        subgradient: &mut [Lanes],
        constraint: Relaxed,
        violation: f64,
    ) {
        let index = self.index(constraint);
        *at_mut(subgradient, self.client_blocks * LANES + index) +=
            (violation / self.norms[index]) as f32;
    }

    #[inline]
    fn index(&self, constraint: Relaxed) -> usize {
        match constraint {
            Relaxed::Row(row) => row,
            Relaxed::RowButOne(row) => self.row_spans.len() / 2 + row,
            Relaxed::Inflow(site) => self.row_spans.len() + site,
            Relaxed::FlowRow => self.row_spans.len() + self.inflow_count,
        }
    }

    /// The blocks after the clients': how many mean clients each constraint weighs, where about
    /// this many sites open.
    pub(crate) fn side_weights(&self, open_count: usize) -> Vec<Lanes> {
        let clients_per_site = (self.client_count as f64 / open_count.max(1) as f64).max(1.0);
        let weight = |(index, &norm): (usize, &f64)| match self.row_spans.get(index) {
            Some(span) => (span * clients_per_site).min(self.most_weights[index]),
            None if index < self.row_spans.len() + self.inflow_count => {
                norm * norm / norm.min(clients_per_site)
            }
            None => norm,
        };
        blocks_of(self.norms.iter().enumerate().map(|entry| weight(entry) as f32), 0.0)
    }
}
