//! The open sites of a local search, with what they cost and use.

use crate::cover::Cover;

/// A set of small numbers that can be listed, and changed in constant time.
pub(super) struct IndexSet {
    pub(super) members: Vec<u32>,
    places: Vec<u32>,
}

const ABSENT: u32 = u32::MAX;

impl IndexSet {
    pub(super) fn new(width: usize) -> Self {
        Self { members: Vec::new(), places: vec![ABSENT; width] }
    }

    #[inline]
    pub(super) fn contains(&self, item: u32) -> bool {
        self.places[item as usize] != ABSENT
    }

    #[inline]
    pub(super) fn insert(&mut self, item: u32) {
        self.places[item as usize] = self.members.len() as u32;
        self.members.push(item);
    }

    #[inline]
    pub(super) fn remove(&mut self, item: u32) {
        let place = std::mem::replace(&mut self.places[item as usize], ABSENT);
        self.members.swap_remove(place as usize);
        if let Some(&moved) = self.members.get(place as usize) {
            self.places[moved as usize] = place;
        }
    }
}

/// Its sums drift by rounding, so whoever takes a solution prices it afresh.
pub(super) struct Selection<'a> {
    cover: &'a Cover,
    pub(super) open: IndexSet,
    /// With the offset.
    pub(super) cost: f64,
    /// What is left of each limit.
    pub(super) room: Vec<f64>,
}

impl<'a> Selection<'a> {
    pub(super) fn new(cover: &'a Cover) -> Self {
        Self {
            cover,
            open: IndexSet::new(cover.site_count()),
            cost: cover.offset,
            room: cover.limits.clone(),
        }
    }

    #[inline]
    pub(super) fn set(&mut self, site: u32, is_open: bool) {
        let sign = if is_open { 1.0 } else { -1.0 };
        if is_open {
            self.open.insert(site)
        } else {
            self.open.remove(site)
        }
        self.cost += sign * self.cover.costs[site as usize];
        for &(limit, amount) in &self.cover.uses[site as usize] {
            self.room[limit] -= sign * amount;
        }
    }

    #[inline]
    pub(super) fn has_room_for(&self, site: u32) -> bool {
        self.cover.uses[site as usize].iter().all(|&(limit, amount)| amount <= self.room[limit])
    }

    pub(super) fn broken_limit(&self) -> Option<usize> {
        self.room.iter().position(|&room| room < 0.0)
    }

    /// Whether closing `site` would make room in `limit`.
    #[inline]
    pub(super) fn relieves(&self, site: u32, limit: usize) -> bool {
        self.cover.uses[site as usize].iter().any(|it| it.0 == limit && it.1 > 0.0)
    }
}

/// The most that a solution may cost to be better than `ceiling` by more than rounding.
pub(super) fn just_below(ceiling: f64) -> f64 {
    if ceiling.is_finite() {
        ceiling - 1e-10 * ceiling.abs().max(f64::MIN_POSITIVE)
    } else {
        ceiling
    }
}
