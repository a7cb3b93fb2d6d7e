// Written by api/record.py from 77d0e3b. Do not edit.
mod adi_sinha;
mod cflp_5approx;
mod fl_core;
mod fl_io;
mod fl_mip;
mod fl_report;
mod fl_solver;
mod limited_distance;
mod pcfl;
mod pq_active;
