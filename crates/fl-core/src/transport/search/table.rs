//! The search over a table of `f32` unit costs, many clients at a time.

use std::sync::OnceLock;

use multiversion::multiversion;

use super::{FEW, Market, Seeker};
use crate::Stop;
use crate::transport::network::{Network, PROHIBITIVE};
use crate::transport::{Interrupted, watch};

/// A site's position shares the bits of an `f32` with its value, and must leave it some.
pub(super) const MOST_SITES: usize = 1 << 16;

const LANES: usize = 16;

/// Above every real value, and small enough that adding a price leaves it finite.
const ABSENT: f32 = 64.0 * PROHIBITIVE as f32;

/// Looking at the clock once in this many pairs costs nothing.
const PAIRS_PER_LOOK: usize = 1 << 18;

/// One value for each of a block of clients: a cache line.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Block([f32; LANES]);

/// A row for each site, filled in when the site is first searched.
#[derive(Debug)]
pub(in crate::transport) struct Table {
    rows: Vec<OnceLock<Box<[Block]>>>,
}

/// A site on offer.
struct Row<'a> {
    costs: &'a [Block],
    price: f32,
}

impl Table {
    pub(super) fn new(site_count: usize) -> Self {
        Self { rows: (0..site_count).map(|_| OnceLock::new()).collect() }
    }

    pub(super) fn search(
        &self,
        network: &Network,
        market: &Market,
        seeker: &mut impl Seeker,
        stop: &Stop,
    ) -> Result<(), Interrupted> {
        let rows = self.rows_on_offer(network, market, stop)?;
        let mask = rows.len().next_power_of_two() as u32 - 1;
        let blocks_per_look = PAIRS_PER_LOOK / (LANES * rows.len()).clamp(1, PAIRS_PER_LOOK);
        let client_count = network.problem.client_count();
        for block in 0..client_count.div_ceil(LANES) {
            if (block + 1) % blocks_per_look == 0 {
                watch(stop)?;
            }
            let clients = (block * LANES) as u32..client_count.min((block + 1) * LANES) as u32;
            // Values are measured from the limit, where a float is finest. With no limit, they
            // are measured from zero and only absent pairs are ruled out.
            let (mut bases, mut bars) = (Block([0.0; LANES]), [ABSENT / 2.0; LANES]);
            for (lane, client) in clients.clone().enumerate() {
                let limit = seeker.limit(client) as f32;
                if limit < f32::INFINITY {
                    (bases.0[lane], bars[lane]) = (limit, 0.0);
                }
            }
            let cheapest = cheapest_rows(&rows, block, &bases, mask);
            for (lane, client) in clients.enumerate() {
                let keys = cheapest.iter().map(|rank| rank.0[lane]);
                let (mut offered, mut is_taken) = (0, false);
                for key in keys.take_while(|&key| key < bars[lane]) {
                    is_taken |= seeker.offer(market.sites[(key.to_bits() & mask) as usize], client);
                    offered += 1;
                }
                if offered == FEW && !is_taken {
                    for (row, &site) in rows.iter().zip(market.sites) {
                        if row.costs[block].0[lane] + row.price - bases.0[lane] < bars[lane] {
                            seeker.offer(site, client);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn rows_on_offer(
        &self,
        network: &Network,
        market: &Market,
        stop: &Stop,
    ) -> Result<Vec<Row<'_>>, Interrupted> {
        let mut rows = Vec::with_capacity(market.sites.len());
        for site in market.sites.iter().map(|&site| site as usize) {
            if self.rows[site].get().is_none() {
                watch(stop)?;
            }
            let costs = self.rows[site].get_or_init(|| tabulate(network, site));
            rows.push(Row { costs, price: market.prices[site] as f32 });
        }
        Ok(rows)
    }
}

fn tabulate(network: &Network, site: usize) -> Box<[Block]> {
    let mut row = vec![Block([ABSENT; LANES]); network.problem.client_count().div_ceil(LANES)];
    network.problem.for_each_client(site, |client, whole| {
        row[client / LANES].0[client % LANES] = network.rough(client as u32, whole) as f32;
    });
    for &client in &network.weightless {
        row[client as usize / LANES].0[client as usize % LANES] = ABSENT;
    }
    row.into()
}

/// The least few values in each lane, in order, with their row's position in the bits of `mask`.
/// Each value sinks through the ranks by minima and maxima, so nothing branches.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn cheapest_rows(rows: &[Row<'_>], block: usize, bases: &Block, mask: u32) -> [Block; FEW] {
    let mut ranks = [Block([ABSENT; LANES]); FEW];
    for (position, row) in rows.iter().enumerate() {
        let mut keys = row.costs[block].0;
        for (key, base) in keys.iter_mut().zip(bases.0) {
            *key = f32::from_bits((*key + row.price - base).to_bits() & !mask | position as u32);
        }
        for rank in &mut ranks {
            for (held, key) in rank.0.iter_mut().zip(&mut keys) {
                let lesser = if *key < *held { *key } else { *held };
                *key = if *key > *held { *key } else { *held };
                *held = lesser;
            }
        }
    }
    ranks
}
