//! One site's continuous knapsack: the most that it can gain from the clients' prices.
//!
//! For any *load price* `w`, the gain is at most `w·limit + Σ max(0, price − cost − w·demand)`,
//! where the limit is the capacity if `w` is positive and the minimum load if it is negative. At
//! the critical ratio the two are equal. That ratio moves little between iterations, so a few
//! vector passes from its last value find it, with no sorting.

use fl_core::quantity::{widest_limit, widest_minimum};

use crate::lanes::{LANES, Lanes, Select, Simd, SimdBase, f32x16};
use crate::layout::{ClientBlocks, LoadLimits, TileList};

/// A load this close to its target, in mean demands, is reached one client at a time.
const STEPPING_RANGE: f32 = 2.5;

/// Low enough to pay for about any pair, since typical figures are at most 1024 in lanes. A lower
/// one would drown them in rounding.
pub(super) const LOWEST_LOAD_PRICE: f32 = -1e6;

/// The figures are in the units of the [`ClientBlocks`].
#[derive(Debug, Clone, Default)]
pub(crate) struct ContinuousKnapsack {
    pub(crate) tiles: TileList,
    pub(super) min_load: f64,
    pub(super) capacity: f64,
    pub(crate) load_price: f32,
    /// The part served of each client whose ratio is exactly the load price.
    fraction: f32,
    /// How far the load price moves for a unit of load, as last seen.
    slope: f32,
    /// The knapsack's value, in single precision.
    pub(crate) gain: f32,
}

/// What one pass sees from a trial load price.
#[derive(Clone, Copy)]
struct Probe {
    price: f32,
    /// The demand and the gain of the clients whose ratio is above the price.
    load: f32,
    gain: f32,
    /// The nearest ratios above the price, and not above it.
    above: f32,
    below: f32,
}

impl ContinuousKnapsack {
    /// Allows every load that the checker does.
    pub(crate) fn set_limits(&mut self, limits: LoadLimits, clients: &ClientBlocks) {
        self.min_load = widest_minimum(limits.min_load) / clients.demand_unit;
        self.capacity = widest_limit(limits.capacity) / clients.demand_unit;
    }

    /// `prices` are those of the clients alone.
    #[inline(always)]
    pub(crate) fn solve<S: Simd>(&mut self, simd: S, clients: &ClientBlocks, prices: &[Lanes]) {
        self.fraction = 0.0;
        if self.min_load > 0.0 || self.capacity < f64::INFINITY {
            return self.find_critical_ratio(simd, clients, prices);
        }
        let mut gain = f32x16::splat(simd, 0.0);
        for (block, costs) in self.tiles.iter() {
            gain += (prices[block].load(simd) - costs.load(simd)).max(0.0);
        }
        (self.load_price, self.gain) = (0.0, gain.reduce_sum());
    }

    #[inline(always)]
    fn find_critical_ratio<S: Simd>(&mut self, simd: S, clients: &ClientBlocks, prices: &[Lanes]) {
        let (min_load, capacity) = (self.min_load as f32, self.capacity as f32);
        let (mut overfull, mut underfull): (Option<Probe>, Option<Probe>) = (None, None);
        let mut price =
            if self.load_price > 0.0 && capacity == f32::INFINITY { 0.0 } else { self.load_price };
        loop {
            let probe = self.probe(simd, clients, prices, price);
            let most = if price >= 0.0 { capacity } else { min_load };
            let least = if price > 0.0 { capacity } else { min_load };
            let (target, previous) = if probe.load > most {
                (most, overfull.replace(probe))
            } else if probe.load < least {
                (least, underfull.replace(probe))
            } else {
                return self.settle(probe, price, probe.load);
            };
            let next = match (overfull, underfull) {
                (Some(low), Some(high)) if low.above >= high.below => {
                    self.fraction = (target - high.load) / (low.load - high.load);
                    return self.settle(high, high.below, target);
                }
                (Some(low), Some(high)) => {
                    let part = ((low.load - target) / (low.load - high.load)).clamp(0.1, 0.9);
                    let between = low.above + part * (high.below - low.above);
                    between.min(high.below.next_down()).max(low.above)
                }
                _ => self.extrapolate(probe, previous, target),
            };
            price = if next * price.signum() < 0.0 && price != 0.0 { 0.0 } else { next };
            if !price.is_finite() {
                // No load price meets the limit with these tiles. Any one still gives a bound, and
                // a lower one asks for more tiles.
                let lower = (4.0 * probe.price).min(-clients.typical_margin).max(LOWEST_LOAD_PRICE);
                let beyond = if price < 0.0 { probe.price.min(lower) } else { probe.price };
                return self.settle(probe, beyond, target);
            }
        }
    }

    /// The next price to try while the target has been seen from one side only.
    #[inline(always)]
    fn extrapolate(&mut self, probe: Probe, previous: Option<Probe>, target: f32) -> f32 {
        let excess = probe.load - target;
        if let Some(previous) = previous.filter(|previous| previous.load != probe.load) {
            self.slope = (probe.price - previous.price) / (previous.load - probe.load);
        }
        let leap = if excess.abs() > STEPPING_RANGE { excess * self.slope } else { 0.0 };
        let limit = 4.0 * probe.price.abs().max((probe.above - probe.below).min(1.0));
        let leap = probe.price + leap.clamp(-limit, limit);
        if excess > 0.0 { leap.max(probe.above) } else { leap.min(probe.below.next_down()) }
    }

    #[inline(always)]
    fn settle(&mut self, probe: Probe, load_price: f32, load: f32) {
        self.load_price = load_price;
        self.gain = probe.gain + load_price * (load - probe.load);
    }

    #[inline(always)]
    fn probe<S: Simd>(
        &self,
        simd: S,
        clients: &ClientBlocks,
        prices: &[Lanes],
        price: f32,
    ) -> Probe {
        let zero = f32x16::splat(simd, 0.0);
        let (mut load, mut total) = (zero, zero);
        let (mut above, mut below) = (zero + f32::INFINITY, zero - f32::INFINITY);
        let demand = &clients.demand[..prices.len()];
        let inverse_demand = &clients.inverse_demand[..prices.len()];
        for (block, costs) in self.tiles.iter() {
            let gain = prices[block].load(simd) - costs.load(simd);
            let ratio = gain * inverse_demand[block].load(simd);
            let is_served = ratio.simd_gt(price);
            load = is_served.select(load + demand[block].load(simd), load);
            total = is_served.select(total + gain, total);
            above = is_served.select(above.min(ratio), above);
            below = ratio.simd_le(price).select(below.max(ratio), below);
        }
        let (above, below) = (above.reduce_min(), below.reduce_max());
        Probe { price, load: load.reduce_sum(), gain: total.reduce_sum(), above, below }
    }

    /// Takes `opening` times what the last solve serves off `subgradient`, which starts at the block
    /// `first`.
    #[inline(always)]
    pub(super) fn serve<S: Simd>(
        &self,
        simd: S,
        clients: &ClientBlocks,
        prices: &[Lanes],
        opening: f32,
        first: usize,
        subgradient: &mut [Lanes],
    ) {
        for (block, costs) in self.tiles.within(first..first + subgradient.len()) {
            let gain = prices[block].load(simd) - costs.load(simd);
            let shares = self.shares(gain, clients.inverse_demand[block].load(simd));
            let left = subgradient[block - first].load(simd) - shares * opening;
            subgradient[block - first].store(left);
        }
    }

    /// The sum of `figures` over what the last solve serves.
    #[inline(always)]
    pub(super) fn sum_over_served<S: Simd>(
        &self,
        simd: S,
        clients: &ClientBlocks,
        prices: &[Lanes],
        figures: &[Lanes],
    ) -> f32 {
        let mut sum = f32x16::splat(simd, 0.0);
        for (block, costs) in self.tiles.iter() {
            let gain = prices[block].load(simd) - costs.load(simd);
            sum += self.shares(gain, clients.inverse_demand[block].load(simd))
                * figures[block].load(simd);
        }
        sum.reduce_sum()
    }

    /// What the last solve adds to the flow row's row.
    #[inline(always)]
    pub(super) fn served_slope<S: Simd>(
        &self,
        simd: S,
        clients: &ClientBlocks,
        prices: &[Lanes],
    ) -> f32 {
        let mut sum = f32x16::splat(simd, 0.0);
        for ((block, costs), slopes) in self.tiles.iter().zip(self.tiles.slopes()) {
            let gain = prices[block].load(simd) - costs.load(simd);
            sum += self.shares(gain, clients.inverse_demand[block].load(simd)) * slopes.load(simd);
        }
        sum.reduce_sum()
    }

    /// The share of each client of a tile that the last solve serves.
    #[inline(always)]
    fn shares<S: Simd>(&self, gain: f32x16<S>, inverse_demand: f32x16<S>) -> f32x16<S> {
        let (ratio, zero) = (gain * inverse_demand, f32x16::splat(gain.simd, 0.0));
        let partial = ratio.simd_eq(self.load_price).select(zero + self.fraction, zero);
        ratio.simd_gt(self.load_price).select(zero + 1.0, partial)
    }

    /// An upper bound on the gain, in double precision, from any load price at which the tiles
    /// hold every attractive pair.
    #[inline(always)]
    pub(super) fn proved_gain(
        &self,
        clients: &ClientBlocks,
        prices: &[Lanes],
        load_price: f32,
    ) -> f64 {
        let load_price = f64::from(load_price);
        let mut surplus = [0.0; LANES];
        for (block, costs) in self.tiles.iter() {
            let (prices, demand) = (&prices[block].0, &clients.exact_demand[block]);
            for lane in 0..LANES {
                let gain = f64::from(prices[lane]) - f64::from(costs.0[lane]);
                let net = gain - load_price * demand[lane];
                surplus[lane] += if net > 0.0 { net } else { 0.0 };
            }
        }
        let limit = if load_price > 0.0 { self.capacity } else { self.min_load };
        surplus.iter().sum::<f64>() + load_price * limit
    }
}
