//! The two neighbourhoods of a set of open sites. A move is the list of sites that change state.

use std::ops::RangeInclusive;

use fl_core::Problem;

use crate::settings::{Neighbourhood, Settings};

/// A set on the very edge of the window is inside it, whatever the rounding.
const SLACK: f64 = 1.0 + 1e-12;

pub(crate) struct Neighbourhoods<'a> {
    problem: &'a Problem,
    /// The open sites by rising `k/f`, and then the closed ones by falling `k/f`.
    sites: Vec<usize>,
    open_count: usize,
    /// Zero if the first neighbourhood is switched off.
    max_changes: usize,
    has_swaps: bool,
    /// By how much the first neighbourhood may change the opening cost.
    shifts: RangeInclusive<f64>,
}

impl<'a> Neighbourhoods<'a> {
    pub(crate) fn of(problem: &'a Problem, is_open: &[bool], settings: &Settings) -> Self {
        let has = |neighbourhood| settings.neighbourhoods.contains(&neighbourhood);
        let max_changes = if has(Neighbourhood::InsertRemove) { settings.max_changes } else { 0 };
        let merit = |site: usize| match problem.fixed_cost(site) {
            cost if cost > 0.0 => problem.capacity(site) / cost,
            _ => f64::INFINITY,
        };
        let (mut sites, mut closed): (Vec<_>, Vec<_>) =
            (0..is_open.len()).partition(|&site| is_open[site]);
        sites.sort_by(|&a, &b| merit(a).total_cmp(&merit(b)));
        closed.sort_by(|&a, &b| merit(b).total_cmp(&merit(a)));
        let (open_count, opening_cost) = (sites.len(), opening_cost(problem, is_open));
        sites.append(&mut closed);
        let has_swaps = has(Neighbourhood::Swap);
        let shift = |factor: f64| match factor {
            f64::INFINITY => factor,
            _ => (factor - 1.0) * opening_cost.abs() * SLACK,
        };
        let shifts = shift(settings.window.0)..=shift(settings.window.1);
        Self { problem, sites, open_count, max_changes, has_swaps, shifts }
    }

    /// The moves of the first neighbourhood, then those that only the second has. A change that
    /// belongs to neither comes as `None`, so that the caller can watch the clock in between.
    pub(crate) fn moves(&self) -> impl Iterator<Item = Option<(Neighbourhood, Vec<usize>)>> {
        let sizes = 1..=self.max_changes.min(self.sites.len());
        let changes = sizes.flat_map(|size| subsets(self.sites.len(), size));
        let first = changes.map(|change| {
            self.is_in_first(&change).then(|| self.named(Neighbourhood::InsertRemove, &change))
        });

        let closed = (self.open_count..self.sites.len()).filter(|_| self.has_swaps);
        let swaps = closed.flat_map(|new| (0..self.open_count).map(move |old| vec![old, new]));
        let second = swaps
            .map(|swap| (!self.is_in_first(&swap)).then(|| self.named(Neighbourhood::Swap, &swap)));
        first.chain(second)
    }

    fn named(&self, neighbourhood: Neighbourhood, change: &[usize]) -> (Neighbourhood, Vec<usize>) {
        (neighbourhood, change.iter().map(|&at| self.sites[at]).collect())
    }

    /// `change` holds positions in `self.sites`.
    fn is_in_first(&self, change: &[usize]) -> bool {
        let shift = |&at: &usize| {
            let cost = self.problem.fixed_cost(self.sites[at]);
            if at < self.open_count { -cost } else { cost }
        };
        change.len() <= self.max_changes && self.shifts.contains(&change.iter().map(shift).sum())
    }
}

pub(crate) fn open_sites(is_open: &[bool]) -> impl Iterator<Item = usize> {
    (0..is_open.len()).filter(|&site| is_open[site])
}

pub(crate) fn opening_cost(problem: &Problem, is_open: &[bool]) -> f64 {
    open_sites(is_open).map(|site| problem.fixed_cost(site)).sum()
}

/// Every way to choose `size` of `0..count`, in lexicographic order.
fn subsets(count: usize, size: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(Some((0..size).collect()), move |last: &Vec<usize>| {
        let moved = (0..size).rfind(|&place| last[place] < count - size + place)?;
        Some(last[..moved].iter().copied().chain(last[moved] + 1..).take(size).collect())
    })
}

#[cfg(test)]
mod tests {
    use fl_core::{Client, Site, ndarray::Array2};

    use super::*;

    /// Sites 0 and 1 are open and cost 100 together, so the window is 80 to 120.
    #[test]
    fn moves_keep_to_the_window_and_then_swap_by_merit() {
        let site = |(cost, capacity)| Site::new(cost).with_capacity(capacity);
        let sites = [(20.0, 10.0), (80.0, 80.0), (21.0, 21.0), (200.0, 900.0)].map(site).to_vec();
        let problem = Problem::from_costs(sites, vec![Client::new(1.0)], Array2::zeros((4, 1)));
        let problem = problem.unwrap();
        let moves = |max_changes| -> Vec<Vec<usize>> {
            let is_open = [true, true, false, false];
            let settings = Settings::default().with_max_changes(max_changes);
            let neighbourhoods = Neighbourhoods::of(&problem, &is_open, &settings);
            neighbourhoods.moves().flatten().map(|(_, change)| change).collect()
        };
        assert_eq!(moves(2), [&[0][..], &[0, 2], &[0, 3], &[1, 3], &[1, 2]]);
        assert_eq!(moves(1), [&[0][..], &[0, 3], &[1, 3], &[0, 2], &[1, 2]]);
    }
}
