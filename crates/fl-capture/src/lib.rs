//! The set of sites that captures the most of a [`Market`].
//!
//! Let `r[i]` be a site's draw on a client, over that of all the competitors. The open sites get
//! `g(Σ r[i])` of the client, where `g(R) = R / (1 + R)`. For any *level* `s = g(t)`,
//!
//! ```text
//! g(Σ r[i]·open[i]) ≤ s² + Σ worth[i]·open[i]
//! worth[i] = (1 − s)²·r[i]    if r[i] ≤ t        the tangent at t
//!            g(r[i]) − s²     otherwise          as g is submodular
//! ```
//!
//! So a level for each client gives a bound, which is met by the sites of greatest worth. It is never
//! weaker than the outer approximation, and under a steep decay it becomes the p-median bound. It is
//! convex in each `s²`, and the volume algorithm lowers it at each node of a tree on the sites.

mod bound;
mod local_search;
mod ratios;

use fl_core::Error;
use fl_model::{Claim, Market, State, Store};
use fl_search::Clock;
use fl_sites::Method;

use bound::Levels;
use local_search::LocalSearch;
use ratios::Ratios;

/// Searches a store's model, whose cost is the capture of `market`, on the threads of the current
/// rayon pool.
///
/// # Errors
/// If the pairs that matter would take more than 2 GB.
pub async fn solve(store: &Store, market: &Market, clock: Clock) -> Result<(), Error> {
    let (model, everyone) =
        (&store.model, fl_core::quantity::total(market.weights.iter().copied()));
    store.raise(Claim::OnAll(-everyone), "the whole market");
    local_search::offer_any(store);
    let Some(ratios) = Ratios::new(model, market, store.goal.gap, &clock)? else { return Ok(()) };
    let search = LocalSearch { store, ratios: &ratios, clock: &clock };
    search.swap(&[], &Vec::from_iter(model.usable_sites()), 0);
    let sites = store.best().map_or(Vec::new(), |best| best.plan.open().to_vec());
    let sums =
        ratios.sums(sites.into_iter().filter(|&site| model.states[site] == State::Free), &clock);
    let thresholds = sums.as_flattened().iter().map(|&sum| sum as f32).collect();
    fl_sites::search(store, &search, thresholds, &clock).await;
    Ok(())
}

impl<'a> Method for LocalSearch<'a> {
    type Start = Vec<f32>;
    type Relaxation = Levels<'a>;

    const NAME: &'static str = "the tree of levels";

    /// Opening a site tightens the levels of its clients, and closing one of many alike does little.
    const BRANCHING_POINT: f64 = 1.0;

    fn relax(&self, states: &[State], thresholds: &Vec<f32>) -> Levels<'a> {
        Levels::new(self.ratios, self.clock, states, thresholds)
    }

    fn ceiling(&self) -> f64 {
        0.0
    }

    fn settle(&self, sites: &[usize]) -> f64 {
        self.try_sites(sites);
        f64::INFINITY
    }

    fn try_sites(&self, sites: &[usize]) {
        self.offer(sites, Self::NAME);
    }

    fn improve(&self, start: &[usize], others: &[usize], work: u64) {
        self.swap(start, others, work);
    }
}
