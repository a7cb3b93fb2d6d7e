//! The one measure of time: work, counted in steps of about a nanosecond.
//!
//! Turns are measured in work and not in seconds, so on one thread a seed repeats its search.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::task::{Context, Poll, Waker};

use fl_core::Stop;

/// The work that one search has done, when its turn ends, and when it must end for good. A clone
/// is the same clock.
#[derive(Debug, Clone)]
pub struct Clock(Arc<Counts>);

#[derive(Debug)]
struct Counts {
    stop: Stop,
    limit: u64,
    work: AtomicU64,
    turn_end: AtomicU64,
    /// The clock of the search that this one is a part of.
    whole: Option<Clock>,
}

impl Clock {
    /// A clock that runs until `stop`.
    pub fn new(stop: Stop) -> Self {
        Self::start(stop, u64::MAX, None)
    }

    fn start(stop: Stop, limit: u64, whole: Option<Self>) -> Self {
        Self(Arc::new(Counts { stop, limit, work: 0.into(), turn_end: u64::MAX.into(), whole }))
    }

    /// The clock of a part of this search, which ends after `limit` or with this one. Its work
    /// counts here too.
    pub fn part(&self, limit: u64) -> Self {
        Self::start(self.0.stop.clone(), limit, Some(self.clone()))
    }

    /// As [`part`](Self::part). Under a time limit it also ends after `share` of the time left, so
    /// that a slow machine leaves time for what follows.
    pub fn part_within(&self, limit: u64, share: f64) -> Self {
        let stop = self.stop();
        let sooner = stop.remaining().map(|left| stop.within(left.mul_f64(share)));
        Self::start(sooner.unwrap_or_else(|| stop.clone()), limit, Some(self.clone()))
    }

    /// The clock of a search within one step of this one. It ends after `limit`, and the caller
    /// counts its work as that step's.
    pub fn nested(&self, limit: u64) -> Self {
        Self::start(self.0.stop.clone(), limit.min(self.work_left()), None)
    }

    /// For the loops within one step, which count no work of their own.
    pub fn stop(&self) -> &Stop {
        &self.0.stop
    }

    /// The work so far, over all threads.
    pub fn work(&self) -> u64 {
        self.0.work.load(Relaxed)
    }

    /// Counts `work` as done.
    pub fn charge(&self, work: u64) {
        self.and_wholes().for_each(|clock| _ = clock.0.work.fetch_add(work, Relaxed));
    }

    /// The work until the search must end.
    pub fn work_left(&self) -> u64 {
        let left = self.and_wholes().map(|clock| clock.0.limit.saturating_sub(clock.work()));
        left.min().unwrap_or(0)
    }

    /// The work until the search should pause.
    pub fn left_in_turn(&self) -> u64 {
        self.0.turn_end.load(Relaxed).saturating_sub(self.work())
    }

    /// Whether the search must end.
    pub fn is_over(&self) -> bool {
        self.work_left() == 0 || self.0.stop.is_due()
    }

    /// Whether the search should pause at its next chance.
    pub fn is_turn_over(&self) -> bool {
        self.left_in_turn() == 0
    }

    /// Pauses if the turn is over, and then says whether the search may go on. A paused search may
    /// never be resumed, so it hands in what it has found before it calls this.
    pub async fn go_on(&self) -> bool {
        let must_wait = || self.is_turn_over() && !self.is_over();
        std::future::poll_fn(|_| if must_wait() { Poll::Pending } else { Poll::Ready(()) }).await;
        !self.is_over()
    }

    /// Runs `step`, which awaits this clock, to its end within the present turn.
    pub fn without_pause<T>(&self, step: impl Future<Output = T>) -> T {
        let turn_end = self.0.turn_end.swap(u64::MAX, Relaxed);
        let polled = std::pin::pin!(step).poll(&mut Context::from_waker(Waker::noop()));
        self.0.turn_end.store(turn_end, Relaxed);
        match polled {
            Poll::Ready(result) => result,
            Poll::Pending => unreachable!("a turn without end has no pause"),
        }
    }

    pub(crate) fn begin_turn(&self, work: u64) {
        self.0.turn_end.store(self.work().saturating_add(work.max(1)), Relaxed);
    }

    fn and_wholes(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |clock| clock.0.whole.as_ref())
    }
}

/// Passes a running count of work on to a clock. Hot loops add to a plain integer of their own.
#[derive(Debug, Clone, Default)]
pub struct Meter {
    charged: u64,
}

impl Meter {
    /// Charges what `count` has grown by since the last call.
    pub fn read(&mut self, count: u64, clock: &Clock) {
        clock.charge(count - std::mem::replace(&mut self.charged, count));
    }
}
