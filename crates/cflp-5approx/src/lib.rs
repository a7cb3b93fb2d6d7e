//! The local search of Bansal, Garg and Gupta for capacitated facility location with split demand.
//!
//! A solution is a set `S` of open sites. It costs their fixed costs plus the cheapest flow:
//!
//! ```text
//! c(S) = Σ_{i∈S} f[i] + min Σ c[i,j]·x[i,j]   where  Σ_{i∈S} x[i,j] = d[j],  Σ_j x[i,j] ≤ u[i]
//! ```
//!
//! The search makes a move while one gains more than `ε/5n` of the cost, with `n` sites.
//!
//! | Operation | Opens | Closes | Searched by |
//! | --- | --- | --- | --- |
//! | `add(t)` | `t` | | solving the flow again |
//! | `mopen(t, T)` | `t` | a set `T` | a knapsack of `t`'s capacity. An open site either closes and sends its whole load, or gives up the demand that gains most by moving to `t` |
//! | `mclose(s, T)` | a set `T` | `s` | a covering knapsack that spreads the load of `s` over `T` and the open sites' spare capacity. One site of `T` may keep room for the demand that gains most |
//! | `mmulti(r, R, t, T)` | `t`, a set `R` | `r`, a set `T` | both knapsacks, for each amount that `r` sends to `t`. The rest of `r`'s load goes to `R` |
//! | a drop or a swap, which are ours | none or `t` | `s` | solving the flow again |
//!
//! ```
//! use cflp_5approx::{Kind, Settings, Start, generate, solve};
//!
//! let problem = generate(Kind::B, 50, 50, 7)?;
//! let settings = Settings::default().with_start(Start::Random).with_seed(1);
//! let outcome = solve(&problem, &settings)?;
//!
//! let plan = outcome.plan().expect("capacity covers demand");
//! println!("open {:?} for {:?}", plan.open(), outcome.objective());
//! # Ok::<(), cflp_5approx::fl_core::Error>(())
//! ```
//!
//! To pose a problem of your own, see [`fl_core`], which this crate re-exports.
//!
//! # The parts alone
//!
//! ```
//! use cflp_5approx::{Kind, Operation, Settings, evaluate, generate, solve};
//!
//! let problem = generate(Kind::B, 50, 50, 2)?;
//! let estimated = solve(&problem, &Settings::default().with_operations(Operation::NAMED))?;
//! let sites = estimated.plan().expect("capacity covers demand").open();
//!
//! // Only swaps, from where the knapsacks ended, watched.
//! let settings = Settings::default()
//!     .with_start_sites(sites.to_vec())
//!     .with_operations([Operation::Swap])
//!     .with_observer(|step| println!("{:?} for {:?}: {}", step.opened, step.closed, step.objective));
//! assert!(solve(&problem, &settings)?.objective() < evaluate(&problem, sites)?.objective());
//! # Ok::<(), cflp_5approx::fl_core::Error>(())
//! ```
//!
//! # A move of your own
//!
//! This one closes any two sites for any one, priced exactly, where `mopen` only estimates.
//!
//! ```
//! use cflp_5approx::fl_core::{Plan, Problem, moves::Move};
//! use cflp_5approx::{Kind, Operation, Settings, generate, solve};
//!
//! fn one_for_two(problem: &Problem, plan: &Plan) -> Vec<Move> {
//!     let mut moves = Vec::new();
//!     for new in (0..problem.site_count()).filter(|&site| !plan.is_open(site)) {
//!         for (at, &first) in plan.open().iter().enumerate() {
//!             moves.extend(plan.open()[..at].iter().map(|&other| Move::new([new], [first, other])));
//!         }
//!     }
//!     moves
//! }
//!
//! let problem = generate(Kind::B, 50, 50, 2)?;
//! let named = Settings::default().with_operations(Operation::NAMED);
//! let extended = solve(&problem, &named.clone().with_own_moves(one_for_two))?;
//! assert!(extended.objective() < solve(&problem, &named)?.objective());
//! # Ok::<(), cflp_5approx::fl_core::Error>(())
//! ```
//!
//! # What is the paper's, and what is ours
//!
//! This crate follows an experimental study of the algorithm. The four operations, the `ε` rule,
//! both starts, the half-full filter and the instances are that study's. It does not say how the
//! operations are searched, and the original paper was not available, so **the searches are a
//! reconstruction**. That a local optimum costs at most `5 + ε` times the optimum is the original
//! paper's theorem for metric costs. It is not proved of this code, whose answers carry no bound.
//!
//! - A closing site sends each receiver the same part of every one of its clients, at their real
//!   costs. Each knapsack's value is therefore the gain of an actual flow, which the next solve can
//!   only better; debug builds assert that. Costs need not be metric.
//! - Each step takes the best `add`, `mopen` or `mclose`. `mmulti`, the dearest to search, is tried
//!   when none of those gains enough.
//! - A knapsack can miss a gain that only the cheapest flow shows. So when all four fail, the
//!   default also prices every drop and swap exactly. **The study has no such moves**:
//!   [`Operation::NAMED`] runs its four alone.
//! - A knapsack has at most [`Settings::with_resolution`] steps. It is exact where demands and
//!   capacities are whole numbers no larger than that, as in the study's random instances.
//!   Elsewhere it rounds loads up and room down, and may miss a move that only just fits.
//! - The study gives no `ε`. Ours is 0.1.

mod cover;
mod exact;
mod generator;
mod grid;
mod instance;
mod operations;
mod packing;
mod search;
mod settings;
mod solution;
mod start;

pub use fl_core;
use fl_core::{Error, Outcome, Problem, StoppedBy, find_obvious_infeasibility};
pub use generator::{Kind, generate};
use instance::Instance;
pub use settings::{Operation, Settings, Start};

/// Searches on one thread, to a local optimum. If stopped it returns the plan so far.
///
/// # Errors
/// [`Error::Unsupported`] for anything but a least-cost problem with split demand and every pair
/// allowed, for a client that has costs but no demand, or for more than 25 million pairs.
/// [`Error::Invalid`] for a setting out of its range, a start whose sites cannot serve everyone, or
/// a start or a move with a site that the problem lacks.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    settings.validate()?;
    let Some(instance) = Instance::new(problem, settings.resolution, &settings.stop)? else {
        return Ok(Outcome::unknown(None, settings.stop.reason().unwrap_or(StoppedBy::Time)));
    };
    find_obvious_infeasibility(problem)
        .map_or_else(|| search::run(&instance, settings), |reason| Ok(Outcome::infeasible(reason)))
}

/// Values one set of sites: `c(S)`, with its cheapest flow.
///
/// # Errors
/// As [`solve`].
pub fn evaluate(problem: &Problem, sites: &[usize]) -> Result<Outcome, Error> {
    solve(problem, &Settings::default().with_start_sites(sites.to_vec()).with_operations([]))
}
