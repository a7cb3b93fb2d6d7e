//! The pivot loop.

use fl_core::Stop;

use super::{Ending, Simplex};
use crate::sparse::{Entry, add_multiple};

/// The work between two looks at the clock.
const WORK_PER_LOOK: u64 = 500_000;

/// After this many failures of the arithmetic, a solve gives up.
const MOST_FAILURES: u32 = 8;

const NEGLIGIBLE: f64 = 1e-12;
const LEAST_WEIGHT: f64 = 1e-4;

enum Step {
    Pivoted,
    Ended(Ending),
    /// The factors have lost their accuracy.
    Failed,
}

impl Simplex {
    pub(super) fn iterate(&mut self, cutoff: f64, most_iterations: u64, stop: &Stop) -> Ending {
        self.list_infeasible_slots();
        let (mut worth_proving, mut failures) = (cutoff, 0);
        let mut next_look = self.work() + WORK_PER_LOOK;
        // Far more than any solve needs, unless it cycles.
        let ample = 10_000 + 50 * self.state.values.len() as u64;
        for _ in 0..most_iterations.min(ample) {
            if self.estimate() >= worth_proving {
                let shortfall = cutoff - self.prove().bound();
                if shortfall <= 0.0 {
                    return Ending::CutOff;
                }
                worth_proving = self.estimate() + 2.0 * shortfall;
            }
            if self.work() >= next_look {
                next_look = self.work() + WORK_PER_LOOK;
                if self.work() >= self.pause_at || stop.is_due() {
                    break;
                }
            }
            let has_failed = match self.step() {
                Step::Ended(ending) => return ending,
                Step::Pivoted => false,
                Step::Failed => true,
            };
            failures += u32::from(has_failed);
            let is_trial = self.trial.is_some();
            if failures > MOST_FAILURES || (is_trial && (has_failed || self.factor.is_full())) {
                break;
            }
            if !is_trial && (has_failed || self.factor.is_stale()) {
                self.is_factored = false;
                self.prepare();
                self.list_infeasible_slots();
            }
        }
        Ending::Unfinished
    }

    fn step(&mut self) -> Step {
        let Some(slot) = self.choose_leaving() else { return Step::Ended(Ending::Optimal) };
        self.compute_pivot_row();
        let (state, scratch) = (&self.state, &mut self.scratch);
        let leaving = state.basic[slot] as usize;
        let value = state.values[leaving];
        let target = value.max(state.lower[leaving]).min(state.upper[leaving]);
        let excess = value - target;
        let Some(entering) = scratch.ratio_test.choose(state, &scratch.pivot_row, excess) else {
            let is_proved = self.proves_infeasibility(excess.signum());
            return if is_proved { Step::Ended(Ending::Infeasible) } else { Step::Failed };
        };
        let pivot = self.compute_pivot_column(entering.at(), slot);
        let error = (pivot - entering.value).abs();
        let allowed = if self.factor.updates() == 0 { 1e-3 } else { 1e-7 };
        if error.is_nan() || error > allowed * pivot.abs() {
            return Step::Failed;
        }
        self.update_weights(slot, pivot);
        self.flip_bounds();
        self.update_values(slot, entering.at(), target, pivot);
        self.update_reduced_costs(entering);
        self.exchange(slot, entering.at(), excess);
        self.factor.update(slot, pivot);
        self.iterations += 1;
        Step::Pivoted
    }

    /// Dual steepest edge. It leaves the slot's row of the inverse in the scratch.
    fn choose_leaving(&mut self) -> Option<usize> {
        let (scratch, weights) = (&mut self.scratch, &mut self.state.weights);
        loop {
            let (mut best, mut best_score) = (None, 0.0);
            scratch.infeasible.retain(|&slot| {
                let (slot, squared) = (slot as usize, &mut scratch.infeasibility[slot as usize]);
                if *squared > best_score * weights[slot] {
                    (best, best_score) = (Some(slot), *squared / weights[slot]);
                } else if *squared == 0.0 {
                    *squared = -1.0;
                }
                *squared > 0.0
            });
            let slot = best?;
            self.factor.work += 2 * scratch.infeasible.len() as u64;
            self.factor.solve_transposed(&[Entry::new(slot, 1.0)], &mut scratch.inverse_row);
            let exact: f64 = scratch.inverse_row.iter().map(|e| e.value * e.value).sum();
            let believed = std::mem::replace(&mut weights[slot], exact.max(LEAST_WEIGHT));
            if believed >= 0.25 * weights[slot] {
                return Some(slot);
            }
        }
    }

    fn compute_pivot_row(&mut self) {
        let (width, scratch) = (self.width(), &mut self.scratch);
        let mut touched = 0;
        for multiplier in &scratch.inverse_row {
            let row = &self.rows[multiplier.at()];
            add_multiple(&mut scratch.by_column, multiplier.value * row.scale, &row.entries);
            touched += row.entries.len();
        }
        scratch.pivot_row.resize(touched.min(width) + 1, Entry::default());
        let mut count = 0;
        let mut collect = |column: usize| {
            let value = std::mem::take(&mut scratch.by_column[column]);
            scratch.pivot_row[count] = Entry::new(column, value);
            count += usize::from(value.abs() > NEGLIGIBLE);
        };
        if touched < width {
            for multiplier in &scratch.inverse_row {
                self.rows[multiplier.at()].entries.iter().for_each(|entry| collect(entry.at()));
            }
        } else {
            (0..width).for_each(collect);
        }
        scratch.pivot_row.truncate(count);
        let logicals = scratch.inverse_row.iter().map(|e| Entry::new(width + e.at(), -e.value));
        scratch.pivot_row.extend(logicals);
        self.factor.work += (touched + touched.min(width) + 6 * scratch.pivot_row.len()) as u64;
    }

    /// Returns its entry at `slot`.
    fn compute_pivot_column(&mut self, entering: usize, slot: usize) -> f64 {
        let (column, mut pivot) = (&mut self.scratch.pivot_column, 0.0);
        column.clear();
        self.factor.solve(self.columns.line(entering), true, |at, value| {
            column.push(Entry::new(at, value));
            if at == slot {
                pivot = value;
            }
        });
        self.factor.work += 8 * column.len() as u64;
        pivot
    }

    /// Forrest and Goldfarb's recurrence.
    fn update_weights(&mut self, slot: usize, pivot: f64) {
        let (scratch, weights) = (&mut self.scratch, &mut self.state.weights);
        self.factor.solve(&scratch.inverse_row, false, |at, value| scratch.by_slot[at] = value);
        let leaving = weights[slot];
        for entry in &scratch.pivot_column {
            let ratio = entry.value / pivot;
            let change = ratio * (ratio * leaving - 2.0 * scratch.by_slot[entry.at()]);
            weights[entry.at()] = (weights[entry.at()] + change).max(LEAST_WEIGHT);
        }
        weights[slot] = (leaving / (pivot * pivot)).max(LEAST_WEIGHT);
        scratch.by_slot.fill(0.0);
    }

    fn flip_bounds(&mut self) {
        let (state, scratch) = (&mut self.state, &mut self.scratch);
        let mut moved = std::mem::take(&mut scratch.moved);
        moved.clear();
        for variable in scratch.ratio_test.flipped() {
            let is_rising = state.direction[variable] > 0;
            let bound = if is_rising { state.upper[variable] } else { state.lower[variable] };
            let change = bound - std::mem::replace(&mut state.values[variable], bound);
            state.direction[variable] *= -1;
            state.objective += change * state.reduced[variable];
            let column = self.columns.line(variable).iter();
            moved.extend(column.map(|entry| Entry { value: change * entry.value, ..*entry }));
        }
        if !moved.is_empty() {
            self.factor.solve(&moved, false, |slot, change| {
                state.values[state.basic[slot] as usize] -= change;
                scratch.review(state, slot);
            });
        }
        scratch.moved = moved;
    }

    fn update_values(&mut self, slot: usize, entering: usize, target: f64, pivot: f64) {
        let (state, scratch) = (&mut self.state, &mut self.scratch);
        let leaving = state.basic[slot] as usize;
        let step = (state.values[leaving] - target) / pivot;
        let column = std::mem::take(&mut scratch.pivot_column);
        for entry in &column {
            state.values[state.basic[entry.at()] as usize] -= step * entry.value;
            scratch.review(state, entry.at());
        }
        scratch.pivot_column = column;
        if state.reduced[entering] * f64::from(state.direction[entering]) < 0.0 {
            // Harris's test let the sign go wrong; shifting the cost keeps the step forwards.
            let shift = -std::mem::take(&mut state.reduced[entering]);
            state.costs[entering] += shift;
            state.objective += shift * state.values[entering];
        }
        state.objective += step * state.reduced[entering];
        state.values[entering] += step;
        state.values[leaving] = target;
    }

    fn update_reduced_costs(&mut self, entering: Entry) {
        let step = self.state.reduced[entering.at()] / entering.value;
        add_multiple(&mut self.state.reduced, -step, &self.scratch.pivot_row);
        self.state.reduced[entering.at()] = 0.0;
    }

    fn exchange(&mut self, slot: usize, entering: usize, excess: f64) {
        let state = &mut self.state;
        let leaving = std::mem::replace(&mut state.basic[slot], entering as u32) as usize;
        (state.is_basic[leaving], state.is_basic[entering]) = (false, true);
        let is_fixed = state.lower[leaving] == state.upper[leaving];
        state.direction[leaving] = if is_fixed { 0 } else { -excess.signum() as i8 };
        state.direction[entering] = 0;
        self.scratch.review(state, slot);
    }
}
