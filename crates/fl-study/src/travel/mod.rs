//! Measures a problem again: by road, along links, or by straight lines with a detour.

mod detour;
mod drawing;
mod layer;
mod links;
mod roads;
mod snapping;
#[cfg(test)]
mod tests;

use fl_core::{Client, DistanceUnit, Distances, Point, Problem, ProblemBuilder};

use fl_io::Note;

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
        if self.settings.placing.is_asked() {
            return Err(Error::usage(match options.roads {
                Some(_) => "a site placed anywhere cannot take --roads; give candidate sites",
                None => "a site placed anywhere cannot take --detour or --speed; scale --rate",
            }));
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

/// The suppliers' points, if inbound distances are measured from them and not given in a table.
fn measured_suppliers(problem: &Problem) -> Option<&[Point]> {
    problem.inbound()?.geometry().and(problem.supplier_locations())
}

fn remeasured(
    problem: &Problem,
    distances: Distances,
    inbound: Option<Distances>,
    unit: Option<DistanceUnit>,
) -> Result<Problem, Error> {
    let mut draft: ProblemBuilder = problem.to_builder().distances(distances).distance_unit(unit);
    if let Some((inbound, points)) = inbound.zip(measured_suppliers(problem)) {
        draft = draft.suppliers(problem.suppliers().to_vec(), inbound);
        draft = draft.supplier_locations(points.to_vec());
    }
    Ok(draft.build()?)
}
