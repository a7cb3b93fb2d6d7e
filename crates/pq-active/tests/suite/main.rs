//! The method against the LP written out in full, against enumeration, and on worked cases.

mod generator;
mod lp;
mod parts;
mod search;
mod support;
