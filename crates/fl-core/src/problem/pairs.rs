//! The allowed pairs and their minimised costs, wherever the distances live.

use ndarray::Array2;

use super::definition::Problem;
use crate::stop::Stop;

impl Problem {
    /// The distance of a pair; `None` if it is absent or beyond the client's limit.
    #[inline]
    pub fn allowed_distance(&self, site: usize, client: usize) -> Option<f64> {
        self.distances.get(site, client).filter(|&distance| distance <= self.reach(client))
    }

    /// What serving all of `client` from `site` adds to the minimised cost, the site's unit cost
    /// included; `None` if the pair is not allowed. A site's status plays no part in this or the
    /// methods below.
    #[inline]
    pub fn cost(&self, site: usize, client: usize) -> Option<f64> {
        let distance = self.allowed_distance(site, client)?;
        Some(self.with_handling(distance * self.cost_per_distance(client), site, client))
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
        let least_handling = self.summary.least_unit_cost.map_or(0.0, |c| c * self.demand(client));
        if factor > 0.0 {
            // Widened so that rounding loses no site.
            let margin = (limit.abs() + least_handling.abs()) * 1e-12;
            radius = radius.min((limit - least_handling + margin) / factor);
        } else if factor == 0.0 && limit <= least_handling {
            return;
        }
        self.distances.for_each_site_within(client, radius, |site, distance| {
            let cost = self.with_handling(distance * factor, site, client);
            if cost < limit {
                visit(site, cost);
            }
        });
    }

    /// Visits each client allowed for `site`, with its cost, in ascending order of client.
    #[inline]
    pub fn for_each_client(&self, site: usize, mut visit: impl FnMut(usize, f64)) {
        self.distances.for_each_client(site, |client, distance| {
            if distance <= self.reach(client) {
                let haulage = distance * self.cost_per_distance(client);
                visit(client, self.with_handling(haulage, site, client));
            }
        });
    }

    /// The `count` cheapest sites allowed for `client`, with their costs, cheapest first. Where
    /// the objective ignores distance, these are the nearest.
    pub fn cheapest_sites(&self, client: usize, count: usize) -> Vec<(usize, f64)> {
        let mut found = self.cheapest_to_reach(client, count);
        if self.summary.least_unit_cost.is_none() || found.is_empty() {
            return found;
        }
        // Any `count` sites bound the cost of the cheapest `count`.
        let costs = found.iter().map(|&(site, haulage)| self.with_handling(haulage, site, client));
        let dearest = costs.fold(f64::NEG_INFINITY, f64::max);
        found.clear();
        self.for_each_site_below(client, dearest.next_up(), |site, cost| found.push((site, cost)));
        keep_least(&mut found, count, 1.0);
        found
    }

    /// As [`cheapest_sites`](Self::cheapest_sites), without the sites' unit costs.
    fn cheapest_to_reach(&self, client: usize, count: usize) -> Vec<(usize, f64)> {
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
        keep_least(&mut found, count, sign);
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

    #[inline]
    fn with_handling(&self, haulage: f64, site: usize, client: usize) -> f64 {
        match self.summary.least_unit_cost {
            Some(_) => haulage + self.sites[site].unit_cost() * self.demand(client),
            None => haulage,
        }
    }

    #[inline]
    fn reach(&self, client: usize) -> f64 {
        self.clients[client].max_distance().unwrap_or(f64::INFINITY)
    }
}

/// Keeps the `count` sites whose values times `sign` are least, in that order.
fn keep_least(found: &mut Vec<(usize, f64)>, count: usize, sign: f64) {
    let order = |a: &(usize, f64), b: &(usize, f64)| {
        (sign * a.1).total_cmp(&(sign * b.1)).then(a.0.cmp(&b.0))
    };
    if count < found.len() {
        found.select_nth_unstable_by(count, order);
        found.truncate(count);
    }
    found.sort_unstable_by(order);
}
