//! The reductions. Each keeps every plan's sites and assignments possible, at no greater cost.

use std::sync::Arc;

use fl_core::quantity::{Sum, exceeds, safe_limit, safe_minimum, total, widest_minimum};
use fl_core::{Bin, Demand, Layer, Stop};
use fl_model::{Model, Row, State, Supply};

use super::postsolve::Postsolve;
use crate::rules::{Scope, SiteRules};

/// Looking at more pairs than this would delay the search.
const MOST_PAIRS: usize = 1 << 24;

/// Closed sites are taken out once they are this share of all.
const CLOSED_SHARE: f64 = 0.25;

pub(super) struct Draft<'a> {
    pub(super) model: Model,
    pub(super) postsolve: Postsolve,
    pub(super) stop: &'a Stop,
    pub(super) has_no_plan: bool,
}

/// Its name in the log, and a change that says whether it changed anything.
pub(super) type Reduction = (&'static str, fn(&mut Draft) -> bool);

/// Each may open the way for those after it.
pub(super) const REDUCTIONS: [Reduction; 8] = [
    ("the cheapest supplier as a unit cost", fold_supply),
    ("closing sites that cannot be filled", close_unfillable),
    ("fixing what the rows imply", propagate),
    ("dropping closed sites", drop_closed),
    ("dropping rows that cannot bind", drop_idle_rows),
    ("dropping a flow row that cannot bind", drop_idle_flow_row),
    ("dropping capacities that cannot bind", drop_idle_capacities),
    ("flows that are whole anyway", find_whole_flows),
];

/// What each site's cheapest supplier charges becomes a unit cost there, so no inbound cost is
/// negative. If those suppliers are unlimited and open anyway, nothing else is left of them.
fn fold_supply(Draft { model, postsolve, .. }: &mut Draft) -> bool {
    let Some(supply) = model.supply.clone() else { return false };
    for facility in model.suppliers() {
        if model.states[facility] == State::Free && model.costs[facility] == 0.0 {
            model.states[facility] = State::Open;
        }
    }
    let (sites, state) = (model.site_count(), |k: usize| model.states[model.site_count() + k]);
    let usable = Vec::from_iter((0..supply.costs.len()).filter(|&k| state(k) != State::Closed));
    let is_ample =
        |&k: &usize| state(k) == State::Open && supply.capacities[k] >= model.layer.total_demand();
    let ample: Vec<usize> = usable.iter().copied().filter(is_ample).collect();
    let least_costs = |suppliers: &[usize]| -> Vec<f64> {
        let costs = |site: usize| suppliers.iter().map(|&k| supply.costs[k][site]).reduce(f64::min);
        (0..sites).map(|site| costs(site).unwrap_or(f64::INFINITY)).collect()
    };
    let least = least_costs(&usable);
    model.layer = model.layer.map_bins(|site, bin| match least[site] {
        f64::INFINITY => Bin { capacity: 0.0, ..bin },
        cost => Bin { unit_cost: bin.unit_cost + cost, ..bin },
    });
    if least_costs(&ample) == least {
        postsolve.shift = total(model.required().filter(|&k| k >= sites).map(|k| model.costs[k]));
        postsolve.ample_suppliers = Some(ample);
        *model = Model { offset: model.offset + postsolve.shift, ..model.without_supply() };
    } else {
        let residual = |(&cost, least): (&f64, &f64)| match cost {
            f64::INFINITY => cost,
            _ => (cost - least).max(0.0),
        };
        let costs = supply.costs.iter().map(|row| row.iter().zip(&least).map(residual).collect());
        model.supply = Some(Arc::new(Supply { costs: costs.collect(), ..(*supply).clone() }));
    }
    true
}

/// By site: the most demand that it could be sent. That is all of it where pairs are too many to
/// look at.
fn demand_in_reach(layer: &Layer, stop: &Stop) -> Vec<f64> {
    let all = || vec![layer.total_demand(); layer.site_count()];
    let is_indexed = layer.distances().geometry().is_some();
    if !(is_indexed || layer.distances().pair_count() <= MOST_PAIRS) || !layer.has_absent_pairs() {
        return all();
    }
    let (mut loads, mut pairs) = (vec![Sum::default(); layer.site_count()], 0);
    for (client, demand) in layer.demands().iter().enumerate() {
        layer.for_each_site(client, |site, _| {
            loads[site] += demand.amount;
            pairs += 1;
        });
        // The first clients foretell the pairs of the rest.
        let is_too_many = pairs / MOST_PAIRS.div_ceil(layer.client_count()) > 2 * client + 1024;
        if is_too_many || (client % 1024 == 1023 && stop.is_due()) {
            return all();
        }
    }
    loads.into_iter().map(Sum::value).collect()
}

/// The free sites whose minimum load is above the demand in their reach.
pub(crate) fn unfillable_sites(model: &Model, stop: &Stop) -> Vec<usize> {
    let layer = &model.layer;
    let in_reach = if layer.has_min_loads() { demand_in_reach(layer, stop) } else { Vec::new() };
    let is_unfillable = |&site: &usize| {
        model.states[site] == State::Free
            && exceeds(widest_minimum(layer.min_load(site)), in_reach[site])
    };
    (0..in_reach.len()).filter(is_unfillable).collect()
}

fn close_unfillable(Draft { model, stop, .. }: &mut Draft) -> bool {
    let is_too_small = |&site: &usize| {
        let Bin { min_load, capacity, .. } = model.layer.bins()[site];
        model.states[site] == State::Free && exceeds(widest_minimum(min_load), capacity)
    };
    let mut sites = unfillable_sites(model, stop);
    sites.extend((0..model.site_count()).filter(is_too_small));
    sites.iter().for_each(|&site| model.states[site] = State::Closed);
    !sites.is_empty()
}

fn propagate(Draft { model, has_no_plan, .. }: &mut Draft) -> bool {
    let rules = SiteRules::new(model);
    *has_no_plan = Scope::new(&rules, &mut model.states).is_none();
    *has_no_plan || model.states != rules.initial_states
}

fn drop_closed(Draft { model, postsolve, .. }: &mut Draft) -> bool {
    let sites: Vec<usize> = model.usable_sites().collect();
    if sites.is_empty() || sites.len() as f64 > (1.0 - CLOSED_SHARE) * model.site_count() as f64 {
        return false;
    }
    let renumbered =
        |row: &Arc<Row>| Arc::new(row.renumbered(|i| sites.binary_search(&i).ok(), Some));
    let rows = model.rows.iter().map(renumbered).collect();
    *model = model.part(&sites, &Vec::from_iter(0..model.layer.client_count()), rows);
    postsolve.sites = Some(sites);
    true
}

fn drop_idle_rows(Draft { model, .. }: &mut Draft) -> bool {
    let (before, states) = ((model.rows.len(), model.min_open, model.max_open), &model.states);
    let at_worst = |&(site, coefficient): &(usize, f64)| match states[site] {
        State::Open => coefficient,
        State::Free => coefficient.min(0.0),
        State::Closed => 0.0,
    };
    model.rows.retain(|row| total(row.terms.iter().map(at_worst)) < row.side);
    if model.min_open <= model.required().filter(|&it| it < model.site_count()).count() {
        model.min_open = 0;
    }
    if model.max_open >= model.usable_sites().count() {
        model.max_open = usize::MAX;
    }
    before != (model.rows.len(), model.min_open, model.max_open)
}

/// The clients that must be served from within its radius may weigh enough by themselves.
fn drop_idle_flow_row(Draft { model, .. }: &mut Draft) -> bool {
    let demands = model.layer.demands();
    let is_idle = |row: &mut fl_model::FlowRow| {
        let is_sure = |(it, _): &(&Demand, &f64)| it.is_mandatory() && it.reach <= row.radius;
        total(demands.iter().zip(&*row.weights).filter(is_sure).map(|(_, &it)| it)) >= row.side
    };
    model.flow_row.take_if(is_idle).is_some()
}

/// They go only together, since one unlimited site would weaken the rule on the total capacity.
fn drop_idle_capacities(Draft { model, stop, .. }: &mut Draft) -> bool {
    let layer = &model.layer;
    if layer.bins().iter().all(|bin| bin.capacity == f64::INFINITY) {
        return false;
    }
    let in_reach = demand_in_reach(layer, stop);
    let are_idle = model
        .usable_sites()
        .all(|site| layer.capacity(site) >= in_reach[site].max(layer.min_load(site)));
    if are_idle {
        model.layer = layer.map_bins(|_, bin| Bin { capacity: f64::INFINITY, ..bin });
    }
    are_idle
}

/// The kernel's flows are whole where loads are unlimited, or where all demands are equal and the
/// limits count clients.
fn find_whole_flows(Draft { model, .. }: &mut Draft) -> bool {
    if !model.needs_packing() || model.flow_row.is_some() || model.supply.is_some() {
        return false;
    }
    let layer = &model.layer;
    if layer.bins().iter().any(|bin| bin.min_load > 0.0 || bin.capacity < f64::INFINITY) {
        let mut amounts = layer.demands().iter().map(|it| it.amount).filter(|&amount| amount > 0.0);
        let Some(unit) = amounts.next().filter(|&unit| amounts.all(|amount| amount == unit)) else {
            return false;
        };
        let most = layer.client_count() as f64 + 1.0;
        let counted = layer.map_demands(|_, it| Demand { amount: it.amount / unit, ..it });
        model.layer = counted.map_bins(|_, bin| Bin {
            min_load: (safe_minimum(bin.min_load) / unit).ceil().min(most),
            capacity: (safe_limit(bin.capacity) / unit).floor().min(most),
            unit_cost: bin.unit_cost * unit,
        });
    }
    model.has_whole_flows = true;
    true
}
