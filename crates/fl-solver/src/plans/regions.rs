//! Re-solving a region: a few neighbouring open sites, their clients and the closed sites near
//! them become a small problem of their own, for the whole engine.

use std::collections::BTreeMap;

use fl_core::ndarray::Array2;
use fl_core::{Assignment, Client, CostBasis, Distances, Plan, Problem, Site, SiteStatus};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngExt};

use crate::scope::State;
use crate::search::{Brief, minimise};
use crate::tree::Root;
use crate::worker::Worker;

/// The clients sampled from each open site to find its neighbours.
const SCOUTS: usize = 6;

/// The closed sites for each open one. Under single sourcing the assignment matters more.
const CLOSED_PER_OPEN: usize = 10;

const REGION_GAP: f64 = 1e-5;

struct Region {
    /// The open sites first.
    sites: Vec<usize>,
    open_count: usize,
    /// Each client, with the share of it that the region is responsible for.
    clients: Vec<(usize, f64)>,
}

impl Worker<'_> {
    /// Re-solves a random region of about `size` open sites of the best plan. Returns whether it
    /// was solved to the end.
    pub(super) fn resolve_region(&mut self, root: &Root, size: usize, effort_limit: u64) -> bool {
        let Some(best) = self.search.incumbent.best() else { return false };
        let Some(region) = self.draw_region(root, &best.plan, size) else { return false };
        let Some((problem, start)) = region.problem(self.model, &best.plan) else { return false };
        let brief = Brief {
            starts: &[&start],
            seed: self.rng.next_u64(),
            gap: REGION_GAP,
            bound: f64::NEG_INFINITY,
            effort_limit,
            is_nested: true,
            report: &|_, _, _| {},
            ..self.search.brief
        };
        let Ok(findings) = minimise(&problem, brief) else { return false };
        let pairs = region.sites.len() * region.clients.len();
        self.planner.effort +=
            findings.effort + (30 * pairs + 20 * self.model.columns.len()) as u64;
        let before = fl_core::check(&problem, &start).objective();
        if let Some(found) = findings.best.filter(|found| found.cost < before - 1e-9 * before.abs())
        {
            self.adopt(&region, &best.plan, &found.plan);
        }
        findings.is_complete
    }

    /// Offers `plan` with the region's part replaced by `part`.
    fn adopt(&mut self, region: &Region, plan: &Plan, part: &Plan) {
        let incumbent = &self.search.incumbent;
        // Another thread may have improved some other region meanwhile.
        let latest = incumbent.best().filter(|latest| !std::ptr::eq(&*latest.plan, plan));
        let spliced = region.splice(latest.as_ref().map_or(plan, |latest| &latest.plan), part);
        let open = spliced.open().to_vec();
        let is_sound = incumbent.offer(spliced).is_some();
        if !is_sound {
            incumbent.offer(region.splice(plan, part));
        }
        // The rest of the plan may gain from the change too.
        let is_allowed = (self.model.min_open..=self.model.max_open).contains(&open.len());
        if !self.model.is_single && is_allowed && (!is_sound || !self.model.is_large()) {
            self.planner.try_sites(&open, &mut self.rng);
        }
        self.search.report();
    }

    /// Grows a region from a random open site through the cheap sites of its clients.
    fn draw_region(&mut self, root: &Root, plan: &Plan, size: usize) -> Option<Region> {
        let (model, problem) = (self.model, self.model.problem);
        let mut served: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        plan.assignments().iter().for_each(|a| served.entry(a.site).or_default().push(a.client));
        let breadth = 3 * model.site_count().div_ceil(plan.open().len().max(1));
        let mut open = vec![*plan.open().choose(&mut self.rng)?];
        let mut closed = Vec::new();
        let mut is_seen = vec![false; model.site_count()];
        is_seen[open[0]] = true;
        let mut next = 0;
        while let Some(&site) = open.get(next) {
            let clients = served.get(&site).map_or(&[][..], Vec::as_slice);
            let scouts: Vec<usize> = clients.sample(&mut self.rng, SCOUTS).copied().collect();
            let mut near: Vec<usize> = scouts
                .iter()
                .flat_map(|&j| problem.cheapest_sites(j, breadth))
                .map(|pair| pair.0)
                .collect();
            near.shuffle(&mut self.rng);
            for site in near {
                if std::mem::replace(&mut is_seen[site], true) {
                } else if !plan.is_open(site) && root.decisions.states[site] != State::Closed {
                    closed.push(site);
                } else if plan.is_open(site) && open.len() < size {
                    open.push(site);
                }
            }
            next += 1;
            if next == open.len() && open.len() < size.min(plan.open().len()) {
                let unseen: Vec<usize> =
                    plan.open().iter().copied().filter(|&s| !open.contains(&s)).collect();
                open.extend(unseen.choose(&mut self.rng).inspect(|&&site| is_seen[site] = true));
            }
        }
        let mut ranked: Vec<(f64, usize)> = closed
            .into_iter()
            .map(|site| (root.regrets[site] * self.rng.random_range(0.5..1.0), site))
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let most_closed = if model.is_single { 1 } else { CLOSED_PER_OPEN } * open.len();
        let open_count = open.len();
        let clients = responsibilities(problem, plan, &open);
        open.extend(ranked.into_iter().take(most_closed).map(|(_, site)| site));
        Some(Region { sites: open, open_count, clients })
    }
}

/// What `open` serves, and what is unserved within its reach.
fn responsibilities(problem: &Problem, plan: &Plan, open: &[usize]) -> Vec<(usize, f64)> {
    let mut is_inside = vec![false; problem.site_count()];
    open.iter().for_each(|&site| is_inside[site] = true);
    let mut shares = vec![1.0; problem.client_count()];
    for assignment in plan.assignments().iter().filter(|assignment| !is_inside[assignment.site]) {
        shares[assignment.client] -= assignment.share;
    }
    shares.into_iter().enumerate().filter(|&(_, share)| share > 1e-12).collect()
}

impl Region {
    /// The region as a least-cost problem, and the part of `plan` within it.
    fn problem(&self, model: &crate::model::Model, plan: &Plan) -> Option<(Problem, Plan)> {
        let whole = model.problem;
        let sites = self.sites.iter().map(|&site| {
            let is_required = model.initial_states[site] == State::Open;
            let status = if is_required { SiteStatus::Required } else { SiteStatus::Candidate };
            Site::with_status(whole.sites()[site], status).with_fixed_cost(whole.fixed_cost(site))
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
        let outside = plan.open().len() - self.open_count;
        let problem = Problem::builder(sites.collect(), clients.collect(), Distances::dense(costs))
            .cost_basis(CostBasis::Total)
            .sourcing(whole.sourcing())
            .min_open(whole.min_open().saturating_sub(outside))
            .max_open(whole.max_open().map(|most| most - outside))
            .build();
        let within = plan.assignments().iter().filter_map(|assignment| {
            let site =
                self.sites[..self.open_count].iter().position(|&site| site == assignment.site)?;
            let client =
                self.clients.binary_search_by_key(&assignment.client, |pair| pair.0).ok()?;
            Some(Assignment::new(site, client, assignment.share / self.clients[client].1))
        });
        Some((problem.ok()?, Plan::new(0..self.open_count, within)))
    }

    /// `plan` with the region's part replaced by `part`.
    fn splice(&self, plan: &Plan, part: &Plan) -> Plan {
        let is_outside = |site: &usize| !self.sites[..self.open_count].contains(site);
        let open = plan.open().iter().copied().filter(is_outside);
        let kept =
            plan.assignments().iter().copied().filter(|assignment| is_outside(&assignment.site));
        let new = part.assignments().iter().map(|assignment| {
            let (client, share) = self.clients[assignment.client];
            Assignment::new(self.sites[assignment.site], client, assignment.share * share)
        });
        Plan::new(open.chain(part.open().iter().map(|&site| self.sites[site])), kept.chain(new))
    }
}
