//! The allowed pairs and their minimised costs. A site's status plays no part in them.

use ndarray::Array2;

use super::definition::Problem;
use crate::layer::{Bin, Demand, Layer};
use crate::stop::Stop;

impl Problem {
    /// The bins, the demands and the pairs, without the rules that span them. It is made at its
    /// first use.
    #[inline]
    pub fn layer(&self) -> &Layer {
        self.layer.get_or_init(|| self.make_layer())
    }

    fn make_layer(&self) -> Layer {
        let bin = |site| Bin {
            min_load: self.min_load(site),
            capacity: self.capacity(site),
            unit_cost: self.unit_cost(site),
        };
        let demand = |client| Demand {
            amount: self.demand(client),
            rate: self.cost_per_distance(client),
            penalty: self.penalty(client).unwrap_or(f64::INFINITY),
            reach: self.clients[client].max_distance().unwrap_or(f64::INFINITY),
        };
        let bins = (0..self.site_count()).map(bin).collect();
        let limits = self.sites.iter().map(|site| site.max_distance().unwrap_or(f64::INFINITY));
        let distances = self.distances.with_curve(self.curve()).with_limits(limits);
        Layer::new(bins, (0..self.client_count()).map(demand).collect(), distances)
            .with_ids([self.site_ids.clone(), self.client_ids.clone()])
    }

    /// The distance of a pair; `None` if it is absent or beyond the client's limit.
    #[inline]
    pub fn allowed_distance(&self, site: usize, client: usize) -> Option<f64> {
        self.layer().allowed_distance(site, client)
    }

    /// What serving all of `client` from `site` adds to the minimised cost, the site's unit cost
    /// included; `None` if the pair is not allowed.
    #[inline]
    pub fn cost(&self, site: usize, client: usize) -> Option<f64> {
        self.layer().cost(site, client)
    }

    /// Visits each site allowed for `client`, with its cost, in no set order.
    #[inline]
    pub fn for_each_site(&self, client: usize, visit: impl FnMut(usize, f64)) {
        self.layer().for_each_site(client, visit);
    }

    /// Visits each site allowed for `client` that costs less than `limit`. With coordinates this
    /// is a query of the spatial index.
    #[inline]
    pub fn for_each_site_below(&self, client: usize, limit: f64, visit: impl FnMut(usize, f64)) {
        self.layer().for_each_site_below(client, limit, visit);
    }

    /// Visits each client allowed for `site`, with its cost, in ascending order of client.
    #[inline]
    pub fn for_each_client(&self, site: usize, visit: impl FnMut(usize, f64)) {
        self.layer().for_each_client(site, visit);
    }

    /// The `count` cheapest sites allowed for `client`, with their costs, cheapest first. Where
    /// the objective ignores distance, these are the nearest.
    pub fn cheapest_sites(&self, client: usize, count: usize) -> Vec<(usize, f64)> {
        self.layer().cheapest_sites(client, count)
    }

    /// Every cost, as sites × clients, infinite where the pair is not allowed. It takes
    /// 8 bytes a pair, even for a problem given by coordinates.
    pub fn cost_matrix(&self) -> Array2<f64> {
        let mut costs = Array2::from_elem((self.site_count(), self.client_count()), f64::INFINITY);
        for (site, mut row) in costs.rows_mut().into_iter().enumerate() {
            self.for_each_client(site, |client, cost| row[client] = cost);
        }
        costs
    }

    /// As [`cost_matrix`](Self::cost_matrix), but `None` if `stop` comes first. The first million
    /// pairs take no time to speak of, and are always made.
    pub fn cost_matrix_within(&self, stop: &Stop) -> Option<Array2<f64>> {
        // Pages of zeros cost nothing until they are written.
        let mut costs = Array2::zeros((self.site_count(), self.client_count()));
        for (site, mut row) in costs.rows_mut().into_iter().enumerate() {
            if site * self.client_count() > 1 << 20 && stop.is_due() {
                return None;
            }
            row.fill(f64::INFINITY);
            self.for_each_client(site, |client, cost| row[client] = cost);
        }
        Some(costs)
    }
}
