//! Sites that are open and serve nobody.

use fl_core::Plan;

use crate::model::{Model, State};

impl Model {
    /// `plan` with its idle sites closed, the dearest first, unless a rule needs one or closing it
    /// costs more.
    pub fn without_idle_sites(&self, plan: Plan) -> Plan {
        let mut is_busy = vec![false; self.site_count()];
        plan.assignments().iter().for_each(|assignment| is_busy[assignment.site] = true);
        let may_close = |&site: &usize| {
            !is_busy[site] && self.states[site] == State::Free && self.costs[site] >= 0.0
        };
        let mut idle: Vec<usize> = plan.open().iter().copied().filter(may_close).collect();
        if idle.is_empty() || plan.open().len() <= self.min_open {
            return plan;
        }
        idle.sort_by(|&a, &b| self.costs[b].total_cmp(&self.costs[a]));
        let (mut slacks, mut columns) = (Vec::new(), vec![Vec::new(); self.site_count()]);
        let is_served = |&client: &usize| !plan.assignments_of(client).is_empty();
        for row in &self.rows {
            if !row.is_waivable() || row.waiving_clients.iter().any(is_served) {
                let terms = row.terms.iter().filter(|term| !is_busy[term.0]);
                terms.for_each(|&(site, value)| columns[site].push((slacks.len(), value)));
                slacks.push(row.sum(|site| plan.is_open(site)) - row.side);
            }
        }
        let (mut is_closed, mut spare) =
            (vec![false; self.site_count()], plan.open().len() - self.min_open);
        for site in idle {
            let column = &columns[site];
            if spare > 0 && column.iter().all(|&(row, value)| value < 0.0 || value <= slacks[row]) {
                column.iter().for_each(|&(row, value)| slacks[row] -= value);
                (is_closed[site], spare) = (true, spare - 1);
            }
        }
        let open = plan.open().iter().copied().filter(|&site| !is_closed[site]);
        Plan::new(open, plan.assignments().iter().copied())
            .with_shipments(plan.open_suppliers().iter().copied(), plan.shipments().iter().copied())
    }
}
