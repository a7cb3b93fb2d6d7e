//! The flows from one set of facilities, as a transportation problem of their own.
//!
//! Two tiers are still one such problem. Each site is a source of its whole capacity, and also a
//! sink of it, which is filled by suppliers or by whatever capacity the site leaves unused. The
//! part of the sink that is the site's minimum load is open to suppliers alone.

use fl_core::ndarray::Array2;
use fl_core::quantity::Sum;
use fl_core::transport::{Flows, Solved, Transport};
use fl_core::{Assignment, Bin, Demand, Distances, Layer, Stop};

use crate::bound::Duals;
use crate::layout::Layout;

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
    layout: &'a Layout<'a>,
    stop: &'a Stop,
    /// The facilities and the waived clients, with the last prices.
    duals: Duals,
    /// Listed at their first use.
    arcs: Option<Vec<Arc>>,
    pub(super) work: u64,
}

impl<'a> Restatement<'a> {
    pub(super) fn new(layout: &'a Layout<'a>, duals: &Duals, stop: &'a Stop) -> Self {
        Self { layout, stop, duals: duals.clone(), arcs: None, work: 0 }
    }

    fn is_truncated(&self) -> bool {
        self.duals.sites.len() > CHEAPEST_FEW
            && self.duals.sites.len() * self.layout.clients.len() > MOST_CELLS
    }

    /// Whether what it has found holds for every pair.
    pub(super) fn is_exact(&self) -> bool {
        self.arcs.is_none() || !self.is_truncated()
    }

    /// The cheapest flows when each unit of weight that is not served from nearby costs
    /// `flow_price` more.
    pub(super) fn solve_at(&mut self, flow_price: f64) -> Result<Flow, Failure> {
        let flow = self.solve(1.0, flow_price)?;
        self.duals.clone_from(&flow.duals);
        Ok(flow)
    }

    /// Flows that serve the most weight from nearby, whatever they cost. Their duals mean nothing.
    pub(super) fn solve_for_row(&mut self) -> Result<Flow, Failure> {
        self.solve(0.0, 1.0)
    }

    /// By client: whether an open site that may serve it is nearby.
    pub(super) fn clients_near_a_site(&mut self) -> Vec<bool> {
        let clients = &self.layout.clients;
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
        let (layer, clients, mut arcs) = (self.layout.layer, &self.layout.clients, Vec::new());
        let sites: Vec<usize> = self.duals.sites.iter().map(|&(site, _)| site).collect();
        let mut add = |place: usize, client: usize, cost: f64| {
            if self.duals.waived.binary_search(&client).is_err() {
                let far = self.layout.model.flow_row.as_ref().map_or(0.0, |row| {
                    row.weights[client] - row.coefficient(layer, sites[place], client)
                });
                arcs.push(Arc {
                    source: place as u32,
                    sink: clients.slot_of(client) as u32,
                    cost,
                    far,
                });
            }
        };
        match self.is_truncated().then(|| layer.among(&sites)) {
            Some(open) => (0..clients.len())
                .take_while(|j| j % 4096 > 0 || !self.stop.is_due())
                .for_each(|j| {
                    open.cheapest_sites(j, CHEAPEST_FEW)
                        .into_iter()
                        .for_each(|(place, cost)| add(place, j, cost));
                }),
            None => (0..sites.len()).for_each(|place| {
                layer.for_each_client(sites[place], |j, cost| add(place, j, cost))
            }),
        }
        arcs
    }

    fn add_inbound_arcs(&self, arcs: &mut Vec<Arc>) {
        let Some(supply) = &self.layout.supply else { return };
        let first_supplier = self.duals.sites.len() as u32;
        for (place, &(site, _)) in (0..).zip(&self.duals.sites) {
            let sink = self.layout.clients.len() as u32 + 2 * place;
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
        let layer = self.layout.layer;
        let most = layer.capacity(site).min(layer.total_demand());
        [(most - layer.min_load(site)).max(0.0), layer.min_load(site)]
    }

    fn sources(&self) -> Vec<Bin> {
        let layout = self.layout;
        let bin = |min_load, capacity| Bin { min_load, capacity, unit_cost: 0.0 };
        let site = |&(site, _): &(usize, f64)| {
            let (limits, whole) = (layout.limits[site], self.sinks_of(site).iter().sum());
            match layout.supply {
                Some(_) => bin(if limits.min_load > 0.0 { whole } else { 0.0 }, whole),
                None => bin(limits.min_load, limits.capacity),
            }
        };
        let suppliers = layout.model.supply.iter().flat_map(|supply| {
            self.duals.suppliers.iter().map(move |&(k, _)| bin(0.0, supply.capacities[k]))
        });
        self.duals.sites.iter().map(site).chain(suppliers).collect()
    }

    fn sinks(&self, cost_weight: f64, flow_price: f64) -> Vec<Demand> {
        let (model, clients) = (self.layout.model, &self.layout.clients);
        let sink = |amount, penalty| Demand { amount, rate: 1.0, penalty, reach: f64::INFINITY };
        let client = |client: usize| {
            let far = model.flow_row.as_ref().map_or(0.0, |row| flow_price * row.weights[client]);
            let penalty = model.layer.penalty(client).map(|penalty| cost_weight * penalty + far);
            sink(model.layer.demand(client), penalty.unwrap_or(f64::INFINITY))
        };
        // A sink of no size needs no source.
        let of_site = |amount: f64| sink(amount, if amount == 0.0 { 0.0 } else { f64::INFINITY });
        let sites = self.duals.sites.iter().filter(|_| model.supply.is_some());
        let of_sites = sites.flat_map(|&(site, _)| self.sinks_of(site).map(of_site));
        (0..clients.len()).map(|slot| client(clients.client_at(slot))).chain(of_sites).collect()
    }

    fn solve(&mut self, cost_weight: f64, flow_price: f64) -> Result<Flow, Failure> {
        let (mut sources, sinks) = (self.sources(), self.sinks(cost_weight, flow_price));
        // The kernel needs at least one site.
        sources.resize(sources.len().max(1), Bin { capacity: 0.0, ..Bin::UNLIMITED });
        let (shape, is_truncated) = ((sources.len(), sinks.len()), self.is_truncated());
        let price = |arc: &Arc| {
            (arc.source as usize, arc.sink as usize, cost_weight * arc.cost + flow_price * arc.far)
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
        let layer = Layer::new(sources.into(), sinks.into(), costs);
        let mut kernel = Transport::on(&layer).map_err(|_| Failure::Undecided)?;
        (0..shape.0).for_each(|source| kernel.open(source));
        if cost_weight > 0.0 && self.layout.is_large {
            let prices =
                self.duals.sites.iter().chain(&self.duals.suppliers).map(|&(_, price)| price);
            kernel.suggest_site_prices(&prices.collect::<Vec<_>>());
        }
        let flow = match kernel.solve(self.stop) {
            Solved::Optimal(flows) => Ok(self.read(&flows, flow_price)),
            Solved::Infeasible(_) if !self.stop.is_due() => Err(Failure::Infeasible),
            _ => Err(Failure::Undecided),
        };
        self.work +=
            (15 * arc_count + 300 * shape.1) as u64 + (150 + 2 * shape.0 as u64) * kernel.pivots();
        flow
    }

    fn read(&self, flows: &Flows, flow_price: f64) -> Flow {
        let (layout, layer, clients) = (self.layout, self.layout.layer, &self.layout.clients);
        let (mut duals, mut assignments) = (Duals { flow_price, ..self.duals.clone() }, Vec::new());
        let (mut cost, mut unserved) = (Sum::default(), vec![1.0; clients.len()]);
        for Assignment { site: source, client: sink, share, .. } in flows.shipments() {
            if sink < clients.len() {
                let (site, client) = (duals.sites[source].0, clients.client_at(sink));
                cost += share * layer.cost(site, client).unwrap_or(0.0);
                unserved[client] -= share;
                assignments.push(Assignment::new(site, client, share));
            } else if let (Some(place), Some(supply)) =
                (source.checked_sub(duals.sites.len()), &layout.supply)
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
            .for_each(|(client, share)| cost += share * layer.penalty(client).unwrap_or(0.0));
        let sources = duals.sites.iter_mut().chain(&mut duals.suppliers).enumerate();
        sources.for_each(|(source, (_, price))| *price = flows.site_price(source));
        let near = layout.model.flow_row.as_ref().map_or(0.0, |row| row.sum(layer, &assignments));
        Flow { assignments, cost: cost.value(), near, duals }
    }
}
