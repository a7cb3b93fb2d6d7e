use std::sync::Arc;

use super::{Map, validation};
use crate::{Client, CostBasis, Distances, Error, Objective, Point, Problem, Site, Sourcing};

/// A [`Problem`] that is still being described.
#[derive(Debug, Clone)]
#[must_use]
pub struct ProblemBuilder {
    pub(super) draft: Problem,
}

impl ProblemBuilder {
    pub(super) fn new(sites: Vec<Site>, clients: Vec<Client>, distances: Distances) -> Self {
        let draft = Problem {
            sites,
            clients,
            distances,
            site_ids: None,
            client_ids: None,
            labels: Default::default(),
            map: None,
            min_open: 0,
            max_open: None,
            sourcing: Sourcing::Split,
            objective: Objective::Cost,
            rate: 1.0,
            cost_basis: CostBasis::Unit,
        };
        Self { draft }
    }

    /// Names the sites in messages and files.
    pub fn site_ids(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.draft.site_ids = Some(ids.into_iter().map(Into::into).collect());
        self
    }

    /// Names the clients in messages and files.
    pub fn client_ids(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.draft.client_ids = Some(ids.into_iter().map(Into::into).collect());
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
        for (position, client) in self.draft.clients.iter_mut().enumerate() {
            *client = change(position, *client);
        }
        self
    }

    /// Validates the problem. Rules that merely contradict each other make it infeasible, which
    /// is for a solver to report.
    ///
    /// # Errors
    /// If sizes disagree, or a figure is not a number, is negative where it cannot be, or is a
    /// huge stand-in for "not allowed".
    pub fn build(self) -> Result<Problem, Error> {
        validation::validate(&self.draft)?;
        Ok(self.draft)
    }
}
