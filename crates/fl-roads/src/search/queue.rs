//! A priority queue of buckets, each about a second wide (Dial, 1969).
//!
//! Within a bucket the order is arbitrary, so a vertex may be scanned again after an improvement.
//! Few roads take under a second, which makes that rare and this much quicker than a heap.

use crate::Trip;

const BUCKET_MILLISECONDS: u32 = 1024;
const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    trip: Trip,
    vertex: u32,
    next: u32,
}

pub(super) struct Queue {
    /// Each bucket's first entry.
    firsts: Vec<u32>,
    entries: Vec<Entry>,
    /// The first of the entries that can be used again.
    free: u32,
    current: usize,
}

impl Queue {
    pub(super) fn new() -> Self {
        Self { firsts: Vec::new(), entries: Vec::new(), free: END, current: 0 }
    }

    pub(super) fn clear(&mut self) {
        self.firsts.clear();
        self.entries.clear();
        (self.free, self.current) = (END, 0);
    }

    /// `trip` must be no quicker than the one last popped.
    #[inline]
    pub(super) fn push(&mut self, vertex: u32, trip: Trip) {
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
    pub(super) fn pop(&mut self, milliseconds: u32) -> Option<(u32, Trip)> {
        while *self.firsts.get(self.current)? == END {
            self.current += 1;
        }
        if self.current > (milliseconds / BUCKET_MILLISECONDS) as usize {
            return None;
        }
        let first = self.firsts[self.current];
        let entry = &mut self.entries[first as usize];
        self.firsts[self.current] = std::mem::replace(&mut entry.next, self.free);
        self.free = first;
        Some((entry.vertex, entry.trip))
    }
}
