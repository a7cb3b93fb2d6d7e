//! The three greedy ways to choose sites. Section 5.2 only names them: this is our reading.

use fl_core::Stop;

use crate::instance::{Instance, ascending};

/// Choose `count` of `sites` to serve `clients`.
pub(crate) struct Choice<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) sites: &'a [usize],
    pub(crate) clients: &'a [usize],
    pub(crate) count: usize,
    /// Once it is due, choices come back short.
    pub(crate) stop: &'a Stop,
}

impl Choice<'_> {
    /// Cheapest site first, cheapest clients first and dearest clients first.
    pub(crate) fn in_each_order(&self) -> [Vec<usize>; 3] {
        let least = self.instance.least_costs(self.sites.iter().map(|&site| (site, 0.0)));
        let keys: Vec<f64> = self.clients.iter().map(|&client| least[client]).collect();
        let order: Vec<usize> = ascending(&keys).into_iter().map(|k| self.clients[k]).collect();
        [
            self.cheapest_site_first(Vec::new()),
            self.client_by_client(order.iter().copied()),
            self.client_by_client(order.iter().rev().copied()),
        ]
    }

    /// Adds to `chosen`, one at a time, the site that costs least with the q cheapest clients that
    /// no chosen site has taken.
    fn cheapest_site_first(&self, mut chosen: Vec<usize>) -> Vec<usize> {
        let mut waiting = self.clients.to_vec();
        chosen.iter().for_each(|&site| self.take_clients(site, &mut waiting));
        while chosen.len() < self.count && !self.stop.is_due() {
            let closed = self.sites.iter().filter(|site| !chosen.contains(site));
            let closed = closed.take_while(|_| !self.stop.is_due());
            let offers = closed.map(|&site| (self.cost_with_clients(site, &waiting), site));
            let Some((_, site)) = offers.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            self.take_clients(site, &mut waiting);
            chosen.push(site);
        }
        chosen
    }

    fn cost_with_clients(&self, site: usize, waiting: &[usize]) -> f64 {
        let (q, row) = (self.instance.q, self.instance.costs(site));
        let mut costs: Vec<f64> = waiting.iter().map(|&client| row[client]).collect();
        if q < costs.len() {
            costs.select_nth_unstable_by(q, f64::total_cmp);
        }
        self.instance.fixed_costs[site] + costs.iter().take(q).sum::<f64>()
    }

    fn take_clients(&self, site: usize, waiting: &mut Vec<usize>) {
        let (q, row) = (self.instance.q, self.instance.costs(site));
        if q < waiting.len() {
            waiting.select_nth_unstable_by(q, |&a, &b| row[a].total_cmp(&row[b]));
        }
        waiting.drain(..q.min(waiting.len()));
    }

    /// Each client in turn goes where it costs least, which opens that site. A closed site also
    /// charges an average client's part of its fixed cost. If the clients open too few sites, the
    /// cheapest ones follow.
    fn client_by_client(&self, clients: impl Iterator<Item = usize>) -> Vec<usize> {
        let instance = self.instance;
        let part = instance.p as f64 / instance.client_count() as f64;
        let mut charges: Vec<f64> = instance.fixed_costs.iter().map(|cost| cost * part).collect();
        let mut chosen = Vec::new();
        for client in clients.take_while(|_| !self.stop.is_due()) {
            let cost = |site: usize| instance.costs(site)[client] + charges[site];
            let best = self.sites.iter().copied().min_by(|&a, &b| cost(a).total_cmp(&cost(b)));
            let Some(site) = best.filter(|_| chosen.len() < self.count) else { break };
            if !chosen.contains(&site) {
                charges[site] = 0.0;
                chosen.push(site);
            }
        }
        self.cheapest_site_first(chosen)
    }
}

#[cfg(test)]
mod tests {
    use fl_core::{Client, Problem, Site};
    use ndarray::array;

    use super::*;

    #[test]
    fn each_order_makes_its_own_choice() {
        // One site of three, q = 2. With its two cheapest clients site 0 costs 3 + 0 + 9 = 12,
        // site 1 costs 3 + 2 + 3 = 5 and site 2 costs 3 + 5 + 9 = 17. The cheapest client is 0,
        // nearest to site 0; the dearest is 2, nearest to site 2.
        let costs = array![[0.0, 9.0, 9.0], [2.0, 3.0, 9.0], [9.0, 9.0, 5.0]];
        let sites = vec![Site::new(3.0).with_min_load(2.0); 3];
        let problem = Problem::from_costs(sites, vec![Client::new(1.0); 3], costs).unwrap();
        let instance = Instance::new(&problem.to_builder().open(1).build().unwrap()).unwrap();
        let (all, stop) = ([0, 1, 2], &Stop::never());
        let choice = Choice { instance: &instance, sites: &all, clients: &all, count: 1, stop };
        assert_eq!(choice.in_each_order(), [[1], [0], [2]]);
    }
}
