//! Any [`Problem`](fl_core::Problem) as a mixed-integer program, in plain rows and columns, and the
//! way back from a solution to a plan. It is what `facloc export` writes and what `fl-mip` solves.
//!
//! The **strong** formulation has a column for each pair of a site `i` and a client `j`:
//!
//! ```text
//! minimise    Σ fixed_cost[i]·open[i] + Σ cost[i,j]·share[i,j] + Σ penalty[j]·unserved[j]
//! subject to  Σ_i share[i,j] + unserved[j] = 1
//!             min_load[i]·open[i] ≤ Σ_j demand[j]·share[i,j] ≤ capacity[i]·open[i]
//!             share[i,j] ≤ open[i]
//!             Σ capacity[i]·open[i] ≥ Σ demand[j]·(1 − unserved[j])    implied, but good for cuts
//!             Σ_k ship[k,i] = Σ_j demand[j]·share[i,j]                 with suppliers k
//!             Σ_i ship[k,i] ≤ capacity[k]·supplier[k]
//! ```
//!
//! Where no pair has a cost and no load matters, it is only asked whether a site is in reach, and
//! the **compact** covering model takes its place:
//!
//! ```text
//! Σ_{i in reach of j} open[i] ≥ 1 − unserved[j]
//! ```
//!
//! Both also have the rows of the compiled [`Model`](fl_model::Model), under their own names.
//!
//! A [`Network`](fl_model::Network) has those rows for each period `t` and future, on `open[i,t]`.
//! Loads are summed over the products, and what leaves a site is brought to it for each product:
//!
//! ```text
//! Σ_k ship[k,i,p] + Σ_h transfer[h,i,p] = Σ_j demand[j,p]·share[i,j,p] + Σ_h transfer[i,h,p]
//! Σ_b change[a,b,t] = open[a,t−1]    Σ_a change[a,b,t] = open[b,t]    for a site's sizes, and closed
//! ```
//!
//! ```
//! use fl_core::{Client, Problem, Site, check, ndarray::array};
//! use fl_formulation::Formulation;
//!
//! let problem = Problem::from_costs(vec![Site::new(10.0)], vec![Client::new(3.0)], array![[2.0]])?;
//! let formulation = Formulation::new(&problem);
//! let names: Vec<_> = formulation.columns().map(|column| column.name.to_string()).collect();
//! assert_eq!(names, ["open_1", "share_1_1"]);
//! assert_eq!(check(&problem, &formulation.plan(&[1.0, 1.0])).objective(), 12.0);
//! # Ok::<(), fl_core::Error>(())
//! ```

mod formulation;
mod layout;
mod network;
mod pairs;
mod parts;
mod rows;
mod solution;

pub use fl_model::Name;
pub use formulation::Formulation;
pub use pairs::has_more_pairs_than;
pub use parts::{Column, Domain, Row, Sense};
