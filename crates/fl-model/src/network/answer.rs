//! From a plan that keeps the rules to the one that a planner expects.

use fl_core::Plan;

use super::{Network, Schedule};
use crate::model::State;
use crate::store::Searched;

impl Network {
    /// `plan`, with each site closed for as long as it serves nobody, unless a rule needs it or
    /// closing costs more.
    pub fn answer(&self, mut plan: Plan) -> Plan {
        // A network has that rule only with one layer and no loads, where it costs nothing.
        if self.problem.is_nearest_only() {
            plan = crate::sent_to_nearest(self.problem.layer(), &plan);
        }
        let mut schedule = self.schedule_of(&plan);
        let Some(mut cost) = self.schedule_cost(&schedule) else { return plan };
        let mut is_busy = vec![vec![false; schedule.len()]; self.site_count()];
        for (slice, flows) in self.problem.slices().zip(plan.slices()) {
            flows.assignments().iter().for_each(|it| is_busy[it.site][slice.period] = true);
            flows.transfers().iter().for_each(|it| is_busy[it.from][slice.period] = true);
        }
        let mut is_changed = false;
        for (site, is_busy) in is_busy.iter().enumerate() {
            let is_idle = |schedule: &Schedule, period: usize| {
                !is_busy[period]
                    && self.stages[period].states[site] == State::Free
                    && schedule[period].binary_search(&site).is_ok()
            };
            // The longest stretches first, as a cap on changes may allow only those.
            for length in (1..=schedule.len()).rev() {
                for first in 0..=schedule.len() - length {
                    if !(first..first + length).all(|period| is_idle(&schedule, period)) {
                        continue;
                    }
                    let mut fewer = schedule.clone();
                    fewer[first..first + length]
                        .iter_mut()
                        .for_each(|open| open.retain(|&it| it != site));
                    let has_backup = || {
                        self.sites_in_reach == 1
                            || self.evaluate(self.reopened(&plan, &fewer).into()).is_some()
                    };
                    if let Some(less) =
                        self.schedule_cost(&fewer).filter(|&it| it <= cost && has_backup())
                    {
                        (schedule, cost, is_changed) = (fewer, less, true);
                    }
                }
            }
        }
        if is_changed { self.reopened(&plan, &schedule) } else { plan }
    }

    /// The flows of `plan`, from the sites of `schedule`.
    fn reopened(&self, plan: &Plan, schedule: &[Vec<usize>]) -> Plan {
        let slices = self.problem.slices().zip(plan.slices()).map(|(slice, flows)| {
            let sites = schedule[slice.period].iter().copied().filter(|&it| it < self.site_count());
            Plan::new(sites, flows.assignments().iter().copied())
                .with_shipments(
                    flows.open_suppliers().iter().copied(),
                    flows.shipments().iter().copied(),
                )
                .with_transfers(flows.transfers().iter().copied())
                .with_direct(flows.direct().iter().copied())
        });
        Plan::of_slices(slices.collect())
    }
}
