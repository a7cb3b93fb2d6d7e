//! The cheapest shipments from suppliers to sites whose loads are known.

use fl_core::ndarray::Array2;
use fl_core::quantity::Sum;
use fl_core::transport::Transport;
use fl_core::{Error, Plan, Problem, Shipment, SiteStatus, Stop};

/// A transportation problem from every supplier to the loaded sites.
pub(crate) struct InboundFlows {
    kernel: Transport,
    /// Each loaded site, and its load.
    loads: Vec<(usize, f64)>,
    supplier_count: usize,
}

impl InboundFlows {
    /// There must be a supplier and a load.
    pub(crate) fn new(problem: &Problem, loads: Vec<(usize, f64)>) -> Result<Self, Error> {
        let supplier_count = problem.suppliers().len();
        let capacities: Vec<f64> =
            (0..supplier_count).map(|k| problem.supplier_capacity(k)).collect();
        let amounts: Vec<f64> = loads.iter().map(|&(_, load)| load).collect();
        let costs = Array2::from_shape_fn((supplier_count, loads.len()), |(supplier, place)| {
            problem.inbound_cost(supplier, loads[place].0).unwrap_or(f64::INFINITY)
        });
        Ok(Self {
            kernel: Transport::from_unit_costs(&capacities, &amounts, costs)?,
            loads,
            supplier_count,
        })
    }

    /// What it costs these suppliers to bring the loads, if they can.
    pub(crate) fn cost(&mut self, suppliers: &[usize]) -> Option<f64> {
        (0..self.supplier_count).for_each(|k| self.kernel.set_open(k, suppliers.contains(&k)));
        Some(self.kernel.solve(&Stop::never()).flows()?.cost())
    }

    fn shipments(&mut self, suppliers: &[usize]) -> Option<Vec<Shipment>> {
        self.cost(suppliers)?;
        let shipments = self.kernel.solve(&Stop::never()).flows()?.shipments().map(|part| {
            let (site, load) = self.loads[part.client];
            Shipment::new(part.site, site, part.share * load)
        });
        Some(shipments.collect())
    }
}

/// Each site that `plan` loads, and its load.
pub(crate) fn loads_of(problem: &Problem, plan: &Plan) -> Vec<(usize, f64)> {
    let mut loads = vec![Sum::default(); problem.site_count()];
    plan.assignments().iter().for_each(|it| loads[it.site] += it.share * problem.demand(it.client));
    loads.into_iter().map(Sum::value).enumerate().filter(|&(_, load)| load > 0.0).collect()
}

/// `plan` with the cheapest shipments from `suppliers`, or `None` if they cannot bring its loads. A
/// problem without suppliers needs none.
pub(crate) fn with_shipments(
    problem: &Problem,
    suppliers: &[usize],
    plan: Plan,
) -> Result<Option<Plan>, Error> {
    if problem.suppliers().is_empty() {
        return Ok(Some(plan));
    }
    let shipments = match loads_of(problem, &plan) {
        loads if loads.is_empty() => Some(Vec::new()),
        loads => InboundFlows::new(problem, loads)?.shipments(suppliers),
    };
    let is_required =
        |&supplier: &usize| problem.suppliers()[supplier].status() == SiteStatus::Required;
    let required = (0..problem.suppliers().len()).filter(is_required);
    Ok(shipments.map(|shipments| plan.with_shipments(required, shipments)))
}
