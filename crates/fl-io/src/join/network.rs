//! What makes a supply network of the lists: lanes or tiers, the terms for products, and the
//! second measures.

use fl_core::{Distances, Footprint, Leg, Measure, ProblemBuilder};

use super::assembly::Parts;
use super::demand::Demand;
use super::handling;
use super::lanes::Network;
use super::list::List;
use super::places::Space;
use super::reading::Reading;
use super::units::Units;
use crate::columns::role::{MEASURE, MEASURE_RATE, TIER};
use crate::{Error, Note, Unit};

impl Parts<'_> {
    /// Adds the lanes of the table, or else those between tiers. Also returns the unit of the
    /// latter, unless they are measured as the trips to clients are.
    pub(super) fn with_lanes(
        &self,
        problem: ProblemBuilder,
        network: Option<&Network>,
        space: &Space,
        reading: &mut Reading,
    ) -> Result<(ProblemBuilder, Option<Unit>), Error> {
        let tiers = self.sites.figure(&TIER).unwrap_or_default();
        if let Some(Network { tables, .. }) = network {
            if !tiers.is_empty() {
                reading.notes.push(Note::remark(
                    "the lanes say where goods go, so tiers play no part".into(),
                ));
            }
            let add = |problem: ProblemBuilder, (&(leg, product), lanes)| {
                problem.lanes(leg, product, Clone::clone(lanes))
            };
            return Ok((tables.iter().fold(problem, add), None));
        }
        if let Some(site) = tiers.iter().position(|&tier| !(tier >= 1.0 && tier.fract() == 0.0)) {
            let fault =
                if tiers[site].is_nan() { "is empty" } else { "is not a whole number from 1 up" };
            return Err(self
                .sites
                .error(site, format!("the tier {fault}; tier 1 serves the clients")));
        } else if tiers.iter().all(|&tier| tier == 1.0) {
            return Ok((problem, None));
        }
        let problem = problem.map_sites(|site, terms| terms.with_tier(tiers[site] as usize));
        if reading.request.pairs().is_some() || reading.request.inbound.is_some() {
            let text = "only tier 1 serves clients and only the highest is supplied, whatever \
                        pairs the tables give; --lanes takes any";
            reading.warn(text.into());
        }
        let (transfers, unit) = match reading.request.links {
            Some(_) => (Distances::sparse(tiers.len(), tiers.len(), []), None),
            None => self.between_tiers(space, reading)?,
        };
        Ok((problem.lanes(Leg::Transfer, None, transfers), unit))
    }

    fn between_tiers(
        &self,
        space: &Space,
        reading: &mut Reading,
    ) -> Result<(Distances, Option<Unit>), Error> {
        if let Some((site, cause)) = self.sites.first_gap() {
            return Err(self
                .sites
                .error(site, format!("{cause}; give the coordinates, or --lanes")));
        }
        let (metric, unit) = reading.quietly(|reading| space.metric(reading))?;
        let unit = Unit::of_lines(metric, unit);
        let given = self.supply.as_ref().and_then(|supply| supply.unit);
        if let Some((given, own)) = given.zip(unit).filter(|(given, own)| given != own) {
            return Err(Error::Usage(format!(
                "--inbound is in {given} and the lanes between tiers are measured in {own}, so \
                 --inbound-rate cannot price both; restate it, or give --lanes"
            )));
        } else if !reading.measures() {
            let unit = unit.map_or("the unit of x and y".into(), |unit| unit.to_string());
            reading.warn(format!(
                "the lanes between tiers are straight lines in {unit}; --inbound-rate prices them, \
                 and --lanes replaces them"
            ));
        }
        let points = self.sites.points.clone().unwrap_or_default();
        Ok((
            Distances::from_points(points.clone(), points, metric),
            unit.filter(|_| !reading.measures()),
        ))
    }

    /// Adds the terms of the sites and the suppliers for each product.
    pub(super) fn with_handling(
        &self,
        mut problem: ProblemBuilder,
        demand: &Demand,
        units: &mut Units,
        network: Option<&Network>,
        reading: &mut Reading,
    ) -> Result<ProblemBuilder, Error> {
        let products = demand.products();
        let is_wanted = |product: usize| {
            let mut amounts =
                self.clients.demands.iter().skip(product).step_by(products.len()).flatten();
            amounts.any(|&amount| amount > 0.0)
        };
        let goes_direct =
            network.is_some_and(|it| it.tables.keys().any(|key| key.0 == Leg::Direct));
        let terms = handling::read(&self.sites, demand, units, reading)?;
        handling::refuse_orphans(&self.sites, &terms, products, |at| {
            !goes_direct && is_wanted(at)
        })?;
        problem = problem.site_products(terms);
        if let Some(supply) = &self.supply {
            let terms = handling::read(&supply.suppliers, demand, units, reading)?;
            handling::refuse_orphans(&supply.suppliers, &terms, products, is_wanted)?;
            problem = problem.supplier_products(terms);
        }
        Ok(problem)
    }

    /// One for each `--limit`, which is yet to be set.
    pub(super) fn measures(&self, reading: &Reading) -> Vec<Measure> {
        let footprints = |list: &List, measure: usize| {
            let columns = [MEASURE, MEASURE_RATE].map(|role| list.figure(&role.of_part(measure)));
            let footprint = |member: usize| {
                let cell = |column: Option<&[f64]>| Some(column?[member]).filter(|it| !it.is_nan());
                let [amount, rate] = columns.map(|column| cell(column).unwrap_or(0.0));
                Footprint { amount, rate }
            };
            (0..list.len()).map(footprint).collect()
        };
        let measure = |(at, limit): (usize, &crate::options::Limit)| Measure {
            name: limit.name.clone(),
            limit: f64::INFINITY,
            sites: footprints(&self.sites, at),
            suppliers: self.supply.as_ref().map_or(Vec::new(), |it| footprints(&it.suppliers, at)),
        };
        reading.options.limits.iter().enumerate().map(measure).collect()
    }
}
