//! Demand served, by distance.

use fl_core::{Problem, Snapshot, Trip};
use serde::Serialize;

use super::Terms;
use super::terms::at_the_end;
use crate::text::{number, percent, round_step, tick_labels};

const MOST_BINS: f64 = 13.0;

#[derive(Serialize)]
pub(super) struct Histogram {
    title: String,
    summary: String,
    axis: String,
    bins: Vec<Bin>,
}

#[derive(Serialize)]
struct Bin {
    from: String,
    to: String,
    share: String,
    height: String,
    description: String,
}

impl Histogram {
    /// `None` if no demand is served.
    pub(super) fn new(problem: &Problem, last: &Snapshot) -> Option<Self> {
        let trip = |trip: &Trip| (trip.distance, last.amount(trip));
        let mut trips: Vec<(f64, f64)> = last.trips.iter().map(trip).collect();
        trips.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let total = Some(trips.iter().map(|trip| trip.1).sum::<f64>()).filter(|&sum| sum > 0.0)?;
        let terms = Terms::of(problem);
        let [half, nine_tenths] =
            [0.5, 0.9].map(|part| terms.length(quantile(&trips, part * total)));
        let within = if terms.distance == "prize" { "at a prize of at most" } else { "within" };
        let axis = match (terms.unit, problem.distances().geometry()) {
            ("", None) => "as given in the table".into(),
            ("", Some(_)) => "in the units of the coordinates".into(),
            (unit, _) => format!("in {unit}"),
        };
        Some(Self {
            title: format!(
                "Demand {}{} by {}",
                terms.served.to_lowercase(),
                at_the_end(problem),
                terms.distance
            ),
            summary: format!("Half of it is {within} {half}, and 90% {within} {nine_tenths}."),
            axis: format!("{}{} {axis}", terms.distance[..1].to_uppercase(), &terms.distance[1..]),
            bins: bins(&trips, total),
        })
    }
}

/// The least distance within which `amount` is served.
fn quantile(trips: &[(f64, f64)], amount: f64) -> f64 {
    let mut left = amount * (1.0 - 1e-12);
    let reached = trips.iter().find(|trip| {
        left -= trip.1;
        left <= 0.0
    });
    reached.or(trips.last()).map_or(0.0, |trip| trip.0)
}

/// Bins of a round width, each taking in its upper edge. `trips` are sorted, and not empty.
fn bins(trips: &[(f64, f64)], total: f64) -> Vec<Bin> {
    let (low, high) = (trips[0].0.min(0.0), trips[trips.len() - 1].0.max(0.0));
    let step = if high - low > 1e-300 { round_step((high - low) / MOST_BINS) } else { 1.0 };
    let are_whole = trips.iter().all(|trip| trip.0.fract() == 0.0);
    let step = if are_whole { step.max(1.0) } else { step };
    let first = (low / step).floor();
    let bin_of = |distance: f64| ((distance / step - first - 1e-9).ceil() as usize).max(1) - 1;
    let mut amounts = vec![0.0; bin_of(high) + 1];
    for &(distance, amount) in trips {
        amounts[bin_of(distance)] += amount;
    }
    let edges: Vec<f64> = (0..=amounts.len()).map(|at| (first + at as f64) * step).collect();
    let tallest = amounts.iter().copied().fold(0.0, f64::max);
    let bin = |(&amount, ends): (&f64, &[String])| Bin {
        from: ends[0].clone(),
        to: ends[1].clone(),
        // "<0.1%" is wider than a bar.
        share: if amount >= 1e-3 * total { percent(amount / total) } else { String::new() },
        height: format!("{:.2}", 100.0 * amount / tallest),
        description: format!("{} to {}: demand of {}", ends[0], ends[1], number(amount)),
    };
    amounts.iter().zip(tick_labels(&edges, step).windows(2)).map(bin).collect()
}
