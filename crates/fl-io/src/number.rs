//! Decimal numbers, quickly.

use std::fmt;

/// Fifteen digits and these powers are exact in an `f64`, so their quotient is correctly rounded.
const POWERS_OF_TEN: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// The unsigned decimal of up to fifteen digits that `bytes` starts with, and its length. Finding
/// a number's end and its value in one pass is what makes this quicker than `str::parse`.
#[inline]
pub(crate) fn leading_decimal(bytes: &[u8]) -> Option<(f64, usize)> {
    let mut mantissa = 0i64;
    let mut digits_from = |mut at: usize| {
        while let Some(digit @ 0..=9) = bytes.get(at).map(|byte| byte.wrapping_sub(b'0')) {
            mantissa = mantissa.wrapping_mul(10).wrapping_add(digit.into());
            at += 1;
        }
        at
    };
    let whole = digits_from(0);
    let (length, decimals) = match bytes.get(whole) {
        Some(b'.') => {
            let end = digits_from(whole + 1);
            (end, end - whole - 1)
        }
        _ => (whole, 0),
    };
    (1..POWERS_OF_TEN.len())
        .contains(&(whole + decimals))
        .then(|| (mantissa as f64 / POWERS_OF_TEN[decimals], length))
}

/// Shows the fewest digits that read back as the same number, with an exponent only for extremes.
#[derive(Clone, Copy)]
pub(crate) struct Exact(pub(crate) f64);

impl Exact {
    /// Lends its text, without the cost of a formatter.
    #[inline]
    pub(crate) fn spelled<T>(self, take: impl FnOnce(&str) -> T) -> T {
        match self.0.abs() {
            0.0 => take("0"),
            1e-5..1e15 if self.0 as i64 as f64 == self.0 => {
                take(itoa::Buffer::new().format(self.0 as i64))
            }
            1e-5..1e15 => take(zmij::Buffer::new().format_finite(self.0)),
            1e15..1e21 => take(&self.0.to_string()),
            _ => take(&format!("{:e}", self.0)),
        }
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.spelled(|text| formatter.write_str(text))
    }
}

#[cfg(test)]
mod tests {
    use super::Exact;

    #[test]
    fn a_number_is_spelled_as_the_standard_library_spells_it() {
        for power in -5..21 {
            for digits in [1.0, -1.0, 1.5, 9.999_999_999, -std::f64::consts::E] {
                let value = digits * format!("1e{power}").parse::<f64>().unwrap();
                assert_eq!(Exact(value).to_string(), value.to_string());
            }
        }
        let extremes = [-0.0, 9e-6, 1e21, f64::INFINITY].map(|value| Exact(value).to_string());
        assert_eq!(extremes, ["0", "9e-6", "1e21", "inf"]);
    }
}
