//! The relaxed constraints other than the clients': rows on sites, each site's inflow, and the
//! flow row. Their multipliers change what it costs to open a facility, and add a constant.

use fl_model::{Row, State};

use crate::lanes::{Lanes, at, at_mut};
use crate::layout::{Delivery, Layout, Relaxed, Surcharge};
use crate::rules::{Decisions, Scope, SiteRules};

/// What a priced row asks at a node: `Σ terms ≥ firm`, and `optional` more unless it is waived.
#[derive(Debug, Clone, Copy)]
enum Demand {
    /// Every set that the node allows keeps it.
    Kept,
    /// None does, so its clients go unserved.
    Waived,
    Open {
        firm: f64,
        optional: f64,
        /// The site, in all its sizes, without which the row is priced a second time, asking for one less.
        leader: Option<usize>,
    },
}

/// What a site takes on, in the clients' units.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Usage {
    pub(super) load: f64,
    pub(super) slope: f64,
}

pub(super) struct SideConstraints<'a> {
    layout: &'a Layout<'a>,
    demands: Vec<Demand>,
    /// By site: what the decided pairs put on it. It is empty if nothing depends on that.
    decided: Vec<Usage>,
    /// The rest is as of the last [`price`](Self::price). By facility:
    opening_costs: Vec<f64>,
    /// By row:
    is_waived: Vec<bool>,
    /// By supplier:
    deliveries: Vec<Vec<Delivery>>,
}

impl<'a> SideConstraints<'a> {
    pub(super) fn new(layout: &'a Layout<'a>) -> Self {
        let rows = layout.rules.priced_rows().len();
        let follows_usage = layout.supply.is_some() || layout.clients.flow_row.is_some();
        Self {
            layout,
            demands: Vec::new(),
            decided: vec![Usage::default(); if follows_usage { layout.site_count() } else { 0 }],
            opening_costs: layout.model.costs.clone(),
            is_waived: vec![false; rows],
            deliveries: vec![Vec::new(); layout.rules.suppliers.members.len()],
        }
    }

    /// Whether the subgradient depends on what each site takes on.
    pub(super) fn follows_usage(&self) -> bool {
        !self.decided.is_empty()
    }

    pub(super) fn restrict(&mut self, decisions: &Decisions) {
        let (layer, clients) = (self.layout.layer, &self.layout.clients);
        let rows = self.layout.rules.priced_rows().iter();
        self.demands.clear();
        self.demands.extend(rows.map(|row| demand_of(&self.layout.rules, row, decisions)));
        self.decided.fill(Usage::default());
        for pair in decisions.pairs.iter().filter(|pair| pair.serves) {
            let (site, slot) = (pair.site as usize, pair.slot as usize);
            let Some(usage) = self.decided.get_mut(site) else { return };
            let distance = layer.distances().get(site, clients.client_at(slot));
            let slope = clients.flow_row.as_ref().zip(distance).map(|(row, d)| row.slope(slot, d));
            usage.load += clients.exact_demand_at(slot);
            usage.slope += f64::from(slope.unwrap_or(0.0));
        }
    }

    /// By facility: its fixed cost under the last multipliers. For a supplier that is its value.
    pub(super) fn opening_costs(&self) -> &[f64] {
        &self.opening_costs
    }

    /// Sets the opening costs, and returns what the multipliers add to the bound beside them.
    pub(super) fn price(&mut self, scope: &Scope, multipliers: &[Lanes], pending: &[Lanes]) -> f64 {
        let layout = self.layout;
        if !layout.multipliers.has_side_constraints() {
            return 0.0;
        }
        self.opening_costs.clone_from(&layout.model.costs);
        let mut constant = self.price_rows(multipliers, pending);
        let unit = layout.clients.cost_unit;
        if !self.decided.is_empty() {
            for site in scope.sites.live() {
                let Usage { slope, load } = self.decided[site];
                let Surcharge { flow_row, inflow } = surcharge(layout, multipliers, site);
                let charge = f64::from(flow_row) * slope + f64::from(inflow) * load;
                self.opening_costs[site] += charge * unit;
            }
        }
        if let Some(flow_row) = &layout.clients.flow_row {
            constant += layout.multipliers.price(multipliers, Relaxed::FlowRow) * flow_row.constant;
        }
        self.price_suppliers(scope, multipliers);
        constant * unit
    }

    /// Charges the sites for the rows, and returns the rest. A waivable row costs its multiplier's
    /// worth or its clients' penalties, whichever is less.
    fn price_rows(&mut self, multipliers: &[Lanes], pending: &[Lanes]) -> f64 {
        let (layout, mut constant) = (self.layout, 0.0);
        for (index, row) in layout.rules.priced_rows().iter().enumerate() {
            let waiver = || -> f64 {
                let slots =
                    row.waiving_clients.iter().map(|&client| layout.clients.slot_of(client));
                let surplus = |slot| {
                    f64::from(at(&layout.clients.price_cap, slot))
                        - f64::from(at(multipliers, slot))
                };
                slots.map(|slot| f64::from(at(pending, slot)) * surplus(slot)).sum()
            };
            self.is_waived[index] = matches!(self.demands[index], Demand::Waived);
            let Demand::Open { firm, optional, leader } = self.demands[index] else {
                constant += if self.is_waived[index] { waiver() } else { 0.0 };
                continue;
            };
            let price = |constraint| layout.multipliers.price(multipliers, constraint);
            let (of_all, but_one) = (
                price(Relaxed::Row(index)),
                leader.map_or(0.0, |_| price(Relaxed::RowButOne(index))),
            );
            // Most rows have room to spare, and so no price.
            if of_all + but_one == 0.0 {
                continue;
            }
            constant += (of_all + but_one) * firm;
            if optional > 0.0 {
                let (waiver, kept) = (waiver(), of_all * optional + but_one * (optional - 1.0));
                self.is_waived[index] = waiver < kept;
                constant += waiver.min(kept);
            }
            for &(site, term) in &row.terms {
                let is_leader = leader == Some(layout.rules.places[site]);
                let price = if is_leader { of_all } else { of_all + but_one };
                self.opening_costs[site] -= term * price * layout.clients.cost_unit;
            }
        }
        constant
    }

    fn price_suppliers(&mut self, scope: &Scope, multipliers: &[Lanes]) {
        let layout = self.layout;
        let Some(supply) = &layout.supply else { return };
        let prices: Vec<_> =
            scope.sites.live().map(|i| (i, layout.inflow_price(multipliers, i))).collect();
        for facility in scope.suppliers.live() {
            let supplier = facility - layout.site_count();
            let gain = supply.best_deliveries(supplier, &prices, &mut self.deliveries[supplier]);
            self.opening_costs[facility] = layout.model.costs[facility] - gain;
        }
    }

    /// How far the value of each free supplier moves if the inflow prices move by `sizes`.
    pub(super) fn supplier_sensitivities(&self, scope: &Scope, sizes: &[Lanes], sums: &mut [f64]) {
        let layout = self.layout;
        for &facility in &scope.suppliers.free {
            let deliveries = self.deliveries[facility - layout.site_count()].iter();
            let moved: f64 =
                deliveries.map(|it| it.amount * layout.inflow_price(sizes, it.site)).sum();
            sums[facility] = moved / layout.clients.cost_unit;
        }
    }

    /// Writes the side constraints' part of the subgradient, where each of these facilities is open
    /// in this part, and takes the waived clients out of the clients' part.
    pub(super) fn write_subgradient(
        &self,
        open: impl Iterator<Item = (usize, f64, Usage)>,
        pending: &[Lanes],
        subgradient: &mut [Lanes],
    ) {
        let (layout, multipliers) = (self.layout, &self.layout.multipliers);
        subgradient[pending.len()..].fill(Lanes::ZERO);
        let mut add =
            |constraint, violation| multipliers.add_violation(subgradient, constraint, violation);
        let mut slope = layout.clients.flow_row.as_ref().map_or(0.0, |flow_row| flow_row.constant);
        for (facility, part, usage) in open {
            for &(row, term) in layout.rules.priced_column(facility) {
                if let Demand::Open { leader, .. } = self.demands[row] {
                    add(Relaxed::Row(row), -part * term);
                    if leader.is_some_and(|leader| leader != layout.rules.places[facility]) {
                        add(Relaxed::RowButOne(row), -part * term);
                    }
                }
            }
            if let Some(supplier) = facility.checked_sub(layout.site_count()) {
                for delivery in &self.deliveries[supplier] {
                    add(
                        Relaxed::Inflow(delivery.site),
                        -part * delivery.amount / layout.clients.demand_unit,
                    );
                }
            } else if let Some(decided) = self.decided.get(facility) {
                slope += part * (usage.slope + decided.slope);
                if layout.supply.is_some() {
                    add(Relaxed::Inflow(facility), part * (usage.load + decided.load));
                }
            }
        }
        if layout.clients.flow_row.is_some() {
            add(Relaxed::FlowRow, slope);
        }
        for (row, demand) in self.demands.iter().enumerate() {
            if let Demand::Open { firm, optional, leader } = *demand {
                let asked = |optional| firm + if self.is_waived[row] { 0.0 } else { optional };
                add(Relaxed::Row(row), asked(optional));
                if leader.is_some() {
                    add(Relaxed::RowButOne(row), asked(optional - 1.0));
                }
            }
        }
        let rows = layout.rules.priced_rows().iter().zip(&self.is_waived);
        for &client in
            rows.filter(|(_, is_waived)| **is_waived).flat_map(|(row, _)| &row.waiving_clients)
        {
            let slot = layout.clients.slot_of(client);
            *at_mut(subgradient, slot) -= at(pending, slot);
        }
    }
}

/// What the multipliers add to `site`'s costs.
#[inline]
pub(super) fn surcharge(layout: &Layout, multipliers: &[Lanes], site: usize) -> Surcharge {
    let inflow = layout
        .supply
        .as_ref()
        .map(|_| layout.multipliers.price(multipliers, Relaxed::Inflow(site)));
    Surcharge { flow_row: flow_price(layout, multipliers), inflow: inflow.unwrap_or(0.0) as f32 }
}

#[inline]
pub(super) fn flow_price(layout: &Layout, multipliers: &[Lanes]) -> f32 {
    let flow_row = layout.clients.flow_row.as_ref();
    flow_row.map_or(0.0, |_| layout.multipliers.price(multipliers, Relaxed::FlowRow) as f32)
}

fn demand_of(rules: &SiteRules, row: &Row, decisions: &Decisions) -> Demand {
    let (mut open, mut least, mut most) = (0.0, 0.0, 0.0);
    for &(site, term) in &row.terms {
        match decisions.states[site] {
            State::Open => open += term,
            State::Free => *(if term < 0.0 { &mut least } else { &mut most }) += term,
            State::Closed => {}
        }
    }
    if open + least >= row.least {
        Demand::Kept
    } else if !row.is_waivable() {
        Demand::Open { firm: row.least, optional: 0.0, leader: None }
    } else if open + most < row.least {
        Demand::Waived
    } else {
        let missing = row.least - open;
        Demand::Open {
            firm: open,
            optional: missing,
            leader: leader_of(rules, row, missing, decisions),
        }
    }
}

/// A client that needs two sites in reach could be half served with one. But it also needs one
/// among all but any given site, and that is the stronger row where this site is the most open.
fn leader_of(rules: &SiteRules, row: &Row, missing: f64, decisions: &Decisions) -> Option<usize> {
    let opening = decisions.opening.as_ref().filter(|_| missing >= 2.0)?;
    let free = row.terms.iter().map(|term| term.0).filter(|&i| decisions.states[i] == State::Free);
    free.max_by(|&a, &b| opening[a].total_cmp(&opening[b])).map(|site| rules.places[site])
}
