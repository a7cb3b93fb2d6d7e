//! What closing or opening one site would change, with every client assigned afresh.

mod nearest;
mod pricer;
mod shortlist;
mod stand_ins;
#[cfg(test)]
mod tests;
mod trials;

use std::collections::BTreeMap;

use fl_core::{Assignment, Error, Outcome, Plan, Problem, SiteStatus, Stop};

use pricer::Pricer;
use shortlist::Partners;
use stand_ins::StandIns;
use trials::Trials;

/// How much worse than the plan's the objective becomes; a gain is negative.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    Exactly(f64),
    /// A bound from a relaxation: the truth may be worse, or there may be no such plan.
    AtLeast(f64),
    Impossible,
    NotReached,
}

impl Effect {
    fn loss(self) -> Option<f64> {
        match self {
            Self::Exactly(loss) | Self::AtLeast(loss) => Some(loss),
            Self::Impossible | Self::NotReached => None,
        }
    }
}

/// A way, within the rules, to open a closed site.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Opening {
    pub(crate) site: usize,
    pub(crate) replaces: Option<usize>,
    pub(crate) effect: Effect,
}

#[derive(Debug, Default)]
pub(crate) struct WhatIfs {
    /// For each open site of the plan, in order. Counts and statuses are set aside.
    pub(crate) closings: Vec<Effect>,
    /// The best way found to replace an open site, by that site.
    pub(crate) replacements: BTreeMap<usize, Opening>,
    /// The best way found to open each closed site, the least loss first.
    pub(crate) openings: Vec<Opening>,
    /// The closed sites that are not forbidden, and how many of them were tried.
    pub(crate) candidates: usize,
    pub(crate) tried: usize,
    /// What assigning the clients afresh gains with the plan's own sites, where that is known.
    pub(crate) reassignment_gain: Option<f64>,
    pub(crate) ran_out_of_time: bool,
    /// Why the kernel could not take the problem.
    pub(crate) refusal: Option<Error>,
}

/// Prices every closing, then each open site's replacement, then other openings, until `stop`.
pub(crate) fn explore(problem: &Problem, outcome: &Outcome, plan: &Plan, stop: &Stop) -> WhatIfs {
    let candidates: Vec<usize> = (0..problem.site_count())
        .filter(|&site| problem.sites()[site].status() != SiteStatus::Forbidden)
        .filter(|&site| !plan.is_open(site))
        .collect();
    let mut found = WhatIfs {
        closings: vec![Effect::NotReached; plan.open().len()],
        candidates: candidates.len(),
        ..WhatIfs::default()
    };
    match Pricer::new(problem, outcome, plan, stop) {
        Ok(Some(mut pricer)) => {
            found.reassignment_gain = pricer.reassignment_gain();
            let first = share_of(stop, if candidates.is_empty() { 1.0 } else { 0.7 });
            for (effect, &site) in found.closings.iter_mut().zip(plan.open()) {
                *effect = pricer.effect(None, Some(site), &first);
            }
            let served = assignments_by_site(problem, plan);
            let partners = Partners::new(problem, plan, &served, &found.closings);
            let stand_ins = StandIns::new(problem, plan, &served, &candidates);
            let mut trials = Trials::new(pricer);
            trials.replace_open_sites(&partners, &stand_ins, &share_of(stop, 0.7));
            trials.open_closed_sites(&partners, candidates, stop);
            trials.sum_up(&mut found);
        }
        Ok(None) => found.ran_out_of_time = true,
        Err(error) => found.refusal = Some(error),
    }
    found
}

fn assignments_by_site(problem: &Problem, plan: &Plan) -> Vec<Vec<Assignment>> {
    let mut served = vec![Vec::new(); problem.site_count()];
    plan.assignments().iter().for_each(|&assignment| served[assignment.site].push(assignment));
    served
}

/// `stop`, tightened to `share` of the time that it has left.
fn share_of(stop: &Stop, share: f64) -> Stop {
    stop.remaining().map_or_else(|| stop.clone(), |left| stop.within(left.mul_f64(share)))
}
