//! Prices one change of sites from the plan's own basis, and rolls it back.

use fl_core::transport::{Flows, Solved, Transport};
use fl_core::{Error, Feature, Objective, Outcome, Plan, Problem, Sourcing, Stop};

use super::nearest::Nearest;
use super::relaxation::Relaxation;
use super::rules::Rules;
use super::shortlist::savings;
use super::solving::Solving;
use fl_report::findings::Effect;

/// A difference this small, against the size of the costs, is rounding.
const ROUNDING: f64 = 1e-9;
/// Past this many pairs of an open site and a client, the kernel is left to search for the near ones.
const MOST_SCANNED_PAIRS: usize = 50_000_000;

pub(super) struct Pricer<'a> {
    problem: &'a Problem,
    /// Whether `problem` has every rule that matters.
    is_exact: bool,
    rules: &'a Rules<'a>,
    plan: &'a Plan,
    /// Absent where no load is limited and `nearest` says everything.
    transport: Option<Transport>,
    /// Always present under `Center`, whose objective is no sum.
    nearest: Option<Nearest<'a>>,
    client_prices: Vec<f64>,
    /// The plan's objective as a minimised figure, less its fixed costs.
    flow_cost: f64,
    tolerance: f64,
    /// No plan within the rules gains more than this.
    most_gain: f64,
    unchanged: Effect,
}

impl<'a> Pricer<'a> {
    /// `None` if time ran out.
    pub(super) fn new(
        relaxed: &'a Relaxation,
        rules: &'a Rules,
        outcome: &Outcome,
        plan: &'a Plan,
        stop: &Stop,
    ) -> Result<Option<Self>, Error> {
        if stop.is_due() {
            return Ok(None);
        }
        let (problem, value) = (&*relaxed.problem, outcome.objective().unwrap_or(0.0));
        // The conversion is its own inverse.
        let objective = problem.objective_from_cost(value);
        let fixed: f64 = plan.open().iter().map(|&site| problem.fixed_cost(site)).sum();
        let mut pricer = Self {
            problem,
            is_exact: relaxed.is_exact,
            rules,
            plan,
            transport: None,
            nearest: None,
            client_prices: Vec::new(),
            flow_cost: objective - fixed - relaxed.constant,
            tolerance: ROUNDING * value.abs().max(objective.abs()).max(fixed.abs()),
            most_gain: outcome.bound().map_or(f64::INFINITY, |bound| (value - bound).abs()),
            unchanged: Effect::NotReached,
        };
        let is_center = problem.objective() == Objective::Center;
        let limits_loads = problem.has(Feature::Capacities) || problem.has(Feature::MinimumLoads);
        let pairs = plan.open().len().saturating_mul(problem.client_count());
        if is_center || (!limits_loads && pairs <= MOST_SCANNED_PAIRS) {
            let Some(nearest) = Nearest::new(problem, plan, stop) else { return Ok(None) };
            pricer.client_prices = nearest.client_prices();
            pricer.nearest = Some(nearest);
        }
        if (limits_loads || pricer.nearest.is_none()) && !pricer.warm_up(stop)? {
            return Ok(None);
        }
        pricer.unchanged = pricer.effect(None, None, stop);
        Ok(Some(pricer))
    }

    /// Solves for the plan's own sites; false if time ran out.
    fn warm_up(&mut self, stop: &Stop) -> Result<bool, Error> {
        let mut transport = Transport::new(self.problem)?;
        self.plan.open().iter().for_each(|&site| transport.open(site));
        match transport.solve(stop) {
            Solved::Optimal(flows) => {
                let clients = 0..self.problem.client_count();
                self.client_prices = clients.map(|client| flows.client_price(client)).collect();
            }
            Solved::Infeasible(_) => {
                return Err(Error::Range("the plan's loads fit only within rounding".into()));
            }
            _ => return Ok(false),
        }
        transport.checkpoint();
        self.transport = Some(transport);
        Ok(true)
    }

    pub(super) fn reassignment_gain(&self) -> Option<f64> {
        match self.unchanged {
            Effect::Exactly(loss) if loss < 0.0 => Some(-loss),
            _ => None,
        }
    }

    /// Puts first the closed sites that seem likeliest to help.
    pub(super) fn by_promise(&self, mut sites: Vec<usize>, stop: &Stop) -> Vec<usize> {
        let promise = match &self.nearest {
            Some(nearest) if self.problem.objective() == Objective::Center => {
                nearest.closeness_to_worst()
            }
            _ => savings(self.problem, &self.client_prices, stop),
        };
        sites.sort_by(|&a, &b| promise[b].total_cmp(&promise[a]));
        sites
    }

    /// The effect of opening one site, closing one, or both.
    pub(super) fn effect(
        &mut self,
        opened: Option<usize>,
        closed: Option<usize>,
        stop: &Stop,
    ) -> Effect {
        let estimate = self.estimate(opened, closed, stop);
        self.refine(estimate, opened, closed)
    }

    /// Replaces an effect that is only a bound by what a solver finds.
    pub(super) fn settle(
        &self,
        effect: Effect,
        solving: &Solving,
        opened: Option<usize>,
        closed: Option<usize>,
        stop: &Stop,
    ) -> Effect {
        let Effect::AtLeast(least) = effect else { return effect };
        match solving.effect(opened, closed, stop) {
            Some(Effect::AtLeast(loss)) if loss < least => effect,
            Some(found) => self.refine(found, opened, closed),
            None => effect,
        }
    }

    /// As [`effect`](Self::effect), before [`refine`](Self::refine) makes weak bounds all alike.
    pub(super) fn estimate(
        &mut self,
        opened: Option<usize>,
        closed: Option<usize>,
        stop: &Stop,
    ) -> Effect {
        if stop.is_due() {
            return Effect::NotReached;
        }
        let fixed_cost =
            |site: Option<usize>| site.map_or(0.0, |site| self.problem.fixed_cost(site));
        let offset = fixed_cost(opened) - fixed_cost(closed) - self.flow_cost;
        let by_flows = self.resolve(opened, closed, offset, stop);
        let effect = match (&self.nearest, by_flows) {
            (_, Some(effect @ (Effect::Impossible | Effect::NotReached))) => effect,
            (None, effect) => effect.unwrap_or(Effect::NotReached),
            (Some(nearest), _) => match nearest.after(opened, closed) {
                None => Effect::Impossible,
                // A limit on loads may send a client past its nearest site.
                Some(worst) if by_flows.is_some() => Effect::AtLeast(worst + offset),
                Some(value) => Effect::Exactly(value + offset),
            },
        };
        match effect {
            Effect::Exactly(loss) if !self.is_exact => Effect::AtLeast(loss),
            _ => effect,
        }
    }

    /// `offset` turns the cost of the flows into a loss.
    fn resolve(
        &mut self,
        opened: Option<usize>,
        closed: Option<usize>,
        offset: f64,
        stop: &Stop,
    ) -> Option<Effect> {
        let (problem, transport) = (self.problem, self.transport.as_mut()?);
        opened.into_iter().for_each(|site| transport.open(site));
        closed.into_iter().for_each(|site| transport.close(site));
        let effect = match transport.solve(stop) {
            Solved::Optimal(flows) if is_plan(problem, &flows) => {
                Effect::Exactly(flows.cost() + offset)
            }
            Solved::Optimal(flows) => Effect::AtLeast(flows.cost() + offset),
            Solved::Infeasible(_) => Effect::Impossible,
            _ => Effect::NotReached,
        };
        transport.rollback();
        Some(effect)
    }

    /// Drops rounding, and tightens a bound by the solver's own where the rules make that valid.
    pub(super) fn refine(
        &self,
        effect: Effect,
        opened: Option<usize>,
        closed: Option<usize>,
    ) -> Effect {
        let is_allowed = self.rules.allow(opened, closed);
        let clean = |loss: f64| if loss.abs() <= self.tolerance { 0.0 } else { loss };
        match effect {
            Effect::Exactly(loss) => Effect::Exactly(clean(loss)),
            Effect::AtLeast(loss) if is_allowed && clean(loss + self.most_gain) < 0.0 => {
                match self.problem.objective() {
                    // The sites alone settle this objective, so only having no plan explains it.
                    Objective::FewestSites => Effect::Impossible,
                    _ => Effect::AtLeast(clean(-self.most_gain)),
                }
            }
            Effect::AtLeast(loss) => Effect::AtLeast(clean(loss)),
            other => other,
        }
    }
}

/// Whether the flows obey the problem's sourcing, which the kernel knows nothing of.
fn is_plan(problem: &Problem, flows: &Flows) -> bool {
    problem.sourcing() == Sourcing::Split
        || flows.shipments().all(|assignment| assignment.share >= 1.0 - ROUNDING)
}
