//! The default engine: Lagrangean branch and bound for the whole model of [`fl_core`], in pure Rust.
//!
//! Give each client a price `λ[j]`, at most its penalty, in place of the rule that it is served
//! once. What remains is a knapsack for each site, and then a choice of sites:
//!
//! ```text
//! value[i] = fixed_cost[i] + min { Σ_j (cost[i,j] − λ[j])·share[j] : the load is within limits }
//! bound(λ) = Σ_j λ[j] + min { Σ_i value[i]·open[i] : the count and the total capacity hold }
//! ```
//!
//! Every other row of the compiled [`Model`](fl_model::Model) gets a multiplier too: a row on sites
//! adds to their fixed costs, a supplier's price to their unit costs, and the flow row to the costs of
//! far pairs. Every `λ` gives a true bound. Where only reach matters, or reach is short, branch and cut
//! takes turns with this. A stop at any moment returns the best checked plan and a true bound.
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
//!
//! # Where things are
//!
//! Each part imports only those below it.
//!
//! | Module | Job |
//! | --- | --- |
//! | `solve` | Compiles the problem, wires the parts together, and has the checker pass the plan |
//! | `diagnosis` | Why there is no plan, and what would do |
//! | `alternatives` | The few best sets of sites |
//! | `periods` | Periods that nothing links, one by one |
//! | `network` | The search of a problem with periods, futures, products or lanes |
//! | `ties` | The least travel among plans that tie |
//! | `search` | Which methods search a model, and how they take turns |
//! | `presolve` | A simpler model with the same best plans, and the way back |
//! | `construction` | A quick plan before any search |
//! | `tree` | The Lagrangean branch and bound: its root, its frontier and its threads |
//! | `heuristics` | Rounding, diving, local search, regions and annealing |
//! | `frontier`, `branching`, `pace` | What both trees share: waiting nodes, pseudo-costs and the step rule |
//! | `context`, `job` | What the threads of a tree share; a store and a clock to search with |
//! | `allocation` | The flows for a fixed set of sites, on the transportation kernel |
//! | `bound` | The relaxation, smoothing and the volume algorithm |
//! | `layout` | A model laid out for vector code |
//! | `rules` | Propagating the rows on sites, and choosing sites under them |
//!
//! Every method hands its plans and bounds to a [`Store`](fl_model::Store), and is a
//! [`Task`](fl_search::Task) that can be resumed. Tolerances are [`fl_core::quantity`]'s.

mod allocation;
mod alternatives;
mod bound;
mod bounding_box;
mod branching;
mod construction;
mod context;
mod diagnosis;
mod frontier;
mod heuristics;
mod job;
mod lanes;
mod layout;
mod linkage;
mod network;
mod order;
mod pace;
mod periods;
mod presolve;
mod progress;
mod rules;
mod search;
mod settings;
mod solve;
mod threads;
mod thresholds;
mod ties;
mod tree;

pub use settings::{Progress, Settings};
pub use solve::solve;
