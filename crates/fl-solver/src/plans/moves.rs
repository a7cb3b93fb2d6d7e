//! Estimates of every add, drop and swap from the kernel's site prices.
//!
//! With those prices added to the costs, each client simply has a best and a second-best site, as
//! in Resende and Werneck's search for the p-median. By weak duality no move gains more than its
//! estimate, and without load limits the two are equal.

use rayon::prelude::*;

use crate::bound::Row;
use crate::lanes::{LANES, Lanes, Select, SetLanes, Simd, SimdBase, SimdMask, f32x16, vectorised};
use crate::model::Model;
use crate::scope::State;
use crate::threads::part_length;
use crate::tiles::{Offers, TileList};

/// Stands in for the cost of a client with nowhere to go, in lane units.
const STRANDED: f32 = 65_536.0;

/// Each closed site is paired with at most this many open ones.
const SWAPS_PER_SITE: usize = 3;

#[derive(Debug, Clone, Copy)]
pub(super) struct Move {
    pub(super) add: Option<usize>,
    pub(super) drop: Option<usize>,
    /// The least that the move changes the cost by.
    pub(super) estimate: f64,
}

/// The open sites as each client sees them.
pub(super) struct Survey<'a> {
    model: &'a Model<'a>,
    states: &'a [State],
    open: &'a [usize],
    best: Vec<Lanes>,
    second: Vec<Lanes>,
    /// The best site's place in `open`; past its end for going unserved.
    owner: Vec<Lanes>,
    /// By place in `open`: the estimate for dropping it.
    drops: Vec<f64>,
    open_cover: f64,
    pub(super) effort: u64,
}

impl<'a> Survey<'a> {
    /// `site_prices` are those of `open`, in the problem's units.
    pub(super) fn new(
        model: &'a Model<'a>,
        states: &'a [State],
        open: &'a [usize],
        site_prices: &[f64],
    ) -> Self {
        let columns = &model.columns;
        let unserved = |cap: &Lanes| Lanes(cap.0.map(|cap| cap.min(STRANDED)));
        let best: Vec<Lanes> = columns.price_cap.iter().map(unserved).collect();
        let mut survey = Self {
            model,
            states,
            open,
            second: best.clone(),
            owner: vec![Lanes([open.len() as f32; LANES]); best.len()],
            best,
            drops: Vec::new(),
            open_cover: open.iter().map(|&site| model.sites[site].cover).sum(),
            effort: 0,
        };
        vectorised!(simd => survey.rank_open_sites(simd, site_prices));
        survey.estimate_drops(site_prices);
        survey
    }

    #[inline(always)]
    fn rank_open_sites<S: Simd>(&mut self, simd: S, site_prices: &[f64]) {
        let (model, columns) = (self.model, &self.model.columns);
        let limits = self.second.clone();
        let offers = model.tiles.offers(columns, &limits);
        let mut tiles = TileList::default();
        for (place, &site) in self.open.iter().enumerate() {
            let load_price = (site_prices[place] / columns.load_price_unit()) as f32;
            offers.collect(simd, site, load_price, &mut tiles);
            self.effort += 4 * tiles.len() as u64;
            for (block, costs) in tiles.iter() {
                let cost = costs.load(simd) + columns.demand[block].load(simd) * load_price;
                let (best, second) = (self.best[block].load(simd), self.second[block].load(simd));
                let owner = self.owner[block].load(simd);
                self.owner[block]
                    .store(cost.simd_lt(best).select(f32x16::splat(simd, place as f32), owner));
                self.second[block].store(second.min(cost.max(best)));
                self.best[block].store(best.min(cost));
            }
        }
    }

    fn estimate_drops(&mut self, site_prices: &[f64]) {
        let model = self.model;
        let mut losses = vec![0.0; self.open.len() + 1];
        for ((best, second), owner) in self.best.iter().zip(&self.second).zip(&self.owner) {
            for lane in 0..LANES {
                losses[owner.0[lane] as usize] +=
                    f64::from(second.0[lane]) - f64::from(best.0[lane]);
            }
        }
        let drop = |((&site, &price), loss): ((&usize, &f64), f64)| {
            let terms = model.sites[site];
            let limit = if price > 0.0 { model.problem.capacity(site) } else { terms.min_load };
            let is_free = self.states[site] == State::Free;
            let estimate = loss * model.columns.cost_unit + price * limit - terms.fixed_cost;
            if is_free { estimate } else { f64::INFINITY }
        };
        self.drops = self.open.iter().zip(site_prices).zip(losses).map(drop).collect();
    }

    /// The moves that keep the count and the cover, with an estimate below `limit`, best first.
    pub(super) fn moves(&mut self, closed: &[usize], limit: f64) -> Vec<Move> {
        let mut moves = Vec::new();
        for (&site, &estimate) in self.open.iter().zip(&self.drops) {
            let keeps_cover =
                self.model.is_covered_by(self.open_cover - self.model.sites[site].cover);
            if estimate < limit && keeps_cover && self.open.len() > self.model.min_open {
                moves.push(Move { add: None, drop: Some(site), estimate });
            }
        }
        let columns = &self.model.columns;
        let offers = self.model.tiles.offers(columns, &self.second);
        let length = part_length(closed.len(), closed.len() * columns.block_count() / 4, 4);
        let add = |closed| vectorised!(simd => self.additions(simd, &offers, closed, limit));
        for (additions, effort) in closed.par_chunks(length).map(add).collect::<Vec<_>>() {
            moves.extend(additions);
            self.effort += effort;
        }
        moves.sort_by(|a, b| a.estimate.total_cmp(&b.estimate));
        moves
    }

    /// The adds and swaps that open one of `closed`, and the effort of finding them.
    #[inline(always)]
    fn additions<S: Simd>(
        &self,
        simd: S,
        offers: &Offers,
        closed: &[usize],
        limit: f64,
    ) -> (Vec<Move>, u64) {
        let (model, columns) = (self.model, &self.model.columns);
        let (mut row, mut moves, mut effort) = (Row::default(), Vec::new(), 0);
        let mut refunds = vec![0.0; self.open.len() + 1];
        let mut prices = self.best.clone();
        let mut swaps: Vec<(f64, usize)> = Vec::new();
        for &site in closed {
            let terms = model.sites[site];
            row.min_load = terms.min_load / columns.demand_unit;
            row.capacity = terms.capacity / columns.demand_unit;
            offers.collect(
                simd,
                site,
                if terms.min_load > 0.0 { -STRANDED } else { 0.0 },
                &mut row.tiles,
            );
            row.solve(simd, columns, &self.best);
            effort += (20 * row.tiles.len() + 2 * self.open.len() + 50) as u64;
            let estimate = terms.fixed_cost - f64::from(row.gain) * columns.cost_unit;
            if estimate < limit && self.open.len() < model.max_open {
                moves.push(Move { add: Some(site), drop: None, estimate });
            }
            self.find_refunds(simd, &row, &mut refunds);
            swaps.clear();
            for (place, &dropped) in self.open.iter().enumerate() {
                let estimate = estimate + self.drops[place] - refunds[place] * columns.cost_unit;
                let cover = self.open_cover + terms.cover - model.sites[dropped].cover;
                if estimate < limit && model.is_covered_by(cover) {
                    swaps.push((estimate, place));
                }
            }
            swaps.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            for &(mut estimate, place) in swaps.iter().take(4 * SWAPS_PER_SITE) {
                if model.has_loads() {
                    let gain = self.gain_in_place_of(simd, &mut row, place, &mut prices);
                    estimate = self.drops[place] + terms.fixed_cost - gain * columns.cost_unit;
                    effort += 10 * row.tiles.len() as u64;
                }
                if estimate < limit {
                    moves.push(Move { add: Some(site), drop: Some(self.open[place]), estimate });
                }
            }
        }
        (moves, effort)
    }

    /// By open site: how much of the loss from dropping it the row's site wins back.
    #[inline(always)]
    fn find_refunds<S: Simd>(&self, simd: S, row: &Row, refunds: &mut [f64]) {
        refunds.fill(0.0);
        for (block, costs) in row.tiles.iter() {
            let cost =
                costs.load(simd) + self.model.columns.demand[block].load(simd) * row.load_price;
            let floor = cost.max(self.best[block].load(simd));
            for lane in SetLanes(self.second[block].load(simd).simd_gt(floor).to_bitmask()) {
                let refund = f64::from(self.second[block].0[lane]) - f64::from(floor[lane]);
                refunds[self.owner[block].0[lane] as usize] += refund;
            }
        }
    }

    /// Solves the row's knapsack as if the open site at `place` were gone.
    #[inline(always)]
    fn gain_in_place_of<S: Simd>(
        &self,
        simd: S,
        row: &mut Row,
        place: usize,
        prices: &mut [Lanes],
    ) -> f64 {
        for (block, _) in row.tiles.iter() {
            let is_displaced = self.owner[block].load(simd).simd_eq(place as f32);
            prices[block].store(
                is_displaced.select(self.second[block].load(simd), self.best[block].load(simd)),
            );
        }
        row.solve(simd, &self.model.columns, prices);
        f64::from(row.gain)
    }
}
