//! What closing or opening one site would change, with every client assigned afresh.

mod nearest;
mod pricer;
mod shortlist;
#[cfg(test)]
mod tests;

use fl_core::{Error, Outcome, Plan, Problem, SiteStatus, Stop};

use pricer::Pricer;
use shortlist::Partners;

/// Only this many closed sites are tried, the most promising first.
const MOST_CANDIDATES: usize = 200;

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

/// The best way found, within the rules, to open a closed site.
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
    /// The least loss first.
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

/// Prices every closing, and then the openings, until `stop`.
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
            found.price_closings(&mut pricer, plan, stop);
            let partners = Partners::new(problem, plan, &found.closings);
            let candidates = pricer.by_promise(candidates, &share_of(stop, 0.3));
            found.price_openings(&mut pricer, &partners, &candidates, stop);
        }
        Ok(None) => found.ran_out_of_time = true,
        Err(error) => found.refusal = Some(error),
    }
    found
}

impl WhatIfs {
    fn price_closings(&mut self, pricer: &mut Pricer, plan: &Plan, stop: &Stop) {
        let stop = share_of(stop, if self.candidates == 0 { 1.0 } else { 0.7 });
        for (effect, &site) in self.closings.iter_mut().zip(plan.open()) {
            *effect = pricer.effect(None, Some(site), &stop);
        }
    }

    fn price_openings(
        &mut self,
        pricer: &mut Pricer,
        partners: &Partners,
        candidates: &[usize],
        stop: &Stop,
    ) {
        'sites: for &site in candidates.iter().take(MOST_CANDIDATES) {
            let mut ways = Vec::new();
            for replaces in partners.of(site) {
                match pricer.effect(Some(site), replaces, stop) {
                    Effect::NotReached => {
                        self.ran_out_of_time = true;
                        break 'sites;
                    }
                    Effect::Impossible => {}
                    effect => ways.push(Opening { site, replaces, effect }),
                }
            }
            self.openings.extend(ways.into_iter().min_by(by_loss));
            self.tried += 1;
        }
        self.openings.sort_by(|a, b| by_loss(a, b).then(a.site.cmp(&b.site)));
    }
}

fn by_loss(a: &Opening, b: &Opening) -> std::cmp::Ordering {
    let loss = |opening: &Opening| opening.effect.loss().unwrap_or(f64::INFINITY);
    loss(a).total_cmp(&loss(b))
}

/// `stop`, tightened to `share` of the time that it has left.
fn share_of(stop: &Stop, share: f64) -> Stop {
    stop.remaining().map_or_else(|| stop.clone(), |left| stop.within(left.mul_f64(share)))
}
