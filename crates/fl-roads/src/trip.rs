//! A trip's time and length, and what a search is asked.

use std::ops::Add;

const MILLISECONDS_PER_MINUTE: f64 = 60_000.0;
const CENTIMETRES_PER_KM: f64 = 100_000.0;

/// The time and length of a route. The quicker is the lesser, and of equally quick the shorter.
// Milliseconds in the upper half and centimetres in the lower, so that one comparison orders
// trips and one addition joins them. That allows for 49 days and 42,000 km.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Trip(u64);

impl Trip {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const UNREACHED: Self = Self(u64::MAX);

    pub(crate) fn new(milliseconds: u32, centimetres: u32) -> Self {
        Self(u64::from(milliseconds) << 32 | u64::from(centimetres))
    }

    pub(crate) fn from_seconds_and_metres(seconds: f64, metres: f64) -> Self {
        Self::new((1e3 * seconds).round() as u32, (1e2 * metres).round() as u32)
    }

    pub(crate) fn milliseconds(self) -> u32 {
        (self.0 >> 32) as u32
    }

    pub(crate) fn centimetres(self) -> u32 {
        self.0 as u32
    }

    /// The part between two shares of the way. Parts that meet add up to the whole exactly.
    pub(crate) fn between(self, one: f64, other: f64) -> Self {
        let part = |whole: u32| {
            let up_to = |share: f64| (share * f64::from(whole)).round() as u32;
            up_to(one).abs_diff(up_to(other))
        };
        Self::new(part(self.milliseconds()), part(self.centimetres()))
    }

    /// The time.
    pub fn minutes(self) -> f64 {
        f64::from(self.milliseconds()) / MILLISECONDS_PER_MINUTE
    }

    /// The length.
    pub fn km(self) -> f64 {
        f64::from(self.centimetres()) / CENTIMETRES_PER_KM
    }

    /// The time or the length.
    pub fn measured(self, measure: Measure) -> f64 {
        match measure {
            Measure::Minutes => self.minutes(),
            Measure::Km => self.km(),
        }
    }
}

impl Add for Trip {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

/// What a pair's distance is. The route is the quickest one either way.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Measure {
    /// Its time.
    Minutes,
    /// Its length.
    Km,
}

/// Which trips between sites and clients are wanted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Query {
    pub(crate) measure: Measure,
    limit: f64,
    pub(crate) is_toward_sites: bool,
}

impl Query {
    /// Every trip from a site to a client.
    pub fn new(measure: Measure) -> Self {
        Self { measure, limit: f64::INFINITY, is_toward_sites: false }
    }

    /// Only the trips of at most `limit`, in the query's measure.
    #[must_use]
    pub fn within(self, limit: f64) -> Self {
        Self { limit, ..self }
    }

    /// Whether clients travel to sites, as to a hospital.
    #[must_use]
    pub fn toward_sites(self, is_toward_sites: bool) -> Self {
        Self { is_toward_sites, ..self }
    }

    pub(crate) fn is_unlimited(&self) -> bool {
        self.limit == f64::INFINITY
    }

    pub(crate) fn limit(&self) -> Limit {
        // The excess makes up for the rounding of a limit such as 0.29 km.
        let whole = |units: f64| (self.limit * units * (1.0 + 1e-14)) as u32;
        match self.measure {
            Measure::Minutes => {
                Limit { milliseconds: whole(MILLISECONDS_PER_MINUTE), ..Limit::NONE }
            }
            Measure::Km => Limit { centimetres: whole(CENTIMETRES_PER_KM), ..Limit::NONE },
        }
    }
}

/// The most time and the most length that a trip may take.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Limit {
    milliseconds: u32,
    centimetres: u32,
}

impl Limit {
    pub(crate) const NONE: Self = Self { milliseconds: u32::MAX, centimetres: u32::MAX };

    #[inline]
    pub(crate) fn admits(self, trip: Trip) -> bool {
        trip.milliseconds() <= self.milliseconds && trip.centimetres() <= self.centimetres
    }
}
