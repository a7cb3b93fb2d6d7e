//! The knapsack of each site that a node leaves in play, and the tiles that each one needs.

use rayon::prelude::*;

use super::continuous_knapsack::ContinuousKnapsack;
use super::prices::FILTER_ROUNDING;
use super::side_constraints::{Usage, flow_price, surcharge};
use super::whole_knapsack::WholeKnapsack;
use crate::lanes::{LANES, Lanes, Simd, at, at_mut, vectorised};
use crate::layout::{Layout, Offers};
use crate::rules::{PairDecision, Scope};
use crate::threads::{MANY_TILES, part_length};

/// A search for more tiles goes past the load price that asked for it by this share.
const WIDENING: f32 = 0.05;

/// A load price at which every pair with demand is attractive.
const EVERY_PAIR: f32 = -1e30;

/// With at most this many clients, a minimum load under single sourcing looks at them all.
const FEW_CLIENTS: usize = 256;

#[derive(Clone, Default)]
pub(super) struct Subproblem {
    pub(super) site: usize,
    pub(super) knapsack: ContinuousKnapsack,
    /// The tiles hold every pair that is attractive at this load price or above.
    lowest_load_price: f32,
    /// Whole clients, where the 0-1 knapsack gave the site's value.
    packed: Vec<u32>,
    is_packed: bool,
    /// Where a pass that is shared between threads leaves this site's result.
    result: f64,
}

pub(super) struct Subproblems<'a> {
    layout: &'a Layout<'a>,
    /// The live sites come first.
    all: Vec<Subproblem>,
    live_count: usize,
    positions: Vec<usize>,
    pairs: Vec<PairDecision>,
    /// One for each client whose service is still undecided.
    pub(super) pending: Vec<Lanes>,
    /// The cost of the decided pairs, and of every client's base.
    pub(super) decided_cost: f64,
    whole_knapsack: WholeKnapsack,
    tile_count: usize,
    work: u64,
}

impl<'a> Subproblems<'a> {
    pub(super) fn new(layout: &'a Layout<'a>) -> Self {
        let sites = 0..layout.site_count();
        Self {
            layout,
            all: sites.clone().map(|site| Subproblem { site, ..Subproblem::default() }).collect(),
            live_count: 0,
            positions: sites.collect(),
            pairs: Vec::new(),
            pending: layout.clients.present.clone(),
            decided_cost: 0.0,
            whole_knapsack: WholeKnapsack::new(),
            tile_count: 0,
            work: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.whole_knapsack.work
    }

    pub(super) fn live(&self) -> &[Subproblem] {
        &self.all[..self.live_count]
    }

    pub(super) fn of(&self, site: usize) -> &Subproblem {
        &self.all[self.positions[site]]
    }

    /// Returns `false` if the decided pairs overfill a site.
    pub(super) fn restrict(&mut self, scope: &Scope, pairs: &[PairDecision]) -> bool {
        let layout = self.layout;
        self.live_count = scope.sites.open.len() + scope.sites.free.len();
        for (position, site) in scope.sites.live().enumerate() {
            let from = self.positions[site];
            if from != position {
                self.all.swap(position, from);
                (self.positions[site], self.positions[self.all[from].site]) = (position, from);
            }
            self.all[position].knapsack.set_limits(layout.limits[site], &layout.clients);
        }
        self.decided_cost = layout.clients.base_total;
        for pair in std::mem::replace(&mut self.pairs, pairs.to_vec()) {
            *at_mut(&mut self.pending, pair.slot as usize) = 1.0;
        }
        pairs.iter().filter(|pair| pair.serves).all(|pair| self.assign(pair))
    }

    fn assign(&mut self, pair: &PairDecision) -> bool {
        let (clients, site, slot) = (&self.layout.clients, pair.site as usize, pair.slot as usize);
        let Some(cost) = self.layout.layer.cost(site, clients.client_at(slot)) else {
            return false;
        };
        self.decided_cost += cost - clients.true_cost(slot, 0.0);
        *at_mut(&mut self.pending, slot) = 0.0;
        let knapsack = &mut self.all[self.positions[site]].knapsack;
        knapsack.min_load = (knapsack.min_load - clients.exact_demand_at(slot)).max(0.0);
        knapsack.capacity -= clients.exact_demand_at(slot);
        knapsack.capacity >= 0.0
    }

    /// Finds, among all pairs, the tiles that are attractive if the clients offer `raised`.
    pub(super) fn collect_tiles(
        &mut self,
        multipliers: &[Lanes],
        load_prices: &[f32],
        raised: &[Lanes],
    ) {
        let (layout, live) = (self.layout, &mut self.all[..self.live_count]);
        let offers = layout.tiles.offers(&layout.clients, raised, flow_price(layout, multipliers));
        let has_served = self.pairs.iter().any(|pair| pair.serves);
        let source = TileSource {
            layout,
            offers,
            multipliers,
            pairs: &self.pairs,
            pending: &self.pending,
            has_served,
        };
        in_batches(live, self.live_count * layout.clients.block_count() / 4, |batch| {
            vectorised!(simd => for subproblem in batch {
                subproblem.knapsack.load_price = load_prices[subproblem.site];
                source.supply(simd, subproblem);
            });
        });
        self.tile_count = live.iter().map(|it| it.knapsack.tiles.len()).sum();
        self.work += layout.tiles.search_work(self.live_count, self.tile_count);
    }

    /// Frees the tiles, which are most of the memory.
    pub(super) fn release_tiles(&mut self) {
        self.all.iter_mut().for_each(|it| it.knapsack.tiles = Default::default());
    }

    /// Solves each continuous knapsack over the tiles in hand, in single precision.
    pub(super) fn solve(&mut self, multipliers: &[Lanes]) {
        let (layout, prices) = (self.layout, self.layout.multipliers.of_clients(multipliers));
        let is_surcharged = layout.supply.is_some() || layout.clients.flow_row.is_some();
        let passes = if layout.has_loads() { 3 } else { 1 } + usize::from(is_surcharged);
        self.work +=
            (passes * (2 * self.tile_count + 20 * self.live_count) + 20 * prices.len()) as u64;
        in_batches(&mut self.all[..self.live_count], self.tile_count, |batch| {
            vectorised!(simd => for Subproblem { site, knapsack, is_packed, .. } in batch {
                if is_surcharged {
                    knapsack.tiles.estimate_at(simd, &layout.clients, surcharge(layout, multipliers, *site));
                }
                knapsack.solve(simd, &layout.clients, prices);
                *is_packed = false;
            });
        });
    }

    /// Each live site, and a bound on its gain in double precision. The tiles must be those of
    /// these very prices.
    pub(super) fn proved_gains(&mut self, prices: &[Lanes]) -> impl Iterator<Item = (usize, f64)> {
        let clients = &self.layout.clients;
        self.work += 2 * self.tile_count as u64;
        in_batches(&mut self.all[..self.live_count], self.tile_count, |batch| {
            vectorised!(_simd => for it in batch {
                let load_price = it.knapsack.load_price.max(it.lowest_load_price);
                it.result = it.knapsack.proved_gain(clients, prices, load_price);
            });
        });
        self.live().iter().map(|it| (it.site, it.result))
    }

    /// Each live site, and the sum of `figures` over the clients that it would serve.
    pub(super) fn sums_over_served(
        &mut self,
        prices: &[Lanes],
        figures: &[Lanes],
    ) -> impl Iterator<Item = (usize, f64)> {
        let clients = &self.layout.clients;
        in_batches(&mut self.all[..self.live_count], self.tile_count, |batch| {
            vectorised!(simd => for it in batch {
                it.result = f64::from(it.knapsack.sum_over_served(simd, clients, prices, figures));
            });
        });
        self.live().iter().map(|it| (it.site, it.result))
    }

    /// Solves a site's 0-1 knapsack. Returns a bound on its gain, unless it found none.
    pub(super) fn pack(&mut self, site: usize, prices: &[Lanes]) -> Option<f64> {
        let Subproblem { knapsack, lowest_load_price, packed, is_packed, .. } =
            &mut self.all[self.positions[site]];
        let filler = if *lowest_load_price == EVERY_PAIR {
            f64::NEG_INFINITY
        } else {
            f64::from(*lowest_load_price)
        };
        let (whole, clients) = (&mut self.whole_knapsack, &self.layout.clients);
        let gain =
            vectorised!(simd => whole.pack(simd, knapsack, clients, (prices, filler), packed));
        *is_packed = gain.is_some();
        gain
    }

    /// Writes how much of each client is unserved if these sites open.
    #[inline(always)]
    pub(super) fn serve<S: Simd>(
        &self,
        simd: S,
        sites: &[usize],
        prices: &[Lanes],
        unserved: &mut [Lanes],
    ) {
        unserved.copy_from_slice(&self.pending);
        for subproblem in sites.iter().map(|&site| self.of(site)) {
            match subproblem.packed() {
                Some(slots) => {
                    slots.iter().for_each(|&slot| *at_mut(unserved, slot as usize) -= 1.0)
                }
                None => {
                    subproblem.knapsack.serve(simd, &self.layout.clients, prices, 1.0, 0, unserved)
                }
            }
        }
    }

    /// Writes how much of each client is unserved if each site is open by its part in `opening`.
    pub(super) fn serve_in_part(
        &mut self,
        opening: &[f32],
        prices: &[Lanes],
        unserved: &mut [Lanes],
    ) {
        let serving: Vec<&Subproblem> =
            self.live().iter().filter(|it| opening[it.site] > 0.0).collect();
        let tiles: usize = serving.iter().map(|it| it.knapsack.tiles.len()).sum();
        let (clients, length) = (&self.layout.clients, part_length(unserved.len(), tiles, 1));
        unserved.par_chunks_mut(length).enumerate().for_each(|(part, unserved)| {
            let first = part * length;
            unserved.copy_from_slice(&self.pending[first..][..unserved.len()]);
            vectorised!(simd => for it in &serving {
                it.knapsack.serve(simd, clients, prices, opening[it.site], first, unserved);
            });
        });
        self.work += 3 * tiles as u64;
    }
}

impl Subproblem {
    /// The whole clients that the last solve took, if it took whole ones.
    #[inline]
    pub(super) fn packed(&self) -> Option<&[u32]> {
        self.is_packed.then_some(&self.packed)
    }

    /// What the last solve takes on.
    pub(super) fn usage(&self, layout: &Layout, prices: &[Lanes]) -> Usage {
        let (clients, knapsack, mut usage) = (&layout.clients, &self.knapsack, Usage::default());
        if let Some(slots) = self.packed() {
            for slot in slots.iter().map(|&slot| slot as usize) {
                usage.load += clients.exact_demand_at(slot);
                usage.slope += f64::from(knapsack.tiles.slope_at(slot));
            }
            return usage;
        }
        vectorised!(simd => {
            if layout.supply.is_some() {
                usage.load = f64::from(knapsack.sum_over_served(simd, clients, prices, &clients.demand));
            }
            usage.slope = f64::from(knapsack.served_slope(simd, clients, prices));
        });
        usage
    }

    /// The slots of the clients that the site would serve at about these prices.
    pub(super) fn attracted(&self, layout: &Layout, prices: &[Lanes]) -> Vec<usize> {
        let ContinuousKnapsack { tiles, load_price, .. } = &self.knapsack;
        let pairs = tiles.iter().flat_map(|(block, costs)| (block * LANES..).zip(costs.0));
        let pays = |&(slot, cost): &(usize, f32)| {
            at(prices, slot) > cost + load_price * at(&layout.clients.demand, slot)
        };
        pairs.filter(pays).map(|(slot, _)| slot).collect()
    }
}

fn in_batches(
    live: &mut [Subproblem],
    tiles: usize,
    run: impl Fn(&mut [Subproblem]) + Send + Sync,
) {
    if tiles > MANY_TILES {
        live.par_chunks_mut(part_length(live.len(), tiles, 8)).for_each(run);
    } else {
        run(live);
    }
}

/// The pairs that a node allows, and the prices up to which they are wanted.
struct TileSource<'a> {
    layout: &'a Layout<'a>,
    offers: Offers<'a>,
    multipliers: &'a [Lanes],
    pairs: &'a [PairDecision],
    pending: &'a [Lanes],
    has_served: bool,
}

impl TileSource<'_> {
    /// A minimum load may need clients that the last load price does not attract. Without them the
    /// site would look cheap for ever, so the search widens until it has them.
    #[inline(always)]
    fn supply<S: Simd>(&self, simd: S, subproblem: &mut Subproblem) {
        let (layout, Subproblem { site, knapsack, lowest_load_price: lowest, .. }) =
            (self.layout, subproblem);
        let inflow_price = surcharge(layout, self.multipliers, *site).inflow;
        *lowest = self.first_load_price(knapsack);
        loop {
            let load_price = *lowest - FILTER_ROUNDING * lowest.abs();
            self.offers.collect(simd, *site, inflow_price, load_price, &mut knapsack.tiles);
            let bans = self.pairs.iter().filter(|pair| !pair.serves && pair.site as usize == *site);
            bans.for_each(|pair| knapsack.tiles.remove(pair.slot as usize));
            if self.has_served {
                knapsack.tiles.keep(self.pending);
            }
            let needs_more = knapsack.min_load > 0.0 && {
                knapsack.solve(
                    simd,
                    &layout.clients,
                    layout.multipliers.of_clients(self.multipliers),
                );
                knapsack.load_price < *lowest
            };
            if !needs_more {
                return;
            }
            *lowest = knapsack.load_price - WIDENING * knapsack.load_price.abs();
        }
    }

    /// Whole clients may be worth taking where parts of them are not.
    #[inline(always)]
    fn first_load_price(&self, knapsack: &ContinuousKnapsack) -> f32 {
        let (clients, at_most_zero) = (&self.layout.clients, knapsack.load_price.min(0.0));
        match (self.layout.is_single, knapsack.min_load > 0.0) {
            (false, _) if knapsack.capacity.is_finite() => knapsack.load_price,
            (true, true) if clients.len() <= FEW_CLIENTS => EVERY_PAIR,
            (true, true) => at_most_zero - clients.typical_margin,
            _ => at_most_zero,
        }
    }
}
