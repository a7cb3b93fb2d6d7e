//! Closings where the kernel cannot price them: over periods, futures, products or lanes, or where
//! a change has a cost of its own.

use fl_core::{Plan, Problem, Stop};
use fl_report::findings::{Effect, WhatIfs};

use super::solving::Solving;
use super::trials::share_of;
use crate::holding::{held, schedule};

/// Has the engine price the plan without each site of its last period, in any period or size.
pub(super) fn closings(solving: &Solving, stop: &Stop) -> WhatIfs {
    let Solving { problem, plan, .. } = *solving;
    let closings = plan.open().iter().enumerate().map(|(done, &site)| {
        // More than an even share, so that some are finished where time is too short for all.
        let stop = share_of(stop, 1.0 / (plan.open().len() - done).min(3) as f64);
        let effect = || solving.effect_in(&without(problem, plan, site)?, &stop);
        // A bound that cannot even show a loss says nothing.
        let is_telling = |effect: &Effect| !matches!(effect, Effect::AtLeast(..=0.0));
        (!stop.is_due()).then(effect).flatten().filter(is_telling).unwrap_or(Effect::NotReached)
    });
    WhatIfs { closings: closings.collect(), has_only_closings: true, ..WhatIfs::default() }
}

fn without(problem: &Problem, plan: &Plan, closed: usize) -> Option<Problem> {
    let mut sites = schedule(problem, plan);
    for open in &mut sites {
        open.retain(|&site| problem.first_size(site) != problem.first_size(closed));
    }
    held(problem, &sites).budget(None).build().ok()
}
