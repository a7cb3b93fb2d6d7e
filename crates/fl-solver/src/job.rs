//! One search of one model: where its findings go, its clock, and the searches that it starts.

use std::sync::{Arc, Mutex, OnceLock};

use fl_core::{Error, Plan};
use fl_model::{Model, Store};
use fl_search::{Clock, Goal, Task};

use crate::bound::Prices;
use crate::thresholds::Thresholds;

/// A search that stands in for another hands its findings over after a quarter of its work so far,
/// within these limits.
const SHORTEST_SLICE: u64 = 100_000_000;
const LONGEST_SLICE: u64 = 1_000_000_000;

/// What all the searches of one solve share.
#[derive(Clone)]
pub(crate) struct Options {
    pub(crate) seed: u64,
    pub(crate) thresholds: Thresholds,
    /// Why a search could not run. It is the user's to hear of if no other method makes up for it.
    pub(crate) error: Arc<OnceLock<Error>>,
}

#[derive(Clone)]
pub(crate) struct Job {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) options: Options,
    /// Whether this is one step of another search, and so gets one thread and no regions of its own.
    pub(crate) is_nested: bool,
    /// Whether only its first bound is wanted. A large root then makes no plans, whose flows take long.
    pub(crate) is_for_bound: bool,
    /// The multipliers that prove the bound of the tree's root.
    pub(crate) root_prices: Arc<Mutex<Option<Arc<Prices>>>>,
}

impl Job {
    pub(crate) fn new(store: Arc<Store>, clock: Clock, options: &Options) -> Self {
        Self {
            store,
            clock,
            options: options.clone(),
            is_nested: false,
            is_for_bound: false,
            root_prices: Arc::default(),
        }
    }

    /// A job on another model, whose plans are numbered as this one's are. It starts from this
    /// one's incumbent and hints, as far as they keep its rules.
    pub(crate) fn substitute(&self, model: Model, goal: Goal, clock: Clock) -> Self {
        let store =
            Store::new(model, goal).audited_by(self.store.known().map(|it| it.plan.clone()));
        self.store.best().and_then(|best| store.offer(best.plan, "a start"));
        self.store.hints(0).into_iter().for_each(|hint| store.hint(hint));
        Self::new(Arc::new(store), clock, &self.options)
    }

    pub(crate) fn model(&self) -> &Model {
        &self.store.model
    }

    /// Pauses if the turn is over, and then says whether there is time and reason to go on.
    pub(crate) async fn go_on(&self) -> bool {
        !self.store.is_closed() && self.clock.go_on().await && !self.store.is_closed()
    }

    /// The search of this job by `method`.
    pub(crate) fn task<Search>(&self, method: impl FnOnce(Self) -> Search) -> Task<'static>
    where
        Search: Future<Output = ()> + Send + 'static,
    {
        Task::new(self.clock.clone(), |_| method(self.clone()))
    }

    /// As [`task`](Self::task), for one of several methods that share the store.
    pub(crate) fn subtask<Search>(&self, method: impl FnOnce(Self) -> Search) -> Task<'static>
    where
        Search: Future<Output = ()> + Send + 'static,
    {
        Self { clock: self.clock.part(u64::MAX), ..self.clone() }.task(method)
    }

    /// Gives this job's time to the search of `other` by `method`, until it ends or `hand_over`
    /// returns `false`. That is called now and then, with the other's incumbent if it is new.
    pub(crate) async fn follow<Search>(
        &self,
        other: &Self,
        method: impl FnOnce(Self) -> Search,
        mut hand_over: impl FnMut(Option<Arc<Plan>>) -> bool,
    ) where
        Search: Future<Output = ()> + Send + 'static,
    {
        let (mut task, mut cost) = (other.task(method), f64::INFINITY);
        loop {
            let slice = (task.work() / 4).clamp(SHORTEST_SLICE, LONGEST_SLICE);
            task.turn(slice.min(self.clock.left_in_turn()));
            let better = other.store.best().filter(|best| best.cost < cost);
            cost = cost.min(other.store.cost());
            if !hand_over(better.map(|best| best.plan)) || task.is_done() || !self.go_on().await {
                return;
            }
        }
    }
}
