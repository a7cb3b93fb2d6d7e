//! The transportation solver, judged by its own certificates.

mod cases;
mod certificate;
mod properties;
mod random;
mod stopping;
