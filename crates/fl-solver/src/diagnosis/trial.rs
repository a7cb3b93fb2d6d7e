//! One search of a variant of the problem.

use fl_model::Model;
use fl_search::{Clock, Goal};

use crate::construction::offer_quick_plan;
use crate::job::Options;
use crate::presolve::{Presolved, Watch};
use crate::search;

pub(super) fn trial(model: Model, goal: Goal, clock: &Clock, options: &Options) -> Presolved {
    let found = Presolved::new(model, goal, Watch::default(), clock.stop());
    if !found.store.is_closed() {
        offer_quick_plan(&found.store, clock.stop());
    }
    search::run(&found, clock, options);
    found
}
