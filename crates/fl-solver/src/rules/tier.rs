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

/// What the tiers need to know of each facility.
pub(super) struct Facilities<'a> {
    model: &'a Model,
    /// The most of the mandatory demand that each can hold.
    pub(super) capacities: Vec<f64>,
    mandatory_demand: f64,
}

impl<'a> Facilities<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let mandatory_demand = total(model.mandatory_clients().map(|j| model.layer.demand(j)));
        let sites = model.layer.bins().iter().map(|bin| bin.capacity);
        let suppliers = model.supply.iter().flat_map(|supply| supply.capacities.iter().copied());
        let capacities = sites.chain(suppliers).map(|it| it.min(mandatory_demand)).collect();
        Self { model, capacities, mandatory_demand }
    }

    pub(super) fn site_tier(&self) -> Tier {
        let (model, layer) = (self.model, &self.model.layer);
        let min_loads = model.usable_sites().map(|site| layer.min_load(site)).collect();
        let fillable = most_to_fill(min_loads, layer.total_demand());
        let min_open = model.min_open.max(model.mandatory_clients().take(1).count());
        self.tier(0..model.site_count(), min_open, model.max_open.min(fillable))
    }

    pub(super) fn supplier_tier(&self) -> Tier {
        self.tier(self.model.suppliers(), 0, self.model.suppliers().len())
    }

    fn usable(&self, members: Range<usize>) -> impl Iterator<Item = usize> {
        members.filter(|&facility| self.model.states[facility] != State::Closed)
    }

    fn tier(&self, members: Range<usize>, min_open: usize, max_open: usize) -> Tier {
        // A supplier may ship a little less than the sites' loads, as well as exceed its capacity.
        let slack = if members.start > 0 { 1.0 - TOLERANCE } else { 1.0 };
        let demand = if members.is_empty() { 0.0 } else { self.mandatory_demand };
        let needed_capacity = widest_minimum(demand) * slack;
        let mut capacities: Vec<f64> =
            self.usable(members.clone()).map(|facility| self.capacities[facility]).collect();
        capacities.sort_unstable_by(|a, b| b.total_cmp(a));
        let min_open = min_open.max(fewest_to_hold(&capacities, needed_capacity));
        let is_capacity_scarce =
            capacities.last().is_some_and(|least| least * (min_open as f64) < needed_capacity);
        Tier { members, min_open, max_open, needed_capacity, is_capacity_scarce }
    }
}

impl Tier {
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
