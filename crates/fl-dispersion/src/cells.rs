//! A node of the tree: the clusters that are left, in cells that each hold at most one open site.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use fl_core::Stop;
use fl_model::Model;
use fl_search::Clock;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::clusters::Clusters;

/// The rounds of regrouping that the first cells get without becoming fewer.
const PATIENCE: usize = 100;

/// After this much work on one node, the stop is looked at.
const LONG_STEP: usize = 1_000_000;

/// With more cells to spare than this, no cluster rules out enough of them to matter.
const FEW_SPARE: usize = 6;

/// Clusters of which no two are compatible.
#[derive(Clone)]
pub(crate) struct Cell {
    pub(crate) members: FixedBitSet,
    /// The clusters that are compatible with some member.
    pub(crate) support: FixedBitSet,
}

impl Cell {
    pub(crate) fn new(members: FixedBitSet, clusters: &Clusters, work: &mut usize) -> Arc<Self> {
        let mut support = FixedBitSet::with_capacity(clusters.all.len());
        for member in members.ones() {
            support.union_with(&clusters.compatible[member]);
            *work += 4 + support.len() / 256;
        }
        Arc::new(Self { members, support })
    }
}

#[derive(Clone)]
pub(crate) struct Node {
    /// Each of these holds an open site.
    pub(crate) chosen: Vec<Arc<Cell>>,
    /// Each of these may.
    pub(crate) free: Vec<Arc<Cell>>,
    /// The number of clusters and the threshold for which the cells were made.
    made_for: (usize, f64),
}

impl Node {
    /// Few cells, by Culberson's iterated greedy colouring: taking the clusters cell by cell never
    /// needs more cells than there were.
    pub(crate) async fn root(
        model: &Model,
        clusters: &Clusters<'_>,
        clock: &Clock,
        random: &mut ChaCha8Rng,
    ) -> Self {
        let (count, required) = (clusters.all.len(), model.required().count());
        let single = |cluster| {
            let mut members = FixedBitSet::with_capacity(count);
            members.insert(cluster);
            Cell { members, support: clusters.compatible[cluster].clone() }
        };
        let mut order = Vec::from_iter(required..count);
        let (mut free, mut idle) = (Vec::<Cell>::new(), 0);
        loop {
            let before = std::mem::take(&mut free).len();
            for &cluster in &order {
                match free.iter_mut().find(|cell| !cell.support.contains(cluster)) {
                    Some(cell) => {
                        cell.members.insert(cluster);
                        cell.support.union_with(&clusters.compatible[cluster]);
                    }
                    None => free.push(single(cluster)),
                }
            }
            clock.charge((count * (free.len() + count / 256 + 10)) as u64);
            idle = if free.len() < before { 0 } else { idle + 1 };
            let is_enough = required + free.len() < model.min_open || idle > PATIENCE.min(count);
            if is_enough || !clock.go_on().await {
                break;
            }
            match idle % 2 {
                0 => free.reverse(),
                _ => free.shuffle(random),
            }
            order = free.iter().flat_map(|cell| cell.members.ones()).collect();
        }
        Self {
            chosen: (0..required).map(single).map(Arc::new).collect(),
            free: free.into_iter().map(Arc::new).collect(),
            made_for: (count, clusters.threshold),
        }
    }

    /// Takes in the splits and the threshold since the cells were made.
    pub(crate) fn refresh(&mut self, clusters: &Clusters, work: &mut usize) {
        let (known, now) = (self.made_for.0, (clusters.all.len(), clusters.threshold));
        if std::mem::replace(&mut self.made_for, now) == now {
            return;
        }
        for cell in self.chosen.iter_mut().chain(&mut self.free) {
            let mut members = cell.members.clone();
            members.grow(now.0);
            (known..now.0).for_each(|new| members.set(new, members[clusters.all[new].parent]));
            *cell = Cell::new(members, clusters, work);
        }
    }

    /// Drops what no better plan uses. Returns `false` if the node holds no such plan, and `None`
    /// if `stop` comes first.
    pub(crate) fn propagate(
        &mut self,
        model: &Model,
        clusters: &Clusters,
        stop: &Stop,
        work: &mut usize,
    ) -> Option<bool> {
        loop {
            (*work < LONG_STEP || !stop.is_due()).then_some(())?;
            *work += (self.chosen.len() + self.free.len()) * (100 + clusters.all.len() / 32);
            let Some(spare) = (self.chosen.len() + self.free.len()).checked_sub(model.min_open)
            else {
                return Some(false);
            };
            if spare == 0 {
                self.chosen.append(&mut self.free);
            }
            let lost = self.unsupported(spare, clusters.all.len());
            let mut is_changed = false;
            for cell in self.chosen.iter_mut().chain(&mut self.free) {
                if !cell.members.is_disjoint(&lost) {
                    let mut members = cell.members.clone();
                    members.difference_with(&lost);
                    (*cell, is_changed) = (Cell::new(members, clusters, work), true);
                }
            }
            self.free.retain(|cell| !cell.members.is_clear());
            if self.chosen.iter().any(|cell| cell.members.is_clear()) {
                return Some(false);
            } else if !is_changed && !self.dissolve_one(clusters, work) {
                return Some(
                    self.chosen.len() <= model.max_open
                        && self.may_keep_rows(model, clusters, work),
                );
            }
        }
    }

    /// The clusters that rule out a chosen cell, or more than `spare` free ones.
    fn unsupported(&self, spare: usize, count: usize) -> FixedBitSet {
        let blocks = |set: &'_ FixedBitSet| set.as_slice().len();
        let mut lost = FixedBitSet::with_capacity(count);
        for block in 0..blocks(&lost) {
            let against = |cell: &Arc<Cell>| {
                !(cell.support.as_slice()[block] | cell.members.as_slice()[block])
            };
            let mut bits = self.chosen.iter().map(against).fold(0, |all, bits| all | bits);
            if spare <= FEW_SPARE {
                // Bit by bit, `over[k]` says that more than `k` cells are ruled out.
                let mut over = [0; FEW_SPARE + 1];
                for missed in self.free.iter().map(against) {
                    (1..=spare).rev().for_each(|k| over[k] |= over[k - 1] & missed);
                    over[0] |= missed;
                }
                bits |= over[spare];
            }
            lost.as_mut_slice()[block] = bits;
        }
        lost
    }

    /// The members of a free cell that no other free cell could take in.
    pub(crate) fn core(&self, at: usize) -> FixedBitSet {
        let mut core = self.free[at].members.clone();
        let others = self.free.iter().enumerate().filter(|other| other.0 != at);
        others.for_each(|(_, other)| core.intersect_with(&other.support));
        core
    }

    /// Takes a free cell out, and hands all but its [core](Self::core) to the others.
    pub(crate) fn take_core(
        &mut self,
        at: usize,
        clusters: &Clusters,
        work: &mut usize,
    ) -> FixedBitSet {
        let mut left = self.free.swap_remove(at).members.clone();
        for other in self.free.iter_mut().rev() {
            if !left.is_subset(&other.support) {
                let Cell { members, support } = Arc::make_mut(other);
                for moved in Vec::from_iter(left.difference(support)) {
                    members.insert(moved);
                    left.remove(moved);
                    support.union_with(&clusters.compatible[moved]);
                    *work += 10 + support.len() / 256;
                }
            }
        }
        left
    }

    fn dissolve_one(&mut self, clusters: &Clusters, work: &mut usize) -> bool {
        *work += self.free.len().pow(2) * (2 + clusters.all.len() / 256);
        let needless = (0..self.free.len()).find(|&at| self.core(at).is_clear());
        needless.map(|at| self.take_core(at, clusters, work)).is_some()
    }

    /// Whether each row, by itself, could hold with the best site of each cell.
    fn may_keep_rows(&self, model: &Model, clusters: &Clusters, work: &mut usize) -> bool {
        if clusters.rows.is_empty() {
            return true;
        }
        let mut greatest = |cell: &Arc<Cell>| {
            let (mut found, size) =
                (vec![(f64::NEG_INFINITY, 0); clusters.rows.len()], cell.members.count_ones(..));
            for &(row, value) in cell.members.ones().flat_map(|it| &clusters.all[it].coefficients) {
                found[row] = (value.max(found[row].0), found[row].1 + 1);
            }
            *work += 10 * (size + found.len());
            Vec::from_iter(
                found
                    .into_iter()
                    .map(|(most, count)| if count < size { most.max(0.0) } else { most }),
            )
        };
        let chosen = Vec::from_iter(self.chosen.iter().map(&mut greatest));
        let free = Vec::from_iter(self.free.iter().map(&mut greatest));
        let (fewest, most) =
            (model.min_open.saturating_sub(chosen.len()), model.max_open - chosen.len());
        clusters.rows.iter().enumerate().all(|(index, row)| {
            let mut values = Vec::from_iter(free.iter().map(|cell| cell[index]));
            values.sort_unstable_by(|a, b| b.total_cmp(a));
            let taken = values
                .iter()
                .enumerate()
                .take(most)
                .filter(|&(rank, &it)| rank < fewest || it > 0.0);
            let terms = chosen.iter().map(|cell| cell[index]).chain(taken.map(|it| *it.1));
            fl_core::quantity::total(terms) >= row.least
        })
    }
}
