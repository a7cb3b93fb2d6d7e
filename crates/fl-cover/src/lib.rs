//! Solves a [`Problem`] by branch and cut, for the kinds where each client has few sites in reach
//! or only reach matters.
//!
//! | [`Kind`] | Method |
//! | --- | --- |
//! | Covering | One row for each distinct set of sites in reach. Dominated rows and sites go, and local search runs beside [`fl_simplex`] |
//! | Center | Bisection on the radius. Each step covers a few clients, and adds those that its plan leaves farthest |
//! | Assignment | The strong model of [`fl_formulation`], whose links enter the simplex only when broken |
//!
//! ```
//! use fl_core::{Client, Distances, Metric, Objective, Point, Problem, Site, Status};
//! use fl_cover::{Settings, solve};
//!
//! let towns: Vec<Point> = [0.0, 1.0, 2.0, 10.0, 11.0].map(|x| Point::new(x, 0.0)).to_vec();
//! let clients = vec![Client::new(1.0).with_max_distance(1.0); 5];
//! let distances = Distances::from_points(towns.clone(), towns, Metric::Euclidean);
//! let problem = Problem::builder(vec![Site::new(0.0); 5], clients, distances)
//!     .objective(Objective::FewestSites)
//!     .build()?;
//!
//! let outcome = solve(&problem, &Settings::default())?;
//! assert_eq!((outcome.status(), outcome.objective()), (Status::Optimal, Some(2.0)));
//! # Ok::<(), fl_core::Error>(())
//! ```

mod assignment;
mod center;
mod cover;
mod covering;
mod findings;
mod kind;
mod local_search;
mod nearest;
mod search;
mod settings;

use fl_core::{Error, Objective, Outcome, Problem};
pub use kind::Kind;
pub use settings::{Observer, Settings};

/// Solves any [`Problem`], on the threads of the current rayon pool. It holds every allowed pair
/// in memory, unless the problem is of [`Kind::Center`].
///
/// # Errors
/// [`Error::Internal`] if the plan fails the checker.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    let findings = match (Kind::of(problem), problem.objective()) {
        (Kind::Covering, _) => covering::solve(problem, settings)?,
        (Kind::Center, _) => center::by_covering(problem, settings)?,
        (Kind::Assignment, Objective::Center) => center::by_assignment(problem, settings)?,
        (Kind::Assignment, _) => assignment::solve(problem, settings),
    };
    settings.observer.finished(findings.effort);
    findings.into_outcome(problem, settings)
}
