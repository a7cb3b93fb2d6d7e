//! One facility's best flows to clients in one case: a knapsack for each product, within one for all.

use fl_core::quantity::{widest_limit, widest_minimum};

use super::knapsack::{Cut, Items, Taken, fill, probe};
use super::market::Market;
use crate::lanes::{LANES, Lanes, Select, Simd, SimdBase, SimdFloat, f32x16};
use crate::network::layout::{Commodity, Layout};

/// Tiles are gathered down to this share below the last critical gain.
const LOOKAHEAD: f32 = 0.15;

/// A minimum load is subsidised by at most this many times the dearest lane.
const MOST_SUBSIDY: f32 = 1e2;

/// A facility's knapsack. Gains are for a unit of load, or else for a unit that has no load.
#[derive(Clone, Default)]
pub(super) struct Bin<'a> {
    /// The limits on the load of its clients.
    capacity: f64,
    pub(super) min_load: f64,
    pub(super) runs: Vec<Run>,
    /// Each attractive block, with its tile of each gauge.
    pub(super) picks: Vec<(usize, &'a [Lanes])>,
    shared: Cut,
    pub(super) gain: f64,
}

/// The part of a knapsack that is of one commodity.
#[derive(Clone, Default)]
pub(super) struct Run {
    pub(super) commodity: usize,
    /// In units.
    capacity: f64,
    pub(super) picks: std::ops::Range<usize>,
    own: Cut,
}

impl<'a> Bin<'a> {
    pub(super) fn new(layout: &Layout, case: usize, facility: usize) -> Self {
        let node = &layout.network.nodes[facility];
        let run = |(commodity, terms): (usize, &Commodity)| {
            let own = node.products[terms.product].filter(|_| terms.table.serves(facility))?;
            let binds = terms.is_carried && own < layout.totals[case][terms.product];
            Some(Run {
                commodity,
                capacity: if binds { widest_limit(own) } else { f64::INFINITY },
                ..Run::default()
            })
        };
        // What it sends to other sites may make up its minimum.
        let has_gate = layout.supplies.iter().any(|supply| supply.sends[facility]);
        Self {
            capacity: widest_limit(node.capacity),
            min_load: if has_gate { 0.0 } else { widest_minimum(node.min_load) },
            runs: layout.commodities.iter().enumerate().filter_map(run).collect(),
            shared: Cut::above(0.0),
            ..Self::default()
        }
    }

    /// Returns the work done.
    #[inline(always)]
    pub(super) fn solve<S: Simd>(
        &mut self,
        simd: S,
        market: &Market<'a>,
        facility: usize,
        items: &mut Vec<Items>,
    ) -> usize {
        let (guess, capacity, min_load) =
            (self.shared.low, self.capacity as f32, self.min_load as f32);
        let (mut floor, mut work) = (guess - LOOKAHEAD * guess.abs(), 0);
        let (all, peak, apart) = loop {
            let found = self.gather(simd, market, facility, floor, items);
            work += 30 * self.runs.len() + 8 * self.picks.len();
            if found.0.weight >= if floor > 0.0 { capacity } else { min_load } {
                break found;
            } else if floor > 0.0 {
                floor = 0.0;
                continue;
            }
            let goods = self.runs.iter().map(|it| {
                (market.goods(it.commodity, facility) / market.weight(it.commodity)).abs()
            });
            let dearest = (market.span + goods.filter(|it| it.is_finite()).fold(0.0, f64::max))
                .clamp(1e-30, 1e30) as f32;
            if floor < -MOST_SUBSIDY * dearest {
                break found;
            }
            floor = 3.0 * floor - 0.01 * dearest;
        };
        let gainful = if floor < 0.0 { probe(simd, items, 0.0).0 } else { all };
        let (cut, gain) = if gainful.weight > capacity {
            work += 60 + 6 * items.len();
            fill(simd, items, (floor.max(0.0), peak), gainful, capacity, guess)
        } else if gainful.weight >= min_load {
            (Cut::above(floor.max(0.0)), gainful.gain)
        } else if all.weight > min_load {
            fill(simd, items, (floor, peak), all, min_load, guess)
        } else {
            (Cut::above(floor), all.gain + floor * (min_load - all.weight))
        };
        (self.shared, self.gain) = (cut, f64::from(gain + apart));
        work
    }

    /// Leaves in `items` those that share the capacity and gain more than `floor`, as far as their own
    /// capacities allow. Returns their sum, their greatest gain, and the gain of the others.
    #[inline(always)]
    fn gather<S: Simd>(
        &mut self,
        simd: S,
        market: &Market<'a>,
        facility: usize,
        floor: f32,
        items: &mut Vec<Items>,
    ) -> (Taken, f32, f32) {
        let (mut all, mut peak, mut apart) = (Taken::default(), floor, 0.0);
        items.clear();
        self.picks.clear();
        for run in &mut self.runs {
            let (pricing, first, zero) =
                (market.pricing(run.commodity, facility), items.len(), f32x16::splat(simd, 0.0));
            let floor = if market.is_shared(run.commodity) { floor } else { 0.0 };
            let (mut weight, mut gain, mut most) = (zero, zero, f32x16::splat(simd, floor));
            run.picks.start = self.picks.len();
            market.for_each_tile(
                simd,
                (run.commodity, facility),
                floor.into(),
                #[inline(always)]
                |block, tiles| {
                    let gains = pricing.gains(simd, (block, tiles));
                    let is_gainful = gains.simd_gt(floor);
                    let gains = is_gainful.select(gains, f32x16::splat(simd, floor));
                    let weights =
                        is_gainful.select(pricing.sizes[block].load(simd) * pricing.weight, zero);
                    (weight, gain, most) =
                        (weight + weights, weights.mul_add(gains, gain), most.max(gains));
                    items.push(Items {
                        gains: Lanes(gains.to_array()),
                        weights: Lanes(weights.to_array()),
                    });
                    self.picks.push((block, tiles));
                },
            );
            run.picks.end = self.picks.len();
            if run.picks.is_empty() {
                run.own = Cut::default();
                continue;
            }
            let (mut taken, most) =
                (Taken { weight: weight.reduce_sum(), gain: gain.reduce_sum() }, most.reduce_max());
            let (room, guess) =
                (run.capacity as f32 * pricing.weight, std::mem::take(&mut run.own).low);
            if taken.weight > room {
                (run.own, taken.gain) =
                    fill(simd, &items[first..], (floor, most), taken, room, guess);
                taken.weight = room;
                for item in &mut items[first..] {
                    item.weights
                        .store(item.weights.load(simd) * run.own.shares(item.gains.load(simd)));
                }
            }
            if market.is_shared(run.commodity) {
                (all.weight, all.gain, peak) =
                    (all.weight + taken.weight, all.gain + taken.gain, peak.max(most));
            } else {
                apart += taken.gain;
                items.truncate(first);
            }
        }
        (all, peak, apart)
    }

    /// The price of a unit of weight at the shared limit, and at the run's own too.
    pub(super) fn levels(&self, market: &Market, run: &Run) -> (f64, f64) {
        let shared = if market.is_shared(run.commodity) { f64::from(self.shared.low) } else { 0.0 };
        (shared, shared.max(run.own.low.into()))
    }

    /// Visits each pick with its commodity and the units that it takes.
    #[inline(always)]
    pub(super) fn for_each_taken<S: Simd>(
        &self,
        simd: S,
        market: &Market,
        facility: usize,
        mut visit: impl FnMut(usize, (usize, &[Lanes]), f32x16<S>),
    ) {
        for run in self.runs.iter().filter(|run| !run.picks.is_empty()) {
            let pricing = market.pricing(run.commodity, facility);
            let shared =
                if market.is_shared(run.commodity) { self.shared } else { Cut::above(0.0) };
            for &pick in &self.picks[run.picks.clone()] {
                let gains = pricing.gains(simd, pick);
                visit(
                    run.commodity,
                    pick,
                    pricing.sizes[pick.0].load(simd) * shared.shares(gains) * run.own.shares(gains),
                );
            }
        }
    }

    /// A bound on the gain, by weak duality from the last solve's levels. Also returns the size of
    /// its terms.
    #[inline(always)]
    pub(super) fn prove<S: Simd>(
        &self,
        simd: S,
        market: &Market<'a>,
        facility: usize,
    ) -> (f64, f64) {
        let (layout, level) = (market.layout, f64::from(self.shared.low));
        let mut gain = level * if level > 0.0 { self.capacity } else { self.min_load };
        let mut size = gain.abs();
        for run in &self.runs {
            let ((shared, own), weight) = (self.levels(market, run), market.weight(run.commodity));
            let (pricing, exact) = (
                market.pricing(run.commodity, facility),
                &layout.needs[market.case][run.commodity].exact,
            );
            let (charge, mut sums) =
                (market.goods(run.commodity, facility) + own * weight, [0.0; LANES]);
            market.for_each_tile(
                simd,
                (run.commodity, facility),
                own,
                #[inline(always)]
                |block, tiles| {
                    let (offers, sizes) =
                        (&pricing.offers[block].0, &exact[block * LANES..][..LANES]);
                    let mut gains: [f64; LANES] = std::array::from_fn(|lane| {
                        f64::from(offers[lane])
                            - f64::from(tiles[0].0[lane]) * pricing.scales[0]
                            - charge
                    });
                    for (gauge, tile) in tiles.iter().enumerate().skip(1) {
                        let tolls = &pricing.tolls[(gauge - 1) * layout.blocks + block].0;
                        (0..LANES).for_each(|it| {
                            gains[it] -=
                                f64::from(tolls[it]) * f64::from(tile.0[it]) * pricing.scales[gauge]
                        });
                    }
                    (0..LANES).for_each(|it| {
                        sums[it] += if gains[it] > 0.0 { gains[it] * sizes[it] } else { 0.0 }
                    });
                },
            );
            let own = sums.iter().sum::<f64>()
                + if own > shared { (own - shared) * weight * run.capacity } else { 0.0 };
            (gain, size) = (gain + own, size + own);
        }
        (gain, size)
    }
}
