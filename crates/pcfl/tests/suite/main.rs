//! The program and the search against enumeration, a plain greedy pass and worked cases.

mod generator;
mod parts;
mod search;
mod support;
