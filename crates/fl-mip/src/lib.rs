//! Facility-location problems on CBC, and linear programs on Clp. Both are built from source and
//! linked statically, so a C++ compiler is all that is needed.
//!
//! [`solve`] takes any [`Problem`], as the program that [`fl_formulation`] states. The objective
//! `Center` is a bisection over such programs.
//!
//! ```
//! use fl_core::{Client, Problem, Site, Status, ndarray::array};
//!
//! let sites = vec![Site::new(10.0).with_capacity(5.0), Site::new(12.0)];
//! let clients = vec![Client::new(3.0), Client::new(4.0)];
//! let problem = Problem::from_costs(sites, clients, array![[1.0, 2.0], [4.0, 3.0]])?;
//!
//! let outcome = fl_mip::solve(&problem, &fl_mip::Settings::default())?;
//! assert_eq!((outcome.status(), outcome.objective()), (Status::Optimal, Some(19.0)));
//! # Ok::<(), fl_core::Error>(())
//! ```
//!
//! # What is guaranteed
//!
//! - **Plans are exact.** CBC chooses the sites; split demand is then assigned by the integer
//!   kernel where that takes the rules, and every plan passes the checker. A solution that holds
//!   only within CBC's tolerance is cut off, and the search repeated.
//! - **The bound allows for CBC's tolerances**, at whatever scale the costs are given. It is a
//!   floating-point bound all the same, not a proof in exact arithmetic.
//! - **The stop rule holds**, to about 0.2 s, inside an LP too. A stopped search returns its best
//!   plan, and the last bound from before it was disturbed.
//! - **Nothing is printed**, and the caller's signal handlers are left alone.
//!
//! CBC runs one search at a time in a process: others wait their turn, on their own clocks.
//! [`Lp`] has no such limit. [`solve_file`] solves a model that was exported.

mod center;
mod coin;
mod compiled;
mod exact;
mod file;
mod model;
mod program;
mod scale;
mod search;
mod settings;

pub use coin::{Lp, LpResult, LpSolution, Simplex};
use compiled::Compiled;
pub use file::{FileOutcome, solve_file};
use fl_core::{Error, Outcome, Problem, StoppedBy, find_obvious_infeasibility};
use fl_formulation::has_more_pairs_than;
pub use settings::Settings;

/// CBC needs over a kilobyte a pair, and would not solve even the first LP of a larger model.
const MOST_PAIRS: usize = 5_000_000;

/// Solves any [`Problem`] by branch and cut.
///
/// # Errors
/// [`Error::Unsupported`] above five million allowed pairs, and [`Error::Range`] if the figures
/// are beyond the kernel's range.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    problem.refuse_only("mip", &fl_core::Feature::NONLINEAR)?;
    if has_more_pairs_than(problem, MOST_PAIRS) {
        let part = format!("more than {MOST_PAIRS} pairs; the method auto can");
        return Err(Error::Unsupported { method: "mip", part });
    }
    if let Some(reason) = find_obvious_infeasibility(problem) {
        return Ok(Outcome::infeasible(reason));
    }
    let Some(compiled) = Compiled::new(problem, &settings.stop) else {
        return Ok(Outcome::unknown(None, settings.stop.reason().unwrap_or(StoppedBy::Time)));
    };
    // Where the nearest site costs nothing extra, it is the answer that sends each client to it.
    let is_nearest = matches!(&compiled, Compiled::Plain(model) if model.is_nearest);
    let stated = &problem.to_builder().nearest_only(is_nearest).build()?;
    let outcome = match compiled.is_minimax() {
        true => center::solve(stated, &compiled, settings)?,
        false => search::least_cost(stated, &compiled, settings)?,
    };
    let Some(plan) = outcome.plan() else { return Ok(outcome) };
    let plan = compiled.answer(problem, plan);
    Outcome::solved(problem, plan, outcome.bound(), outcome.stopped_by())
}
