//! The critical gain of a continuous knapsack, by a few vector passes from its last one.

use crate::lanes::{Lanes, Select, Simd, SimdBase, SimdFloat, f32x16};

const MOST_PROBES: usize = 24;

/// Sixteen items. One of no weight has a finite gain.
#[derive(Debug, Clone, Copy)]
pub(super) struct Items {
    /// For each unit of weight.
    pub(super) gains: Lanes,
    pub(super) weights: Lanes,
}

/// Items that gain more than `high` are taken whole, and those from `low` up in `part`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cut {
    pub(super) low: f32,
    pub(super) high: f32,
    part: f32,
}

impl Default for Cut {
    fn default() -> Self {
        Self::above(f32::NEG_INFINITY)
    }
}

/// The items that gain more than some figure.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Taken {
    pub(super) weight: f32,
    pub(super) gain: f32,
}

impl Cut {
    pub(super) fn above(gain: f32) -> Self {
        Self { low: gain, high: gain, part: 0.0 }
    }

    /// The share of each item that is taken.
    #[inline(always)]
    pub(super) fn shares<S: Simd>(&self, gains: f32x16<S>) -> f32x16<S> {
        let splat = |share| f32x16::splat(gains.simd, share);
        gains
            .simd_gt(self.high)
            .select(splat(1.0), gains.simd_ge(self.low).select(splat(self.part), splat(0.0)))
    }
}

/// What gains more than `level`, the greatest gain that does not, and the least that does.
#[inline(always)]
pub(super) fn probe<S: Simd>(simd: S, items: &[Items], level: f32) -> (Taken, f32, f32) {
    let zero = f32x16::splat(simd, 0.0);
    let (mut weight, mut gain) = (zero, zero);
    let (mut below, mut above) = (f32x16::splat(simd, f32::MIN), f32x16::splat(simd, f32::MAX));
    for item in items {
        let gains = item.gains.load(simd);
        let is_above = gains.simd_gt(level);
        let weights = is_above.select(item.weights.load(simd), zero);
        (weight, gain) = (weight + weights, weights.mul_add(gains, gain));
        (below, above) =
            (is_above.select(below, below.max(gains)), is_above.select(above.min(gains), above));
    }
    (
        Taken { weight: weight.reduce_sum(), gain: gain.reduce_sum() },
        below.reduce_max(),
        above.reduce_min(),
    )
}

/// The cut that takes a weight of `target`, and its gain. `all` gains more than `floor`, and weighs
/// more than that. No item gains more than `peak`.
#[inline(always)]
pub(super) fn fill<S: Simd>(
    simd: S,
    items: &[Items],
    (floor, peak): (f32, f32),
    all: Taken,
    target: f32,
    guess: f32,
) -> (Cut, f32) {
    let (mut low, mut high, mut over, mut under) = (floor.next_up(), peak, all, Taken::default());
    let part = |over: Taken, under: Taken| (target - under.weight) / (over.weight - under.weight);
    for count in 0..MOST_PROBES {
        if low >= high {
            break;
        }
        let level = match count {
            0 if (low..high).contains(&guess) => guess,
            _ if count % 4 == 3 => 0.5 * (low + high),
            _ => high - (high - low) * part(over, under),
        };
        let (taken, below, above) = probe(simd, items, level.min(high.next_down()).max(low));
        match taken.weight > target {
            true => (over, low) = (taken, above),
            false => (under, high) = (taken, below),
        }
    }
    let part = part(over, under).clamp(0.0, 1.0);
    (Cut { low: low.min(high), high, part }, under.gain + part * (over.gain - under.gain))
}
