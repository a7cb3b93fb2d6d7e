//! Lifted cover inequalities, in the order of Gu, Nemhauser and Savelsbergh, with exact lifting.

use super::{AT_BOUND, Point};
use crate::model::Model;
use crate::program::Row;
use crate::sparse::Entry;

/// Lifting gives up on a cut whose coefficients sum to more.
const MOST_PROFIT: usize = 2000;

const LEAST_VIOLATION: f64 = 1e-3;

/// `Σ |weight|·z ≤ capacity` over binary items, where `z` is the column, or its complement if the
/// weight is negative.
///
/// With a switch, such as a site over its assignments, the row is taken with the switch on. A
/// complement is then `switch − x`, and a cut's limit is multiplied by the switch.
#[derive(Debug, Clone)]
pub(super) struct Knapsack {
    items: Vec<Entry>,
    capacity: f64,
    switch: Option<usize>,
}

#[derive(Debug, Clone, Copy)]
struct Item {
    entry: Entry,
    weight: f64,
    value: f64,
}

impl Knapsack {
    /// One for each side of `row`, if its columns are binary.
    pub(super) fn all_of(model: &Model, row: &Row) -> Vec<Self> {
        if !row.entries.iter().all(|entry| model.is_binary(entry.at())) {
            return Vec::new();
        }
        let switch_of = |entry: &Entry| model.switches[entry.at()].map(Entry::at);
        let rules_all = |&switch: &usize| {
            (row.entries.iter()).all(|e| e.at() == switch || switch_of(e) == Some(switch))
        };
        let switch = row.entries.iter().find_map(switch_of).filter(rules_all);
        let side = |(sign, limit): (f64, f64)| {
            let signed = row.entries.iter().map(|e| Entry { value: sign * e.value, ..*e });
            let (on, items): (Vec<_>, Vec<_>) = signed.partition(|e| Some(e.at()) == switch);
            let taken = on.iter().chain(items.iter().filter(|entry| entry.value < 0.0));
            let room = limit - taken.map(|entry| entry.value).sum::<f64>();
            Self { items, capacity: room + row.tolerance() + 1e-14 * row.size, switch }
        };
        row.sides().map(side).collect()
    }

    /// Returns the work.
    pub(super) fn separate(&self, point: Point, cuts: &mut Vec<Row>) -> usize {
        let on = self.switch.map_or(1.0, |switch| point.values[switch]);
        if on < 0.01 {
            return 1;
        }
        let item = |&entry: &Entry| {
            let share = point.values[entry.at()] / on;
            let value = if entry.value < 0.0 { 1.0 - share } else { share };
            Item { entry, weight: entry.value.abs(), value }
        };
        let mut items: Vec<Item> = self.items.iter().map(item).collect();
        if items.iter().all(|item| item.value < AT_BOUND || item.value > 1.0 - AT_BOUND) {
            return 4 * items.len();
        }
        items.sort_by(|a, b| b.value.total_cmp(&a.value).then(b.weight.total_cmp(&a.weight)));
        let whole = items.partition_point(|item| item.value > 1.0 - AT_BOUND);
        let mut work = 40 * items.len();
        for fixed in if whole > 0 { vec![whole, 0] } else { vec![0] } {
            if let Some(lifting) = Lifting::of_cover(&items, fixed, self.capacity) {
                work += items.len() * lifting.least_weights.len();
                cuts.push(self.row_of(&lifting, point.model));
            }
        }
        work
    }

    fn row_of(&self, lifting: &Lifting, model: &Model) -> Row {
        let mut limit = lifting.limit as f64;
        let mut entries = Vec::new();
        for &(item, profit) in &lifting.terms {
            let value = (profit as f64).copysign(item.entry.value);
            limit += value.min(0.0);
            entries.push(Entry { value, ..item.entry });
        }
        if let Some(switch) = self.switch.filter(|_| limit != 0.0) {
            entries.push(Entry::new(switch, -std::mem::take(&mut limit)));
        }
        Row::new(entries, f64::NEG_INFINITY, limit, &model.program.kinds)
    }
}

/// `Σ profit·z ≤ limit`, valid while the items outside it keep their fixed values.
struct Lifting {
    terms: Vec<(Item, usize)>,
    limit: usize,
    /// The capacity that the items fixed at 1 leave.
    room: f64,
    /// The least weight that earns at least each profit.
    least_weights: Vec<f64>,
}

impl Lifting {
    /// A broken cut from `items`, which are in falling order of value, with the first `fixed`
    /// held at 1 until the cover has been found.
    fn of_cover(items: &[Item], fixed: usize, capacity: f64) -> Option<Self> {
        let (ones, others) = items.split_at(fixed);
        let (used, unused) = others.split_at(others.partition_point(|item| item.value > AT_BOUND));
        let room = capacity - ones.iter().map(|item| item.weight).sum::<f64>();
        let (cover, rest) = minimal_cover(used, room).filter(|_| room >= 0.0)?;
        let mut lifting =
            Self { terms: Vec::new(), limit: cover.len() - 1, room, least_weights: vec![0.0] };
        cover.into_iter().for_each(|item| lifting.add(item, 1));
        let (fitting, heavy): (Vec<Item>, Vec<Item>) = rest.iter().partition(|i| i.weight <= room);
        fitting.into_iter().for_each(|item| lifting.lift_up(item));
        for &item in ones.iter().rev() {
            lifting.lift_down(item);
            if lifting.least_weights.len() > MOST_PROFIT {
                return None;
            }
        }
        heavy.into_iter().for_each(|item| lifting.lift_up(item));
        let earned: f64 = lifting.terms.iter().map(|(item, p)| item.value * *p as f64).sum();
        if earned < lifting.limit as f64 + LEAST_VIOLATION {
            return None;
        }
        for &item in unused {
            lifting.least_weights.truncate(lifting.limit + 1);
            lifting.lift_up(item);
        }
        Some(lifting)
    }

    fn most_profit(&self, room: f64) -> usize {
        self.least_weights.partition_point(|&weight| weight <= room).saturating_sub(1)
    }

    fn lift_up(&mut self, item: Item) {
        self.add(item, self.limit.saturating_sub(self.most_profit(self.room - item.weight)));
    }

    fn lift_down(&mut self, item: Item) {
        self.room += item.weight;
        let profit = self.most_profit(self.room).saturating_sub(self.limit);
        self.limit += profit;
        self.add(item, profit);
    }

    fn add(&mut self, item: Item, profit: usize) {
        if profit == 0 {
            return;
        }
        self.terms.push((item, profit));
        let weights = &mut self.least_weights;
        weights.resize(weights.len() + profit, f64::INFINITY);
        for earned in (1..weights.len()).rev() {
            weights[earned] =
                weights[earned].min(weights[earned.saturating_sub(profit)] + item.weight);
        }
    }
}

/// The first items that together overflow `room`, less any that they can spare; and the rest.
fn minimal_cover(items: &[Item], room: f64) -> Option<(Vec<Item>, Vec<Item>)> {
    let mut excess = -room;
    let last = items.iter().position(|item| {
        excess += item.weight;
        excess > 0.0
    })?;
    let (mut cover, mut rest) = (Vec::new(), items[last + 1..].to_vec());
    for &item in items[..=last].iter().rev() {
        if excess > item.weight {
            excess -= item.weight;
            rest.insert(0, item);
        } else {
            cover.push(item);
        }
    }
    Some((cover, rest))
}
