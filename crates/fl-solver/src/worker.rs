//! What one thread owns. Its jobs are in [`tree`](crate::tree) and [`plans`](crate::plans).

use std::sync::atomic::Ordering;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::bound::{Effort, Prices, Relaxation, Volume};
use crate::model::Model;
use crate::plans::{Planner, Schedule};
use crate::scope::Decisions;
use crate::search::Search;
use crate::tree::Root;

pub(crate) struct Worker<'a> {
    pub(crate) search: &'a Search<'a>,
    pub(crate) model: &'a Model<'a>,
    pub(crate) relaxation: Relaxation<'a>,
    pub(crate) volume: Volume,
    pub(crate) planner: Planner<'a>,
    pub(crate) schedule: Schedule,
    pub(crate) rng: ChaCha8Rng,
    /// The effort of the first prices, as a measure of the problem's size.
    pub(crate) root_effort: u64,
    reported_effort: u64,
}

impl<'a> Worker<'a> {
    pub(crate) fn new(search: &'a Search<'a>, number: usize) -> Self {
        let model = search.model;
        let mut rng = ChaCha8Rng::seed_from_u64(search.brief.seed);
        rng.set_stream(number as u64);
        Self {
            search,
            model,
            relaxation: Relaxation::new(model),
            volume: Volume::new(model),
            planner: Planner::new(search),
            schedule: Schedule::default(),
            rng,
            root_effort: 0,
            reported_effort: 0,
        }
    }

    /// A worker for a search whose root is solved.
    pub(crate) fn join(search: &'a Search<'a>, number: usize, root: &Root) -> Self {
        let mut worker = Self::new(search, number);
        worker.volume.set_pace(&root.pace);
        worker.root_effort = root.effort;
        worker
    }

    /// The work done so far, in units of about a nanosecond. Sharing time by this, and never by
    /// the clock, keeps runs repeatable.
    pub(crate) fn effort(&self) -> u64 {
        self.relaxation.effort + self.planner.effort
    }

    /// Adds the latest work to the search's total, and says whether to stop.
    pub(crate) fn must_stop(&mut self) -> bool {
        let effort = self.effort();
        self.search.effort.fetch_add(effort - self.reported_effort, Ordering::Relaxed);
        self.reported_effort = effort;
        self.search.is_over()
    }

    /// Bounds the plans that keep `decisions`, starting from `prices`. The bound is infinite if
    /// there are plainly none.
    pub(crate) fn bound(
        &mut self,
        decisions: &mut Decisions,
        prices: &Prices,
        effort: Effort,
    ) -> f64 {
        if !self.relaxation.restrict(decisions) {
            return f64::INFINITY;
        }
        self.volume.start(&mut self.relaxation, prices, effort);
        self.climb(effort)
    }

    pub(crate) fn climb(&mut self, effort: Effort) -> f64 {
        let aim = self.search.incumbent.aim();
        self.volume.climb(&mut self.relaxation, effort, aim, self.search.brief.stop)
    }
}
