//! The two rules that the choice of sites keeps outright, with no multiplier: the count, and that
//! the open capacity holds the demand. Suppliers are a second tier with the same two.

use std::ops::Range;

use fl_core::quantity::{Sum, TOLERANCE, total, widest_minimum};
use fl_model::{Model, Name, Row, State};

#[derive(Debug, Clone)]
pub(crate) struct Tier {
    pub(crate) members: Range<usize>,
    /// The limits on the count, tightened by what capacities and minimum loads imply.
    pub(crate) min_open: usize,
    pub(crate) max_open: usize,
    /// The checker accepts no plan with less open capacity.
    pub(super) needed_capacity: f64,
    /// Whether that says more than the count does.
    pub(super) is_capacity_scarce: bool,
}

impl Tier {
    /// `capacities` and `states` are by facility. The open members must hold `demand`.
    pub(super) fn new(
        members: Range<usize>,
        (capacities, states): (&[f64], &[State]),
        demand: f64,
        (min_open, max_open): (usize, usize),
    ) -> Self {
        let needed_capacity = widest_minimum(demand);
        let usable = members.clone().filter(|&facility| states[facility] != State::Closed);
        let mut capacities: Vec<f64> = usable.map(|facility| capacities[facility]).collect();
        capacities.sort_unstable_by(|a, b| b.total_cmp(a));
        let min_open = min_open.max(fewest_to_hold(&capacities, needed_capacity));
        let is_capacity_scarce =
            capacities.last().is_some_and(|least| least * (min_open as f64) < needed_capacity);
        Self { members, min_open, max_open, needed_capacity, is_capacity_scarce }
    }

    /// The sites and the suppliers, and the most of the mandatory demand that each facility can hold.
    pub(super) fn both_of(model: &Model) -> ([Self; 2], Vec<f64>) {
        let (layer, suppliers) = (&model.layer, model.suppliers());
        let demand = total(model.mandatory_clients().map(|j| layer.demand(j)));
        let of_suppliers = model.supply.iter().flat_map(|supply| supply.capacities.iter().copied());
        let capacities = layer.bins().iter().map(|bin| bin.capacity).chain(of_suppliers);
        let capacities = Vec::from_iter(capacities.map(|it| it.min(demand)));

        let min_loads = model.usable_sites().map(|site| layer.min_load(site)).collect();
        let most = model.max_open.min(most_to_fill(min_loads, layer.total_demand()));
        let least = model.min_open.max(model.mandatory_clients().take(1).count());
        let facilities = (&capacities[..], &model.states[..]);
        let sites = Self::new(0..model.site_count(), facilities, demand, (least, most));
        // A supplier may ship a little less than the sites' loads, as well as exceed its capacity.
        let supplied = if suppliers.is_empty() { 0.0 } else { demand * (1.0 - TOLERANCE) };
        (
            [sites, Self::new(suppliers.clone(), facilities, supplied, (0, suppliers.len()))],
            capacities,
        )
    }

    pub(super) fn as_rows(&self, capacities: &[f64]) -> [Row; 3] {
        let (members, name) = (|| self.members.clone(), Name::new("tier", &[]));
        let held = Row::at_least(name, members().map(|i| (i, capacities[i])), self.needed_capacity);
        [
            Row::count_at_least(name, members(), self.min_open),
            Row::count_at_most(name, members(), self.max_open),
            // The needed capacity has been eased already.
            Row { least: held.side, ..held },
        ]
    }
}

/// `capacities` are in descending order.
fn fewest_to_hold(capacities: &[f64], needed: f64) -> usize {
    let mut held = Sum::default();
    let is_needed = |capacity: &&f64| {
        let is_needed = held.value() < needed;
        held += **capacity;
        is_needed
    };
    capacities.iter().take_while(is_needed).count()
}

fn most_to_fill(mut min_loads: Vec<f64>, demand: f64) -> usize {
    min_loads.sort_unstable_by(f64::total_cmp);
    let mut needed = Sum::default();
    let is_fillable = |load: &f64| {
        needed += *load;
        widest_minimum(needed.value()) <= demand
    };
    min_loads.into_iter().take_while(is_fillable).count()
}
