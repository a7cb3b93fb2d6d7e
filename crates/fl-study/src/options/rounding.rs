//! Whole distances from coordinates, as many published figures have them.

use fl_core::ndarray::Array2;
use fl_core::{Distances, Leg, Metric, Problem};

use crate::error::Error;

/// Rounded distances that no metric gives are stored, at eight bytes each.
const MOST_PAIRS_STORED: usize = 100_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Rounding {
    Down,
    Nearest,
    Up,
    None,
}

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Distances")]
pub(crate) struct RoundingOptions {
    /// Round distances from coordinates to whole numbers [default: none, or TSPLIB's own rule]
    #[arg(long, value_name = "WAY", conflicts_with_all = ["costs", "prizes"])]
    rounding: Option<Rounding>,
}

impl RoundingOptions {
    pub(crate) fn is_asked(&self) -> bool {
        self.rounding.is_some()
    }

    pub(crate) fn of(&self, distance: f64) -> f64 {
        self.rounding.map_or(distance, |rounding| rounding.of(distance))
    }

    /// `read` is the problem as its files gave it, before anything stretched its distances.
    pub(crate) fn apply(&self, problem: Problem, read: &Problem) -> Result<Problem, Error> {
        let Some(rounding) = self.rounding else { return Ok(problem) };
        if read.distances().geometry().is_none() {
            return Err(Error::usage(
                "--rounding does not apply: the file gives its own distances",
            ));
        }
        let mut draft = problem.to_builder().distances(rounding.of_all(problem.distances())?);
        let is_measured = read.inbound().is_some_and(|inbound| inbound.geometry().is_some());
        if let Some(inbound) = problem.inbound().filter(|_| is_measured) {
            draft = draft.suppliers(problem.suppliers().to_vec(), rounding.of_all(inbound)?);
        }
        if let Some(between) = problem.given_site_distances() {
            draft = draft.site_distances(rounding.of_all(between)?);
        }
        for (leg, product, lanes) in problem.lanes().filter(|it| it.0 == Leg::Transfer) {
            draft = draft.lanes(leg, product, rounding.of_all(&lanes.distances)?);
        }
        Ok(draft.build()?)
    }
}

/// What a metric rounds: another metric, divided by a scale.
fn unrounded(metric: Metric) -> (Metric, f64) {
    match metric {
        Metric::RoundedEuclidean | Metric::CeilingEuclidean | Metric::FloorEuclidean => {
            (Metric::Euclidean, 1.0)
        }
        Metric::PseudoEuclidean => (Metric::Euclidean, 10f64.sqrt()),
        _ => (metric, 1.0),
    }
}

impl Rounding {
    fn of_all(self, distances: &Distances) -> Result<Distances, Error> {
        let Some(geometry) = distances.geometry() else {
            return if self == Self::None {
                Ok(distances.clone())
            } else {
                self.of_each(distances, 1.0)
            };
        };
        let (sites, clients) = (geometry.sites().to_vec(), geometry.clients().to_vec());
        let (metric, scale) = unrounded(geometry.metric());
        match self.of_metric(metric).filter(|_| scale == 1.0) {
            Some(metric) => Ok(Distances::from_points(sites, clients, metric)),
            None => self.of_each(&Distances::from_points(sites, clients, metric), scale),
        }
    }

    /// The metric that rounds `metric` this way, if there is one. It needs no matrix.
    fn of_metric(self, metric: Metric) -> Option<Metric> {
        match (self, metric) {
            (Self::None, _) => Some(metric),
            (Self::Nearest, Metric::Euclidean) => Some(Metric::RoundedEuclidean),
            (Self::Down, Metric::Euclidean) => Some(Metric::FloorEuclidean),
            (Self::Up, Metric::Euclidean) => Some(Metric::CeilingEuclidean),
            _ => None,
        }
    }

    fn of_each(self, distances: &Distances, scale: f64) -> Result<Distances, Error> {
        let shape = (distances.site_count(), distances.client_count());
        if shape.0.saturating_mul(shape.1) > MOST_PAIRS_STORED {
            return Err(Error::Usage(format!(
                "this --rounding needs every distance stored, and {} sites × {} clients are past \
                 the limit of {MOST_PAIRS_STORED} pairs",
                shape.0, shape.1
            )));
        }
        let mut matrix = Array2::from_elem(shape, f64::INFINITY);
        for (site, mut row) in matrix.rows_mut().into_iter().enumerate() {
            distances.for_each_client(site, |client, exact| row[client] = self.of(exact / scale));
        }
        Ok(Distances::dense(matrix))
    }

    fn of(self, distance: f64) -> f64 {
        // 0.3 − 0.1 + 0.8 falls a hair short of the 1 that it stands for.
        let is_whole = (distance - distance.round()).abs() <= 1e-12 * distance;
        match self {
            Self::None => distance,
            Self::Down if !is_whole => distance.floor(),
            Self::Up if !is_whole => distance.ceil(),
            _ => distance.round(),
        }
    }
}
