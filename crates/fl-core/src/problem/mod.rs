mod builder;
mod features;
mod labels;
mod pairs;
mod parts;
mod validation;

use std::borrow::Cow;
use std::sync::Arc;

use ndarray::Array2;

pub use builder::ProblemBuilder;
pub use features::Feature;
pub use labels::DistanceUnit;
pub use parts::{Client, CostBasis, Locations, Objective, Site, SiteStatus, Sourcing};

use crate::{Distances, Error, Point};

/// A validated facility-location problem.
///
/// [`sites`](Self::sites), [`clients`](Self::clients) and [`distances`](Self::distances) hold the
/// figures as they were given. [`fixed_cost`](Self::fixed_cost), [`cost`](Self::cost) and
/// [`penalty`](Self::penalty) are the terms that a solver minimises: they restate every
/// [`Objective`] but `Center` as a least cost. Under `Center` they are all zero.
///
/// A clone shares the distances and ids.
#[derive(Debug, Clone)]
pub struct Problem {
    sites: Vec<Site>,
    clients: Vec<Client>,
    distances: Distances,
    site_ids: Option<Arc<[String]>>,
    client_ids: Option<Arc<[String]>>,
    labels: labels::Labels,
    map: Option<Arc<Map>>,
    min_open: usize,
    max_open: Option<usize>,
    sourcing: Sourcing,
    objective: Objective,
    rate: f64,
    cost_basis: CostBasis,
}

#[derive(Debug)]
struct Map {
    sites: Vec<Point>,
    clients: Vec<Point>,
    is_geographic: bool,
}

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

    /// The number of sites.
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

    /// Where everything is, if that is known.
    pub fn locations(&self) -> Option<Locations<'_>> {
        match self.map.as_deref() {
            Some(Map { sites, clients, is_geographic }) => {
                Some(Locations { sites, clients, is_geographic: *is_geographic })
            }
            None => self.distances.geometry().map(|geometry| Locations {
                sites: geometry.sites(),
                clients: geometry.clients(),
                is_geographic: geometry.metric() == crate::Metric::GreatCircle,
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

    /// The sum of all demands.
    pub fn total_demand(&self) -> f64 {
        self.clients.iter().map(Client::demand).sum()
    }

    /// A site's capacity; infinite if it has none.
    pub fn capacity(&self, site: usize) -> f64 {
        self.sites[site].capacity().unwrap_or(f64::INFINITY)
    }

    /// A site's minimum load.
    pub fn min_load(&self, site: usize) -> f64 {
        self.sites[site].min_load()
    }

    /// What opening `site` adds to the minimised cost.
    pub fn fixed_cost(&self, site: usize) -> f64 {
        match self.objective {
            Objective::Cost | Objective::Profit => self.sites[site].fixed_cost(),
            Objective::FewestSites => 1.0,
            Objective::Coverage | Objective::Center => 0.0,
        }
    }

    /// What leaving all of `client` unserved adds to the minimised cost; `None` if it must be
    /// served.
    pub fn penalty(&self, client: usize) -> Option<f64> {
        let given = self.clients[client].penalty().map(|cell| cell * self.basis_multiple(client));
        match self.objective {
            Objective::Cost => given,
            Objective::Profit => given.or(Some(0.0)),
            Objective::Coverage => Some(self.clients[client].weight()),
            Objective::FewestSites | Objective::Center => None,
        }
    }

    /// The factor that turns a distance from `client` into a minimised cost. It is negative for
    /// prizes, and zero where the objective ignores distance.
    #[inline]
    pub fn cost_per_distance(&self, client: usize) -> f64 {
        match self.objective {
            Objective::Cost => self.rate * self.basis_multiple(client),
            Objective::Profit => -self.rate * self.basis_multiple(client),
            Objective::Coverage | Objective::FewestSites | Objective::Center => 0.0,
        }
    }

    /// A minimised cost, or a bound on one, in the objective's own terms. `Center` has no such
    /// cost, and gets the value back unchanged.
    pub fn objective_from_cost(&self, cost: f64) -> f64 {
        match self.objective {
            Objective::Cost | Objective::FewestSites | Objective::Center => cost,
            Objective::Profit => 0.0 - cost,
            Objective::Coverage => self.clients.iter().map(Client::weight).sum::<f64>() - cost,
        }
    }

    #[inline]
    fn basis_multiple(&self, client: usize) -> f64 {
        match self.cost_basis {
            CostBasis::Unit => self.clients[client].weight(),
            CostBasis::Total => 1.0,
        }
    }
}

fn id_at(ids: Option<&[String]>, position: usize) -> Cow<'_, str> {
    match ids.and_then(|ids| ids.get(position)) {
        Some(id) => Cow::Borrowed(id),
        None => Cow::Owned((position + 1).to_string()),
    }
}
