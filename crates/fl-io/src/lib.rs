//! Reads facility-location problems from tables and benchmark files, and writes plans.
