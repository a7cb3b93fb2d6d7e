//! Functions of a pair's distance.

use std::f64::consts::LN_2;
use std::fmt;

use crate::text::number;

/// How much less a client counts for, the farther it is from a site.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Decay {
    /// In full up to the first distance, and for nothing from the second.
    Linear(f64, f64),
    /// Half as much for each such distance.
    Exponential(f64),
    /// As the distance to minus this power.
    Power(f64),
}

impl Decay {
    /// The part of a client that counts at `distance`.
    #[inline]
    pub fn at(self, distance: f64) -> f64 {
        match self {
            Self::Linear(full, none) => ((none - distance) / (none - full)).clamp(0.0, 1.0),
            Self::Exponential(half) => (-distance / half).exp2(),
            Self::Power(power) => distance.powf(-power),
        }
    }

    /// The natural logarithm of [`at`](Self::at), which no steepness underflows.
    #[inline]
    pub fn log_at(self, distance: f64) -> f64 {
        match self {
            Self::Linear(..) => self.at(distance).ln(),
            Self::Exponential(half) => -LN_2 * distance / half,
            Self::Power(power) => -power * distance.ln(),
        }
    }
}

impl fmt::Display for Decay {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Linear(full, none) => {
                write!(formatter, "linear:{}..{}", number(full), number(none))
            }
            Self::Exponential(half) => write!(formatter, "exponential:{}", number(half)),
            Self::Power(power) => write!(formatter, "power:{}", number(power)),
        }
    }
}

/// What a pair is charged for, as a function of its distance. It never falls, and but for
/// `Straight` it takes no negative distance and gives no negative figure.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Curve {
    /// The distance itself.
    #[default]
    Straight,
    /// The distance to this power.
    Power(f64),
    /// The part of a client that is lost to [`Decay::Linear`].
    Ramp(f64, f64),
    /// The part that is lost to [`Decay::Exponential`].
    Halving(f64),
}

impl Curve {
    /// What is charged for at `distance`.
    #[inline(always)]
    pub fn at(self, distance: f64) -> f64 {
        match self {
            Self::Straight => distance,
            Self::Power(2.0) => distance * distance,
            Self::Power(power) => distance.powf(power),
            Self::Ramp(full, none) => ((distance - full) / (none - full)).clamp(0.0, 1.0),
            Self::Halving(half) => 1.0 - (-distance / half).exp2(),
        }
    }

    /// No greater distance is charged for as little as `figure`, whatever the rounding.
    #[inline]
    pub fn farthest(self, figure: f64) -> f64 {
        let wide = figure * (1.0 + 1e-12);
        let distance = match self {
            Self::Straight => return figure,
            _ if figure < 0.0 => return f64::NEG_INFINITY,
            Self::Power(power) => (wide + f64::MIN_POSITIVE).powf(power.recip()),
            _ if wide >= 1.0 => return f64::INFINITY,
            Self::Ramp(full, none) => full + wide * (none - full),
            Self::Halving(half) => -half * (1.0 - wide - f64::EPSILON).max(0.0).log2(),
        };
        distance * (1.0 + 1e-12)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_distance_is_beyond_the_farthest_for_its_own_charge() {
        let powers = [0.01, 0.5, 2.0, 7.3].map(Curve::Power);
        let others = [Curve::Straight, Curve::Ramp(0.3, 7.0), Curve::Halving(0.7)];
        for curve in powers.into_iter().chain(others) {
            for distance in (-400..200).map(|step| 1.1f64.powi(step)).chain([0.0, 0.3, 7.0]) {
                let farthest = curve.farthest(curve.at(distance));
                assert!(farthest >= distance, "{curve:?} at {distance}");
                let is_tight = farthest < 1.001 * distance;
                assert!(is_tight || !(0.5..6.0).contains(&distance), "{curve:?} at {distance}");
            }
        }
    }
}
