//! A 0-1 knapsack over facilities, as a table.
//!
//! Near the best prices many facilities are almost equally good, which is the hard case for a solver
//! that lists packings. So this one starts from the linear relaxation, and tabulates the least loss
//! with which *flips* of items leave each amount of room. The same table then bounds the cost of
//! flipping any one item. What a packing loses against the relaxation is its *shortfall*.
//!
//! Weights are rounded to a grid of cells and losses to 16 bits, both so as to lower the shortfall.

use fl_core::knapsack::{Item, Knapsack};

use super::loss_table::{FULL_LOSS, LossTable, Shift};

/// The heaviest item spans at most this many cells.
const GRID: f64 = 512.0;

/// The smallest core of an estimate has this many flips, in a table with room for this many of the
/// heaviest.
const FEWEST_FLIPS: f64 = 32.0;
const NARROWEST_TABLE: f64 = 1.5;
const MOST_CORE_GROWTH: f64 = 2.0;

/// Reversing the linear relaxation's decision on one item.
#[derive(Debug, Clone, Copy, Default)]
struct Flip {
    item: usize,
    /// The cells of room that it adds: negative if it packs the item.
    cells: isize,
    loss: f64,
}

/// How the table's integers stand for weights and profits.
#[derive(Debug, Clone, Copy, Default)]
struct Grid {
    cell_price: f64,
    loss_unit: f64,
    /// The relaxation's room in whole cells, and the worth of the rest of it.
    room: usize,
    offset: f64,
    /// The most cells in one flip.
    widest: usize,
    /// The most that rounding lets all the flips gain.
    most_gain: f64,
}

#[derive(Default)]
pub(super) struct KnapsackTable {
    knapsack: Knapsack,
    packed: Vec<bool>,
    /// The worth of a unit of weight, and the room left, in the linear relaxation.
    price: f64,
    room: f64,
    flips: Vec<Flip>,
    spare_flips: Vec<Flip>,
    grid: Grid,
    losses: LossTable,
    /// The logarithm of how much larger than the smallest the core of an estimate is.
    core_growth: f64,
    work: u64,
}

impl KnapsackTable {
    pub(super) fn packed(&self) -> &[bool] {
        &self.packed
    }

    /// The worth of a unit of weight in the last relaxation.
    pub(super) fn price(&self) -> f64 {
        self.price
    }

    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + self.losses.take_work()
    }

    /// Returns whether the core grew.
    pub(super) fn adjust_core(&mut self, was_poor: bool) -> bool {
        let before = self.core_growth;
        self.core_growth =
            (before + if was_poor { 0.2 } else { -0.02 }).clamp(0.0, MOST_CORE_GROWTH);
        self.core_growth > before
    }

    /// Solves the linear relaxation, and returns the profit that it leaves out.
    pub(super) fn relax(&mut self, items: &[Item], capacity: f64) -> f64 {
        let packing = self.knapsack.relax(items, capacity);
        self.packed.clear();
        self.packed.extend_from_slice(packing.taken());
        let (mut left_out, mut used) = (0.0, 0.0);
        for (item, &is_packed) in items.iter().zip(&self.packed) {
            let part = f64::from(u8::from(is_packed));
            (left_out, used) =
                (left_out + item.profit() * (1.0 - part), used + item.weight() * part);
        }
        (self.price, self.room) = (packing.price(), (capacity - used).max(0.0));
        self.work += 40 * items.len() as u64;
        left_out - self.price * self.room
    }

    /// Improves the packing with a core of the cheapest flips, and returns about its shortfall.
    pub(super) fn estimate_shortfall(&mut self, items: &[Item]) -> f64 {
        let limit = self.price * self.room;
        self.list_flips(items, limit);
        let core = (FEWEST_FLIPS * self.core_growth.exp()) as usize;
        if self.flips.len() > core {
            self.flips.select_nth_unstable_by_key(core, |flip| flip.loss.abs().to_bits());
            self.flips.truncate(core);
        }
        if self.flips.is_empty() {
            return limit;
        }
        self.lay_grid(items, limit);
        self.alternate_flips();
        let Grid { room, widest, .. } = self.grid;
        let headroom = NARROWEST_TABLE * (self.core_growth / 2.0).exp() * widest as f64;
        let shifts = shifts(&self.flips, self.grid);
        self.losses.fill_with_trace(shifts, room, widest, room + headroom as usize);
        let (mut room, shortfall) = self.best_from(0);
        for (layer, flip) in self.flips.iter().enumerate().rev() {
            if self.losses.was_improved(layer, room) {
                self.packed[flip.item] ^= true;
                room -= flip.cells;
            }
        }
        shortfall.clamp(0.0, limit)
    }

    /// Returns the least shortfall of any packing, and sets the same in `flipped` for the packings
    /// that flip each item. Neither is raised past `limit`.
    pub(super) fn prove_shortfall(
        &mut self,
        items: &[Item],
        limit: f64,
        flipped: &mut Vec<f64>,
    ) -> f64 {
        // Whole items never fall short by more than the worth of one, and a wider table is slower.
        let heaviest = items.iter().map(|item| item.weight()).fold(0.0, f64::max);
        let limit = limit.min(self.price * heaviest).max(0.0);
        flipped.clear();
        flipped.extend((0..items.len()).map(|item| self.loss(items, item, items[item].weight())));
        self.list_flips(items, limit);
        if self.flips.is_empty() {
            return limit.min(self.price * self.room);
        }
        self.lay_grid(items, limit);
        let Grid { room, widest, cell_price, .. } = self.grid;
        if self.losses.fill(shifts(&self.flips, self.grid), room, widest).is_err() {
            return 0.0;
        }
        let least_from = self.least_shortfalls();
        for flip in &self.flips {
            // The table may use this flip a second time, which only lowers the bound.
            let rest = least_from[widest.wrapping_add_signed(-flip.cells)];
            let shortfall = rest + flip.loss + cell_price * flip.cells as f64;
            flipped[flip.item] = flipped[flip.item].max(shortfall.min(limit));
        }
        least_from[widest].clamp(0.0, limit)
    }

    /// For each room from minus the widest flip to plus it: the least shortfall with that or more.
    fn least_shortfalls(&self) -> Vec<f64> {
        let widest = self.grid.widest as isize;
        let mut least = vec![self.best_from(widest).1; 2 * self.grid.widest + 1];
        for place in (0..2 * self.grid.widest).rev() {
            least[place] = least[place + 1].min(self.shortfall_at(place as isize - widest));
        }
        least
    }

    /// The profit lost by flipping `item`, after pricing its weight.
    #[inline]
    fn loss(&self, items: &[Item], item: usize, weight: f64) -> f64 {
        let reduced = items[item].profit() - self.price * weight;
        if self.packed[item] { reduced } else { -reduced }
    }

    fn list_flips(&mut self, items: &[Item], limit: f64) {
        self.flips.clear();
        self.flips.resize(items.len(), Flip::default());
        let mut count = 0;
        for item in 0..items.len() {
            let loss = self.loss(items, item, items[item].weight());
            self.flips[count] = Flip { item, cells: 0, loss };
            count += usize::from(loss < limit);
        }
        self.flips.truncate(if limit > 0.0 { count } else { 0 });
    }

    /// Rounds the flips to cells, with those that make room first.
    fn lay_grid(&mut self, items: &[Item], limit: f64) {
        let cell = self.cell_size(items);
        let (mut widest, mut unpackings, mut most_gain) = (0, 0, 0.0);
        for position in 0..self.flips.len() {
            let item = self.flips[position].item;
            let (exact, unpacks) = (items[item].weight() / cell, self.packed[item]);
            let cells = exact as isize + isize::from(unpacks && exact > (exact as isize) as f64);
            let loss = self.loss(items, item, cells as f64 * cell);
            self.flips[position] = Flip { item, cells: if unpacks { cells } else { -cells }, loss };
            self.flips.swap(unpackings, position);
            unpackings += usize::from(unpacks);
            widest = widest.max(cells as usize);
            most_gain += (-loss).max(0.0);
        }
        let (room, cell_price) = ((self.room / cell) as usize, self.price * cell);
        let offset = self.price * self.room - cell_price * room as f64;
        let loss_unit = (limit + 2.0 * most_gain) / f64::from(FULL_LOSS);
        self.grid = Grid { cell_price, loss_unit, room, offset, widest, most_gain };
    }

    /// A power of two, which keeps whole weights exact whenever they fit the grid.
    fn cell_size(&self, items: &[Item]) -> f64 {
        let mut weights = self.flips.iter().map(|flip| items[flip.item].weight());
        let heaviest = weights.clone().fold(self.room, f64::max);
        let are_whole = weights.all(|weight| weight == f64::from(weight as u32));
        power_of_two_above((heaviest / GRID).max(if are_whole { 1.0 } else { f64::MIN_POSITIVE }))
    }

    /// Spreads the packings evenly among the unpackings, which come first, so that many swaps fit a
    /// narrow table.
    fn alternate_flips(&mut self) {
        let count = self.flips.len();
        let unpackings = self.flips.partition_point(|flip| self.packed[flip.item]);
        self.spare_flips.clear();
        let (mut unpacking, mut packing) = (0, unpackings);
        for position in 0..count {
            let unpacks = unpacking * count <= position * unpackings && unpacking < unpackings;
            let next = if unpacks || packing == count { &mut unpacking } else { &mut packing };
            self.spare_flips.push(self.flips[*next]);
            *next += 1;
        }
        std::mem::swap(&mut self.flips, &mut self.spare_flips);
    }

    #[inline]
    fn shortfall_at(&self, room: isize) -> f64 {
        let Grid { loss_unit, cell_price, offset, .. } = self.grid;
        let worth = |loss| f64::from(loss) * loss_unit + cell_price * room as f64 + offset;
        self.losses.at(room).map_or(f64::INFINITY, worth)
    }

    /// The room of least shortfall from `first` up, and that shortfall.
    fn best_from(&self, first: isize) -> (isize, f64) {
        let mut best = (self.grid.room as isize, f64::INFINITY);
        let slack = self.grid.most_gain + self.flips.len() as f64 * self.grid.loss_unit;
        for room in first..self.losses.room_limit() {
            if self.grid.cell_price * room as f64 - slack >= best.1 {
                break;
            }
            let shortfall = self.shortfall_at(room);
            if shortfall < best.1 {
                best = (room, shortfall);
            }
        }
        best
    }
}

fn shifts(flips: &[Flip], grid: Grid) -> impl ExactSizeIterator<Item = Shift> + Clone {
    let shift = move |flip: &Flip| Shift {
        cells: flip.cells,
        loss: (flip.loss / grid.loss_unit).floor() as i16,
    };
    flips.iter().map(shift)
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

    /// The best profit of the packings that pass `keeps`.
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
    fn shortfalls_are_true_and_nearly_exact_on_whole_weights() {
        let (mut table, mut flipped) = (KnapsackTable::default(), Vec::new());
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
            let limit = heaviest * rng.random_range(0.001..1.0);
            let relaxed =
                items.iter().map(|item| item.profit()).sum::<f64>() - table.relax(&items, spare);
            let proved = table.prove_shortfall(&items, limit, &mut flipped);
            let shortfall = relaxed - enumerate(&items, spare, |_| true);
            assert!(proved <= shortfall + 1e-9, "seed {seed}");
            assert!(!is_whole || proved >= shortfall.min(limit) - 1e-3 * limit, "seed {seed}");
            for (item, &proved) in flipped.iter().enumerate() {
                let flips = |set: u32| (set >> item & 1 == 1) != table.packed()[item];
                assert!(proved <= relaxed - enumerate(&items, spare, flips) + 1e-9, "seed {seed}");
            }
        }
    }
}
