//! Whether a plan keeps a network's rules, and what it costs.

use std::sync::Arc;

use fl_core::quantity::{fits, reaches, total};
use fl_core::{Objective, Plan, check};

use super::{Case, Changes, Gauge, Network};
use crate::evaluate::{Bill, COST_ROUNDING, Solution};
use crate::model::State;
use crate::store::Searched;

impl Network {
    /// Whether `open` keeps the period's own states, count and rows.
    pub fn allows(&self, period: usize, open: &[usize]) -> bool {
        let (stage, is_open) = (&self.stages[period], |it: usize| open.binary_search(&it).is_ok());
        let sites = open.partition_point(|&facility| facility < self.site_count());
        (stage.min_open..=stage.max_open).contains(&sites)
            && stage
                .states
                .iter()
                .enumerate()
                .all(|(at, &state)| state != State::fixed(!is_open(at)))
            && stage.rows.iter().all(|row| reaches(row.sum(is_open), row.side))
    }

    /// By place: its state where these facilities are open, or else before the first period.
    pub fn states_of(&self, open: Option<&[usize]>) -> Vec<usize> {
        self.places.iter().map(|it| open.map_or(it.before, |open| it.state_among(open))).collect()
    }

    /// What it costs to go between these [states](Self::states_of) at the start of `period`; `None`
    /// if that breaks a row on changes.
    pub fn change_cost(&self, period: usize, before: &[usize], after: &[usize]) -> Option<f64> {
        let sum = |terms: &Changes| {
            total(terms.iter().zip(before).zip(after).map(|((it, &a), &b)| it[a][b]))
        };
        let is_allowed = self.change_rows.iter().all(|row| fits(sum(&row.terms), row.side));
        is_allowed.then(|| self.stages[period].weight * self.change_costs.as_ref().map_or(0.0, sum))
    }

    /// What the facilities of a schedule cost, with its changes; `None` if it breaks a rule.
    pub fn schedule_cost(&self, schedule: &[Vec<usize>]) -> Option<f64> {
        self.bill_of(schedule).map(|bill| bill.cost.value())
    }

    fn bill_of(&self, schedule: &[Vec<usize>]) -> Option<Bill> {
        let (mut bill, mut before) = (Bill::default(), self.states_of(None));
        for (period, open) in schedule.iter().enumerate() {
            self.allows(period, open).then_some(())?;
            let after = self.states_of(Some(open));
            bill.add(self.change_cost(period, &before, &after)?);
            open.iter().for_each(|&facility| bill.add(self.stages[period].costs[facility]));
            before = after;
        }
        Some(bill)
    }

    /// Adds `gauge` over the flows of one product, which the checker has passed.
    fn add_flows(
        &self,
        gauge: Gauge,
        (case, product): (&Case, usize),
        plan: &Plan,
        bill: &mut Bill,
    ) -> Option<()> {
        let (arcs, suppliers) = (self.arcs(product), self.site_count());
        let origins = Vec::from_iter((0..self.facility_count()).map(|it| arcs.origin(gauge, it)));
        let mut unserved = vec![1.0; self.problem.client_count()];
        let direct = plan.direct().iter().map(|it| (suppliers + it.supplier, it.client, it.share));
        for (from, client, share) in
            plan.assignments().iter().map(|it| (it.site, it.client, it.share)).chain(direct)
        {
            if let Some(terms) = self.client(case, product, client) {
                let haulage =
                    arcs.haulage(gauge, (from, client), arcs.lane_to(from, client)?, terms);
                bill.add(case.weight * share * (haulage + origins[from] * terms.demand()));
                unserved[client] -= share;
            }
        }
        for (client, &share) in unserved.iter().enumerate().filter(|it| !reaches(1.0 - it.1, 1.0)) {
            let penalty =
                self.client(case, product, client).and_then(|it| self.unserved(gauge, it));
            bill.add(case.weight * share * penalty.unwrap_or(0.0));
        }
        let shipments =
            plan.shipments().iter().map(|it| (suppliers + it.supplier, it.site, it.amount));
        for (from, to, amount) in
            plan.transfers().iter().map(|it| (it.from, it.to, it.amount)).chain(shipments)
        {
            let shipping = arcs.shipping(gauge, (from, to), arcs.lane_between(from, to)?);
            bill.add(case.weight * amount * (shipping + origins[from]));
        }
        Some(())
    }

    /// Whether some limit on a load or a meter may bind, so that clients may be split.
    fn has_limits(&self) -> bool {
        let is_limited = |node: &super::Node| node.min_load > 0.0 || node.has_capacity();
        !self.meters.is_empty() || self.nodes.iter().any(is_limited)
    }

    fn penalties(&self) -> impl Iterator<Item = f64> {
        let slices = self
            .cases
            .iter()
            .flat_map(|case| (0..self.problem.product_count()).map(move |it| (case, it)));
        slices.flat_map(move |(case, product)| {
            let penalty =
                move |client| self.unserved(self.gauge, self.client(case, product, client)?);
            (0..self.problem.client_count())
                .filter_map(penalty)
                .map(|penalty| case.weight * penalty)
        })
    }

    fn choice_costs(&self) -> impl Iterator<Item = f64> {
        self.stages.iter().flat_map(|stage| {
            let changes = self.change_costs.iter().flat_map(|it| it.iter().flatten().flatten());
            stage.costs.iter().copied().chain(changes.map(|cost| stage.weight * cost))
        })
    }
}

impl Searched for Network {
    fn evaluate(&self, mut plan: Arc<Plan>) -> Option<Solution> {
        // The search ignores that rule, and among trips that cost the same it may take a longer one.
        if self.problem.is_nearest_only() {
            let is_known = plan.open().iter().all(|&site| site < self.site_count())
                && plan.assignments().iter().all(|it| it.client < self.problem.client_count());
            plan = is_known.then(|| crate::sent_to_nearest(self.problem.layer(), &plan))?.into();
        }
        let assessment = Some(check(&self.problem, &plan)).filter(|it| it.is_feasible())?;
        let mut bill = self.bill_of(&self.schedule_of(&plan))?;
        for (case, plans) in
            self.cases.iter().zip(plan.slices().chunks(self.problem.product_count()))
        {
            for (product, plan) in plans.iter().enumerate() {
                self.add_flows(self.gauge, (case, product), plan, &mut bill)?;
            }
        }
        let (cost, rounding) = match self.is_minimax {
            true => (assessment.worst_distance()?, 0.0),
            false => (bill.cost.value(), COST_ROUNDING * (bill.size + self.offset.abs())),
        };
        Some(Solution { plan, cost, rounding })
    }

    fn offset(&self) -> f64 {
        self.offset
    }

    fn has_whole_optimum(&self) -> bool {
        let is_whole = |cost: f64| cost.abs() < 1e12 && cost.fract() == 0.0;
        let are_flows_whole = || match (self.gauge, self.problem.objective()) {
            (Gauge::Nothing, _) | (Gauge::Cost, Objective::FewestSites) => true,
            (Gauge::Cost, Objective::Coverage) if self.problem.decay().is_none() => {
                (self.is_single || !self.has_limits()) && self.penalties().all(is_whole)
            }
            _ => false,
        };
        !self.is_minimax && self.choice_costs().all(is_whole) && are_flows_whole()
    }

    fn size(&self) -> f64 {
        self.choice_costs().chain(self.penalties()).map(f64::abs).sum()
    }

    /// For each client the greatest gain on any lane, and at any origin; and each lane between
    /// facilities at its greatest gain, for all the demand.
    fn gains(&self) -> f64 {
        let (gauge, mut gains) = (
            self.gauge,
            self.choice_costs().chain(self.penalties()).map(|it| (-it).max(0.0)).sum(),
        );
        for product in 0..self.problem.product_count() {
            let arcs = self.arcs(product);
            let mut upstream: f64 =
                (0..self.facility_count()).map(|it| arcs.origin(gauge, it).min(0.0)).sum();
            for site in 0..self.site_count() {
                arcs.for_each_sender(site, |from, lane| {
                    upstream += arcs.shipping(gauge, (from, site), lane).min(0.0)
                });
            }
            for client in 0..self.problem.client_count() {
                for (case, terms) in
                    self.cases.iter().filter_map(|it| Some((it, self.client(it, product, client)?)))
                {
                    let mut least: f64 = 0.0;
                    arcs.for_each_lane_to(client, |from, lane| {
                        least = least.min(arcs.haulage(gauge, (from, client), lane, terms))
                    });
                    gains -= case.weight * (least + upstream * terms.demand());
                }
            }
        }
        gains
    }
}
