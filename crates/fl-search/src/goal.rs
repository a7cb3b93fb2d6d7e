//! When a bound is good enough to give up part of a search.

/// The share of the gap that a search uses, so that rounding cannot take the answer over it.
const GAP_USED: f64 = 0.9;

/// What a search is asked for, and what is known of the costs that it can meet.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Goal {
    /// The relative gap that ends the search. If it is infinite, any solution does.
    pub gap: f64,
    /// A solution that costs more is of no use.
    pub ceiling: f64,
    /// The gap is relative to the cost plus this.
    pub offset: f64,
    /// A difference in cost that rounding alone could make.
    pub noise: f64,
    /// A difference in cost that ends the search, whatever the gap.
    slack: f64,
    /// Some best solution costs the first figure plus a multiple of the second, unless that is 0.
    lattice: (f64, f64),
}

impl Goal {
    /// Any solution ends the search.
    pub const ANY: Self = Self::within(f64::INFINITY);

    /// A solution within a relative `gap` of the best ends the search.
    pub const fn within(gap: f64) -> Self {
        Self {
            gap,
            ceiling: f64::INFINITY,
            offset: 0.0,
            noise: 0.0,
            slack: 0.0,
            lattice: (0.0, 0.0),
        }
    }

    /// This goal, with `change` made to its gap.
    #[must_use]
    pub fn with_gap(self, change: impl FnOnce(f64) -> f64) -> Self {
        Self { gap: change(self.gap), ..self }
    }

    /// This goal, which a solution within `slack` of the best also meets.
    #[must_use]
    pub fn with_slack(self, slack: f64) -> Self {
        Self { slack, ..self }
    }

    /// This goal, where some best solution costs `base` plus a multiple of `step`. A step of 0 says
    /// that nothing of the kind is known.
    #[must_use]
    pub fn on_lattice(self, base: f64, step: f64) -> Self {
        Self { lattice: (base, step), ..self }
    }

    /// The least that a best solution can cost at or above `bound`.
    pub fn round_up(&self, bound: f64) -> f64 {
        match self.steps_to(bound) {
            Some((steps, doubt)) => bound.max(self.cost_at((steps - doubt).ceil())),
            None => bound,
        }
    }

    /// The least bound that leaves nothing worth looking for, once a solution costs `best`.
    pub fn cutoff(&self, best: f64) -> f64 {
        if best > self.ceiling || !best.is_finite() {
            return best.min(self.ceiling.next_up());
        } else if self.gap == f64::INFINITY {
            return f64::NEG_INFINITY;
        }
        let target = best
            - (GAP_USED * self.gap * (best + self.offset).abs()).max(self.noise).max(self.slack);
        match self.steps_to(target) {
            Some((steps, doubt)) => {
                target.min(self.cost_at((steps - doubt).ceil() - 1.0 + 2.0 * doubt))
            }
            None => target,
        }
    }

    /// The steps of the lattice up to `cost`, and the part of one that rounding may have added.
    fn steps_to(&self, cost: f64) -> Option<(f64, f64)> {
        let (base, step) = self.lattice;
        let doubt = 1e-6 + 1e-11 * (cost.abs() + base.abs()) / step;
        (step > 0.0 && cost.is_finite()).then_some(((cost - base) / step, doubt))
    }

    fn cost_at(&self, steps: f64) -> f64 {
        self.lattice.0 + self.lattice.1 * steps
    }
}
