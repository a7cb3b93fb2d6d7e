use std::sync::Arc;

use ndarray::Array2;

use super::definition::{Map, Problem, Summary};
use super::labels::{DistanceUnit, Labels};
use super::parts::{Client, CostBasis, Objective, Site, Sourcing};
use super::rules::Group;
use super::sizes::Sizes;
use super::supply::{Supplier, Supply};
use super::texts::Texts;
use super::validation;
use crate::distances::{Distances, Point};
use crate::error::Error;
use crate::quantity::total;

impl Problem {
    /// Starts a least-cost problem with split demand, where a pair costs distance × weight.
    pub fn builder(sites: Vec<Site>, clients: Vec<Client>, distances: Distances) -> ProblemBuilder {
        ProblemBuilder::new(sites, clients, distances)
    }

    /// A least-cost problem from a sites × clients matrix of whole-client costs.
    ///
    /// # Errors
    /// As [`ProblemBuilder::build`].
    pub fn from_costs(
        sites: Vec<Site>,
        clients: Vec<Client>,
        costs: Array2<f64>,
    ) -> Result<Self, Error> {
        Self::builder(sites, clients, Distances::dense(costs)).cost_basis(CostBasis::Total).build()
    }

    /// Starts a variant of this problem.
    pub fn to_builder(&self) -> ProblemBuilder {
        ProblemBuilder { draft: self.clone() }
    }
}

/// A [`Problem`] that is still being described.
#[derive(Debug, Clone)]
#[must_use]
pub struct ProblemBuilder {
    pub(super) draft: Problem,
}

impl ProblemBuilder {
    fn new(sites: Vec<Site>, clients: Vec<Client>, distances: Distances) -> Self {
        let draft = Problem {
            sites,
            clients: Arc::new(clients),
            distances,
            site_ids: None,
            client_ids: None,
            labels: Labels::default(),
            map: None,
            sizes: None,
            min_open: 0,
            max_open: None,
            groups: Arc::default(),
            budget: None,
            fairness: Default::default(),
            sites_in_reach: 1,
            supply: Supply::default(),
            horizon: Default::default(),
            network: Default::default(),
            goods: Default::default(),
            sourcing: Sourcing::Split,
            objective: Objective::Cost,
            rate: 1.0,
            cost_basis: CostBasis::Unit,
            summary: Summary::default(),
            layer: Arc::default(),
        };
        Self { draft }
    }

    /// Names the sites in messages and files.
    pub fn site_ids(mut self, ids: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.draft.site_ids = Some(shared(ids));
        self
    }

    /// Names the clients in messages and files.
    pub fn client_ids(mut self, ids: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.draft.client_ids = Some(shared(ids));
        self
    }

    /// Gives the sites names beside their ids. An empty name is none.
    pub fn site_names(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.draft.labels.site_names = Some(shared(names));
        self
    }

    /// Gives the clients names beside their ids. An empty name is none.
    pub fn client_names(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.draft.labels.client_names = Some(shared(names));
        self
    }

    /// Says what the distances are counted in. Great-circle distances are known to be kilometres.
    pub fn distance_unit(mut self, unit: impl Into<Option<DistanceUnit>>) -> Self {
        self.draft.labels.distance_unit = unit.into();
        self
    }

    /// Gives points to draw, where the distances do not come from points.
    pub fn locations(
        mut self,
        sites: Vec<Point>,
        clients: Vec<Point>,
        is_geographic: bool,
    ) -> Self {
        self.draft.map = Some(Arc::new(Map { sites, clients, is_geographic }));
        self
    }

    /// Names each position's size, and so makes the positions that share an
    /// [id](Self::site_ids) the sizes of one site. A site of one size may have an empty name.
    ///
    /// The sizes of a site share its place, group and status, but that any may be forbidden.
    pub fn sizes(mut self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let labels = labels.into_iter().map(Into::into).collect();
        self.draft.sizes = Some(Arc::new(Sizes::new(labels, None)));
        self
    }

    /// Makes every position a site of its own.
    pub fn clear_sizes(mut self) -> Self {
        self.draft.sizes = None;
        self
    }

    /// Opens exactly `count` sites, required ones included.
    pub fn open(self, count: usize) -> Self {
        self.min_open(count).max_open(count)
    }

    /// Opens at least `count` sites. The default is 0.
    pub fn min_open(mut self, count: usize) -> Self {
        self.draft.min_open = count;
        self
    }

    /// Opens at most `count` sites. The default is no limit.
    pub fn max_open(mut self, count: impl Into<Option<usize>>) -> Self {
        self.draft.max_open = count.into();
        self
    }

    /// Replaces the groups. The default is none.
    pub fn groups(mut self, groups: impl IntoIterator<Item = Group>) -> Self {
        self.draft.groups = groups.into_iter().collect();
        self
    }

    /// Limits the fixed costs of the open sites, required ones included. `None` and infinity mean
    /// no limit, which is the default.
    pub fn budget(mut self, budget: impl Into<Option<f64>>) -> Self {
        self.draft.budget = budget.into().filter(|&budget| budget != f64::INFINITY);
        self
    }

    /// Serves a client only if `count` open sites are allowed to. The default is 1.
    pub fn sites_in_reach(mut self, count: usize) -> Self {
        self.draft.sites_in_reach = count;
        self
    }

    /// Brings every site's load from `suppliers`. In `inbound` the suppliers take the place of
    /// sites, and the sites, each size as one, take that of clients.
    pub fn suppliers(mut self, suppliers: Vec<Supplier>, inbound: Distances) -> Self {
        self.draft.supply.suppliers = suppliers;
        self.draft.supply.inbound = Some(inbound);
        self
    }

    /// Names the suppliers in messages and files.
    pub fn supplier_ids(mut self, ids: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.draft.supply.ids = Some(shared(ids));
        self
    }

    /// Gives the suppliers points to draw, where the inbound distances do not come from points.
    pub fn supplier_locations(mut self, points: Vec<Point>) -> Self {
        self.draft.supply.points = Some(points.into());
        self
    }

    /// Sets the cost of bringing one unit of demand over one unit of inbound distance, whatever
    /// the cost basis. `None`, the default, means the [`rate`](Self::rate).
    pub fn inbound_rate(mut self, rate: impl Into<Option<f64>>) -> Self {
        self.draft.supply.rate = rate.into();
        self
    }

    /// Removes the suppliers, so that goods are at the sites for nothing.
    pub fn clear_suppliers(mut self) -> Self {
        let draft = &mut self.draft;
        draft.supply = Supply { rate: draft.supply.rate, ..Supply::default() };
        Arc::make_mut(&mut draft.network.lanes).retain(|(leg, _), _| !leg.is_from_supplier());
        Arc::make_mut(&mut draft.goods.measures).iter_mut().for_each(|it| it.suppliers.clear());
        (draft.goods.at_suppliers, draft.horizon.fixed_suppliers) = Default::default();
        self
    }

    /// The default is [`Sourcing::Split`].
    pub fn sourcing(mut self, sourcing: Sourcing) -> Self {
        self.draft.sourcing = sourcing;
        self
    }

    /// The default is [`Objective::Cost`].
    pub fn objective(mut self, objective: Objective) -> Self {
        self.draft.objective = objective;
        self
    }

    /// Sets the cost of one unit of distance. The default is 1.
    pub fn rate(mut self, rate: f64) -> Self {
        self.draft.rate = rate;
        self
    }

    /// The default is [`CostBasis::Unit`].
    pub fn cost_basis(mut self, basis: CostBasis) -> Self {
        self.draft.cost_basis = basis;
        self
    }

    /// Replaces each site with what `change` makes of its position and itself.
    pub fn map_sites(mut self, mut change: impl FnMut(usize, Site) -> Site) -> Self {
        for (position, site) in self.draft.sites.iter_mut().enumerate() {
            *site = change(position, *site);
        }
        self
    }

    /// Replaces each client with what `change` makes of its position and itself.
    pub fn map_clients(mut self, mut change: impl FnMut(usize, Client) -> Client) -> Self {
        let clients = &mut self.draft.clients;
        // They stay shared with the problem that they came from, unless one changes.
        let mut changed = clients.iter().enumerate().map(|(at, &old)| (at, change(at, old)));
        if let Some((first, client)) = changed.find(|&(at, new)| new != clients[at]) {
            let clients = Arc::make_mut(clients);
            clients[first] = client;
            for (position, client) in clients.iter_mut().enumerate().skip(first + 1) {
                *client = change(position, *client);
            }
        }
        self
    }

    /// Replaces each supplier with what `change` makes of its position and itself.
    pub fn map_suppliers(mut self, mut change: impl FnMut(usize, Supplier) -> Supplier) -> Self {
        for (position, supplier) in self.draft.supply.suppliers.iter_mut().enumerate() {
            *supplier = change(position, *supplier);
        }
        self
    }

    /// Puts other clients before the same sites, suppliers and rules. The former clients' ids,
    /// names and columns, and the [`locations`](Self::locations) go with them.
    pub fn replace_clients(mut self, clients: Vec<Client>, distances: Distances) -> Self {
        let clients = Arc::new(clients);
        self.draft = Problem { clients, distances, client_ids: None, map: None, ..self.draft };
        self.draft.labels.client_names = None;
        self.client_columns([])
    }

    /// Measures the same sites and clients another way. Their places and the unit are kept.
    pub fn distances(mut self, distances: Distances) -> Self {
        let places = self.draft.locations().map(|places| {
            let (sites, clients) = (places.sites.to_vec(), places.clients.to_vec());
            Arc::new(Map { sites, clients, is_geographic: places.is_geographic })
        });
        self.draft.labels.distance_unit = self.draft.distance_unit();
        self.draft = Problem { distances, map: places, ..self.draft };
        self
    }

    /// Validates the problem. Rules that merely contradict each other make it infeasible, which
    /// is for a solver to report.
    ///
    /// # Errors
    /// If lengths disagree; if a figure is not a number, is negative where it cannot be, or is a
    /// huge stand-in for "not allowed"; or if a rule makes no sense, as a share above 1 does not.
    pub fn build(self) -> Result<Problem, Error> {
        let mut problem = Problem { layer: Arc::default(), ..self.draft };
        if let Some(sizes) = &mut problem.sizes {
            *sizes = Arc::new(Sizes::new(sizes.labels.clone(), problem.site_ids.as_deref()));
        }
        validation::horizon::validate(&problem)?;
        problem.summarise_demands();
        problem.summary = summarise(&problem);
        validation::validate(&problem)?;
        Ok(problem)
    }
}

fn shared(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Arc<Texts> {
    Arc::new(texts.into_iter().collect())
}

fn summarise(problem: &Problem) -> Summary {
    Summary {
        total_demand: total(problem.clients.iter().map(Client::demand)),
        total_weight: total(problem.clients.iter().map(Client::weight)),
        probability: total(problem.futures().iter().map(|future| future.probability())),
        top_tier: problem.sites.iter().map(Site::tier).max().unwrap_or(1),
    }
}
