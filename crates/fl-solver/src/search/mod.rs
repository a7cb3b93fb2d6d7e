//! Which methods search a presolved model. Each stage hands the model, or substitutes for it, to
//! the next:
//!
//! ```text
//! center → parts → race ┬ relaxation
//!                       ├ branch and cut
//!                       └ steering → sampling → merging → splitting → the Lagrangean tree
//! ```

mod bisection;
mod center;
mod entrants;
mod merging;
mod one_site;
mod parts;
mod race;
mod relaxation;
mod sampling;
mod splitting;
mod steering;

use fl_search::Clock;
pub(crate) use merging::will_merge;

use crate::job::{Job, Options};
use crate::presolve::Presolved;

/// Searches until the store's goal is met, or `clock` is over.
pub(crate) fn run(presolved: &Presolved, clock: &Clock, options: &Options) {
    let job = Job::new(presolved.store.clone(), clock.clone(), options);
    match job.model().is_minimax {
        _ if job.store.is_closed() => {}
        true => job.task(center::solve).finish(),
        false => job.task(parts::solve).finish(),
    }
}
