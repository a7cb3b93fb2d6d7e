//! Tests through the binary, as a user runs it.

mod cases;
mod check;
mod desk;
mod distances;
mod exits;
mod flags;
mod manual;
mod outputs;
mod papers;
mod signals;
mod sites;
mod surface;
