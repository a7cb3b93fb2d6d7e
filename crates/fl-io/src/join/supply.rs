//! The suppliers, and their distances to the sites.

use fl_core::{Distances, ProblemBuilder};

use super::list::List;
use super::matching::Join;
use super::pairs::Pairs;
use super::places::Space;
use super::reading::Reading;
use crate::{Error, Unit};

pub(super) struct Supply<'a> {
    pub(super) suppliers: List<'a>,
    /// By supplier and site, with the sizes of a site as one.
    inbound: Distances,
    /// Theirs, unless they are measured as those to the clients are.
    pub(super) unit: Option<Unit>,
}

impl<'a> Supply<'a> {
    /// From the suppliers' table, the inbound table, or both; `None` if there is neither.
    pub(super) fn new(
        suppliers: Option<List<'a>>,
        pairs: Option<Pairs<'a>>,
        sites: &mut List<'a>,
        space: &Space,
        reading: &mut Reading,
    ) -> Result<Option<Self>, Error> {
        let Some(pairs) = pairs else {
            if reading.request.links.is_some() || reading.request.lanes.is_some() {
                let unlinked = |suppliers: List<'a>| {
                    let inbound = Distances::sparse(suppliers.len(), sites.len(), []);
                    Self { suppliers, inbound, unit: None }
                };
                return Ok(suppliers.map(unlinked));
            }
            return suppliers
                .map(|suppliers| Self::measured(suppliers, sites, space, reading))
                .transpose();
        };
        let mut join = Join::new(pairs, [suppliers.as_ref(), Some(sites)], None, space, reading)?;
        let mut suppliers = suppliers.map_or_else(|| join.list(0), Ok)?;
        join.place([&mut suppliers, sites], reading)?;
        let inbound = join.distances((suppliers.len(), sites.len()))?;
        Ok(Some(Self { suppliers, inbound, unit: join.unit() }))
    }

    fn measured(
        suppliers: List<'a>,
        sites: &List,
        space: &Space,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        for list in [&suppliers, sites] {
            let is_skipped = reading.request.skip_unplaced && list.points.is_some();
            if let Some((member, cause)) = list.first_gap().filter(|_| !is_skipped) {
                return Err(
                    list.error(member, format!("{cause}; give the coordinates, or --inbound"))
                );
            }
        }
        let suppliers = suppliers.placed(reading)?;
        // How distances are measured is told with those to the clients.
        let (metric, unit) = reading.quietly(|reading| space.metric(reading))?;
        let unit = Unit::of_lines(metric, unit).filter(|_| !reading.measures());
        if !reading.measures() {
            let unit = unit.map_or("the unit of x and y".into(), |unit| unit.to_string());
            reading.warn(format!(
                "inbound distances are straight lines in {unit}; \
                 --inbound-rate prices them, and --inbound replaces them"
            ));
        }
        let [from, to] = [&suppliers, sites].map(|list| list.points.clone().unwrap_or_default());
        Ok(Self { suppliers, inbound: Distances::from_points(from, to, metric), unit })
    }

    /// Leaves each of `sites` in its place, as often as it is listed, and no other.
    pub(super) fn select(&mut self, sites: &[usize]) {
        self.inbound = self.inbound.select(&Vec::from_iter(0..self.suppliers.len()), sites);
    }

    pub(super) fn add_to(&self, problem: ProblemBuilder, space: &Space) -> ProblemBuilder {
        let list = &self.suppliers;
        let problem = problem.suppliers(list.suppliers(), self.inbound.clone());
        let problem = problem.supplier_ids(list.ids.iter().map(|id| id.to_string()));
        match list.points.as_deref().filter(|_| list.first_gap().is_none()) {
            Some(points) => {
                let ([points], _) = space.drawn([points]);
                problem.supplier_locations(points)
            }
            None => problem,
        }
    }
}
