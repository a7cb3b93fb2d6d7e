//! The problem as the engine reads it: a least cost, with its facts worked out once.

use fl_core::{Feature, Problem, SiteStatus, Sourcing, Stop};

use crate::integrality::has_whole_optimum;
use crate::scope::State;
use crate::tiles::{Columns, Tiles};

/// Totals this close, relative to their size, may differ only by rounding.
pub(crate) const QUANTITY_ROUNDING: f64 = 1e-12;

const MANY_PAIRS: usize = 1_000_000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct SiteTerms {
    pub(crate) fixed_cost: f64,
    pub(crate) min_load: f64,
    /// Infinite where it cannot bind.
    pub(crate) capacity: f64,
    /// The most of the mandatory demand that the site can hold.
    pub(crate) cover: f64,
}

pub(crate) struct Model<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) sites: Vec<SiteTerms>,
    pub(crate) initial_states: Vec<State>,
    /// The limits on the count, tightened by what capacities and minimum loads imply.
    pub(crate) min_open: usize,
    pub(crate) max_open: usize,
    pub(crate) mandatory_demand: f64,
    /// Whether "open capacity covers demand" says more than the limits on the count do.
    pub(crate) needs_cover: bool,
    pub(crate) has_capacities: bool,
    pub(crate) has_min_loads: bool,
    pub(crate) has_absent_pairs: bool,
    pub(crate) is_single: bool,
    /// Whether some best plan for any set of sites costs a whole number.
    pub(crate) is_integral: bool,
    /// No plan costs more than this.
    pub(crate) ceiling: f64,
    pub(crate) columns: Columns,
    pub(crate) tiles: Tiles,
}

impl<'a> Model<'a> {
    /// Returns `None` if `stop` comes first.
    pub(crate) fn new(problem: &'a Problem, stop: &Stop) -> Option<Self> {
        let total_demand = problem.total_demand();
        let mandatory_demand: f64 = mandatory_demands(problem).sum();
        let sites: Vec<SiteTerms> = (0..problem.site_count())
            .map(|site| {
                let capacity = problem.capacity(site);
                SiteTerms {
                    fixed_cost: problem.fixed_cost(site),
                    min_load: problem.min_load(site),
                    capacity: if capacity < total_demand { capacity } else { f64::INFINITY },
                    cover: capacity.min(mandatory_demand),
                }
            })
            .collect();
        let initial_states: Vec<State> =
            (0..sites.len()).map(|site| initial_state(problem, site)).collect();
        let usable = || {
            let with_states = sites.iter().zip(&initial_states);
            with_states.filter(|(_, state)| **state != State::Closed).map(|(site, _)| site)
        };
        let most = most_to_fill(usable().map(|site| site.min_load).collect(), total_demand);
        let min_open = fewest_open(problem);
        let max_open = problem.max_open().map_or(most, |limit| limit.min(most));
        let least_cover = usable().map(|site| site.cover).fold(f64::INFINITY, f64::min);
        let columns = Columns::new(problem, stop)?;
        let tiles = Tiles::new(problem, &columns, stop)?;
        let has_capacities = usable().any(|site| site.capacity.is_finite());
        let has_min_loads = usable().any(|site| site.min_load > 0.0);
        let is_single = problem.sourcing() == Sourcing::Single;
        let has_whole_shares = is_single || !(has_capacities || has_min_loads);
        Some(Self {
            problem,
            min_open,
            max_open,
            mandatory_demand,
            needs_cover: least_cover * (min_open as f64) < mandatory_demand,
            has_capacities,
            has_min_loads,
            has_absent_pairs: problem.has(Feature::AbsentPairs),
            is_single,
            is_integral: has_whole_optimum(problem, has_whole_shares),
            ceiling: ceiling(problem, max_open, tiles.dearest()),
            sites,
            initial_states,
            columns,
            tiles,
        })
    }

    pub(crate) fn site_count(&self) -> usize {
        self.sites.len()
    }

    pub(crate) fn has_loads(&self) -> bool {
        self.has_capacities || self.has_min_loads
    }

    /// Only a minimum load can make a price below the client's cheapest cost worth offering.
    #[inline(always)]
    pub(crate) fn price_floor(&self) -> f32 {
        if self.has_min_loads { -1e25 } else { 0.0 }
    }

    /// Whether it is worth smoothing at length, and a solve of the kernel is too dear to waste.
    pub(crate) fn is_large(&self) -> bool {
        self.site_count() * self.columns.len() > MANY_PAIRS
    }

    /// Whether sites of this much [`cover`](SiteTerms::cover) can hold the mandatory demand.
    pub(crate) fn is_covered_by(&self, cover: f64) -> bool {
        cover >= self.needed_cover()
    }

    pub(crate) fn needed_cover(&self) -> f64 {
        self.mandatory_demand * (1.0 - QUANTITY_ROUNDING)
    }
}

fn initial_state(problem: &Problem, site: usize) -> State {
    match problem.sites()[site].status() {
        SiteStatus::Required => State::Open,
        SiteStatus::Candidate if problem.min_load(site) <= problem.capacity(site) => State::Free,
        _ => State::Closed,
    }
}

fn mandatory_demands(problem: &Problem) -> impl Iterator<Item = f64> {
    let mandatory = (0..problem.client_count()).filter(|&client| problem.penalty(client).is_none());
    mandatory.map(|client| problem.demand(client))
}

/// No plan opens fewer sites.
pub(crate) fn fewest_open(problem: &Problem) -> usize {
    let usable =
        (0..problem.site_count()).filter(|&site| initial_state(problem, site) != State::Closed);
    let mut capacities: Vec<f64> = usable.map(|site| problem.capacity(site)).collect();
    capacities.sort_unstable_by(|a, b| b.total_cmp(a));
    let mut missing = mandatory_demands(problem).sum::<f64>() * (1.0 - QUANTITY_ROUNDING);
    let is_needed = |capacity: &f64| {
        let is_needed = missing > 0.0;
        missing -= capacity;
        is_needed
    };
    let to_cover = capacities.into_iter().take_while(is_needed).count();
    problem.min_open().max(to_cover).max(mandatory_demands(problem).take(1).count())
}

fn most_to_fill(mut min_loads: Vec<f64>, demand: f64) -> usize {
    min_loads.sort_unstable_by(f64::total_cmp);
    let mut left = demand * (1.0 + QUANTITY_ROUNDING);
    let fits = |load: &f64| {
        left -= load;
        left >= 0.0
    };
    min_loads.into_iter().take_while(fits).count()
}

fn ceiling(problem: &Problem, max_open: usize, dearest_service: f64) -> f64 {
    let mut fixed: Vec<f64> =
        (0..problem.site_count()).map(|site| problem.fixed_cost(site).max(0.0)).collect();
    fixed.sort_unstable_by(|a, b| b.total_cmp(a));
    let penalties = (0..problem.client_count()).filter_map(|client| problem.penalty(client));
    let penalties: f64 = penalties.map(|penalty| penalty.max(0.0)).sum();
    fixed.iter().take(max_open).sum::<f64>() + penalties + dearest_service
}
