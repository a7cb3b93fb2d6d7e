//! The distance limits of the tasks that a session has been told are coming.

use std::sync::{Mutex, PoisonError};

use crate::options::TravelOptions;

#[derive(Default)]
pub(crate) struct Forecast(Mutex<Vec<(TravelOptions, f64)>>);

impl Forecast {
    pub(crate) fn add(&self, options: TravelOptions, limit: f64) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push((options, limit));
    }

    pub(crate) fn widest(&self, options: &TravelOptions) -> f64 {
        let known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        known.iter().filter(|task| task.0 == *options).map(|task| task.1).fold(0.0, f64::max)
    }
}
