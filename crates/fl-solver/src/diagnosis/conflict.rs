//! A smallest set of rules that no plan keeps together.

use fl_core::{Infeasibility, Problem, find_obvious_infeasibility};

use super::rule::{Rule, without};
use crate::construction::quick_plan;
use crate::reductions;
use crate::request::{Goal, Request};

/// What one trial gets, and all of them together.
const TRIAL_WORK: u64 = 200_000_000;
const ALL_WORK: u64 = 1_500_000_000;

/// A trial takes about this long for each site and client, however soon its search ends.
const SETUP_WORK: u64 = 5000;

/// The reason to give for a problem that a search has shown to have no plan.
pub(crate) fn find_conflict(problem: &Problem, request: Request) -> Infeasibility {
    let all = Rule::all_of(problem);
    let mut trials = Trials { problem, request, work: 0 };
    // Chinneck's deletion filter leaves a set from which no rule can be spared.
    let mut conflict = all.clone();
    for rule in all.iter().rev() {
        let others: Vec<Rule> = conflict.iter().copied().filter(|other| other != rule).collect();
        if trials.rules_out(&others) {
            conflict = others;
        }
    }
    let smaller =
        (1..conflict.len()).find_map(|size| trials.find_of_size(&all, size, &mut Vec::new()));
    let names: Vec<String> =
        smaller.unwrap_or(conflict).iter().map(|rule| rule.describe(problem)).collect();
    match &names[..] {
        [] => Infeasibility::exhausted_search(),
        [only] => Infeasibility::new(format!("no plan can keep {only}")),
        [first @ .., last] => {
            Infeasibility::new(format!("no plan can keep {} and {last} together", first.join(", ")))
        }
    }
}

struct Trials<'a> {
    problem: &'a Problem,
    request: Request<'a>,
    work: u64,
}

impl Trials<'_> {
    fn is_spent(&self) -> bool {
        self.work > ALL_WORK || self.request.stop.is_due()
    }

    /// Whether `kept` alone are proved to allow no plan.
    fn rules_out(&mut self, kept: &[Rule]) -> bool {
        let Some(loosened) = (!self.is_spent())
            .then(|| without(self.problem, |rule| !kept.contains(&rule)).build().ok())
            .flatten()
        else {
            return false;
        };
        self.work += SETUP_WORK * (200 + loosened.site_count() + loosened.client_count()) as u64;
        if find_obvious_infeasibility(&loosened).is_some() {
            return true;
        }
        let request = Request { work_limit: TRIAL_WORK, ..self.request.unrelated(Goal::AnyPlan) };
        quick_plan(&loosened, request.stop).is_none()
            && reductions::solve(&loosened, request).is_ok_and(|found| {
                self.work += found.work;
                found.bound == f64::INFINITY
            })
    }

    /// A conflict of `size` rules that has those `chosen`, and otherwise only some of `rules`.
    fn find_of_size(
        &mut self,
        rules: &[Rule],
        size: usize,
        chosen: &mut Vec<Rule>,
    ) -> Option<Vec<Rule>> {
        if chosen.len() == size {
            return self.rules_out(chosen).then(|| chosen.clone());
        }
        (0..rules.len()).find_map(|next| {
            (!self.is_spent()).then_some(())?;
            chosen.push(rules[next]);
            let found = self.find_of_size(&rules[next + 1..], size, chosen);
            chosen.pop();
            found
        })
    }
}
