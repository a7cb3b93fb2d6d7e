//! Changes to the rows and the basis, and recomputing what follows from them.

use std::sync::Arc;

use super::{DUAL_TOLERANCE, Scratch, Simplex, State};
use crate::program::Row;
use crate::sparse::{Entry, add_multiple};

/// A reduced cost that is wrong by less than this has its cost shifted; a worse one changes bound.
const LARGEST_SHIFT: f64 = 20.0 * DUAL_TOLERANCE;

/// The rows and the basis of a solve, from which any simplex of the same program can go on.
#[derive(Debug)]
pub(crate) struct Basis {
    rows: Arc<Vec<Arc<Row>>>,
    ages: Vec<u8>,
    basic: Vec<(u32, f32)>,
}

impl Simplex {
    pub(crate) fn add_rows(&mut self, rows: impl IntoIterator<Item = Arc<Row>>) {
        for row in rows {
            self.state.basic.push(self.state.values.len() as u32);
            // Too low a weight is corrected when its row is first chosen.
            self.state.weights.push(1.0);
            self.push_logical(&row, true);
            self.ages.push(0);
            Arc::make_mut(&mut self.rows).push(row);
            (self.are_columns_current, self.is_factored) = (false, false);
        }
    }

    fn push_logical(&mut self, row: &Row, is_basic: bool) {
        let (state, beyond) = (&mut self.state, row.size * self.largest_bound * row.scale + 1.0);
        state.lower.push((row.lower * row.scale).max(-beyond));
        state.upper.push((row.upper * row.scale).min(beyond));
        state.costs.push(0.0);
        state.values.push(0.0);
        state.reduced.push(0.0);
        state.direction.push(if row.lower.is_finite() { 1 } else { -1 });
        state.is_basic.push(is_basic);
    }

    fn replace_rows(&mut self, rows: Arc<Vec<Arc<Row>>>) {
        let (width, state) = (self.width(), &mut self.state);
        let State { lower, upper, costs, values, reduced, .. } = state;
        [lower, upper, costs, values, reduced].into_iter().for_each(|list| list.truncate(width));
        state.direction.truncate(width);
        state.is_basic.truncate(width);
        rows.iter().for_each(|row| self.push_logical(row, false));
        self.rows = rows;
        self.are_columns_current = false;
    }

    /// Counts one more solve for each row that is slack.
    pub(crate) fn age_rows(&mut self) {
        let is_slack = &self.state.is_basic[self.perturbed.len()..];
        for (age, &is_slack) in self.ages.iter_mut().zip(is_slack) {
            *age = if is_slack { age.saturating_add(1) } else { 0 };
        }
    }

    /// Removes the slack rows for which `is_idle(row, age)`, if there are at least `fewest`.
    pub(crate) fn remove_rows(&mut self, fewest: usize, is_idle: impl Fn(&Row, u8) -> bool) {
        let width = self.width();
        let stays = |&row: &usize| {
            !self.state.is_basic[width + row] || !is_idle(&self.rows[row], self.ages[row])
        };
        let kept: Vec<usize> = (0..self.rows.len()).filter(stays).collect();
        if self.rows.len() - kept.len() < fewest.max(1) {
            return;
        }
        let mut renumbered = vec![None; self.rows.len()];
        kept.iter().zip(width as u32..).for_each(|(&row, to)| renumbered[row] = Some(to));
        let slots = self.state.basic.iter().zip(&self.state.weights);
        let basic = slots.filter_map(|(&variable, &weight)| {
            let row = (variable as usize).checked_sub(width);
            Some((row.map_or(Some(variable), |row| renumbered[row])?, weight as f32))
        });
        self.restore(&Basis {
            rows: Arc::new(kept.iter().map(|&row| self.rows[row].clone()).collect()),
            ages: kept.iter().map(|&row| self.ages[row]).collect(),
            basic: basic.collect(),
        });
    }

    pub(crate) fn basis(&self) -> Basis {
        let slots = self.state.basic.iter().zip(&self.state.weights);
        let basic = slots.map(|(&variable, &weight)| (variable, weight as f32)).collect();
        Basis { rows: self.rows.clone(), ages: self.ages.clone(), basic }
    }

    pub(crate) fn restore(&mut self, basis: &Basis) {
        if !Arc::ptr_eq(&self.rows, &basis.rows) {
            self.replace_rows(basis.rows.clone());
        }
        self.ages.clone_from(&basis.ages);
        let state = &mut self.state;
        state.costs.fill(0.0);
        state.costs[..self.perturbed.len()].copy_from_slice(&self.perturbed);
        state.is_basic.fill(false);
        state.basic.clear();
        state.weights.clear();
        for &(variable, weight) in &basis.basic {
            state.is_basic[variable as usize] = true;
            state.basic.push(variable);
            state.weights.push(weight.into());
        }
        self.is_factored = false;
    }

    /// Brings the factors, the reduced costs and the values up to date.
    pub(super) fn prepare(&mut self) {
        if !self.are_columns_current {
            self.transpose();
        }
        if !self.is_factored {
            self.factorise();
            self.compute_reduced_costs();
            self.are_values_current = false;
        }
        if !self.are_values_current {
            self.place_nonbasic();
            self.compute_values();
        }
        (self.are_columns_current, self.is_factored, self.are_values_current) = (true, true, true);
    }

    fn transpose(&mut self) {
        let rows = self.rows.iter().map(|row| (&row.entries[..], row.scale));
        self.columns.transpose_from(self.perturbed.len(), rows);
        (0..self.rows.len()).for_each(|row| self.columns.push_line([Entry::new(row, -1.0)]));
        self.scratch.by_slot.resize(self.rows.len(), 0.0);
        self.charge(4 * self.columns.entries.len());
    }

    fn factorise(&mut self) {
        let columns = &mut self.scratch.basis_columns;
        columns.truncate(0);
        for &variable in &self.state.basic {
            columns.push_line(self.columns.line(variable as usize).iter().copied());
        }
        let replaced = self.factor.build(columns);
        for &(slot, _) in &replaced {
            self.state.is_basic[self.state.basic[slot] as usize] = false;
        }
        for (slot, row) in replaced {
            let logical = self.width() + row;
            (self.state.basic[slot], self.state.weights[slot]) = (logical as u32, 1.0);
            self.state.is_basic[logical] = true;
        }
    }

    fn compute_reduced_costs(&mut self) {
        let (width, state, scratch) = (self.width(), &mut self.state, &mut self.scratch);
        let costs = state.basic.iter().enumerate();
        let costs = costs.map(|(slot, &variable)| Entry::new(slot, state.costs[variable as usize]));
        scratch.moved.clear();
        scratch.moved.extend(costs.filter(|entry| entry.value != 0.0));
        self.factor.solve_transposed(&scratch.moved, &mut scratch.inverse_row);
        state.reduced.clone_from(&state.costs);
        for dual in &scratch.inverse_row {
            let row = &self.rows[dual.at()];
            add_multiple(&mut state.reduced, -dual.value * row.scale, &row.entries);
            state.reduced[width + dual.at()] += dual.value;
            self.factor.work += row.entries.len() as u64;
        }
        state.basic.iter().for_each(|&variable| state.reduced[variable as usize] = 0.0);
    }

    /// Puts each nonbasic variable at the bound that its reduced cost asks for.
    fn place_nonbasic(&mut self) {
        let state = &mut self.state;
        for variable in 0..state.values.len() {
            let (lower, upper) = (state.lower[variable], state.upper[variable]);
            if state.is_basic[variable] || lower == upper {
                (state.direction[variable], state.values[variable]) = (0, lower);
                continue;
            }
            let (reduced, mut direction) = (state.reduced[variable], state.direction[variable]);
            if direction == 0 || reduced.abs() > LARGEST_SHIFT {
                direction = if reduced < 0.0 { -1 } else { 1 };
            } else if reduced * f64::from(direction) < -DUAL_TOLERANCE {
                state.costs[variable] -= reduced;
                state.reduced[variable] = 0.0;
            }
            state.direction[variable] = direction;
            state.values[variable] = if direction > 0 { lower } else { upper };
        }
    }

    fn compute_values(&mut self) {
        let (state, scratch) = (&mut self.state, &mut self.scratch);
        state.basic.iter().for_each(|&variable| state.values[variable as usize] = 0.0);
        scratch.moved.clear();
        for (variable, &value) in state.values.iter().enumerate().filter(|(_, v)| **v != 0.0) {
            let column = self.columns.line(variable).iter();
            scratch
                .moved
                .extend(column.map(|entry| Entry { value: -value * entry.value, ..*entry }));
        }
        self.factor.solve(&scratch.moved, false, |slot, value| {
            state.values[state.basic[slot] as usize] = value;
        });
        state.objective = state.costs.iter().zip(&state.values).map(|(c, x)| c * x).sum();
        self.factor.work += (6 * state.values.len() + 2 * scratch.moved.len()) as u64;
    }

    pub(super) fn list_infeasible_slots(&mut self) {
        self.scratch.infeasible.clear();
        self.scratch.infeasibility.clear();
        self.scratch.infeasibility.resize(self.rows.len(), -1.0);
        for slot in 0..self.rows.len() {
            self.scratch.review(&self.state, slot);
        }
    }
}

impl Scratch {
    /// Notes how far the variable in `slot` is outside its bounds.
    #[inline]
    pub(super) fn review(&mut self, state: &State, slot: usize) {
        let variable = state.basic[slot] as usize;
        let value = state.values[variable];
        let (below, above) = (state.lower[variable] - value, value - state.upper[variable]);
        let excess = if below > above { below } else { above };
        let noted = &mut self.infeasibility[slot];
        if excess > state.tolerance {
            if *noted < 0.0 {
                self.infeasible.push(slot as u32);
            }
            *noted = excess * excess;
        } else if *noted > 0.0 {
            *noted = 0.0;
        }
    }
}
