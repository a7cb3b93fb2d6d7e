//! A priority queue of buckets, each about a second wide (Dial, 1969).
//!
//! A bucket is emptied in rounds, so a vertex may be scanned again after an improvement, as by
//! Bellman and Ford. Few roads take under a second, which makes that rare and this much quicker
//! than a heap.

use crate::Trip;

pub(crate) const BUCKET_MILLISECONDS: u32 = 1024;
const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    trip: Trip,
    vertex: u32,
    next: u32,
}

pub(crate) struct Queue {
    /// Each bucket's first entry.
    firsts: Vec<u32>,
    entries: Vec<Entry>,
    /// The first of the entries that can be used again.
    free: u32,
    current: usize,
    /// The first of the entries that are left of this round.
    round: u32,
}

impl Queue {
    pub(crate) fn new() -> Self {
        Self { firsts: Vec::new(), entries: Vec::new(), free: END, current: 0, round: END }
    }

    pub(crate) fn clear(&mut self) {
        self.firsts.clear();
        self.entries.clear();
        (self.free, self.current, self.round) = (END, 0, END);
    }

    /// `trip` must be no quicker than the one last popped.
    #[inline]
    pub(crate) fn push(&mut self, vertex: u32, trip: Trip) {
        let bucket = (trip.milliseconds() / BUCKET_MILLISECONDS) as usize;
        if bucket >= self.firsts.len() {
            self.firsts.resize(bucket + 1, END);
        }
        let entry = Entry { trip, vertex, next: self.firsts[bucket] };
        if let Some(slot) = self.entries.get_mut(self.free as usize) {
            self.firsts[bucket] = std::mem::replace(&mut self.free, slot.next);
            *slot = entry;
        } else {
            self.firsts[bucket] = self.entries.len() as u32;
            self.entries.push(entry);
        }
    }

    /// An entry of the earliest bucket; `None` once all that are left take over `milliseconds`.
    #[inline]
    pub(crate) fn pop(&mut self, milliseconds: u32) -> Option<(u32, Trip)> {
        while self.round == END {
            self.round = std::mem::replace(self.firsts.get_mut(self.current)?, END);
            self.current += usize::from(self.round == END);
        }
        if self.current > (milliseconds / BUCKET_MILLISECONDS) as usize {
            return None;
        }
        let first = self.round;
        let entry = &mut self.entries[first as usize];
        self.round = std::mem::replace(&mut entry.next, self.free);
        self.free = first;
        Some((entry.vertex, entry.trip))
    }
}
