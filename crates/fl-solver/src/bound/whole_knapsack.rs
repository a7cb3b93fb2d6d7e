//! One site's 0-1 knapsack, which tightens the bound under single sourcing.

use fl_core::knapsack::{Item, Knapsack};

use super::continuous_knapsack::{ContinuousKnapsack, LOWEST_LOAD_PRICE};
use super::two_sided_knapsack::{Candidate, TwoSidedKnapsack, Window};
use crate::lanes::{LANES, Lanes, SetLanes, Simd, SimdBase, SimdMask};
use crate::layout::ClientBlocks;

/// Past this many states the knapsack's own bound stands in for its optimum.
const WORK_LIMIT: usize = 4000;

pub(super) struct WholeKnapsack {
    knapsack: Knapsack,
    two_sided: TwoSidedKnapsack,
    items: Vec<Item>,
    slots: Vec<u32>,
    pub(super) work: u64,
}

impl WholeKnapsack {
    pub(super) fn new() -> Self {
        let mut knapsack = Knapsack::new();
        knapsack.set_work_limit(WORK_LIMIT);
        let (two_sided, items, slots) = Default::default();
        Self { knapsack, two_sided, items, slots, work: 0 }
    }

    /// Returns an upper bound on the gain from whole clients, and fills `packed` with the slots of
    /// good ones. Returns `None` if it finds no load within the limits, nor that there is none.
    ///
    /// The tiles must hold every pair that gains more than `filler`, at most zero, for a unit.
    #[inline(always)]
    pub(super) fn pack<S: Simd>(
        &mut self,
        simd: S,
        site: &ContinuousKnapsack,
        clients: &ClientBlocks,
        (prices, filler): (&[Lanes], f64),
        packed: &mut Vec<u32>,
    ) -> Option<f64> {
        self.items.clear();
        self.slots.clear();
        self.work += 500 + 150 * site.tiles.len() as u64;
        for (block, costs) in site.tiles.iter() {
            for lane in SetLanes(prices[block].load(simd).simd_gt(costs.load(simd)).to_bitmask()) {
                let gain = f64::from(prices[block].0[lane]) - f64::from(costs.0[lane]);
                self.items.push(Item::new(gain, clients.exact_demand[block][lane]));
                self.slots.push((block * LANES + lane) as u32);
            }
        }
        let packing = self.knapsack.solve(&self.items, site.capacity);
        let taken = || self.slots.iter().zip(&self.items).zip(packing.taken()).filter(|it| *it.1);
        packed.clear();
        packed.extend(taken().map(|((slot, _), _)| slot));
        let is_short =
            site.min_load > 0.0 && taken().map(|it| it.0.1.weight()).sum::<f64>() < site.min_load;
        if is_short {
            self.pack_to_minimum(site, clients, prices, filler, packed)
        } else {
            Some(packing.bound())
        }
    }

    fn pack_to_minimum(
        &mut self,
        site: &ContinuousKnapsack,
        clients: &ClientBlocks,
        prices: &[Lanes],
        filler: f64,
        packed: &mut Vec<u32>,
    ) -> Option<f64> {
        let pairs = site.tiles.iter().flat_map(|(block, costs)| {
            (0..LANES).map(move |lane| Candidate {
                gain: f64::from(prices[block].0[lane]) - f64::from(costs.0[lane]),
                demand: clients.exact_demand[block][lane],
                slot: (block * LANES + lane) as u32,
            })
        });
        let window = Window { min_load: site.min_load, capacity: site.capacity, filler };
        let gain = self.two_sided.solve(pairs.filter(|pair| pair.demand > 0.0), window);
        self.work += self.two_sided.work();
        packed.clear();
        if gain == f64::NEG_INFINITY {
            // The site cannot open, so any figure is a bound.
            return Some(f64::from(LOWEST_LOAD_PRICE) * site.min_load.max(1.0));
        }
        packed.extend(self.two_sided.packed()?);
        let weightless =
            || self.slots.iter().zip(&self.items).filter(|(_, item)| item.weight() == 0.0);
        packed.extend(weightless().map(|(slot, _)| slot));
        Some(gain + weightless().map(|(_, item)| item.profit()).sum::<f64>())
    }
}
