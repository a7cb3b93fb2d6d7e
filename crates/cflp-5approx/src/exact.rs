//! Drops and swaps, priced exactly by solving the flow again.
//!
//! The knapsacks price one way of moving a closing site's load. The cheapest flow may also move
//! other clients out of its way, and so gain where they see a loss. Most swaps are shown by a
//! Lagrangean bound to gain too little, and are never solved.

use fl_core::quantity::{exceeds, total};
use fl_core::transport::Transport;

use crate::instance::Instance;
use crate::operations::Move;
use crate::settings::{Operation, Settings};
use crate::solution::{OpenSite, Solution};

pub(crate) struct ExactMoves<'a> {
    pub(crate) instance: &'a Instance<'a>,
    pub(crate) solution: &'a Solution,
    /// It holds the solution.
    pub(crate) transport: &'a Transport,
    pub(crate) settings: &'a Settings,
    /// The gain to beat.
    pub(crate) floor: f64,
}

impl ExactMoves<'_> {
    /// The first drop or swap that gains enough, going round the open sites from `first`.
    pub(crate) fn first_from(&self, first: usize) -> Option<(Operation, Move)> {
        let open = &self.solution.open;
        let (before, after) = open.split_at(open.partition_point(|open| open.site < first));
        let mut sites = after.iter().chain(before).take_while(|_| !self.settings.stop.is_due());
        sites.find_map(|leaving| self.close(leaving))
    }

    fn close(&self, leaving: &OpenSite) -> Option<(Operation, Move)> {
        let mut without = self.transport.clone();
        without.close(leaving.site);
        self.instance.count_solve();
        let flows = without.solve(&self.settings.stop).flows();
        let closing = |open, gain| Move { open, close: vec![leaving.site], gain };
        if let Some(gain) = flows.as_ref().map(|flows| self.gain(leaving, flows.cost()))
            && gain > self.floor
            && self.settings.allows(Operation::Drop)
        {
            return Some((Operation::Drop, closing(Vec::new(), gain)));
        }
        if !self.settings.allows(Operation::Swap) {
            return None;
        }
        // Any prices give a bound. Those of the flow without the site give the best, if there is one.
        let price =
            |open: &OpenSite| flows.as_ref().map_or(open.price, |f| f.site_price(open.site));
        let entrants = self.entrants(leaving, price);
        without.checkpoint();
        entrants.into_iter().take_while(|_| !self.settings.stop.is_due()).find_map(|site| {
            self.instance.count_solve();
            without.rollback();
            without.open(site);
            let service_cost = without.solve(&self.settings.stop).flows()?.cost();
            let gain = self.gain(leaving, service_cost) - self.instance.problem.fixed_cost(site);
            (gain > self.floor).then(|| (Operation::Swap, closing(vec![site], gain)))
        })
    }

    fn gain(&self, leaving: &OpenSite, service_cost: f64) -> f64 {
        leaving.fixed_cost + self.solution.service_cost - service_cost
    }

    /// The closed sites that might replace `leaving` with enough gain, most promising first.
    fn entrants(&self, leaving: &OpenSite, price: impl Fn(&OpenSite) -> f64) -> Vec<usize> {
        let (instance, problem) = (self.instance, self.instance.problem);
        let staying = self.solution.open.iter().filter(|open| open.site != leaving.site);
        let staying: Vec<_> = staying.map(|open| (open.site, price(open).max(0.0))).collect();
        if staying.is_empty() {
            return self.solution.closed.clone();
        }
        let (unit_prices, least_service_cost) = relax_capacities(instance, &staying);
        let gain_of_closing = self.gain(leaving, least_service_cost);
        let capacity = total(staying.iter().map(|&(site, _)| instance.capacity(site)));
        let is_large =
            |&&site: &&usize| !exceeds(problem.total_demand(), capacity + instance.capacity(site));

        let large = self.solution.closed.iter().filter(is_large);
        let mut entrants: Vec<(f64, usize)> = large
            .map(|&site| {
                (gain_of_closing + instance.most_gain_of_opening(site, &unit_prices), site)
            })
            .filter(|&(bound, _)| bound > self.floor)
            .collect();
        entrants.sort_by(|a, b| b.0.total_cmp(&a.0));
        entrants.into_iter().map(|(_, site)| site).collect()
    }
}

/// With each of `sites` selling its capacity at its price: what a unit of each client pays, and
/// the bound that this puts on the cost of service.
fn relax_capacities(instance: &Instance, sites: &[(usize, f64)]) -> (Vec<f64>, f64) {
    let mut unit_prices = vec![f64::INFINITY; instance.problem.client_count()];
    let mut rent = 0.0;
    for &(site, price) in sites {
        rent += price * instance.capacity(site);
        for (least, cost) in unit_prices.iter_mut().zip(instance.unit_costs(site)) {
            // Unlike `f64::min`, this is one vector instruction.
            *least = if cost + price < *least { cost + price } else { *least };
        }
    }
    let clients = instance.problem.clients().iter().zip(&unit_prices);
    let paid: f64 = clients.map(|(client, price)| client.demand() * price).sum();
    (unit_prices, paid - rent)
}
