//! "Open capacity covers demand", as a 0-1 knapsack over the sites to close.
//!
//! Near the best prices many sites are almost equally good, which is the hard case for a knapsack
//! solver that lists packings. So this one fills a table, with vector instructions: starting from
//! the linear relaxation, the least loss with which flips of sites leave each amount of spare
//! cover. The same table then bounds the cost of flipping any one site.
//!
//! Covers are rounded to a grid and losses to 16 bits, both so as to lower the bound.

use fearless_simd::i16x32;
use fl_core::knapsack::{Item, Knapsack};

use crate::lanes::{Select, Simd, SimdBase, SimdInt, SimdMask, vectorised};

const WIDTH: usize = 32;
/// The largest cover spans at most this many cells.
const GRID: f64 = 512.0;
/// The budget, in the table's units. Sums of two such losses still fit.
const FULL_LOSS: f64 = 16_000.0;
/// A proof that needs more cells than this settles for the linear relaxation.
const MOST_CELLS: usize = 1 << 15;
/// An estimate of no care takes this many flips, in a table with room for this many openings.
const FEWEST_FLIPS: f64 = 32.0;
const NARROWEST_TABLE: f64 = 1.5;

/// Reversing the linear relaxation's decision on one site.
#[derive(Debug, Clone, Copy)]
struct Flip {
    item: usize,
    /// The cells of spare cover that it adds: negative if it closes the site.
    cells: isize,
    loss: f64,
}

#[derive(Default)]
pub(super) struct Cover {
    knapsack: Knapsack,
    /// Whether each item is closed.
    pub(super) closed: Vec<bool>,
    /// The worth of a unit of cover, and the cover to spare, in the linear relaxation.
    price: f64,
    spare: f64,
    flips: Vec<Flip>,
    spare_flips: Vec<Flip>,
    /// The worth of a cell, and of a unit in the table.
    cell_price: f64,
    loss_unit: f64,
    /// The worth of the spare cover that the grid leaves out, and the most that flips can gain.
    offset: f64,
    windfall: f64,
    /// By spare cells plus `zero`: the least loss.
    table: Vec<i16>,
    zero: usize,
    start: usize,
    end: usize,
    /// For each flip and each vector of the table, the cells that it improved.
    improved: Vec<u32>,
    /// The logarithm of how many more flips than the fewest an estimate takes.
    pub(super) care: f64,
    pub(super) effort: u64,
}

impl Cover {
    /// Solves the linear relaxation, and returns the value of the sites that it keeps open. An
    /// item's profit is its site's value.
    pub(super) fn relax(&mut self, items: &[Item], spare: f64) -> f64 {
        let packing = self.knapsack.relax(items, spare);
        self.closed.clear();
        self.closed.extend_from_slice(packing.taken());
        let (mut kept, mut used) = (0.0, 0.0);
        for (item, &closed) in items.iter().zip(&self.closed) {
            let closed = f64::from(u8::from(closed));
            (kept, used) = (kept + item.profit() * (1.0 - closed), used + item.weight() * closed);
        }
        (self.price, self.spare) = (packing.price(), (spare - used).max(0.0));
        self.effort += 40 * items.len() as u64;
        kept - self.price * self.spare
    }

    /// Improves `closed` with a few of the cheapest flips, and returns about how far it falls short
    /// of the linear relaxation.
    pub(super) fn estimate_shortfall(&mut self, items: &[Item]) -> f64 {
        let budget = self.price * self.spare;
        self.list_flips(items, budget);
        let most = (FEWEST_FLIPS * self.care.exp()) as usize;
        if self.flips.len() > most {
            self.flips.select_nth_unstable_by_key(most, |flip| flip.loss.abs().to_bits());
            self.flips.truncate(most);
        }
        if self.flips.is_empty() {
            return budget;
        }
        let largest = self.lay_grid(items, budget);
        self.alternate_flips();
        let headroom = NARROWEST_TABLE * (self.care / 2.0).exp() * largest as f64;
        self.fill::<true>(self.start + headroom as usize);
        let (mut cell, shortfall) = self.best_from(self.zero);
        let vectors = self.table.len() / WIDTH;
        for (layer, flip) in self.flips.iter().enumerate().rev() {
            if self.improved[layer * vectors + cell / WIDTH] >> (cell % WIDTH) & 1 == 1 {
                self.closed[flip.item] ^= true;
                cell = cell.wrapping_add_signed(-flip.cells);
            }
        }
        shortfall.clamp(0.0, budget)
    }

    /// Returns how far at least the best choice falls short of the linear relaxation, and sets the
    /// same in `flipped` for the best choice that flips each item. Neither is raised past `budget`.
    pub(super) fn prove_shortfall(
        &mut self,
        items: &[Item],
        budget: f64,
        flipped: &mut Vec<f64>,
    ) -> f64 {
        // Whole sites never fall short by more than the worth of one, and a wider table is slower.
        let heaviest = items.iter().map(|item| item.weight()).fold(0.0, f64::max);
        let budget = budget.min(self.price * heaviest).max(0.0);
        flipped.clear();
        flipped.extend((0..items.len()).map(|item| self.loss(items, item, items[item].weight())));
        self.list_flips(items, budget);
        if self.flips.is_empty() {
            return budget.min(self.price * self.spare);
        }
        let largest = self.lay_grid(items, budget);
        let reach: usize = self.flips.iter().map(|flip| flip.cells.max(0) as usize).sum();
        self.fill::<false>((self.start + reach).min(MOST_CELLS));
        if self.end > MOST_CELLS {
            return 0.0;
        }
        // `least[cell]` is the least of loss plus the worth of spare cover, from that cell up.
        let mut least = vec![self.best_from(self.zero + largest).1; self.zero + largest + 1];
        for cell in (0..self.zero + largest).rev() {
            least[cell] = least[cell + 1].min(self.shortfall_at(cell));
        }
        for flip in &self.flips {
            // The table may use this flip a second time, which only lowers the bound.
            let rest = least[self.zero.wrapping_add_signed(-flip.cells)];
            let shortfall = rest + flip.loss + self.cell_price * flip.cells as f64;
            flipped[flip.item] = flipped[flip.item].max(shortfall.min(budget));
        }
        least[self.zero].clamp(0.0, budget)
    }

    /// The profit lost by flipping `item`, after pricing its weight.
    #[inline]
    fn loss(&self, items: &[Item], item: usize, weight: f64) -> f64 {
        let reduced = items[item].profit() - self.price * weight;
        if self.closed[item] { reduced } else { -reduced }
    }

    fn list_flips(&mut self, items: &[Item], budget: f64) {
        self.flips.clear();
        self.flips.resize(items.len(), Flip { item: 0, cells: 0, loss: 0.0 });
        let mut count = 0;
        for item in 0..items.len() {
            let loss = self.loss(items, item, items[item].weight());
            self.flips[count] = Flip { item, cells: 0, loss };
            count += usize::from(loss < budget);
        }
        self.flips.truncate(if budget > 0.0 { count } else { 0 });
    }

    /// Rounds the flips to cells, with those that open sites first. Returns the most cells in one.
    fn lay_grid(&mut self, items: &[Item], budget: f64) -> usize {
        let heaviest =
            self.flips.iter().map(|flip| items[flip.item].weight()).fold(self.spare, f64::max);
        // A power of two keeps whole covers exact whenever they fit the grid.
        let is_whole =
            |flip: &Flip| items[flip.item].weight() == f64::from(items[flip.item].weight() as u32);
        let finest = if self.flips.iter().all(is_whole) { 1.0 } else { f64::MIN_POSITIVE };
        let cell = power_of_two_above((heaviest / GRID).max(finest));
        let (mut largest, mut openings) = (0, 0);
        self.windfall = 0.0;
        for position in 0..self.flips.len() {
            let item = self.flips[position].item;
            let (exact, opens) = (items[item].weight() / cell, self.closed[item]);
            let cells = exact as isize + isize::from(opens && exact > (exact as isize) as f64);
            let loss = self.loss(items, item, cells as f64 * cell);
            self.flips[position] = Flip { item, cells: if opens { cells } else { -cells }, loss };
            self.flips.swap(openings, position);
            openings += usize::from(opens);
            largest = largest.max(cells as usize);
            self.windfall += (-loss).max(0.0);
        }
        let spare_cells = (self.spare / cell) as usize;
        self.cell_price = self.price * cell;
        self.offset = self.price * self.spare - self.cell_price * spare_cells as f64;
        self.loss_unit = (budget + 2.0 * self.windfall) / FULL_LOSS;
        self.zero = largest.next_multiple_of(WIDTH);
        self.start = self.zero + spare_cells;
        largest
    }

    /// Spreads the closings evenly among the openings, which come first, so that many swaps fit a
    /// narrow table.
    fn alternate_flips(&mut self) {
        let count = self.flips.len();
        let openings = self.flips.partition_point(|flip| self.closed[flip.item]);
        self.spare_flips.clear();
        let (mut opening, mut closing) = (0, openings);
        for position in 0..count {
            let is_opening = opening * count <= position * openings && opening < openings;
            let next = if is_opening || closing == count { &mut opening } else { &mut closing };
            self.spare_flips.push(self.flips[*next]);
            *next += 1;
        }
        std::mem::swap(&mut self.flips, &mut self.spare_flips);
    }

    fn fill<const TRACES: bool>(&mut self, highest: usize) {
        let limit = (highest + 1).next_multiple_of(WIDTH);
        self.table.clear();
        self.table.resize(limit + self.zero + WIDTH, i16::MAX);
        self.table[self.start] = 0;
        self.end = (self.start + 1).next_multiple_of(WIDTH);
        if TRACES {
            self.improved.clear();
            self.improved.resize(self.flips.len() * (self.table.len() / WIDTH), 0);
        }
        vectorised!(simd => self.apply_flips::<_, TRACES>(simd, limit));
    }

    #[inline(always)]
    fn apply_flips<S: Simd, const TRACES: bool>(&mut self, simd: S, limit: usize) {
        let vectors = self.table.len() / WIDTH;
        // In a proof no closing has come before an opening.
        let lowest = if TRACES { self.zero } else { self.start };
        for (layer, flip) in self.flips.iter().enumerate() {
            let loss = (flip.loss / self.loss_unit).floor() as i16;
            let shift = flip.cells.unsigned_abs();
            let trace =
                if TRACES { &mut self.improved[layer * vectors..][..vectors] } else { &mut [] };
            // Each cell is read before it is overwritten.
            if flip.cells > 0 {
                self.end = (self.end + shift).next_multiple_of(WIDTH).min(limit);
                for to in (lowest / WIDTH..self.end / WIDTH).rev() {
                    improve::<S, TRACES>(
                        simd,
                        &mut self.table,
                        trace,
                        to,
                        to * WIDTH - shift,
                        loss,
                    );
                }
                while i16x32::from_slice(simd, &self.table[self.end - WIDTH..self.end])
                    .simd_gt(FULL_LOSS as i16)
                    .all_true()
                {
                    self.end -= WIDTH;
                }
                if !TRACES && self.end + self.zero + WIDTH > MOST_CELLS {
                    self.end = usize::MAX;
                    return;
                }
            } else {
                for to in 0..self.end.saturating_sub(shift).div_ceil(WIDTH) {
                    improve::<S, TRACES>(
                        simd,
                        &mut self.table,
                        trace,
                        to,
                        to * WIDTH + shift,
                        loss,
                    );
                }
            }
            self.effort += 30 + 2 * (self.end / WIDTH) as u64;
        }
    }

    #[inline]
    fn shortfall_at(&self, cell: usize) -> f64 {
        match self.table.get(cell) {
            Some(&loss) if f64::from(loss) <= FULL_LOSS => {
                let spare = cell as f64 - self.zero as f64;
                f64::from(loss) * self.loss_unit + self.cell_price * spare + self.offset
            }
            _ => f64::INFINITY,
        }
    }

    /// The cell of least shortfall from `first` up.
    fn best_from(&self, first: usize) -> (usize, f64) {
        let mut best = (self.start, f64::INFINITY);
        let slack = self.windfall + self.flips.len() as f64 * self.loss_unit;
        for cell in first..self.end {
            if self.cell_price * (cell - self.zero) as f64 - slack >= best.1 {
                break;
            }
            let shortfall = self.shortfall_at(cell);
            if shortfall < best.1 {
                best = (cell, shortfall);
            }
        }
        best
    }
}

/// Lowers the table's vector number `to` with the cells at `from`, plus `loss`.
#[inline(always)]
fn improve<S: Simd, const TRACES: bool>(
    simd: S,
    table: &mut [i16],
    trace: &mut [u32],
    to: usize,
    from: usize,
    loss: i16,
) {
    let flipped = i16x32::from_slice(simd, &table[from..from + WIDTH]).saturating_add(loss);
    let cells = &mut table[to * WIDTH..(to + 1) * WIDTH];
    let kept = i16x32::from_slice(simd, cells);
    let is_better = flipped.simd_lt(kept);
    is_better.select(flipped, kept).store_slice(cells);
    if TRACES {
        trace[to] = is_better.to_bitmask() as u32;
    }
}

fn power_of_two_above(value: f64) -> f64 {
    const FRACTION: u64 = (1 << 52) - 1;
    f64::from_bits((value.to_bits() + FRACTION) & !FRACTION)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// The best profit of the closings that pass `keeps`.
    fn enumerate(items: &[Item], spare: f64, keeps: impl Fn(u32) -> bool) -> f64 {
        let total = |set: u32, figure: fn(Item) -> f64| -> f64 {
            (0..items.len())
                .filter(|item| set >> item & 1 == 1)
                .map(|item| figure(items[item]))
                .sum()
        };
        let sets =
            (0..1 << items.len()).filter(|&set| keeps(set) && total(set, Item::weight) <= spare);
        sets.map(|set| total(set, Item::profit)).fold(f64::NEG_INFINITY, f64::max)
    }

    #[test]
    fn shortfalls_are_true_and_nearly_exact_on_whole_covers() {
        let (mut cover, mut flipped) = (Cover::default(), Vec::new());
        for seed in 0..3000 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let (is_whole, noise) = (seed % 2 == 0, [0.01, 0.3, 2.0][seed as usize % 3]);
            let item = |_| {
                let weight: f64 = rng.random_range(0.0..400.0);
                let weight = if is_whole { weight.round() } else { weight * 7.3 };
                Item::new(weight * (1.0 + rng.random_range(-noise..noise)), weight)
            };
            let items: Vec<Item> = (0..9).map(item).collect();
            let heaviest = items.iter().map(|item| item.weight()).fold(0.0, f64::max);
            let spare = heaviest * rng.random_range(1.0..4.0);
            let budget = heaviest * rng.random_range(0.001..1.0);
            let relaxed =
                items.iter().map(|item| item.profit()).sum::<f64>() - cover.relax(&items, spare);
            let proved = cover.prove_shortfall(&items, budget, &mut flipped);
            let shortfall = relaxed - enumerate(&items, spare, |_| true);
            assert!(proved <= shortfall + 1e-9, "seed {seed}");
            assert!(!is_whole || proved >= shortfall.min(budget) - 1e-3 * budget, "seed {seed}");
            for (item, &proved) in flipped.iter().enumerate() {
                let flips = |set: u32| (set >> item & 1 == 1) != cover.closed[item];
                assert!(proved <= relaxed - enumerate(&items, spare, flips) + 1e-9, "seed {seed}");
            }
        }
    }
}
