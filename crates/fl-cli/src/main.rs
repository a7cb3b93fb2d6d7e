//! The facloc command: decides where to open sites and whom each one serves.

fn main() {}
