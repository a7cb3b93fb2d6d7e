use std::ops::Range;

use crate::lanes::{LANES, Lanes, Simd, round_down};
use crate::layout::clients::ClientBlocks;

/// What relaxed constraints add to one site's costs, in the clients' units.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Surcharge {
    /// For each unit of a pair's slope in the flow row.
    pub(crate) flow_row: f32,
    /// For each unit of demand: the price of the site's inflow.
    pub(crate) inflow: f32,
}

impl Surcharge {
    /// A tile's costs with the surcharge, rounded down.
    #[inline(always)]
    pub(super) fn applied(
        self,
        costs: &Lanes,
        slopes: Option<&Lanes>,
        demand: &[f64; LANES],
    ) -> Lanes {
        let (slopes, mut charged) = (slopes.unwrap_or(&Lanes::ZERO), Lanes::ZERO);
        for (lane, cost) in charged.0.iter_mut().enumerate() {
            let extra = f64::from(self.flow_row) * f64::from(slopes.0[lane])
                + f64::from(self.inflow) * demand[lane];
            *cost = round_down(f64::from(costs.0[lane]) + extra);
        }
        charged
    }
}

/// Some tiles of one site, in ascending order of block. An absent pair costs infinity.
#[derive(Debug, Clone, Default)]
pub(crate) struct TileList {
    blocks: Vec<u32>,
    costs: Vec<Lanes>,
    /// The pairs' slopes in the flow row; empty if there is none.
    slopes: Vec<Lanes>,
    /// What the costs include.
    surcharge: Surcharge,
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
    pub(crate) fn slopes(&self) -> &[Lanes] {
        &self.slopes
    }

    /// The slope of the pair with the client at `slot`; zero if there is none here.
    pub(crate) fn slope_at(&self, slot: usize) -> f32 {
        let tile = self.blocks.binary_search(&((slot / LANES) as u32)).ok();
        tile.and_then(|tile| self.slopes.get(tile)).map_or(0.0, |slopes| slopes.0[slot % LANES])
    }

    /// Moves the costs to another surcharge. This rounds to nearest, so they then prove nothing.
    #[inline(always)]
    pub(crate) fn estimate_at<S: Simd>(
        &mut self,
        simd: S,
        clients: &ClientBlocks,
        surcharge: Surcharge,
    ) {
        let before = std::mem::replace(&mut self.surcharge, surcharge);
        if surcharge.flow_row != before.flow_row {
            for (costs, slopes) in self.costs.iter_mut().zip(&self.slopes) {
                costs.store(
                    costs.load(simd) + slopes.load(simd) * (surcharge.flow_row - before.flow_row),
                );
            }
        }
        if surcharge.inflow != before.inflow {
            for (costs, &block) in self.costs.iter_mut().zip(&self.blocks) {
                let demand = clients.demand[block as usize].load(simd);
                costs.store(costs.load(simd) + demand * (surcharge.inflow - before.inflow));
            }
        }
    }

    #[inline(always)]
    pub(super) fn reset(&mut self, surcharge: Surcharge) {
        self.blocks.clear();
        self.costs.clear();
        self.slopes.clear();
        self.surcharge = surcharge;
    }

    #[inline(always)]
    pub(super) fn push(&mut self, block: usize, costs: Lanes, slopes: Option<&Lanes>) {
        self.blocks.push(block as u32);
        self.costs.push(costs);
        if let Some(slopes) = slopes {
            self.slopes.push(*slopes);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_range_of_blocks_gets_exactly_its_tiles() {
        for blocks in [&[][..], &[4], &[2, 3, 7]] {
            let mut tiles = TileList::default();
            blocks.iter().for_each(|&block| tiles.push(block, Lanes([block as f32; LANES]), None));
            for range in (0..10).flat_map(|start| (start..10).map(move |end| start..end)) {
                let inside = tiles.iter().filter(|(block, _)| range.contains(block));
                assert!(tiles.within(range.clone()).eq(inside), "{range:?}");
            }
        }
    }
}
