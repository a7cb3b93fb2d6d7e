//! Linear programs on Clp.

use std::ffi::{c_int, c_void};
use std::fmt;
use std::ops::RangeInclusive;

use fl_core::{Error, Stop, StoppedBy};

use super::ffi::{self, Order, ending};
use crate::program::{Packed, Program};

/// Clp takes larger costs and coefficients for mistakes.
const LARGEST: f64 = 1e20;

/// A linear program to minimise. It can grow and change between solves, and each solve starts from
/// the basis of the last. Separate programs can be solved on separate threads.
///
/// Clp's tolerances are absolute (1e-7), and nothing is rescaled: state the program so that the
/// costs and coefficients that matter are not far from 1.
///
/// ```
/// use fl_core::Stop;
/// use fl_mip::{Lp, LpResult, Simplex};
///
/// let mut lp = Lp::new();
/// let need = lp.add_row(4.0..=f64::INFINITY, []);
/// lp.add_column(3.0, 0.0..=10.0, [(need, 1.0)]);
/// let LpResult::Optimal(first) = lp.solve(Simplex::Dual, &Stop::never())? else { panic!() };
/// assert_eq!((first.objective(), first.duals()[need]), (12.0, 3.0));
///
/// lp.add_column(2.0, 0.0..=1.0, [(need, 1.0)]);
/// let LpResult::Optimal(second) = lp.solve(Simplex::Primal, &Stop::never())? else { panic!() };
/// assert_eq!(second.values(), [3.0, 1.0]);
/// # Ok::<(), fl_core::Error>(())
/// ```
pub struct Lp {
    clp: *mut c_void,
    /// Its entries are only those that Clp has not seen yet.
    program: Program,
    loaded_rows: usize,
    loaded_columns: usize,
    loaded_entries: usize,
}

// SAFETY: a Clp model is tied to no thread, and is reached only through `&mut self`.
unsafe impl Send for Lp {}

/// Which simplex method a solve uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simplex {
    /// Suits a first solve, added rows and changed bounds.
    Dual,
    /// Suits added columns and changed costs.
    Primal,
}

/// How a solve of an [`Lp`] ended.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum LpResult {
    /// With an optimal basic solution.
    Optimal(LpSolution),
    /// No point keeps every bound.
    Infeasible,
    /// The objective has no least value.
    Unbounded,
    /// The stop rule came first. Another solve carries on from here.
    Stopped(StoppedBy),
}

/// An optimal solution of an [`Lp`], and of its dual.
#[derive(Debug, Clone, PartialEq)]
pub struct LpSolution {
    objective: f64,
    values: Vec<f64>,
    duals: Vec<f64>,
    pivots: usize,
}

impl LpSolution {
    /// The least cost.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The value of each column.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// For each row, the rate at which the least cost grows with the row's active bound.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// The simplex iterations that this solve took.
    pub fn pivots(&self) -> usize {
        self.pivots
    }
}

impl Lp {
    /// A program with no rows and no columns.
    pub fn new() -> Self {
        // SAFETY: the setters get the model that was just made.
        let clp = unsafe {
            let clp = ffi::Clp_newModel();
            ffi::Clp_setLogLevel(clp, -1);
            ffi::Clp_scaling(clp, 0);
            // Location LPs are degenerate: perturb from the start, not after a stall.
            ffi::Clp_setPerturbation(clp, 50);
            clp
        };
        let program = Program::default();
        Self { clp, program, loaded_rows: 0, loaded_columns: 0, loaded_entries: 0 }
    }

    /// Adds a row that keeps the sum of `(column, coefficient)` terms in `range`, and returns its
    /// position.
    ///
    /// # Panics
    /// If a column does not exist.
    pub fn add_row(
        &mut self,
        range: RangeInclusive<f64>,
        terms: impl IntoIterator<Item = (usize, f64)>,
    ) -> usize {
        self.program.add_row(range, terms)
    }

    /// Adds a column with `(row, coefficient)` terms, and returns its position.
    ///
    /// # Panics
    /// If a row does not exist.
    pub fn add_column(
        &mut self,
        cost: f64,
        range: RangeInclusive<f64>,
        terms: impl IntoIterator<Item = (usize, f64)>,
    ) -> usize {
        let column = self.program.add_column(cost, range);
        terms.into_iter().for_each(|(row, value)| self.program.add_entry(row, column, value));
        column
    }

    /// Changes a column's cost.
    ///
    /// # Panics
    /// If the column does not exist.
    pub fn set_cost(&mut self, column: usize, cost: f64) {
        self.program.costs[column] = cost;
    }

    /// Changes a column's bounds.
    ///
    /// # Panics
    /// If the column does not exist.
    pub fn set_bounds(&mut self, column: usize, range: RangeInclusive<f64>) {
        self.program.columns.set(column, range);
    }

    /// Solves the program as it now stands.
    ///
    /// # Errors
    /// If a figure is not a number or is too large, or Clp gives up.
    pub fn solve(&mut self, simplex: Simplex, stop: &Stop) -> Result<LpResult, Error> {
        self.validate()?;
        if let Some(reason) = stop.reason() {
            return Ok(LpResult::Stopped(reason));
        }
        self.load();
        // SAFETY: the model is live. The watcher reads `stop` only during this solve, since every
        // solve installs a new one first.
        let status = unsafe {
            ffi::fl_clp_watch(self.clp, std::ptr::from_ref(stop).cast(), order);
            match simplex {
                Simplex::Dual => ffi::Clp_dual(self.clp, 0),
                Simplex::Primal => ffi::Clp_primal(self.clp, 0),
            };
            ffi::Clp_status(self.clp)
        };
        match (status, stop.reason()) {
            // Clp's clean-up passes can relabel an aborted solve, so its status is not trusted.
            (_, Some(reason)) => Ok(LpResult::Stopped(reason)),
            (ending::OPTIMAL, _) => Ok(LpResult::Optimal(self.solution())),
            (ending::INFEASIBLE, _) => Ok(LpResult::Infeasible),
            (ending::UNBOUNDED, _) => Ok(LpResult::Unbounded),
            _ => Err(Error::Range(format!("Clp gave up on an LP, with status {status}"))),
        }
    }

    fn validate(&self) -> Result<(), Error> {
        let Program { costs, columns, rows, entries } = &self.program;
        let mut figures = costs.iter().chain(entries.iter().map(|entry| &entry.value));
        if let Some(figure) = figures.find(|figure| figure.is_nan() || figure.abs() >= LARGEST) {
            return Err(Error::Range(format!("an LP has the cost or coefficient {figure:e}")));
        }
        let bounds = [&columns.lower, &columns.upper, &rows.lower, &rows.upper];
        if bounds.into_iter().flatten().any(|bound| bound.is_nan()) {
            return Err(Error::Invalid("an LP has a bound that is not a number".into()));
        }
        let size = self.loaded_entries + entries.len() + rows.len() + columns.len();
        match c_int::try_from(size) {
            Ok(_) => Ok(()),
            Err(_) => Err(Error::Range("an LP is too large for Clp's 32-bit indices".into())),
        }
    }

    /// Hands Clp the new rows over the old columns, then the new columns over all rows.
    fn load(&mut self) {
        let entries = std::mem::take(&mut self.program.entries);
        let Program { costs, columns, rows, .. } = &self.program;
        let (first_row, first_column) = (self.loaded_rows, self.loaded_columns);
        let in_old_columns = entries.iter().filter(|entry| (entry.column as usize) < first_column);
        let new_rows = Packed::new(
            first_row..rows.len(),
            in_old_columns.map(|entry| (entry.row, entry.column, entry.value)),
        );
        let new_columns = Packed::by_column(&entries, first_column..columns.len());
        // SAFETY: each array has the length that the counts and starts imply, `add_entry` checked
        // every index, and `validate` that they fit. Clp copies all that it is given.
        unsafe {
            ffi::Clp_addRows(
                self.clp,
                (rows.len() - first_row) as c_int,
                rows.lower[first_row..].as_ptr(),
                rows.upper[first_row..].as_ptr(),
                new_rows.starts.as_ptr(),
                new_rows.indices.as_ptr(),
                new_rows.values.as_ptr(),
            );
            ffi::Clp_addColumns(
                self.clp,
                (columns.len() - first_column) as c_int,
                columns.lower[first_column..].as_ptr(),
                columns.upper[first_column..].as_ptr(),
                costs[first_column..].as_ptr(),
                new_columns.starts.as_ptr(),
                new_columns.indices.as_ptr(),
                new_columns.values.as_ptr(),
            );
            ffi::Clp_chgColumnLower(self.clp, columns.lower.as_ptr());
            ffi::Clp_chgColumnUpper(self.clp, columns.upper.as_ptr());
            ffi::Clp_chgObjCoefficients(self.clp, costs.as_ptr());
        }
        (self.loaded_rows, self.loaded_columns) = (rows.len(), columns.len());
        self.loaded_entries += entries.len();
    }

    fn solution(&mut self) -> LpSolution {
        // SAFETY: the model is live, and holds a value per loaded column and a dual per loaded row.
        unsafe {
            LpSolution {
                objective: ffi::Clp_objectiveValue(self.clp),
                values: ffi::copied(ffi::Clp_getColSolution(self.clp), self.loaded_columns),
                duals: ffi::copied(ffi::Clp_getRowPrice(self.clp), self.loaded_rows),
                pivots: ffi::Clp_numberIterations(self.clp) as usize,
            }
        }
    }
}

/// # Safety
/// `stop` points to a live [`Stop`].
unsafe extern "C" fn order(stop: *const c_void) -> Order {
    // SAFETY: the caller's promise.
    if unsafe { &*stop.cast::<Stop>() }.is_due() { Order::Abort } else { Order::CarryOn }
}

impl Default for Lp {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for Lp {
    fn drop(&mut self) {
        // SAFETY: the model is live, and is never used again.
        unsafe { ffi::Clp_deleteModel(self.clp) }
    }
}

impl fmt::Debug for Lp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rows, columns) = (self.program.rows.len(), self.program.columns.len());
        write!(formatter, "Lp({rows} rows, {columns} columns)")
    }
}
