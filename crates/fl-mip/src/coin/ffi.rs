//! Declarations of `hooks.cpp` and of the part of Clp's C interface that is used.

use std::ffi::{c_char, c_int, c_void};

/// What a running solver is told when it asks.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C)]
pub(super) enum Order {
    CarryOn,
    /// End the search, but finish the LPs that hand its last solution up.
    WindDown,
    /// Leave even an LP unfinished.
    Abort,
}

/// How CBC says that a solve ended. Clp's statuses have the same numbers.
pub(super) mod ending {
    use std::ffi::c_int;

    pub(in crate::coin) const OPTIMAL: c_int = 0;
    pub(in crate::coin) const INFEASIBLE: c_int = 1;
    pub(in crate::coin) const UNBOUNDED: c_int = 2;
}

pub(super) type Ask = unsafe extern "C" fn(context: *const c_void) -> Order;

#[repr(C)]
pub(super) struct Hooks {
    pub(super) context: *const c_void,
    pub(super) order: Ask,
    pub(super) solution: unsafe extern "C" fn(*const c_void, f64, *const f64, c_int),
    pub(super) bound: unsafe extern "C" fn(*const c_void, f64),
}

unsafe extern "C" {
    pub(super) fn fl_clp_watch(clp: *mut c_void, context: *const c_void, order: Ask);
    pub(super) fn fl_cbc_watch(cbc: *mut c_void, hooks: &Hooks);
    pub(super) fn fl_cbc_conclude(cbc: *mut c_void, hooks: &Hooks) -> c_int;
    pub(super) fn fl_cbc_read(
        cbc: *mut c_void,
        path: *const c_char,
        is_lp: bool,
        maximises: &mut bool,
    ) -> bool;

    pub(super) fn Clp_newModel() -> *mut c_void;
    pub(super) fn Clp_deleteModel(clp: *mut c_void);
    pub(super) fn Clp_setLogLevel(clp: *mut c_void, level: c_int);
    pub(super) fn Clp_scaling(clp: *mut c_void, mode: c_int);
    pub(super) fn Clp_setPerturbation(clp: *mut c_void, mode: c_int);
    pub(super) fn Clp_addRows(
        clp: *mut c_void,
        count: c_int,
        lower: *const f64,
        upper: *const f64,
        starts: *const c_int,
        columns: *const c_int,
        values: *const f64,
    );
    pub(super) fn Clp_addColumns(
        clp: *mut c_void,
        count: c_int,
        lower: *const f64,
        upper: *const f64,
        costs: *const f64,
        starts: *const c_int,
        rows: *const c_int,
        values: *const f64,
    );
    pub(super) fn Clp_chgColumnLower(clp: *mut c_void, lower: *const f64);
    pub(super) fn Clp_chgColumnUpper(clp: *mut c_void, upper: *const f64);
    pub(super) fn Clp_chgObjCoefficients(clp: *mut c_void, costs: *const f64);
    pub(super) fn Clp_dual(clp: *mut c_void, values_pass: c_int) -> c_int;
    pub(super) fn Clp_primal(clp: *mut c_void, values_pass: c_int) -> c_int;
    pub(super) fn Clp_status(clp: *mut c_void) -> c_int;
    pub(super) fn Clp_numberIterations(clp: *mut c_void) -> c_int;
    pub(super) fn Clp_objectiveValue(clp: *mut c_void) -> f64;
    pub(super) fn Clp_getColSolution(clp: *mut c_void) -> *const f64;
    pub(super) fn Clp_getRowPrice(clp: *mut c_void) -> *const f64;
}

/// Copies an array that a solver owns.
///
/// # Safety
/// `values` is null or points to `count` numbers.
pub(super) unsafe fn copied(values: *const f64, count: usize) -> Vec<f64> {
    if values.is_null() {
        return Vec::new();
    }
    // SAFETY: the caller's promise.
    unsafe { std::slice::from_raw_parts(values, count) }.to_vec()
}
