//! The bounded dual simplex.
//!
//! Row `i` has a logical variable `n + i`, equal to its scaled activity. Every variable has two
//! finite bounds, so any basis is dual feasible once each nonbasic variable is at the right one:
//! there is no first phase, and a solve can start from whatever the last one left.

mod basis;
mod iteration;
mod proof;
mod ratio;

use std::sync::Arc;

use fl_core::Stop;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::factor::Factor;
use crate::program::{Program, Row, power_of_two_near};
use crate::sparse::{Entry, Packed};
pub(crate) use basis::Basis;
pub(crate) use proof::Proof;
use ratio::RatioTest;

/// How far a basic variable may usually be outside its bounds.
pub(crate) const PRIMAL_TOLERANCE: f64 = 1e-7;

/// How far a reduced cost may have the wrong sign, where a usual cost is 1.
const DUAL_TOLERANCE: f64 = 1e-9;

/// The relative change to costs that breaks ties. It weakens bounds by about as much.
const PERTURBATION: f64 = 2e-7;

/// How a solve ended. Only `Infeasible` and `CutOff` are proved; any may be followed by a proof.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Optimal,
    Infeasible,
    /// The proved bound reached the cutoff.
    CutOff,
    /// Out of iterations or time, or the arithmetic failed.
    Unfinished,
}

/// What a pivot changes, beside the factors.
#[derive(Debug, Clone, Default)]
struct State {
    lower: Vec<f64>,
    upper: Vec<f64>,
    /// Scaled, perturbed and shifted.
    costs: Vec<f64>,
    values: Vec<f64>,
    reduced: Vec<f64>,
    /// The way that a nonbasic variable can move; 0 if it is basic or fixed.
    direction: Vec<i8>,
    is_basic: Vec<bool>,
    /// The variable in each slot of the basis.
    basic: Vec<u32>,
    /// By slot, the squared norm of that row of the inverse: the steepest-edge weight.
    weights: Vec<f64>,
    objective: f64,
    /// How far a basic variable may be outside its bounds.
    tolerance: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Simplex {
    program: Arc<Program>,
    cost_scale: f64,
    /// The costs before any shift.
    perturbed: Vec<f64>,
    /// No column's bound is larger.
    largest_bound: f64,
    rows: Arc<Vec<Arc<Row>>>,
    /// For each row, how many agings in a row have found it slack.
    ages: Vec<u8>,
    /// The scaled matrix, logical variables included.
    columns: Packed,
    state: State,
    factor: Factor,
    are_columns_current: bool,
    is_factored: bool,
    are_values_current: bool,
    /// The state and the number of updates to return to, while a trial lasts.
    saved: State,
    trial: Option<usize>,
    scratch: Scratch,
    pub(crate) iterations: u64,
    /// The work at which a solve breaks off, to be taken up by the next.
    pub(crate) pause_at: u64,
}

#[derive(Debug, Clone, Default)]
struct Scratch {
    ratio_test: RatioTest,
    basis_columns: Packed,
    /// The slots that may be outside their bounds.
    infeasible: Vec<u32>,
    /// By slot, the squared distance from the bounds; negative if it is not in the list.
    infeasibility: Vec<f64>,
    inverse_row: Vec<Entry>,
    pivot_row: Vec<Entry>,
    pivot_column: Vec<Entry>,
    moved: Vec<Entry>,
    /// All zeros between uses.
    by_column: Vec<f64>,
    by_slot: Vec<f64>,
}

impl Simplex {
    /// The relaxation of `program`'s columns, with no rows yet.
    pub(crate) fn new(program: Arc<Program>) -> Self {
        let width = program.column_count();
        let cost_scale = 1.0 / power_of_two_near(usual_size(&program.costs));
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let perturb = |cost: &f64| {
            let cost = cost * cost_scale;
            cost + PERTURBATION * (cost.abs() + 0.1) * random.random_range(0.5..1.0)
        };
        let perturbed: Vec<f64> = program.costs.iter().map(perturb).collect();
        let bounds = program.lower.iter().chain(&program.upper);
        Self {
            cost_scale,
            largest_bound: bounds.fold(1.0, |largest, bound| bound.abs().max(largest)),
            state: State {
                lower: program.lower.clone(),
                upper: program.upper.clone(),
                costs: perturbed.clone(),
                values: program.lower.clone(),
                reduced: perturbed.clone(),
                direction: vec![1; width],
                is_basic: vec![false; width],
                tolerance: PRIMAL_TOLERANCE,
                ..State::default()
            },
            perturbed,
            program,
            rows: Arc::default(),
            ages: Vec::new(),
            columns: Packed::default(),
            factor: Factor::default(),
            are_columns_current: false,
            is_factored: false,
            are_values_current: false,
            saved: State::default(),
            trial: None,
            scratch: Scratch { by_column: vec![0.0; width], ..Scratch::default() },
            iterations: 0,
            pause_at: u64::MAX,
        }
    }

    fn width(&self) -> usize {
        self.perturbed.len()
    }

    pub(crate) fn rows(&self) -> &[Arc<Row>] {
        &self.rows
    }

    /// The columns' values.
    pub(crate) fn values(&self) -> &[f64] {
        &self.state.values[..self.width()]
    }

    pub(crate) fn activity(&self, row: usize) -> f64 {
        self.state.values[self.width() + row] / self.rows[row].scale
    }

    /// The objective under the perturbed costs: near a bound, but no proof.
    pub(crate) fn estimate(&self) -> f64 {
        self.state.objective / self.cost_scale + self.program.offset
    }

    /// The entries touched so far, each about a nanosecond.
    pub(crate) fn work(&self) -> u64 {
        self.factor.work
    }

    /// Counts work that was done on this relaxation's behalf.
    pub(crate) fn charge(&mut self, work: usize) {
        self.factor.work += work as u64;
    }

    pub(crate) fn set_tolerance(&mut self, tolerance: f64) {
        self.state.tolerance = tolerance;
    }

    /// By row, in the program's own units.
    pub(crate) fn duals(&self) -> Vec<f64> {
        let dual = |(row, at): (&Arc<Row>, usize)| {
            (self.state.reduced[at] - self.state.costs[at]) * row.scale / self.cost_scale
        };
        self.rows.iter().zip(self.width()..).map(dual).collect()
    }

    pub(crate) fn set_bounds(&mut self, lower: &[f64], upper: &[f64]) {
        self.state.lower[..lower.len()].copy_from_slice(lower);
        self.state.upper[..upper.len()].copy_from_slice(upper);
        self.are_values_current = false;
    }

    /// Drops the perturbation until the next [`restore`](Self::restore), for the last digits of
    /// a bound.
    pub(crate) fn use_exact_costs(&mut self) {
        self.state.costs.fill(0.0);
        for (cost, exact) in self.state.costs.iter_mut().zip(&self.program.costs) {
            *cost = exact * self.cost_scale;
        }
        self.is_factored = false;
    }

    /// Pivots until the relaxation is solved, or its bound is proved to reach `cutoff`.
    pub(crate) fn solve(&mut self, cutoff: f64, most_iterations: u64, stop: &Stop) -> Ending {
        self.prepare();
        self.iterate(cutoff, most_iterations, stop)
    }

    /// Remembers the present, so that several trials can each [return](Self::undo_trial) to it.
    /// Until [`end_trials`](Self::end_trials), only bounds may change.
    pub(crate) fn begin_trials(&mut self) {
        self.is_factored &= !self.factor.is_stale();
        self.prepare();
        self.saved.copy_from(&self.state);
        self.trial = Some(self.factor.updates());
    }

    pub(crate) fn undo_trial(&mut self) {
        self.state.copy_from(&self.saved);
        self.factor.rewind(self.trial.unwrap_or(self.factor.updates()));
        self.charge(2 * self.state.values.len());
    }

    pub(crate) fn end_trials(&mut self) {
        self.trial = None;
    }

    /// The basic columns, each with its slot and its steepest-edge weight.
    pub(crate) fn basic_columns(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let slots = self.state.basic.iter().zip(&self.state.weights).enumerate();
        slots
            .map(|(slot, (&column, &weight))| (column as usize, slot, weight))
            .filter(|&(column, ..)| column < self.width())
    }

    /// The multiples of the rows that sum to the tableau's row for `slot`.
    pub(crate) fn tableau_multipliers(&mut self, slot: usize) -> Vec<Entry> {
        let mut multipliers = Vec::new();
        self.factor.solve_transposed(&[Entry::new(slot, 1.0)], &mut multipliers);
        multipliers.iter_mut().for_each(|entry| entry.value *= self.rows[entry.at()].scale);
        multipliers
    }
}

impl State {
    /// A derived `clone_from` would allocate.
    fn copy_from(&mut self, other: &Self) {
        self.lower.clone_from(&other.lower);
        self.upper.clone_from(&other.upper);
        self.costs.clone_from(&other.costs);
        self.values.clone_from(&other.values);
        self.reduced.clone_from(&other.reduced);
        self.direction.clone_from(&other.direction);
        self.is_basic.clone_from(&other.is_basic);
        self.basic.clone_from(&other.basic);
        self.weights.clone_from(&other.weights);
        (self.objective, self.tolerance) = (other.objective, other.tolerance);
    }
}

/// A size that most nonzero costs reach. Large ones are often there to be avoided.
fn usual_size(costs: &[f64]) -> f64 {
    let mut sizes: Vec<f64> = costs.iter().map(|c| c.abs()).filter(|&size| size > 0.0).collect();
    let rank = sizes.len() / 3;
    if sizes.is_empty() { 1.0 } else { *sizes.select_nth_unstable_by(rank, f64::total_cmp).1 }
}
