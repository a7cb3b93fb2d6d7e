//! The suppliers, and their distances to the sites.

use fl_core::{Distances, Metric, ProblemBuilder};

use super::list::List;
use super::matching::Join;
use super::pairs::Pairs;
use super::places::Space;
use super::reading::Reading;
use crate::Error;

pub(super) struct Supply<'a> {
    pub(super) suppliers: List<'a>,
    /// By supplier and site, with the sizes of a site as one.
    inbound: Distances,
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
            return suppliers
                .map(|suppliers| Self::measured(suppliers, sites, space, reading))
                .transpose();
        };
        let mut join = Join::new(pairs, [suppliers.as_ref(), Some(sites)], None, reading)?;
        let mut suppliers = suppliers.map_or_else(|| join.list(0), Ok)?;
        join.place([&mut suppliers, sites], &mut reading.notes)?;
        Ok(Some(Self { inbound: join.distances((suppliers.len(), sites.len()))?, suppliers }))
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
        let noted = reading.notes.len();
        let (metric, _) = space.metric(reading)?;
        reading.notes.truncate(noted);
        if !reading.measures() {
            let unit =
                if metric == Metric::GreatCircle { "kilometres" } else { "the unit of x and y" };
            reading.warn(format!(
                "inbound distances are straight lines in {unit}, whatever the cost table is in; \
                 --inbound-rate prices them, and --inbound replaces them"
            ));
        }
        let [from, to] = [&suppliers, sites].map(|list| list.points.clone().unwrap_or_default());
        Ok(Self { suppliers, inbound: Distances::from_points(from, to, metric) })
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
