//! The flows from one set of facilities, as a transportation problem of their own.
//!
//! Two tiers are still one such problem. Each site is a source of its whole capacity, and also a
//! sink of it, which is filled by suppliers or by whatever capacity the site leaves unused. The
//! part of the sink that is the site's minimum load is open to suppliers alone.

use fl_core::ndarray::Array2;
use fl_core::quantity::Sum;
use fl_core::transport::{Flows, Solved, Transport};
use fl_core::{Assignment, Client, CostBasis, Distances, Problem, Site, Stop};

use crate::among_sites::among_sites;
use crate::bound::Duals;
use crate::model::{Model, ServiceRow};

/// Past this many pairs of an open site and a client, each client keeps only its cheapest few.
const MOST_CELLS: usize = 1 << 22;
const CHEAPEST_FEW: usize = 8;

#[derive(Debug, Clone)]
pub(super) struct Flow {
    pub(super) assignments: Vec<Assignment>,
    /// Without fixed costs. It is infinite where only the duals were wanted.
    pub(super) cost: f64,
    /// The weight that is served from nearby.
    pub(super) near: f64,
    pub(super) duals: Duals,
}

#[derive(Debug)]
pub(super) enum Failure {
    Infeasible,
    Remote { clients: Vec<usize>, missing: f64 },
    Undecided,
}

/// The sources are the open sites and then the open suppliers. The sinks are the clients in block
/// order, which suits the kernel's sampling, and then two for each site.
#[derive(Debug, Clone, Copy)]
struct Arc {
    source: u32,
    sink: u32,
    cost: f64,
    /// The client's weight, if the pair is not nearby.
    far: f64,
}

pub(super) struct Restatement<'a> {
    model: &'a Model<'a>,
    stop: &'a Stop,
    /// The facilities and the waived clients, with the last prices.
    duals: Duals,
    /// Listed at their first use.
    arcs: Option<Vec<Arc>>,
    pub(super) work: u64,
}

impl<'a> Restatement<'a> {
    pub(super) fn new(model: &'a Model<'a>, duals: &Duals, stop: &'a Stop) -> Self {
        Self { model, stop, duals: duals.clone(), arcs: None, work: 0 }
    }

    fn is_truncated(&self) -> bool {
        self.duals.sites.len() > CHEAPEST_FEW
            && self.duals.sites.len() * self.model.clients.len() > MOST_CELLS
    }

    /// Whether what it has found holds for every pair.
    pub(super) fn is_exact(&self) -> bool {
        self.arcs.is_none() || !self.is_truncated()
    }

    /// The cheapest flows when each unit of weight that is not served from nearby costs
    /// `service_price` more.
    pub(super) fn solve_at(&mut self, service_price: f64) -> Result<Flow, Failure> {
        let flow = self.solve(1.0, service_price)?;
        self.duals.clone_from(&flow.duals);
        Ok(flow)
    }

    /// Flows that serve the most weight from nearby, whatever they cost. Their duals mean nothing.
    pub(super) fn solve_for_service(&mut self) -> Result<Flow, Failure> {
        self.solve(0.0, 1.0)
    }

    /// By client: whether an open site that may serve it is nearby.
    pub(super) fn clients_near_a_site(&mut self) -> Vec<bool> {
        let clients = &self.model.clients;
        let mut is_near = vec![false; clients.len()];
        for arc in
            self.arcs().iter().filter(|arc| arc.far == 0.0 && (arc.sink as usize) < clients.len())
        {
            is_near[clients.client_at(arc.sink as usize)] = true;
        }
        is_near
    }

    fn arcs(&mut self) -> &[Arc] {
        if self.arcs.is_none() {
            let mut arcs = self.arcs_to_clients();
            self.add_inbound_arcs(&mut arcs);
            self.work += 15 * arcs.len() as u64;
            self.arcs = Some(arcs);
        }
        self.arcs.as_deref().unwrap_or_default()
    }

    fn arcs_to_clients(&self) -> Vec<Arc> {
        let (problem, clients, mut arcs) = (self.model.problem, &self.model.clients, Vec::new());
        let sites: Vec<usize> = self.duals.sites.iter().map(|&(site, _)| site).collect();
        let mut add = |place: usize, client: usize, cost: f64| {
            if self.duals.waived.binary_search(&client).is_err() {
                let near = |row: &ServiceRow| row.near_weight(problem, sites[place], client);
                let far = clients
                    .service
                    .as_ref()
                    .map_or(0.0, |row| problem.clients()[client].weight() - near(row));
                arcs.push(Arc {
                    source: place as u32,
                    sink: clients.slot_of(client) as u32,
                    cost,
                    far,
                });
            }
        };
        match self.is_truncated().then(|| among_sites(problem, &sites)).flatten() {
            Some(open) => (0..clients.len())
                .take_while(|j| j % 4096 > 0 || !self.stop.is_due())
                .for_each(|j| {
                    open.cheapest_sites(j, CHEAPEST_FEW)
                        .into_iter()
                        .for_each(|(place, cost)| add(place, j, cost));
                }),
            None => (0..sites.len()).for_each(|place| {
                problem.for_each_client(sites[place], |j, cost| add(place, j, cost))
            }),
        }
        arcs
    }

    fn add_inbound_arcs(&self, arcs: &mut Vec<Arc>) {
        let Some(supply) = &self.model.supply else { return };
        let first_supplier = self.duals.sites.len() as u32;
        for (place, &(site, _)) in (0..).zip(&self.duals.sites) {
            let sink = self.model.clients.len() as u32 + 2 * place;
            arcs.push(Arc { source: place, sink, cost: 0.0, far: 0.0 });
            for (source, &(supplier, _)) in (first_supplier..).zip(&self.duals.suppliers) {
                let (unit_cost, parts) = (supply.cost(supplier, site), self.sinks_of(site));
                let allowed = (sink..).zip(parts).filter(|_| unit_cost.is_finite());
                arcs.extend(allowed.map(|(sink, amount)| Arc {
                    source,
                    sink,
                    cost: unit_cost * amount,
                    far: 0.0,
                }));
            }
        }
    }

    /// The most that `site` can take above its minimum load, and that minimum.
    fn sinks_of(&self, site: usize) -> [f64; 2] {
        let problem = self.model.problem;
        let most = problem.capacity(site).min(problem.total_demand());
        [(most - problem.min_load(site)).max(0.0), problem.min_load(site)]
    }

    fn sources(&self) -> Vec<Site> {
        let (model, problem) = (self.model, self.model.problem);
        let site =
            |&(site, _): &(usize, f64)| {
                let (min_load, capacity) = (problem.min_load(site), model.limits[site].capacity);
                let whole: f64 = self.sinks_of(site).iter().sum();
                match model.supply {
                    Some(_) => Site::new(0.0)
                        .with_capacity(whole)
                        .with_min_load(if min_load > 0.0 { whole } else { 0.0 }),
                    None => Site::new(0.0).with_capacity(capacity).with_min_load(min_load),
                }
            };
        let supplier =
            |&(k, _): &(usize, f64)| Site::new(0.0).with_capacity(problem.supplier_capacity(k));
        self.duals.sites.iter().map(site).chain(self.duals.suppliers.iter().map(supplier)).collect()
    }

    fn sinks(&self, cost_weight: f64, service_price: f64) -> Vec<Client> {
        let (problem, clients) = (self.model.problem, &self.model.clients);
        let client = |client: usize| {
            let far = service_price * problem.clients()[client].weight();
            let penalty = problem.penalty(client).map(|penalty| cost_weight * penalty + far);
            Client::new(problem.demand(client)).with_penalty(penalty)
        };
        // A sink of no size needs no source.
        let sink = |amount: f64| Client::new(amount).with_penalty((amount == 0.0).then_some(0.0));
        let sites = self.duals.sites.iter().filter(|_| self.model.supply.is_some());
        let of_sites = sites.flat_map(|&(site, _)| self.sinks_of(site).map(sink));
        (0..clients.len()).map(|slot| client(clients.client_at(slot))).chain(of_sites).collect()
    }

    fn solve(&mut self, cost_weight: f64, service_price: f64) -> Result<Flow, Failure> {
        let (mut sources, sinks) = (self.sources(), self.sinks(cost_weight, service_price));
        // A problem has at least one site.
        sources.resize(sources.len().max(1), Site::new(0.0).with_capacity(0.0));
        let (shape, is_truncated) = ((sources.len(), sinks.len()), self.is_truncated());
        let price = |arc: &Arc| {
            (
                arc.source as usize,
                arc.sink as usize,
                cost_weight * arc.cost + service_price * arc.far,
            )
        };
        let arc_count = self.arcs().len();
        let priced = self.arcs().iter().map(price);
        let costs = if is_truncated {
            Distances::sparse(shape.0, shape.1, priced)
        } else {
            let mut costs = Array2::from_elem(shape, f64::INFINITY);
            priced.for_each(|(source, sink, cost)| costs[[source, sink]] = cost);
            Distances::dense(costs)
        };
        let problem = Problem::builder(sources, sinks, costs).cost_basis(CostBasis::Total).build();
        let mut kernel =
            problem.and_then(|it| Transport::new(&it)).map_err(|_| Failure::Undecided)?;
        (0..shape.0).for_each(|source| kernel.open(source));
        if cost_weight > 0.0 && self.model.is_large {
            let prices =
                self.duals.sites.iter().chain(&self.duals.suppliers).map(|&(_, price)| price);
            kernel.suggest_site_prices(&prices.collect::<Vec<_>>());
        }
        let flow = match kernel.solve(self.stop) {
            Solved::Optimal(flows) => Ok(self.read(&flows, service_price)),
            Solved::Infeasible(_) if !self.stop.is_due() => Err(Failure::Infeasible),
            _ => Err(Failure::Undecided),
        };
        self.work +=
            (15 * arc_count + 300 * shape.1) as u64 + (150 + 2 * shape.0 as u64) * kernel.pivots();
        flow
    }

    fn read(&self, flows: &Flows, service_price: f64) -> Flow {
        let (model, problem, clients) = (self.model, self.model.problem, &self.model.clients);
        let (mut duals, mut assignments) =
            (Duals { service_price, ..self.duals.clone() }, Vec::new());
        let (mut cost, mut near, mut unserved) =
            (Sum::default(), Sum::default(), vec![1.0; clients.len()]);
        for Assignment { site: source, client: sink, share, .. } in flows.shipments() {
            if sink < clients.len() {
                let (site, client) = (duals.sites[source].0, clients.client_at(sink));
                cost += share * problem.cost(site, client).unwrap_or(0.0);
                near += share
                    * clients
                        .service
                        .as_ref()
                        .map_or(0.0, |row| row.near_weight(problem, site, client));
                unserved[client] -= share;
                assignments.push(Assignment::new(site, client, share));
            } else if let (Some(place), Some(supply)) =
                (source.checked_sub(duals.sites.len()), &model.supply)
            {
                let (site, part) =
                    (duals.sites[(sink - clients.len()) / 2].0, (sink - clients.len()) % 2);
                cost +=
                    share * self.sinks_of(site)[part] * supply.cost(duals.suppliers[place].0, site);
            }
        }
        unserved
            .iter()
            .enumerate()
            .for_each(|(client, share)| cost += share * problem.penalty(client).unwrap_or(0.0));
        let sources = duals.sites.iter_mut().chain(&mut duals.suppliers).enumerate();
        sources.for_each(|(source, (_, price))| *price = flows.site_price(source));
        Flow { assignments, cost: cost.value(), near: near.value(), duals }
    }
}
