//! A few neighbouring open sites, their clients and the closed sites near them, as a small problem.

use std::collections::BTreeMap;

use fl_core::ndarray::Array2;
use fl_core::quantity::total;
use fl_core::{
    Assignment, Client, CostBasis, Distances, Plan, Problem, ProblemBuilder, ServiceLevel, Site,
    SiteStatus,
};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::guide::Guide;
use crate::model::{Model, ServiceRow};
use crate::rules::{SiteRow, State, Tally};

/// The clients sampled from each open site to find its neighbours.
const SAMPLED_CLIENTS: usize = 6;

/// Each of them names at least this many sites.
const FEWEST_NEIGHBOURS: usize = 10;

/// The closed sites for each open one. Under single sourcing the assignment matters more.
const CLOSED_PER_OPEN: usize = 10;
const CLOSED_PER_OPEN_IF_SINGLE: usize = 3;

pub(super) struct Region {
    /// The open sites first.
    sites: Vec<usize>,
    open_count: usize,
    /// By open site: its place among them.
    places: BTreeMap<usize, usize>,
    /// Each client, with the share of it that the region is responsible for.
    clients: Vec<(usize, f64)>,
}

impl Region {
    /// A random region of about `size` of the open sites of `plan`, from `centres` outwards.
    pub(super) fn around(
        centres: Vec<usize>,
        model: &Model,
        guide: &Guide,
        plan: &Plan,
        size: usize,
        rng: &mut ChaCha8Rng,
    ) -> Self {
        let (mut sites, mut closed) = grow(centres, model, plan, size, rng);
        closed.retain(|&site| guide.decisions.states[site] != State::Closed);
        let blurred =
            |site: usize| (guide.costs_of_opening[site] * rng.random_range(0.5..1.0), site);
        let mut ranked: Vec<(f64, usize)> = closed.into_iter().map(blurred).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let open_count = sites.len();
        let most_closed =
            if model.is_single { CLOSED_PER_OPEN_IF_SINGLE } else { CLOSED_PER_OPEN } * open_count;
        sites.extend(ranked.into_iter().take(most_closed).map(|(_, site)| site));
        let mut clients = responsibilities(model, plan, &sites[..open_count]);
        // Growth from open sites never reaches a district that has none.
        let is_unserved = |&client: &usize| plan.assignments_of(client).is_empty();
        let unserved: Vec<usize> = clients.iter().map(|it| it.0).filter(is_unserved).collect();
        if let Some(&client) = unserved.choose(rng) {
            let near = model.problem.cheapest_sites(client, FEWEST_NEIGHBOURS).into_iter();
            let is_new = |&site: &usize| {
                let is_spare = guide.decisions.states[site] != State::Closed && !plan.is_open(site);
                is_spare && !sites.contains(&site)
            };
            sites.extend(near.map(|pair| pair.0).filter(is_new).collect::<Vec<_>>());
        }
        drop_hopeless(model, plan, &sites, &mut clients);
        let places = sites[..open_count].iter().copied().zip(0..).collect();
        Self { sites, open_count, places, clients }
    }

    pub(super) fn sites(&self) -> &[usize] {
        &self.sites
    }

    /// What the rows on sites ask of the region, if the rest of `plan` stays.
    pub(super) fn rows(&self, model: &Model, plan: &Plan, with_budget: bool) -> Vec<SiteRow> {
        let place_of = |client: usize| {
            let is_inside = |it: &Assignment| self.place_of_open(it.site).is_some();
            let place = self.clients.binary_search_by_key(&client, |it| it.0).ok();
            place.filter(|_| plan.assignments_of(client).iter().all(is_inside))
        };
        model.rules.rows_left_for(&self.sites, |site| plan.is_open(site), place_of, with_budget)
    }

    /// The region as a problem with no rows on sites. Suppliers are a unit cost at the root's prices.
    pub(super) fn problem(
        &self,
        model: &Model,
        guide: &Guide,
        plan: &Plan,
        budget_price: Option<f64>,
    ) -> Option<Problem> {
        let whole = model.problem;
        let builder = match &model.clients.service {
            Some(service) => self.with_distances(whole, service, plan),
            None => self.with_costs(whole),
        };
        let builder = builder.map_sites(|place, terms| {
            let site = self.sites[place];
            let is_required = model.rules.initial_states[site] == State::Open;
            let inflow_price = model.inflow_price(&guide.prices.multipliers, site);
            let status = if is_required { SiteStatus::Required } else { SiteStatus::Candidate };
            let spending = model.rules.budget.as_ref().map_or(0.0, |budget| budget.spending[site]);
            let fixed_cost = terms.fixed_cost() + budget_price.unwrap_or(0.0) * spending;
            terms
                .with_status(status)
                .with_fixed_cost(fixed_cost)
                .with_unit_cost(terms.unit_cost() + inflow_price)
        });
        let outside = plan.open().len() - self.open_count;
        let counted = builder.min_open(whole.min_open().saturating_sub(outside));
        counted
            .max_open(whole.max_open().map(|most| most - outside))
            .sourcing(whole.sourcing())
            .build()
            .ok()
    }

    fn with_costs(&self, whole: &Problem) -> ProblemBuilder {
        let sites = self.sites.iter().map(|&site| {
            Site::new(whole.fixed_cost(site))
                .with_capacity(whole.capacity(site))
                .with_min_load(whole.min_load(site))
        });
        let clients = self.clients.iter().map(|&(client, share)| {
            let penalty = whole.penalty(client).map(|penalty| penalty * share);
            Client::new(whole.demand(client) * share).with_penalty(penalty)
        });
        let costs =
            Array2::from_shape_fn((self.sites.len(), self.clients.len()), |(site, client)| {
                let (client, share) = self.clients[client];
                whole.cost(self.sites[site], client).map_or(f64::INFINITY, |cost| cost * share)
            });
        Problem::builder(sites.collect(), clients.collect(), Distances::dense(costs))
            .cost_basis(CostBasis::Total)
    }

    /// A service level needs the distances themselves. The region must serve from nearby whatever
    /// the rest of `plan` leaves of the target.
    fn with_distances(&self, whole: &Problem, service: &ServiceRow, plan: &Plan) -> ProblemBuilder {
        let clients: Vec<Client> =
            (self.clients.iter().map(|&(client, share)| (whole.clients()[client], share)))
                .map(|(terms, share)| {
                    terms.with_demand(terms.demand() * share).with_weight(terms.weight() * share)
                })
                .collect();
        let outside = plan.assignments().iter().filter(|it| self.place_of_open(it.site).is_none());
        let near_outside =
            total(outside.map(|it| it.share * service.near_weight(whole, it.site, it.client)));
        let share = (service.target - near_outside) / total(clients.iter().map(Client::weight));
        let positions: Vec<usize> = self.clients.iter().map(|&(client, _)| client).collect();
        let sites = self.sites.iter().map(|&site| whole.sites()[site]).collect();
        Problem::builder(sites, clients, whole.distances().select(&self.sites, &positions))
            .objective(whole.objective())
            .rate(whole.rate())
            .cost_basis(whole.cost_basis())
            .service_level(
                (share > 0.0).then(|| ServiceLevel::new(share.min(1.0), service.distance)),
            )
    }

    fn place_of_open(&self, site: usize) -> Option<usize> {
        self.places.get(&site).copied()
    }

    /// The part of `plan` within the region, as a plan of its problem.
    pub(super) fn part_of(&self, plan: &Plan) -> Plan {
        let within = self.clients.iter().enumerate().flat_map(|(place, &(client, share))| {
            plan.assignments_of(client).iter().filter_map(move |it| {
                Some(Assignment::new(self.place_of_open(it.site)?, place, it.share / share))
            })
        });
        Plan::new(0..self.open_count, within)
    }

    /// `plan` with the region's part replaced by `part`, and no shipments.
    pub(super) fn splice(&self, plan: &Plan, part: &Plan) -> Plan {
        let open = plan.open().iter().copied().filter(|&site| self.place_of_open(site).is_none());
        let kept =
            plan.assignments().iter().copied().filter(|it| self.place_of_open(it.site).is_none());
        let new = part.assignments().iter().map(|assignment| {
            let (client, share) = self.clients[assignment.client];
            Assignment::new(self.sites[assignment.site], client, assignment.share * share)
        });
        Plan::new(open.chain(part.open().iter().map(|&site| self.sites[site])), kept.chain(new))
    }
}

/// Grows from `centres` through the cheap sites of their clients. Returns about `size` open
/// sites, and the closed ones that it met.
fn grow(
    centres: Vec<usize>,
    model: &Model,
    plan: &Plan,
    size: usize,
    rng: &mut ChaCha8Rng,
) -> (Vec<usize>, Vec<usize>) {
    let served = ClientsBySite::new(plan, model.site_count());
    let breadth =
        (3 * model.site_count().div_ceil(plan.open().len().max(1))).max(FEWEST_NEIGHBOURS);
    let (mut open, mut closed) = (centres, Vec::new());
    let mut is_seen = vec![false; model.site_count()];
    open.iter().for_each(|&site| is_seen[site] = true);
    let mut next = 0;
    while let Some(&site) = open.get(next) {
        let sample = served.of(site).sample(rng, SAMPLED_CLIENTS);
        let mut near: Vec<usize> = sample
            .flat_map(|&j| model.problem.cheapest_sites(j, breadth))
            .map(|pair| pair.0)
            .collect();
        near.shuffle(rng);
        for site in near.into_iter().filter(|&site| !std::mem::replace(&mut is_seen[site], true)) {
            if !plan.is_open(site) {
                closed.push(site);
            } else if open.len() < size {
                open.push(site);
            }
        }
        next += 1;
        if next == open.len() && open.len() < size.min(plan.open().len()) {
            let others: Vec<usize> =
                plan.open().iter().copied().filter(|site| !open.contains(site)).collect();
            open.extend(others.choose(rng).inspect(|&&site| is_seen[site] = true));
        }
    }
    (open, closed)
}

/// The clients of each site, in one list.
struct ClientsBySite {
    starts: Vec<usize>,
    clients: Vec<usize>,
}

impl ClientsBySite {
    fn new(plan: &Plan, site_count: usize) -> Self {
        let mut starts = vec![0; site_count + 1];
        plan.assignments().iter().for_each(|it| starts[it.site] += 1);
        (1..=site_count).for_each(|site| starts[site] += starts[site - 1]);
        let mut clients = vec![0; plan.assignments().len()];
        for assignment in plan.assignments() {
            starts[assignment.site] -= 1;
            clients[starts[assignment.site]] = assignment.client;
        }
        Self { starts, clients }
    }

    fn of(&self, site: usize) -> &[usize] {
        &self.clients[self.starts[site]..self.starts[site + 1]]
    }
}

/// What `open` serves, and what is unserved.
fn responsibilities(model: &Model, plan: &Plan, open: &[usize]) -> Vec<(usize, f64)> {
    let mut is_inside = vec![false; model.site_count()];
    open.iter().for_each(|&site| is_inside[site] = true);
    let mut shares = vec![1.0; model.clients.len()];
    for assignment in plan.assignments().iter().filter(|assignment| !is_inside[assignment.site]) {
        shares[assignment.client] -= assignment.share;
    }
    shares.into_iter().enumerate().filter(|&(_, share)| share > 1e-12).collect()
}

/// Leaves out the clients that have too few open sites in reach, and none of `sites`.
fn drop_hopeless(model: &Model, plan: &Plan, sites: &[usize], clients: &mut Vec<(usize, f64)>) {
    if !model.rules.has_waivable_rows() {
        return;
    }
    let (mut is_inside, mut is_hopeless) =
        (vec![false; model.site_count()], vec![false; model.clients.len()]);
    sites.iter().for_each(|&site| is_inside[site] = true);
    let tally = Tally::new(&model.rules, plan.open());
    let waived = tally.short_rows().filter(|row| row.is_waivable());
    for row in waived.filter(|row| !row.terms.iter().any(|&(site, _)| is_inside[site])) {
        row.waiving_clients.iter().for_each(|&client| is_hopeless[client] = true);
    }
    clients.retain(|&(client, _)| !is_hopeless[client]);
}
