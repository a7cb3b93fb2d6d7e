//! The transportation solver, judged by its own certificates.

mod certificate;
mod properties;
mod random;
