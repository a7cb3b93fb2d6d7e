//! A search that can be resumed.

use std::pin::Pin;
use std::task::{Context, Waker};

use crate::clock::Clock;

/// A search and its clock. It does nothing but in a [turn](Self::turn), and dropping it abandons it.
pub struct Task<'a> {
    clock: Clock,
    /// `None` once it has ended.
    search: Option<Pin<Box<dyn Future<Output = ()> + Send + 'a>>>,
}

impl<'a> Task<'a> {
    /// The search that `start` makes of `clock`.
    pub fn new<Search>(clock: Clock, start: impl FnOnce(Clock) -> Search) -> Self
    where
        Search: Future<Output = ()> + Send + 'a,
    {
        Self { search: Some(Box::pin(start(clock.clone()))), clock }
    }

    /// Runs the search until it has done about `work` more, or has ended.
    pub fn turn(&mut self, work: u64) {
        self.clock.begin_turn(work);
        let context = &mut Context::from_waker(Waker::noop());
        self.search
            .take_if(|search| self.clock.is_over() || search.as_mut().poll(context).is_ready());
    }

    /// As [`turn`](Self::turn), for a task within the search on `clock`: it pauses when that does.
    pub async fn turn_within(&mut self, clock: &Clock, work: u64) {
        let end = self.work().saturating_add(work);
        loop {
            self.turn(end.saturating_sub(self.work()).min(clock.left_in_turn()));
            if self.is_done() || self.work() >= end || !clock.go_on().await {
                return;
            }
        }
    }

    /// Runs the search to its end.
    pub fn finish(&mut self) {
        self.turn(u64::MAX);
    }

    /// Whether the search has ended, by itself or by its clock.
    pub fn is_done(&self) -> bool {
        self.search.is_none()
    }

    /// The work that it has done.
    pub fn work(&self) -> u64 {
        self.clock.work()
    }
}
