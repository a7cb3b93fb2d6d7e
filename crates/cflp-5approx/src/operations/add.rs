//! `add(t)`: open one site.

use fl_core::transport::Transport;

use super::{Move, Neighbourhood};

impl Neighbourhood<'_> {
    /// Prices sites exactly, by solving again. `transport` holds the solution, and is left so.
    pub(crate) fn add(&self, transport: &mut Transport, floor: f64) -> Option<Move> {
        let bound = |site| self.instance.most_gain_of_opening(site, &self.solution.unit_prices);
        let candidates = self.closed_sites().map(|site| (bound(site), site)).collect();
        transport.checkpoint();
        self.best_first(candidates, floor, |site, _| {
            self.instance.count_solve();
            transport.open(site);
            let service_cost = transport.solve(self.stop).flows().map(|flows| flows.cost());
            transport.rollback();
            let gain = self.solution.service_cost - service_cost? - self.fixed_cost(site);
            Some(Move { open: vec![site], close: Vec::new(), gain })
        })
    }
}
