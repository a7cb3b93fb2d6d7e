//! The prize-collecting single-source capacitated problem: local search against the ILP.

#[cfg(feature = "cbc")]
mod claims;
#[cfg(feature = "cbc")]
mod clock;
#[cfg(feature = "cbc")]
mod exhibits;
#[cfg(feature = "cbc")]
mod groups;
#[cfg(feature = "cbc")]
mod trials;

use super::{Paper, cbc_exhibit};

pub(super) const PAPER: Paper = Paper {
    name: "pcfl",
    title: "Prize-collecting single-source capacitated location",
    revision: 1,
    exhibits: &[
        cbc_exhibit!("table1", "Our 52 classes", |_| Ok(Vec::new()), exhibits::table1),
        cbc_exhibit!("table2", "Objective values", trials::sampled, exhibits::table2),
        cbc_exhibit!("table3", "Times", trials::sampled, exhibits::table3),
        cbc_exhibit!("figure1", "Quality against speed", trials::sampled, exhibits::figure1),
        cbc_exhibit!("classes", "Those three, on every class", trials::classes, exhibits::together),
        cbc_exhibit!("holmberg", "Those three, on Holmberg", trials::holmberg, exhibits::together),
        cbc_exhibit!("optima", "Three known optima", trials::known, exhibits::optima),
    ],
};
