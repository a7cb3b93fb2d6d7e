//! A [`Problem`](fl_core::Problem), compiled into what every solver reads.
//!
//! ```text
//! minimise    Σ cost[k]·open[k] + Σ cost[i,j]·share[i,j] + Σ penalty[j]·unserved[j] + Σ cost[k,i]·ship[k,i]
//! subject to  the layer:     each demand is served or pays, and each open bin keeps its limits
//!             the supply:    each site's load is shipped to it from open suppliers
//!             the rows:      Σ coefficient[k]·open[k] ≥ side
//!             the flow row:  Σ weight[j]·share[i,j] ≥ side, over the pairs within a radius
//! ```
//!
//! A problem with periods, futures, products or lanes compiles to a [`Network`] of such layers.
//!
//! The problem stays what the user said, and the checker stays on it, so it checks the compiler too.
//! Only [`Model::compile`] knows the rules by name. A [`Store`] holds the best plan and the best
//! bound that any method has found for a model.
//!
//! ```
//! use fl_core::{Assignment, Client, Plan, Problem, Site, ndarray::array};
//! use fl_model::Model;
//!
//! let sites = vec![Site::new(10.0), Site::new(12.0)];
//! let problem = Problem::from_costs(sites, vec![Client::new(3.0)], array![[5.0], [1.0]])?;
//! let model = Model::compile(&problem.to_builder().budget(11.0).build()?);
//! assert_eq!(model.rows[0].terms, [(0, -10.0), (1, -12.0)]);
//!
//! let cost_from = |site| Some(model.evaluate(Plan::new([site], [Assignment::whole(site, 0)]))?.cost);
//! assert_eq!((cost_from(0), cost_from(1)), (Some(15.0), None));
//! # Ok::<(), fl_core::Error>(())
//! ```

mod answer;
mod cheapest;
mod compile;
mod evaluate;
mod idle;
mod integrality;
mod model;
pub mod network;
mod objectives;
mod propagation;
mod rows;
mod set_cost;
mod site_set;
mod spacing;
mod store;
mod variants;

pub use answer::sent_to_nearest;
pub use cheapest::Choice;
pub use evaluate::Solution;
pub use model::{Model, State, Supply};
pub use network::Network;
pub use rows::{FlowRow, Name, Row};
pub use set_cost::{Market, SetCost};
pub use site_set::SiteSet;
pub use spacing::spacing;
pub use store::{Claim, Searched, Store};
pub use variants::renumbered;
