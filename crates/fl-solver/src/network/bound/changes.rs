//! The changes from one period to the next, parted by multipliers.
//!
//! Each size `b` of a place has a multiplier `φ[b]` in each period, and being closed has 0. With
//! `ψ[a] = max_b (φ[b] − cost[a,b])`, a change from `a` to `b` costs at least `φ[b] − ψ[a]`. So the later
//! period pays `φ` and the earlier one earns `ψ`. The cost of a change includes the multipliers of the
//! rows on changes.

use fl_core::quantity::widest_limit;
use fl_model::{Network, State};

use crate::lanes::{Lanes, at, at_mut};
use crate::network::rules::Rules;

/// A change within this share of the best is as good.
const TIE: f64 = 1e-6;

/// One change that a node allows.
#[derive(Debug, Clone, Copy)]
pub(super) struct Change {
    pub(super) from: usize,
    pub(super) to: usize,
    cost: f64,
    /// By how much it costs more than `φ − ψ`.
    pub(super) slack: f64,
    is_tight: bool,
}

/// One place at the start of one period, unless it stays closed.
#[derive(Debug, Clone)]
pub(super) struct Link {
    pub(super) period: usize,
    pub(super) place: usize,
    /// In ascending order of `from`.
    pub(super) changes: std::ops::Range<usize>,
}

pub(super) struct Changes<'a> {
    network: &'a Network,
    /// The slot of the first `φ`, by decision. The rows' multipliers follow them, by period.
    first: usize,
    /// By place, and then by period.
    pub(super) links: Vec<Link>,
    pub(super) changes: Vec<Change>,
    /// By state.
    scratch: Vec<f64>,
}

impl<'a> Changes<'a> {
    pub(super) fn new(network: &'a Network, first: usize) -> Self {
        Self { network, first, links: Vec::new(), changes: Vec::new(), scratch: Vec::new() }
    }

    /// The number of multipliers.
    pub(super) fn count(network: &Network) -> usize {
        usize::from(network.has_changes())
            * network.stages.len()
            * (network.facility_count() + network.change_rows.len())
    }

    /// The position among the multipliers of that of a row on changes.
    pub(super) fn row_position(network: &Network, period: usize, row: usize) -> usize {
        network.stages.len() * network.facility_count() + period * network.change_rows.len() + row
    }

    /// What one change is about worth to a row.
    pub(super) fn row_unit(network: &Network, row: usize) -> f64 {
        let sizes = network.change_rows[row]
            .terms
            .iter()
            .flatten()
            .flatten()
            .map(|it| it.abs())
            .filter(|&it| it > 0.0);
        sizes.clone().sum::<f64>() / sizes.count() as f64
    }

    pub(super) fn restrict(&mut self, rules: &Rules, states: &[State]) {
        self.links.clear();
        self.changes.clear();
        for place in (0..self.network.places.len()).filter(|_| self.network.has_changes()) {
            for period in 0..self.network.stages.len() {
                let (first, allowed) =
                    (self.changes.len(), rules.allowed_changes(states, period, place));
                self.changes.extend(allowed.map(|(from, to)| Change {
                    from,
                    to,
                    cost: 0.0,
                    slack: 0.0,
                    is_tight: false,
                }));
                match self.changes[first..] {
                    [] | [Change { from: 0, to: 0, .. }] => self.changes.truncate(first),
                    _ => {
                        self.links.push(Link { period, place, changes: first..self.changes.len() })
                    }
                }
            }
        }
    }

    /// Adds each decision's part to its value, and returns the constant part. Moves each `φ` into
    /// the range outside which it cannot help.
    pub(super) fn price(&mut self, prices: &mut [Lanes], values: &mut [f64]) -> f64 {
        let (network, count) = (self.network, self.network.facility_count());
        let tolls = |period: usize| {
            (0..network.change_rows.len()).map(move |row| Self::row_position(network, period, row))
        };
        let tolls = Vec::from_iter(
            (0..network.stages.len())
                .flat_map(tolls)
                .map(|it| f64::from(at(prices, self.first + it))),
        );
        let sides = network.change_rows.iter().cycle().map(|row| widest_limit(row.side));
        let mut constant = -tolls.iter().zip(sides).map(|(toll, side)| toll * side).sum::<f64>();
        for &Link { period, place, ref changes } in &self.links {
            let (sizes, changes) =
                (&network.places[place].sizes, &mut self.changes[changes.clone()]);
            for it in changes.iter_mut() {
                let priced =
                    network.change_rows.iter().zip(&tolls[period * network.change_rows.len()..]);
                let own =
                    network.change_costs.as_ref().map_or(0.0, |costs| costs[place][it.from][it.to]);
                it.cost = network.stages[period].weight * own
                    + priced
                        .map(|(row, toll)| toll * row.terms[place][it.from][it.to])
                        .sum::<f64>();
            }
            let phi = &mut self.scratch;
            phi.clear();
            phi.push(0.0);
            for (size, facility) in (1..).zip(sizes) {
                let (slot, decision) =
                    (self.first + period * count + facility, period * count + facility);
                let price = useful_range(changes, size)
                    .map_or(0.0, |(low, high)| f64::from(at(prices, slot)).clamp(low, high));
                *at_mut(prices, slot) = price as f32;
                values[decision] += price;
                phi.push(price);
            }
            // The first allowed state stands for none, as some state must hold.
            let mut first = None;
            for leaving in changes.chunk_by_mut(|a, b| a.from == b.from) {
                let psi =
                    leaving.iter().map(|it| phi[it.to] - it.cost).fold(f64::NEG_INFINITY, f64::max);
                for it in leaving.iter_mut() {
                    it.slack = (it.cost - phi[it.to] + psi).max(0.0);
                    it.is_tight = it.slack <= TIE * (it.cost.abs() + psi.abs());
                }
                match first {
                    Some(first) => {
                        values[(period - 1) * count + sizes[leaving[0].from - 1]] -= psi - first
                    }
                    None => (constant, first) = (constant - psi, Some(psi)),
                }
            }
        }
        constant
    }

    /// Writes the slopes of the last prices, where each decision is open by its part in `opening`.
    pub(super) fn write_slopes(&mut self, opening: &[f32], units: &[f64], slopes: &mut [Lanes]) {
        let (network, count) = (self.network, self.network.facility_count());
        let mut sums = Vec::from_iter(
            network.stages.iter().flat_map(|_| &network.change_rows).map(|row| -row.side),
        );
        for &Link { period, place, ref changes } in &self.links {
            let (sizes, changes) = (&network.places[place].sizes, &self.changes[changes.clone()]);
            let part =
                |period: usize, state: usize| f64::from(opening[period * count + sizes[state - 1]]);
            let needed = &mut self.scratch;
            needed.clear();
            needed.extend(
                (0..=sizes.len()).map(|state| if state == 0 { 1.0 } else { part(period, state) }),
            );
            needed[0] -= needed[1..].iter().sum::<f64>();
            let mut rest = 1.0;
            for leaving in changes.chunk_by(|a, b| a.from == b.from).rev() {
                let mut left = if leaving[0].from == changes[0].from {
                    rest
                } else {
                    part(period - 1, leaving[0].from)
                };
                rest -= left;
                // Among changes that tie, those that the two choices make give the least slope.
                let tight = || leaving.iter().filter(|it| it.is_tight);
                let Some(usual) = tight().find(|it| it.to == it.from).or_else(|| tight().next())
                else {
                    continue;
                };
                let others = tight().filter(|it| it.to != usual.to).map(|it| (it, false));
                for (it, is_last) in
                    [(usual, false)].into_iter().chain(others).chain([(usual, true)])
                {
                    let moved = if is_last { left } else { left.min(needed[it.to]).max(0.0) };
                    (left, needed[it.to]) = (left - moved, needed[it.to] - moved);
                    let rows = network
                        .change_rows
                        .iter()
                        .zip(&mut sums[period * network.change_rows.len()..]);
                    rows.for_each(|(row, sum)| *sum += moved * row.terms[place][it.from][it.to]);
                }
            }
            for (facility, &needed) in sizes.iter().zip(&needed[1..]) {
                *at_mut(slopes, self.first + period * count + facility) = needed as f32;
            }
        }
        let slots = self.first + Self::row_position(network, 0, 0)..;
        slots
            .zip(sums)
            .zip(units.iter().cycle())
            .for_each(|((slot, sum), unit)| *at_mut(slopes, slot) = (sum / unit) as f32);
    }
}

/// The range of `φ[size]` in which some state before is indifferent between that size and another;
/// `None` if the size is ruled out.
fn useful_range(changes: &[Change], size: usize) -> Option<(f64, f64)> {
    let may_close = changes.iter().any(|it| it.to == 0);
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    for leaving in changes.chunk_by(|a, b| a.from == b.from) {
        let cost =
            |to: usize| leaving.iter().find(|it| it.to == to).map_or(f64::INFINITY, |it| it.cost);
        let difference = cost(size) - if may_close { cost(0) } else { 0.0 };
        // Neither may be allowed, which makes no number and no limit.
        (low, high) = (low.min(difference), high.max(difference));
    }
    (low < f64::INFINITY)
        .then_some((low, if high == f64::NEG_INFINITY { f64::INFINITY } else { high }))
}
