//! Sharing figures between threads.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic in one thread reaches the caller anyway, so a poisoned lock needs no second one.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A figure that one thread writes at a time, and all read.
#[derive(Debug)]
pub struct SharedFigure(AtomicU64);

impl SharedFigure {
    /// It starts as `figure`.
    pub fn new(figure: f64) -> Self {
        Self(AtomicU64::new(figure.to_bits()))
    }

    /// The last figure that was set.
    pub fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Ordering::Acquire))
    }

    /// Replaces the figure.
    pub fn set(&self, figure: f64) {
        self.0.store(figure.to_bits(), Ordering::Release);
    }
}
