//! The solvers against enumeration, each other and known answers.

mod agreement;
mod anywhere;
mod cases;
mod draw;
mod parts;
