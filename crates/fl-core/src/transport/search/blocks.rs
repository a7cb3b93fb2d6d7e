//! Ranks sites for a block of clients at a time, from unit costs in `f32`.

use fearless_simd::{Level, dispatch};

use super::market::{FEW, Market, Seeker};
use crate::transport::network::PROHIBITIVE;

/// A row's position shares the bits of an `f32` with its value, and must leave it some.
pub(super) const MOST_ROWS: usize = 1 << 16;

pub(super) const LANES: usize = 16;

/// Rows are read this many at a time: few enough for the processor to prefetch them all.
const BAND: usize = 8;

/// Multiplying by this spreads consecutive numbers evenly over the high bits.
const GOLDEN: u32 = 0x9E37_79B9;

/// Above every real value, and small enough that adding a price leaves it finite.
pub(super) const ABSENT: f32 = 64.0 * PROHIBITIVE as f32;

/// One value for each of a block of clients: a cache line.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(super) struct Block(pub(super) [f32; LANES]);

#[inline(always)]
pub(super) fn unit_cost(distance: f64, rate: f64, reach: f64) -> f32 {
    if distance <= reach { (distance * rate) as f32 } else { ABSENT }
}

/// A site on offer.
pub(super) struct Row<'a> {
    costs: &'a [Block],
    price: f32,
    site: u32,
}

impl<'a> Row<'a> {
    pub(super) fn new(market: &Market, site: u32, costs: &'a [Block]) -> Self {
        Self { costs, price: market.prices[site as usize] as f32, site }
    }
}

/// The least few values in each lane, in order, with their row's position in the low bits.
#[derive(Debug)]
struct Ranking {
    /// Values are measured from the limit, where a float is finest; with no limit, from zero.
    bases: Block,
    /// Only values below these are offered. With no limit, that rules out just the absent pairs.
    bars: Block,
    /// Scrambles the positions, so that clients torn between the same sites do not all pick alike.
    salts: [u32; LANES],
    ranks: [Block; FEW],
}

/// Reusable room for the rankings of a strip of blocks.
#[derive(Debug, Default)]
pub(super) struct Strip(Vec<Ranking>);

impl Strip {
    /// Makes the offers to `clients`, whose costs start at block `first` of each row.
    #[inline]
    pub(super) fn offer(
        &mut self,
        rows: &[Row],
        first: usize,
        clients: &[u32],
        seeker: &mut impl Seeker,
    ) {
        let mask = rows.len().next_power_of_two() as u32 - 1;
        self.0.clear();
        self.0.extend(clients.chunks(LANES).map(|clients| Ranking::new(clients, mask, seeker)));
        dispatch!(Level::new(), _simd => rank_rows(rows, first, &mut self.0, mask));
        let mut unmet = Vec::new();
        for ((block, ranking), clients) in (first..).zip(&self.0).zip(clients.chunks(LANES)) {
            for (lane, &client) in clients.iter().enumerate() {
                let (base, bar) = (ranking.bases.0[lane], ranking.bars.0[lane]);
                let keys = ranking.ranks.iter().map(|rank| rank.0[lane]);
                let (mut offered, mut is_taken) = (0, false);
                for key in keys.take_while(|&key| key < bar) {
                    let position = key.to_bits() & mask ^ ranking.salts[lane];
                    is_taken |= seeker.offer(rows[position as usize].site, client);
                    offered += 1;
                }
                if offered == FEW && !is_taken {
                    unmet.push((client, block, lane, base, bar));
                }
            }
        }
        if unmet.is_empty() {
            return;
        }
        for row in rows {
            for &(client, block, lane, base, bar) in &unmet {
                if row.costs[block].0[lane] + row.price - base < bar {
                    seeker.offer(row.site, client);
                }
            }
        }
    }
}

impl Ranking {
    #[inline]
    fn new(clients: &[u32], mask: u32, seeker: &impl Seeker) -> Self {
        let mut limits = [0.0; LANES];
        for (limit, &client) in limits.iter_mut().zip(clients) {
            *limit = seeker.limit(client) as f32;
        }
        let salt = |lane| clients[0].wrapping_add(lane as u32).wrapping_mul(GOLDEN) >> 16 & mask;
        Self {
            salts: std::array::from_fn(salt),
            bases: Block(limits.map(|limit| if limit < f32::INFINITY { limit } else { 0.0 })),
            bars: Block(limits.map(|limit| if limit < f32::INFINITY { 0.0 } else { ABSENT / 2.0 })),
            ranks: [Block([ABSENT; LANES]); FEW],
        }
    }
}

/// Each value sinks through the ranks by minima and maxima, so nothing branches.
#[inline(always)]
fn rank_rows(rows: &[Row<'_>], first: usize, rankings: &mut [Ranking], mask: u32) {
    for (top, band) in (0..).step_by(BAND).zip(rows.chunks(BAND)) {
        for (block, ranking) in (first..).zip(&mut *rankings) {
            let Ranking { mut ranks, bases, salts, .. } = *ranking;
            for (position, row) in (top..).zip(band) {
                let mut keys = row.costs[block].0;
                for (lane, key) in keys.iter_mut().enumerate() {
                    let value = *key + row.price - bases.0[lane];
                    *key = f32::from_bits(value.to_bits() & !mask | position ^ salts[lane]);
                }
                for rank in &mut ranks {
                    for (held, key) in rank.0.iter_mut().zip(&mut keys) {
                        let lesser = if *key < *held { *key } else { *held };
                        *key = if *key > *held { *key } else { *held };
                        *held = lesser;
                    }
                }
            }
            ranking.ranks = ranks;
        }
    }
}
