//! Branch and cut for sparse mixed-integer programs whose columns are all bounded.
//!
//! ```text
//! minimise    offset + Σ cost[j]·x[j]
//! subject to  lower[i] ≤ Σ_j a[i,j]·x[j] ≤ upper[i],   x within its bounds, some of it whole
//! ```
//!
//! Nothing that the simplex computes is trusted. Its duals are only multipliers, from which a bound
//! is summed by weak duality on the program's own figures, less an allowance for rounding. A cut is
//! derived in the same way from multiples of rows. A solution is only offered to the caller's
//! [`Incumbent`], which may refuse it.
//!
//! ```
//! use fl_core::Stop;
//! use fl_search::{Clock, Task};
//! use fl_simplex::{Cheapest, Incumbent, Kind, Program, Request, solve};
//!
//! // Cover the edges of a triangle with its corners. The relaxation takes half of each.
//! let mut program = Program::new(0.0);
//! let corners = [2.0, 3.0, 4.0].map(|cost| program.add_column(cost, 0.0..=1.0, Kind::Decision));
//! for (from, to) in [(0, 1), (1, 2), (2, 0)] {
//!     program.add_row(1.0..=f64::INFINITY, [(corners[from], 1.0), (corners[to], 1.0)]);
//! }
//! let best = Cheapest::new(&program);
//! let search = |clock| solve(&program, Request::new(&best, clock));
//! Task::new(Clock::new(Stop::never()), search).finish();
//! assert_eq!((best.cost(), best.bound()), (5.0, 5.0));
//! ```
//!
//! | Part | Method |
//! | --- | --- |
//! | Simplex | Bounded dual, with steepest edge, bound flipping and Forrest-Tomlin updates |
//! | Presolve | Propagation, dual fixing, coefficient tightening and independent parts; again once reduced costs have fixed many columns |
//! | Cuts | {0, ½}; lifted covers; mixed-integer rounding of clusters of loads, of paths and of the tableau |
//! | Branching | Pseudocosts, started by trials; sites before assignments |
//! | Heuristics | Diving; searching where the relaxation and the best plan disagree; searching a region |

mod audit;
mod cuts;
mod factor;
mod incumbent;
mod linear;
mod model;
mod program;
mod search;
mod simplex;
mod sparse;

pub use incumbent::{Cheapest, Incumbent};
pub use linear::{Linear, solve_linear};
pub use program::{Kind, Program};
pub use search::{Request, solve};
