//! The cheapest shipments from suppliers to sites whose loads are known.

use fl_core::ndarray::Array2;
use fl_core::quantity::Sum;
use fl_core::transport::Transport;
use fl_core::{Error, Layer, Plan, Shipment, Stop};
use fl_model::{Model, Supply};

/// A transportation problem from every supplier to the loaded sites.
pub(crate) struct InboundFlows {
    kernel: Transport,
    /// Each loaded site, and its load.
    loads: Vec<(usize, f64)>,
    supplier_count: usize,
}

impl InboundFlows {
    /// There must be a supplier and a load.
    pub(crate) fn new(supply: &Supply, loads: Vec<(usize, f64)>) -> Result<Self, Error> {
        let supplier_count = supply.capacities.len();
        let amounts: Vec<f64> = loads.iter().map(|&(_, load)| load).collect();
        let cost = |(supplier, place): (usize, usize)| supply.costs[supplier][loads[place].0];
        let costs = Array2::from_shape_fn((supplier_count, loads.len()), cost);
        let kernel = Transport::from_unit_costs(&supply.capacities, &amounts, costs)?;
        Ok(Self { kernel, loads, supplier_count })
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
pub(crate) fn loads_of(layer: &Layer, plan: &Plan) -> Vec<(usize, f64)> {
    let mut loads = vec![Sum::default(); layer.site_count()];
    plan.assignments().iter().for_each(|it| loads[it.site] += it.share * layer.demand(it.client));
    loads.into_iter().map(Sum::value).enumerate().filter(|&(_, load)| load > 0.0).collect()
}

/// `plan` with the cheapest shipments from `suppliers`, or `None` if they cannot bring its loads. A
/// model without a supply needs none.
pub(crate) fn with_shipments(
    model: &Model,
    suppliers: &[usize],
    plan: Plan,
) -> Result<Option<Plan>, Error> {
    let Some(supply) = &model.supply else { return Ok(Some(plan)) };
    let shipments = match loads_of(&model.layer, &plan) {
        loads if loads.is_empty() => Some(Vec::new()),
        loads => InboundFlows::new(supply, loads)?.shipments(suppliers),
    };
    Ok(shipments.map(|shipments| plan.with_shipments([], shipments)))
}
