//! One site's 0-1 knapsack, which tightens the bound under single sourcing.

use fl_core::knapsack::{Item, Knapsack};

use super::Row;
use crate::lanes::{LANES, Lanes, SetLanes, Simd, SimdBase, SimdMask};
use crate::model::QUANTITY_ROUNDING;
use crate::tiles::Columns;

/// Past this many states the knapsack's own bound stands in for its optimum.
const WORK_LIMIT: usize = 4000;

pub(super) struct Packer {
    knapsack: Knapsack,
    items: Vec<Item>,
    slots: Vec<u32>,
}

impl Packer {
    pub(super) fn new() -> Self {
        let mut knapsack = Knapsack::new();
        knapsack.set_work_limit(WORK_LIMIT);
        Self { knapsack, items: Vec::new(), slots: Vec::new() }
    }

    /// Returns an upper bound on the gain from whole clients, and fills `packed` with their slots.
    /// The minimum load is left out, so the row's own bound may be the lower one. The tiles must
    /// hold every pair with a positive gain.
    #[inline(always)]
    pub(super) fn pack<S: Simd>(
        &mut self,
        simd: S,
        row: &Row,
        columns: &Columns,
        prices: &[Lanes],
        packed: &mut Vec<u32>,
    ) -> f64 {
        self.items.clear();
        self.slots.clear();
        for (block, costs) in row.tiles.iter() {
            for lane in SetLanes(prices[block].load(simd).simd_gt(costs.load(simd)).to_bitmask()) {
                let gain = f64::from(prices[block].0[lane]) - f64::from(costs.0[lane]);
                self.items.push(Item::new(gain, columns.exact_demand[block][lane]));
                self.slots.push((block * LANES + lane) as u32);
            }
        }
        let packing = self.knapsack.solve(&self.items, row.capacity * (1.0 + QUANTITY_ROUNDING));
        packed.clear();
        let taken = self.slots.iter().zip(packing.taken());
        packed.extend(taken.filter(|(_, taken)| **taken).map(|(slot, _)| slot));
        packing.bound()
    }
}
