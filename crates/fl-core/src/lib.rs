//! The model that every facloc solver shares.
//!
//! A [`Problem`] asks which **sites** to open and which **clients** each serves:
//!
//! ```text
//! minimise    Σ fixed_cost[i]·open[i] + Σ cost[i,j]·share[i,j] + Σ penalty[j]·unserved[j]
//! subject to  Σ_i share[i,j] + unserved[j] = 1
//!             min_load[i]·open[i] ≤ Σ_j demand[j]·share[i,j] ≤ capacity[i]·open[i]
//!             share[i,j] ≤ open[i]
//!             min_open ≤ Σ open[i] ≤ max_open
//! ```
//!
//! A site may also have a cost for each unit of load, and several sizes. [`ProblemBuilder`] adds
//! [`Group`]s, a budget, a [`ServiceLevel`], backup sites in reach, and [`Supplier`]s. It also
//! adds [`Period`]s, [`Future`]s and [`Product`]s, each [`Slice`] of which has its own demand, and
//! [`Lanes`] between any two places.
//!
//! A solver answers with an [`Outcome`], which holds a [`Plan`] only if it passed [`check`].
//!
//! ```
//! use fl_core::{Assignment, Client, Plan, Problem, Site, check, ndarray::array};
//!
//! let sites = vec![Site::new(10.0).with_capacity(5.0), Site::new(12.0)];
//! let clients = vec![Client::new(3.0), Client::new(4.0)];
//! let problem = Problem::from_costs(sites, clients, array![[1.0, 2.0], [4.0, 3.0]])?;
//!
//! let from = |site| [Assignment::whole(site, 0), Assignment::whole(site, 1)];
//! assert_eq!(check(&problem, &Plan::new([1], from(1))).objective(), 19.0);
//! assert!(!check(&problem, &Plan::new([0], from(0))).is_feasible());
//! # Ok::<(), fl_core::Error>(())
//! ```
//!
//! This crate reads no files and prints nothing.

mod access;
mod account;
mod checker;
mod distances;
mod error;
mod infeasibility;
pub mod knapsack;
mod layer;
pub mod moves;
mod nearest;
mod outcome;
mod plan;
mod problem;
pub mod quantity;
pub mod steps;
mod stop;
mod text;
pub mod transport;

pub use access::{Access, Band, Breakdown, District};
pub use account::{
    Account, CostToServe, Flow, MeanPlan, SliceAccount, Snapshot, Source, Trip, Usage,
};
pub use checker::{Assessment, PeriodAssessment, Violation, check};
pub use distances::{Curve, Decay, Distances, Geometry, Metric, Point};
pub use error::Error;
pub use infeasibility::{Infeasibility, find_obvious_infeasibility};
pub use layer::{Bin, Demand, Layer};
pub use ndarray;
pub use nearest::Nearest;
pub use outcome::{Alternative, OPTIMAL_GAP, Outcome, Status};
pub use plan::{Assignment, Direct, Plan, Shipment, Transfer};
pub use problem::{
    Client, CostBasis, DistanceUnit, Feature, Footprint, Future, Group, Handling, Lane, Lanes, Leg,
    Locations, Measure, Objective, Period, Problem, ProblemBuilder, Product, Routes, ServiceLevel,
    Site, SiteStatus, Slice, Sourcing, Supplier,
};
pub use problem::{ClientColumn, Floor};
pub use stop::{Stop, StoppedBy};
