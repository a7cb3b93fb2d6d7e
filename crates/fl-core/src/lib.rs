//! Facility-location problems, checked plans and a warm-starting transportation solver.
