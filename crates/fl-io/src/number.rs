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

impl fmt::Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 == 0.0 || (1e-5..1e21).contains(&self.0.abs()) {
            // Adding zero turns −0 into 0.
            true => write!(formatter, "{}", self.0 + 0.0),
            false => write!(formatter, "{:e}", self.0),
        }
    }
}
