//! The search of a [`Network`](fl_model::Network): periods, futures, products and lanes.
//!
//! It is the same Lagrangean branch and bound, on one decision for each facility in each period.
//!
//! | Module | Job |
//! | --- | --- |
//! | `covering` | Branch and cut, where only reach matters |
//! | `solve` | Bisects for `center`, and breaks ties |
//! | `search`, `root` | The tree and the heuristics in turns; the first prices and plans |
//! | `neighbourhood`, `rounding`, `tree` | Searches near the incumbent; rounding and diving; branching |
//! | `bounder` | What the threads share, and one thread's means of bounding |
//! | `planner`, `flows` | A schedule's plan; one case's flows |
//! | `bound` | The relaxation, smoothing and the volume algorithm |
//! | `rules` | The rules on the choice of facilities |
//! | `layout` | The network laid out for vector code |

mod bound;
mod bounder;
mod covering;
mod flows;
mod layout;
mod neighbourhood;
mod planner;
mod root;
mod rounding;
mod rules;
mod search;
mod solve;
mod tree;

pub(crate) use solve::{Found, break_ties, run, run_listing};
