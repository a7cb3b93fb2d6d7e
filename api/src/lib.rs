//! A program written against the last release. It calls each function with its released signature,
//! builds and matches each type, and asks for each trait, so the compiler is the judge of whether
//! programs keep working.
//!
//! An error here is a break: mend the library, not these files. `api/record.py` writes them anew
//! at a release.

#[rustfmt::skip]
#[allow(unused, deprecated, clippy::all)]
mod released;
