//! The ratio test with bound flipping, in Harris's two passes.

use super::{DUAL_TOLERANCE, State};
use crate::sparse::Entry;

/// Smaller entries of the pivot row are taken for rounding.
const SMALLEST_PIVOT: f64 = 1e-9;

/// A shorter step is preferred to a pivot below this share of the largest on the way.
const STABLE_SHARE: f64 = 0.05;

/// A nonbasic variable whose reduced cost the dual step drives towards the wrong sign.
#[derive(Debug, Clone, Copy)]
struct Breakpoint {
    entry: Entry,
    /// The size of the reduced cost.
    room: f64,
}

#[derive(Debug, Clone, Default)]
pub(super) struct RatioTest {
    breakpoints: Vec<Breakpoint>,
    /// Where each group of near ties starts, and its largest entry.
    groups: Vec<(usize, Entry)>,
    passed: usize,
}

impl RatioTest {
    /// The entering variable's entry in `pivot_row`, where the leaving one is `excess` above its
    /// bound. `None` if moving every variable would not bring it back.
    pub(super) fn choose(
        &mut self,
        state: &State,
        pivot_row: &[Entry],
        excess: f64,
    ) -> Option<Entry> {
        self.collect(state, pivot_row, excess.signum());
        self.groups.clear();
        let (mut slope, mut start) = (excess.abs(), 0);
        while slope > state.tolerance {
            let end = start + gather_nearest(&mut self.breakpoints[start..]);
            let group = self.breakpoints[start..end].iter().map(|point| point.entry);
            let largest = group.clone().max_by(|a, b| a.value.abs().total_cmp(&b.value.abs()))?;
            let range = |at: usize| state.upper[at] - state.lower[at];
            slope -= group.map(|entry| entry.value.abs() * range(entry.at())).sum::<f64>();
            self.groups.push((start, largest));
            start = end;
        }
        let largest = self.groups.iter().map(|(_, entry)| entry.value.abs()).fold(0.0, f64::max);
        let least = STABLE_SHARE * largest.min(1.0);
        let &(passed, entering) = self.groups.iter().rfind(|(_, e)| e.value.abs() >= least)?;
        self.passed = passed;
        Some(entering)
    }

    /// The variables that the chosen step sends to their other bound.
    pub(super) fn flipped(&self) -> impl Iterator<Item = usize> {
        self.breakpoints[..self.passed].iter().map(|point| point.entry.at())
    }

    fn collect(&mut self, state: &State, pivot_row: &[Entry], sign: f64) {
        let blank = Breakpoint { entry: Entry::default(), room: 0.0 };
        self.breakpoints.resize(pivot_row.len(), blank);
        let mut count = 0;
        // Half of the entries qualify, so a branch would be mispredicted.
        for &entry in pivot_row {
            let direction = f64::from(state.direction[entry.at()]);
            self.breakpoints[count] =
                Breakpoint { entry, room: direction * state.reduced[entry.at()] };
            count += usize::from(sign * direction * entry.value > SMALLEST_PIVOT);
        }
        self.breakpoints.truncate(count);
    }
}

/// Moves to the front, and counts, the breakpoints that tie for first within the tolerance.
fn gather_nearest(breakpoints: &mut [Breakpoint]) -> usize {
    let mut step = f64::INFINITY;
    for point in breakpoints.iter() {
        let (room, rate) = (point.room + DUAL_TOLERANCE, point.entry.value.abs());
        if room < step * rate {
            step = room / rate;
        }
    }
    let (step, mut count) = (step.max(0.0) * (1.0 + 1e-12), 0);
    for at in 0..breakpoints.len() {
        if breakpoints[at].room <= step * breakpoints[at].entry.value.abs() {
            breakpoints.swap(count, at);
            count += 1;
        }
    }
    count
}
