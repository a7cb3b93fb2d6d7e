//! Sharing passes and figures between threads.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A pass over more tiles than this is worth sharing.
pub(crate) const MANY_TILES: usize = 20_000;

/// Fewer pairs than this are not.
pub(crate) const FEW_PAIRS: usize = 1 << 18;

/// The length of the parts into which to cut `count` items, for a pass over this many tiles. It
/// gives one part unless sharing pays, and else `parts_per_thread` for each thread.
pub(crate) fn part_length(count: usize, tiles: usize, parts_per_thread: usize) -> usize {
    let threads = if tiles > MANY_TILES { rayon::current_num_threads() } else { 1 };
    count.div_ceil(if threads > 1 { threads * parts_per_thread } else { 1 }).max(1)
}

/// A panic in one worker reaches the caller anyway, so a poisoned lock needs no second one.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A figure that one thread writes at a time, and all read.
pub(crate) struct SharedFigure(AtomicU64);

impl SharedFigure {
    pub(crate) fn new(figure: f64) -> Self {
        Self(AtomicU64::new(figure.to_bits()))
    }

    pub(crate) fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Ordering::Relaxed))
    }

    pub(crate) fn set(&self, figure: f64) {
        self.0.store(figure.to_bits(), Ordering::Relaxed);
    }
}
