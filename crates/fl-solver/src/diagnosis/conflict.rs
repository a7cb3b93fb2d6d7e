//! A smallest set of rules that no plan keeps together.

use fl_core::{Infeasibility, Plan, Problem, check};
use fl_search::Clock;

use super::easing::easing;
use super::rule::{Rule, without};
use super::trial::{Verdict, any_plan};
use crate::job::Options;

/// What one trial gets, and all of them together.
const TRIAL_WORK: u64 = 200_000_000;
const ALL_WORK: u64 = 1_500_000_000;

/// The reason to give for a problem that a search has shown to have no plan.
pub(crate) fn find_conflict(problem: &Problem, clock: &Clock, options: &Options) -> Infeasibility {
    let all = Rule::all_of(problem);
    let mut trials = Trials { problem, clock: clock.part(ALL_WORK), options, possible: Vec::new() };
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
    let conflict = smaller.unwrap_or(conflict);
    let names = Vec::from_iter(conflict.iter().map(|rule| rule.describe(problem)));
    let reason = match &names[..] {
        [] => Infeasibility::exhausted_search(),
        [only] => Infeasibility::new(format!("no plan can keep {only}")),
        [first @ .., last] => {
            Infeasibility::new(format!("no plan can keep {} and {last} together", first.join(", ")))
        }
    };
    let easings = conflict.iter().filter_map(|&rule| easing(problem, rule, clock, options));
    easings.fold(reason, Infeasibility::and)
}

struct Trials<'a> {
    problem: &'a Problem,
    clock: Clock,
    options: &'a Options,
    /// Sets of rules that some plan keeps. No part of one needs a trial.
    possible: Vec<Vec<Rule>>,
}

impl Trials<'_> {
    /// Whether `kept` alone are proved to allow no plan.
    fn rules_out(&mut self, kept: &[Rule]) -> bool {
        let is_known = self.possible.iter().any(|set| kept.iter().all(|rule| set.contains(rule)));
        let is_worth_trying = !is_known && !self.clock.is_over();
        let Some(loosened) = is_worth_trying.then(|| self.with_only(kept)).flatten() else {
            return false;
        };
        let verdict = any_plan(&loosened, &self.clock.part(TRIAL_WORK), self.options);
        if let Verdict::Plan(plan) = &verdict {
            self.possible.push(self.kept_by(plan, kept));
        }
        matches!(verdict, Verdict::NoPlan)
    }

    fn with_only(&self, kept: &[Rule]) -> Option<Problem> {
        without(self.problem, |rule| !kept.contains(&rule)).build().ok()
    }

    /// `kept`, and whichever other rules `plan` happens to keep with them.
    fn kept_by(&self, plan: &Plan, kept: &[Rule]) -> Vec<Rule> {
        let mut all = kept.to_vec();
        for rule in Rule::all_of(self.problem).into_iter().filter(|rule| !kept.contains(rule)) {
            all.push(rule);
            if !self.with_only(&all).is_some_and(|it| check(&it, plan).is_feasible()) {
                all.pop();
            }
        }
        all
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
            (!self.clock.is_over()).then_some(())?;
            chosen.push(rules[next]);
            let found = self.find_of_size(&rules[next + 1..], size, chosen);
            chosen.pop();
            found
        })
    }
}
