//! Prices a change of sites under every rule, by solving for those sites alone.

use fl_core::{Plan, Problem, SiteStatus, Status, Stop};

use fl_report::findings::Effect;

pub(super) struct Solving<'a> {
    pub(super) problem: &'a Problem,
    pub(super) plan: &'a Plan,
    /// The plan's objective, as a minimised figure.
    pub(super) cost: f64,
}

impl Solving<'_> {
    /// `None` if the solver learnt nothing in time.
    pub(super) fn effect(
        &self,
        opened: Option<usize>,
        closed: Option<usize>,
        stop: &Stop,
    ) -> Option<Effect> {
        if stop.is_due() {
            return None;
        }
        let kept = self.plan.open().iter().copied().filter(|&site| Some(site) != closed);
        let (sites, status) = match kept.chain(opened).collect::<Vec<_>>() {
            // A problem needs a site, if only one that cannot open.
            sites if sites.is_empty() => (vec![0], SiteStatus::Forbidden),
            sites => (sites, SiteStatus::Required),
        };
        let clients: Vec<usize> = (0..self.problem.client_count()).collect();
        let draft = self.problem.subproblem(&sites, &clients).clear_sizes();
        let draft = draft.min_open(0).max_open(None).groups([]).budget(None);
        self.effect_in(&draft.map_sites(|_, site| site.with_status(status)).build().ok()?, stop)
    }

    /// That of the best plan for `changed`.
    pub(super) fn effect_in(&self, changed: &Problem, stop: &Stop) -> Option<Effect> {
        let outcome =
            fl_solver::solve(changed, &fl_solver::Settings::default().with_stop(stop.clone()))
                .ok()?;
        // The conversion is its own inverse.
        let loss = |value: f64| self.problem.objective_from_cost(value) - self.cost;
        match outcome.status() {
            Status::Optimal => outcome.objective().map(loss).map(Effect::Exactly),
            Status::Infeasible => Some(Effect::Impossible),
            _ => outcome.bound().map(loss).map(Effect::AtLeast),
        }
    }
}
