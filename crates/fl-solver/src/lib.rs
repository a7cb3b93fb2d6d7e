//! The default engine of facloc: Lagrangean branch and bound for facility location.
