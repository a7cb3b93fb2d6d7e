use std::sync::Arc;

use fl_core::{Assignment, Plan};

use crate::bound::{Prices, Proof, StepScale};
use crate::lanes::at;
use crate::layout::Layout;
use crate::rules::Decisions;

/// What the root's relaxation found, which guides the search for plans.
pub(crate) struct Guide {
    /// What every plan better than the incumbent keeps to.
    pub(crate) decisions: Decisions,
    pub(crate) prices: Arc<Prices>,
    pub(crate) proof: Proof,
    /// By facility: how much at least opening it adds to the bound.
    pub(crate) costs_of_opening: Vec<f64>,
    pub(crate) opening: Vec<f32>,
    pub(crate) step_scale: StepScale,
    pub(crate) bound: f64,
    /// The work of the first prices, as a measure of the problem's size.
    pub(crate) work: u64,
}

impl Guide {
    /// By site: about how much of the gap between `plan` and the bound lies with it and its clients.
    pub(super) fn gaps_by_site(&self, layout: &Layout, plan: &Plan) -> Vec<f64> {
        let (clients, mut gaps) = (&layout.clients, vec![0.0; layout.site_count()]);
        for &Assignment { site, client, share, .. } in plan.assignments() {
            let slot = clients.slot_of(client);
            let price = clients.true_cost(slot, at(&self.prices.multipliers, slot));
            gaps[site] += share * (layout.layer.cost(site, client).unwrap_or(price) - price);
        }
        for &site in plan.open() {
            let forgone = gaps[site] + layout.model.costs[site] - self.proof.values()[site];
            gaps[site] = forgone.max(0.0) + self.costs_of_opening[site];
        }
        gaps
    }
}
