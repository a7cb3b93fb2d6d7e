//! The instances and their reference values, from data/verify/instances.csv.

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::workspace;

#[derive(Debug, Clone, Deserialize)]
pub(crate) struct Instance {
    pub(crate) suite: String,
    pub(crate) name: String,
    pub(crate) sense: Sense,
    pub(crate) reference: Option<Figure>,
    pub(crate) standing: Option<Standing>,
    pub(crate) target_seconds: Option<f64>,
    pub(crate) quick: Option<String>,
    /// What follows `facloc solve`, with paths relative to the data directory.
    pub(crate) arguments: String,
}

impl Instance {
    pub(super) fn is_quick(&self) -> bool {
        self.quick.is_some()
    }

    /// Whether `pattern` is its name, or the start of it and then `*`.
    pub(super) fn is_named(&self, pattern: &str) -> bool {
        pattern.strip_suffix('*').map_or(self.name == pattern, |start| self.name.starts_with(start))
    }

    /// How much worse `value` is than the reference, and the reference.
    pub(crate) fn excess(&self, value: f64) -> Option<(f64, Figure)> {
        let sign = if self.sense == Sense::Max { -1.0 } else { 1.0 };
        self.reference.map(|reference| (sign * (value - reference.value), reference))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Sense {
    Min,
    Max,
}

/// What the source of a reference claims.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Standing {
    Optimum,
    BestKnown,
    Infeasible,
}

/// A printed number, which is only known to its last digit.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Figure {
    pub(crate) value: f64,
    /// Half a unit of the last digit, and the noise of a floating-point sum.
    pub(crate) rounding: f64,
}

impl TryFrom<String> for Figure {
    type Error = std::num::ParseFloatError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let value: f64 = text.parse()?;
        let (figure, power) = text.split_once('e').unwrap_or((&text[..], "0"));
        let decimals = figure.split_once('.').map_or(0, |(_, digits)| digits.len());
        let last_digit = 10f64.powi(power.parse().unwrap_or(0) - decimals as i32);
        Ok(Self { value, rounding: 0.5 * last_digit + 1e-10 * value.abs() })
    }
}

pub(crate) fn load() -> Result<Vec<Instance>> {
    let path = workspace::root().join("data/verify/instances.csv");
    let rows = csv::Reader::from_path(&path).and_then(|rows| rows.into_deserialize().collect());
    rows.with_context(|| format!("cannot read {}", path.display()))
}
