//! Linear rules: on the decisions, and on the flows.

use std::fmt;
use std::sync::Arc;

use fl_core::quantity::{total, widest_minimum};
use fl_core::{Assignment, Layer};

/// The name of a row or column: a word, then any positions counted from 1, as in `share_2_7`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Name {
    stem: &'static str,
    /// From 1; 0 where there is none.
    numbers: [u32; 5],
}

impl Name {
    /// There may be up to five `positions`, counted from 0.
    pub fn new(stem: &'static str, positions: &[usize]) -> Self {
        positions.iter().copied().fold(Self { stem, numbers: [0; 5] }, Self::then)
    }

    /// With one more position.
    #[must_use]
    pub fn then(mut self, position: usize) -> Self {
        let free = self.numbers.iter_mut().find(|number| **number == 0);
        *free.expect("a name has at most five positions") = position as u32 + 1;
        self
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.stem)?;
        self.numbers.iter().filter(|&&n| n > 0).try_for_each(|n| write!(formatter, "_{n}"))
    }
}

/// `Σ coefficient × open[site] ≥ side`.
#[derive(Debug, Clone)]
pub struct Row {
    /// What files and the log call it.
    pub name: Name,
    /// In ascending order of site, with no coefficient of zero.
    pub terms: Vec<(usize, f64)>,
    /// As the rule states it.
    pub side: f64,
    /// The checker accepts no smaller sum, so this is the side that proofs use.
    pub least: f64,
    /// If there are any, the row need not hold where all of them go unserved. It then counts
    /// sites, and each of those is in reach of each of them. No client waives two rows.
    pub waiving_clients: Vec<usize>,
}

impl Row {
    /// `Σ terms ≥ side`.
    pub fn at_least(name: Name, terms: impl IntoIterator<Item = (usize, f64)>, side: f64) -> Self {
        let terms: Vec<_> = terms.into_iter().filter(|term| term.1 != 0.0).collect();
        let is_count = side.fract() == 0.0 && terms.iter().all(|term| term.1.abs() == 1.0);
        let least = if is_count { side } else { widest_minimum(side) };
        Self { name, terms, side, least, waiving_clients: Vec::new() }
    }

    /// `Σ terms ≤ side`.
    pub fn at_most(name: Name, terms: impl IntoIterator<Item = (usize, f64)>, side: f64) -> Self {
        Self::at_least(name, terms.into_iter().map(|(site, value)| (site, -value)), 0.0 - side)
    }

    /// At least `count` of `sites` open.
    pub fn count_at_least(
        name: Name,
        sites: impl IntoIterator<Item = usize>,
        count: usize,
    ) -> Self {
        Self::at_least(name, sites.into_iter().map(|site| (site, 1.0)), count as f64)
    }

    /// At most `count` of `sites` open.
    pub fn count_at_most(name: Name, sites: impl IntoIterator<Item = usize>, count: usize) -> Self {
        Self::at_most(name, sites.into_iter().map(|site| (site, 1.0)), count as f64)
    }

    /// Whether it has [`waiving_clients`](Self::waiving_clients).
    pub fn is_waivable(&self) -> bool {
        !self.waiving_clients.is_empty()
    }

    /// The sum where the sites that pass `is_open` are open.
    pub fn sum(&self, is_open: impl Fn(usize) -> bool) -> f64 {
        total(self.terms.iter().filter(|term| is_open(term.0)).map(|term| term.1))
    }

    /// The mean size of a coefficient: what one site is worth to the row.
    pub fn unit(&self) -> f64 {
        let sizes = self.terms.iter().map(|(_, coefficient)| coefficient.abs());
        if self.terms.is_empty() { 1.0 } else { sizes.sum::<f64>() / self.terms.len() as f64 }
    }

    /// Whether every set of sites keeps it.
    pub fn is_redundant(&self) -> bool {
        self.terms.iter().map(|(_, coefficient)| coefficient.min(0.0)).sum::<f64>() >= self.side
    }

    /// The row on the sites and clients to which these functions give new numbers, in the same
    /// order. Any other site counts as closed.
    #[must_use]
    pub fn renumbered(
        &self,
        site: impl Fn(usize) -> Option<usize>,
        client: impl Fn(usize) -> Option<usize>,
    ) -> Self {
        Self {
            terms: self.terms.iter().filter_map(|&(i, value)| Some((site(i)?, value))).collect(),
            waiving_clients: self.waiving_clients.iter().filter_map(|&j| client(j)).collect(),
            ..*self
        }
    }
}

/// `Σ weight[j] × share[i,j] ≥ side`, over the pairs that are at most `radius` apart.
#[derive(Debug, Clone)]
pub struct FlowRow {
    /// What files and the log call it.
    pub name: Name,
    /// By client. None is negative.
    pub weights: Arc<[f64]>,
    /// A pair within this distance is *near*.
    pub radius: f64,
    /// It is above zero.
    pub side: f64,
}

impl FlowRow {
    /// What the row gains if `site` serves all of `client`.
    pub fn coefficient(&self, layer: &Layer, site: usize, client: usize) -> f64 {
        let is_near = layer.distances().get(site, client).is_some_and(|d| d <= self.radius);
        if is_near { self.weights[client] } else { 0.0 }
    }

    /// The row's sum over `assignments`.
    pub fn sum<'a>(
        &self,
        layer: &Layer,
        assignments: impl IntoIterator<Item = &'a Assignment>,
    ) -> f64 {
        let term = |it: &Assignment| it.share * self.coefficient(layer, it.site, it.client);
        total(assignments.into_iter().map(term))
    }

    /// The greatest sum that there can be.
    pub fn total_weight(&self) -> f64 {
        total(self.weights.iter().copied())
    }
}
