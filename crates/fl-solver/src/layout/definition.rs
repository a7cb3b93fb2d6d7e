use fl_core::quantity::{exceeds, total};
use fl_core::{Layer, Plan, Stop};
use fl_model::Model;

use super::clients::ClientBlocks;
use super::multipliers::{Multipliers, Relaxed};
use super::supply::Supply;
use super::tiles::Tiles;
use crate::lanes::Lanes;
use crate::rules::SiteRules;
use crate::thresholds::Thresholds;

#[derive(Debug, Clone, Copy)]
pub(crate) struct LoadLimits {
    pub(crate) min_load: f64,
    /// Infinite where it cannot bind.
    pub(crate) capacity: f64,
}

pub(crate) struct Layout<'a> {
    pub(crate) model: &'a Model,
    pub(crate) layer: &'a Layer,
    pub(crate) rules: SiteRules,
    /// By site.
    pub(crate) limits: Vec<LoadLimits>,
    pub(crate) clients: ClientBlocks,
    pub(crate) tiles: Tiles,
    pub(crate) supply: Option<Supply>,
    pub(crate) multipliers: Multipliers,
    has_capacities: bool,
    pub(crate) has_min_loads: bool,
    /// Whether the search must see to it that clients are whole.
    pub(crate) is_single: bool,
    pub(crate) is_large: bool,
    many_open: usize,
    /// No plan costs more than this.
    pub(crate) ceiling: f64,
}

impl<'a> Layout<'a> {
    /// Returns `None` if `stop` comes first. No inbound cost may be negative, which presolve sees to.
    pub(crate) fn new(model: &'a Model, thresholds: Thresholds, stop: &Stop) -> Option<Self> {
        let (layer, clients) = (&model.layer, ClientBlocks::new(model, stop)?);
        let tiles = Tiles::new(layer, &clients, thresholds.stored_pairs, stop)?;
        let (rules, limits, supply) =
            (SiteRules::new(model), load_limits(layer), Supply::new(model));
        let has_min_loads = model.usable_sites().any(|site| limits[site].min_load > 0.0);
        let dearest_supply = supply.as_ref().map_or(0.0, Supply::dearest);
        Some(Self {
            model,
            layer,
            multipliers: Multipliers::new(model, &clients, &rules, has_min_loads),
            many_open: thresholds.many_open,
            has_capacities: model.usable_sites().any(|site| limits[site].capacity.is_finite()),
            has_min_loads,
            is_single: model.needs_packing(),
            is_large: layer.site_count() * layer.client_count() > thresholds.small_pairs,
            ceiling: ceiling(model, rules.sites.max_open) + tiles.dearest() + dearest_supply,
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
        self.model.costs.len()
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
        open.iter().map(|&facility| self.model.costs[facility]).sum()
    }

    /// What `multipliers` offer for a unit brought to `site`, in the model's units.
    pub(crate) fn inflow_price(&self, multipliers: &[Lanes], site: usize) -> f64 {
        let price = |_| self.multipliers.price(multipliers, Relaxed::Inflow(site));
        self.supply.as_ref().map_or(0.0, price) * self.clients.load_price_unit()
    }

    /// `sites`, and the suppliers that are open under `plan`.
    pub(crate) fn facilities_with_sites(&self, plan: &Plan, sites: &[usize]) -> Vec<usize> {
        let suppliers =
            self.model.facilities_of(plan).into_iter().filter(|&i| !self.rules.is_site(i));
        sites.iter().copied().chain(suppliers).collect()
    }
}

fn load_limits(layer: &Layer) -> Vec<LoadLimits> {
    let demand = layer.total_demand();
    let limits = |site| {
        let capacity = Some(layer.capacity(site)).filter(|&capacity| exceeds(demand, capacity));
        LoadLimits { min_load: layer.min_load(site), capacity: capacity.unwrap_or(f64::INFINITY) }
    };
    (0..layer.site_count()).map(limits).collect()
}

/// The most that a plan pays in fixed costs and in penalties.
fn ceiling(model: &Model, max_open: usize) -> f64 {
    let (sites, suppliers) = model.costs.split_at(model.site_count());
    let mut sites = sites.to_vec();
    sites.sort_unstable_by(|a, b| b.total_cmp(a));
    let penalties =
        (0..model.layer.client_count()).filter_map(|client| model.layer.penalty(client));
    let costs = sites.into_iter().take(max_open).chain(suppliers.iter().copied()).chain(penalties);
    total(costs.map(|cost| cost.max(0.0)))
}
