//! CBC's tolerances are absolute, so costs are brought to a size that suits them, and a bound gives
//! up what those tolerances could hide.

/// How much better than its answer a solution may be that CBC overlooks, in scaled cost.
pub(crate) const RESOLUTION: f64 = 1e-6;
/// The scaled size of the smallest cost, unless that makes the largest too large.
const SMALLEST: f64 = 256.0;
/// Above this, Clp's rounding errors outgrow its tolerances.
const LARGEST: f64 = 1e9;
/// The scaled size of a known objective.
const OBJECTIVE: f64 = 1e5;

/// A cost below both of these, the first as a share of the largest, is rounding. The distance between
/// two longitudes at a pole is one.
const NOISE: (f64, f64) = (1e-14, 1e-9);

/// A factor for costs. It is a power of two, so scaling rounds nothing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct CostScale {
    pub(crate) factor: f64,
    smallest_cost: f64,
}

impl CostScale {
    /// A scale at which every cost fits.
    pub(crate) fn fitting(costs: &[f64]) -> Self {
        let sizes = || costs.iter().map(|cost| cost.abs()).filter(|&size| size > 0.0);
        let largest = sizes().reduce(f64::max);
        let noise = (NOISE.0 * largest.unwrap_or(0.0)).min(NOISE.1);
        let smallest_cost = sizes().filter(|&size| size > noise).fold(f64::INFINITY, f64::min);
        let factor = match largest {
            Some(largest) => power_of_two_below((SMALLEST / smallest_cost).min(LARGEST / largest)),
            None => 1.0,
        };
        Self { factor, smallest_cost }
    }

    /// A finer scale for a problem whose objective is small beside its costs, if there is one.
    pub(crate) fn refined(self, costs: &[f64], objective: f64) -> Option<Self> {
        let wanted = match objective {
            0.0 => SMALLEST / self.smallest_cost,
            _ => OBJECTIVE / objective.abs(),
        };
        let largest_gain = costs.iter().fold(0.0, |largest: f64, cost| largest.max(-cost));
        let factor = power_of_two_below(wanted.min(LARGEST / largest_gain.abs()));
        (factor > self.factor).then_some(Self { factor, ..self })
    }

    /// Scales a cost. Capping it only relaxes the problem, so bounds stay true.
    pub(crate) fn apply(self, cost: f64) -> f64 {
        (cost * self.factor).min(LARGEST)
    }

    /// What CBC may overlook, in the problem's own costs.
    pub(crate) fn slack(self) -> f64 {
        RESOLUTION / self.factor
    }

    /// Whether CBC sees even the smallest cost clearly.
    pub(crate) fn resolves_every_cost(self) -> bool {
        self.slack() <= 1e-4 * self.smallest_cost
    }
}

pub(crate) fn power_of_two_below(value: f64) -> f64 {
    value.log2().floor().clamp(-1000.0, 1000.0).exp2()
}
