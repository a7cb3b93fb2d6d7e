//! The model on cases small enough to work out by hand, and the knapsacks against enumeration.

mod account;
mod checker;
mod client_columns;
mod infeasibility;
mod knapsack;
mod problem;

use fl_core::ndarray::array;
use fl_core::{Client, Distances, Problem, ProblemBuilder, Site, Supplier};

/// Alder in two sizes and Birch, with clients of demand 3, 4 and 5.
fn depots() -> ProblemBuilder {
    let sites = vec![
        Site::new(10.0).with_capacity(5.0).with_unit_cost(2.0),
        Site::new(25.0).with_capacity(12.0).with_unit_cost(1.0),
        Site::new(12.0).with_capacity(9.0),
    ];
    let distances = array![[1.0, 2.0, 9.0], [1.0, 2.0, 9.0], [8.0, 3.0, 2.0]];
    Problem::builder(sites, [3.0, 4.0, 5.0].map(Client::new).to_vec(), Distances::dense(distances))
        .site_ids(["Alder", "Alder", "Birch"])
        .sizes(["small", "large", ""])
        .client_ids(["x", "y", "z"])
}

/// The port cannot ship to Birch.
fn supplied() -> ProblemBuilder {
    let port = Supplier::new(1.0).with_capacity(4.0).with_fixed_cost(7.0);
    let inbound = Distances::dense(array![[2.0, 2.0, f64::INFINITY], [6.0, 6.0, 4.0]]);
    depots()
        .suppliers(vec![port, Supplier::new(0.0).with_capacity(10.0)], inbound)
        .supplier_ids(["port", "plant"])
        .inbound_rate(0.5)
}
