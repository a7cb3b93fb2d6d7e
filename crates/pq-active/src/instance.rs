//! A [`Problem`] in the paper's terms, equations (1) to (7).

use std::collections::HashSet;

use fl_core::{Error, Feature, Objective, Problem, Stop};

const METHOD: &str = "pq-active";

/// The method reads every cost many times, so it keeps them all: 400 MB at this size.
pub(crate) const MOST_PAIRS: usize = 50_000_000;

pub(crate) struct Instance {
    /// The number of sites to open.
    pub(crate) p: usize,
    /// The fewest clients that an open site serves.
    pub(crate) q: usize,
    pub(crate) fixed_costs: Vec<f64>,
    client_count: usize,
    /// A row of clients for each site.
    costs: Vec<f64>,
}

impl Instance {
    /// Takes `problem` if it is a p/q-active problem.
    pub(crate) fn new(problem: &Problem) -> Result<Self, Error> {
        Ok(Self::within(problem, &Stop::never())?.expect("nothing stops it"))
    }

    /// The same, but `None` if `stop` comes first.
    pub(crate) fn within(problem: &Problem, stop: &Stop) -> Result<Option<Self>, Error> {
        let refuse = |part: String| Err(Error::Unsupported { method: METHOD, part });
        if problem.objective() != Objective::Cost {
            problem.refuse(METHOD, &[Feature::Objective(problem.objective())])?;
        }
        if problem.site_count().saturating_mul(problem.client_count()) > MOST_PAIRS {
            return refuse(format!("more than {MOST_PAIRS} pairs"));
        }
        let features =
            [Feature::Capacities, Feature::SiteStatuses, Feature::Penalties, Feature::AbsentPairs];
        problem.refuse(METHOD, &features)?;
        if let Some(client) = (0..problem.client_count()).find(|&j| problem.demand(j) != 1.0) {
            let (id, demand) = (problem.client_id(client), problem.demand(client));
            return refuse(format!("demands other than 1 (client {id} has {demand})"));
        }
        let (p, q) = (problem.min_open(), problem.min_load(0));
        if problem.max_open() != Some(p) {
            return refuse("a free number of open sites: give the exact number".into());
        }
        if (0..problem.site_count()).any(|site| problem.min_load(site) != q) {
            return refuse("minimum loads that differ between sites".into());
        }
        if q.fract() != 0.0 {
            return refuse(format!("a minimum load of {q}, which is not a number of clients"));
        }
        let fixed_costs = (0..problem.site_count()).map(|site| problem.fixed_cost(site)).collect();
        let Some(matrix) = problem.cost_matrix_within(stop) else { return Ok(None) };
        assert!(matrix.is_standard_layout(), "the matrix is stored by rows");
        let (client_count, (costs, _)) = (matrix.ncols(), matrix.into_raw_vec_and_offset());
        Ok(Some(Self { p, q: q as usize, fixed_costs, client_count, costs }))
    }

    /// Refuses anything but p different sites.
    pub(crate) fn check_sites(&self, sites: &[usize]) -> Result<(), Error> {
        let known: HashSet<_> = sites.iter().filter(|&&site| site < self.site_count()).collect();
        if known.len() != self.p || sites.len() != self.p {
            return Err(Error::Invalid(format!("a start must be {} different sites", self.p)));
        }
        Ok(())
    }

    pub(crate) fn site_count(&self) -> usize {
        self.fixed_costs.len()
    }

    pub(crate) fn client_count(&self) -> usize {
        self.client_count
    }

    /// The cost of each client from `site`.
    pub(crate) fn costs(&self, site: usize) -> &[f64] {
        &self.costs[site * self.client_count..][..self.client_count]
    }

    /// Each client's least cost from `sites`, after taking a discount off each site's costs.
    pub(crate) fn least_costs(&self, sites: impl IntoIterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut least = vec![f64::INFINITY; self.client_count()];
        for (site, discount) in sites {
            for (least, cost) in least.iter_mut().zip(self.costs(site)) {
                *least = if cost - discount < *least { cost - discount } else { *least };
            }
        }
        least
    }
}

/// The positions of `keys`, from the smallest key up. Ties keep their order.
pub(crate) fn ascending(keys: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
    order
}
