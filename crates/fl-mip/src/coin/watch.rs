//! What a running search has shown so far, and whether it may go on.
//!
//! CBC takes an LP that was cut short for an infeasible one. So once it has been told to stop, its
//! bounds and its verdict are ignored: only solutions, which get checked, are still taken.

use std::ffi::{c_int, c_void};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use fl_core::{Stop, StoppedBy};

use super::ffi::{self, Hooks, Order, ending};

/// How long a search that was told to stop may still solve LPs.
const WIND_DOWN: Duration = Duration::from_millis(100);

/// How a search ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Conclusion {
    /// No solution below the cutoff is better than the one reported, if there is one.
    Complete,
    Unbounded,
    Stopped(StoppedBy),
}

/// What a search found, in the terms of the program that it minimised.
#[derive(Debug, Clone)]
pub(crate) struct Report {
    pub(crate) conclusion: Conclusion,
    /// Infinite if there is no solution.
    pub(crate) objective: f64,
    pub(crate) values: Option<Vec<f64>>,
    pub(crate) bound: f64,
}

pub(super) struct Watch {
    stop: Stop,
    gap: f64,
    state: Mutex<State>,
}

struct State {
    report: Report,
    told_to_stop: Option<Instant>,
}

impl Watch {
    pub(super) fn new(stop: Stop, gap: f64) -> Self {
        // This conclusion stands if CBC gives up by itself.
        let conclusion = Conclusion::Stopped(StoppedBy::LocalOptimum);
        let report =
            Report { conclusion, objective: f64::INFINITY, values: None, bound: f64::NEG_INFINITY };
        Self { stop, gap, state: Mutex::new(State { report, told_to_stop: None }) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn report(&self) -> Report {
        self.state().report.clone()
    }

    pub(super) fn order(&self) -> Order {
        let mut state = self.state();
        if let Some(since) = state.told_to_stop {
            return if since.elapsed() < WIND_DOWN { Order::WindDown } else { Order::Abort };
        }
        let Report { objective, bound, .. } = state.report;
        let is_close = objective.is_finite() && objective - bound < self.gap * objective.abs();
        let Some(reason) = self.stop.reason().or(is_close.then_some(StoppedBy::Gap)) else {
            return Order::CarryOn;
        };
        state.report.conclusion = Conclusion::Stopped(reason);
        state.told_to_stop = Some(Instant::now());
        Order::WindDown
    }

    /// Takes CBC's own verdict, unless the search was disturbed.
    pub(super) fn conclude(&self, verdict: c_int) {
        let mut state = self.state();
        match verdict {
            _ if state.told_to_stop.is_some() => {}
            ending::OPTIMAL | ending::INFEASIBLE => {
                state.report.conclusion = Conclusion::Complete;
                state.report.bound = state.report.objective;
            }
            ending::UNBOUNDED => state.report.conclusion = Conclusion::Unbounded,
            _ => {}
        }
    }

    /// Callbacks that are valid for as long as `self` stays where it is.
    pub(super) fn hooks(&self) -> Hooks {
        Hooks { context: std::ptr::from_ref(self).cast(), order, solution, bound }
    }
}

/// # Safety
/// `watch` points to a live [`Watch`].
unsafe extern "C" fn order(watch: *const c_void) -> Order {
    // SAFETY: the caller's promise.
    unsafe { &*watch.cast::<Watch>() }.order()
}

/// # Safety
/// `watch` points to a live [`Watch`], and `values` to `count` numbers.
unsafe extern "C" fn solution(
    watch: *const c_void,
    objective: f64,
    values: *const f64,
    count: c_int,
) {
    // SAFETY: the caller's promise.
    let (watch, values) = unsafe { (&*watch.cast::<Watch>(), ffi::copied(values, count as usize)) };
    let report = &mut watch.state().report;
    if objective < report.objective {
        (report.objective, report.values) = (objective, Some(values));
    }
}

/// # Safety
/// `watch` points to a live [`Watch`].
unsafe extern "C" fn bound(watch: *const c_void, bound: f64) {
    /// From here up, CBC means "not known yet".
    const UNKNOWN: f64 = 1e49;
    // SAFETY: the caller's promise.
    let mut state = unsafe { &*watch.cast::<Watch>() }.state();
    if state.told_to_stop.is_none() && bound.abs() < UNKNOWN {
        state.report.bound = state.report.bound.max(bound);
    }
}
