//! The choice of sites of least total value that keeps the count and covers the demand.
//!
//! The count alone is a selection, and the cover alone a [knapsack](super::cover). Where both
//! bind, the better of the two bounds is taken.

use fl_core::knapsack::Item;

use super::cover::Cover;
use crate::model::Model;
use crate::scope::Scope;

const MOST_CARE: f64 = 2.0;

/// How much at least a bound rises if `site` is forced open, or closed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Regret {
    pub(crate) site: usize,
    pub(crate) is_open: bool,
    pub(crate) rise: f64,
}

#[derive(Default)]
pub(crate) struct Selection {
    /// The sites of the last choice, the fixed ones first.
    pub(crate) chosen: Vec<usize>,
    /// One for each free site, from the last proof.
    pub(crate) regrets: Vec<Regret>,
    cover: Cover,
    items: Vec<Item>,
    flipped: Vec<f64>,
    ranked: Vec<(f64, usize)>,
}

impl Selection {
    /// Makes a good choice, and returns about the least total value of any.
    pub(crate) fn choose(&mut self, model: &Model, scope: &Scope, values: &[f64]) -> f64 {
        let mut total = f64::NEG_INFINITY;
        self.chosen.clone_from(&scope.open);
        if is_cover_at_stake(model, scope) {
            total =
                self.relax_cover(model, scope, values) + self.cover.estimate_shortfall(&self.items);
            let states = scope.free.iter().zip(&self.cover.closed);
            self.chosen.extend(states.filter(|(_, closed)| !**closed).map(|(site, _)| site));
        }
        let added = self.chosen.len() - scope.open.len();
        if total == f64::NEG_INFINITY || !scope.additions.contains(&added) {
            let (taken, by_count) = self.rank(scope, values);
            if by_count >= total {
                self.chosen.truncate(scope.open.len());
                self.chosen.extend(self.ranked[..taken].iter().map(|&(_, site)| site));
                total = by_count;
            }
        }
        total + scope.open.iter().map(|&site| values[site]).sum::<f64>()
    }

    /// Returns a lower bound on the total value of any choice, and sets the regrets. No effort goes
    /// into raising either past `enough`.
    pub(crate) fn prove(
        &mut self,
        model: &Model,
        scope: &Scope,
        values: &[f64],
        enough: f64,
    ) -> f64 {
        let fixed: f64 = scope.open.iter().map(|&site| values[site]).sum();
        let (taken, by_count) = self.rank(scope, values);
        self.regrets.clear();
        if is_cover_at_stake(model, scope) {
            let relaxed = self.relax_cover(model, scope, values);
            let budget = 1.01 * (enough - fixed - relaxed);
            let shortfall = self.cover.prove_shortfall(&self.items, budget, &mut self.flipped);
            if relaxed + shortfall > by_count {
                let flips = scope.free.iter().zip(&self.cover.closed).zip(&self.flipped);
                self.regrets.extend(flips.map(|((&site, &is_open), flipped)| Regret {
                    site,
                    is_open,
                    rise: (flipped - shortfall).max(0.0),
                }));
                return fixed + relaxed + shortfall;
            }
        }
        self.list_count_regrets(scope, taken);
        fixed + by_count
    }

    /// Takes more care over later choices if the last was poor, and else a little less. Returns
    /// whether it takes more.
    pub(super) fn adjust_care(&mut self, was_poor: bool) -> bool {
        let care = &mut self.cover.care;
        let before = *care;
        *care = (before + if was_poor { 0.2 } else { -0.02 }).clamp(0.0, MOST_CARE);
        *care > before
    }

    pub(super) fn take_effort(&mut self) -> u64 {
        std::mem::take(&mut self.cover.effort)
    }

    /// The least total value of the free sites, if they may open in part.
    fn relax_cover(&mut self, model: &Model, scope: &Scope, values: &[f64]) -> f64 {
        let spare = closings(model, scope, values, &mut self.items);
        self.cover.relax(&self.items, spare)
    }

    /// Puts the best choice by count first in `ranked`, and returns its length and value.
    fn rank(&mut self, scope: &Scope, values: &[f64]) -> (usize, f64) {
        self.ranked.clear();
        self.ranked.extend(scope.free.iter().map(|&site| (values[site], site)));
        let mut gainful = 0;
        for position in 0..self.ranked.len() {
            let is_gainful = self.ranked[position].0 < 0.0;
            self.ranked.swap(gainful, position);
            gainful += usize::from(is_gainful);
        }
        let taken = gainful.clamp(*scope.additions.start(), *scope.additions.end());
        let by_value = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0);
        if taken < gainful {
            self.ranked[..gainful].select_nth_unstable_by(taken, by_value);
        } else if taken > gainful {
            self.ranked[gainful..].select_nth_unstable_by(taken - gainful - 1, by_value);
        }
        (taken, self.ranked[..taken].iter().map(|(value, _)| value).sum())
    }

    fn list_count_regrets(&mut self, scope: &Scope, taken: usize) {
        let (inside, outside) = self.ranked.split_at(taken);
        let mut dropped = inside.iter().map(|site| site.0).fold(f64::NEG_INFINITY, f64::max);
        let mut added = outside.iter().map(|site| site.0).fold(f64::INFINITY, f64::min);
        if taken > *scope.additions.start() {
            added = added.min(0.0);
        }
        if taken < *scope.additions.end() {
            dropped = dropped.max(0.0);
        }
        let closing = |&(value, site)| Regret { site, is_open: false, rise: added - value };
        let opening =
            |&(value, site): &(f64, _)| Regret { site, is_open: true, rise: value - dropped };
        self.regrets.extend(inside.iter().map(closing).chain(outside.iter().map(opening)));
    }
}

/// A fixed count leaves the knapsack little to add.
pub(super) fn is_cover_at_stake(model: &Model, scope: &Scope) -> bool {
    model.needs_cover
        && scope.missing_cover > 0.0
        && scope.additions.start() < scope.additions.end()
}

/// Lists the closing of each free site as a knapsack item, and returns the cover to spare.
fn closings(model: &Model, scope: &Scope, values: &[f64], items: &mut Vec<Item>) -> f64 {
    items.clear();
    items.extend(scope.free.iter().map(|&site| Item::new(values[site], model.sites[site].cover)));
    items.iter().map(|item| item.weight()).sum::<f64>() - scope.missing_cover
}

/// A choice of low total value that keeps the count and, if it is easy to, really covers demand.
pub(crate) fn choose_for_plan(model: &Model, scope: &Scope, values: &[f64]) -> Vec<usize> {
    const WORK_LIMIT: usize = 300;
    let mut chosen = scope.open.clone();
    if model.needs_cover {
        let (mut knapsack, mut items) = (fl_core::knapsack::Knapsack::new(), Vec::new());
        let spare = closings(model, scope, values, &mut items);
        knapsack.set_work_limit(WORK_LIMIT);
        let states = scope.free.iter().zip(knapsack.solve(&items, spare).taken());
        chosen.extend(states.filter(|(_, closed)| !**closed).map(|(site, _)| site));
        if scope.additions.contains(&(chosen.len() - scope.open.len())) {
            return chosen;
        }
    }
    let mut selection = Selection::default();
    let (taken, _) = selection.rank(scope, values);
    chosen.truncate(scope.open.len());
    chosen.extend(selection.ranked[..taken].iter().map(|&(_, site)| site));
    chosen
}
