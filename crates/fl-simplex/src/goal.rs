//! Which bounds are good enough to give up part of a search.

/// The share of the gap that a search uses, so that rounding cannot take it over.
const GAP_USED: f64 = 0.9;

/// A bound's allowance for rounding may be this large, so a smaller gap might never close.
const LEAST_GAP: f64 = 1e-9;

/// Costs that are all `offset` plus a multiple of one step, and the gap that is asked for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Goal {
    offset: f64,
    /// Zero if there is none.
    step: f64,
    gap: f64,
    /// A difference that rounding alone could make.
    noise: f64,
}

impl Goal {
    /// For solutions that cost `offset` plus multiples of `costs`, each with whether its multiple
    /// is whole, at a relative `gap`.
    pub(crate) fn new(offset: f64, costs: impl Iterator<Item = (f64, bool)>, gap: f64) -> Self {
        let (mut step, mut largest, mut gains) = (Some(0.0), 0.0f64, offset.min(0.0));
        for (cost, is_whole) in costs.filter(|&(cost, _)| cost != 0.0) {
            (largest, gains) = (largest.max(cost.abs()), gains + cost.min(0.0));
            step = step.filter(|_| is_whole).map(|step| common_divisor(step, cost.abs()));
            step = step.filter(|&step| step >= 1e-9 * largest);
        }
        Self { offset, step: step.unwrap_or(0.0), gap, noise: -1e-13 * gains }
    }

    /// The least cost that a solution can have at or above `bound`.
    pub(crate) fn round_up(&self, bound: f64) -> f64 {
        if self.step == 0.0 || !bound.is_finite() {
            return bound;
        }
        let steps = (bound - self.offset) / self.step;
        bound.max(self.offset + self.step * (steps - self.doubt(bound)).ceil())
    }

    /// The least bound that shows that nothing is enough of an improvement on `best`.
    pub(crate) fn cutoff(&self, best: f64) -> f64 {
        if !best.is_finite() {
            return best;
        }
        let target = best - (GAP_USED * self.gap.max(LEAST_GAP) * best.abs()).max(self.noise);
        if self.step == 0.0 {
            return target;
        }
        let doubt = self.doubt(target);
        let steps = ((target - self.offset) / self.step - doubt).ceil() - 1.0;
        target.min(self.offset + self.step * (steps + 2.0 * doubt))
    }

    /// The part of a step that rounding may have added to a figure of this size.
    fn doubt(&self, cost: f64) -> f64 {
        1e-7 + 1e-12 * (cost.abs() + self.offset.abs()) / self.step
    }
}

/// Euclid's algorithm, which is exact in floating point.
fn common_divisor(mut a: f64, mut b: f64) -> f64 {
    while a != 0.0 && a != b {
        (a, b) = (b % a, a);
    }
    b
}
