//! The 0-1 knapsack problem, with real weights and profits.
//!
//! The solver starts from the linear relaxation and widens a core of items around its critical
//! one, keeping only undominated packings. Unlike depth-first search, that stays fast when many
//! weights are equal.
//!
//! ```
//! use fl_core::knapsack::{Item, Knapsack};
//!
//! let items = [Item::new(10.0, 6.0), Item::new(7.0, 5.0), Item::new(6.0, 5.0)];
//! let mut knapsack = Knapsack::new();
//! let packing = knapsack.solve(&items, 10.0);
//! assert_eq!(packing.profit(), 13.0);
//! assert_eq!(packing.taken(), [false, true, true]);
//! ```

/// Something to pack.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Item {
    profit: f64,
    weight: f64,
}

impl Item {
    /// Both figures must be finite, and the weight not negative.
    #[inline]
    pub fn new(profit: f64, weight: f64) -> Self {
        Self { profit, weight }
    }

    /// What packing the item gains.
    #[inline]
    pub fn profit(self) -> f64 {
        self.profit
    }

    /// The room that the item takes.
    #[inline]
    pub fn weight(self) -> f64 {
        self.weight
    }
}

/// The best packing found, and what is proved about it.
#[derive(Debug, Clone, Copy)]
pub struct Packing<'a> {
    taken: &'a [bool],
    profit: f64,
    bound: f64,
    price: f64,
}

impl<'a> Packing<'a> {
    /// Whether each item is packed.
    pub fn taken(&self) -> &'a [bool] {
        self.taken
    }

    /// The profit of the packed items.
    pub fn profit(&self) -> f64 {
        self.profit
    }

    /// A profit that no packing exceeds. It equals [`profit`](Self::profit) after a full
    /// solve within the work limit.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The worth of one unit of capacity in the linear relaxation.
    pub fn price(&self) -> f64 {
        self.price
    }
}

/// A solver that keeps its buffers from one problem to the next.
#[derive(Debug, Clone)]
pub struct Knapsack {
    work_limit: usize,
    taken: Vec<bool>,
    ranked: Vec<Ranked>,
    core: Vec<Flip>,
    states: Vec<State>,
    merged: Vec<State>,
    /// Each entry is a flipped item and the entry before it, so states share their histories.
    trail: Vec<(u32, u32)>,
}

#[derive(Debug, Clone, Copy)]
struct Ranked {
    ratio: f64,
    weight: f64,
    item: u32,
}

/// Reversing the relaxation's decision on one item.
#[derive(Debug, Clone, Copy)]
struct Flip {
    item: u32,
    weight: f64,
    /// The profit lost, after pricing the weight.
    loss: f64,
}

/// A packing, by the room that it leaves and the sum of its flips' losses.
#[derive(Debug, Clone, Copy)]
struct State {
    room: f64,
    loss: f64,
    history: u32,
}

const NO_HISTORY: u32 = u32::MAX;

impl Default for Knapsack {
    fn default() -> Self {
        Self::new()
    }
}

impl Knapsack {
    /// A solver that is exact unless a problem takes ten million states.
    pub fn new() -> Self {
        Self {
            work_limit: 10_000_000,
            taken: Vec::new(),
            ranked: Vec::new(),
            core: Vec::new(),
            states: Vec::new(),
            merged: Vec::new(),
            trail: Vec::new(),
        }
    }

    /// Settles for a packing and a bound after visiting about this many states.
    pub fn set_work_limit(&mut self, states: usize) {
        self.work_limit = states.min(u32::MAX as usize / 4);
    }

    /// Finds the most profitable items that together weigh at most `capacity`.
    pub fn solve(&mut self, items: &[Item], capacity: f64) -> Packing<'_> {
        let (price, room) = self.pack_by_ratio(items, capacity.max(0.0));
        let unproved = if price > 0.0 { self.close_gap(items, price, room) } else { 0.0 };
        self.packing(items, price, unproved)
    }

    /// Solves only the linear relaxation: its whole items are the packing, and its profit is the
    /// bound. Items heavier than `capacity` are left out.
    pub fn relax(&mut self, items: &[Item], capacity: f64) -> Packing<'_> {
        let (price, room) = self.pack_by_ratio(items, capacity.max(0.0));
        self.packing(items, price, if price > 0.0 { price * room } else { 0.0 })
    }

    fn packing(&self, items: &[Item], price: f64, unproved: f64) -> Packing<'_> {
        let packed = items.iter().zip(&self.taken);
        let profit: f64 = packed.map(|(item, &taken)| if taken { item.profit } else { 0.0 }).sum();
        Packing { taken: &self.taken, profit, bound: profit + unproved, price }
    }

    /// Packs the items before the critical one, by selection. Returns its ratio and the room left.
    fn pack_by_ratio(&mut self, items: &[Item], capacity: f64) -> (f64, f64) {
        self.taken.clear();
        self.taken.resize(items.len(), false);
        self.ranked.clear();
        let mut total = 0.0;
        for (&Item { profit, weight }, item) in items.iter().zip(0..) {
            if profit > 0.0 && weight <= capacity {
                self.ranked.push(Ranked { ratio: profit / weight, weight, item });
                total += weight;
            }
        }
        let (mut packed, mut end) = (0, self.ranked.len());
        let (mut room, mut price) = (capacity, 0.0);
        if total <= capacity {
            packed = end;
        }
        while packed < end {
            let undecided = &mut self.ranked[packed..end];
            let pivot = undecided[undecided.len() / 2];
            let (better, weight) = move_better_to_front(undecided, pivot.ratio);
            if weight > room {
                end = packed + better;
                continue;
            }
            (packed, room) = (packed + better, room - weight);
            let not_better = packed..end;
            for position in not_better {
                let Ranked { ratio, weight, .. } = self.ranked[position];
                if ratio == pivot.ratio && weight <= room {
                    self.ranked.swap(packed, position);
                    (packed, room) = (packed + 1, room - weight);
                } else if ratio == pivot.ratio {
                    price = ratio;
                }
            }
            if price > 0.0 {
                break;
            }
        }
        if price == 0.0 {
            // Only rounding in the sums can leave items over here.
            price = self.ranked[packed..].iter().map(|left| left.ratio).fold(0.0, f64::max);
        }
        for ranked in &self.ranked[..packed] {
            self.taken[ranked.item as usize] = true;
        }
        (price, room)
    }

    /// Flips items, least loss first, until no flip can pay. A packing falls short of the
    /// relaxation by its loss plus the price of its room. Returns the profit left unproved.
    fn close_gap(&mut self, items: &[Item], price: f64, room: f64) -> f64 {
        let mut shortfall = price * room;
        let mut best = NO_HISTORY;
        self.trail.clear();
        self.core.clear();
        for &Ranked { weight, item, .. } in &self.ranked {
            let loss = (items[item as usize].profit - price * weight).abs();
            if loss < shortfall {
                let weight = if self.taken[item as usize] { -weight } else { weight };
                self.core.push(Flip { item, weight, loss });
            }
        }
        // Losses are not negative, so their bits sort as they do.
        self.core.sort_unstable_by_key(|flip| flip.loss.to_bits());
        self.states.clear();
        self.states.push(State { room, loss: 0.0, history: NO_HISTORY });
        let (mut work, mut unproved) = (0, 0.0);
        for position in 0..self.core.len() {
            let flip = self.core[position];
            if flip.loss >= shortfall || self.states.is_empty() {
                break;
            }
            work += self.states.len();
            if work > self.work_limit {
                let least = self.states.iter().map(|state| state.loss).fold(shortfall, f64::min);
                unproved = (shortfall - least - flip.loss).max(0.0);
                break;
            }
            let next_loss = self.core.get(position + 1).map_or(f64::INFINITY, |next| next.loss);
            self.merge(flip, price, next_loss, &mut shortfall, &mut best);
        }
        while best != NO_HISTORY {
            let (item, earlier) = self.trail[best as usize];
            self.taken[item as usize] ^= true;
            best = earlier;
        }
        unproved
    }

    /// Merges the states with their flipped copies, most room first. A state is kept if it is
    /// more profitable than all those with more room, and can afford the next flip.
    fn merge(&mut self, flip: Flip, price: f64, next_loss: f64, least: &mut f64, best: &mut u32) {
        let Self { states, merged, trail, .. } = self;
        merged.clear();
        let (mut kept, mut flipped) = (0, 0);
        let mut record = f64::INFINITY;
        while kept < states.len() || flipped < states.len() {
            let is_flipped = kept == states.len()
                || (flipped < states.len()
                    && states[flipped].room - flip.weight > states[kept].room);
            let mut state = states[if is_flipped { flipped } else { kept }];
            if is_flipped {
                (state.room, state.loss) = (state.room - flip.weight, state.loss + flip.loss);
                flipped += 1;
            } else {
                kept += 1;
            }
            let shortfall = state.loss + price * state.room;
            if shortfall >= record {
                continue;
            }
            record = shortfall;
            let is_best = state.room >= 0.0 && shortfall < *least;
            if is_best {
                *least = shortfall;
            }
            let may_grow = state.loss + next_loss < *least;
            if is_flipped && (is_best || may_grow) {
                trail.push((flip.item, state.history));
                state.history = trail.len() as u32 - 1;
            }
            if is_best {
                *best = state.history;
            }
            if may_grow {
                if merged.last().is_some_and(|last| last.room == state.room) {
                    merged.pop();
                }
                merged.push(state);
            }
        }
        std::mem::swap(states, merged);
    }
}

/// Returns how many items have a ratio above `pivot`, and their weight. It has no branch on the
/// data, which would be mispredicted half of the time.
fn move_better_to_front(items: &mut [Ranked], pivot: f64) -> (usize, f64) {
    let mut better = 0;
    for position in 0..items.len() {
        let is_better = items[position].ratio > pivot;
        items.swap(better, position);
        better += usize::from(is_better);
    }
    (better, items[..better].iter().map(|item| item.weight).sum())
}
