//! Solves every objective that is a least cost: all but `Center`.

use fl_core::transport::{Solved, Transport};
use fl_core::{
    Error, Infeasibility, OPTIMAL_GAP, Objective, Outcome, Plan, Problem, Sourcing, Stop,
    StoppedBy, check,
};

use crate::Settings;
use crate::coin::{Conclusion, Job, Report, Source};
use crate::model::Model;
use crate::scale::{CostScale, RESOLUTION};

/// A checked plan and its minimised cost.
struct Incumbent {
    plan: Plan,
    cost: f64,
}

struct Search<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    best: Option<Incumbent>,
    /// On the minimised cost.
    bound: f64,
}

pub(crate) fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    let mut search = Search { problem, settings, best: None, bound: f64::NEG_INFINITY };
    if let Some(plan) = usable_start(problem, settings)? {
        search.offer(plan);
    }
    let Some(mut model) = Model::new(problem, &settings.stop)? else {
        return search.outcome(settings.stop.reason().unwrap_or(StoppedBy::Time));
    };
    let mut scale = CostScale::fitting(&model.program.costs);
    // One pass, unless CBC's tolerances turn out to matter.
    loop {
        let report = search.run(&model, scale)?;
        let is_sound = search.take_solution(&mut model, &report)?;
        search.take_bound(&report, scale);
        match (report.conclusion, &search.best) {
            (Conclusion::Unbounded, _) => {
                return Err(Error::Internal("CBC calls a bounded model unbounded".into()));
            }
            (Conclusion::Stopped(StoppedBy::Gap) | Conclusion::Complete, _) if !is_sound => {}
            (Conclusion::Stopped(StoppedBy::Gap) | Conclusion::Complete, Some(best)) => {
                let outcome = search.outcome(StoppedBy::Gap)?;
                if outcome.gap().is_some_and(|gap| gap <= settings.gap.max(OPTIMAL_GAP)) {
                    return Ok(outcome);
                }
                match scale.refined(&model.program.costs, problem.objective_from_cost(best.cost)) {
                    Some(finer) => scale = finer,
                    None => return search.outcome(StoppedBy::LocalOptimum),
                }
            }
            (Conclusion::Complete, None) => {
                return Ok(Outcome::infeasible(Infeasibility::exhausted_search()));
            }
            (Conclusion::Stopped(reason), _) => return search.outcome(reason),
        }
    }
}

impl Search<'_> {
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
        let source = Source::Arrays { program, integers: model.integers() };
        let offset = -self.problem.objective_from_cost(0.0) * scale.factor;
        Job { source, options, offset }.run(self.settings)
    }

    /// Turns CBC's solution into an exact plan. If it holds only within CBC's tolerance, cuts it
    /// off and returns `false`.
    fn take_solution(&mut self, model: &mut Model, report: &Report) -> Result<bool, Error> {
        let Some(values) = &report.values else { return Ok(true) };
        let plan = if self.problem.sourcing() == Sourcing::Single {
            model.whole_plan(values)
        } else if let Some(plan) = best_flows(self.problem, &model.open_sites(values))? {
            plan
        } else {
            model.exclude_sites(values);
            return Ok(false);
        };
        match check(self.problem, &plan).violations().first() {
            None => self.offer(plan),
            Some(violation) => match (violation.site(), self.problem.sourcing()) {
                (Some(site), Sourcing::Single) => {
                    model.exclude_clients(site, values);
                    return Ok(false);
                }
                _ => return Err(Error::Internal(format!("CBC's plan is wrong: {violation}"))),
            },
        }
        Ok(true)
    }

    fn offer(&mut self, plan: Plan) {
        // Each objective is its own inverse map.
        let cost = self.problem.objective_from_cost(check(self.problem, &plan).objective());
        if self.best.as_ref().is_none_or(|best| cost < best.cost) {
            self.best = Some(Incumbent { plan, cost });
        }
    }

    fn take_bound(&mut self, report: &Report, scale: CostScale) {
        let best = self.best.as_ref().map_or(f64::INFINITY, |best| best.cost);
        let claimed = report.bound.min(report.objective) / scale.factor;
        if claimed > best + scale.slack() + 0.1 * OPTIMAL_GAP * best.abs() {
            // A checked plan refutes CBC, so its bound is worth nothing.
            return;
        }
        let claimed = claimed.min(best);
        let mut bound = claimed - scale.slack();
        if self.problem.objective() == Objective::FewestSites {
            bound = (bound - 1e-6).ceil();
        }
        // No relative gap survives slack around an objective of zero.
        let is_zero = self.problem.objective_from_cost(best).abs() <= scale.slack();
        if is_zero && best - claimed <= scale.slack() && scale.resolves_every_cost() {
            bound = best;
        }
        if bound.is_finite() {
            self.bound = self.bound.max(bound);
        }
    }

    fn outcome(&self, stopped_by: StoppedBy) -> Result<Outcome, Error> {
        let bound = Some(self.problem.objective_from_cost(self.bound));
        match &self.best {
            Some(best) => Outcome::solved(self.problem, best.plan.clone(), bound, stopped_by),
            None => Ok(Outcome::unknown(bound, stopped_by)),
        }
    }
}

/// The plan of [`Settings::with_start`], if it keeps every rule or can be made to.
pub(crate) fn usable_start(problem: &Problem, settings: &Settings) -> Result<Option<Plan>, Error> {
    let Some(start) = &settings.start else { return Ok(None) };
    let is_feasible = |plan: &Plan| check(problem, plan).is_feasible();
    if is_feasible(start) {
        return Ok(Some(start.clone()));
    }
    let has_known_sites = start.open().iter().all(|&site| site < problem.site_count());
    if problem.sourcing() == Sourcing::Single || !has_known_sites {
        return Ok(None);
    }
    Ok(best_flows(problem, start.open())?.filter(is_feasible))
}

/// The best shares for `open`, from the exact kernel: CBC's own are only good to 1e-7.
fn best_flows(problem: &Problem, open: &[usize]) -> Result<Option<Plan>, Error> {
    let mut transport = Transport::new(problem)?;
    open.iter().for_each(|&site| transport.open(site));
    // Not stopped: this is quick beside the search whose result would be lost.
    Ok(match transport.solve(&Stop::never()) {
        Solved::Optimal(flows) => Some(flows.plan()),
        _ => None,
    })
}
