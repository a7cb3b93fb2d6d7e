//! LP rounding and local search for the p/q-active facility location problem.
