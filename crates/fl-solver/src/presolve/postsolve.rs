//! What presolve has taken out of a model, so that plans can go both ways.

use fl_core::Plan;
use fl_model::{Model, renumbered};
use fl_search::fault;

use crate::allocation::with_shipments;

pub(crate) struct Postsolve {
    original: Model,
    /// The original of each site, if some are gone.
    pub(super) sites: Option<Vec<usize>>,
    /// The suppliers that bring any load at the unit costs, if the supply is gone.
    pub(super) ample_suppliers: Option<Vec<usize>>,
    /// What a plan costs in the original, beyond what it costs now.
    pub(crate) shift: f64,
}

impl Postsolve {
    pub(super) fn new(original: &Model) -> Self {
        Self { original: original.clone(), sites: None, ample_suppliers: None, shift: 0.0 }
    }

    /// What is left of a plan of the original.
    pub(super) fn reduce(&self, plan: &Plan) -> Plan {
        let plan = match &self.sites {
            Some(sites) => renumbered(plan, |site| sites.binary_search(&site).ok()),
            None => plan.clone(),
        };
        if self.ample_suppliers.is_some() { plan.with_shipments([], []) } else { plan }
    }

    /// A plan of the presolved model, as one of the original.
    pub(crate) fn restore(&self, plan: &Plan) -> Option<Plan> {
        let plan = match &self.sites {
            Some(sites) => renumbered(plan, |site| Some(sites[site])),
            None => plan.clone(),
        };
        let Some(suppliers) = &self.ample_suppliers else { return Some(plan) };
        let shipped = with_shipments(&self.original, suppliers, plan).ok().flatten();
        if shipped.is_none() {
            fault("postsolve", "found no shipments from ample suppliers");
        }
        shipped
    }
}
