//! What the solvers are tested with: seeded problems that mix every feature with awkward numbers,
//! their optima by enumeration, and a [`Soak`] that runs any number of them.
//!
//! ```
//! use fl_core::Outcome;
//! use fl_testkit::{Family, RULES};
//!
//! let family = Family::new(1..=4, 1..=6).with_rules(&RULES);
//! let drawn = (0..).map(|seed| family.draw(seed)).find(|it| it.optimum().is_some()).unwrap();
//! let wrong = Outcome::infeasible(fl_core::Infeasibility::exhausted_search());
//! assert!(drawn.judge(&wrong).is_err());
//! ```

mod draw;
mod enumeration;
mod soak;
mod studies;
mod verdict;

pub use draw::{Drawn, FAIRNESS, Family, NETWORK, RULES, scattered};
pub use enumeration::allowed_sets;
pub use soak::{Coverage, Failure, Soak, Solver, Trial};
pub use studies::{Study, Towns};
pub use verdict::{refutation, true_of_optimum};
