//! Which radius to ask about next, in the search for the least worst distance.
//!
//! Radii far from the optimum are easy either way, so bisection comes first. Once a radius proves
//! hard, the search works inwards from both ends: most of its work goes just below the best plan,
//! where an answer either improves the plan or ends the search.

use fl_search::Task;

use crate::job::Job;

/// The searches of this many hard radii are kept, to be resumed. Each holds a simplex and a tree.
const MOST_PAUSED: usize = 1;

/// In a range narrower than this share, every radius is about as hard as the decisive one.
const NARROW: f64 = 0.004;

/// What answers for one radius.
pub(super) trait Oracle: Sync {
    /// The turn that a radius gets at first. Each round of the search gives four times more.
    const FIRST_TURN: u64;

    /// A search that gives the store a plan within `radius`, or a bound above it.
    fn search(&self, radius: f64) -> Task<'_>;

    /// A count that grows while a radius is easy, however long it takes.
    fn progress(&self) -> usize {
        0
    }
}

struct Bisection<'a, O> {
    job: &'a Job,
    oracle: &'a O,
    paused: Vec<(f64, Task<'a>)>,
    turn: u64,
    /// Whether a search has ended with no answer, so that asking again is of no use.
    is_stuck: bool,
}

pub(super) async fn search<O: Oracle>(job: &Job, oracle: &O) {
    let mut search =
        Bisection { job, oracle, paused: Vec::new(), turn: O::FIRST_TURN, is_stuck: false };
    let mut hard = search.bisect(f64::INFINITY, search.turn).await;
    while search.go_on().await {
        search.descend(hard).await;
        hard = search.bisect(hard, search.turn / 8).await;
        search.turn = search.turn.saturating_mul(4);
    }
}

impl<O: Oracle> Bisection<'_, O> {
    async fn go_on(&mut self) -> bool {
        !self.is_stuck && self.job.go_on().await
    }

    /// The radius whose impossibility would end the search.
    fn decisive(&self) -> f64 {
        let cutoff = self.job.store.cutoff();
        if cutoff.is_finite() { cutoff.next_down() } else { cutoff }
    }

    /// Returns whether there was an answer.
    async fn ask(&mut self, radius: f64, turn: u64) -> bool {
        let (job, radius) = (self.job, radius.min(self.decisive()));
        let is_answered =
            |radius: f64| job.store.cost() <= radius.min(f64::MAX) || job.store.bound() > radius;
        self.paused.retain(|(radius, _)| !is_answered(*radius));
        let mut task = match self.paused.iter().position(|it| it.0 == radius) {
            Some(position) => self.paused.remove(position).1,
            None => self.oracle.search(radius),
        };
        let mut progress = None;
        while !task.is_done() && progress.replace(self.oracle.progress()) != progress {
            task.turn_within(&job.clock, turn).await;
        }
        let is_answered = is_answered(radius) || job.store.is_closed();
        self.is_stuck |= task.is_done() && !is_answered;
        self.paused.extend((!task.is_done()).then_some((radius, task)));
        self.paused.drain(..self.paused.len().saturating_sub(MOST_PAUSED));
        is_answered
    }

    /// Halves the range below `hard` until a radius is too hard, and returns that.
    async fn bisect(&mut self, hard: f64, turn: u64) -> f64 {
        let store = &self.job.store;
        while self.go_on().await {
            let top = hard.min(store.cost());
            if top <= store.bound() {
                return store.cost();
            }
            let radius = if top.is_finite() { store.bound().midpoint(top) } else { top };
            if !self.ask(radius, turn).await {
                return radius;
            }
            if hard < store.cost() && hard - store.bound() < 0.2 * (store.cost() - hard) {
                return hard.midpoint(store.cost());
            }
        }
        hard
    }

    /// Asks for better plans until one is too hard: by long steps while those are easy.
    async fn descend(&mut self, mut hard: f64) {
        let (store, mut failures) = (&self.job.store, 0);
        while failures < 3 && self.go_on().await {
            let (from, to) = (hard.max(store.bound()), self.decisive());
            if !(to.is_finite() && to - from > NARROW * to.abs()) {
                break;
            }
            let radius = from.midpoint(store.cost());
            if !self.ask(radius, self.turn / 16).await {
                (hard, failures) = (radius, failures + 1);
            }
        }
        while self.go_on().await && self.ask(f64::INFINITY, self.turn).await {}
    }
}
