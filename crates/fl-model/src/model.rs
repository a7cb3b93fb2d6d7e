//! What a model is made of.

use std::ops::Range;
use std::sync::Arc;

use fl_core::{Layer, Plan};

use crate::rows::{FlowRow, Row};
use crate::set_cost::SetCost;

/// What is decided about a facility.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum State {
    /// It may open.
    Free,
    /// It is open in every plan.
    Open,
    /// It is open in none.
    Closed,
}

impl State {
    /// `Open` or `Closed`.
    pub fn fixed(is_open: bool) -> Self {
        if is_open { Self::Open } else { Self::Closed }
    }
}

/// The tier above the sites.
#[derive(Debug, Clone)]
pub struct Supply {
    /// By supplier and site: the cost of a unit, which is infinite if the pair is not allowed.
    pub costs: Vec<Vec<f64>>,
    /// By supplier. They may be infinite.
    pub capacities: Vec<f64>,
}

/// A least-cost problem. A clone shares all that is large.
///
/// There is a 0-1 decision for each *facility*: first the sites, which own the layer's bins in the
/// same order, and then the suppliers.
///
/// Code that is right only for some models takes one apart with no `..`, so that a new field does
/// not compile until that code has dealt with it.
#[derive(Debug, Clone)]
pub struct Model {
    /// By facility: the cost of opening it.
    pub costs: Vec<f64>,
    /// By facility.
    pub states: Vec<State>,
    /// By facility: a label that it shares only with others of which at most one opens.
    pub places: Vec<usize>,
    /// The fewest sites that may open.
    pub min_open: usize,
    /// The most that may; `usize::MAX` for no limit.
    pub max_open: usize,
    /// Every other rule on the set of sites.
    pub rows: Vec<Arc<Row>>,
    /// The bins, the demands and their pairs.
    pub layer: Layer,
    /// Where the sites' loads come from, unless they are simply there.
    pub supply: Option<Arc<Supply>>,
    /// A rule on the flows of all the sites together.
    pub flow_row: Option<FlowRow>,
    /// Whether a client is served wholly by one site, or not at all.
    pub is_single: bool,
    /// Whether a client is served only by its nearest open sites in reach, where that could cost
    /// anything.
    pub is_nearest: bool,
    /// Whether the cheapest split flows are whole anyway, so that a search may ignore `is_single`.
    pub has_whole_flows: bool,
    /// Whether a plan costs the longest distance that it uses, in place of a sum. Every other cost
    /// is then zero.
    pub is_minimax: bool,
    /// What a plan costs, where its sites alone decide that. The layer then has no clients, and
    /// every other cost is zero.
    pub set_cost: Option<SetCost>,
    /// A plan's cost plus this is the problem's objective, negated if that is maximised.
    pub offset: f64,
}

impl Model {
    /// The number of sites.
    pub fn site_count(&self) -> usize {
        self.layer.site_count()
    }

    /// The facilities that are suppliers.
    pub fn suppliers(&self) -> Range<usize> {
        self.site_count()..self.costs.len()
    }

    /// The sites that may open or must.
    pub fn usable_sites(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.site_count()).filter(|&site| self.states[site] != State::Closed)
    }

    /// The facilities that are open in every plan.
    pub fn required(&self) -> impl Iterator<Item = usize> {
        (0..self.costs.len()).filter(|&facility| self.states[facility] == State::Open)
    }

    /// The clients that every plan serves.
    pub fn mandatory_clients(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.layer.client_count()).filter(|&client| self.layer.demands()[client].is_mandatory())
    }

    /// The sites that `plan` opens, and the suppliers that it uses or that are open in every plan.
    pub fn facilities_of(&self, plan: &Plan) -> Vec<usize> {
        let sites = plan.open().iter().copied().filter(|&site| site < self.site_count());
        let is_open = |&facility: &usize| {
            self.states[facility] == State::Open
                || plan.open_suppliers().contains(&(facility - self.site_count()))
        };
        sites.chain(self.suppliers().filter(is_open)).collect()
    }

    /// The sites among `facilities`, and the suppliers, each numbered from 0.
    pub fn by_tier(&self, facilities: &[usize]) -> (Vec<usize>, Vec<usize>) {
        let sites = facilities.iter().copied().filter(|&facility| facility < self.site_count());
        let suppliers = facilities.iter().filter_map(|it| it.checked_sub(self.site_count()));
        (sites.collect(), suppliers.collect())
    }

    /// Whether the search must see to it that clients are whole.
    pub fn needs_packing(&self) -> bool {
        self.is_single && !self.has_whole_flows
    }

    /// Whether it matters how much a site serves.
    pub fn has_loads(&self) -> bool {
        self.layer.has_capacities() || self.layer.has_min_loads() || self.supply.is_some()
    }

    /// Whether serving a client costs nothing, and is never worse than leaving it unserved.
    pub fn is_serving_free(&self) -> bool {
        let mut inbound = self.supply.iter().flat_map(|supply| supply.costs.iter().flatten());
        !self.layer.has_unit_costs()
            && self.layer.demands().iter().all(|it| it.rate == 0.0 && it.penalty >= 0.0)
            && inbound.all(|&cost| cost == 0.0 || cost == f64::INFINITY)
    }

    /// Whether every plan costs nothing.
    pub fn is_costless(&self) -> bool {
        !self.is_minimax
            && self.set_cost.is_none()
            && self.costs.iter().all(|&cost| cost == 0.0)
            && self.layer.demands().iter().all(|it| it.penalty == 0.0 || it.is_mandatory())
            && self.is_serving_free()
    }
}
