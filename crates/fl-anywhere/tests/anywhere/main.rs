//! Placing against enumerated partitions, known answers, and larger problems.

mod cases;
mod coupled;
mod enumeration;
mod large;
mod partitions;
mod support;
