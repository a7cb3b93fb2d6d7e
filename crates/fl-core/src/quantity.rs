//! Sums of demands, loads and costs, and the one tolerance under which they are compared.
//!
//! The checker lets a total pass its limit by a relative [`TOLERANCE`], because figures like 0.1
//! have no exact binary form. Solvers stay on the right side of it from both directions:
//!
//! | Who asks | Test | Allows |
//! | --- | --- | --- |
//! | A solver that makes a plan | [`safe_limit`], [`safe_minimum`] | A little less than the tolerance |
//! | The checker | [`fits`], [`reaches`] | The tolerance |
//! | A solver that rules plans out | [`exceeds`], [`widest_limit`], [`widest_minimum`] | A little more |
//!
//! The little is a relative 10⁻¹², and a [`Sum`] of figures of one sign is within 10⁻¹⁵ of the
//! true total however many there are. So rounding cannot carry a total from one row to the next.
//! If each site's load fits, the loads of any set of sites fit their total capacity, and
//! [`exceeds`] is false of it: no solver rules out loads that the checker accepts.
//!
//! ```
//! use fl_core::quantity::{exceeds, total};
//!
//! let demands = vec![0.1; 100_000];
//! assert!(demands.iter().sum::<f64>() > 10_000.000_000_01);
//! assert!(!exceeds(total(demands), 10_000.0));
//! ```

use std::ops::{AddAssign, SubAssign};

/// The relative error that the checker allows in a load, a share or any other total.
pub const TOLERANCE: f64 = 1e-9;

/// Keeps solvers clear of the checker's verdict.
const MARGIN: f64 = 1e-12;

/// A running total whose error does not grow with the number of terms (Neumaier's summation).
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Sum {
    rounded: f64,
    lost: f64,
}

impl Sum {
    /// The total so far.
    #[inline]
    pub fn value(self) -> f64 {
        // An infinite term makes the correction meaningless.
        if self.rounded.is_finite() { self.rounded + self.lost } else { self.rounded }
    }
}

impl AddAssign<f64> for Sum {
    #[inline]
    fn add_assign(&mut self, term: f64) {
        let rounded = self.rounded + term;
        let kept = rounded - self.rounded;
        self.lost += (self.rounded - (rounded - kept)) + (term - kept);
        self.rounded = rounded;
    }
}

impl SubAssign<f64> for Sum {
    #[inline]
    fn sub_assign(&mut self, term: f64) {
        *self += -term;
    }
}

/// The [`Sum`] of `terms`.
#[inline]
pub fn total(terms: impl IntoIterator<Item = f64>) -> f64 {
    let mut sum = Sum::default();
    terms.into_iter().for_each(|term| sum += term);
    sum.value()
}

#[inline]
fn moved(figure: f64, part: f64) -> f64 {
    figure * (1.0 + part.copysign(part * figure))
}

/// Whether the checker accepts `total` under `limit`.
#[inline]
pub fn fits(total: f64, limit: f64) -> bool {
    total <= moved(limit, TOLERANCE)
}

/// Whether the checker accepts `total` as at least `minimum`.
#[inline]
pub fn reaches(total: f64, minimum: f64) -> bool {
    total >= moved(minimum, -TOLERANCE)
}

/// A total that surely [`fits`] under `limit`.
#[inline]
pub fn safe_limit(limit: f64) -> f64 {
    moved(limit, TOLERANCE - MARGIN)
}

/// A total that surely [`reaches`] `minimum`.
#[inline]
pub fn safe_minimum(minimum: f64) -> f64 {
    moved(minimum, MARGIN - TOLERANCE)
}

/// No total above this [`fits`] under `limit`.
#[inline]
pub fn widest_limit(limit: f64) -> f64 {
    moved(limit, TOLERANCE + MARGIN)
}

/// No total below this [`reaches`] `minimum`.
#[inline]
pub fn widest_minimum(minimum: f64) -> f64 {
    moved(minimum, -TOLERANCE - MARGIN)
}

/// Whether `needed` is so far above `available` that the checker accepts no plan in which the one
/// must come out of the other.
#[inline]
pub fn exceeds(needed: f64, available: f64) -> bool {
    needed > widest_limit(available)
}

/// `value` to twelve significant digits, so that 0.1 + 0.2 reads as 0.3.
pub fn tidied(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value) + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_million_decimals_add_up() {
        assert_eq!(total(vec![0.1; 1_000_000]), 100_000.0);
        assert_eq!(total([1e16, 1.0, -1e16]), 1.0);
        assert_eq!(total([1.0, f64::INFINITY, 1.0]), f64::INFINITY);
    }

    #[test]
    fn solvers_stay_on_both_sides_of_the_checker() {
        for figure in [0.3, 2500.0, 1e15, -7.0] {
            assert!(fits(safe_limit(figure), figure) && safe_limit(figure) > figure);
            assert!(reaches(safe_minimum(figure), figure) && safe_minimum(figure) < figure);
            assert!(!fits(widest_limit(figure), figure));
            assert!(!reaches(widest_minimum(figure), figure));
        }
        assert!(fits(0.0, 0.0) && !exceeds(0.0, 0.0) && exceeds(1e-300, 0.0));
        assert!(!exceeds(1e300, f64::INFINITY));
    }
}
