//! The LP-fitting heuristic for the p/q-active facility location problem, after A. Dohn,
//! S. G. Christensen and D. M. Rousøe, *The p/q-ACTIVE Facility Location Problem: Investigation of
//! the solution space and an LP-fitting heuristic* (2005).
//!
//! Open exactly `p` sites so that each serves at least `q` clients:
//!
//! ```text
//! minimise    Σ fixed_cost[i]·y[i] + Σ cost[i,j]·x[i,j]      (1)
//! subject to  Σ_i x[i,j] = 1                                 (2)
//!             x[i,j] ≤ y[i]                                  (3)
//!             Σ y[i] = p                                     (4)
//!             Σ_j x[i,j] ≥ q·y[i]                            (5)
//!             x and y are 0 or 1                             (6), (7)
//! ```
//!
//! 1. Solve the LP relaxation. Its value is the answer's bound, and often its solution is a plan.
//! 2. Otherwise *fit* it: take the best of the `p` most open sites and eight threshold rules.
//! 3. Swap an open site for a closed one while that helps, taking the first better swap.
//!
//! [`solve`] runs all three, [`Relaxation`] shows each, and [`Recipe`] draws the paper's problems.
//!
//! ```
//! use pq_active::fl_core::{self, Client, Problem, Site, Status, ndarray::array};
//!
//! // Two schools of three, each with at least two of the four pupils.
//! let schools = vec![Site::new(10.0).with_min_load(2.0); 3];
//! let costs = array![[1.0, 1.0, 1.0, 9.0], [9.0, 8.0, 4.0, 1.0], [5.0, 5.0, 5.0, 5.0]];
//! let pupils = vec![Client::new(1.0); 4];
//! let problem = Problem::from_costs(schools, pupils, costs)?.to_builder().open(2).build()?;
//!
//! let outcome = pq_active::solve(&problem, &pq_active::Settings::default())?;
//! assert_eq!((outcome.status(), outcome.objective()), (Status::Optimal, Some(27.0)));
//! assert_eq!(outcome.plan().map(|plan| plan.open()), Some(&[0, 1][..]));
//! # Ok::<(), fl_core::Error>(())
//! ```
//!
//! # Where this is our reading
//!
//! - The paper only names its three greedy orders. *Cheapest site first* opens, again and again,
//!   the site that costs least with its `q` cheapest unassigned clients. *Cheapest* and *dearest
//!   clients first* take the clients in order of their least cost; each opens its cheapest site,
//!   counting `p/m` of a closed site's fixed cost. All three results are solved exactly.
//! - The search visits sites in the order of the problem, and goes on from where it last improved.
//! - The generator's average cost is the mean over all pairs. Clusters are rectangles placed
//!   uniformly within the map, and the last takes the points that remain.
//!
//! # Where it computes the same thing another way
//!
//! - The LP has a row and a column per pair. They are generated as needed, until a Lagrangean bound
//!   over all pairs proves the value to be that of the full LP.
//! - Fits and swaps that a bound shows to be no better are not solved.

mod fit;
mod generator;
mod greedy;
mod instance;
mod lp;
mod pricing;
mod relaxation;
mod search;
mod settings;
mod subproblem;

pub use fl_core;
use fl_core::{Error, Outcome, Problem, StoppedBy, find_obvious_infeasibility};
pub use generator::{CLUSTER_TYPES, Family, Norm, RATIOS, Recipe};
use instance::Instance;
pub use relaxation::Relaxation;
pub use settings::{Neighbourhood, Settings};

/// Relaxes, fits and searches. The outcome's bound is the LP's value, or a true bound below it if
/// the LP was stopped.
///
/// # Errors
/// [`Error::Unsupported`] unless the problem is p/q-active: a least cost, an exact number of sites,
/// demands of 1, one whole minimum load, every pair allowed, and no capacities, statuses or
/// penalties.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    let instance = Instance::new(problem)?;
    // For these problems the obvious reasons are the only ones: p > n, or p·q > m.
    if let Some(reason) = find_obvious_infeasibility(problem) {
        return Ok(Outcome::infeasible(reason));
    }
    let relaxation = Relaxation::of_feasible(problem, settings, instance)?;
    let fitted = relaxation.fit()?;
    match fitted.plan() {
        Some(plan) if fitted.stopped_by() == StoppedBy::LocalOptimum => {
            let searched = relaxation.search(plan.open())?;
            match searched.plan() {
                Some(_) => Ok(searched),
                None => {
                    Outcome::solved(problem, plan.clone(), fitted.bound(), searched.stopped_by())
                }
            }
        }
        _ => Ok(fitted),
    }
}
