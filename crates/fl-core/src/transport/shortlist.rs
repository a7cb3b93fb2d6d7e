//! The few pairs outside the tree that pivots choose from.

use super::network::{Cost, Pair};
use super::tree::{NONE, Tree};

/// A block has this many pairs, and one more for each site that a pivot tends to reprice: the
/// dearer a pivot is, the more a good choice is worth.
const SMALLEST_BLOCK: usize = 40;

/// A power of two.
const LARGEST_BLOCK: usize = 1024;

/// How many pairs it takes to estimate a quantile.
const SAMPLE: usize = 64;

/// How many pairs are worth listing. With many clients to a site, only those along the borders
/// have a second choice that matters.
pub(super) fn room(open_sites: usize, clients: usize) -> usize {
    (2 * clients).min(4 * open_sites.saturating_mul(clients).isqrt()).max(SAMPLE)
}

/// An estimate of the value that `rank` of the pairs are below. There must be more than that.
pub(super) fn value_at_rank(pairs: &[Pair], rank: usize, value: impl Fn(&Pair) -> Cost) -> Cost {
    let values = sorted_sample(pairs, value);
    values[values.len() * rank / pairs.len()]
}

/// How far prices can move before many pairs change sides: the median regret, ties aside.
pub(super) fn leeway(pairs: &[Pair], regret: impl Fn(&Pair) -> Cost, toll: Cost) -> Cost {
    let mut regrets = sorted_sample(pairs, regret);
    regrets.retain(|&regret| regret > toll >> 30);
    regrets.get(regrets.len() / 2).map_or(toll >> 10, |&median| median.min(toll)).max(1)
}

fn sorted_sample(pairs: &[Pair], value: impl Fn(&Pair) -> Cost) -> Vec<Cost> {
    // A client's few pairs come together, in order. This step is a multiple of no such run.
    let step = pairs.len() / SAMPLE / 6 * 6 + 1;
    let mut values: Vec<Cost> = pairs.iter().step_by(step).map(value).collect();
    values.sort_unstable();
    values
}

#[derive(Debug, Clone, Default)]
pub(super) struct Shortlist {
    pub(super) pairs: Vec<Pair>,
    /// Where the next block starts.
    cursor: usize,
}

impl Shortlist {
    /// Removes the best pair of the first block that has one with a negative reduced cost, and
    /// adds the number of pairs that it read to `work`.
    #[inline]
    pub(super) fn take_attractive(&mut self, tree: &Tree, work: &mut usize) -> Option<Pair> {
        let count = self.pairs.len();
        let block = LARGEST_BLOCK.min(SMALLEST_BLOCK + tree.recent_work());
        let full_round = *work + count;
        while *work < full_round {
            let start = if self.cursor < count { self.cursor } else { 0 };
            self.cursor = count.min(start + block);
            *work += self.cursor - start;
            if let Some(offset) = most_attractive(&self.pairs[start..self.cursor], tree) {
                return Some(self.pairs.swap_remove(start + offset));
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
        if self.pairs.len() <= count + count / 2 {
            return;
        }
        let limit = value_at_rank(&self.pairs, count, |pair| tree.reduced_cost(pair));
        self.pairs.retain(|pair| tree.reduced_cost(pair) < limit.max(0));
    }

    /// As `clone_from`, reusing the buffer.
    pub(super) fn copy_from(&mut self, source: &Self) {
        self.pairs.clone_from(&source.pairs);
        self.cursor = source.cursor;
    }
}

/// The leading bits of the costs nearly always decide, and they take no branch.
#[inline]
fn most_attractive(block: &[Pair], tree: &Tree) -> Option<usize> {
    const LOW_BITS: i64 = LARGEST_BLOCK as i64 - 1;
    let (seats, prices) = (&tree.seats[..], &tree.prices[..]);
    let leading =
        |pair: &Pair| (pair.unit >> 64) as i64 + (prices[pair.site as usize] >> 64) as i64;
    let mut least = i64::MAX;
    for (offset, pair) in (0..).zip(block) {
        let reduced = leading(pair) - leading(&seats[pair.client as usize]);
        least = least.min(reduced & !LOW_BITS | offset);
    }
    match least {
        _ if least < -2 * LARGEST_BLOCK as i64 => Some((least & LOW_BITS) as usize),
        _ if least > 2 * LARGEST_BLOCK as i64 => None,
        _ => {
            let exact = block.iter().map(|pair| tree.reduced_cost(pair)).zip(0..);
            exact.filter(|&(reduced, _)| reduced < 0).min().map(|(_, offset)| offset)
        }
    }
}

#[inline]
fn is_usable(tree: &Tree, pair: &Pair) -> bool {
    pair.site == tree.outlet() || tree.nodes[pair.site as usize].bounds.most > 0
}
