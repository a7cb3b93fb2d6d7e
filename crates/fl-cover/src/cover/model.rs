//! The figures of a covering problem, and what a set of sites is worth.

use std::collections::HashMap;

use fl_core::quantity::{Sum, total};

use super::lists::Lists;

/// What a row asks for, and what missing it means.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Need {
    /// How many of its sites must be open.
    pub(crate) count: u32,
    /// Infinite if the row must hold.
    pub(crate) penalty: f64,
    /// What missing it takes from [`Cover::spare_weight`].
    pub(crate) weight: f64,
}

impl Need {
    pub(crate) fn hard(count: u32) -> Self {
        Self { count, penalty: f64::INFINITY, weight: 0.0 }
    }

    pub(crate) fn is_hard(self) -> bool {
        self.penalty == f64::INFINITY
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Cover {
    pub(crate) offset: f64,
    /// By site.
    pub(crate) costs: Vec<f64>,
    /// By site, each limit that it counts towards, and by how much.
    pub(crate) uses: Vec<Vec<(usize, f64)>>,
    /// The most that the open sites' uses come to.
    pub(crate) limits: Vec<f64>,
    /// The sites of each row, in ascending order.
    pub(crate) rows: Lists,
    pub(crate) needs: Vec<Need>,
    /// The most weight that may be missed.
    pub(crate) spare_weight: f64,
    /// Rows by a hash of their sites and count.
    pub(super) known_rows: HashMap<u64, usize>,
}

impl Cover {
    pub(crate) fn site_count(&self) -> usize {
        self.costs.len()
    }

    pub(crate) fn is_all_hard(&self) -> bool {
        self.needs.iter().all(|need| need.is_hard())
    }

    /// Adds a row of ascending `sites`, or adds its stakes to an equal row.
    pub(crate) fn add_row(&mut self, sites: &[u32], need: Need) {
        if need.count == 0 || (need.penalty == 0.0 && need.weight == 0.0) {
            return;
        }
        let mix = |site: &u32| (u64::from(*site) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = sites.iter().map(mix).fold(u64::from(need.count), |hash, mixed| {
            hash.wrapping_add((mixed ^ (mixed >> 29)).wrapping_mul(mixed))
        });
        let row = *self.known_rows.entry(hash).or_insert(self.needs.len());
        match self.needs.get_mut(row) {
            Some(known) if known.count == need.count && self.rows.get(row) == sites => {
                known.penalty += need.penalty;
                known.weight += need.weight;
            }
            _ => {
                self.rows.push(sites);
                self.needs.push(need);
            }
        }
    }

    /// Whether each row has too few of its sites open.
    pub(crate) fn missed(&self, open: &[u32]) -> Vec<bool> {
        let mut is_open = vec![false; self.site_count()];
        open.iter().for_each(|&site| is_open[site as usize] = true);
        let is_missed = |(sites, need): (&[u32], &Need)| {
            let mut open = sites.iter().filter(|&&site| is_open[site as usize]);
            open.nth(need.count as usize - 1).is_none()
        };
        self.rows.iter().zip(&self.needs).map(is_missed).collect()
    }

    /// The cost of opening these distinct sites; infinite if that breaks a rule.
    pub(crate) fn cost_of(&self, open: &[u32]) -> f64 {
        let mut used = vec![Sum::default(); self.limits.len()];
        let uses = open.iter().flat_map(|&site| &self.uses[site as usize]);
        uses.for_each(|&(limit, amount)| used[limit] += amount);
        let is_missed = self.missed(open);
        let missed =
            || self.needs.iter().zip(&is_missed).filter(|(_, is)| **is).map(|(need, _)| need);
        let is_allowed = used.iter().zip(&self.limits).all(|(used, &limit)| used.value() <= limit)
            && total(missed().map(|need| need.weight)) <= self.spare_weight;
        let costs = open.iter().map(|&site| self.costs[site as usize]);
        let terms = costs.chain(missed().map(|need| need.penalty)).chain([self.offset]);
        if is_allowed { total(terms) } else { f64::INFINITY }
    }
}
