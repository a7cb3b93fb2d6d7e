//! Clients are stored and processed in blocks of sixteen, one to each lane of a vector.
//!
//! Functions generic over [`Simd`] are inlined into a [`vectorised!`] call, which picks the
//! instruction set at run time.

pub(crate) use fearless_simd::{f32x16, prelude::*};

pub(crate) const LANES: usize = 16;

/// Runs an expression with `$simd` bound to the best instruction set of this machine.
macro_rules! vectorised {
    ($simd:ident => $body:expr) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), $simd => $body)
    };
}
pub(crate) use vectorised;

/// One figure for each client of a block.
#[derive(Debug, Clone, Copy, PartialEq)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub(crate) [f32; LANES]);

impl Lanes {
    pub(crate) const ZERO: Self = Self([0.0; LANES]);
    pub(crate) const INFINITY: Self = Self([f32::INFINITY; LANES]);

    #[inline(always)]
    pub(crate) fn zip(&self, other: &Self, combine: impl Fn(f32, f32) -> f32) -> Self {
        Self(std::array::from_fn(|lane| combine(self.0[lane], other.0[lane])))
    }

    #[inline(always)]
    pub(crate) fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub(crate) fn store<S: Simd>(&mut self, vector: f32x16<S>) {
        vector.store_array(&mut self.0);
    }
}

/// Packs `values` into blocks, and fills the last one with `padding`.
pub(crate) fn blocks_of(values: impl ExactSizeIterator<Item = f32>, padding: f32) -> Vec<Lanes> {
    let mut blocks = vec![Lanes([padding; LANES]); values.len().div_ceil(LANES)];
    values.enumerate().for_each(|(slot, value)| *at_mut(&mut blocks, slot) = value);
    blocks
}

/// The sum of the absolute values.
pub(crate) fn magnitude(blocks: &[Lanes]) -> f64 {
    let mut sums = [0.0; LANES];
    for block in blocks {
        sums.iter_mut().zip(block.0).for_each(|(sum, value)| *sum += f64::from(value.abs()));
    }
    sums.iter().sum()
}

/// The value at `slot` of blocks laid end to end.
#[inline(always)]
pub(crate) fn at(blocks: &[Lanes], slot: usize) -> f32 {
    blocks[slot / LANES].0[slot % LANES]
}

#[inline(always)]
pub(crate) fn at_mut(blocks: &mut [Lanes], slot: usize) -> &mut f32 {
    &mut blocks[slot / LANES].0[slot % LANES]
}

/// The lanes that a mask's bits select, in order.
pub(crate) struct SetLanes(pub(crate) u64);

impl Iterator for SetLanes {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let lane = self.0.trailing_zeros() as usize % LANES;
        self.0 &= self.0 - 1;
        Some(lane)
    }
}

/// The largest `f32` that is not above `value`.
#[inline(always)]
pub(crate) fn round_down(value: f64) -> f32 {
    let nearest = value as f32;
    let is_above = i32::from(f64::from(nearest) > value);
    // Stepping the bits has no branch, so loops over this vectorise.
    let step = if nearest.is_sign_negative() { is_above } else { -is_above };
    f32::from_bits(nearest.to_bits().wrapping_add_signed(step))
}

/// A unit for figures of about this size. Scaling by it rounds nothing.
pub(crate) fn power_of_two_near(value: f64) -> f64 {
    if value > 0.0 { 2f64.powi((value.log2().round() as i32).max(-900)) } else { 1.0 }
}
