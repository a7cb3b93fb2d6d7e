//! The two rules that the choice of sites keeps outright, with no multiplier: the count, and that
//! the open capacity holds the demand. Suppliers are a second tier with the same two.

use std::ops::Range;

use fl_core::quantity::{Sum, TOLERANCE, exceeds, total, widest_minimum};
use fl_core::{Problem, SiteStatus};

use super::decisions::State;
use super::rows::SiteRow;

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
pub(super) struct Facilities {
    pub(super) states: Vec<State>,
    /// The most of the mandatory demand that each can hold.
    pub(super) capacities: Vec<f64>,
    mandatory_demand: f64,
}

impl Facilities {
    pub(super) fn new(problem: &Problem) -> Self {
        let mandatory_demand = total(mandatory_clients(problem).map(|j| problem.demand(j)));
        let sites =
            (0..problem.site_count()).map(|i| (site_state(problem, i), problem.capacity(i)));
        let suppliers = problem.suppliers().iter().enumerate().map(|(position, supplier)| {
            let state = match supplier.status() {
                SiteStatus::Forbidden => State::Closed,
                SiteStatus::Candidate if problem.supplier_fixed_cost(position) > 0.0 => State::Free,
                _ => State::Open,
            };
            (state, supplier.capacity().unwrap_or(f64::INFINITY))
        });
        let usable = |(state, capacity): (State, f64)| (state, capacity.min(mandatory_demand));
        let (states, capacities) = sites.chain(suppliers).map(usable).unzip();
        Self { states, capacities, mandatory_demand }
    }

    pub(super) fn site_tier(&self, problem: &Problem) -> Tier {
        let sites = 0..problem.site_count();
        let min_loads = self.usable(sites.clone()).map(|site| problem.min_load(site)).collect();
        let fillable = most_to_fill(min_loads, problem.total_demand());
        let min_open = problem.min_open().max(mandatory_clients(problem).take(1).count());
        self.tier(sites, min_open, problem.max_open().map_or(fillable, |most| most.min(fillable)))
    }

    pub(super) fn supplier_tier(&self, problem: &Problem) -> Tier {
        self.tier(problem.site_count()..self.states.len(), 0, problem.suppliers().len())
    }

    fn usable(&self, members: Range<usize>) -> impl Iterator<Item = usize> {
        members.filter(|&facility| self.states[facility] != State::Closed)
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
    pub(super) fn as_rows(&self, capacities: &[f64]) -> [SiteRow; 3] {
        let members = || self.members.clone();
        [
            SiteRow::count_at_least(members(), self.min_open),
            SiteRow::count_at_most(members(), self.max_open),
            SiteRow::at_least(members().map(|i| (i, capacities[i])), self.needed_capacity),
        ]
    }
}

fn site_state(problem: &Problem, site: usize) -> State {
    let is_forbidden = problem.sites()[site].status() == SiteStatus::Forbidden;
    if problem.must_open(site) {
        State::Open
    } else if is_forbidden
        || exceeds(widest_minimum(problem.min_load(site)), problem.capacity(site))
    {
        State::Closed
    } else {
        State::Free
    }
}

fn mandatory_clients(problem: &Problem) -> impl Iterator<Item = usize> {
    (0..problem.client_count()).filter(|&client| problem.penalty(client).is_none())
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
