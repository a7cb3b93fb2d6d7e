//! Builds the problem, and traces what the model refuses back to its row.

use std::mem::take;
use std::sync::Arc;

use fl_core::{Distances, Leg, Problem, ProblemBuilder};

use super::demand::Demand;
use super::groups;
use super::lanes::{LaneTable, Network};
use super::links::{self, LinkTable};
use super::list::List;
use super::matching::Join;
use super::places::Space;
use super::reading::Reading;
use super::supply::Supply;
use super::units::Units;
use crate::columns::{Counts, Measure, Stated, role};
use crate::input::Draft;
use crate::legs::Legs;
use crate::{Error, Input, Unit, parallel};

/// All that the tables say.
pub(super) struct Parts<'a> {
    pub(super) sites: List<'a>,
    pub(super) clients: List<'a>,
    pub(super) join: Option<Join<'a>>,
    pub(super) supply: Option<Supply<'a>>,
}

impl Parts<'_> {
    /// `limits` is what the sites' and the clients' own limits are counted in.
    pub(super) fn assemble(
        mut self,
        (demand, lanes): (&Demand, Option<LaneTable>),
        (units, limits): (&mut Units, [Option<Stated>; 2]),
        space: &Space,
        reading: &mut Reading,
    ) -> Result<Input, Error> {
        if let Some(join) = &mut self.join {
            for (side, list) in [&mut self.sites, &mut self.clients].into_iter().enumerate() {
                if let Some(kept) = list.kept(reading)? {
                    join.keep(side, &kept);
                    self.supply
                        .iter_mut()
                        .filter(|_| side == 0)
                        .for_each(|supply| supply.select(&kept));
                    *list = list.select(&kept);
                }
            }
        }
        self.sites.settle_sizes_of_today()?;
        let owners = self.spread_sizes();
        let suppliers = self.supply.as_ref().map(|supply| &supply.suppliers);
        let lists = Vec::from_iter([&self.sites, &self.clients].into_iter().chain(suppliers));
        let join =
            |lanes: LaneTable| lanes.join(&lists, demand.products(), (units, space), reading);
        let network = lanes.map(join).transpose()?;
        let linked = self.supply.as_ref().filter(|_| reading.request.inbound.is_none());
        let (lists, suppliers) =
            ([&self.sites, &self.clients], linked.map(|supply| &supply.suppliers));
        let path = reading.request.links.as_deref();
        let links = path.map(|path| links::read(path, lists, suppliers, reading)).transpose()?;
        let (problem, outbound) =
            self.unnamed(owners.as_deref(), (links.as_ref(), network.as_ref()), space, reading)?;
        let mut problem = problem
            .site_ids(self.sites.ids.iter().map(|id| &**id))
            .client_ids(self.clients.ids.iter().map(|id| &**id));
        if let Some(names) = self.sites.text(&role::NAME) {
            problem = problem.site_names(names.iter().copied());
        }
        if let Some(names) = self.clients.text(&role::NAME) {
            problem = problem.client_names(names.iter().copied());
        }
        if let Some(sizes) = self.sites.text(&role::SIZE) {
            problem = problem.sizes(sizes.iter().copied());
        }
        if let Some(path) = &reading.request.groups {
            problem = problem.groups(groups::read(path, &self.sites, reading)?);
        }
        if let Some(supply) = &self.supply {
            problem = supply.add_to(problem, space);
        }
        let (columns, records) = reading.records(&self.sites, &self.clients)?;
        problem = problem.client_columns(columns);
        let (problem, between_tiers) =
            self.with_lanes(problem, network.as_ref(), space, reading)?;
        let problem = self.with_handling(problem, demand, units, network.as_ref(), reading)?;
        let problem = demand.add_to(problem, take(&mut self.clients.demands));
        reading.refuse_leftovers()?;
        self.warn_of_counted_clients(reading);
        let inbound = self.supply.as_ref().and_then(|supply| supply.unit).or(between_tiers);
        let draft = Draft {
            legs: Legs { outbound, is_measured: reading.measures(), inbound, limits },
            has_prizes: reading.request.prizes.is_some(),
            own_figures: self.sites.own_figures(&reading.existing),
            id_columns: take(&mut reading.id_columns),
            sources: take(&mut reading.sources),
            mark: reading.request.decimal_mark,
            crs: space.crs().filter(|_| reading.measures()).cloned(),
            links,
            records,
            measures: self.measures(reading),
            is_sliced: demand.is_sliced(),
            are_lanes_measured: network.map(|network| network.is_measured),
            doubt_of_place: space.doubt.clone(),
            ..Draft::new(problem, take(&mut reading.notes), take(&mut reading.files))
        };
        Input::new(Arc::new(draft), reading.options, |error| self.traced(&error, owners.as_deref()))
    }

    fn warn_of_counted_clients(&self, reading: &mut Reading) {
        let has = |list: &List, role| {
            list.figure(role).is_some_and(|all| all.iter().any(|it| it.is_finite()))
        };
        if has(&self.clients, &role::WEIGHT)
            && !has(&self.clients, &role::DEMAND)
            && has(&self.sites, &role::CAPACITY)
        {
            reading.warn(
                "the clients have weights but no demand, so the capacities count clients".into(),
            );
        }
    }

    /// Gives each size a member of its own, and returns the site of each, if any has several.
    fn spread_sizes(&mut self) -> Option<Vec<usize>> {
        let (sizes, owners) = self.sites.by_size()?;
        self.sites = sizes;
        self.supply.iter_mut().for_each(|supply| supply.select(&owners));
        Some(owners)
    }

    /// The figures, the distances and the map; and the unit of the distances.
    fn unnamed(
        &self,
        owners: Option<&[usize]>,
        (links, network): (Option<&LinkTable>, Option<&Network>),
        space: &Space,
        reading: &mut Reading,
    ) -> Result<(ProblemBuilder, Option<Unit>), Error> {
        let [sites, clients] =
            [&self.sites, &self.clients].map(|list| list.points.as_deref().unwrap_or_default());
        let measure = || {
            Ok::<_, Error>(match &self.join {
                Some(join) => {
                    let sites =
                        owners.and_then(<[usize]>::last).map_or(self.sites.len(), |last| last + 1);
                    let by_site = join.distances((sites, self.clients.len()))?;
                    let by_size = owners.map(|owners| {
                        by_site.select(owners, &Vec::from_iter(0..self.clients.len()))
                    });
                    (by_size.unwrap_or(by_site), join.unit())
                }
                None if let Some(links) = links => {
                    (Distances::sparse(self.sites.len(), self.clients.len(), []), links.unit)
                }
                None if let Some(network) = network => {
                    let none = || Distances::sparse(self.sites.len(), self.clients.len(), []);
                    let shared = network.tables.get(&(Leg::Outbound, None));
                    (shared.map_or_else(none, |lanes| lanes.distances.clone()), network.unit)
                }
                None => {
                    let (metric, unit) = space.metric(reading)?;
                    let unit = self.unit_of_lines(Unit::of_lines(metric, unit), reading)?;
                    (Distances::from_points(sites.to_vec(), clients.to_vec(), metric), unit)
                }
            })
        };
        let (measured, members) =
            parallel::both(2 * clients.len(), measure, || self.clients.clients());
        let (distances, unit) = measured?;
        let problem = Problem::builder(self.sites.sites(), members, distances)
            .distance_unit(unit.and_then(Unit::for_distances));
        // Measured points are their own map, unless they are projected.
        if (reading.measures() && space.projection().is_none()) || !self.can_be_drawn(reading) {
            return Ok((problem, unit));
        }
        let ([sites, clients], is_geographic) = space.drawn([sites, clients]);
        Ok((problem.locations(sites, clients, is_geographic), unit))
    }

    /// The unit of a coordinate `system`; else that of the option, or of the heading of `x`.
    fn unit_of_lines(
        &self,
        system: Option<Unit>,
        reading: &Reading,
    ) -> Result<Option<Unit>, Error> {
        let headed = self.clients.roster.and_then(|roster| {
            let heading = &roster.table.headings[roster.columns.get(&role::X)?];
            Measure::of_heading(heading, Counts::Distance).unit
        });
        match (system, reading.request.cost_unit) {
            (Some(own), Some(given)) if own != given => Err(Error::Usage(format!(
                "--cost-unit {given} does not apply: the coordinates give distances in {own}"
            ))),
            (own, given) => Ok(own.or(given).or(headed).filter(|unit| unit.is_distance())),
        }
    }

    /// Whether everything has a place. A table that has them for only some draws a warning.
    fn can_be_drawn(&self, reading: &mut Reading) -> bool {
        let lists = [&self.sites, &self.clients];
        for list in lists.into_iter().filter(|list| list.points.is_some()) {
            if let Some((member, cause)) = list.first_gap()
                && let Some(place) = list.place(member)
            {
                reading.warn(format!("{place}: {cause}, so there will be no map"));
            }
        }
        lists.iter().all(|list| list.first_gap().is_none())
    }

    fn traced(&self, error: &fl_core::Error, owners: Option<&[usize]>) -> Error {
        let place = match *error {
            fl_core::Error::Site { site, .. } => self.sites.place(site),
            fl_core::Error::Client { client, .. } => self.clients.place(client),
            fl_core::Error::Supplier { supplier, .. } => {
                self.supply.as_ref().and_then(|supply| supply.suppliers.place(supplier))
            }
            fl_core::Error::Pair { site, client, .. } => {
                let site = owners.map_or(site, |owners| owners[site]);
                self.join.as_ref().and_then(|join| join.place_of((site, client)))
            }
            _ => None,
        };
        place.map_or_else(|| Error::Usage(error.to_string()), |place| Error::at(place, error))
    }
}
