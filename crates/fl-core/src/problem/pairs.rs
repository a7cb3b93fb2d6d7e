//! The allowed pairs and their minimised costs, wherever the distances live.

use ndarray::Array2;

use crate::Problem;

impl Problem {
    /// The distance of a pair; `None` if it is absent or beyond the client's limit.
    #[inline]
    pub fn allowed_distance(&self, site: usize, client: usize) -> Option<f64> {
        self.distances.get(site, client).filter(|&distance| distance <= self.reach(client))
    }

    /// What serving all of `client` from `site` adds to the minimised cost; `None` if the pair is
    /// not allowed. A site's status plays no part in this or the methods below.
    #[inline]
    pub fn cost(&self, site: usize, client: usize) -> Option<f64> {
        Some(self.allowed_distance(site, client)? * self.cost_per_distance(client))
    }

    /// Visits each site allowed for `client`, with its cost, in no set order.
    #[inline]
    pub fn for_each_site(&self, client: usize, visit: impl FnMut(usize, f64)) {
        self.for_each_site_below(client, f64::INFINITY, visit);
    }

    /// Visits each site allowed for `client` that costs less than `limit`. With coordinates this
    /// is a query of the spatial index.
    #[inline]
    pub fn for_each_site_below(
        &self,
        client: usize,
        limit: f64,
        mut visit: impl FnMut(usize, f64),
    ) {
        let factor = self.cost_per_distance(client);
        let mut radius = self.reach(client);
        if factor > 0.0 {
            // Widened so that rounding in the division loses no site.
            let affordable = limit / factor;
            radius = radius.min(affordable + affordable.abs() * 1e-12);
        } else if factor == 0.0 && limit <= 0.0 {
            return;
        }
        self.distances.for_each_site_within(client, radius, |site, distance| {
            if distance * factor < limit {
                visit(site, distance * factor);
            }
        });
    }

    /// Visits each client allowed for `site`, with its cost, in ascending order of client.
    #[inline]
    pub fn for_each_client(&self, site: usize, mut visit: impl FnMut(usize, f64)) {
        self.distances.for_each_client(site, |client, distance| {
            if distance <= self.reach(client) {
                visit(client, distance * self.cost_per_distance(client));
            }
        });
    }

    /// The `count` cheapest sites allowed for `client`, with their costs, cheapest first. Where
    /// the objective ignores distance, these are the nearest.
    pub fn cheapest_sites(&self, client: usize, count: usize) -> Vec<(usize, f64)> {
        let factor = self.cost_per_distance(client);
        let sign = if factor < 0.0 { -1.0 } else { 1.0 };
        let mut found = Vec::new();
        match self.distances.geometry() {
            Some(geometry) if sign > 0.0 => {
                geometry.collect_nearest(client, count, self.reach(client), &mut found);
            }
            _ => {
                self.distances.for_each_site_within(client, self.reach(client), |site, distance| {
                    found.push((site, distance));
                })
            }
        }
        let order = |a: &(usize, f64), b: &(usize, f64)| {
            (sign * a.1).total_cmp(&(sign * b.1)).then(a.0.cmp(&b.0))
        };
        if count < found.len() {
            found.select_nth_unstable_by(count, order);
            found.truncate(count);
        }
        found.sort_unstable_by(order);
        found.iter_mut().for_each(|(_, value)| *value *= factor);
        found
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

    #[inline]
    fn reach(&self, client: usize) -> f64 {
        self.clients[client].max_distance().unwrap_or(f64::INFINITY)
    }
}
