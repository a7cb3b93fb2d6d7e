//! The dynamic programme of the [knapsack table](super::knapsack_table), in vectors of 16-bit losses:
//! for each amount of room, the least loss of the shifts that leave it.

use fearless_simd::i16x32;

use crate::lanes::{Select, Simd, SimdBase, SimdInt, SimdMask, vectorised};

const WIDTH: usize = 32;

/// The largest loss of interest. Sums of two such losses still fit.
pub(super) const FULL_LOSS: i16 = 16_000;

const MOST_CELLS: usize = 1 << 15;

/// A change in room, at a loss. It may be taken once, or not.
#[derive(Debug, Clone, Copy)]
pub(super) struct Shift {
    pub(super) cells: isize,
    pub(super) loss: i16,
}

/// The losses of interest spread over more than [`MOST_CELLS`].
#[derive(Debug)]
pub(super) struct TooWide;

#[derive(Default)]
pub(super) struct LossTable {
    losses: Vec<i16>,
    /// The place of no room. Below it there are cells for the widest shift to overfill.
    zero: usize,
    /// No loss from here on is of interest. It is a whole number of vectors.
    end: usize,
    /// For each shift and each vector, the cells that it improved.
    trace: Vec<u32>,
    work: u64,
}

impl LossTable {
    /// Takes every shift into account, starting from `room`. Those that add room must come first.
    pub(super) fn fill(
        &mut self,
        shifts: impl Iterator<Item = Shift> + Clone,
        room: usize,
        widest: usize,
    ) -> Result<(), TooWide> {
        let added: usize = shifts.clone().map(|shift| shift.cells.max(0) as usize).sum();
        let limit = self.reset(room, widest, (room + added).min(MOST_CELLS));
        // Nothing lies below the start until room is taken away.
        let start = self.zero + room;
        vectorised!(simd => {
            for shift in shifts {
                self.apply::<_, false>(simd, 0, shift, start..limit);
                if self.end + self.zero + WIDTH > MOST_CELLS {
                    return Err(TooWide);
                }
            }
            Ok(())
        })
    }

    /// Takes the shifts in any order, never has more than `most_room`, and remembers each step.
    pub(super) fn fill_with_trace(
        &mut self,
        shifts: impl ExactSizeIterator<Item = Shift>,
        room: usize,
        widest: usize,
        most_room: usize,
    ) {
        let limit = self.reset(room, widest, most_room);
        self.trace.clear();
        self.trace.resize(shifts.len() * self.vector_count(), 0);
        vectorised!(simd => for (layer, shift) in shifts.enumerate() {
            self.apply::<_, true>(simd, layer, shift, self.zero..limit);
        });
    }

    /// The least loss that leaves exactly `room`, if it is of interest.
    #[inline]
    pub(super) fn at(&self, room: isize) -> Option<i16> {
        self.losses
            .get(self.zero.wrapping_add_signed(room))
            .copied()
            .filter(|&loss| loss <= FULL_LOSS)
    }

    /// No loss with this much room or more is of interest.
    pub(super) fn room_limit(&self) -> isize {
        self.end as isize - self.zero as isize
    }

    /// Whether the traced shift number `layer` lowered the loss at `room`.
    pub(super) fn was_improved(&self, layer: usize, room: isize) -> bool {
        let cell = self.zero.wrapping_add_signed(room);
        self.trace[layer * self.vector_count() + cell / WIDTH] >> (cell % WIDTH) & 1 == 1
    }

    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    fn vector_count(&self) -> usize {
        self.losses.len() / WIDTH
    }

    /// Returns the place past the last that a shift may fill.
    fn reset(&mut self, room: usize, widest: usize, most_room: usize) -> usize {
        self.zero = widest.next_multiple_of(WIDTH);
        let limit = (self.zero + most_room + 1).next_multiple_of(WIDTH);
        self.losses.clear();
        self.losses.resize(limit + self.zero + WIDTH, i16::MAX);
        self.losses[self.zero + room] = 0;
        self.end = (self.zero + room + 1).next_multiple_of(WIDTH);
        limit
    }

    /// Added room lands only `within` these places. Each cell is read before it is overwritten.
    #[inline(always)]
    fn apply<S: Simd, const TRACES: bool>(
        &mut self,
        simd: S,
        layer: usize,
        Shift { cells, loss }: Shift,
        within: std::ops::Range<usize>,
    ) {
        let (vectors, distance) = (self.vector_count(), cells.unsigned_abs());
        let trace = if TRACES { &mut self.trace[layer * vectors..][..vectors] } else { &mut [] };
        if cells > 0 {
            self.end = (self.end + distance).next_multiple_of(WIDTH).min(within.end);
            for to in (within.start / WIDTH..self.end / WIDTH).rev() {
                improve::<S, TRACES>(
                    simd,
                    &mut self.losses,
                    trace,
                    to,
                    to * WIDTH - distance,
                    loss,
                );
            }
            self.trim(simd);
        } else {
            for to in 0..self.end.saturating_sub(distance).div_ceil(WIDTH) {
                improve::<S, TRACES>(
                    simd,
                    &mut self.losses,
                    trace,
                    to,
                    to * WIDTH + distance,
                    loss,
                );
            }
        }
        self.work += 30 + 2 * (self.end / WIDTH) as u64;
    }

    /// Lowers the end past the vectors with no loss of interest.
    #[inline(always)]
    fn trim<S: Simd>(&mut self, simd: S) {
        while i16x32::from_slice(simd, &self.losses[self.end - WIDTH..self.end])
            .simd_gt(FULL_LOSS)
            .all_true()
        {
            self.end -= WIDTH;
        }
    }
}

/// Lowers the vector number `to` with the cells at `from`, plus `loss`.
#[inline(always)]
fn improve<S: Simd, const TRACES: bool>(
    simd: S,
    losses: &mut [i16],
    trace: &mut [u32],
    to: usize,
    from: usize,
    loss: i16,
) {
    let shifted = i16x32::from_slice(simd, &losses[from..from + WIDTH]).saturating_add(loss);
    let cells = &mut losses[to * WIDTH..(to + 1) * WIDTH];
    let kept = i16x32::from_slice(simd, cells);
    let is_better = shifted.simd_lt(kept);
    is_better.select(shifted, kept).store_slice(cells);
    if TRACES {
        trace[to] = is_better.to_bitmask() as u32;
    }
}
