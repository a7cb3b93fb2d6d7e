//! A distance as a user gives it: a bare number, or one with a unit.

use std::fmt;
use std::str::FromStr;

use fl_core::DistanceUnit::{self, Metres, Seconds};

use crate::error::Error;

const UNITS: [(&str, DistanceUnit); 7] = [
    ("m", Metres(1.0)),
    ("km", Metres(1000.0)),
    ("ft", Metres(0.3048)),
    ("mi", Metres(1609.344)),
    ("s", Seconds(1.0)),
    ("min", Seconds(60.0)),
    ("h", Seconds(3600.0)),
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Distance {
    figure: f64,
    unit: Option<(&'static str, DistanceUnit)>,
}

impl Distance {
    /// The figure, if it came without a unit and so is in the problem's own.
    pub(crate) fn bare(self) -> Option<f64> {
        self.unit.is_none().then_some(self.figure)
    }

    /// The figure in `unit`, which is that of the distances. `flag` is named if it has none there.
    pub(crate) fn in_unit(self, unit: Option<DistanceUnit>, flag: &str) -> Result<f64, Error> {
        let fault = match (self.unit.map(|(_, given)| given), unit) {
            (None, _) => return Ok(self.figure),
            (Some(Metres(given)), Some(Metres(own)))
            | (Some(Seconds(given)), Some(Seconds(own))) => {
                return Ok(self.figure * given / own);
            }
            (_, Some(Metres(_))) => {
                "is a time, but the distances are lengths; give one such as 5km"
            }
            (_, Some(Seconds(_))) => {
                "is a length, but the distances are times; give one such as 15min"
            }
            _ => "has a unit, but that of the distances is not known; give a bare number in theirs",
        };
        Err(Error::Usage(format!("{flag} {self} {fault}")))
    }
}

impl FromStr for Distance {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let with_unit = |&(symbol, unit)| {
            let figure = text.strip_suffix::<&str>(symbol)?.trim().parse().ok();
            Some(Self {
                figure: figure.filter(|&figure| figure >= 0.0)?,
                unit: Some((symbol, unit)),
            })
        };
        let bare = text.parse().ok().map(|figure| Self { figure, unit: None });
        bare.or_else(|| UNITS.iter().find_map(with_unit))
            .ok_or("expected a number, alone or with a unit: m, km, ft, mi, s, min or h")
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.figure, self.unit.map_or("", |(symbol, _)| symbol))
    }
}
