//! Parts of a model that share no client and no row are searched one by one.

use std::sync::Arc;

use fl_core::quantity::total;
use fl_core::{Assignment, Plan, Stop};
use fl_model::{Claim, Model, Row, State, Store};
use fl_search::{DisjointSets, Task, advance_parts};

use super::entrants;
use crate::job::Job;

const SOURCE: &str = "independent parts";

/// Looking at more pairs than this would delay the search.
const MOST_PAIRS: usize = 1 << 23;

#[derive(Clone, Default)]
struct Part {
    /// Both in ascending order.
    sites: Vec<usize>,
    clients: Vec<usize>,
    rows: Vec<Arc<Row>>,
}

pub(super) async fn solve(job: Job) {
    let is_worthwhile = job.model().site_count() > job.options.thresholds.split_sites
        && job.store.goal.ceiling == f64::INFINITY
        && is_separable(job.model())
        && !entrants::is_covered_whole(&job);
    let Some(parts) = is_worthwhile.then(|| find_parts(job.model(), job.clock.stop())).flatten()
    else {
        return entrants::solve(job).await;
    };
    job.store.note(format_args!("method: {} independent parts", parts.len()));
    // Where gains and costs cancel, the parts' gaps are too wide for their sum.
    for gap in [job.store.goal.gap, 0.0] {
        if job.go_on().await {
            search_parts(&job, &parts, gap).await;
        }
    }
}

async fn search_parts(job: &Job, parts: &[Part], gap: f64) {
    let (mut stores, mut tasks, mut joined_cost) = (Vec::new(), Vec::new(), f64::INFINITY);
    for part in parts {
        if job.clock.is_over() {
            return;
        }
        let store = Arc::new(part.store(&job.store, gap));
        let own = Job::new(Arc::clone(&store), job.clock.part(u64::MAX), &job.options);
        tasks.push(own.task(entrants::solve));
        stores.push(store);
    }
    while !tasks.iter().all(Task::is_done) && job.go_on().await {
        let unfinished = tasks.iter_mut().filter(|task| !task.is_done());
        advance_parts(unfinished.collect(), job.clock.left_in_turn(), true);
        let cost = total(stores.iter().map(|store| store.cost()));
        if cost < std::mem::replace(&mut joined_cost, cost) {
            job.store.offer(join(parts, &stores), SOURCE);
        }
        let bounds = || stores.iter().map(|store| store.bound());
        let is_infeasible = bounds().any(|bound| bound == f64::INFINITY);
        let bound = if is_infeasible { f64::INFINITY } else { total(bounds()) };
        job.store.raise(Claim::OnAll(bound), SOURCE);
    }
}

fn join(parts: &[Part], stores: &[Arc<Store>]) -> Plan {
    let (mut open, mut assignments) = (Vec::new(), Vec::new());
    for (Part { sites, clients, .. }, store) in parts.iter().zip(stores) {
        let plan = store.best().map(|best| best.plan).unwrap_or_default();
        open.extend(plan.open().iter().map(|&site| sites[site]));
        let whole = |it: &Assignment| Assignment::new(sites[it.site], clients[it.client], it.share);
        assignments.extend(plan.assignments().iter().map(whole));
    }
    Plan::new(open, assignments)
}

impl Part {
    fn store(&self, whole: &Store, gap: f64) -> Store {
        let (site, client) = (place_in(&self.sites), place_in(&self.clients));
        let rows = self.rows.iter().map(|row| Arc::new(row.renumbered(site, client))).collect();
        let mut model = whole.model.part(&self.sites, &self.clients, rows);
        // Under a negative offset the objective is the penalties saved, and so is each part's.
        let penalties = || total(model.layer.demands().iter().map(|demand| demand.penalty));
        model.offset = if model.offset < 0.0 { -penalties() } else { 0.0 };
        let known = whole.known().map(|known| self.of(&known.plan));
        let store = Store::new(model, whole.goal.with_gap(|_| gap)).audited_by(known);
        whole.best().and_then(|best| store.offer(self.of(&best.plan), "a start"));
        whole.hints(0).iter().for_each(|hint| store.hint(Arc::new(self.of(hint))));
        store
    }

    fn of(&self, plan: &Plan) -> Plan {
        let within = self.clients.iter().enumerate().flat_map(|(place, &client)| {
            let served = plan.assignments_of(client).iter();
            served.filter_map(move |it| {
                Some(Assignment::new(place_in(&self.sites)(it.site)?, place, it.share))
            })
        });
        Plan::new((0..self.sites.len()).filter(|&place| plan.is_open(self.sites[place])), within)
    }
}

fn place_in(members: &[usize]) -> impl Fn(usize) -> Option<usize> + Copy {
    |member| members.binary_search(&member).ok()
}

/// Whether only pairs and rows link the sites.
fn is_separable(model: &Model) -> bool {
    let Model {
        min_open,
        max_open,
        supply,
        flow_row,
        is_minimax,
        set_cost,
        layer,
        // `find_parts` follows these.
        rows: _,
        // Each of these is about one site or one client.
        costs: _,
        states: _,
        places: _,
        is_single: _,
        is_nearest: _,
        has_whole_flows: _,
        offset: _,
    } = model;
    (*min_open, *max_open, *is_minimax) == (0, usize::MAX, false)
        && set_cost.is_none()
        && supply.is_none()
        && flow_row.is_none()
        && layer.has_absent_pairs()
}

/// Returns `None` unless there are several. Sites and clients with no pair at all join the smallest.
fn find_parts(model: &Model, stop: &Stop) -> Option<Vec<Part>> {
    let (layer, mut sets) = (&model.layer, DisjointSets::new(model.site_count()));
    let (mut homes, mut pairs) = (vec![None; layer.client_count()], 0);
    // A row without sites can only be waived, and its clients then have no site either.
    let rows = || model.rows.iter().filter(|row| !row.terms.is_empty());
    for row in rows() {
        sets.join(row.terms.iter().map(|term| term.0));
        row.waiving_clients.iter().for_each(|&client| homes[client] = Some(row.terms[0].0));
    }
    for (client, home) in homes.iter_mut().enumerate() {
        layer.for_each_site(client, |site, _| {
            pairs += 1;
            if model.states[site] != State::Closed {
                sets.join([*home.get_or_insert(site), site]);
            }
        });
        if sets.count() == 1 || pairs > MOST_PAIRS || (client % 1024 == 0 && stop.is_due()) {
            return None;
        }
    }
    let (loose, mut parts) = (model.site_count(), vec![Part::default(); model.site_count() + 1]);
    for (client, home) in homes.into_iter().enumerate() {
        parts[home.map_or(loose, |site| sets.leader(site))].clients.push(client);
    }
    let has_clients: Vec<bool> = parts.iter().map(|part| !part.clients.is_empty()).collect();
    let mut part_of = |site| Some(sets.leader(site)).filter(|&it| has_clients[it]).unwrap_or(loose);
    (0..model.site_count()).for_each(|site| parts[part_of(site)].sites.push(site));
    rows().for_each(|row| parts[part_of(row.terms[0].0)].rows.push(Arc::clone(row)));
    let loose = parts.pop()?;
    parts.retain(|part| !part.sites.is_empty());
    parts.sort_by_key(|part| part.sites.len() * part.clients.len());
    let [Part { sites, clients, rows }, _, ..] = &mut parts[..] else { return None };
    rows.extend(loose.rows);
    for (list, loose) in [(sites, loose.sites), (clients, loose.clients)] {
        list.extend(loose);
        list.sort_unstable();
    }
    Some(parts)
}
