//! Every tile of the problem, stored or measured on demand, and the search among them.

use fl_core::{Layer, Stop};
use rayon::prelude::*;

use super::list::{Surcharge, TileList};
use super::measured::{self, Measured, Radii};
use crate::lanes::{LANES, Lanes, Simd, SimdBase, SimdMask, at_mut};
use crate::layout::clients::ClientBlocks;
use crate::threads::MANY_PAIRS;

pub(crate) struct Tiles {
    home: Home,
    dearest: f64,
}

enum Home {
    Stored(Vec<TileList>),
    Measured(Measured),
}

/// What each client would pay, prepared for finding the pairs that cost less.
pub(crate) struct Offers<'a> {
    tiles: &'a Tiles,
    clients: &'a ClientBlocks,
    prices: &'a [Lanes],
    flow_price: f32,
    radii: Radii,
}

impl Tiles {
    /// Returns `None` if `stop` comes first.
    pub(in crate::layout) fn new(
        layer: &Layer,
        clients: &ClientBlocks,
        most_stored: usize,
        stop: &Stop,
    ) -> Option<Self> {
        let pairs = layer.distances().pair_count();
        if let Some(geometry) = layer.distances().geometry().filter(|_| pairs > most_stored) {
            let dearest = measured::dearest_service(layer, geometry);
            let home = Home::Measured(Measured::new(layer, geometry, clients));
            return Some(Self { home, dearest });
        }
        let sites = (0..layer.site_count()).into_par_iter();
        let rows: Vec<TileList> = sites
            .with_min_len(if pairs < MANY_PAIRS { usize::MAX } else { 1 })
            .map_init(
                || vec![Lanes::INFINITY; clients.block_count()],
                |row, site| (!stop.is_due()).then(|| store(layer, clients, site, row)),
            )
            .collect::<Option<_>>()?;
        Some(Self { dearest: dearest_stored(&rows, clients), home: Home::Stored(rows) })
    }

    /// No assignment of the clients costs more than this.
    pub(in crate::layout) fn dearest(&self) -> f64 {
        self.dearest
    }

    /// The work of finding `found` tiles for this many sites.
    pub(crate) fn search_work(&self, sites: usize, found: usize) -> u64 {
        (match &self.home {
            Home::Stored(rows) => 2 * sites * rows.first().map_or(0, TileList::len) + 4 * found,
            Home::Measured(_) => 500 * sites + 50 * found,
        }) as u64
    }

    pub(crate) fn offers<'a>(
        &'a self,
        clients: &'a ClientBlocks,
        prices: &'a [Lanes],
        flow_price: f32,
    ) -> Offers<'a> {
        let radii = match &self.home {
            Home::Stored(_) => Radii::default(),
            Home::Measured(measured) => measured.radii(clients, prices, flow_price),
        };
        Offers { tiles: self, clients, prices, flow_price, radii }
    }
}

impl Offers<'_> {
    /// Fills `found` with the tiles of `site` that hold a pair with
    /// `cost + surcharge + demand × load_price < the client's price`.
    #[inline(always)]
    pub(crate) fn collect<S: Simd>(
        &self,
        simd: S,
        site: usize,
        inflow_price: f32,
        load_price: f32,
        found: &mut TileList,
    ) {
        let surcharge = Surcharge { flow_row: self.flow_price, inflow: inflow_price };
        found.reset(surcharge);
        let is_plain = inflow_price == 0.0 && self.clients.flow_row.is_none();
        match &self.tiles.home {
            Home::Stored(rows) if is_plain => {
                for (block, costs) in rows[site].iter() {
                    self.take_if_attractive(simd, block, (costs, None), load_price, found);
                }
            }
            Home::Stored(rows) => {
                for (tile, (block, costs)) in rows[site].iter().enumerate() {
                    let slopes = rows[site].slopes().get(tile);
                    let costs = surcharge.applied(costs, slopes, &self.clients.exact_demand[block]);
                    self.take_if_attractive(simd, block, (&costs, slopes), load_price, found);
                }
            }
            Home::Measured(measured) => {
                let charge = f64::from(load_price) + f64::from(inflow_price);
                for block in measured.blocks_in_range(&self.radii, site, charge) {
                    let (mut costs, slopes) = measured.measure(self.clients, site, block);
                    if !is_plain {
                        costs = surcharge.applied(
                            &costs,
                            slopes.as_ref(),
                            &self.clients.exact_demand[block],
                        );
                    }
                    self.take_if_attractive(
                        simd,
                        block,
                        (&costs, slopes.as_ref()),
                        load_price,
                        found,
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn take_if_attractive<S: Simd>(
        &self,
        simd: S,
        block: usize,
        (costs, slopes): (&Lanes, Option<&Lanes>),
        load_price: f32,
        found: &mut TileList,
    ) {
        let charge = costs.load(simd) + self.clients.demand[block].load(simd) * load_price;
        if self.prices[block].load(simd).simd_gt(charge).any_true() {
            found.push(block, *costs, slopes);
        }
    }
}

/// `row` is scratch space, all infinite before and after.
fn store(layer: &Layer, clients: &ClientBlocks, site: usize, row: &mut [Lanes]) -> TileList {
    layer.for_each_client(site, |client, cost| {
        let slot = clients.slot_of(client);
        *at_mut(row, slot) = clients.lane_cost(slot, cost);
    });
    let mut tiles = TileList::default();
    for (block, costs) in row.iter_mut().enumerate().filter(|(_, costs)| **costs != Lanes::INFINITY)
    {
        let slopes = clients.flow_row.as_ref().map(|flow_row| {
            let slope = |slot| {
                Some(flow_row.slope(slot, layer.distances().get(site, clients.client_at(slot))?))
            };
            let slots: [usize; LANES] = std::array::from_fn(|lane| block * LANES + lane);
            Lanes(
                slots.map(
                    |slot| if slot < clients.len() { slope(slot).unwrap_or(0.0) } else { 0.0 },
                ),
            )
        });
        tiles.push(block, std::mem::replace(costs, Lanes::INFINITY), slopes.as_ref());
    }
    tiles
}

fn dearest_stored(rows: &[TileList], clients: &ClientBlocks) -> f64 {
    let mut dearest = vec![Lanes::ZERO; clients.block_count()];
    for (block, costs) in rows.iter().flat_map(TileList::iter) {
        for (most, &cost) in dearest[block].0.iter_mut().zip(&costs.0) {
            *most = if cost > *most && cost < f32::INFINITY { cost } else { *most };
        }
    }
    let costs = dearest.iter().flat_map(|block| block.0).take(clients.len()).enumerate();
    // The tiles were rounded down, so the next number up is a bound.
    let rounded_up = |cost: f32| if cost > 0.0 { cost.next_up() } else { 0.0 };
    costs.map(|(slot, cost)| clients.true_cost(slot, rounded_up(cost)).max(0.0)).sum()
}
