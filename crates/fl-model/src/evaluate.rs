//! Whether a plan keeps a model's rules, and what it costs. The tolerances are the checker's.

use std::sync::Arc;

use fl_core::quantity::{Sum, fits, reaches};
use fl_core::{Assignment, Plan, Shipment};

use crate::model::{Model, State};
use crate::store::Searched;

/// Costs this close, relative to the terms summed, differ only by floating-point rounding.
pub(crate) const COST_ROUNDING: f64 = 1e-13;

/// A plan that keeps the rules of a model.
#[derive(Debug, Clone)]
pub struct Solution {
    /// Its open suppliers need not include those that ship nothing.
    pub plan: Arc<Plan>,
    /// Without the model's offset.
    pub cost: f64,
    /// How far rounding alone can put a bound below `cost`.
    pub rounding: f64,
}

/// The terms of a cost, and their size.
#[derive(Default)]
pub(crate) struct Bill {
    pub(crate) cost: Sum,
    pub(crate) size: f64,
}

impl Bill {
    pub(crate) fn add(&mut self, term: f64) {
        self.cost += term;
        self.size += term.abs();
    }
}

impl Searched for Model {
    fn evaluate(&self, plan: Arc<Plan>) -> Option<Solution> {
        self.evaluate(plan)
    }

    fn offset(&self) -> f64 {
        self.offset
    }

    fn has_whole_optimum(&self) -> bool {
        self.has_whole_optimum()
    }

    fn size(&self) -> f64 {
        let terms = self.costs.iter().chain(self.layer.demands().iter().map(|it| &it.penalty));
        terms.filter(|term| term.is_finite()).map(|term| term.abs()).sum()
    }

    fn gains(&self) -> f64 {
        self.gains()
    }
}

impl Model {
    /// Returns `None` if `plan` breaks a rule.
    pub fn evaluate(&self, plan: impl Into<Arc<Plan>>) -> Option<Solution> {
        let (plan, mut bill) = (plan.into(), Bill::default());
        let is_open = self.open_facilities(&plan, &mut bill)?;
        let loads = self.loads(&plan, &is_open, &mut bill)?;
        self.check_shipments(&plan, &loads, &mut bill)?;
        ensure(!self.is_nearest || self.is_sent_to_nearest(&plan))?;
        let mut flow_row = self.flow_row.iter();
        ensure(flow_row.all(|row| reaches(row.sum(&self.layer, plan.assignments()), row.side)))?;
        let distance = |it: &Assignment| self.layer.distances().get(it.site, it.client);
        self.set_cost.iter().for_each(|set_cost| bill.add(set_cost.of(plan.open())));
        let (cost, rounding) = match self.is_minimax {
            true => (plan.assignments().iter().filter_map(distance).reduce(f64::max)?, 0.0),
            false => (bill.cost.value(), COST_ROUNDING * (bill.size + self.offset.abs())),
        };
        Some(Solution { plan, cost, rounding })
    }

    fn is_sent_to_nearest(&self, plan: &Plan) -> bool {
        plan.assignments().iter().all(|&Assignment { site, client, .. }| {
            let distance =
                |site| self.layer.allowed_distance(site, client).unwrap_or(f64::INFINITY);
            let own = distance(site);
            plan.open().iter().all(|&other| distance(other) >= own)
        })
    }

    /// By facility: whether it is open.
    fn open_facilities(&self, plan: &Plan, bill: &mut Bill) -> Option<Vec<bool>> {
        ensure(plan.open().last().is_none_or(|&site| site < self.site_count()))?;
        ensure(plan.open_suppliers().last().is_none_or(|&it| it < self.suppliers().len()))?;
        ensure((self.min_open..=self.max_open).contains(&plan.open().len()))?;
        let mut is_open = vec![false; self.costs.len()];
        for facility in self.facilities_of(plan) {
            is_open[facility] = true;
            bill.add(self.costs[facility]);
        }
        let mut states = self.states.iter().zip(&is_open);
        ensure(states.all(|(&state, &is_open)| state != State::fixed(!is_open)))?;
        let is_unserved = |&client: &usize| plan.assignments_of(client).is_empty();
        ensure(self.rows.iter().all(|row| {
            reaches(row.sum(|site| is_open[site]), row.side)
                || (row.is_waivable() && row.waiving_clients.iter().all(is_unserved))
        }))?;
        Some(is_open)
    }

    /// By site.
    fn loads(&self, plan: &Plan, is_open: &[bool], bill: &mut Bill) -> Option<Vec<f64>> {
        let (layer, mut loads) = (&self.layer, vec![Sum::default(); self.site_count()]);
        let mut assignments = plan.assignments().iter().peekable();
        for (client, demand) in layer.demands().iter().enumerate() {
            let mut served = 0.0;
            while let Some(&Assignment { site, share, .. }) =
                assignments.next_if(|it| it.client == client)
            {
                ensure(site < loads.len() && is_open[site] && share > 0.0)?;
                ensure(!self.is_single || reaches(share, 1.0))?;
                bill.add(share * layer.cost(site, client)?);
                loads[site] += share * demand.amount;
                served += share;
            }
            ensure(fits(served, 1.0))?;
            if !reaches(served, 1.0) {
                bill.add((1.0 - served) * layer.penalty(client)?);
            }
        }
        ensure(assignments.next().is_none())?;
        let loads: Vec<f64> = loads.into_iter().map(Sum::value).collect();
        let holds = |&site: &usize| {
            fits(loads[site], layer.capacity(site)) && reaches(loads[site], layer.min_load(site))
        };
        plan.open().iter().all(holds).then_some(loads)
    }

    fn check_shipments(&self, plan: &Plan, loads: &[f64], bill: &mut Bill) -> Option<()> {
        let Some(supply) = &self.supply else { return Some(()) };
        let mut inflows = vec![Sum::default(); loads.len()];
        let mut outflows = vec![Sum::default(); supply.capacities.len()];
        for &Shipment { supplier, site, amount, .. } in plan.shipments() {
            let cost = supply.costs[supplier].get(site).filter(|cost| cost.is_finite())?;
            ensure(amount > 0.0)?;
            bill.add(amount * cost);
            inflows[site] += amount;
            outflows[supplier] += amount;
        }
        let mut inflows = inflows.into_iter().map(Sum::value).zip(loads);
        ensure(inflows.all(|(inflow, &load)| fits(inflow, load) && reaches(inflow, load)))?;
        ensure(outflows.iter().zip(&supply.capacities).all(|(out, &most)| fits(out.value(), most)))
    }
}

fn ensure(holds: bool) -> Option<()> {
    holds.then_some(())
}
