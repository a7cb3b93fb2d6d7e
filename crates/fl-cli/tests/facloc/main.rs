//! Tests through the binary, as a user runs it.

mod cases;
mod check;
mod desk;
mod exits;
mod flags;
mod manual;
mod outputs;
mod papers;
mod surface;
