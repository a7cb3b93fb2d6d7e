//! Which site of one problem is which of another's.
//!
//! A listed site is known by its id and its place. One that was placed anywhere is known by its
//! place alone, since such sites are numbered afresh in each answer.

use std::collections::HashMap;

use fl_core::{Point, Problem};
use fl_report::findings::Priced;

use crate::job::Job;

/// Two searches put a site at the same point only to within this share of the clients' extent.
const SAME_PLACE: f64 = 1e-4;

/// A problem's sites.
#[derive(Clone, Copy)]
pub(crate) struct Sites<'a> {
    problem: &'a Problem,
    first_placed: usize,
    tolerance: f64,
}

impl<'a> Sites<'a> {
    pub(crate) fn of_job(job: &'a Job) -> Self {
        Self::new(&job.problem, job.placing.placed)
    }

    pub(crate) fn of(priced: Priced<'a>) -> Self {
        Self::new(priced.problem, priced.placed)
    }

    fn new(problem: &'a Problem, placed: usize) -> Self {
        let clients = problem.locations().filter(|_| placed > 0).map_or(&[][..], |at| at.clients);
        let extent = |axis: fn(&Point) -> f64| {
            let along = || clients.iter().map(axis);
            along().fold(f64::MIN, f64::max) - along().fold(f64::MAX, f64::min)
        };
        let tolerance = SAME_PLACE * extent(|at| at.x).max(extent(|at| at.y)).max(0.0);
        Self { problem, first_placed: problem.site_count() - placed, tolerance }
    }

    pub(super) fn is_placed(self, site: usize) -> bool {
        site >= self.first_placed
    }

    /// The first size of `site`, which stands for them all.
    pub(super) fn first_size(self, site: usize) -> usize {
        self.problem.first_size(site)
    }

    /// Whether `site` stands where `counterpart` of `other` does, as far as is known.
    pub(super) fn is_at(self, site: usize, other: Self, counterpart: usize) -> bool {
        let places = self.problem.locations().zip(other.problem.locations());
        places.filter(|(one, other)| one.is_geographic == other.is_geographic).is_none_or(
            |places| {
                let (here, there) = (places.0.sites[site], places.1.sites[counterpart]);
                (here.x - there.x).abs().max((here.y - there.y).abs())
                    <= self.tolerance.max(other.tolerance)
            },
        )
    }

    /// For each site, the first size of the same site in `other`.
    pub(super) fn same_in(self, other: Self) -> Vec<Option<usize>> {
        let theirs = (0..other.problem.site_count()).rev();
        let known: HashMap<_, _> = theirs.map(|at| (other.problem.site_id(at), at)).collect();
        let by_id = |site: usize| {
            let at = known.get(&self.problem.site_id(site)).copied();
            at.filter(|&at| self.is_at(site, other, at))
        };
        let mut found = Vec::from_iter((0..self.problem.site_count()).map(by_id));
        let mut is_taken = vec![false; other.problem.site_count()];
        found.iter().flatten().for_each(|&at| is_taken[at] = true);
        let mut free =
            Vec::from_iter((other.first_placed..is_taken.len()).filter(|&at| !is_taken[at]));
        for (site, found) in found.iter_mut().enumerate().skip(self.first_placed) {
            // Both lists run from west to east, so a match is near the front.
            let is_here = |&at: &usize| self.is_at(site, other, at);
            *found = found.or_else(|| Some(free.remove(free.iter().position(is_here)?)));
        }
        found
    }

    /// For each site, the position in `other` of the same site in the same size.
    pub(crate) fn counterparts(self, other: Self) -> Vec<Option<usize>> {
        let sized = |(site, first): (usize, Option<usize>)| {
            let (alone, size) = ([first?], self.problem.size(site));
            let sizes = other.problem.size_set_of(first?).unwrap_or(&alone);
            sizes.iter().copied().find(|&at| other.problem.size(at) == size)
        };
        self.same_in(other).into_iter().enumerate().map(sized).collect()
    }
}
