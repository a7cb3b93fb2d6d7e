//! The default engine: one Lagrangean relaxation and one search for the whole model of
//! [`fl_core`], in pure Rust.
//!
//! Give each client a price `λ[j]`, at most its penalty, in place of the rule that it is served
//! once. What remains is a knapsack for each site, and then a choice of sites:
//!
//! ```text
//! value[i] = fixed_cost[i] + min { Σ_j (cost[i,j] − λ[j])·share[j] : the load is within limits }
//! bound(λ) = Σ_j λ[j] + min { Σ_i value[i]·open[i] : counts, statuses and total capacity hold }
//! ```
//!
//! Every `λ` gives a true bound. Smoothing and the volume algorithm raise it, local search on the
//! warm transportation solver finds plans, and branch and bound closes the gap. A stop at any
//! moment returns the best checked plan and a true bound.
//!
//! ```
//! use fl_core::{Client, Distances, Metric, Point, Problem, Site, Status};
//! use fl_solver::{Settings, solve};
//!
//! let towns: Vec<Point> = [0.0, 1.0, 2.0, 10.0, 11.0].map(|x| Point::new(x, 0.0)).to_vec();
//! let sites = vec![Site::new(5.0).with_capacity(3.0); 5];
//! let clients = vec![Client::new(1.0); 5];
//! let distances = Distances::from_points(towns.clone(), towns, Metric::Euclidean);
//! let problem = Problem::builder(sites, clients, distances).build()?;
//!
//! let outcome = solve(&problem, &Settings::default())?;
//! assert_eq!(outcome.status(), Status::Optimal);
//! assert_eq!(outcome.objective(), Some(13.0));
//! # Ok::<(), fl_core::Error>(())
//! ```

mod bound;
mod center;
mod coarse;
mod explain;
mod incumbent;
mod integrality;
mod lanes;
mod least_cost;
mod model;
mod plans;
mod polish;
mod scope;
mod search;
mod settings;
mod starved;
mod thinning;
mod threads;
mod tiles;
mod tree;
mod worker;

use std::sync::Arc;

use fl_core::{Error, Infeasibility, Objective, Outcome, Plan, Problem, StoppedBy};
use search::{Brief, Findings};
pub use settings::{Progress, Settings};

/// Solves any [`Problem`], on the threads of the current rayon pool.
///
/// # Errors
/// If the gap is negative or not a number, or the figures are out of the kernel's range.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    if !(settings.gap >= 0.0 && settings.gap.is_finite()) {
        return Err(Error::Invalid(format!("the gap must be 0 or more, not {}", settings.gap)));
    }
    problem.refuse("auto", &[])?;
    if let Some(reason) = explain::find_infeasibility(problem, &settings.stop)? {
        return Ok(Outcome::infeasible(reason));
    }
    let in_own_terms = |cost: f64| cost.is_finite().then(|| problem.objective_from_cost(cost));
    let report = |cost, bound, nodes| {
        if let Some(observer) = &settings.observer {
            observer(&Progress {
                objective: in_own_terms(cost),
                bound: in_own_terms(bound),
                nodes,
            });
        }
    };
    let starts: Vec<&Plan> = settings.start.iter().collect();
    let brief = Brief {
        stop: &settings.stop,
        gap: settings.gap,
        seed: settings.seed,
        starts: &starts,
        bound: f64::NEG_INFINITY,
        effort_limit: u64::MAX,
        is_nested: false,
        report: &report,
    };
    // From outside the pool, every shared pass would have to wake it and then be woken.
    let Findings { best, bound, is_complete, .. } = rayon::scope(|_| match problem.objective() {
        Objective::Center => center::solve(problem, brief),
        _ => least_cost::solve(problem, brief),
    })?;
    let stopped_by = match settings.stop.reason() {
        Some(reason) if !is_complete => reason,
        _ if settings.gap > fl_core::OPTIMAL_GAP => StoppedBy::Gap,
        _ => StoppedBy::Proof,
    };
    match best {
        Some(best) => {
            let plan =
                polish::shorten_trips(problem, Arc::unwrap_or_clone(best.plan), &settings.stop);
            Outcome::solved(problem, plan, in_own_terms(bound), stopped_by)
        }
        None if bound == f64::INFINITY => {
            Ok(Outcome::infeasible(Infeasibility::exhausted_search()))
        }
        None => Ok(Outcome::unknown(in_own_terms(bound), stopped_by)),
    }
}
