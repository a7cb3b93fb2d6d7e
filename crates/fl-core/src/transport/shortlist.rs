//! The few pairs outside the tree that pivots choose from.

use super::network::{Cost, Pair};
use super::tree::{NONE, Tree};

#[derive(Debug, Clone, Default)]
pub(super) struct Shortlist {
    pub(super) pairs: Vec<Pair>,
    /// Where the next block starts.
    cursor: usize,
}

impl Shortlist {
    /// Removes the best pair of the first block that has one with a negative reduced cost.
    #[inline]
    pub(super) fn take_attractive(&mut self, tree: &Tree) -> Option<Pair> {
        let count = self.pairs.len();
        let block = count.isqrt().max(16);
        let mut seen = 0;
        while seen < count {
            let start = if self.cursor < count { self.cursor } else { 0 };
            self.cursor = count.min(start + block);
            seen += self.cursor - start;
            let mut best = (0, 0);
            for (offset, pair) in self.pairs[start..self.cursor].iter().enumerate() {
                let reduced = tree.reduced_cost(pair);
                if reduced < best.0 {
                    best = (reduced, offset);
                }
            }
            if best.0 < 0 {
                return Some(self.pairs.swap_remove(start + best.1));
            }
        }
        None
    }

    /// Lists a pair that has left the tree, unless its site can take no load.
    #[inline]
    pub(super) fn take_back(&mut self, tree: &Tree, pair: Pair) {
        if pair.client != NONE && is_usable(tree, &pair) {
            self.pairs.push(pair);
        }
    }

    pub(super) fn drop_closed(&mut self, tree: &Tree) {
        self.pairs.retain(|pair| is_usable(tree, pair));
    }

    /// Keeps about `count` pairs, those of least reduced cost, once there are many more.
    pub(super) fn trim(&mut self, tree: &Tree, count: usize) {
        const SAMPLE: usize = 64;
        if self.pairs.len() <= SAMPLE.max(count + count / 2) {
            return;
        }
        let sample = self.pairs.iter().step_by(self.pairs.len() / SAMPLE);
        let mut costs: Vec<Cost> = sample.map(|pair| tree.reduced_cost(pair)).collect();
        let rank = costs.len() * count / self.pairs.len();
        let limit = *costs.select_nth_unstable(rank).1;
        self.pairs.retain(|pair| tree.reduced_cost(pair) < limit.max(0));
    }

    /// As `clone_from`, reusing the buffer.
    pub(super) fn copy_from(&mut self, source: &Self) {
        self.pairs.clone_from(&source.pairs);
        self.cursor = source.cursor;
    }
}

#[inline]
fn is_usable(tree: &Tree, pair: &Pair) -> bool {
    pair.site == tree.outlet() || tree.nodes[pair.site as usize].bounds.most > 0
}
