//! Bounds by weak duality. For any multipliers `y`, every solution costs at least
//!
//! ```text
//! Σ_i y[i]·(the limit of row i that the sign of y[i] picks) + Σ_j min (c − yA)[j]·x[j]
//! ```
//!
//! This is summed from the program's own figures, less an allowance for the rounding of that sum.
//! Errors in the simplex can only make `y` poor, and so the bound weak.

use super::Simplex;
use crate::program::ROW_TOLERANCE;
use crate::sparse::{Entry, add_multiple};

/// A bound on every solution within the column bounds for which it was made.
#[derive(Debug, Clone)]
pub(crate) struct Proof {
    bound: f64,
    reduced_costs: Vec<f64>,
}

impl Proof {
    pub(crate) fn bound(&self) -> f64 {
        self.bound
    }

    /// What the bound gains for each unit that a column moves from its cheaper end: the lower
    /// bound if this is positive.
    pub(crate) fn reduced_costs(&self) -> &[f64] {
        &self.reduced_costs
    }
}

impl Simplex {
    /// What the present duals prove, whether or not the solve has ended.
    pub(crate) fn prove(&mut self) -> Proof {
        let (width, state) = (self.width(), &self.state);
        let duals = (0..self.rows.len()).filter(|row| !state.is_basic[width + row]).map(|row| {
            let dual = state.reduced[width + row] - state.costs[width + row];
            Entry::new(row, dual / self.cost_scale)
        });
        let mut reduced_costs = self.program.costs.clone();
        let (sum, rounding, _) = self.weak_dual(duals, &mut reduced_costs);
        let bound = sum - rounding + self.program.offset;
        self.charge(self.columns.entries.len() / 2 + 4 * width);
        Proof { bound: if bound.is_finite() { bound } else { f64::NEG_INFINITY }, reduced_costs }
    }

    /// Whether the scratch's row of the inverse, times `sign`, is Farkas's certificate, even with
    /// every row widened by its tolerance.
    pub(super) fn proves_infeasibility(&self, sign: f64) -> bool {
        let ray = self.scratch.inverse_row.iter().map(|e| Entry { value: sign * e.value, ..*e });
        let (sum, rounding, widening) = self.weak_dual(ray, &mut vec![0.0; self.width()]);
        sum > rounding + widening
    }

    /// Turns `costs` into reduced costs. Returns the sum, the most that rounding has added to it,
    /// and what the rows' tolerances are worth.
    fn weak_dual(&self, duals: impl Iterator<Item = Entry>, costs: &mut [f64]) -> (f64, f64, f64) {
        let (mut sum, mut size, mut widening) = (fl_core::quantity::Sum::default(), 0.0, 0.0);
        let mut rows = 4.0f64;
        for dual in duals {
            let row = &self.rows[dual.at()];
            let multiplier = dual.value * row.scale;
            let limit = if multiplier > 0.0 { row.lower } else { row.upper };
            if limit.is_finite() && multiplier != 0.0 {
                add_multiple(costs, -multiplier, &row.entries);
                sum += multiplier * limit;
                size += multiplier.abs() * (limit.abs() + row.size * self.largest_bound);
                widening += ROW_TOLERANCE * (dual.value.abs() + (multiplier * limit).abs());
                rows += 1.0;
            }
        }
        for (column, &cost) in costs.iter().enumerate() {
            let end = if cost > 0.0 { self.state.lower[column] } else { self.state.upper[column] };
            if end != 0.0 {
                sum += cost * end;
                size += (cost * end).abs();
            }
        }
        // A reduced cost is a sum of at most `rows` terms.
        (sum.value(), f64::EPSILON * rows * size, widening)
    }
}
