//! The relaxed constraints other than the clients': rows on sites, each site's inflow, and the
//! service level. Their multipliers change what it costs to open a facility, and add a constant.

use crate::lanes::{Lanes, at, at_mut};
use crate::model::{Delivery, Model, Relaxed, Surcharge};
use crate::rules::{Decisions, Scope, SiteRow, SiteRules, State};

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
    model: &'a Model<'a>,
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
    pub(super) fn new(model: &'a Model<'a>) -> Self {
        let rows = model.rules.priced_rows().len();
        let follows_usage = model.supply.is_some() || model.clients.service.is_some();
        Self {
            model,
            demands: Vec::new(),
            decided: vec![Usage::default(); if follows_usage { model.site_count() } else { 0 }],
            opening_costs: model.fixed_costs.clone(),
            is_waived: vec![false; rows],
            deliveries: vec![Vec::new(); model.rules.suppliers.members.len()],
        }
    }

    /// Whether the subgradient depends on what each site takes on.
    pub(super) fn follows_usage(&self) -> bool {
        !self.decided.is_empty()
    }

    pub(super) fn restrict(&mut self, decisions: &Decisions) {
        let (problem, clients) = (self.model.problem, &self.model.clients);
        let rows = self.model.rules.priced_rows().iter();
        self.demands.clear();
        self.demands.extend(rows.map(|row| demand_of(&self.model.rules, row, decisions)));
        self.decided.fill(Usage::default());
        for pair in decisions.pairs.iter().filter(|pair| pair.serves) {
            let (site, slot) = (pair.site as usize, pair.slot as usize);
            let Some(usage) = self.decided.get_mut(site) else { return };
            let distance = problem.distances().get(site, clients.client_at(slot));
            let slope = clients.service.as_ref().zip(distance).map(|(row, d)| row.slope(slot, d));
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
        let model = self.model;
        if !model.multipliers.has_side_constraints() {
            return 0.0;
        }
        self.opening_costs.clone_from(&model.fixed_costs);
        let mut constant = self.price_rows(multipliers, pending);
        let unit = model.clients.cost_unit;
        if !self.decided.is_empty() {
            for site in scope.sites.live() {
                let Usage { slope, load } = self.decided[site];
                let Surcharge { service, inflow } = surcharge(model, multipliers, site);
                let charge = f64::from(service) * slope + f64::from(inflow) * load;
                self.opening_costs[site] += charge * unit;
            }
        }
        if let Some(service) = &model.clients.service {
            constant +=
                model.multipliers.price(multipliers, Relaxed::ServiceLevel) * service.constant;
        }
        self.price_suppliers(scope, multipliers);
        constant * unit
    }

    /// Charges the sites for the rows, and returns the rest. A waivable row costs its multiplier's
    /// worth or its clients' penalties, whichever is less.
    fn price_rows(&mut self, multipliers: &[Lanes], pending: &[Lanes]) -> f64 {
        let (model, mut constant) = (self.model, 0.0);
        for (index, row) in model.rules.priced_rows().iter().enumerate() {
            let waiver = || -> f64 {
                let slots = row.waiving_clients.iter().map(|&client| model.clients.slot_of(client));
                let surplus = |slot| {
                    f64::from(at(&model.clients.price_cap, slot)) - f64::from(at(multipliers, slot))
                };
                slots.map(|slot| f64::from(at(pending, slot)) * surplus(slot)).sum()
            };
            self.is_waived[index] = matches!(self.demands[index], Demand::Waived);
            let Demand::Open { firm, optional, leader } = self.demands[index] else {
                constant += if self.is_waived[index] { waiver() } else { 0.0 };
                continue;
            };
            let price = |constraint| model.multipliers.price(multipliers, constraint);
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
                let is_leader = leader == Some(model.rules.first_sizes[site]);
                let price = if is_leader { of_all } else { of_all + but_one };
                self.opening_costs[site] -= term * price * model.clients.cost_unit;
            }
        }
        constant
    }

    fn price_suppliers(&mut self, scope: &Scope, multipliers: &[Lanes]) {
        let model = self.model;
        let Some(supply) = &model.supply else { return };
        let prices: Vec<_> =
            scope.sites.live().map(|i| (i, model.inflow_price(multipliers, i))).collect();
        for facility in scope.suppliers.live() {
            let supplier = facility - model.site_count();
            let gain = supply.best_deliveries(supplier, &prices, &mut self.deliveries[supplier]);
            self.opening_costs[facility] = model.fixed_costs[facility] - gain;
        }
    }

    /// How far the value of each free supplier moves if the inflow prices move by `sizes`.
    pub(super) fn supplier_sensitivities(&self, scope: &Scope, sizes: &[Lanes], sums: &mut [f64]) {
        let model = self.model;
        for &facility in &scope.suppliers.free {
            let deliveries = self.deliveries[facility - model.site_count()].iter();
            let moved: f64 =
                deliveries.map(|it| it.amount * model.inflow_price(sizes, it.site)).sum();
            sums[facility] = moved / model.clients.cost_unit;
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
        let (model, multipliers) = (self.model, &self.model.multipliers);
        subgradient[pending.len()..].fill(Lanes::ZERO);
        let mut add =
            |constraint, violation| multipliers.add_violation(subgradient, constraint, violation);
        let mut slope = model.clients.service.as_ref().map_or(0.0, |service| service.constant);
        for (facility, part, usage) in open {
            for &(row, term) in model.rules.priced_column(facility) {
                if let Demand::Open { leader, .. } = self.demands[row] {
                    add(Relaxed::Row(row), -part * term);
                    if leader.is_some_and(|leader| leader != model.rules.first_sizes[facility]) {
                        add(Relaxed::RowButOne(row), -part * term);
                    }
                }
            }
            if let Some(supplier) = facility.checked_sub(model.site_count()) {
                for delivery in &self.deliveries[supplier] {
                    add(
                        Relaxed::Inflow(delivery.site),
                        -part * delivery.amount / model.clients.demand_unit,
                    );
                }
            } else if let Some(decided) = self.decided.get(facility) {
                slope += part * (usage.slope + decided.slope);
                if model.supply.is_some() {
                    add(Relaxed::Inflow(facility), part * (usage.load + decided.load));
                }
            }
        }
        if model.clients.service.is_some() {
            add(Relaxed::ServiceLevel, slope);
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
        let rows = model.rules.priced_rows().iter().zip(&self.is_waived);
        for &client in
            rows.filter(|(_, is_waived)| **is_waived).flat_map(|(row, _)| &row.waiving_clients)
        {
            let slot = model.clients.slot_of(client);
            *at_mut(subgradient, slot) -= at(pending, slot);
        }
    }
}

/// What the multipliers add to `site`'s costs.
#[inline]
pub(super) fn surcharge(model: &Model, multipliers: &[Lanes], site: usize) -> Surcharge {
    let inflow =
        model.supply.as_ref().map(|_| model.multipliers.price(multipliers, Relaxed::Inflow(site)));
    Surcharge { service: service_price(model, multipliers), inflow: inflow.unwrap_or(0.0) as f32 }
}

#[inline]
pub(super) fn service_price(model: &Model, multipliers: &[Lanes]) -> f32 {
    let service = model.clients.service.as_ref();
    service.map_or(0.0, |_| model.multipliers.price(multipliers, Relaxed::ServiceLevel) as f32)
}

fn demand_of(rules: &SiteRules, row: &SiteRow, decisions: &Decisions) -> Demand {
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
fn leader_of(
    rules: &SiteRules,
    row: &SiteRow,
    missing: f64,
    decisions: &Decisions,
) -> Option<usize> {
    let opening = decisions.opening.as_ref().filter(|_| missing >= 2.0)?;
    let free = row.terms.iter().map(|term| term.0).filter(|&i| decisions.states[i] == State::Free);
    free.max_by(|&a, &b| opening[a].total_cmp(&opening[b])).map(|site| rules.first_sizes[site])
}
