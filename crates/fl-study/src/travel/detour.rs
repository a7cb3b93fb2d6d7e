//! `--detour` and `--speed`: every straight line times one factor.

use fl_core::ndarray::Array2;
use fl_core::{DistanceUnit, Distances, Metric, Point, Problem};
use fl_io::Note;
use fl_roads::MOST_PAIRS;
use rayon::prelude::*;

use super::remeasured;
use crate::error::Error;
use crate::job::Job;

impl Job {
    pub(super) fn measure_detour(&mut self, problem: &Problem) -> Result<Problem, Error> {
        if problem.distances().geometry().is_none() && self.input.are_lanes_measured().is_none() {
            let fault = "--detour and --speed do not apply: the file gives its own distances";
            return Err(Error::usage(fault));
        }
        let (detour, speed) = (self.settings.travel.detour, self.settings.travel.speed);
        let (pace, unit) = match (speed, problem.distance_unit()) {
            (None, unit) => (1.0, unit),
            (Some(kmh), Some(DistanceUnit::Metres(metres))) => {
                (60.0 * (metres / 1000.0) / kmh, Some(DistanceUnit::MINUTE))
            }
            _ => {
                return Err(Error::usage(
                    "--speed needs lengths of a known unit: give lat and lon, or --site-crs and \
                     --client-crs; or give the minutes for one unit of x and y as --detour",
                ));
            }
        };
        let factor = detour.unwrap_or(1.0) * pace;
        // Rounding down comes later, and brings more pairs within the limit.
        let margin = if self.settings.rounding.is_asked() { 1.0 } else { 0.0 };
        let limit = self.widest_reach(problem, unit)? + margin;
        // A new site may go anywhere, so its distances cannot be stored.
        let is_placing = self.settings.placing.is_asked();
        let measure = |lines: &Distances, limit| match on_larger_globe(lines, factor)
            .filter(|_| is_placing)
        {
            Some(distances) => Ok(distances),
            None => stretched(lines, factor, limit),
        };
        let distances = measure(problem.distances(), limit)?;
        self.lacks_far_pairs = distances.pair_count() < problem.distances().pair_count();
        self.stretched = Some((problem.distances().clone(), factor));
        self.add_notes([description(detour, speed, unit)]);
        remeasured(problem, &self.input, (distances, unit), |_, lines| {
            measure(lines, f64::INFINITY)
        })
    }
}

fn description(detour: Option<f64>, speed: Option<f64>, unit: Option<DistanceUnit>) -> Note {
    let measure = match (speed, unit) {
        (Some(kmh), _) => format!("minutes at {kmh} km/h"),
        (None, Some(DistanceUnit::KILOMETRE)) => "kilometres".into(),
        (None, Some(DistanceUnit::Metres(1.0))) => "metres".into(),
        _ => "in the unit of x and y,".into(),
    };
    let times = detour.map(|factor| format!(" times {factor}")).unwrap_or_default();
    Note::remark(format!("distances are {measure} along straight lines{times}"))
}

fn on_larger_globe(lines: &Distances, factor: f64) -> Option<Distances> {
    let geometry = lines.geometry()?;
    let metres = match geometry.metric() {
        Metric::GreatCircle => 1e3,
        Metric::GreatCircleIn { metres } => metres,
        _ => return None,
    };
    let metric = Metric::GreatCircleIn { metres: metres / factor };
    Some(Distances::from_points(geometry.sites().to_vec(), geometry.clients().to_vec(), metric))
}

/// Pairs that come out longer than `limit` may be left out.
fn stretched(lines: &Distances, factor: f64, limit: f64) -> Result<Distances, Error> {
    let scales =
        |metric| matches!(metric, Metric::Euclidean | Metric::Manhattan | Metric::Chebyshev);
    match lines.geometry().filter(|geometry| scales(geometry.metric())) {
        // A plane can be stretched, so that nothing is stored.
        Some(geometry) => {
            let [sites, clients] = [geometry.sites(), geometry.clients()].map(|points| {
                points.iter().map(|at| Point::new(factor * at.x, factor * at.y)).collect()
            });
            Ok(Distances::from_points(sites, clients, geometry.metric()))
        }
        None if limit.is_finite() || !lines.is_complete() => pairs_within(lines, factor, limit),
        None => matrix(lines, factor),
    }
}

fn pairs_within(lines: &Distances, factor: f64, limit: f64) -> Result<Distances, Error> {
    // The excess keeps a pair that lies exactly at the limit.
    let (radius, mut pairs) = (limit / factor * (1.0 + 1e-9), Vec::new());
    for client in 0..lines.client_count() {
        lines.for_each_site_within(client, radius, |site, length| {
            pairs.push((site as u32, client as u32, factor * length));
        });
        refuse_too_many(pairs.len())?;
    }
    let pairs =
        pairs.into_iter().map(|(site, client, value)| (site as usize, client as usize, value));
    Ok(Distances::sparse(lines.site_count(), lines.client_count(), pairs))
}

fn matrix(lines: &Distances, factor: f64) -> Result<Distances, Error> {
    refuse_too_many(lines.pair_count())?;
    let mut matrix = Array2::from_elem((lines.site_count(), lines.client_count()), f64::INFINITY);
    let values = matrix.as_slice_mut().expect("a new matrix is in one piece");
    values.par_chunks_mut(lines.client_count().max(1)).enumerate().for_each(|(site, row)| {
        lines.for_each_client(site, |client, length| row[client] = factor * length);
    });
    Ok(Distances::dense(matrix))
}

fn refuse_too_many(pairs: usize) -> Result<(), Error> {
    if pairs <= MOST_PAIRS {
        return Ok(());
    }
    Err(Error::Usage(format!(
        "--detour and --speed store every allowed pair, and there are over {MOST_PAIRS}; \
         give a smaller --max-distance or fewer sites, or scale --rate instead"
    )))
}
