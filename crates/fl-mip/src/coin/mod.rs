//! Everything that touches CBC and Clp, and so all of this crate's `unsafe`.
#![allow(unsafe_code)]

// Nothing is imported from it: naming it is what links the static libraries.
extern crate cbc_src as _;

mod cbc;
mod clp;
mod ffi;
mod watch;

pub(crate) use cbc::{Job, Source};
pub use clp::{Lp, LpResult, LpSolution, Simplex};
pub(crate) use watch::{Conclusion, Report};
