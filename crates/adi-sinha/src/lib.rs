//! The two add-drop-interchange heuristics of Pritibhushan Sinha, *Modification of a Heuristic
//! Method for the Capacitated Facility Location Problem: A Note*.
//!
//! With `x[i,j]` the amount that site `i` sends to client `j`, at `c[i,j]` a unit:
//!
//! ```text
//! minimise    Σ c[i,j]·x[i,j] + Σ f[i]·y[i]
//! subject to  Σ_j x[i,j] ≤ S[i]·y[i],   Σ_i x[i,j] = D[j],   x ≥ 0,   y[i] is 0 or 1
//! ```
//!
//! **Phase 1** spreads each fixed cost over the site's capacity, solves that transportation
//! problem over all sites, and opens those that it uses. **Phase 2** estimates what every drop,
//! add and interchange would save by moving flows greedily, makes the best one, solves the
//! transportation problem again, and repeats until no estimate is positive.
//!
//! | | [`Method::One`] | [`Method::Two`] |
//! | --- | --- | --- |
//! | Phase 1 adds to `c[i,j]` | `f[i] / S[i]` | `f[i] / min(S[i], ΣD)` |
//! | An added site `l` first takes the flow of greatest | `c[i,j]` | `c[i,j] − c[l,j]` |
//!
//! ```
//! use adi_sinha::{FixedCosts, Method, Settings, generate, solve};
//!
//! let problem = generate(FixedCosts::Constant, 15, 100, 4.0, 7)?;
//! let outcome = solve(&problem, &Settings::default().with_method(Method::Two))?;
//!
//! let plan = outcome.plan().expect("capacity is four times demand");
//! println!("open {:?} for {:?}", plan.open(), outcome.objective());
//! assert_eq!(outcome.bound(), None); // A heuristic proves nothing.
//! # Ok::<(), adi_sinha::fl_core::Error>(())
//! ```
//!
//! To pose a problem of your own, see [`fl_core`], which this crate re-exports.
//!
//! # The parts alone
//!
//! ```
//! use adi_sinha::{FixedCosts, Operation, Settings, evaluate, generate, solve};
//!
//! let problem = generate(FixedCosts::Constant, 15, 100, 4.0, 7)?;
//! let phase_1 = solve(&problem, &Settings::default().with_operations([]))?;
//!
//! // Phase 2 from every site, with drops only, watched.
//! let settings = Settings::default()
//!     .with_start_sites(0..15)
//!     .with_operations([Operation::Drop])
//!     .with_observer(|step| println!("{:?} closes {:?}: {}", step.stage, step.closed, step.objective));
//! let dropped = solve(&problem, &settings)?;
//!
//! let everything: Vec<usize> = (0..15).collect();
//! assert!(dropped.objective() < evaluate(&problem, &everything)?.objective());
//! # Ok::<(), adi_sinha::fl_core::Error>(())
//! ```
//!
//! # A move of your own
//!
//! This one closes two sites for one, which none of the paper's moves does.
//!
//! ```
//! use adi_sinha::fl_core::{Plan, Problem, moves::Move};
//! use adi_sinha::{FixedCosts, Settings, generate, solve};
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
//! let problem = generate(FixedCosts::Constant, 15, 100, 4.0, 22)?;
//! let extended = solve(&problem, &Settings::default().with_own_moves(one_for_two))?;
//! assert!(extended.objective() < solve(&problem, &Settings::default())?.objective());
//! # Ok::<(), adi_sinha::fl_core::Error>(())
//! ```
//!
//! # Our reading of the paper
//!
//! - Method 1 is rebuilt from the two differences that the note lists. [`Reading`] has the other
//!   ways in which they can be read.
//! - Step 1 (iii) has its references to (i) and (ii) crossed. We drop `k` with `l` counted as open,
//!   and then fill what remains of `l` as in an add.
//! - The sites of Phase 1 are solved again at the true costs before Phase 2 begins.
//!   [`SharedReading`] has other readings of these steps.
//! - A site that a solve leaves unused is closed.
//! - A saving must exceed 10⁻⁹ of the cost. Of equal savings the first wins: drops come before
//!   the rest, and sites go in ascending order.
//! - Absent pairs, unlimited capacities and clients of no demand, which the paper does not have,
//!   are taken too.
//! - [`generate`] says how we read the recipe for instances, and [`GeneratorReading`] has other ways.

mod generator;
mod moves;
mod phases;
mod settings;
mod solution;

pub use fl_core;
use fl_core::{Error, Feature, Objective, Outcome, Problem, find_obvious_infeasibility};
pub use generator::{FixedCosts, GeneratorReading, generate, generate_by};
use phases::MOST_PAIRS;
pub use settings::{Method, Operation, Reading, Settings, SharedReading};

/// Runs both phases, on one thread. If stopped in Phase 2 it returns the plan so far.
///
/// # Errors
/// [`Error::Unsupported`] for anything but a least-cost problem with split demand and fixed costs
/// that are not negative, or for more than 50 million pairs. [`Error::Invalid`] for a start whose
/// sites cannot serve everyone, or a start or a move with a site that the problem lacks.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    refuse_other_problems(problem, settings.method)?;
    match find_obvious_infeasibility(problem) {
        Some(reason) => Ok(Outcome::infeasible(reason)),
        None => phases::run(problem, settings),
    }
}

/// Values one set of sites: solves the paper's (P2) on them, and pays for those that it uses.
///
/// # Errors
/// As [`solve`].
pub fn evaluate(problem: &Problem, sites: &[usize]) -> Result<Outcome, Error> {
    solve(problem, &Settings::default().with_start_sites(sites.to_vec()).with_operations([]))
}

fn refuse_other_problems(problem: &Problem, method: Method) -> Result<(), Error> {
    let method = method.name();
    let refusal = |part: String| Err(Error::Unsupported { method, part });
    if problem.objective() != Objective::Cost {
        return problem.refuse(method, &[Feature::Objective(problem.objective())]);
    }
    if let Some(site) = (0..problem.site_count()).find(|&site| problem.fixed_cost(site) < 0.0) {
        return refusal(format!("the negative fixed cost of site {}", problem.site_id(site)));
    }
    if problem.site_count().saturating_mul(problem.client_count()) > MOST_PAIRS {
        return refusal(format!("more than {MOST_PAIRS} pairs of a site and a client"));
    }
    use Feature::{MinimumLoads, Penalties, SingleSourcing, SiteCounts, SiteStatuses};
    problem.refuse(method, &[MinimumLoads, Penalties, SingleSourcing, SiteCounts, SiteStatuses])
}
