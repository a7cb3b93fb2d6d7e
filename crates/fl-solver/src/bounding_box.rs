//! A box around embedded points.

/// An axis-aligned box.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BoundingBox {
    low: [f64; 3],
    high: [f64; 3],
}

impl BoundingBox {
    pub(crate) fn around(points: impl Iterator<Item = [f64; 3]>) -> Self {
        let empty = Self { low: [f64::INFINITY; 3], high: [f64::NEG_INFINITY; 3] };
        points.fold(empty, |Self { low, high }, point| Self {
            low: std::array::from_fn(|axis| low[axis].min(point[axis])),
            high: std::array::from_fn(|axis| high[axis].max(point[axis])),
        })
    }

    pub(crate) fn corners(&self) -> [[f64; 3]; 2] {
        [self.low, self.high]
    }

    pub(crate) fn widest_axis(&self) -> usize {
        let width = |axis: usize| self.high[axis] - self.low[axis];
        (1..3).fold(0, |widest, axis| if width(axis) > width(widest) { axis } else { widest })
    }

    #[inline(always)]
    pub(crate) fn square_distance(&self, point: [f64; 3]) -> f64 {
        // Unlike `max`, this has no NaN to allow for, and is one instruction.
        let greater = |a: f64, b: f64| if a > b { a } else { b };
        let gap = |k: usize| greater(greater(self.low[k] - point[k], point[k] - self.high[k]), 0.0);
        gap(0) * gap(0) + gap(1) * gap(1) + gap(2) * gap(2)
    }
}
