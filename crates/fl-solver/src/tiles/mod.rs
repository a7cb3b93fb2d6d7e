//! Costs as tiles: one site against one block of sixteen neighbouring clients.
//!
//! A site attracts only clients near it, which fill a few tiles. So the hot loops are plain vector
//! arithmetic over short lists of tiles, with no gathers. A tile holds each cost less its client's
//! base, in the columns' unit, rounded *down* to `f32`: a bound on these costs is a true bound.

mod columns;
mod measured;
mod order;
mod spots;

use std::ops::Range;

use fl_core::{Problem, Stop};
use rayon::prelude::*;

pub(crate) use columns::Columns;
use measured::Measured;
pub(crate) use order::order_by_location;

use crate::lanes::{LANES, Lanes, Simd, SimdBase, SimdMask};

/// Coordinates with more pairs than this are measured on demand.
const MOST_STORED_PAIRS: usize = 1 << 21;

/// Fewer pairs than this are not worth sharing between threads.
pub(crate) const FEW_PAIRS: usize = 1 << 18;

/// Some tiles of one site, in ascending order of block. An absent pair costs infinity.
#[derive(Debug, Clone, Default)]
pub(crate) struct TileList {
    pub(crate) blocks: Vec<u32>,
    pub(crate) costs: Vec<Lanes>,
}

impl TileList {
    #[inline(always)]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (usize, &Lanes)> {
        self.blocks.iter().map(|&block| block as usize).zip(&self.costs)
    }

    /// The tiles that lie in these blocks.
    #[inline(always)]
    pub(crate) fn within(&self, blocks: Range<usize>) -> impl Iterator<Item = (usize, &Lanes)> {
        let position = |block| match self.blocks[..] {
            // Most sites lie wholly on one side.
            [first, ..] if block <= first as usize => 0,
            [.., last] if block > last as usize => self.len(),
            _ => self.blocks.partition_point(|&other| (other as usize) < block),
        };
        let (start, end) = (position(blocks.start), position(blocks.end));
        self.blocks[start..end].iter().map(|&block| block as usize).zip(&self.costs[start..end])
    }

    pub(crate) fn len(&self) -> usize {
        self.blocks.len()
    }

    /// Makes the pair with the client at `slot` absent.
    pub(crate) fn remove(&mut self, slot: usize) {
        if let Ok(tile) = self.blocks.binary_search(&((slot / LANES) as u32)) {
            self.costs[tile].0[slot % LANES] = f32::INFINITY;
        }
    }

    /// Makes the pairs absent where `mask` is zero.
    pub(crate) fn keep(&mut self, mask: &[Lanes]) {
        for (&block, costs) in self.blocks.iter().zip(&mut self.costs) {
            for (cost, &kept) in costs.0.iter_mut().zip(&mask[block as usize].0) {
                *cost = if kept > 0.0 { *cost } else { f32::INFINITY };
            }
        }
    }

    #[inline(always)]
    fn push(&mut self, block: usize, costs: Lanes) {
        self.blocks.push(block as u32);
        self.costs.push(costs);
    }
}

/// Every tile of the problem.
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
    columns: &'a Columns,
    prices: &'a [Lanes],
    horizons: measured::Horizons,
}

impl Tiles {
    /// Returns `None` if `stop` comes first.
    pub(crate) fn new(problem: &Problem, columns: &Columns, stop: &Stop) -> Option<Self> {
        let pairs = problem.distances().pair_count();
        if let Some(geometry) = problem.distances().geometry().filter(|_| pairs > MOST_STORED_PAIRS)
        {
            let dearest = measured::dearest_service(problem, geometry);
            let home = Home::Measured(Measured::new(problem, geometry, columns));
            return Some(Self { home, dearest });
        }
        let sites = (0..problem.site_count()).into_par_iter();
        let rows: Vec<TileList> = sites
            .with_min_len(if pairs < FEW_PAIRS { usize::MAX } else { 1 })
            .map_init(
                || vec![Lanes::INFINITY; columns.block_count()],
                |row, site| (!stop.is_due()).then(|| store(problem, columns, site, row)),
            )
            .collect::<Option<_>>()?;
        Some(Self { dearest: dearest_stored(&rows, columns), home: Home::Stored(rows) })
    }

    /// No assignment of the clients costs more than this.
    pub(crate) fn dearest(&self) -> f64 {
        self.dearest
    }

    /// The effort of finding `found` tiles for this many sites.
    pub(crate) fn search_effort(&self, sites: usize, found: usize) -> u64 {
        (match &self.home {
            Home::Stored(rows) => 2 * sites * rows.first().map_or(0, TileList::len) + 4 * found,
            Home::Measured(_) => 500 * sites + 50 * found,
        }) as u64
    }

    pub(crate) fn offers<'a>(&'a self, columns: &'a Columns, prices: &'a [Lanes]) -> Offers<'a> {
        let horizons = match &self.home {
            Home::Stored(_) => measured::Horizons::default(),
            Home::Measured(measured) => measured.horizons(columns, prices),
        };
        Offers { tiles: self, columns, prices, horizons }
    }
}

impl Offers<'_> {
    /// Fills `found` with the tiles of `site` that hold a pair with
    /// `cost + demand × load_price < the client's price`.
    #[inline(always)]
    pub(crate) fn collect<S: Simd>(
        &self,
        simd: S,
        site: usize,
        load_price: f32,
        found: &mut TileList,
    ) {
        found.blocks.clear();
        found.costs.clear();
        match &self.tiles.home {
            Home::Stored(rows) => {
                for (block, costs) in rows[site].iter() {
                    if self.attracts(simd, block, costs, load_price) {
                        found.push(block, *costs);
                    }
                }
            }
            Home::Measured(measured) => {
                for block in measured.blocks_in_range(&self.horizons, site, load_price) {
                    let costs = measured.measure(self.columns, site, block);
                    if self.attracts(simd, block, &costs, load_price) {
                        found.push(block, costs);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn attracts<S: Simd>(&self, simd: S, block: usize, costs: &Lanes, load_price: f32) -> bool {
        let charge = costs.load(simd) + self.columns.demand[block].load(simd) * load_price;
        self.prices[block].load(simd).simd_gt(charge).any_true()
    }
}

/// `row` is scratch space, all infinite before and after.
fn store(problem: &Problem, columns: &Columns, site: usize, row: &mut [Lanes]) -> TileList {
    problem.for_each_client(site, |client, cost| {
        let slot = columns.slot_of(client);
        row[slot / LANES].0[slot % LANES] = columns.lane_cost(slot, cost);
    });
    let mut tiles = TileList::default();
    for (block, costs) in row.iter_mut().enumerate() {
        if *costs != Lanes::INFINITY {
            tiles.push(block, std::mem::replace(costs, Lanes::INFINITY));
        }
    }
    tiles
}

fn dearest_stored(rows: &[TileList], columns: &Columns) -> f64 {
    let mut dearest = vec![Lanes::ZERO; columns.block_count()];
    for (block, costs) in rows.iter().flat_map(TileList::iter) {
        for (most, &cost) in dearest[block].0.iter_mut().zip(&costs.0) {
            *most = if cost > *most && cost < f32::INFINITY { cost } else { *most };
        }
    }
    let costs = dearest.iter().flat_map(|block| block.0).take(columns.len()).enumerate();
    // The tiles were rounded down, so the next number up is a bound.
    let rounded_up = |cost: f32| if cost > 0.0 { cost.next_up() } else { 0.0 };
    costs.map(|(slot, cost)| columns.true_cost(slot, rounded_up(cost)).max(0.0)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_range_of_blocks_gets_exactly_its_tiles() {
        for blocks in [&[][..], &[4], &[2, 3, 7]] {
            let mut tiles = TileList::default();
            blocks.iter().for_each(|&block| tiles.push(block, Lanes([block as f32; LANES])));
            for range in (0..10).flat_map(|start| (start..10).map(move |end| start..end)) {
                let inside = tiles.iter().filter(|(block, _)| range.contains(block));
                assert!(tiles.within(range.clone()).eq(inside), "{range:?}");
            }
        }
    }
}
