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
//! # The parts alone
//!
//! ```
//! use pq_active::{Available, Family, Fit, Recipe, Relaxation, Settings, evaluate};
//!
//! let problem = Recipe::new(Family::Random, 30, 60).with_open(5).with_min_load(11).generate(0)?;
//! let settings = Settings::default()
//!     .with_observer(|step| println!("{:?} for {:?}: {}", step.opened, step.closed, step.objective));
//! let relaxation = Relaxation::new(&problem, &settings)?;
//!
//! let one_fit = relaxation.fit_by(&[Fit::Threshold(0.5, Available::Half)])?;
//! assert!(one_fit.objective() >= Some(relaxation.bound()));
//!
//! let start = [0, 1, 2, 3, 4];
//! assert!(relaxation.search(&start)?.objective() < evaluate(&problem, &start)?.objective());
//! # Ok::<(), pq_active::fl_core::Error>(())
//! ```
//!
//! # A move of your own
//!
//! This one swaps two sites at once. It is asked for only where the fit is not proved optimal.
//!
//! ```
//! use pq_active::fl_core::{Plan, Problem, moves::Move};
//! use pq_active::{Family, Recipe, Settings, solve};
//!
//! fn pairs(sites: &[usize]) -> impl Iterator<Item = [usize; 2]> {
//!     (0..sites.len()).flat_map(move |a| (0..a).map(move |b| [sites[a], sites[b]]))
//! }
//!
//! fn two_for_two(problem: &Problem, plan: &Plan) -> Vec<Move> {
//!     let closed: Vec<_> = (0..problem.site_count()).filter(|&site| !plan.is_open(site)).collect();
//!     pairs(&closed).flat_map(|new| pairs(plan.open()).map(move |old| Move::new(new, old))).collect()
//! }
//!
//! let problem = Recipe::new(Family::Random, 40, 60).with_open(5).with_min_load(11).generate(55)?;
//! let extended = solve(&problem, &Settings::default().with_own_moves(two_for_two))?;
//! assert!(extended.objective() < solve(&problem, &Settings::default())?.objective());
//! # Ok::<(), pq_active::fl_core::Error>(())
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

pub use fit::{Available, Fit};
pub use fl_core;
use fl_core::steps::Stage;
use fl_core::{Error, Outcome, Problem, Stop, StoppedBy, find_obvious_infeasibility};
pub use generator::{CLUSTER_TYPES, Family, Norm, RATIOS, Recipe};
use instance::Instance;
pub use relaxation::Relaxation;
pub use settings::{Neighbourhood, Operation, Settings};
use subproblem::Subproblem;

/// Relaxes, fits and searches. The outcome's bound is the LP's value, or a true bound below it if
/// the LP was stopped.
///
/// # Errors
/// [`Error::Unsupported`] unless the problem is p/q-active: a least cost, an exact number of sites,
/// demands of 1, one whole minimum load, every pair allowed, and no capacities, statuses or
/// penalties. [`Error::Invalid`] for a start or a move that does not give p different sites, or as
/// [`Relaxation::fit_by`].
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    let Some(instance) = Instance::within(problem, &settings.stop)? else {
        return Ok(Outcome::unknown(None, settings.stop.reason().unwrap_or(StoppedBy::Time)));
    };
    // For these problems the obvious reasons are the only ones: p > n, or p·q > m.
    if let Some(reason) = find_obvious_infeasibility(problem) {
        return Ok(Outcome::infeasible(reason));
    }
    let relaxation = Relaxation::of_feasible(problem, settings, instance)?;
    if let Some(sites) = &settings.start {
        return relaxation.search(sites);
    }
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
        _ => {
            report_unsearched(&fitted, settings);
            Ok(fitted)
        }
    }
}

/// A fit that is proved optimal, or that used up the time, is both the start and the end.
fn report_unsearched(fitted: &Outcome, settings: &Settings) {
    let Some((plan, cost)) = fitted.plan().zip(fitted.objective()) else { return };
    let mut trace = settings.observer.trace();
    for stage in [Stage::Start, Stage::End] {
        trace.report(stage, plan.open().iter().copied(), cost, 0);
    }
}

/// Values one set of p sites by the subproblem of section 2.2, with no LP and so no bound.
///
/// # Errors
/// As [`solve`].
pub fn evaluate(problem: &Problem, sites: &[usize]) -> Result<Outcome, Error> {
    Instance::new(problem)?.check_sites(sites)?;
    if let Some(reason) = find_obvious_infeasibility(problem) {
        return Ok(Outcome::infeasible(reason));
    }
    let mut subproblem = Subproblem::new(problem)?;
    subproblem.improves(sites, &Stop::never());
    let best = subproblem.best.ok_or_else(|| Error::Internal("p sites had no flow".into()))?;
    Outcome::solved(problem, best.plan, None, StoppedBy::LocalOptimum)
}
