//! Summaries of samples. One that a sample is too small for is NaN, which a table shows as a dash.

use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::statistics::Statistics;

/// The normal distribution's 97.5% point.
const NORMAL_QUANTILE: f64 = 1.959_963_984_540_054;

pub(super) fn mean(values: &[f64]) -> f64 {
    values.mean()
}

pub(super) fn standard_deviation(values: &[f64]) -> f64 {
    values.std_dev()
}

pub(super) fn median(values: &[f64]) -> f64 {
    quantile(values, 0.5)
}

/// Interpolates between neighbours: 0 gives the least value and 1 the greatest.
pub(super) fn quantile(values: &[f64], fraction: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let Some(last) = sorted.len().checked_sub(1) else { return f64::NAN };
    let position = fraction * last as f64;
    let (below, above) = (sorted[position.floor() as usize], sorted[position.ceil() as usize]);
    below + position.fract() * (above - below)
}

/// The ends of Student's 95% interval for the mean.
pub(super) fn mean_interval(values: &[f64]) -> (f64, f64) {
    let reach = student(values).map_or(f64::NAN, |t| t.inverse_cdf(0.975) * standard_error(values));
    (mean(values) - reach, mean(values) + reach)
}

/// The ends of Wilson's 95% interval for the share that `count` of `total` estimates.
pub(super) fn share_interval(count: usize, total: usize) -> (f64, f64) {
    let (count, total, z) = (count as f64, total as f64, NORMAL_QUANTILE);
    let reach = z * (count * (total - count) / total + z * z / 4.0).sqrt();
    let end = |reach: f64| ((count + z * z / 2.0 + reach) / (total + z * z)).clamp(0.0, 1.0);
    (end(-reach), end(reach))
}

/// The two-sided p-value of a paired t-test of equal means. There is none if no pair differs.
pub(super) fn paired_t_test(first: &[f64], second: &[f64]) -> f64 {
    assert_eq!(first.len(), second.len(), "a paired test needs pairs");
    let differences: Vec<f64> = first.iter().zip(second).map(|(a, b)| a - b).collect();
    student(&differences).map_or(f64::NAN, |t| match mean(&differences).abs() {
        _ if first == second => f64::NAN,
        shift => 2.0 * t.sf(shift / standard_error(&differences)),
    })
}

fn standard_error(values: &[f64]) -> f64 {
    standard_deviation(values) / (values.len() as f64).sqrt()
}

fn student(values: &[f64]) -> Option<StudentsT> {
    StudentsT::new(0.0, 1.0, values.len() as f64 - 1.0).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_near(found: (f64, f64), expected: (f64, f64)) {
        let error = (found.0 - expected.0).abs() + (found.1 - expected.1).abs();
        assert!(error < 1e-4, "{found:?} is not {expected:?}");
    }

    /// With two degrees of freedom the two-sided tail is 1 − t/√(2 + t²), which is 5% at 4.30265.
    /// The differences 1, 2, 3 have mean 2 and standard error 1/√3, so t² = 12.
    #[test]
    fn student_agrees_with_its_closed_form() {
        let p = paired_t_test(&[2.0, 7.0, 3.0], &[1.0, 5.0, 0.0]);
        assert!((p - (1.0 - (12.0_f64 / 14.0).sqrt())).abs() < 1e-9);
        let reach = 4.30265 / 3.0_f64.sqrt();
        assert_near(mean_interval(&[1.0, 2.0, 3.0]), (2.0 - reach, 2.0 + reach));
    }

    /// Wilson's ends are the shares from which the observed one lies z standard errors away.
    #[test]
    fn wilsons_ends_solve_their_equation() {
        let (low, high) = share_interval(20, 30);
        let score = |share: f64| (2.0 / 3.0 - share) / (share * (1.0 - share) / 30.0).sqrt();
        assert_near((score(low), score(high)), (1.96, -1.96));
    }

    #[test]
    fn quantiles_interpolate() {
        let values = [4.0, 1.0, 3.0, 2.0];
        assert_eq!([0.0, 0.5, 1.0].map(|at| quantile(&values, at)), [1.0, 2.5, 4.0]);
    }

    #[test]
    fn degenerate_samples_do_not_panic() {
        assert!(mean(&[]).is_nan() && median(&[]).is_nan() && mean_interval(&[1.0]).0.is_nan());
        assert!(paired_t_test(&[1.0], &[2.0]).is_nan());
        assert!(paired_t_test(&[1.0, 2.0], &[1.0, 2.0]).is_nan());
        assert_eq!(paired_t_test(&[2.0, 3.0], &[1.0, 2.0]), 0.0);
    }
}
