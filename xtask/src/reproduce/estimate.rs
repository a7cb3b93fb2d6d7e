//! A measured quantity, with the interval in which its true value lies.

use super::statistics::{mean, mean_interval, share_interval};

/// Fewer values say too little of their own spread.
const LEAST_SAMPLE: usize = 5;

/// An end that is not known is NaN, and so is the value of nothing.
#[derive(Debug, Clone, Copy)]
pub(super) struct Estimate {
    pub(super) value: f64,
    pub(super) low: f64,
    pub(super) high: f64,
    /// How many draws it comes from; 0 if it is not from a sample.
    pub(super) size: usize,
}

impl Estimate {
    /// A figure of instances that no seed changes.
    pub(super) fn exact(value: f64) -> Self {
        Self::between(value, value)
    }

    /// The same, where a stopped solver leaves it between the value `found` and `other`.
    pub(super) fn between(found: f64, other: f64) -> Self {
        Self { value: found, low: found.min(other), high: found.max(other), size: 0 }
    }

    /// A figure of one draw, which has no interval.
    pub(super) fn once(value: f64) -> Self {
        Self { value, low: f64::NAN, high: f64::NAN, size: 0 }
    }

    /// The share of draws that pass, with Wilson's interval. A draw in doubt, `None`, counts
    /// against the low end and for the high end.
    pub(super) fn share(passes: impl IntoIterator<Item = impl Into<Option<bool>>>) -> Self {
        let passes: Vec<Option<bool>> = passes.into_iter().map(Into::into).collect();
        let count = |kind| passes.iter().filter(|&&pass| pass == kind).count();
        let (sure, size) = (count(Some(true)), passes.len());
        let (low, high) =
            (share_interval(sure, size).0, share_interval(sure + count(None), size).1);
        Self { value: sure as f64 / size as f64, low, high, size }
    }

    /// The share of some fixed instances that pass. Only those in doubt give it an interval.
    pub(super) fn exact_share(passes: impl Iterator<Item = Option<bool>> + Clone) -> Self {
        let share = |doubt| Self::share(passes.clone().map(|pass| pass.unwrap_or(doubt))).value;
        Self::between(share(false), share(true))
    }

    /// The mean, with Student's interval. Values that are few, or all alike, give none.
    pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        let has_spread = values.len() >= LEAST_SAMPLE && values.iter().any(|&v| v != values[0]);
        let (low, high) = if has_spread { mean_interval(&values) } else { (f64::NAN, f64::NAN) };
        Self { value: mean(&values), low, high, size: values.len() }
    }

    pub(super) fn geometric_mean(ratios: impl IntoIterator<Item = f64>) -> Self {
        Self::mean(ratios.into_iter().map(f64::ln)).map(f64::exp)
    }

    /// The same estimate through a function that only rises or only falls.
    pub(super) fn map(self, change: impl Fn(f64) -> f64) -> Self {
        let (low, high) = (change(self.low), change(self.high));
        let (low, high) = if low > high { (high, low) } else { (low, high) };
        Self { value: change(self.value), low, high, ..self }
    }

    /// The difference from an independent estimate. Margins add in squares, as in Newcombe's
    /// interval for two shares.
    pub(super) fn minus(self, other: Self) -> Self {
        let value = self.value - other.value;
        let low = value - (self.value - self.low).hypot(other.high - other.value);
        let high = value + (self.high - self.value).hypot(other.value - other.low);
        Self { value, low, high, size: self.size + other.size }
    }

    /// The ratio to an independent estimate. Both must be positive.
    pub(super) fn over(self, other: Self) -> Self {
        self.map(f64::ln).minus(other.map(f64::ln)).map(f64::exp)
    }

    /// The widest difference between any two of some independent estimates.
    pub(super) fn spread(estimates: &[Self]) -> Self {
        let pairs = (0..estimates.len()).flat_map(|a| (0..a).flat_map(move |b| [(a, b), (b, a)]));
        let differences: Vec<Self> = pairs.map(|(a, b)| estimates[a].minus(estimates[b])).collect();
        // Unlike `f64::max`, this keeps an unknown end unknown.
        let greater = |a: f64, b: f64| if b > a || b.is_nan() { b } else { a };
        let most = |part: fn(&Self) -> f64| differences.iter().map(part).fold(0.0, greater);
        let size = estimates.iter().map(|estimate| estimate.size).sum();
        Self { value: most(|d| d.value), low: most(|d| d.low), high: most(|d| d.high), size }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn share(count: usize, total: usize) -> Estimate {
        Estimate::share((0..total).map(|draw| draw < count))
    }

    /// Worked by hand: 56 of 70 has Wilson's ends 0.6918 and 0.8770, and 48 of 80 has 0.4905 and
    /// 0.7004. So the margins of 0.2 are √(0.1082² + 0.1004²) and √(0.0770² + 0.1095²).
    #[test]
    fn margins_add_in_squares() {
        let Estimate { low, high, .. } = share(56, 70).minus(share(48, 80));
        assert!((low - 0.0524).abs() < 1e-4 && (high - 0.3339).abs() < 1e-4, "{low}, {high}");
        let spread = Estimate::spread(&[share(48, 80), share(56, 70)]);
        assert_eq!((spread.low, spread.high), (low, high));
    }

    #[test]
    fn a_draw_in_doubt_widens_the_interval_both_ways() {
        let doubtful = Estimate::share([Some(true), None, None, Some(false)]);
        assert_eq!((doubtful.low, doubtful.high), (share(1, 4).low, share(3, 4).high));
        let fixed = Estimate::exact_share([Some(true), None, None, Some(false)].into_iter());
        assert_eq!((fixed.low, fixed.high), (0.25, 0.75));
    }

    #[test]
    fn a_falling_function_turns_the_interval_round() {
        let saving = Estimate::between(0.25, 0.5).map(|left| 1.0 - left);
        assert_eq!((saving.value, saving.low, saving.high), (0.75, 0.5, 0.75));
    }
}
