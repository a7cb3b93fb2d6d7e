//! Branch and cut on a [`Model`](fl_model::Model), for the kinds where each client has few sites in
//! reach or only reach matters.
//!
//! | [`Kind`] | Method |
//! | --- | --- |
//! | Covering | [`solve`]: one row for each distinct set of sites in reach. Dominated rows and sites go, and local search runs beside [`fl_simplex`] |
//! | Center | [`Radii`] answers for one radius at a time. It covers a few clients, and adds those that its plan leaves farthest |
//! | Assignment | [`solve`]: the strong model of [`fl_formulation`], whose links enter the simplex only when broken |
//!
//! ```
//! use fl_core::{Client, Distances, Metric, Objective, Point, Problem, Site, Stop};
//! use fl_model::{Model, Store};
//! use fl_search::{Clock, Goal, Task};
//!
//! let towns: Vec<Point> = [0.0, 1.0, 2.0, 10.0, 11.0].map(|x| Point::new(x, 0.0)).to_vec();
//! let clients = vec![Client::new(1.0).with_max_distance(1.0); 5];
//! let distances = Distances::from_points(towns.clone(), towns, Metric::Euclidean);
//! let problem = Problem::builder(vec![Site::new(0.0); 5], clients, distances)
//!     .objective(Objective::FewestSites)
//!     .build()?;
//!
//! let store = Store::new(Model::compile(&problem), Goal::within(0.0));
//! Task::new(Clock::new(Stop::never()), |clock| fl_cover::solve(&store, clock, 0)).finish();
//! assert_eq!((store.cost(), store.bound()), (2.0, 2.0));
//! # Ok::<(), fl_core::Error>(())
//! ```

mod assignment;
mod cover;
mod covering;
mod kind;
mod local_search;
mod radii;
mod search;

use fl_model::Store;
use fl_search::Clock;
pub use kind::Kind;
pub use radii::Radii;

/// Searches a store's model, which must not be minimax, on the threads of the current rayon pool.
/// It holds every allowed pair in memory.
pub async fn solve(store: &Store, clock: Clock, seed: u64) {
    assert!(!store.model.is_minimax, "the worst distance is bisected");
    match Kind::of(&store.model) {
        Kind::Covering => covering::solve(store, clock, seed).await,
        _ => assignment::solve(store, clock, seed).await,
    }
}
