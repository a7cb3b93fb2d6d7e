//! The problem in integers: everything that clones of a solver share.

use super::quantities::{Amount, Quantities};
use crate::{Demand, Error, Layer};

/// A cost or price for one unit of flow. With 128 bits, a cost of 1e12 leaves one of 0.001 all
/// of its digits.
pub(super) type Cost = i128;

/// A toll that outweighs the costs along any path, four times over.
pub(super) const PROHIBITIVE: Cost = 1 << 120;

/// An arc from a client to a site or to the outlet.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pair {
    /// The cost of one unit.
    pub(super) unit: Cost,
    /// The cost of the whole client, as the problem states it.
    pub(super) whole: f64,
    pub(super) site: u32,
    pub(super) client: u32,
}

#[derive(Debug)]
pub(super) struct Network {
    pub(super) layer: Layer,
    pub(super) quantities: Quantities,
    /// Turns a client's whole cost into a [`Cost`]; zero for a client without demand.
    per_unit: Vec<f64>,
    /// Turns a distance from a client into a [`Cost`]; negative for prizes.
    pub(super) rates: Vec<f64>,
    /// The farthest that a client may be served from. It is finite, so no absent pair is within it.
    pub(super) reaches: Vec<f64>,
    /// Turns a [`Cost`] into the user's cost for the user's unit of load.
    pub(super) price_scale: f64,
    /// The arcs to the outlet, for the clients with demand that may go unserved.
    pub(super) exits: Vec<Pair>,
    /// The clients without demand, which take no part in the flow.
    pub(super) weightless: Vec<u32>,
    pub(super) total_demand: Amount,
    /// The demand of the clients that must be served.
    pub(super) firm_demand: Amount,
}

impl Network {
    pub(super) fn new(layer: &Layer) -> Result<Self, Error> {
        let quantities = Quantities::new(layer)?;
        let cost_scale = cost_scale(layer, &quantities)?;
        let per_unit = |&demand: &Amount| if demand > 0 { cost_scale / demand as f64 } else { 0.0 };
        let per_unit: Vec<f64> = quantities.demands.iter().map(per_unit).collect();
        let rate = |(client, per_unit)| layer.rate(client) * per_unit;
        let reach = |demand: &Demand| demand.reach.min(f64::MAX);
        let total_demand = quantities.demands.iter().sum();
        let mut network = Self {
            layer: layer.clone(),
            rates: per_unit.iter().enumerate().map(rate).collect(),
            reaches: layer.demands().iter().map(reach).collect(),
            per_unit,
            price_scale: quantities.scale / cost_scale,
            exits: Vec::new(),
            weightless: Vec::new(),
            total_demand,
            firm_demand: total_demand,
            quantities,
        };
        for client in 0..layer.client_count() as u32 {
            if network.demand(client) == 0 {
                network.weightless.push(client);
            } else if let Some(exit) = network.exit(client) {
                network.exits.push(exit);
                network.firm_demand -= network.demand(client);
            }
        }
        Ok(network)
    }

    /// The node after the sites, where all flow ends. Unserved demand goes straight to it.
    pub(super) fn outlet(&self) -> u32 {
        self.layer.site_count() as u32
    }

    #[inline]
    pub(super) fn demand(&self, client: u32) -> Amount {
        self.quantities.demands[client as usize]
    }

    /// The arc from `client` to `site`, if that pair is allowed.
    #[inline]
    pub(super) fn pair(&self, site: u32, client: u32) -> Option<Pair> {
        Some(self.costing(site, client, self.layer.cost(site as usize, client as usize)?))
    }

    /// The arc that leaves `client` unserved, if it may be.
    #[inline]
    pub(super) fn exit(&self, client: u32) -> Option<Pair> {
        Some(self.costing(self.outlet(), client, self.layer.penalty(client as usize)?))
    }

    /// Stands for the seat of a client that has no arc.
    pub(super) fn no_seat(&self) -> Pair {
        Pair { unit: 0, whole: f64::INFINITY, site: self.outlet(), client: u32::MAX }
    }

    #[inline]
    pub(super) fn costing(&self, site: u32, client: u32, whole: f64) -> Pair {
        Pair { unit: self.rough(client, whole) as Cost, whole, site, client }
    }

    /// A whole cost as a [`Cost`] that is still a float.
    #[inline]
    pub(super) fn rough(&self, client: u32, whole: f64) -> f64 {
        whole * self.per_unit[client as usize]
    }
}

/// The power of two that makes unit costs as large as [`PROHIBITIVE`] allows.
fn cost_scale(layer: &Layer, quantities: &Quantities) -> Result<f64, Error> {
    let distances = layer.distances();
    let charged = distances.curve().at(distances.longest());
    let dearest_unit = |(client, &demand): (usize, &Amount)| {
        let service = (charged * layer.rate(client)).abs();
        service.max(layer.penalty(client).map_or(0.0, f64::abs)) / demand as f64
    };
    let with_demand = quantities.demands.iter().enumerate().filter(|&(_, &demand)| demand > 0);
    let handling = (0..layer.site_count()).map(|site| layer.unit_cost(site).abs());
    let handling = handling.fold(0.0, f64::max) / quantities.scale;
    let dearest = with_demand.map(dearest_unit).fold(0.0, f64::max) + 2.0 * handling;
    if dearest == 0.0 {
        return Ok(1.0);
    }
    let room = PROHIBITIVE as f64 / (8.0 * (layer.site_count() + 1) as f64);
    let scale = (room / dearest).log2().floor().exp2();
    match scale.is_normal() {
        true => Ok(scale),
        false => Err(Error::Range("the costs are too small beside the demands".into())),
    }
}
