//! The choice of facilities of least total value that keeps each tier's count and capacity.
//!
//! The count alone is a selection. The capacity alone is a 0-1 knapsack over what to close, and a
//! packing row alone is one over what to open. Where several bind, the best of their bounds is taken.

use fl_core::knapsack::{Item, Knapsack};

use super::knapsack_table::KnapsackTable;
use super::scope::{Scope, TierScope};
use super::site_rules::{PackingRow, SiteRules};

/// How much at least a bound rises if `facility` is forced open, or closed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ReducedCost {
    pub(crate) facility: usize,
    pub(crate) is_open: bool,
    pub(crate) rise: f64,
}

/// The multipliers on the sites' own rules with which a choice in part is as good. At most one is above 0.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Worths {
    pub(crate) capacity: f64,
    pub(crate) packing: f64,
    /// Of the least count and of the most.
    pub(crate) counts: [f64; 2],
}

#[derive(Default)]
pub(crate) struct Selection {
    sites: TierSelection,
    suppliers: TierSelection,
}

impl Selection {
    /// Makes a good choice, and returns about the least total value of any.
    pub(crate) fn choose(&mut self, rules: &SiteRules, scope: &Scope, values: &[f64]) -> f64 {
        self.sites.choose(rules, &scope.sites, values)
            + self.suppliers.choose(rules, &scope.suppliers, values)
    }

    /// The sites of the last choice, the fixed ones first.
    pub(crate) fn sites(&self) -> &[usize] {
        &self.sites.chosen
    }

    /// The facilities of the last choice.
    pub(crate) fn chosen(&self) -> impl Iterator<Item = usize> + Clone {
        self.sites.chosen.iter().chain(&self.suppliers.chosen).copied()
    }

    /// Returns a lower bound on the total value of any choice, and each free facility's reduced
    /// cost. No work goes into raising either past `enough`.
    pub(crate) fn prove(
        &mut self,
        rules: &SiteRules,
        scope: &Scope,
        values: &[f64],
        enough: f64,
    ) -> (f64, Vec<ReducedCost>) {
        let mut reduced = Vec::with_capacity(scope.sites.free.len() + scope.suppliers.free.len());
        let above =
            self.suppliers.prove(rules, &scope.suppliers, values, f64::INFINITY, &mut reduced);
        let below = self.sites.prove(rules, &scope.sites, values, enough - above, &mut reduced);
        (above + below, reduced)
    }

    pub(crate) fn worths(rules: &SiteRules, scope: &Scope, values: &[f64]) -> Worths {
        let (mut sites, none) = (TierSelection::default(), Worths::default());
        let (taken, by_count) = sites.rank(&scope.sites, values);
        match sites.relax(rules, &scope.sites, values).filter(|it| it.1 > by_count) {
            Some((Packing::Closings, _)) => Worths { capacity: sites.table.price(), ..none },
            Some((Packing::Openings, _)) => Worths { packing: sites.table.price(), ..none },
            None => {
                let (inside, outside) = sites.ranked.split_at(taken);
                let most = |of: &[(f64, usize)], sign: f64| {
                    of.iter().map(|it| sign * it.0).fold(0.0, f64::max)
                };
                Worths { counts: [most(inside, 1.0), most(outside, -1.0)], ..none }
            }
        }
    }

    /// Widens the core of later choices if the last was poor, and else narrows it a little. Returns
    /// whether it grew.
    pub(crate) fn adjust_core(&mut self, was_poor: bool) -> bool {
        self.suppliers.table.adjust_core(was_poor);
        self.sites.table.adjust_core(was_poor)
    }

    pub(crate) fn take_work(&mut self) -> u64 {
        self.sites.table.take_work() + self.suppliers.table.take_work()
    }
}

/// A rule as a knapsack, with an item for each free facility.
#[derive(Clone, Copy)]
enum Packing {
    /// Closings use up the capacity to spare.
    Closings,
    /// Openings use up the packing row.
    Openings,
}

impl Packing {
    fn is_open(self, is_packed: bool) -> bool {
        is_packed == matches!(self, Self::Openings)
    }
}

#[derive(Default)]
struct TierSelection {
    chosen: Vec<usize>,
    table: KnapsackTable,
    items: Vec<Item>,
    flipped: Vec<f64>,
    ranked: Vec<(f64, usize)>,
}

impl TierSelection {
    fn choose(&mut self, rules: &SiteRules, scope: &TierScope, values: &[f64]) -> f64 {
        let mut total = f64::NEG_INFINITY;
        self.chosen.clone_from(&scope.open);
        if let Some((packing, relaxed)) = self.relax(rules, scope, values) {
            total = relaxed + self.table.estimate_shortfall(&self.items);
            let states = scope.free.iter().zip(self.table.packed());
            self.chosen.extend(states.filter(|(_, packed)| packing.is_open(**packed)).map(|s| s.0));
        }
        let added = self.chosen.len() - scope.open.len();
        if total == f64::NEG_INFINITY || !scope.additions.contains(&added) {
            let (taken, by_count) = self.rank(scope, values);
            if by_count >= total {
                self.chosen.truncate(scope.open.len());
                self.chosen.extend(self.ranked[..taken].iter().map(|&(_, facility)| facility));
                total = by_count;
            }
        }
        total + scope.open.iter().map(|&facility| values[facility]).sum::<f64>()
    }

    fn prove(
        &mut self,
        rules: &SiteRules,
        scope: &TierScope,
        values: &[f64],
        enough: f64,
        reduced: &mut Vec<ReducedCost>,
    ) -> f64 {
        let fixed: f64 = scope.open.iter().map(|&facility| values[facility]).sum();
        let (taken, by_count) = self.rank(scope, values);
        if let Some((packing, relaxed)) = self.relax(rules, scope, values) {
            let limit = 1.01 * (enough - fixed - relaxed);
            let shortfall = self.table.prove_shortfall(&self.items, limit, &mut self.flipped);
            if relaxed + shortfall > by_count {
                let flips = scope.free.iter().zip(self.table.packed()).zip(&self.flipped);
                reduced.extend(flips.map(|((&facility, &is_packed), flipped)| ReducedCost {
                    facility,
                    is_open: !packing.is_open(is_packed),
                    rise: (flipped - shortfall).max(0.0),
                }));
                return fixed + relaxed + shortfall;
            }
        }
        self.list_reduced_costs(scope, taken, reduced);
        fixed + by_count
    }

    /// Picks the knapsack that binds, if any is at stake, and returns the least total value of the
    /// free facilities under it if they may open in part.
    fn relax(
        &mut self,
        rules: &SiteRules,
        scope: &TierScope,
        values: &[f64],
    ) -> Option<(Packing, f64)> {
        let packing_row = rules.packing.as_ref().zip(scope.room_left);
        if let Some(missing) = scope.capacity_at_stake() {
            let spare = list_closings(rules, scope, values, &mut self.items) - missing;
            let kept = self.table.relax(&self.items, spare);
            if self.table.price() > 0.0 || packing_row.is_none() {
                return Some((Packing::Closings, kept));
            }
        }
        let (PackingRow { sizes, .. }, left) = packing_row?;
        self.items.clear();
        self.items.extend(scope.free.iter().map(|&site| Item::new(-values[site], sizes[site])));
        let forgone = self.table.relax(&self.items, left);
        Some((
            Packing::Openings,
            forgone - self.items.iter().map(|item| item.profit()).sum::<f64>(),
        ))
    }

    /// Puts the best choice by count first in `ranked`, and returns its length and value.
    fn rank(&mut self, scope: &TierScope, values: &[f64]) -> (usize, f64) {
        self.ranked.clear();
        self.ranked.extend(scope.free.iter().map(|&facility| (values[facility], facility)));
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

    /// The reduced costs under the count alone.
    fn list_reduced_costs(&self, scope: &TierScope, taken: usize, reduced: &mut Vec<ReducedCost>) {
        let (inside, outside) = self.ranked.split_at(taken);
        let mut dropped = inside.iter().map(|entry| entry.0).fold(f64::NEG_INFINITY, f64::max);
        let mut added = outside.iter().map(|entry| entry.0).fold(f64::INFINITY, f64::min);
        if taken > *scope.additions.start() {
            added = added.min(0.0);
        }
        if taken < *scope.additions.end() {
            dropped = dropped.max(0.0);
        }
        let flip = |facility, is_open, rise| ReducedCost { facility, is_open, rise };
        reduced
            .extend(inside.iter().map(|&(value, facility)| flip(facility, false, added - value)));
        reduced
            .extend(outside.iter().map(|&(value, facility)| flip(facility, true, value - dropped)));
    }
}

/// Lists the closing of each free facility as a knapsack item, and returns their total capacity.
fn list_closings(
    rules: &SiteRules,
    scope: &TierScope,
    values: &[f64],
    items: &mut Vec<Item>,
) -> f64 {
    items.clear();
    items.extend(scope.free.iter().map(|&i| Item::new(values[i], rules.capacities[i])));
    items.iter().map(|item| item.weight()).sum()
}

/// The choice within `scope` that differs least from `opening`. It keeps each tier's count and, if
/// it is easy to, its capacity.
pub(crate) fn nearest_allowed(rules: &SiteRules, scope: &Scope, opening: &[f32]) -> Vec<usize> {
    let mut chosen = Vec::new();
    for (tier, scope) in [(&rules.sites, &scope.sites), (&rules.suppliers, &scope.suppliers)] {
        let size = |i: usize| if tier.is_capacity_scarce { rules.capacities[i] } else { 1.0 };
        let distance = |(i, &opening): (usize, &f32)| (0.5 - f64::from(opening)) * size(i);
        let distances: Vec<f64> = opening.iter().enumerate().map(distance).collect();
        chosen.extend(&scope.open);
        chosen.extend(least_additions(rules, scope, &distances));
    }
    chosen
}

fn least_additions(rules: &SiteRules, scope: &TierScope, values: &[f64]) -> Vec<usize> {
    const WORK_LIMIT: usize = 300;
    let mut selection = TierSelection::default();
    if let Some(missing) = scope.missing_capacity {
        let spare = list_closings(rules, scope, values, &mut selection.items) - missing;
        let mut knapsack = Knapsack::new();
        knapsack.set_work_limit(WORK_LIMIT);
        let states = scope.free.iter().zip(knapsack.solve(&selection.items, spare).taken());
        let kept: Vec<usize> = states.filter(|(_, closed)| !**closed).map(|(&i, _)| i).collect();
        if scope.additions.contains(&kept.len()) {
            return kept;
        }
    }
    let (taken, _) = selection.rank(scope, values);
    selection.ranked[..taken].iter().map(|&(_, facility)| facility).collect()
}
