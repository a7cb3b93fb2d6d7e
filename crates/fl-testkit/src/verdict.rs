//! Whether an outcome is right.

use fl_core::{Objective, Outcome, Plan, Problem, Status};

use crate::draw::Drawn;
use crate::enumeration;

/// More than a plan can gain from the checker's tolerances on shares, loads and shipments at once.
const CHECKERS_SLACK: f64 = 4e-9;

impl Drawn {
    /// The optimum by enumeration; `None` if there is no plan. Under single sourcing it takes
    /// about (sites + 2) ^ clients steps.
    pub fn optimum(&self) -> Option<f64> {
        enumeration::optimum(&self.problem, self.quantum, 0.0)
    }

    /// An optimal plan by enumeration, with its objective; `None` if there is no plan. It suits
    /// only the milder figures of a [network](crate::Family::with_network).
    pub fn optimal_plan(&self) -> Option<(f64, Plan)> {
        enumeration::network::optimum(&self.problem, 0.0)
    }

    /// Holds the outcome of a search that was not stopped against enumeration.
    ///
    /// # Errors
    /// What is wrong with it, unless it proves the optimum or that there is none.
    pub fn judge(&self, outcome: &Outcome) -> Result<(), String> {
        let (problem, optimum) = (&self.problem, self.optimum());
        let (status, found, bound) = (outcome.status(), outcome.objective(), outcome.bound());
        let is_true = optimum.is_none_or(|optimum| !cuts_off(problem, outcome, optimum));
        let is_beaten = |optimum: Option<f64>| match (found, optimum) {
            (Some(found), Some(optimum)) => is_better(problem, found, optimum),
            (found, _) => found.is_some(),
        };
        let eased = || enumeration::optimum(problem, self.quantum, CHECKERS_SLACK);
        let fault = match status {
            _ if !is_true => "a false proof",
            _ if is_beaten(optimum) && is_beaten(eased()) => "a plan that should not exist",
            Status::Optimal | Status::Infeasible => return Ok(()),
            _ => "no proof",
        };
        Err(format!("{fault}: {status:?} {found:?}, bound {bound:?}; the optimum is {optimum:?}"))
    }

    /// As [`judge`](Self::judge), for a search that was asked for the `length` best sets of sites. The
    /// problem must have one period.
    ///
    /// # Errors
    /// What is wrong with the outcome or its list.
    pub fn judge_list(&self, outcome: &Outcome, length: usize) -> Result<(), String> {
        self.judge(outcome)?;
        let (problem, list) = (&self.problem, outcome.alternatives());
        let [exact, eased] =
            [0.0, CHECKERS_SLACK].map(|slack| enumeration::ranking(problem, self.quantum, slack));
        let is_right = |(at, it): (usize, &fl_core::Alternative)| {
            let sign = if problem.objective().is_maximised() { 1.0 } else { -1.0 };
            let at_most = it.objective + sign * fl_core::OPTIMAL_GAP * it.objective.abs();
            list[..at].iter().all(|other| other.open != it.open)
                && exact.get(at).is_none_or(|&due| !is_better(problem, due, at_most))
                && eased.get(at).is_some_and(|&most| !is_better(problem, it.objective, most))
        };
        match (length.min(exact.len())..=length).contains(&list.len())
            && list.iter().enumerate().all(is_right)
        {
            true => Ok(()),
            false => Err(format!(
                "a wrong list: {list:?}; the best are {:?}",
                &exact[..length.min(exact.len())]
            )),
        }
    }
}

/// Whether neither the outcome's plan beats `optimum`, nor its bound or verdict cuts it off.
pub fn true_of_optimum(problem: &Problem, outcome: &Outcome, optimum: f64) -> bool {
    !cuts_off(problem, outcome, optimum)
        && outcome.objective().is_none_or(|found| !is_better(problem, found, optimum))
}

/// How the checked plan of `witness` disproves the bound or verdict of `claim`, if it does.
pub fn refutation(problem: &Problem, witness: &Outcome, claim: &Outcome) -> Option<String> {
    let found = witness.objective().filter(|&found| cuts_off(problem, claim, found))?;
    Some(format!("a plan of {found} refutes {:?}, bound {:?}", claim.status(), claim.bound()))
}

fn cuts_off(problem: &Problem, claim: &Outcome, attained: f64) -> bool {
    claim.status() == Status::Infeasible
        || claim.bound().is_some_and(|bound| is_better(problem, attained, bound))
}

/// Whether `value` is better than `other` by more than rounding.
fn is_better(problem: &Problem, value: f64, other: f64) -> bool {
    let gain = if problem.objective().is_maximised() { value - other } else { other - value };
    let rounding = if enumeration::is_exact(problem) { 1e-14 } else { 1e-11 };
    gain > 1e-9 * value.abs().max(other.abs()) + rounding * largest_term(problem)
}

/// Where terms cancel, this sets the rounding of their sum.
fn largest_term(problem: &Problem) -> f64 {
    let changes = problem.sites().iter().flat_map(|it| [it.opening_cost(), it.closing_cost()]);
    let sites = (0..problem.site_count()).map(|site| problem.fixed_cost(site));
    let sites = sites.chain(changes.map(|cost| problem.if_costs_count(cost)));
    let penalties = (0..problem.client_count()).filter_map(|client| problem.penalty(client));
    let mut largest =
        sites.chain(penalties).fold(0.0, |largest: f64, term| largest.max(term.abs()));
    if matches!(problem.objective(), Objective::Cost | Objective::Profit) {
        for site in 0..problem.site_count() {
            problem.for_each_client(site, |_, cost| largest = largest.max(cost.abs()));
        }
    }
    largest
}
