//! `add(t)`: open one site.

use fl_core::transport::Transport;

use super::{Move, Neighbourhood};

impl Neighbourhood<'_> {
    /// Prices sites exactly, by solving again. `transport` holds the solution, and is left so.
    pub(crate) fn add(&self, transport: &mut Transport, floor: f64) -> Option<Move> {
        let candidates = self.closed_sites().map(|site| (self.dual_bound(site), site)).collect();
        transport.checkpoint();
        self.best_first(candidates, floor, |site, _| {
            transport.open(site);
            let service_cost = transport.solve(self.stop).flows().map(|flows| flows.cost());
            transport.rollback();
            let gain = self.solution.service_cost - service_cost? - self.fixed_cost(site);
            Some(Move { open: vec![site], close: Vec::new(), gain })
        })
    }

    /// By duality, a site gains no more than it could undercut the clients' present prices by.
    fn dual_bound(&self, site: usize) -> f64 {
        let prices = self.solution.unit_prices.iter().zip(self.instance.unit_costs(site));
        let margins = prices.map(|(price, cost)| price - cost).enumerate();
        let mut margins: Vec<(usize, f64)> = margins.filter(|&(_, margin)| margin > 0.0).collect();
        margins.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
        let (mut room, mut bound) = (self.instance.capacity(site), -self.fixed_cost(site));
        for (client, margin) in margins {
            let amount = self.instance.problem.demand(client).min(room);
            room -= amount;
            bound += amount * margin;
        }
        bound
    }
}
