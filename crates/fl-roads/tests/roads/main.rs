//! Small road files of our own, read and searched through the public interface.

mod files;
mod own;
mod passages;
mod random;
mod rules;
mod snapping;
mod support;
mod tags;
mod turns;
