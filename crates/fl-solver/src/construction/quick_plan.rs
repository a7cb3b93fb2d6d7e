use fl_core::{Feature, Objective, Plan, Problem, Stop};

use super::assignment::{open_and_assign, serve_from_cheapest};
use super::farthest_first::{open_farthest_first, open_spread_out};
use super::greedy_cover::open_cover;
use crate::allocation::with_shipments;
use crate::findings::{CheckedPlan, Findings};
use crate::rules::{SiteRules, State, Tally};

/// The best of the plans that suit the objective, if any keeps every rule.
pub(crate) fn quick_plan(problem: &Problem, stop: &Stop) -> Option<CheckedPlan> {
    let rules = SiteRules::new(problem, &[]);
    let facilities = || 0..rules.facility_count();
    let required: Vec<usize> =
        facilities().filter(|&i| rules.initial_states[i] == State::Open).collect();
    let mut found = Findings::new(None, f64::NEG_INFINITY, false);
    let mut offer = |plan: Option<Plan>, tally: &Tally| {
        let suppliers: Vec<usize> =
            tally.open().iter().filter_map(|i| i.checked_sub(problem.site_count())).collect();
        let shipped = plan.and_then(|plan| with_shipments(problem, &suppliers, plan).ok()?);
        found.offer(shipped.and_then(|plan| CheckedPlan::new(problem, &[], plan)));
    };
    let mut tally = Tally::new(&rules, &required);
    if (0..problem.client_count()).all(|client| problem.penalty(client).is_some()) {
        offer(Some(Plan::new(required.iter().copied().filter(|&i| rules.is_site(i)), [])), &tally);
    }
    open_sites(problem, &rules, &mut tally, stop);
    if !tally.repair(&rules.initial_states, |_| 0.5, stop) {
        return found.best;
    }
    let plan = if problem.has(Feature::Capacities) || rules.has_waivable_rows() {
        open_and_assign(problem, &rules, &mut tally, stop)
    } else {
        serve_from_cheapest(problem, &tally.open_sites(), stop)
    };
    offer(plan, &tally);
    found.best
}

fn open_sites(problem: &Problem, rules: &SiteRules, tally: &mut Tally, stop: &Stop) {
    if problem.objective() == Objective::Center {
        return open_farthest_first(problem, rules, tally, stop);
    }
    if problem.has(Feature::AbsentPairs) {
        open_cover(problem, rules, tally, stop);
    }
    open_spread_out(problem, rules, tally, stop);
}
