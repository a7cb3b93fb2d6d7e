//! The relaxed problem at given prices: estimated quickly in single precision while searching for
//! prices, and proved in double precision before any bound is used.

use rayon::prelude::*;

use super::Row;
use super::packing::Packer;
use super::selection::Selection;
use crate::lanes::{LANES, Lanes, Simd, at, at_mut, magnitude, vectorised};
use crate::model::{Model, QUANTITY_ROUNDING};
use crate::scope::{Decisions, PairRule, Scope};
use crate::threads::{MANY_TILES, part_length};
use crate::tiles::{Columns, Offers};

/// Covers the rounding of the single-precision test for an attractive pair.
pub(super) const FILTER_ROUNDING: f32 = 1e-6;

/// A search for more tiles goes past the load price that asked for it by this share.
const WIDENING: f32 = 0.05;

/// Covers the rounding of the bound's sums, in which large prices cancel.
const SUM_ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A point of the dual, in the units of the [`Columns`].
#[derive(Debug, Clone, Default)]
pub(crate) struct Prices {
    pub(crate) clients: Vec<Lanes>,
    /// The sites' load prices there. They only save time.
    pub(crate) loads: Vec<f32>,
}

#[derive(Clone, Default)]
struct SiteWork {
    site: usize,
    row: Row,
    /// The tiles hold every pair that is attractive at this load price or above.
    lowest_load_price: f32,
    /// Whole clients, where the 0-1 knapsack gave the site's value.
    packed: Vec<u32>,
    is_packed: bool,
    packed_at: u64,
    chosen_at: u64,
    /// Where a pass that is shared between threads leaves this site's result.
    sum: f64,
}

pub(crate) struct Relaxation<'a> {
    pub(crate) model: &'a Model<'a>,
    pub(crate) scope: Scope,
    pub(crate) selection: Selection,
    /// By site: its fixed cost less its gain.
    pub(crate) values: Vec<f64>,
    /// After a proof, a plan costs at least this plus the values of its sites.
    pub(crate) base: f64,
    /// One for each client whose service is still undecided.
    pub(crate) pending: Vec<Lanes>,
    /// The live sites come first.
    work: Vec<SiteWork>,
    positions: Vec<usize>,
    pairs: Vec<PairRule>,
    /// The cost of the decided pairs, and of every client's base.
    constant: f64,
    raised: Vec<Lanes>,
    packer: Packer,
    /// Counts evaluations.
    clock: u64,
    pub(crate) tile_count: usize,
    /// Tiles and sites visited so far: a measure of time that is the same on every run.
    pub(crate) effort: u64,
}

impl<'a> Relaxation<'a> {
    /// It stands for nothing until it is [restricted](Self::restrict).
    pub(crate) fn new(model: &'a Model<'a>) -> Self {
        let sites = 0..model.site_count();
        Self {
            model,
            scope: Scope { open: vec![], free: vec![], additions: 0..=0, missing_cover: 0.0 },
            selection: Selection::default(),
            values: vec![0.0; model.site_count()],
            pending: model.columns.present.clone(),
            work: sites.clone().map(|site| SiteWork { site, ..SiteWork::default() }).collect(),
            positions: sites.collect(),
            pairs: Vec::new(),
            base: 0.0,
            constant: 0.0,
            raised: model.columns.present.clone(),
            packer: Packer::new(),
            clock: 0,
            tile_count: 0,
            effort: 0,
        }
    }

    /// Moves to a node, and fixes the sites that its decisions imply. Returns `false` if they
    /// plainly allow no plan.
    pub(crate) fn restrict(&mut self, decisions: &mut Decisions) -> bool {
        let (model, columns) = (self.model, &self.model.columns);
        let Some(scope) = Scope::new(model, &mut decisions.states) else { return false };
        for (position, site) in scope.live().enumerate() {
            let from = self.positions[site];
            if from != position {
                self.work.swap(position, from);
                (self.positions[site], self.positions[self.work[from].site]) = (position, from);
            }
            let row = &mut self.work[position].row;
            row.min_load = model.sites[site].min_load / columns.demand_unit;
            row.capacity = model.sites[site].capacity / columns.demand_unit;
        }
        self.scope = scope;
        self.constant = columns.base_total;
        for rule in std::mem::replace(&mut self.pairs, decisions.pairs.clone()) {
            *at_mut(&mut self.pending, rule.slot as usize) = 1.0;
        }
        decisions.pairs.iter().filter(|rule| rule.serves).all(|rule| self.assign(rule))
    }

    fn assign(&mut self, rule: &PairRule) -> bool {
        let (model, site, slot) = (self.model, rule.site as usize, rule.slot as usize);
        let columns = &model.columns;
        let Some(cost) = model.problem.cost(site, columns.client_at(slot)) else { return false };
        self.constant += cost - columns.true_cost(slot, 0.0);
        *at_mut(&mut self.pending, slot) = 0.0;
        let row = &mut self.work[self.positions[site]].row;
        // Rounding in the subtraction must only ever loosen the limits.
        let slack = QUANTITY_ROUNDING * columns.exact_demand_at(slot);
        row.min_load = (row.min_load - columns.exact_demand_at(slot) - slack).max(0.0);
        row.capacity -= columns.exact_demand_at(slot) - slack;
        row.capacity >= 0.0
    }

    fn live_count(&self) -> usize {
        self.scope.open.len() + self.scope.free.len()
    }

    /// The slots of the clients that `site` would serve at about these prices.
    pub(crate) fn attracted(&self, site: usize, prices: &[Lanes]) -> Vec<usize> {
        let row = &self.work[self.positions[site]].row;
        let demand = &self.model.columns.demand;
        let pairs = row.tiles.iter().flat_map(|(block, costs)| (block * LANES..).zip(costs.0));
        let pays = |&(slot, cost): &(usize, f32)| {
            at(prices, slot) > cost + row.load_price * at(demand, slot)
        };
        pairs.filter(pays).map(|(slot, _)| slot).collect()
    }

    /// The whole clients that a chosen site took in the last evaluation, if it took whole ones.
    pub(crate) fn packed(&self, site: usize) -> Option<&[u32]> {
        let work = &self.work[self.positions[site]];
        work.is_packed.then_some(&work.packed)
    }

    pub(crate) fn save_load_prices(&self, loads: &mut [f32]) {
        self.work[..self.live_count()]
            .iter()
            .for_each(|work| loads[work.site] = work.row.load_price);
    }

    /// Finds, among all pairs, the tiles that are attractive at `prices` or would be if each
    /// client offered `margin × scale` more.
    pub(crate) fn reprice(&mut self, prices: &Prices, margin: f32, scale: &[Lanes]) {
        let (model, live) = (self.model, self.live_count());
        for (block, raised) in self.raised.iter_mut().enumerate() {
            let offer =
                prices.clients[block].zip(&scale[block], |price, scale| price + margin * scale);
            let offer = offer.zip(&model.columns.price_cap[block], f32::min);
            *raised = offer.zip(&prices.clients[block], |offer, price| {
                offer.max(price) + FILTER_ROUNDING * price.abs()
            });
        }
        for work in &mut self.work[..live] {
            work.row.load_price = prices.loads[work.site];
            let is_rationed = !model.is_single && work.row.capacity.is_finite();
            let highest = if is_rationed { f32::INFINITY } else { 0.0 };
            work.lowest_load_price = work.row.load_price.min(highest);
        }
        let offers = model.tiles.offers(&model.columns, &self.raised);
        let (pairs, pending) = (&self.pairs, &self.pending);
        let has_served = pairs.iter().any(|rule| rule.serves);
        let source = TileSource { columns: &model.columns, offers, pairs, pending, has_served };
        in_batches(&mut self.work[..live], live * model.columns.block_count() / 4, |batch| {
            vectorised!(simd => for work in batch {
                source.supply(simd, work, &prices.clients);
            });
        });
        self.tile_count = self.work[..live].iter().map(|work| work.row.tiles.len()).sum();
        self.effort += model.tiles.search_effort(live, self.tile_count);
    }

    /// Solves the relaxation over the tiles in hand, in single precision, and writes how much of
    /// each client it leaves unserved into `shortage`. The value is no bound.
    pub(crate) fn estimate(&mut self, prices: &[Lanes], shortage: &mut [Lanes]) -> f64 {
        self.value_sites(prices);
        let total = if self.model.is_single { self.choose_packed(prices) } else { self.choose() };
        let income = vectorised!(simd => self.find_shortage(simd, prices, shortage));
        self.constant + income * self.model.columns.cost_unit + total
    }

    /// Sets the values from each live site's continuous knapsack, in single precision.
    pub(crate) fn value_sites(&mut self, prices: &[Lanes]) {
        let (columns, live) = (&self.model.columns, self.live_count());
        self.clock += 1;
        let passes = if self.model.has_loads() { 3 } else { 1 };
        self.effort += (passes * (2 * self.tile_count + 20 * live) + 20 * prices.len()) as u64;
        in_batches(&mut self.work[..live], self.tile_count, |batch| {
            vectorised!(simd => solve_rows(simd, batch, columns, prices));
        });
        for work in &mut self.work[..live] {
            let gain = f64::from(work.row.gain) * columns.cost_unit;
            self.values[work.site] = self.model.sites[work.site].fixed_cost - gain;
            work.is_packed = false;
        }
    }

    /// Writes how much of each client is unserved if each site is open by its part in `opening`.
    pub(crate) fn find_partial_shortage(
        &mut self,
        prices: &[Lanes],
        opening: &[f32],
        shortage: &mut [Lanes],
    ) {
        let (columns, live) = (&self.model.columns, self.live_count());
        let serving = self.work[..live].iter().filter(|work| opening[work.site] > 0.0);
        let tiles: usize = serving.clone().map(|work| work.row.tiles.len()).sum();
        let length = part_length(shortage.len(), tiles, 1);
        shortage.par_chunks_mut(length).enumerate().for_each(|(part, shortage)| {
            let first = part * length;
            shortage.copy_from_slice(&self.pending[first..][..shortage.len()]);
            vectorised!(simd => for work in serving.clone() {
                work.row.serve(simd, columns, prices, opening[work.site], first, shortage);
            });
        });
        self.effort += 3 * tiles as u64;
    }

    /// Sets, for each live site, the sum of `figures` over the clients that it would serve.
    pub(crate) fn collect(&mut self, prices: &[Lanes], figures: &[Lanes], sums: &mut [f64]) {
        let (columns, live) = (&self.model.columns, self.live_count());
        in_batches(&mut self.work[..live], self.tile_count, |batch| {
            vectorised!(simd => for work in batch {
                work.sum = f64::from(work.row.collect(simd, columns, prices, figures));
            });
        });
        self.work[..live].iter().for_each(|work| sums[work.site] = work.sum);
    }

    /// The prices up to which the tiles in hand hold the attractive pairs.
    pub(crate) fn horizon(&self) -> &[Lanes] {
        &self.raised
    }

    /// The true bound at `prices`. It must follow [`reprice`](Self::reprice) and then
    /// [`estimate`](Self::estimate) at the same prices.
    pub(crate) fn prove(&mut self, prices: &[Lanes], cutoff: f64) -> f64 {
        let (columns, live) = (&self.model.columns, self.live_count());
        self.effort += 2 * self.tile_count as u64;
        self.prove_values(prices);
        if self.model.is_single {
            (0..live).for_each(|position| self.pack(position, prices));
        }
        self.base = self.constant + proved_income(prices, &self.pending) * columns.cost_unit;
        self.base + self.selection.prove(self.model, &self.scope, &self.values, cutoff - self.base)
    }

    fn prove_values(&mut self, prices: &[Lanes]) {
        let (model, live) = (self.model, self.live_count());
        in_batches(&mut self.work[..live], self.tile_count, |batch| {
            vectorised!(_simd => for work in batch {
                let load_price = work.row.load_price.max(work.lowest_load_price);
                work.sum = work.row.proved_gain(&model.columns, prices, load_price);
            });
        });
        for work in &self.work[..live] {
            self.values[work.site] =
                model.sites[work.site].fixed_cost - work.sum * model.columns.cost_unit;
        }
    }

    fn choose(&mut self) -> f64 {
        self.effort += self.selection.take_effort();
        self.selection.choose(self.model, &self.scope, &self.values)
    }

    /// Solves the 0-1 knapsacks of the likely sites, and of any other only once it is chosen.
    fn choose_packed(&mut self, prices: &[Lanes]) -> f64 {
        const MEMORY: u64 = 8;
        for position in 0..self.live_count() {
            if self.work[position].chosen_at + MEMORY >= self.clock {
                self.pack(position, prices);
            }
        }
        loop {
            let (total, mut is_settled) = (self.choose(), true);
            for index in 0..self.selection.chosen.len() {
                let position = self.positions[self.selection.chosen[index]];
                self.work[position].chosen_at = self.clock;
                if self.work[position].packed_at != self.clock {
                    self.pack(position, prices);
                    is_settled = false;
                }
            }
            if is_settled {
                return total;
            }
        }
    }

    fn pack(&mut self, position: usize, prices: &[Lanes]) {
        let Self { model, work, packer, values, .. } = self;
        let SiteWork { site, row, packed, is_packed, packed_at, .. } = &mut work[position];
        *packed_at = self.clock;
        self.effort += 500 + 150 * row.tiles.len() as u64;
        let gain = vectorised!(simd => packer.pack(simd, row, &model.columns, prices, packed));
        let value = model.sites[*site].fixed_cost - gain * model.columns.cost_unit;
        *is_packed = row.load_price >= 0.0 || value > values[*site];
        if *is_packed {
            values[*site] = value;
        }
    }

    /// Returns the sum of the pending clients' prices.
    #[inline(always)]
    fn find_shortage<S: Simd>(&self, simd: S, prices: &[Lanes], shortage: &mut [Lanes]) -> f64 {
        shortage.copy_from_slice(&self.pending);
        for &site in &self.selection.chosen {
            let work = &self.work[self.positions[site]];
            if work.is_packed {
                work.packed.iter().for_each(|&slot| *at_mut(shortage, slot as usize) -= 1.0);
            } else {
                work.row.serve(simd, &self.model.columns, prices, 1.0, 0, shortage);
            }
        }
        income(prices, &self.pending)
    }

    pub(crate) fn is_pending(&self, slot: usize) -> bool {
        at(&self.pending, slot) > 0.0
    }
}

/// The sum of the pending clients' prices, less what rounding could add to a bound.
pub(super) fn proved_income(prices: &[Lanes], pending: &[Lanes]) -> f64 {
    income(prices, pending) - SUM_ROUNDING * magnitude(prices)
}

#[inline(always)]
fn income(prices: &[Lanes], pending: &[Lanes]) -> f64 {
    let mut sums = [0.0; LANES];
    for (prices, pending) in prices.iter().zip(pending) {
        for (lane, sum) in sums.iter_mut().enumerate() {
            *sum += f64::from(prices.0[lane] * pending.0[lane]);
        }
    }
    sums.iter().sum()
}

fn in_batches(work: &mut [SiteWork], tiles: usize, run: impl Fn(&mut [SiteWork]) + Send + Sync) {
    if tiles > MANY_TILES {
        work.par_chunks_mut(part_length(work.len(), tiles, 8)).for_each(run);
    } else {
        run(work);
    }
}

/// The pairs that a node allows, and the prices up to which they are wanted.
struct TileSource<'a> {
    columns: &'a Columns,
    offers: Offers<'a>,
    pairs: &'a [PairRule],
    pending: &'a [Lanes],
    has_served: bool,
}

impl TileSource<'_> {
    /// A minimum load may need clients that the last load price does not attract. Without them the
    /// site would look cheap for ever, so the search widens until it has them.
    #[inline(always)]
    fn supply<S: Simd>(&self, simd: S, work: &mut SiteWork, prices: &[Lanes]) {
        let SiteWork { site, row, lowest_load_price: lowest, .. } = work;
        loop {
            self.offers.collect(
                simd,
                *site,
                *lowest - FILTER_ROUNDING * lowest.abs(),
                &mut row.tiles,
            );
            let bans = self.pairs.iter().filter(|rule| !rule.serves && rule.site as usize == *site);
            bans.for_each(|rule| row.tiles.remove(rule.slot as usize));
            if self.has_served {
                row.tiles.keep(self.pending);
            }
            let needs_more = row.min_load > 0.0 && {
                row.solve(simd, self.columns, prices);
                row.load_price < *lowest
            };
            if !needs_more {
                return;
            }
            *lowest = row.load_price - WIDENING * row.load_price.abs();
        }
    }
}

#[inline(always)]
fn solve_rows<S: Simd>(simd: S, batch: &mut [SiteWork], columns: &Columns, prices: &[Lanes]) {
    for work in batch {
        work.row.solve(simd, columns, prices);
    }
}

#[cfg(test)]
mod tests {
    use fl_core::{Client, Distances, Metric, Point, Problem, Site, Stop};

    use super::*;

    /// The far site must take two clients from the near one, for 997 + 998 in place of 3 + 2.
    #[test]
    fn a_site_that_attracts_no_one_still_pays_for_its_minimum_load() {
        let on_a_line = |xs: &[f64]| xs.iter().map(|&x| Point::new(x, 0.0)).collect();
        let (sites, clients) = (on_a_line(&[0.0, 1000.0]), on_a_line(&[0.0, 1.0, 2.0, 3.0]));
        let distances = Distances::from_points(sites, clients, Metric::Euclidean);
        let sites = vec![Site::new(0.0), Site::new(0.0).with_min_load(2.0)];
        let builder = Problem::builder(sites, vec![Client::new(1.0); 4], distances);
        let problem = builder.open(2).build().unwrap();
        let model = Model::new(&problem, &Stop::never()).unwrap();
        let mut relaxation = Relaxation::new(&model);
        assert!(relaxation.restrict(&mut Decisions::initial(&model)));

        let prices = Prices { clients: vec![Lanes::ZERO], loads: vec![0.0; 2] };
        relaxation.reprice(&prices, 0.0, &prices.clients);
        relaxation.estimate(&prices.clients, &mut [Lanes::ZERO]);
        let bound = relaxation.prove(&prices.clients, f64::INFINITY);
        assert!((1995.99..=1996.0).contains(&bound), "{bound}");
    }
}
