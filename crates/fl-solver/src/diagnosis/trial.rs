//! One search of a variant of the problem.

use std::sync::Arc;

use fl_core::{Plan, Problem, find_obvious_infeasibility};
use fl_model::{Model, Network, Store};
use fl_search::{Clock, Goal};

use crate::construction::offer_quick_plan;
use crate::job::Options;
use crate::presolve::{Presolved, Watch};
use crate::{network, search};

/// A trial takes about this long for each site and demand, however soon its search ends.
const SETUP_WORK: u64 = 5000;

pub(super) enum Verdict {
    Plan(Plan),
    /// It is proved that there is none.
    NoPlan,
    Undecided,
}

/// Whether `problem` has a plan.
pub(super) fn any_plan(problem: &Problem, clock: &Clock, options: &Options) -> Verdict {
    let size = 200 + problem.site_count() + problem.client_count() * problem.slices().len();
    clock.charge(SETUP_WORK * size as u64);
    let found = if find_obvious_infeasibility(problem).is_some() {
        Some((None, f64::INFINITY))
    } else if problem.is_network() {
        Network::compile_within(problem, clock.stop()).and_then(|network| {
            // The count of sites gives the prices something to steer by.
            let store = Store::new(network.counting_sites(), Goal::ANY);
            network::run(&store, clock, options.seed).ok()?;
            Some((store.best().map(|best| Arc::unwrap_or_clone(best.plan)), store.bound()))
        })
    } else {
        let found = Model::compile_within(problem, clock.stop())
            .map(|it| trial(it, Goal::ANY, clock, options));
        found.map(|found| (found.plan(), found.bound()))
    };
    match found {
        Some((Some(plan), _)) => Verdict::Plan(plan),
        Some((None, f64::INFINITY)) => Verdict::NoPlan,
        _ => Verdict::Undecided,
    }
}

pub(super) fn trial(model: Model, goal: Goal, clock: &Clock, options: &Options) -> Presolved {
    let found = Presolved::new(model, goal, Watch::default(), clock.stop());
    if !found.store.is_closed() {
        offer_quick_plan(&found.store, clock.stop());
    }
    search::run(&found, clock, options);
    found
}
