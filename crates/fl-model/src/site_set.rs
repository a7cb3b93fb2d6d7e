//! A set of sites that a heuristic changes, and how far it is from keeping the count and the rows.

use crate::model::{Model, State};
use crate::rows::{Name, Row};

/// A shortfall below this is only rounding.
const ROUNDING: f64 = 1e-10;

/// It leaves out the rows that may be waived.
#[derive(Debug, Clone)]
pub struct SiteSet {
    /// By site: its rows and coefficients. A row is scaled so that a usual coefficient is 1.
    columns: Vec<Vec<(usize, f64)>>,
    /// By row: how far its sum is above its side.
    slacks: Vec<f64>,
    is_open: Vec<bool>,
    open: Vec<usize>,
}

impl SiteSet {
    /// The sites that are open in every plan of `model`.
    pub fn required(model: &Model) -> Self {
        let (sites, name) = (0..model.site_count(), Name::new("count", &[]));
        let counts = [
            Row::count_at_least(name, sites.clone(), model.min_open),
            Row::count_at_most(name, sites.clone(), model.max_open.min(sites.len())),
        ];
        let (mut columns, mut slacks) = (vec![Vec::new(); sites.len()], Vec::new());
        for row in counts
            .iter()
            .chain(model.rows.iter().map(|row| &**row).filter(|row| !row.is_waivable()))
        {
            let unit = row.unit();
            row.terms.iter().for_each(|&(i, value)| columns[i].push((slacks.len(), value / unit)));
            slacks.push(-row.side / unit);
        }
        let mut set = Self { columns, slacks, is_open: vec![false; sites.len()], open: Vec::new() };
        sites.filter(|&site| model.states[site] == State::Open).for_each(|site| set.flip(site));
        set
    }

    /// The open sites, in the order in which they opened.
    pub fn open(&self) -> &[usize] {
        &self.open
    }

    /// Whether `site` is in the set.
    pub fn is_open(&self, site: usize) -> bool {
        self.is_open[site]
    }

    /// Opens `site`, or closes it if it is open.
    pub fn flip(&mut self, site: usize) {
        let sign = self.sign(site);
        self.columns[site].iter().for_each(|&(row, value)| self.slacks[row] += sign * value);
        self.is_open[site] ^= true;
        match self.is_open[site] {
            true => self.open.push(site),
            false => self.open.retain(|&other| other != site),
        }
    }

    /// The sum of what the rows lack, in sites. It is 0 if all of them hold.
    pub fn shortfall(&self) -> f64 {
        self.slacks.iter().map(|&slack| lack(slack)).sum()
    }

    /// What a [`flip`](Self::flip) would add to the [`shortfall`](Self::shortfall).
    pub fn harm(&self, site: usize) -> f64 {
        let sign = self.sign(site);
        let change = |&(row, value): &(usize, f64)| {
            lack(self.slacks[row] + sign * value) - lack(self.slacks[row])
        };
        self.columns[site].iter().map(change).sum()
    }

    fn sign(&self, site: usize) -> f64 {
        if self.is_open[site] { -1.0 } else { 1.0 }
    }
}

fn lack(slack: f64) -> f64 {
    if slack < -ROUNDING { -slack } else { 0.0 }
}
