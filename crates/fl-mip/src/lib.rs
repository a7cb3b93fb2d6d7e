//! Facility-location problems as MIPs and LPs on CBC and Clp.
