//! How distance counts, who may serve whom, and how far apart sites stand.

use std::path::PathBuf;
use std::str::FromStr;

use fl_core::{Decay, DistanceUnit, Objective, Problem};

use super::distance::Distance;
use super::parsers::positive;
use crate::error::Error;

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Rules")]
pub(crate) struct FairnessOptions {
    /// Serve each client only from the nearest open site that may serve it
    #[arg(long)]
    nearest: bool,
    /// Open no two sites nearer to each other than this, unless both are required
    #[arg(long, value_name = "D")]
    min_spacing: Option<Distance>,
    /// The distances between sites, long or wide [default: measured as those to the clients are]
    #[arg(long, value_name = "TABLE", group = "input")]
    pub(crate) site_distances: Option<PathBuf>,
    /// Which column is which, as in site=From,client=To,cost=Km
    #[arg(long, value_name = "LIST", requires = "site_distances")]
    pub(crate) site_distance_columns: Vec<String>,
    /// Under coverage or market-share, how a client counts for less with distance: linear:A..B,
    /// exponential:H (half for each H) or power:P
    #[arg(long, value_name = "CURVE")]
    decay: Option<GivenDecay>,
    /// Under cost, charge each trip for its distance to this power
    #[arg(long, value_name = "P", value_parser = positive)]
    distance_power: Option<f64>,
}

impl FairnessOptions {
    /// The distances that the trips to clients are set against.
    pub(super) fn distances(&self) -> Vec<Distance> {
        match self.decay {
            Some(GivenDecay::Linear(full, none)) => vec![full, none],
            Some(GivenDecay::Exponential(half)) => vec![half],
            _ => Vec::new(),
        }
    }

    pub(crate) fn has_spacing(&self) -> bool {
        self.min_spacing.is_some()
    }

    /// The readers are not told of dispersion, which needs the counts and the distances settled.
    pub(crate) fn apply(&self, problem: Problem, is_dispersion: bool) -> Result<Problem, Error> {
        if !(self.nearest
            || self.has_spacing()
            || self.decay.is_some()
            || self.distance_power.is_some()
            || is_dispersion)
        {
            return Ok(problem);
        } else if is_dispersion && problem.min_open() < 2 {
            return Err(Error::usage(
                "--objective dispersion needs at least 2 open sites; give --open",
            ));
        }
        let unit = problem.distance_unit();
        let spacing = self.min_spacing.map(|it| it.in_unit(unit, "--min-spacing")).transpose()?;
        let draft = problem.to_builder().nearest_only(self.nearest).min_spacing(spacing);
        let draft = draft.objective(if is_dispersion {
            Objective::Dispersion
        } else {
            problem.objective()
        });
        let draft = draft.decay(self.decay.map(|it| it.in_unit(unit)).transpose()?);
        Ok(draft.distance_power(self.distance_power.unwrap_or(1.0)).build()?)
    }
}

/// A decay whose distances may still have units.
#[derive(Debug, Clone, Copy, PartialEq)]
enum GivenDecay {
    Linear(Distance, Distance),
    Exponential(Distance),
    Power(f64),
}

impl GivenDecay {
    fn in_unit(self, unit: Option<DistanceUnit>) -> Result<Decay, Error> {
        let figure = |distance: Distance| distance.in_unit(unit, "--decay's");
        Ok(match self {
            Self::Linear(full, none) => Decay::Linear(figure(full)?, figure(none)?),
            Self::Exponential(half) => Decay::Exponential(figure(half)?),
            Self::Power(power) => Decay::Power(power),
        })
    }
}

impl FromStr for GivenDecay {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "expected linear:A..B, exponential:H or power:P, as in linear:10..30min";
        let (kind, figures) = text.split_once(':').ok_or(FORM)?;
        match kind.trim().to_lowercase().as_str() {
            "linear" => {
                let (full, none) = figures.split_once("..").ok_or(FORM)?;
                let (full, none): (Distance, Distance) =
                    (full.trim().parse()?, none.trim().parse()?);
                Ok(Self::Linear(full.or_in(none.unit()), none.or_in(full.unit())))
            }
            "exponential" => Ok(Self::Exponential(figures.trim().parse()?)),
            "power" => Ok(Self::Power(positive(figures.trim())?)),
            _ => Err(FORM),
        }
    }
}
