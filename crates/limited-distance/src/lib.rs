//! Exact single-facility location with limited distances and bounds on the clients served.
