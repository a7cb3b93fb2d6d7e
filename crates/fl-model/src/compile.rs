//! From a problem's named rules to decisions and rows. **A new rule is a function here.**

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use fl_core::quantity::total;
use fl_core::{Demand, Layer, Objective, Problem, SiteStatus, Sourcing, Stop};

use crate::model::{Model, State, Supply};
use crate::objectives;
use crate::rows::{FlowRow, Name, Row};
use crate::spacing::spacing;

impl Model {
    /// The model whose plans are those of `problem`, with the same sites, clients and suppliers.
    /// The problem must not be [a network](Problem::is_network).
    pub fn compile(problem: &Problem) -> Self {
        Self::compile_within(problem, &Stop::never()).expect("nothing stops it")
    }

    /// As [`compile`](Self::compile), but `None` if it takes long and `stop` comes first.
    pub fn compile_within(problem: &Problem, stop: &Stop) -> Option<Self> {
        let mut costs = Vec::from_iter(facility_costs(problem));
        for (site, cost) in costs.iter_mut().enumerate().take(problem.site_count()) {
            *cost += problem.if_costs_count(change_cost(problem, site));
        }
        let layer = layer(problem);
        let mut model = Self {
            states: facility_states(problem),
            places: (0..costs.len()).map(|at| problem.first_size(at)).collect(),
            costs,
            min_open: problem.min_open(),
            max_open: problem.max_open().unwrap_or(usize::MAX),
            rows: rows_on_sites(problem)
                .chain(budget(problem))
                .chain(caps_on_change(problem))
                .map(Arc::new)
                .collect(),
            supply: supply(problem).map(Arc::new),
            flow_row: service_level(problem),
            is_single: problem.sourcing() == Sourcing::Single,
            is_nearest: false,
            has_whole_flows: false,
            is_minimax: problem.objective() == Objective::Center
                && layer.demands().iter().any(Demand::is_mandatory),
            set_cost: None,
            offset: problem.if_costs_count(cost_of_closing_all(problem))
                - problem.objective_from_cost(0.0),
            layer,
        };
        model.is_nearest =
            problem.is_nearest_only() && (model.has_loads() || model.layer.has_unit_costs());
        let backup = backup(&model, 0..problem.client_count(), problem.sites_in_reach(), stop)?;
        model.rows.extend(backup.into_iter().chain(spacing(problem, stop)?).map(Arc::new));
        objectives::restate(model, problem, stop)
    }
}

/// By facility: what being open adds to the minimised cost.
pub(crate) fn facility_costs(problem: &Problem) -> impl Iterator<Item = f64> {
    let suppliers = (0..problem.suppliers().len()).map(|it| problem.supplier_fixed_cost(it));
    (0..problem.site_count()).map(|site| problem.fixed_cost(site)).chain(suppliers)
}

pub(crate) fn facility_states(problem: &Problem) -> Vec<State> {
    let sites = (0..problem.site_count()).map(|site| match problem.sites()[site].status() {
        SiteStatus::Required if !problem.must_open(site) => State::Free,
        status => state_of(status),
    });
    sites.chain(problem.suppliers().iter().map(|it| state_of(it.status()))).collect()
}

/// The rows that are the same in every period.
pub(crate) fn rows_on_sites(problem: &Problem) -> impl Iterator<Item = Row> {
    groups(problem).chain(sizes(problem))
}

fn state_of(status: SiteStatus) -> State {
    match status {
        SiteStatus::Required => State::Open,
        SiteStatus::Forbidden => State::Closed,
        _ => State::Free,
    }
}

/// An empty client has no pairs, so that no distance of its own counts.
fn layer(problem: &Problem) -> Layer {
    let is_empty = |client| problem.is_empty_client(client);
    match (0..problem.client_count()).any(is_empty) {
        true => problem.layer().map_demands(|client, demand| match is_empty(client) {
            true => Demand { reach: f64::NEG_INFINITY, ..demand },
            false => demand,
        }),
        false => problem.layer().clone(),
    }
}

fn supply(problem: &Problem) -> Option<Supply> {
    let suppliers = 0..problem.suppliers().len();
    let costs_from = |supplier| {
        let cost = |site| problem.inbound_cost(supplier, site).unwrap_or(f64::INFINITY);
        (0..problem.site_count()).map(cost).collect()
    };
    (!suppliers.is_empty()).then(|| Supply {
        costs: suppliers.clone().map(costs_from).collect(),
        capacities: suppliers.map(|supplier| problem.supplier_capacity(supplier)).collect(),
    })
}

fn groups(problem: &Problem) -> impl Iterator<Item = Row> {
    problem.groups().iter().enumerate().flat_map(|(index, group)| {
        let (sites, name) = (|| group.sites().iter().copied(), |stem| Name::new(stem, &[index]));
        let least = Some(group.min_open()).filter(|&count| count > 0);
        let least = least.map(|count| Row::count_at_least(name("min_open"), sites(), count));
        let most =
            group.max_open().map(|count| Row::count_at_most(name("max_open"), sites(), count));
        least.into_iter().chain(most)
    })
}

fn sizes(problem: &Problem) -> impl Iterator<Item = Row> {
    problem.size_sets().iter().flat_map(|sizes| {
        let (all, name) = (|| sizes.iter().copied(), |stem| Name::new(stem, &sizes[..1]));
        let is_required = all().any(|size| problem.sites()[size].status() == SiteStatus::Required);
        let some = is_required.then(|| Row::count_at_least(name("some_size"), all(), 1));
        [Row::count_at_most(name("one_size"), all(), 1)].into_iter().chain(some)
    })
}

/// What a plan pays for changes is this, plus the [`change_cost`] of each site that it opens.
fn cost_of_closing_all(problem: &Problem) -> f64 {
    total(problem.sites().iter().filter(|site| site.is_open_before()).map(|it| it.closing_cost()))
}

fn change_cost(problem: &Problem, site: usize) -> f64 {
    let before = problem.size_before(site);
    problem.change_cost(before, Some(site)) - problem.change_cost(before, None)
}

fn budget(problem: &Problem) -> Option<Row> {
    let left = problem.budget()? - cost_of_closing_all(problem);
    let cost =
        |site: usize| (site, problem.sites()[site].fixed_cost() + change_cost(problem, site));
    Some(Row::at_most(Name::new("budget", &[]), (0..problem.site_count()).map(cost), left))
}

fn caps_on_change(problem: &Problem) -> impl Iterator<Item = Row> {
    let sites = move |was_open: bool| {
        (0..problem.site_count()).filter(move |&it| problem.size_before(it).is_some() == was_open)
    };
    let openings = |most| Row::count_at_most(Name::new("max_openings", &[]), sites(false), most);
    let closings = |most| {
        let today = problem.sites().iter().filter(|site| site.is_open_before()).count();
        Row::count_at_least(Name::new("max_closings", &[]), sites(true), today.saturating_sub(most))
    };
    problem.max_openings().map(openings).into_iter().chain(problem.max_closings().map(closings))
}

fn service_level(problem: &Problem) -> Option<FlowRow> {
    let level = problem.service_level()?;
    let side = level.share() * problem.total_weight();
    (side > 0.0).then(|| FlowRow {
        name: Name::new("service_level", &[]),
        weights: problem.clients().iter().map(|client| client.weight()).collect(),
        radius: level.distance(),
        side,
    })
}

/// `count` sites in reach of `clients`: one row for each distinct reach, unless a smaller one that must be kept
/// implies it. It is named after the first client that has that reach.
pub(crate) fn backup(
    model: &Model,
    clients: Range<usize>,
    count: usize,
    stop: &Stop,
) -> Option<Vec<Row>> {
    if count <= 1 {
        return Some(Vec::new());
    }
    let is_optional = |client| model.layer.penalty(client).is_some();
    backup_rows(
        clients_by_reach(model, clients, stop)?,
        (model.site_count(), count),
        is_optional,
        stop,
    )
}

pub(crate) fn backup_rows(
    clients_by_reach: BTreeMap<Vec<u32>, Vec<usize>>,
    (site_count, count): (usize, usize),
    is_optional: impl Fn(usize) -> bool,
    stop: &Stop,
) -> Option<Vec<Row>> {
    let mut reaches = Vec::from_iter(clients_by_reach);
    reaches.sort_by_key(|(sites, _)| sites.len());
    let mut firm_by_first_site: Vec<Vec<&[u32]>> = vec![Vec::new(); site_count];
    let mut rows = Vec::new();
    for (done, (sites, clients)) in reaches.iter().enumerate() {
        is_on_time(done, stop).then_some(())?;
        let is_inside = |firm: &&[u32]| firm.iter().rev().all(|s| sites.binary_search(s).is_ok());
        if sites.iter().any(|&site| firm_by_first_site[site as usize].iter().any(is_inside)) {
            continue;
        }
        let members = sites.iter().map(|&site| site as usize);
        let mut row = Row::count_at_least(Name::new("backup", &clients[..1]), members, count);
        if clients.iter().all(|&client| is_optional(client)) {
            row.waiving_clients.clone_from(clients);
        } else if let Some(&first) = sites.first() {
            firm_by_first_site[first as usize].push(sites);
        }
        rows.push(row);
    }
    Some(rows)
}

fn clients_by_reach(
    model: &Model,
    clients: Range<usize>,
    stop: &Stop,
) -> Option<BTreeMap<Vec<u32>, Vec<usize>>> {
    let (layer, mut by_reach) = (&model.layer, BTreeMap::<_, Vec<_>>::new());
    let reaches_all =
        |&client: &usize| layer.distances().is_complete() && layer.reach(client) == f64::INFINITY;
    let clients = clients.filter(|&j| layer.reach(j) > f64::NEG_INFINITY);
    let (unlimited, limited): (Vec<usize>, Vec<usize>) = clients.partition(reaches_all);
    if !unlimited.is_empty() {
        by_reach.insert(model.usable_sites().map(|site| site as u32).collect(), unlimited);
    }
    for (done, client) in limited.into_iter().enumerate() {
        is_on_time(done, stop).then_some(())?;
        let mut sites = Vec::new();
        layer.for_each_site(client, |site, _| {
            sites.extend((model.states[site] != State::Closed).then_some(site as u32));
        });
        sites.sort_unstable();
        by_reach.entry(sites).or_default().push(client);
    }
    Some(by_reach)
}

/// A small problem is compiled whatever the time.
pub(crate) fn is_on_time(done: usize, stop: &Stop) -> bool {
    done % 1024 < 1023 || !stop.is_due()
}
