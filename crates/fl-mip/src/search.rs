//! Runs CBC on one program until its answer holds exactly.

use fl_core::quantity::{fits, reaches};
use fl_core::{
    Error, Infeasibility, OPTIMAL_GAP, Objective, Outcome, PeriodAssessment, Plan, Problem,
    Sourcing, StoppedBy, check,
};

use crate::coin::{Conclusion, Job, Report, Source};
use crate::compiled::Compiled;
use crate::exact;
use crate::model::Model;
use crate::scale::{CostScale, RESOLUTION};
use crate::settings::Settings;

/// A checked plan, and its objective with the sign that is minimised.
struct Incumbent {
    plan: Plan,
    cost: f64,
}

struct Search<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    /// If there is one, any plan within it ends the search.
    radius: Option<f64>,
    best: Option<Incumbent>,
    /// On the minimised cost.
    bound: f64,
    /// The least cost of a solution that was cut off with no proof that it stands for no plan.
    doubt: f64,
}

/// Solves every objective that is a sum: all but `Center`.
pub(crate) fn least_cost(
    problem: &Problem,
    compiled: &Compiled,
    settings: &Settings,
) -> Result<Outcome, Error> {
    let mut search = Search::new(problem, settings, None);
    if let Some(plan) = exact::usable_start(problem, settings.start.as_ref())? {
        search.offer(plan);
    }
    search.solve(compiled)
}

/// Looks for any plan whose distances are at most `radius`.
pub(crate) fn any_within(
    problem: &Problem,
    compiled: &Compiled,
    radius: f64,
    settings: &Settings,
) -> Result<Outcome, Error> {
    Search::new(problem, settings, Some(radius)).solve(compiled)
}

impl<'a> Search<'a> {
    fn new(problem: &'a Problem, settings: &'a Settings, radius: Option<f64>) -> Self {
        let (bound, doubt) = (f64::NEG_INFINITY, f64::INFINITY);
        Self { problem, settings, radius, best: None, bound, doubt }
    }

    fn solve(mut self, compiled: &Compiled) -> Result<Outcome, Error> {
        let Some(mut model) = Model::new(compiled.formulation(self.radius), &self.settings.stop)
        else {
            return self.outcome(self.settings.stop.reason().unwrap_or(StoppedBy::Time));
        };
        let mut scale = CostScale::fitting(&model.program.costs);
        // One pass, unless CBC's tolerances turn out to matter.
        loop {
            let report = self.run(&model, scale)?;
            let is_sound = self.take_solution(&mut model, &report, scale)?;
            self.take_bound(&report, scale);
            match (report.conclusion, &self.best) {
                (Conclusion::Unbounded, _) => {
                    return Err(Error::Internal("CBC calls a bounded model unbounded".into()));
                }
                (Conclusion::Stopped(StoppedBy::Gap) | Conclusion::Complete, _) if !is_sound => {}
                (Conclusion::Stopped(StoppedBy::Gap) | Conclusion::Complete, Some(best)) => {
                    let outcome = self.outcome(StoppedBy::Gap)?;
                    let is_close = |gap: f64| gap <= self.settings.gap.max(OPTIMAL_GAP);
                    if self.radius.is_some() || outcome.gap().is_some_and(is_close) {
                        return Ok(outcome);
                    }
                    match scale.refined(&model.program.costs, best.cost) {
                        Some(finer) => scale = finer,
                        None => return self.outcome(StoppedBy::LocalOptimum),
                    }
                }
                (Conclusion::Complete, None) if self.doubt.is_finite() => {
                    return self.outcome(StoppedBy::LocalOptimum);
                }
                (Conclusion::Complete, None) => {
                    return Ok(Outcome::infeasible(Infeasibility::exhausted_search()));
                }
                (Conclusion::Stopped(reason), _) => return self.outcome(reason),
            }
        }
    }

    fn run(&self, model: &Model, scale: CostScale) -> Result<Report, Error> {
        let mut program = model.program.clone();
        program.costs.iter_mut().for_each(|cost| *cost = scale.apply(*cost));
        let mut options = vec![
            // Preprocessing renumbers the columns, so a stopped search could not hand over a plan.
            ("preprocess", "off".to_owned()),
            ("increment", (0.1 * RESOLUTION).to_string()),
            ("integerTolerance", "1e-9".to_owned()),
        ];
        if let Some(best) = &self.best {
            // Loose enough that CBC finds this plan again, and so has something to improve on.
            let cost = best.cost * scale.factor;
            options.push(("cutoff", (cost + 1e-3 + 1e-6 * cost.abs()).to_string()));
        }
        let source = Source::Arrays { program, integers: model.integers.clone() };
        Job { source, options }.run(self.settings)
    }

    /// Turns CBC's solution into an exact plan. If it holds only within CBC's tolerance, cuts it
    /// off and returns `false`.
    fn take_solution(
        &mut self,
        model: &mut Model,
        report: &Report,
        scale: CostScale,
    ) -> Result<bool, Error> {
        let (problem, Some(values)) = (self.problem, &report.values) else { return Ok(true) };
        let mut plan = model.plan(values);
        if !problem.is_network() {
            let all = plan.assignments().iter().copied();
            plan = plan.with_assignments(all.filter(|it| it.client < problem.client_count()));
        }
        if model.has_shares() && exact::is_transportation(problem) {
            let Some(flows) = exact::best_flows(problem, self.radius, plan.open())? else {
                model.exclude_sites(values);
                return Ok(false);
            };
            plan = flows;
        }
        let found = check(problem, &plan);
        if found.is_feasible() {
            self.offer(plan);
            return Ok(true);
        }
        let is_misloaded = |&&site: &&usize| {
            let load = found.loads()[site];
            !fits(load, problem.capacity(site)) || !reaches(load, problem.min_load(site))
        };
        let is_single = problem.sourcing() == Sourcing::Single && !problem.is_network();
        let overspends = |it: &PeriodAssessment| {
            let spent = it.fixed_cost + it.opening_cost + it.closing_cost;
            problem.budget().is_some_and(|budget| !fits(spent, budget))
        };
        if !model.has_shares() || found.periods().iter().any(overspends) {
            model.exclude_sites(values);
        } else if let Some(&site) = plan.open().iter().find(is_misloaded).filter(|_| is_single) {
            model.exclude_clients(site, values);
        } else {
            // Other shares or shipments with the same integers might have kept the rules.
            self.doubt = self.doubt.min(report.objective / scale.factor);
            model.exclude_integers(values);
        }
        Ok(false)
    }

    /// Turns an objective into a minimised cost, and back.
    fn signed(&self, value: f64) -> f64 {
        if self.problem.objective().is_maximised() { 0.0 - value } else { value }
    }

    fn offer(&mut self, plan: Plan) {
        let cost = self.signed(check(self.problem, &plan).objective());
        if self.best.as_ref().is_none_or(|best| cost < best.cost) {
            self.best = Some(Incumbent { plan, cost });
        }
    }

    fn take_bound(&mut self, report: &Report, scale: CostScale) {
        let best = self.best.as_ref().map_or(f64::INFINITY, |best| best.cost);
        let claimed = (report.bound.min(report.objective) / scale.factor).min(self.doubt);
        if claimed > best + scale.slack() + 0.1 * OPTIMAL_GAP * best.abs() {
            // A checked plan refutes CBC, so its bound is worth nothing.
            return;
        }
        let claimed = claimed.min(best);
        let mut bound = claimed - scale.slack();
        let are_weights_whole = self.problem.periods().iter().all(|it| it.weight().fract() == 0.0);
        if self.problem.objective() == Objective::FewestSites && are_weights_whole {
            bound = (bound - 1e-6).ceil();
        }
        // No relative gap survives slack around an objective of zero.
        let is_zero = best.abs() <= scale.slack();
        if is_zero && best - claimed <= scale.slack() && scale.resolves_every_cost() {
            bound = best;
        }
        if bound.is_finite() {
            self.bound = self.bound.max(bound);
        }
    }

    fn outcome(&self, stopped_by: StoppedBy) -> Result<Outcome, Error> {
        let bound = self.radius.is_none().then(|| self.signed(self.bound));
        match &self.best {
            Some(best) => Outcome::solved(self.problem, best.plan.clone(), bound, stopped_by),
            None => Ok(Outcome::unknown(bound, stopped_by)),
        }
    }
}
