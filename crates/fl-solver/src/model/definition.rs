use fl_core::quantity::{exceeds, total};
use fl_core::{Feature, Problem, Sourcing, Stop};

use super::clients::ClientBlocks;
use super::integrality::has_whole_optimum;
use super::multipliers::{Multipliers, Relaxed};
use super::supply::Supply;
use super::tiles::Tiles;
use crate::lanes::Lanes;
use crate::rules::{SiteRow, SiteRules, State};
use crate::thresholds::Thresholds;

#[derive(Debug, Clone, Copy)]
pub(crate) struct LoadLimits {
    pub(crate) min_load: f64,
    /// Infinite where it cannot bind.
    pub(crate) capacity: f64,
}

pub(crate) struct Model<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) rules: SiteRules,
    /// By facility.
    pub(crate) fixed_costs: Vec<f64>,
    /// By site.
    pub(crate) limits: Vec<LoadLimits>,
    pub(crate) clients: ClientBlocks,
    pub(crate) tiles: Tiles,
    pub(crate) supply: Option<Supply>,
    pub(crate) multipliers: Multipliers,
    pub(crate) has_capacities: bool,
    pub(crate) has_min_loads: bool,
    pub(crate) has_absent_pairs: bool,
    pub(crate) is_single: bool,
    pub(crate) is_large: bool,
    many_open: usize,
    /// Whether some best plan for any set of sites costs a whole number.
    pub(crate) is_integral: bool,
    /// No plan costs more than this.
    pub(crate) ceiling: f64,
}

impl<'a> Model<'a> {
    /// Returns `None` if `stop` comes first. No inbound cost may be negative.
    pub(crate) fn new(
        problem: &'a Problem,
        side_rows: &[SiteRow],
        thresholds: Thresholds,
        stop: &Stop,
    ) -> Option<Self> {
        let clients = ClientBlocks::new(problem, stop)?;
        let tiles = Tiles::new(problem, &clients, thresholds.stored_pairs, stop)?;
        let rules = SiteRules::new(problem, side_rows);
        let limits = load_limits(problem);
        let with_states = || limits.iter().zip(&rules.initial_states);
        let usable = || with_states().filter(|(_, state)| **state != State::Closed);
        let has_capacities = usable().any(|(limits, _)| limits.capacity.is_finite());
        let has_min_loads = usable().any(|(limits, _)| limits.min_load > 0.0);
        let supply = Supply::new(problem);
        let sites = (0..problem.site_count()).map(|site| problem.fixed_cost(site));
        let suppliers = (0..problem.suppliers().len()).map(|k| problem.supplier_fixed_cost(k));
        let dearest_supply = supply.as_ref().map_or(0.0, Supply::dearest);
        Some(Self {
            problem,
            fixed_costs: sites.chain(suppliers).collect(),
            multipliers: Multipliers::new(problem, &clients, &rules, has_min_loads),
            many_open: thresholds.many_open,
            has_capacities,
            has_min_loads,
            has_absent_pairs: problem.has(Feature::AbsentPairs),
            is_single: problem.sourcing() == Sourcing::Single,
            is_large: problem.site_count() * problem.client_count() > thresholds.small_pairs,
            is_integral: has_whole_optimum(problem, has_capacities || has_min_loads),
            ceiling: ceiling(problem, rules.sites.max_open) + tiles.dearest() + dearest_supply,
            rules,
            limits,
            clients,
            tiles,
            supply,
        })
    }

    pub(crate) fn site_count(&self) -> usize {
        self.limits.len()
    }

    pub(crate) fn facility_count(&self) -> usize {
        self.fixed_costs.len()
    }

    pub(crate) fn has_loads(&self) -> bool {
        self.has_capacities || self.has_min_loads
    }

    /// Whether a plan with this many open sites is best worked on piece by piece: any step that
    /// takes in all of them is then far too slow for what it changes.
    pub(crate) fn is_finely_divided(&self, open_count: usize) -> bool {
        open_count > self.many_open && self.is_large && !self.has_loads()
    }

    pub(crate) fn fixed_cost_of(&self, open: &[usize]) -> f64 {
        open.iter().map(|&facility| self.fixed_costs[facility]).sum()
    }

    /// What `multipliers` offer for a unit brought to `site`, in the problem's units.
    pub(crate) fn inflow_price(&self, multipliers: &[Lanes], site: usize) -> f64 {
        let price = |_| self.multipliers.price(multipliers, Relaxed::Inflow(site));
        self.supply.as_ref().map_or(0.0, price) * self.clients.load_price_unit()
    }

    /// The sites among `open`, and the suppliers, each numbered as the problem has them.
    pub(crate) fn by_tier(&self, open: &[usize]) -> (Vec<usize>, Vec<usize>) {
        let sites = open.iter().copied().filter(|&facility| self.rules.is_site(facility));
        let suppliers = open.iter().filter_map(|facility| facility.checked_sub(self.site_count()));
        (sites.collect(), suppliers.collect())
    }

    /// `sites`, and the suppliers among the [facilities of](Self::facilities_of) `plan`.
    pub(crate) fn facilities_with_sites(
        &self,
        plan: &fl_core::Plan,
        sites: &[usize],
    ) -> Vec<usize> {
        let suppliers = self.facilities_of(plan).into_iter().filter(|&i| !self.rules.is_site(i));
        sites.iter().copied().chain(suppliers).collect()
    }

    /// The facilities that `plan` opens, and the suppliers that are open in any plan.
    pub(crate) fn facilities_of(&self, plan: &fl_core::Plan) -> Vec<usize> {
        let sites = plan.open().iter().copied().filter(|&site| self.rules.is_site(site));
        let is_open = |&facility: &usize| {
            self.rules.initial_states[facility] == State::Open
                || plan.open_suppliers().contains(&(facility - self.site_count()))
        };
        sites.chain(self.rules.suppliers.members.clone().filter(is_open)).collect()
    }
}

fn load_limits(problem: &Problem) -> Vec<LoadLimits> {
    let demand = problem.total_demand();
    let limits = |site| {
        let capacity = Some(problem.capacity(site)).filter(|&capacity| exceeds(demand, capacity));
        LoadLimits { min_load: problem.min_load(site), capacity: capacity.unwrap_or(f64::INFINITY) }
    };
    (0..problem.site_count()).map(limits).collect()
}

/// The most that a plan pays in fixed costs and in penalties.
fn ceiling(problem: &Problem, max_open: usize) -> f64 {
    let mut fixed: Vec<f64> =
        (0..problem.site_count()).map(|site| problem.fixed_cost(site).max(0.0)).collect();
    fixed.sort_unstable_by(|a, b| b.total_cmp(a));
    let penalties = (0..problem.client_count()).filter_map(|client| problem.penalty(client));
    let suppliers = (0..problem.suppliers().len()).map(|k| problem.supplier_fixed_cost(k));
    total(
        fixed
            .into_iter()
            .take(max_open)
            .chain(suppliers)
            .chain(penalties.map(|penalty| penalty.max(0.0))),
    )
}
