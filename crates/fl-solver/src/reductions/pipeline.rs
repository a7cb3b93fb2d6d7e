use fl_core::{Error, Problem};

use super::stage::{Rest, Stage};
use super::{
    branch_and_cut, center, cheapest_supplier, components, merging, one_site, sampling,
    single_sourcing, unfillable,
};
use crate::findings::Findings;
use crate::request::Request;

/// Those that lose nothing come first, and then those for very large problems.
const STAGES: &[Stage] = &[
    branch_and_cut::solve_covering,
    center::solve,
    unfillable::solve,
    cheapest_supplier::solve,
    one_site::solve,
    components::solve,
    branch_and_cut::solve_sparse,
    sampling::solve,
    merging::solve,
    single_sourcing::solve,
];

pub(crate) fn solve(problem: &Problem, request: Request) -> Result<Findings, Error> {
    Rest(STAGES).solve(problem, request)
}
