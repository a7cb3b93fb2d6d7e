//! Models made from another. Each keeps whatever it does not mention.

use std::sync::Arc;

use fl_core::{Assignment, Bin, Demand, Plan, Shipment};

use crate::model::{Model, Supply};
use crate::rows::{FlowRow, Row};

impl Model {
    /// The same plans, each of which costs nothing.
    #[must_use]
    pub fn without_costs(&self) -> Self {
        let free = |cost: f64| if cost.is_finite() { 0.0 } else { cost };
        let free_supply = |supply: &Supply| {
            let costs = supply.costs.iter().map(|row| row.iter().copied().map(free).collect());
            Arc::new(Supply { costs: costs.collect(), capacities: supply.capacities.clone() })
        };
        let layer = self.layer.map_bins(|_, bin| Bin { unit_cost: 0.0, ..bin });
        Self {
            costs: vec![0.0; self.costs.len()],
            layer: layer.map_demands(|_, it| Demand { rate: 0.0, penalty: free(it.penalty), ..it }),
            supply: self.supply.as_deref().map(free_supply),
            is_minimax: false,
            set_cost: None,
            offset: 0.0,
            ..self.clone()
        }
    }

    /// The same plans, each of which costs its number of sites.
    #[must_use]
    pub fn counting_sites(&self) -> Self {
        let mut model = self.without_costs();
        model.costs[..self.site_count()].fill(1.0);
        model
    }

    /// The plans that serve nobody from farther than `radius`.
    #[must_use]
    pub fn within(&self, radius: f64) -> Self {
        let layer = self.layer.map_demands(|_, it| Demand { reach: it.reach.min(radius), ..it });
        Self { layer, ..self.clone() }
    }

    /// Goods are at the sites for nothing.
    #[must_use]
    pub fn without_supply(&self) -> Self {
        let mut model = Self { supply: None, ..self.clone() };
        model.costs.truncate(self.site_count());
        model.states.truncate(self.site_count());
        model.places.truncate(self.site_count());
        model
    }

    /// A site serves any load.
    #[must_use]
    pub fn without_loads(&self) -> Self {
        let layer = self.layer.map_bins(|_, it| Bin { unit_cost: it.unit_cost, ..Bin::UNLIMITED });
        Self {
            layer,
            is_nearest: self.is_nearest && self.layer.has_unit_costs(),
            ..self.without_supply()
        }
    }

    /// These sites and clients alone, numbered by their places in the lists, under `rows`, which
    /// are so numbered already. Every supplier stays, and so do the counts and the flow row's side.
    /// A cost of the whole set has no parts, and goes.
    #[must_use]
    pub fn part(&self, sites: &[usize], clients: &[usize], rows: Vec<Arc<Row>>) -> Self {
        let facilities: Vec<usize> = sites.iter().copied().chain(self.suppliers()).collect();
        let supply = |supply: &Supply| {
            let costs = supply.costs.iter().map(|row| pick(row, sites)).collect();
            Arc::new(Supply { costs, capacities: supply.capacities.clone() })
        };
        let flow_row =
            |row: &FlowRow| FlowRow { weights: pick(&row.weights, clients).into(), ..*row };
        Self {
            costs: pick(&self.costs, &facilities),
            states: pick(&self.states, &facilities),
            places: pick(&self.places, &facilities),
            rows,
            layer: self.layer.select(sites, clients),
            supply: self.supply.as_deref().map(supply),
            flow_row: self.flow_row.as_ref().map(flow_row),
            set_cost: None,
            ..*self
        }
    }
}

fn pick<T: Copy>(all: &[T], positions: &[usize]) -> Vec<T> {
    positions.iter().map(|&position| all[position]).collect()
}

/// `plan` on the sites to which `site` gives a new number.
pub fn renumbered(plan: &Plan, site: impl Fn(usize) -> Option<usize>) -> Plan {
    let assignment = |it: &Assignment| Some(Assignment::new(site(it.site)?, it.client, it.share));
    let shipment = |it: &Shipment| Some(Shipment::new(it.supplier, site(it.site)?, it.amount));
    let open = plan.open().iter().filter_map(|&open| site(open));
    Plan::new(open, plan.assignments().iter().filter_map(assignment)).with_shipments(
        plan.open_suppliers().iter().copied(),
        plan.shipments().iter().filter_map(shipment),
    )
}
