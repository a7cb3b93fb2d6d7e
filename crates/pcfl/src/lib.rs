//! Prize-collecting facility location: serving a client is optional and earns a prize, each client
//! is served whole by one site, and sites have capacities and opening costs.
//!
//! Site `i` has an opening cost `f[i]` and a capacity `k[i]`, and client `j` a demand `d[j]`. The
//! paper's integer program, its equations (3) to (7), is:
//!
//! ```text
//! maximise    Σ p[i,j]·y[i,j] − Σ f[i]·x[i]
//! subject to  Σ_i y[i,j] ≤ 1
//!             y[i,j] ≤ x[i]
//!             Σ_j d[j]·y[i,j] ≤ k[i]·x[i]
//!             x and y are 0 or 1
//! ```
//!
//! [`solve_ilp`] solves that with CBC. [`solve`] is the paper's local search over sets of open
//! sites. It starts from the sites that a greedy pass by `p/d` uses, and moves to a better set in
//! one of two neighbourhoods until there is none:
//!
//! 1. **Insertion and removal**: sets whose opening cost is 0.8 to 1.2 times the present one.
//! 2. **Swap**: one open site for one closed site, those of larger `k/f` first.
//!
//! Each set is valued by assigning the clients in one of three ways: see [`Assign`].
//! [`derive`](fn@derive) makes a prize problem from a least-cost one, and [`Class`] draws new ones.
//!
//! ```
//! use pcfl::fl_core::{self, Client, CostBasis, Distances, Objective, Problem, Site, Sourcing};
//! use pcfl::fl_core::ndarray::array;
//! use pcfl::{Assign, Settings, solve};
//!
//! let sites = vec![Site::new(4.0).with_capacity(10.0)];
//! let clients = [6.0, 5.0, 5.0].map(Client::new).to_vec();
//! let problem = Problem::builder(sites, clients, Distances::dense(array![[12.0, 9.0, 9.0]]))
//!     .objective(Objective::Profit)
//!     .cost_basis(CostBasis::Total)
//!     .sourcing(Sourcing::Single)
//!     .build()?;
//!
//! // The greedy pass takes the client that pays most a unit, which leaves no room for the others.
//! assert_eq!(solve(&problem, &Settings::default())?.objective(), Some(12.0 - 4.0));
//! let exact = Settings::default().with_assign(Assign::Opt);
//! assert_eq!(solve(&problem, &exact)?.objective(), Some(9.0 + 9.0 - 4.0));
//! # Ok::<(), fl_core::Error>(())
//! ```
//!
//! # The parts alone
//!
//! ```
//! use pcfl::{Class, Neighbourhood, Settings, evaluate, solve};
//!
//! let (problem, start) = (Class::numbered(5)?.generate(0)?, [0, 1, 2, 3]);
//! let swaps = Settings::default()
//!     .with_start_sites(start)
//!     .with_neighbourhoods([Neighbourhood::Swap])
//!     .with_observer(|step| println!("{:?} for {:?}: {}", step.opened, step.closed, step.objective));
//! let unsearched = evaluate(&problem, &start, &Settings::default())?;
//! assert!(solve(&problem, &swaps)?.objective() > unsearched.objective());
//! # Ok::<(), pcfl::fl_core::Error>(())
//! ```
//!
//! # A move of your own
//!
//! The paper's window lets no move close more than a fifth of the opening cost. This one closes the
//! site that serves the fewest clients, whatever it costs.
//!
//! ```
//! use pcfl::fl_core::{Plan, Problem, moves::Move};
//! use pcfl::{Class, Settings, solve};
//!
//! fn close_the_emptiest(_: &Problem, plan: &Plan) -> Vec<Move> {
//!     let clients = |&site: &usize| plan.assignments().iter().filter(|a| a.site == site).count();
//!     vec![Move::new([], plan.open().iter().copied().min_by_key(clients))]
//! }
//!
//! let problem = Class::numbered(3)?.generate(0)?;
//! let extended = solve(&problem, &Settings::default().with_own_moves(close_the_emptiest))?;
//! assert!(extended.objective() > solve(&problem, &Settings::default())?.objective());
//! # Ok::<(), pcfl::fl_core::Error>(())
//! ```
//!
//! # Where we had to interpret
//!
//! - The first neighbourhood is exponential as written. We bound it to sets that differ in at most
//!   two sites ([`Settings::with_max_changes`]), and try fewer changes first.
//! - The paper gives no order of search. We take the first better set, turn to swaps only when the
//!   first neighbourhood has none, and return to it after every move.
//! - Mix-Assign ranks the clients by their best `p/d` at an open site, and places the first `α` of
//!   them greedily, as far as they fit. The program then places all others in the capacity that is
//!   left. [`Reading`] has the alternatives.
//! - Two sets are compared without their programs where greedy assignments and linear relaxations
//!   already show which is better. That changes the time, and not the moves.
//! - A pair of negative prize is never used. A penalty for going unserved adds to a client's prizes.
//! - As in the paper, every site of a set is paid for, and no move closes more than a fifth of the
//!   opening cost unless it is a swap. So four sites of equal cost never become three, and the search
//!   can end below zero, which opening nothing would beat. [`Settings::with_window`] lifts that.
//! - The paper's table of its 52 classes is lost from our copy. The classes here are our own.

mod assign;
mod derivation;
mod generator;
mod market;
mod neighbourhoods;
mod search;
mod settings;

pub use derivation::{derive, opening_factor};
pub use fl_core;
use fl_core::{Error, Outcome, Problem, Sourcing};
pub use generator::{Class, Prizes};
pub use search::{evaluate, solve};
pub use settings::{Assign, Neighbourhood, Reading, Settings};

/// Solves the integer program with CBC. Of the settings, only the stop rule applies.
///
/// # Errors
/// As [`solve`]; and [`Error::Unsupported`] for split demand, of which this program proves nothing.
pub fn solve_ilp(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    market::admit(problem)?;
    if problem.sourcing() != Sourcing::Single {
        return Err(market::unsupported("split demand"));
    }
    fl_mip::solve(problem, &fl_mip::Settings::default().with_stop(settings.stop.clone()))
}
