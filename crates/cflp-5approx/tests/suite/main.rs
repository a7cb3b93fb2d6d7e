//! The public interface, against enumeration and worked cases.

mod generator;
mod parts;
mod search;
mod support;
