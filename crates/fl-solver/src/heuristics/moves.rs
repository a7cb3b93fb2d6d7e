//! Estimates of every add, drop and swap from the kernel's site prices.
//!
//! With those prices added to the costs, each client simply has a best and a second-best site, as
//! in Resende and Werneck's search for the p-median. By weak duality no move gains more than its
//! estimate, and without load limits the two are equal.

use fl_model::State;
use rayon::prelude::*;

use crate::bound::{ContinuousKnapsack, Duals};
use crate::lanes::{LANES, Lanes, Select, SetLanes, Simd, SimdBase, SimdMask, f32x16, vectorised};
use crate::layout::{Layout, Offers, TileList};
use crate::rules::Tally;
use crate::threads::part_length;

/// Stands in for the cost of a client with nowhere to go, in lane units.
const STRANDED: f32 = 65_536.0;

/// Each closed site is paired with at most this many open ones.
const SWAPS_PER_SITE: usize = 12;

#[derive(Debug, Clone, Copy)]
pub(super) struct Move {
    pub(super) add: Option<usize>,
    pub(super) drop: Option<usize>,
    /// The least that the move changes the cost by.
    pub(super) estimate: f64,
}

impl Move {
    /// The set after this move, unless earlier moves or the rules on sites rule it out.
    pub(super) fn applied_to(self, open: &[usize], tally: &Tally) -> Option<Vec<usize>> {
        let is_possible = self.add.is_none_or(|added| !tally.is_open(added))
            && self.drop.is_none_or(|dropped| tally.is_open(dropped))
            && tally.permits(self.add, self.drop);
        let kept = open.iter().copied().filter(|&facility| Some(facility) != self.drop);
        is_possible.then(|| kept.chain(self.add).collect())
    }

    pub(super) fn make(self, tally: &mut Tally) {
        self.add.into_iter().chain(self.drop).for_each(|facility| tally.flip(facility));
    }
}

/// The open sites as each client sees them.
pub(super) struct Neighbourhood<'a> {
    layout: &'a Layout<'a>,
    tally: &'a Tally<'a>,
    duals: &'a Duals,
    open: Vec<usize>,
    best: Vec<Lanes>,
    second: Vec<Lanes>,
    /// The best site's place in `open`; past its end for going unserved.
    owner: Vec<Lanes>,
    /// By place in `open`: the estimate for dropping it.
    drops: Vec<f64>,
    pub(super) work: u64,
}

impl<'a> Neighbourhood<'a> {
    pub(super) fn new(layout: &'a Layout<'a>, tally: &'a Tally<'a>, duals: &'a Duals) -> Self {
        let open: Vec<usize> = duals.sites.iter().map(|&(site, _)| site).collect();
        let clients = &layout.clients;
        let unserved = |cap: &Lanes| Lanes(cap.0.map(|cap| cap.min(STRANDED)));
        let best: Vec<Lanes> = clients.price_cap.iter().map(unserved).collect();
        let mut neighbourhood = Self {
            layout,
            tally,
            duals,
            second: best.clone(),
            owner: vec![Lanes([open.len() as f32; LANES]); best.len()],
            open,
            best,
            drops: Vec::new(),
            work: 0,
        };
        vectorised!(simd => neighbourhood.rank_open_sites(simd));
        neighbourhood.estimate_drops();
        neighbourhood
    }

    /// The flow row's multiplier, in the units of the tiles.
    fn flow_price(&self) -> f32 {
        let clients = &self.layout.clients;
        let weight_unit = clients.flow_row.as_ref().map_or(0.0, |flow_row| flow_row.weight_unit);
        (self.duals.flow_price * weight_unit / clients.cost_unit) as f32
    }

    #[inline(always)]
    fn rank_open_sites<S: Simd>(&mut self, simd: S) {
        let (layout, clients) = (self.layout, &self.layout.clients);
        let limits = self.second.clone();
        let offers = layout.tiles.offers(clients, &limits, self.flow_price());
        let mut tiles = TileList::default();
        for (place, &(site, price)) in self.duals.sites.iter().enumerate() {
            let load_price = (price / clients.load_price_unit()) as f32;
            offers.collect(simd, site, 0.0, load_price, &mut tiles);
            self.work += 4 * tiles.len() as u64;
            for (block, costs) in tiles.iter() {
                let cost = costs.load(simd) + clients.demand[block].load(simd) * load_price;
                let (best, second) = (self.best[block].load(simd), self.second[block].load(simd));
                let owner = self.owner[block].load(simd);
                self.owner[block]
                    .store(cost.simd_lt(best).select(f32x16::splat(simd, place as f32), owner));
                self.second[block].store(second.min(cost.max(best)));
                self.best[block].store(best.min(cost));
            }
        }
    }

    fn estimate_drops(&mut self) {
        let layout = self.layout;
        let mut losses = vec![0.0; self.open.len() + 1];
        for ((best, second), owner) in self.best.iter().zip(&self.second).zip(&self.owner) {
            for lane in 0..LANES {
                losses[owner.0[lane] as usize] +=
                    f64::from(second.0[lane]) - f64::from(best.0[lane]);
            }
        }
        let drop = |(&(site, price), loss): (&(usize, f64), f64)| {
            let freed = self.duals.limit_worth(layout, site, price) - layout.model.costs[site];
            let is_free = layout.rules.initial_states[site] == State::Free;
            if is_free { loss * layout.clients.cost_unit + freed } else { f64::INFINITY }
        };
        self.drops = self.duals.sites.iter().zip(losses).map(drop).collect();
    }

    /// The moves that keep the rules on sites, with an estimate below `limit`.
    pub(super) fn moves(&mut self, closed: &[usize], limit: f64) -> Vec<Move> {
        let mut moves = Vec::new();
        for (&site, &estimate) in self.open.iter().zip(&self.drops) {
            if estimate < limit && self.tally.permits(None, Some(site)) {
                moves.push(Move { add: None, drop: Some(site), estimate });
            }
        }
        let clients = &self.layout.clients;
        let offers = self.layout.tiles.offers(clients, &self.second, self.flow_price());
        let length = part_length(closed.len(), closed.len() * clients.block_count() / 4, 4);
        let add = |closed| vectorised!(simd => self.additions(simd, &offers, closed, limit));
        for (additions, work) in closed.par_chunks(length).map(add).collect::<Vec<_>>() {
            moves.extend(additions);
            self.work += work;
        }
        moves
    }

    /// The adds and swaps that open one of `closed`, and the work of finding them.
    #[inline(always)]
    fn additions<S: Simd>(
        &self,
        simd: S,
        offers: &Offers,
        closed: &[usize],
        limit: f64,
    ) -> (Vec<Move>, u64) {
        let (layout, clients) = (self.layout, &self.layout.clients);
        let (mut knapsack, mut moves, mut work) = (ContinuousKnapsack::default(), Vec::new(), 0);
        let mut refunds = vec![0.0; self.open.len() + 1];
        let mut prices = self.best.clone();
        let mut swaps: Vec<(f64, usize)> = Vec::new();
        for &site in closed {
            let inflow_price = self.duals.inflow_price(layout, site) / clients.load_price_unit();
            if inflow_price == f64::INFINITY {
                continue;
            }
            knapsack.set_limits(layout.limits[site], clients);
            let lowest = if layout.limits[site].min_load > 0.0 { -STRANDED } else { 0.0 };
            offers.collect(simd, site, inflow_price as f32, lowest, &mut knapsack.tiles);
            knapsack.solve(simd, clients, &self.best);
            work += (20 * knapsack.tiles.len() + 2 * self.open.len() + 50) as u64;
            let estimate = layout.model.costs[site] - f64::from(knapsack.gain) * clients.cost_unit;
            if estimate < limit && self.tally.permits(Some(site), None) {
                moves.push(Move { add: Some(site), drop: None, estimate });
            }
            self.find_refunds(simd, &knapsack, &mut refunds);
            swaps.clear();
            for (place, &dropped) in self.open.iter().enumerate() {
                let estimate = estimate + self.drops[place] - refunds[place] * clients.cost_unit;
                if estimate < limit && self.tally.permits(Some(site), Some(dropped)) {
                    swaps.push((estimate, place));
                }
            }
            swaps.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            for &(mut estimate, place) in swaps.iter().take(SWAPS_PER_SITE) {
                if layout.has_loads() {
                    let gain = self.gain_in_place_of(simd, &mut knapsack, place, &mut prices);
                    estimate =
                        self.drops[place] + layout.model.costs[site] - gain * clients.cost_unit;
                    work += 10 * knapsack.tiles.len() as u64;
                }
                if estimate < limit {
                    moves.push(Move { add: Some(site), drop: Some(self.open[place]), estimate });
                }
            }
        }
        (moves, work)
    }

    /// By open site: how much of the loss from dropping it the knapsack's site wins back.
    #[inline(always)]
    fn find_refunds<S: Simd>(&self, simd: S, knapsack: &ContinuousKnapsack, refunds: &mut [f64]) {
        refunds.fill(0.0);
        for (block, costs) in knapsack.tiles.iter() {
            let cost = costs.load(simd)
                + self.layout.clients.demand[block].load(simd) * knapsack.load_price;
            let floor = cost.max(self.best[block].load(simd));
            for lane in SetLanes(self.second[block].load(simd).simd_gt(floor).to_bitmask()) {
                let refund = f64::from(self.second[block].0[lane]) - f64::from(floor[lane]);
                refunds[self.owner[block].0[lane] as usize] += refund;
            }
        }
    }

    /// Solves the knapsack as if the open site at `place` were gone.
    #[inline(always)]
    fn gain_in_place_of<S: Simd>(
        &self,
        simd: S,
        knapsack: &mut ContinuousKnapsack,
        place: usize,
        prices: &mut [Lanes],
    ) -> f64 {
        for (block, _) in knapsack.tiles.iter() {
            let is_displaced = self.owner[block].load(simd).simd_eq(place as f32);
            prices[block].store(
                is_displaced.select(self.second[block].load(simd), self.best[block].load(simd)),
            );
        }
        knapsack.solve(simd, &self.layout.clients, prices);
        f64::from(knapsack.gain)
    }
}
