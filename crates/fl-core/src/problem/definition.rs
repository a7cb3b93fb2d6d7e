//! The problem's figures, as they were given.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use super::fairness::Fairness;
use super::handling::Goods;
use super::horizon::Horizon;
use super::labels::{DistanceUnit, Labels, name_at, titled};
use super::lanes::Network;
use super::parts::{Client, CostBasis, Locations, Objective, Site, SiteStatus, Sourcing};
use super::rules::Group;
use super::sizes::Sizes;
use super::supply::{Supplier, Supply};
use super::texts::Texts;
use crate::distances::{Distances, Metric, Point};
use crate::layer::Layer;

/// A validated facility-location problem.
///
/// [`sites`](Self::sites), [`clients`](Self::clients) and [`distances`](Self::distances) hold the
/// figures as they were given. [`fixed_cost`](Self::fixed_cost), [`cost`](Self::cost) and
/// [`penalty`](Self::penalty) are the terms that a solver minimises: they restate every
/// [`Objective`] but `Center` as a least cost. Under `Center` they are all zero.
///
/// Each size of a site has a position of its own, with its own figures and the site's id. At most
/// one position of each of the [`size_sets`](Self::size_sets) opens.
///
/// Those terms know nothing of slices or lanes. A problem that has any [`Feature`](crate::Feature)
/// of theirs is read through [`client_in`](Self::client_in) and [`routes`](Self::routes).
///
/// A clone shares the clients, the distances and the ids.
#[derive(Debug, Clone)]
pub struct Problem {
    pub(super) sites: Vec<Site>,
    pub(super) clients: Arc<Vec<Client>>,
    pub(super) distances: Distances,
    pub(super) site_ids: Option<Arc<Texts>>,
    pub(super) client_ids: Option<Arc<Texts>>,
    pub(super) labels: Labels,
    pub(super) map: Option<Arc<Map>>,
    pub(super) sizes: Option<Arc<Sizes>>,
    pub(super) min_open: usize,
    pub(super) max_open: Option<usize>,
    pub(super) groups: Arc<[Group]>,
    pub(super) budget: Option<f64>,
    pub(super) fairness: Fairness,
    pub(super) sites_in_reach: usize,
    pub(super) supply: Supply,
    pub(super) horizon: Horizon,
    pub(super) network: Network,
    pub(super) goods: Goods,
    pub(super) sourcing: Sourcing,
    pub(super) objective: Objective,
    pub(super) rate: f64,
    pub(super) cost_basis: CostBasis,
    pub(super) summary: Summary,
    pub(super) layer: Arc<OnceLock<Layer>>,
}

#[derive(Debug)]
pub(super) struct Map {
    pub(super) sites: Vec<Point>,
    pub(super) clients: Vec<Point>,
    pub(super) is_geographic: bool,
}

/// What follows from the figures, worked out once when the problem is built.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Summary {
    pub(super) total_demand: f64,
    pub(super) total_weight: f64,
    /// The sum of the futures' probabilities, as given.
    pub(super) probability: f64,
    pub(super) top_tier: usize,
}

impl Problem {
    /// The number of sites, with each size counted as one.
    pub fn site_count(&self) -> usize {
        self.sites.len()
    }

    /// The number of clients.
    pub fn client_count(&self) -> usize {
        self.clients.len()
    }

    /// The sites, as given.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// The clients, as given.
    pub fn clients(&self) -> &[Client] {
        &self.clients
    }

    /// The distances, as given.
    pub fn distances(&self) -> &Distances {
        &self.distances
    }

    /// A site's id; by default its position, counted from 1.
    pub fn site_id(&self, site: usize) -> Cow<'_, str> {
        id_at(self.site_ids.as_deref(), site)
    }

    /// A client's id; by default its position, counted from 1.
    pub fn client_id(&self, client: usize) -> Cow<'_, str> {
        id_at(self.client_ids.as_deref(), client)
    }

    /// What people call a site, if it has a name beside its id.
    pub fn site_name(&self, site: usize) -> Option<&str> {
        name_at(self.labels.site_names.as_deref(), site)
    }

    /// What people call a client, if it has a name beside its id.
    pub fn client_name(&self, client: usize) -> Option<&str> {
        name_at(self.labels.client_names.as_deref(), client)
    }

    /// The unit of the distances, if it is known.
    pub fn distance_unit(&self) -> Option<DistanceUnit> {
        let metric = self.distances.geometry().map(|geometry| geometry.metric());
        let implied = match metric {
            Some(Metric::GreatCircle) => Some(DistanceUnit::KILOMETRE),
            Some(Metric::GreatCircleIn { metres }) => Some(DistanceUnit::Metres(metres)),
            _ => None,
        };
        self.labels.distance_unit.or(implied)
    }

    /// Where everything is, if that is known.
    pub fn locations(&self) -> Option<Locations<'_>> {
        match self.map.as_deref() {
            Some(Map { sites, clients, is_geographic }) => {
                Some(Locations { sites, clients, is_geographic: *is_geographic })
            }
            None => self.distances.geometry().map(|geometry| Locations {
                sites: geometry.sites(),
                clients: geometry.clients(),
                is_geographic: geometry.metric().is_on_globe(),
            }),
        }
    }

    /// The fewest sites that may be open.
    pub fn min_open(&self) -> usize {
        self.min_open
    }

    /// The most sites that may be open.
    pub fn max_open(&self) -> Option<usize> {
        self.max_open
    }

    /// The name of the size at this position, if it has one.
    pub fn size(&self, site: usize) -> Option<&str> {
        let label = self.sizes.as_ref()?.labels.get(site)?;
        (!label.is_empty()).then_some(label)
    }

    /// The positions of each site that has several sizes. At most one of a set opens, and exactly
    /// one if the site is required.
    pub fn size_sets(&self) -> &[Vec<usize>] {
        self.sizes.as_ref().map_or(&[], |sizes| &sizes.sets)
    }

    /// The size set that `site` is in, if it has other sizes.
    pub fn size_set_of(&self, site: usize) -> Option<&[usize]> {
        let sizes = self.sizes.as_ref()?;
        Some(&sizes.sets[(*sizes.set_of.get(site)?)?])
    }

    /// The position of the first size of `site`, which stands for the site whatever its size.
    pub fn first_size(&self, site: usize) -> usize {
        self.size_set_of(site).map_or(site, |sizes| sizes[0])
    }

    /// A site's id and, where it has one, its size: "Alder (large)".
    pub fn site_label(&self, site: usize) -> Cow<'_, str> {
        match self.size(site) {
            Some(size) => Cow::Owned(format!("{} ({size})", self.site_id(site))),
            None => self.site_id(site),
        }
    }

    /// A site's [label](Self::site_label), and then its name if it has one: "17 · Alder".
    pub fn site_title(&self, site: usize) -> Cow<'_, str> {
        titled(self.site_label(site), self.site_name(site))
    }

    /// A client's id, and then its name if it has one.
    pub fn client_title(&self, client: usize) -> Cow<'_, str> {
        titled(self.client_id(client), self.client_name(client))
    }

    /// The first few of `clients`, for a message: "clients a, b and c".
    pub fn name_clients(&self, clients: &[usize]) -> String {
        crate::text::named("client", clients, |client| self.client_id(client).into_owned())
    }

    /// Whether this very position is open in every plan. That is not so of one size of a required
    /// site, though its status is [`SiteStatus::Required`], while another size can open.
    pub fn must_open(&self, site: usize) -> bool {
        let is_ruled_out =
            |&size: &usize| size == site || self.sites[size].status() == SiteStatus::Forbidden;
        self.sites[site].status() == SiteStatus::Required
            && self.size_set_of(site).is_none_or(|sizes| sizes.iter().all(is_ruled_out))
    }

    /// The groups of sites. No two share a site.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The most that the open sites' fixed costs come to. It holds under every objective, so it is
    /// on [`Site::fixed_cost`], and not on the minimised [`fixed_cost`](Self::fixed_cost).
    pub fn budget(&self) -> Option<f64> {
        self.budget
    }

    /// How many open sites must be allowed to serve a client before any of them does; at least 1.
    pub fn sites_in_reach(&self) -> usize {
        self.sites_in_reach
    }

    /// The suppliers, as given. If there are any, all of a site's load comes from them.
    pub fn suppliers(&self) -> &[Supplier] {
        &self.supply.suppliers
    }

    /// A supplier's id; by default its position, counted from 1.
    pub fn supplier_id(&self, supplier: usize) -> Cow<'_, str> {
        id_at(self.supply.ids.as_deref(), supplier)
    }

    /// Where the suppliers are, if that is known, in the terms of [`locations`](Self::locations).
    pub fn supplier_locations(&self) -> Option<&[Point]> {
        let measured = || Some(self.inbound()?.geometry()?.sites());
        self.supply.points.as_deref().or_else(measured)
    }

    /// The distances from the suppliers to the sites, as `get(supplier, site)`.
    pub fn inbound(&self) -> Option<&Distances> {
        self.supply.inbound.as_ref()
    }

    /// The cost of bringing one unit of demand over one unit of inbound distance.
    pub fn inbound_rate(&self) -> f64 {
        self.supply.rate.unwrap_or(self.rate)
    }

    /// Whether a client may be shared between sites.
    pub fn sourcing(&self) -> Sourcing {
        self.sourcing
    }

    /// What makes one plan better than another.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The cost of one unit of distance.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// What distances and penalties are quoted for.
    pub fn cost_basis(&self) -> CostBasis {
        self.cost_basis
    }

    /// A client's demand.
    pub fn demand(&self, client: usize) -> f64 {
        self.clients[client].demand()
    }

    /// Whether a client has neither demand nor weight, and is priced by its weight. Such a client
    /// binds nothing: it need not be served, and its distance counts for nothing.
    pub fn is_empty_client(&self, client: usize) -> bool {
        self.is_empty(self.clients[client])
    }

    /// The same, for a client as it is [in one slice](Self::client_in).
    pub fn is_empty(&self, terms: Client) -> bool {
        self.cost_basis == CostBasis::Unit && terms.demand() == 0.0 && terms.weight() == 0.0
    }

    /// The sum of all demands.
    pub fn total_demand(&self) -> f64 {
        self.summary.total_demand
    }

    /// The sum of all weights.
    pub fn total_weight(&self) -> f64 {
        self.summary.total_weight
    }

    /// A site's capacity; infinite if it has none.
    pub fn capacity(&self, site: usize) -> f64 {
        self.sites[site].capacity().unwrap_or(f64::INFINITY)
    }

    /// A site's minimum load.
    pub fn min_load(&self, site: usize) -> f64 {
        self.sites[site].min_load()
    }

    /// A supplier's capacity; infinite if it has none.
    pub fn supplier_capacity(&self, supplier: usize) -> f64 {
        self.supply.suppliers[supplier].capacity().unwrap_or(f64::INFINITY)
    }
}

pub(crate) fn id_at(ids: Option<&Texts>, position: usize) -> Cow<'_, str> {
    match ids.and_then(|ids| ids.get(position)) {
        Some(id) => Cow::Borrowed(id),
        None => Cow::Owned((position + 1).to_string()),
    }
}
