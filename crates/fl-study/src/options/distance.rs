//! A distance as a user gives it: a bare number, or one with a unit.

use std::fmt;
use std::str::FromStr;

use fl_core::DistanceUnit;
use fl_io::{Span, Unit};

use crate::error::Error;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Distance {
    figure: f64,
    unit: Option<Unit>,
}

impl Distance {
    /// The figure, if it came without a unit and so is in the problem's own.
    pub(crate) fn bare(self) -> Option<f64> {
        self.unit.is_none().then_some(self.figure)
    }

    pub(crate) fn unit(self) -> Option<Unit> {
        self.unit
    }

    /// In `unit`, unless it has its own.
    pub(super) fn or_in(self, unit: Option<Unit>) -> Self {
        Self { unit: self.unit.or(unit), ..self }
    }

    /// The figure in `unit`, which is that of the distances. `flag` is named if it has none there.
    pub(crate) fn in_unit(self, unit: Option<DistanceUnit>, flag: &str) -> Result<f64, Error> {
        let Some(given) = self.unit else { return Ok(self.figure) };
        let converted =
            unit.and_then(Unit::of_distances).and_then(|own| given.convert(self.figure, own));
        let fault = match unit {
            Some(DistanceUnit::Metres(_)) => {
                "is a time, but the distances are lengths; give one such as 5km"
            }
            Some(DistanceUnit::Seconds(_)) => {
                "is a length, but the distances are times; give one such as 15min"
            }
            _ => {
                "has a unit, but that of the distances is not known; give a bare number in theirs, or name a table's with --cost-unit"
            }
        };
        converted.ok_or_else(|| Error::Usage(format!("{flag} {self} {fault}")))
    }
}

/// Parses the side of a square.
pub(super) fn span(text: &str) -> Result<Span, &'static str> {
    let given: Distance = text.parse()?;
    let figure = given.in_unit(Some(DistanceUnit::Metres(1.0)), "").ok();
    let figure = figure.filter(|figure| figure.is_normal() && *figure > 0.0);
    let span = if given.unit.is_some() { Span::Metres } else { Span::Bare };
    figure.map(span).ok_or("expected a length above 0, such as 500m or 2km")
}

impl FromStr for Distance {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let with_unit = || {
            let (figure, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
            let figure = figure.trim().parse().ok().filter(|&figure| figure >= 0.0)?;
            let unit = unit.parse().ok().filter(|unit: &Unit| unit.for_distances().is_some())?;
            Some(Self { figure, unit: Some(unit) })
        };
        let bare = text.parse().ok().map(|figure| Self { figure, unit: None });
        bare.or_else(with_unit)
            .ok_or("expected a number, alone or with a unit: m, km, ft, mi, s, min or h")
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.figure)?;
        self.unit.iter().try_for_each(|unit| unit.fmt(formatter))
    }
}
