//! What the threads of one tree share, whether they bound nodes or look for plans.

use std::sync::Arc;

use fl_core::transport::Transport;
use fl_core::{Error, Stop};
use fl_model::{Claim, Store};
use fl_search::{Meter, SharedFigure};

use crate::bound::bound_at_zero_prices;
use crate::job::Job;
use crate::layout::Layout;
use crate::pace::Aim;

/// The clients' cheapest costs cancel in a bound, to within this share of their size.
const BASE_ROUNDING: f64 = 1e-13;

pub(crate) struct Context<'a> {
    pub(crate) layout: &'a Layout<'a>,
    pub(crate) job: &'a Job,
    pub(crate) store: &'a Store,
    /// Each thread starts from a clone.
    pub(crate) transport: Transport,
    /// The whole tree search, for heuristics that solve a part of the model.
    solve_nested: fn(&Job),
    /// A bound this high proves that there is no plan.
    unreachable: f64,
    first_bound: f64,
    /// As the tree last published them: the least bound of its open parts, and of all.
    open_bound: SharedFigure,
    tree_bound: SharedFigure,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        layout: &'a Layout<'a>,
        job: &'a Job,
        solve_nested: fn(&Job),
    ) -> Result<Self, Error> {
        Ok(Self {
            layout,
            job,
            store: &job.store,
            transport: Transport::on(layout.layer)?,
            solve_nested,
            unreachable: layout.ceiling + 1e-6 * layout.ceiling.max(layout.clients.cost_unit),
            first_bound: bound_at_zero_prices(layout),
            open_bound: SharedFigure::new(f64::NEG_INFINITY),
            tree_bound: SharedFigure::new(f64::NEG_INFINITY),
        })
    }

    /// Searches `store` within one step of this search, for up to `work`. Returns the work done, which
    /// the caller counts.
    pub(crate) fn search_nested(&self, store: &Arc<Store>, work: u64, seed: u64) -> u64 {
        let mut job = Job::new(store.clone(), self.job.clock.nested(work), &self.job.options);
        (job.is_nested, job.options.seed) = (true, seed);
        (self.solve_nested)(&job);
        job.clock.work()
    }

    pub(crate) fn stop(&self) -> &'a Stop {
        self.job.clock.stop()
    }

    /// A part of the search space with at least this bound is not worth searching.
    pub(crate) fn cutoff(&self) -> f64 {
        let rounding = BASE_ROUNDING * self.layout.clients.base_magnitude;
        (self.store.cutoff() - rounding).min(self.unreachable)
    }

    pub(crate) fn aim(&self) -> Aim {
        Aim { cutoff: self.cutoff(), target: Some(self.store.cost()).filter(|it| it.is_finite()) }
    }

    pub(crate) fn publish_bounds(&self, open: f64, overall: f64) {
        self.open_bound.set(open);
        self.tree_bound.set(overall);
    }

    /// Charges an owner's `work` so far, and says whether there is no time or no reason to go on.
    pub(crate) fn must_stop(&self, meter: &mut Meter, work: u64) -> bool {
        meter.read(work, &self.job.clock);
        let bound = self.open_bound.get().max(self.first_bound).max(self.store.bound());
        bound >= self.cutoff() || self.job.clock.is_over()
    }

    /// Hands the tree's bound to the store.
    pub(crate) fn report(&self) {
        // The cutoff is read first: if a new plan lowers it, the bound only seems further from it.
        let (of_store, cutoff) = (self.store.cutoff(), self.cutoff());
        let bound = match self.tree_bound.get().max(self.first_bound).max(self.store.bound()) {
            bound if bound >= self.unreachable => f64::INFINITY,
            bound if bound >= cutoff => bound.max(of_store),
            bound => bound,
        };
        if bound > self.store.bound() {
            self.store.raise(Claim::OnBetter(bound), "the Lagrangean tree");
        }
    }

    /// Reports, and pauses if the turn is over.
    pub(crate) async fn pause(&self) {
        self.report();
        self.job.go_on().await;
    }
}
