//! A point of the dual, and the arithmetic on it that several parts share.

use crate::lanes::{LANES, Lanes, Select, Simd, SimdBase, f32x16, magnitude};
use crate::layout::Layout;

/// Covers the rounding of the single-precision test for an attractive pair.
pub(super) const FILTER_ROUNDING: f32 = 1e-6;

/// Covers the rounding of the bound's sums, in which large prices cancel.
pub(super) const SUM_ROUNDING: f64 = 16.0 * f64::EPSILON;

#[derive(Debug, Clone, Default)]
pub(crate) struct Prices {
    /// The clients' prices, and then the multipliers of the side constraints.
    pub(crate) multipliers: Vec<Lanes>,
    /// The sites' load prices there. They only save time.
    pub(crate) loads: Vec<f32>,
}

impl Prices {
    /// Each client offers its cheapest cost.
    pub(super) fn zero(layout: &Layout) -> Self {
        Self { multipliers: layout.multipliers.zeros(), loads: vec![0.0; layout.site_count()] }
    }

    /// As `clone_from`, reusing the buffers.
    pub(crate) fn copy_from(&mut self, source: &Self) {
        self.multipliers.clone_from(&source.multipliers);
        self.loads.clone_from(&source.loads);
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.multipliers) + size_of_val(&*self.loads)
    }
}

/// The sum of the pending clients' prices.
#[inline(always)]
pub(super) fn income(prices: &[Lanes], pending: &[Lanes]) -> f64 {
    let mut sums = [0.0; LANES];
    for (prices, pending) in prices.iter().zip(pending) {
        for (lane, sum) in sums.iter_mut().enumerate() {
            *sum += f64::from(prices.0[lane] * pending.0[lane]);
        }
    }
    sums.iter().sum()
}

/// The [`income`], less what rounding could add to a bound.
pub(super) fn proved_income(prices: &[Lanes], pending: &[Lanes]) -> f64 {
    income(prices, pending) - SUM_ROUNDING * magnitude(prices)
}

/// Drops the parts of `change` that push a block's `price` against its limits.
#[inline(always)]
pub(super) fn projected<S: Simd>(
    layout: &Layout,
    block: usize,
    price: f32x16<S>,
    change: f32x16<S>,
) -> f32x16<S> {
    let is_capped = price.simd_ge(layout.multipliers.caps[block].load(price.simd));
    let change = is_capped.select(change.min(0.0), change);
    price.simd_le(layout.multipliers.floor(block)).select(change.max(0.0), change)
}
