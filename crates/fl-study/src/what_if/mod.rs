//! What closing or opening one site would change, with every client assigned afresh.
//!
//! The kernel prices each change. Where that leaves a rule out, its figure is only a bound, and the
//! engine then prices the changes that the page shows.
//!
//! The kernel carries on from the plan's basis. Where no load is limited, each client's two best
//! sites are enough. An open site is swapped for the few closed ones that would serve its clients
//! at the least cost. Closed sites are tried in order of what they would save at the clients' dual
//! prices: as one more site, and in place of the open ones that are cheapest to close or whose
//! clients are nearest. In a network the engine solves for each closing, in every period at once.

mod nearest;
mod networks;
mod pricer;
mod relaxation;
mod rules;
mod shortlist;
mod solving;
mod stand_ins;
mod trials;

use fl_core::{Assignment, Error, Feature, Objective, Outcome, Plan, Problem, SiteStatus, Stop};
use fl_report::findings::{Effect, WhatIfs};

use pricer::Pricer;
use relaxation::Relaxation;
use rules::Rules;
use shortlist::Partners;
use solving::Solving;
use stand_ins::StandIns;
use trials::{Trials, share_of};

/// Under these, as in a network, the engine prices each closing.
const BEYOND_THE_KERNEL: [Feature; 6] = [
    Feature::Changes,
    Feature::NearestOnly,
    Feature::Spacing,
    Feature::Objective(Objective::Backup),
    Feature::Objective(Objective::Dispersion),
    Feature::Objective(Objective::MarketShare),
];

/// Prices every closing, then each open site's replacement, then other openings, until `stop`.
/// `None` without a plan.
pub fn what_ifs(problem: &Problem, outcome: &Outcome, stop: &Stop) -> Option<WhatIfs> {
    let plan = outcome.plan()?;
    let cost = problem.objective_from_cost(outcome.objective().unwrap_or(0.0));
    let solving = Solving { problem, plan, cost };
    if problem.is_network() || BEYOND_THE_KERNEL.into_iter().any(|it| problem.has(it)) {
        return Some(networks::closings(&solving, stop));
    }
    let candidates: Vec<usize> = (0..problem.site_count())
        .filter(|&site| problem.sites()[site].status() != SiteStatus::Forbidden)
        .filter(|&site| !plan.is_open(site))
        .collect();
    let mut found = WhatIfs {
        closings: vec![Effect::NotReached; plan.open().len()],
        candidates: candidates.len(),
        ..WhatIfs::default()
    };
    found.refusal = Relaxation::new(problem)
        .and_then(|relaxed| price(&relaxed, outcome, plan, solving, candidates, stop, &mut found))
        .err();
    Some(found)
}

fn price(
    relaxed: &Relaxation,
    outcome: &Outcome,
    plan: &Plan,
    solving: Solving,
    candidates: Vec<usize>,
    stop: &Stop,
    found: &mut WhatIfs,
) -> Result<(), Error> {
    let (problem, solving) = (&*relaxed.problem, Some(solving).filter(|_| !relaxed.is_exact));
    let rules = Rules::new(problem, plan);
    let Some(mut pricer) = Pricer::new(relaxed, &rules, outcome, plan, stop)? else {
        found.ran_out_of_time = true;
        return Ok(());
    };
    found.reassignment_gain = pricer.reassignment_gain();
    let first = share_of(stop, if candidates.is_empty() { 1.0 } else { 0.7 });
    for (effect, &site) in found.closings.iter_mut().zip(plan.open()) {
        *effect = pricer.effect(None, Some(site), &first);
    }
    if let Some(solving) = &solving {
        let first = share_of(stop, if candidates.is_empty() { 1.0 } else { 0.4 });
        for (effect, &site) in found.closings.iter_mut().zip(plan.open()) {
            *effect = pricer.settle(*effect, solving, None, Some(site), &first);
        }
    }
    let served = assignments_by_site(problem, plan);
    let partners = Partners::new(problem, &rules, plan, &served, &found.closings);
    let stand_ins = StandIns::new(problem, &rules, plan, &served, &candidates);
    let mut trials = Trials::new(pricer);
    let screening = share_of(stop, if solving.is_some() { 0.3 } else { 1.0 });
    trials.replace_open_sites(&partners, &stand_ins, &share_of(&screening, 0.7));
    trials.open_closed_sites(&partners, candidates, &screening);
    if let Some(solving) = &solving {
        trials.settle_the_best(solving, stop);
    }
    trials.sum_up(found);
    Ok(())
}

fn assignments_by_site(problem: &Problem, plan: &Plan) -> Vec<Vec<Assignment>> {
    let mut served = vec![Vec::new(); problem.site_count()];
    plan.assignments().iter().for_each(|&assignment| served[assignment.site].push(assignment));
    served
}
