//! The transportation problem: the cheapest way to serve the clients from a given set of sites.
//!
//! ```text
//! minimise    Σ cost[i,j]·share[i,j] + Σ penalty[j]·unserved[j]      over open sites i
//! subject to  Σ_i share[i,j] + unserved[j] = 1
//!             min_load[i] ≤ Σ_j demand[j]·share[i,j] ≤ capacity[i]
//! ```
//!
//! [`Transport`] is a primal network simplex in integers. After sites open or close it carries on
//! from its last basis, and it can roll back. With many clients to a site, it takes its first
//! prices from a sample of them.
//!
//! ```
//! use fl_core::transport::{Solved, Transport};
//! use fl_core::{Stop, ndarray::array};
//!
//! let (supplies, demands) = ([20.0, 30.0], [10.0, 25.0, 5.0]);
//! let unit_costs = array![[1.0, 2.0, 6.0], [4.0, 3.0, 1.0]];
//! let mut transport = Transport::from_unit_costs(&supplies, &demands, unit_costs)?;
//!
//! let flows = transport.solve(&Stop::never()).flows().expect("supply covers demand");
//! assert_eq!(flows.cost(), 80.0);
//! assert_eq!(flows.load(0), 20.0);
//! assert_eq!(flows.site_price(0), 1.0); // One more unit of supply there would save 1.
//!
//! transport.checkpoint();
//! transport.close(0);
//! let Solved::Infeasible(shortfall) = transport.solve(&Stop::never()) else { panic!() };
//! assert_eq!(
//!     shortfall.explain().to_string(),
//!     "clients 1, 2 and 3 can only be served by site 2: demand 40 exceeds capacity 30 by 10",
//! );
//!
//! transport.rollback();
//! assert!(transport.is_open(0));
//! # Ok::<(), fl_core::Error>(())
//! ```
//!
//! # How it works
//!
//! | Part | Idea |
//! | --- | --- |
//! | Integers (`quantities`, `network`) | Amounts are `i64`, scaled by a power of ten where that makes every figure whole, so 0.1 + 0.2 fits 0.3. Unit costs are `i128` |
//! | The tree (`tree`, `pivot`) | Each client hangs from a site, and only sites have prices and children. A pivot takes time for the sites that it moves, however many clients they have |
//! | Tolls (`state`) | A load outside its bounds pays a toll. Opening or closing a site only changes bounds, so the old tree is still a basis. The toll grows until the excess goes or is proved to stay |
//! | The shortlist (`shortlist`, `start`) | Pivots choose by blocks from a few pairs a client; with many clients to a site, from those near a border |
//! | The search (`pricing`, `search`) | Finds the pairs that the shortlist lacks, in `f32`, with AVX2 or AVX-512 chosen at run time. From coordinates it measures only the sites that a tile of clients could want |
//! | Anchors (`tree`, `state`) | Prices are first held near an estimate, with a leeway that grows until it holds none back, as in the boxstep method. After a change, the estimate is the old prices |
//! | Samples (`coarse`) | With many clients to a site, the estimate comes from solving a sample of them, and so on down. Only the clients along the borders then have to move |
//!
//! # Invariants
//!
//! - The tree is strongly feasible, so no sequence of pivots repeats.
//! - Floats only propose pairs, and every pivot is decided in integers. Anchors, samples and
//!   suggestions affect only the route: [`Solved::Optimal`] follows a search of all pairs, without
//!   anchors, that finds none to gain from.
//! - Rounding only loosens a bound, so what is infeasible inside is infeasible as given. A
//!   shortfall so small that the checker would allow it is solved again, with limits that give way
//!   by 98% of that tolerance.

mod coarse;
mod flows;
mod interrupt;
mod network;
mod order;
mod pivot;
mod pricing;
mod quantities;
mod search;
mod shared;
mod shortfall;
mod shortlist;
mod start;
mod state;
mod tree;

use std::sync::Arc;

use ndarray::Array2;

pub use flows::Flows;
use interrupt::Interrupted;
use shared::Shared;
pub use shortfall::{Shortfall, ShortfallKind};
use state::State;

use crate::distances::Distances;
use crate::error::Error;
use crate::layer::Layer;
use crate::problem::{Client, Problem, Site};
use crate::stop::Stop;

/// How a solve ended.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[must_use]
pub enum Solved<'a> {
    /// No flow from the open sites is cheaper.
    Optimal(Flows<'a>),
    /// No flow from the open sites keeps every rule.
    Infeasible(Shortfall<'a>),
    /// The stop rule came first. The next solve carries on from here.
    Stopped,
}

impl<'a> Solved<'a> {
    /// The flows, if they are optimal.
    pub fn flows(self) -> Option<Flows<'a>> {
        match self {
            Self::Optimal(flows) => Some(flows),
            Self::Infeasible(_) | Self::Stopped => None,
        }
    }
}

/// A transportation solver for one problem and a changing set of open sites.
///
/// It minimises [`Problem::cost`] and [`Problem::penalty`], and ignores fixed costs, counts,
/// statuses and single sourcing. Clones share the problem's data, so make one for each thread.
/// Methods that take a site panic if the problem has no such site.
#[derive(Debug, Clone)]
pub struct Transport {
    shared: Arc<Shared>,
    state: State,
    checkpoint: State,
    /// The solve under limits that give way by the checker's tolerance.
    lenient: Option<Box<State>>,
}

impl Transport {
    /// A solver with every site closed. It takes time for each site and client, not for each pair.
    ///
    /// # Errors
    /// [`Error::Range`] if the figures are too far apart to be held as integers.
    pub fn new(problem: &Problem) -> Result<Self, Error> {
        Self::on(problem.layer())
    }

    /// As [`new`](Self::new), for a layer.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn on(layer: &Layer) -> Result<Self, Error> {
        // A problem has been validated, but a layer that a search has made has not.
        if let Some((_, flaw)) = layer.distances().flaw() {
            return Err(Error::Range(flaw.into()));
        }
        let shared = Arc::new(Shared::new(layer)?);
        let state = State::new(layer.site_count());
        Ok(Self { shared, checkpoint: state.clone(), state, lenient: None })
    }

    /// A solver for the textbook problem, with every site open. `unit_costs` is sites × clients,
    /// for one unit of demand, and infinite where a pair is not allowed. Supply may be left over.
    ///
    /// # Errors
    /// As [`ProblemBuilder::build`](crate::ProblemBuilder::build) and [`new`](Self::new).
    pub fn from_unit_costs(
        supplies: &[f64],
        demands: &[f64],
        unit_costs: Array2<f64>,
    ) -> Result<Self, Error> {
        let sites = supplies.iter().map(|&supply| Site::new(0.0).with_capacity(supply)).collect();
        let clients = demands.iter().map(|&demand| Client::new(demand)).collect();
        let problem = Problem::builder(sites, clients, Distances::dense(unit_costs)).build()?;
        let mut transport = Self::new(&problem)?;
        transport.state.is_open.fill(true);
        transport.checkpoint();
        Ok(transport)
    }

    /// Opens `site`. Changes cost nothing until the next solve.
    pub fn open(&mut self, site: usize) {
        self.set_open(site, true);
    }

    /// Closes `site`.
    pub fn close(&mut self, site: usize) {
        self.set_open(site, false);
    }

    /// Opens or closes `site`.
    pub fn set_open(&mut self, site: usize, is_open: bool) {
        self.state.is_open[site] = is_open;
    }

    /// Whether `site` is open.
    pub fn is_open(&self, site: usize) -> bool {
        self.state.is_open[site]
    }

    /// Makes the next solve start afresh from these estimates of [`Flows::site_price`], one for
    /// each site. They change how long it takes, never the cost that it finds. An estimate that is
    /// missing or not finite counts as zero.
    pub fn suggest_site_prices(&mut self, prices: &[f64]) {
        let estimate = |site| prices.get(site).copied().filter(|price: &f64| price.is_finite());
        let sites = 0..self.state.is_open.len();
        self.state.suggestion = Some(sites.map(|site| estimate(site).unwrap_or(0.0)).collect());
    }

    /// Finds the cheapest flows from the sites that are open now. Loads pass their limits only if
    /// no flow fits otherwise, and then by less than the checker [allows](crate::quantity).
    pub fn solve(&mut self, stop: &Stop) -> Solved<'_> {
        let (mut shared, mut state) = (&*self.shared, &mut self.state);
        let mut ending = state.solve(shared, stop);
        if let Ok(Some(cut)) = &ending
            && cut.is_within_tolerance(&shared.network.layer)
            && let Some(lenient) = shared.lenient()
        {
            let lenient_state = self.lenient.get_or_insert_default();
            lenient_state.is_open.clone_from(&state.is_open);
            (shared, state) = (lenient, lenient_state);
            ending = state.solve(shared, stop);
        }
        match ending {
            Ok(None) => Solved::Optimal(Flows::new(&shared.network, state)),
            Ok(Some(cut)) => {
                let layer = &self.shared.network.layer;
                Solved::Infeasible(Shortfall::new(layer, cut, state.open_sites()))
            }
            Err(Interrupted) => Solved::Stopped,
        }
    }

    /// The pivots made so far, which no rollback undoes: a measure of work that needs no clock.
    pub fn pivots(&self) -> u64 {
        self.state.pivots()
    }

    /// Remembers the open sites and the basis, in place of the last checkpoint.
    pub fn checkpoint(&mut self) {
        self.state.tidy();
        self.checkpoint.copy_from(&self.state);
    }

    /// Returns to the last checkpoint, which stays for further rollbacks; without one, to how the
    /// solver was made. If the checkpoint followed an optimal solve, solving again is free.
    pub fn rollback(&mut self) {
        self.state.copy_from(&self.checkpoint);
    }
}
