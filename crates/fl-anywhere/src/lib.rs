//! Several new sites at any points of the plane or the globe, with a bound that holds for every
//! choice of points: the multi-source Weber problem, beside required sites, with loads, distance
//! limits, penalties, fixed costs, suppliers and a service level.
//!
//! Give each client a price `λ[j]` in place of the rule that it is served once. The new sites no
//! longer affect each other, so each would stand where it earns the most:
//!
//! ```text
//! earnings(y) = max { Σ_j (λ[j] − cost(y, j))·share[j] : the load is within limits }
//! bound(λ)    = Σ_j λ[j] + N·(fixed_cost − max_y earnings(y))
//! ```
//!
//! The maximum over `y` is [`limited_distance`]'s problem, with the prices as distance limits.
//! Every `λ` gives a true bound. Column generation raises it, and branching on the number of sites
//! in a rectangle closes what is left. Plans come from [`fl_solver`] choosing among the priced
//! points, and from alternating allocation with Weber's problem.
//!
//! ```
//! use fl_anywhere::{Settings, solve};
//! use fl_core::{Client, Distances, Metric, Point, Problem, Site, Status};
//!
//! let corners = [(0.0, 0.0), (4.0, 0.0), (2.0, 3.0), (50.0, 0.0), (54.0, 0.0), (52.0, 3.0)];
//! let towns = corners.map(|(x, y)| Point::new(x, y)).to_vec();
//! // A candidate says what a new site is like. Its own place plays no part.
//! let distances = Distances::from_points(vec![towns[0]], towns, Metric::Euclidean);
//! let problem = Problem::builder(vec![Site::new(10.0)], vec![Client::new(1.0); 6], distances);
//!
//! // With no count it chooses how many: here, the Fermat point of each triangle.
//! let placement = solve(&problem.build()?, &Settings::default())?;
//! assert_eq!(placement.outcome().status(), Status::Optimal);
//! assert_eq!(placement.points().len(), 2);
//! assert!((placement.points()[0].y - 2.0 / 3f64.sqrt()).abs() < 1e-3);
//! # Ok::<(), fl_core::Error>(())
//! ```
//!
//! # The bound
//!
//! A required site with limits on its load adds a knapsack of its own. One without them, like a
//! penalty, only caps the prices.
//!
//! | Step | Method |
//! | --- | --- |
//! | Pricing | [`limited_distance`] proves `max_y` over the whole region, with `λ[j] / weight[j]` as each client's limit, whenever the prices have settled |
//! | More points | A coarser search on the same cells yields the best point of every area, and a ceiling of its own. It alone prices what the paper cannot state: unequal demands under a load limit, objectives that ignore distance, and the tree's rectangles |
//! | Prices | L-BFGS raises a smoothed bound over the known points, inside a box. The smoothing falls level by level |
//! | The least count | Clients of which no two can share a site each need one |
//! | Branching | First on the number of new sites, and then on how many stand on each side of a line |
//! | Suppliers | A site at `y` pays `min_k (unit_cost[k] + inbound_rate × distance(k, y))` for each unit. Their capacities and fixed costs, and a service level, get multipliers that subgradient steps move |
//!
//! # The plans
//!
//! Under distance limits [`fl_solver`] first chooses among the clients' own places. Later the
//! smoothed bound gives fractions of sites, which are gathered into whole ones for it to choose
//! among. Cooper's alternation then moves each site to its clients' best point and assigns them
//! again, and random restarts move a site or two.
//!
//! Many clients are first merged with their neighbours, to give the first points and prices. Plans
//! and bounds are always those of the whole problem.

mod bound;
mod coupled;
mod infeasibility;
mod model;
mod packing;
mod placement;
mod plans;
mod ranked;
mod search;
mod settings;
mod supply;
mod turns;

pub use fl_core;
use fl_core::{Error, Feature, Outcome, Problem};
pub use fl_solver::Progress;
pub use placement::{Placement, new_site_of, with_new_sites};
pub use settings::Settings;

use model::Model;
use search::Finding;
use supply::Supply;

/// Places new sites beside the required ones, on the threads of the current rayon pool.
///
/// The problem's counts include its required sites. Its candidates only say what a new site is
/// like, unless [`Settings::with_new_site`] does.
///
/// # Errors
/// [`Error::Unsupported`] for distances that come from a table or are rounded; for prizes, the
/// `center` objective, sizes, groups, backup sites and supply networks; for candidates
/// that differ; and for more than 10,000 new sites. [`Error::Invalid`] for a negative gap.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Placement, Error> {
    if !(0.0..f64::INFINITY).contains(&settings.gap) {
        return Err(Error::Invalid(format!("the gap must be 0 or more, not {}", settings.gap)));
    }
    let new_site = settings.new_site.map_or_else(|| new_site_of(problem), Ok)?;
    if problem.has(Feature::Suppliers) || problem.has(Feature::ServiceLevel) {
        model::refuse(problem)?;
        return rayon::scope(|_| coupled::solve(problem, new_site, settings));
    }
    let model = Model::new(problem, new_site, Supply::default())?;
    if let Some(reason) = infeasibility::find(&model)? {
        return Ok(Placement::without_plan(problem, Outcome::infeasible(reason)));
    }
    // From outside the pool, every shared pass would have to wake it and then be woken.
    let Finding { best, bound, stopped_by } = rayon::scope(|_| search::run(&model, settings))?;
    let in_own_terms = Some(problem.objective_from_cost(bound));
    let outcome = match best {
        Some(best) => {
            return Placement::new(
                problem,
                new_site,
                &best.points,
                &best.plan,
                in_own_terms,
                stopped_by,
            );
        }
        None if bound == f64::INFINITY => Outcome::infeasible(infeasibility::after_search(&model)),
        None => Outcome::unknown(in_own_terms, stopped_by),
    };
    Ok(Placement::without_plan(problem, outcome))
}
