//! Measures a problem again: by road, along links, or by straight lines with a detour.

mod detour;
mod drawing;
mod layer;
mod links;
mod roads;
mod snapping;
#[cfg(test)]
mod tests;

use fl_core::{Client, DistanceUnit, Distances, Lanes, Leg, Point, Problem};

use fl_io::{Input, Note};

use crate::error::Error;
use crate::job::Job;

impl Job {
    /// Replaces the distances between coordinates, if the options ask for that.
    pub(crate) fn measure_travel(&mut self, problem: Problem) -> Result<Problem, Error> {
        if let Some(links) = self.input.links().cloned() {
            return self.measure_links(&problem, links);
        }
        let options = &self.settings.travel;
        if !options.is_asked() {
            return Ok(problem);
        }
        if self.settings.placing.is_asked() && options.roads.is_some() {
            return Err(Error::usage(
                "a site placed anywhere cannot take --roads; give candidate sites",
            ));
        }
        if self.input.are_lanes_measured() == Some(false) {
            return Err(Error::usage(
                "--roads, --detour and --speed do not apply: the lanes give distances, or lack coordinates",
            ));
        }
        match options.roads.clone() {
            Some(file) => self.measure_roads(&problem, &file),
            None => self.measure_detour(&problem),
        }
    }

    /// The distance beyond which no pair is allowed, in `unit`.
    fn widest_reach(&self, problem: &Problem, unit: Option<DistanceUnit>) -> Result<f64, Error> {
        let own = |client: &Client| client.max_distance().unwrap_or(f64::INFINITY);
        let widest = problem.clients().iter().map(own).fold(0.0, f64::max);
        Ok(widest.min(self.settings.model.limit(unit)?))
    }
}

fn direction(is_toward_sites: bool) -> &'static str {
    if is_toward_sites { "from client to site" } else { "from site to client" }
}

fn pieces(name: &str, count: usize) -> Note {
    let pieces = if count == 1 { "one piece".into() } else { format!("{count} separate pieces") };
    Note::remark(format!("{name}: the network is in {pieces}"))
}

/// Whether inbound distances are measured from the suppliers' points, and not given in a table.
fn measures_suppliers(problem: &Problem, input: &Input) -> bool {
    let has_lanes = input.are_lanes_measured().is_some();
    problem.inbound().is_some_and(|inbound| has_lanes || inbound.geometry().is_some())
}

/// The problem with `distances` to its clients. `measure` gives those of its other lanes, from
/// their legs and the straight lines that they were.
fn remeasured(
    problem: &Problem,
    input: &Input,
    (distances, unit): (Distances, Option<DistanceUnit>),
    mut measure: impl FnMut(Leg, &Distances) -> Result<Distances, Error>,
) -> Result<Problem, Error> {
    let mut draft = problem.to_builder().distances(distances).distance_unit(unit);
    if let Some(lines) = problem.inbound().filter(|_| measures_suppliers(problem, input)) {
        draft = draft.suppliers(problem.suppliers().to_vec(), measure(Leg::Inbound, lines)?);
        let points = problem.supplier_locations().map(<[Point]>::to_vec);
        draft = points.into_iter().fold(draft, |draft, points| draft.supplier_locations(points));
    }
    if let Some(lines) = problem.given_site_distances() {
        draft = draft.site_distances(measure(Leg::Transfer, lines)?);
    }
    for (leg, product, lanes) in problem.lanes() {
        if product.is_some() || matches!(leg, Leg::Transfer | Leg::Direct) {
            let distances = measure(leg, &lanes.distances)?;
            draft = draft.lanes(leg, product, Lanes { distances, ..lanes });
        }
    }
    Ok(draft.build()?)
}

/// Those of the `found` distances whose pairs `lines` has.
fn only_along(lines: &Distances, found: Distances) -> Distances {
    if lines.is_complete() {
        return found;
    }
    let mut pairs = Vec::new();
    for from in 0..lines.site_count() {
        lines.for_each_client(from, |to, _| {
            pairs.extend(found.get(from, to).map(|it| (from, to, it)))
        });
    }
    Distances::sparse(lines.site_count(), lines.client_count(), pairs)
}
