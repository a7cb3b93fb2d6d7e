//! The local search of Bansal, Garg and Gupta for capacitated facility location.
