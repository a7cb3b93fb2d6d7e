//! Facility location where loads matter, and yet each client goes to its nearest open site.
//!
//! The sites then all but decide the flows, so the search is on the sites alone. Wagner and Falkson's
//! rows say that an open site leaves its client to no farther one:
//!
//! ```text
//! open[i] + Σ { share[k,j] : k is farther from j than i is } ≤ 1
//! ```
//!
//! The bound prices these, and the rule that a client is served once. That leaves a knapsack for
//! each site. Plans come from annealing the set of sites, with a price on each unit of overload.

mod annealing;
mod bound;
mod lists;
mod overfilling;
mod pricing;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fl_core::Plan;
use fl_model::{Model, State, Store};
use fl_search::Clock;
use fl_sites::Method;

use annealing::Annealing;
use bound::{Prices, Start};
use lists::Lists;
pub use pricing::with_nearest_pairs;

/// Searches a model in which every site is fixed, for a plan that costs less than a ceiling, with a
/// limit on the work. It returns the best plan, and a bound.
pub type SolveFlows<'a> = &'a (dyn Fn(Model, f64, u64) -> (Option<Plan>, f64) + Sync);

/// Searches a store's model, which must not be minimax. About `expected` sites are likely to open.
pub async fn solve(
    store: &Store,
    expected: usize,
    solve_flows: SolveFlows<'_>,
    clock: Clock,
    seed: u64,
) {
    if let Some(lists) = Lists::new(&store.model, expected, &clock) {
        let start = Start::first(&lists, &store.model, expected);
        let search = Search { store, lists: &lists, solve_flows, clock: &clock, seed: seed.into() };
        let mut states = store.model.states[..store.model.site_count()].to_vec();
        if !store.has_plan() && search.propagate(&mut states) {
            search.try_sites(&Vec::from_iter(
                (0..states.len()).filter(|&it| states[it] != State::Closed),
            ));
        }
        fl_sites::search(store, &search, start, &clock).await;
    }
}

struct Search<'a> {
    store: &'a Store,
    lists: &'a Lists,
    solve_flows: SolveFlows<'a>,
    clock: &'a Clock,
    seed: AtomicU64,
}

impl<'a> Method for Search<'a> {
    type Start = Start;
    type Relaxation = Prices<'a>;

    const NAME: &'static str = "the tree of nearest sites";
    const BRANCHING_POINT: f64 = 0.5;

    fn relax(&self, states: &[State], start: &Start) -> Prices<'a> {
        Prices::new(&self.store.model, self.lists, self.clock, states, start)
    }

    fn propagate(&self, states: &mut [State]) -> bool {
        self.clock.charge(30 * self.lists.by_client.len() as u64);
        overfilling::close_overfilled(&self.store.model, self.lists, states)
    }

    fn ceiling(&self) -> f64 {
        self.lists.ceiling
    }

    fn settle(&self, sites: &[usize]) -> f64 {
        self.price(sites, u64::MAX)
    }

    fn try_sites(&self, sites: &[usize]) {
        let state = Annealing::new(&self.store.model, self.lists, self.clock, sites).measure();
        if state.may_be_plan() && self.store.is_beaten_by(state.cost) {
            self.price(sites, self.quick_work());
        }
    }

    /// The walks start in turn from the sites that the bound favours, and from the best plan or else
    /// from where the last walk ended.
    fn improve(&self, start: &[usize], _: &[usize], work: u64) {
        let (store, seed) = (self.store, self.seed.fetch_add(1, Relaxed));
        let known = store.best().map(|best| best.plan).or_else(|| store.hints(0).pop());
        let start = known.as_ref().filter(|_| seed % 3 > 0).map_or(start, |plan| plan.open());
        let (cost, sites) =
            Annealing::new(&store.model, self.lists, self.clock, start).run(work, seed);
        if store.is_beaten_by(cost) {
            self.price(&sites, self.quick_work());
        } else if !store.has_plan() {
            store.hint(Plan::new(sites, []).into());
        }
    }
}
