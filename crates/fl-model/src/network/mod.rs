//! A problem with slices, lanes or several flow rows, compiled.
//!
//! ```text
//! minimise    Σ_t (Σ cost[t,k]·open[t,k] + weight[t]·Σ change[place, before, after])
//!             + Σ_cases weight[case]·(the gauge of that case's flows)
//! subject to  in each stage:  its states, count and rows, and the rows on changes
//!             in each case:   each demand is served or pays; what enters a site leaves it;
//!                             each open node keeps its limits; each meter keeps its limits
//! ```
//!
//! A *case* is a period in one future. The cases share their lanes, which are read through [`Arcs`]
//! and never copied.

mod answer;
mod arcs;
mod compile;
mod evaluate;
mod variants;

use std::sync::Arc;

pub use arcs::{Arcs, Gauge};
use fl_core::quantity::{exceeds, widest_minimum};
use fl_core::{Client, Plan, Problem, Slice};

use crate::model::State;
use crate::rows::{Name, Row};

/// By period: the open facilities, in ascending order.
pub type Schedule = Vec<Vec<usize>>;

/// A least-cost problem over several layers. Its *facilities* are the sites and then the suppliers.
#[derive(Debug, Clone)]
pub struct Network {
    /// The checker passes a plan on this, and the lanes and demands are its own.
    pub problem: Problem,
    /// By period.
    pub stages: Vec<Stage>,
    /// By period, and then by future.
    pub cases: Vec<Case>,
    /// By facility.
    pub nodes: Arc<[Node]>,
    /// Each site, with its sizes.
    pub places: Arc<[Place]>,
    /// What changes cost, before the period's weight; `None` if they cost nothing.
    pub change_costs: Option<Changes>,
    /// Each holds in each period.
    pub change_rows: Vec<ChangeRow>,
    /// What the flows cost.
    pub gauge: Gauge,
    /// The rules on the flows of all the facilities together.
    pub meters: Vec<Meter>,
    /// No client is served from farther away.
    pub radius: f64,
    /// A client is served only if so many open sites may bring it that product. The stages' rows
    /// say so already for the clients that must be served.
    pub sites_in_reach: usize,
    /// Whether a client gets all of its products from one facility, or nothing.
    pub is_single: bool,
    /// Whether a plan costs the longest distance that it uses. Every other cost is then zero.
    pub is_minimax: bool,
    /// A plan's cost plus this is the problem's objective, negated if that is maximised.
    pub offset: f64,
}

/// The choice of facilities in one period.
#[derive(Debug, Clone)]
pub struct Stage {
    /// What the period counts for.
    pub weight: f64,
    /// By facility: the cost of being open, times the weight.
    pub costs: Vec<f64>,
    /// By facility.
    pub states: Vec<State>,
    /// The fewest sites that may open.
    pub min_open: usize,
    /// The most that may; `usize::MAX` for no limit.
    pub max_open: usize,
    /// Every other rule on the period's own facilities. None is waivable.
    pub rows: Vec<Arc<Row>>,
}

/// One period in one future.
#[derive(Debug, Clone)]
pub struct Case {
    /// The period's position.
    pub period: usize,
    /// The future's position.
    pub future: usize,
    /// What its flows count for. It may be zero.
    pub weight: f64,
    /// For each row of each meter, in order.
    pub limits: Vec<Limit>,
}

/// The most that a row of a meter comes to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limit {
    /// As the rule states it.
    pub side: f64,
    /// The checker accepts no greater sum.
    pub widest: f64,
}

/// `Σ gauge × flow ≤ limit`, in each case. Unserved demand adds nothing.
#[derive(Debug, Clone)]
pub struct Meter {
    /// What files and the log call it.
    pub name: &'static str,
    /// What is summed.
    pub gauge: Gauge,
    /// Its positions in [`Case::limits`].
    pub rows: std::ops::Range<usize>,
    /// By client, which of those rows it is in, counted from 0. Without this there is one row. With
    /// it, only deliveries to clients may add to the gauge.
    pub parts: Option<Arc<[u32]>>,
}

impl Meter {
    /// The position in [`Case::limits`] of the row that `client` is in.
    pub fn row_of(&self, client: usize) -> usize {
        self.rows.start + self.parts.as_ref().map_or(0, |parts| parts[client] as usize)
    }
}

/// What may leave an open facility.
#[derive(Debug, Clone)]
pub struct Node {
    /// The least load, over all the products.
    pub min_load: f64,
    /// The most load, which may be infinite.
    pub capacity: f64,
    /// By product: the most units, which may be infinite; `None` if it has no such product.
    pub products: Vec<Option<f64>>,
    /// Whether its goods are simply there, and not brought by a lane.
    pub is_source: bool,
}

impl Node {
    /// Whether its load, or the units of some product, are limited.
    pub fn has_capacity(&self) -> bool {
        self.products.iter().flatten().chain([&self.capacity]).any(|it| it.is_finite())
    }

    /// Whether no load keeps both of its limits.
    pub fn is_unusable(&self) -> bool {
        exceeds(widest_minimum(self.min_load), self.capacity)
    }
}

/// A site. Its *state* in a period is 0 if it is closed, and otherwise its size, counted from 1.
#[derive(Debug, Clone)]
pub struct Place {
    /// Its facilities, of which at most one is open.
    pub sizes: Vec<usize>,
    /// Its state before the first period.
    pub before: usize,
}

impl Place {
    /// Its state where these facilities, in ascending order, are open.
    pub fn state_among(&self, open: &[usize]) -> usize {
        self.sizes.iter().position(|size| open.binary_search(size).is_ok()).map_or(0, |at| at + 1)
    }
}

/// A figure by place, by its state in one period, and by its state in the next. It is zero for a
/// place that stays closed.
pub type Changes = Arc<[Vec<Vec<f64>>]>;

/// `Σ_places terms[place][before][after] ≤ side`.
#[derive(Debug, Clone)]
pub struct ChangeRow {
    /// What files and the log call it.
    pub name: Name,
    /// The figure of each change.
    pub terms: Changes,
    /// As the rule states it.
    pub side: f64,
}

impl Network {
    /// The number of sites.
    pub fn site_count(&self) -> usize {
        self.problem.site_count()
    }

    /// The number of sites and suppliers.
    pub fn facility_count(&self) -> usize {
        self.nodes.len()
    }

    /// The positions of a period's cases.
    pub fn cases_of(&self, period: usize) -> std::ops::Range<usize> {
        let futures = self.cases.len() / self.stages.len();
        period * futures..(period + 1) * futures
    }

    /// A client as it is for `product` in `case`; `None` if it needs nothing there.
    #[inline]
    pub fn client(&self, case: &Case, product: usize, client: usize) -> Option<Client> {
        let slice = Slice { period: case.period, future: case.future, product };
        Some(self.problem.client_in(slice, client)).filter(|&terms| !self.problem.is_empty(terms))
    }

    /// Whether what is chosen in one period bears on the next.
    pub fn has_changes(&self) -> bool {
        self.change_costs.is_some() || !self.change_rows.is_empty()
    }

    /// The facilities that `plan` opens. It must have a plan for each slice.
    pub fn schedule_of(&self, plan: &Plan) -> Schedule {
        let open = |plans: &[Plan]| {
            let suppliers =
                plans.iter().flat_map(Plan::open_suppliers).map(|k| k + self.site_count());
            let mut open = Vec::from_iter(plans[0].open().iter().copied().chain(suppliers));
            open.sort_unstable();
            open.dedup();
            open
        };
        plan.slices().chunks(plan.slices().len() / self.stages.len()).map(open).collect()
    }
}
