//! The clients in block order, with their figures scaled to suit `f32`.

use fl_core::quantity::total;
use fl_core::{Layer, Stop};
use fl_model::Model;
use rayon::prelude::*;

use super::flow_row::FlowSlopes;
use crate::lanes::{LANES, Lanes, blocks_of, power_of_two_near, round_down};
use crate::order;
use crate::threads::MANY_PAIRS;

const LEAST_WEIGHT: f64 = 1e-4;

/// The largest figure of the problem is about this in lanes.
const LARGEST_IN_LANES: f64 = 1024.0;

/// A client's place in block order is its *slot*. Both units are powers of two, so scaling rounds
/// nothing.
pub(crate) struct ClientBlocks {
    clients: Vec<u32>,
    slots: Vec<u32>,
    /// By slot, and padded: the least that the client can cost. Tiles and prices count from here.
    base: Vec<f64>,
    pub(crate) base_total: f64,
    pub(crate) base_magnitude: f64,
    pub(crate) cost_unit: f64,
    inverse_cost_unit: f64,
    pub(crate) demand_unit: f64,
    pub(crate) demand: Vec<Lanes>,
    pub(crate) exact_demand: Vec<[f64; LANES]>,
    /// Infinite for no demand.
    pub(crate) inverse_demand: Vec<Lanes>,
    /// The penalty, which no price exceeds; zero in the padding.
    pub(crate) price_cap: Vec<Lanes>,
    /// One for a client, zero in the padding.
    pub(crate) present: Vec<Lanes>,
    /// How fast the client's cost grows with distance, relative to the mean.
    pub(crate) weight: Vec<Lanes>,
    /// About how much more than its cheapest site a client of weight one pays for the next.
    pub(crate) typical_margin: f32,
    pub(crate) flow_row: Option<FlowSlopes>,
}

impl ClientBlocks {
    /// Returns `None` if `stop` comes first.
    pub(super) fn new(model: &Model, stop: &Stop) -> Option<Self> {
        let layer = &model.layer;
        let cheapest = cheapest_pairs(layer, stop)?;
        let clients = order::neighbours_together(layer, &cheapest);
        let mut slots = vec![0; clients.len()];
        clients.iter().zip(0..).for_each(|(&client, slot)| slots[client as usize] = slot);
        let by_slot = || clients.iter().map(|&client| client as usize);
        let penalty = |client| layer.penalty(client).unwrap_or(f64::INFINITY);
        let base: Vec<f64> = by_slot()
            .map(|client| cheapest[client].1.min(penalty(client)))
            .map(|least| if least.is_finite() { least } else { 0.0 })
            .chain([0.0; LANES])
            .collect();
        let cost_unit = power_of_two_near(largest_figure(model, &base) / LARGEST_IN_LANES);
        let demand_unit = power_of_two_near(layer.total_demand() / clients.len() as f64);
        let demands = || by_slot().map(|client| layer.demand(client) / demand_unit);
        let mut exact_demand = vec![[0.0; LANES]; clients.len().div_ceil(LANES)];
        exact_demand.as_flattened_mut().iter_mut().zip(demands()).for_each(|(to, d)| *to = d);
        let flow_row = model.flow_row.as_ref().map(|row| FlowSlopes::new(row, layer, &clients));
        let caps = by_slot().zip(&base).map(|(j, base)| match flow_row {
            None if is_costless(layer, j) => 0.0,
            _ => round_down((penalty(j) - base) / cost_unit),
        });
        let weight = relative_rates(layer);
        (!stop.is_due()).then_some(())?;
        Some(Self {
            base_total: total(base.iter().copied()),
            base_magnitude: base.iter().map(|base| base.abs()).sum(),
            demand: blocks_of(demands().map(|demand| demand as f32), 0.0),
            inverse_demand: blocks_of(demands().map(|d| (1.0 / d) as f32), f32::INFINITY),
            price_cap: blocks_of(caps, 0.0),
            present: blocks_of(by_slot().map(|_| 1.0), 0.0),
            weight: blocks_of(by_slot().map(|client| weight(client) as f32), 0.0),
            typical_margin: typical_margin(layer, weight)
                .map_or(0.125, |margin| (margin / cost_unit).max(1e-30) as f32),
            inverse_cost_unit: 1.0 / cost_unit,
            flow_row,
            exact_demand,
            cost_unit,
            demand_unit,
            base,
            clients,
            slots,
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.clients.len()
    }

    pub(crate) fn block_count(&self) -> usize {
        self.demand.len()
    }

    #[inline(always)]
    pub(crate) fn client_at(&self, slot: usize) -> usize {
        self.clients[slot] as usize
    }

    #[inline(always)]
    pub(crate) fn slot_of(&self, client: usize) -> usize {
        self.slots[client] as usize
    }

    #[inline(always)]
    pub(crate) fn exact_demand_at(&self, slot: usize) -> f64 {
        self.exact_demand[slot / LANES][slot % LANES]
    }

    /// A cost or price as a lane holds it.
    #[inline(always)]
    pub(crate) fn lane_cost(&self, slot: usize, cost: f64) -> f32 {
        round_down((cost - self.base[slot]) * self.inverse_cost_unit)
    }

    #[inline(always)]
    pub(super) fn lane_costs(&self, block: usize, costs: &[f64; LANES]) -> Lanes {
        let (base, mut lanes) = (&self.base[block * LANES..][..LANES], Lanes::ZERO);
        for (lane, cost) in lanes.0.iter_mut().enumerate() {
            *cost = round_down((costs[lane] - base[lane]) * self.inverse_cost_unit);
        }
        lanes
    }

    #[inline(always)]
    pub(crate) fn true_cost(&self, slot: usize, lane_cost: f32) -> f64 {
        self.base[slot] + f64::from(lane_cost) * self.cost_unit
    }

    /// What a price of one per unit of load, in lanes, is in the problem's own units.
    pub(crate) fn load_price_unit(&self) -> f64 {
        self.cost_unit / self.demand_unit
    }
}

/// Each client's cheapest site and its cost, which is infinite if the client has no site.
fn cheapest_pairs(layer: &Layer, stop: &Stop) -> Option<Vec<(u32, f64)>> {
    let mut cheapest = vec![(0, f64::INFINITY); layer.client_count()];
    let is_indexed =
        layer.distances().geometry().is_some() && layer.distances().pair_count() > MANY_PAIRS;
    if is_indexed {
        cheapest.par_chunks_mut(1024).enumerate().try_for_each(|(chunk, pairs)| {
            for (pair, client) in pairs.iter_mut().zip(chunk * 1024..) {
                if let Some(&(site, cost)) = layer.cheapest_sites(client, 1).first() {
                    *pair = (site as u32, cost);
                }
            }
            (!stop.is_due()).then_some(())
        })?;
    } else {
        for site in 0..layer.site_count() {
            layer.for_each_client(site, |client, cost| {
                if cost < cheapest[client].1 {
                    cheapest[client] = (site as u32, cost);
                }
            });
        }
    }
    (!stop.is_due()).then_some(cheapest)
}

/// Only the order of magnitude matters: `f32` has a wide range on either side.
fn largest_figure(model: &Model, base: &[f64]) -> f64 {
    let (layer, fixed_costs) = (&model.layer, model.costs[..model.site_count()].iter().copied());
    let penalties = (0..layer.client_count()).filter_map(|client| layer.penalty(client));
    let figures = fixed_costs.chain(penalties).chain(base.iter().copied());
    let mut largest = figures.fold(0.0, |largest: f64, figure| largest.max(figure.abs()));
    for site in 0..layer.site_count() {
        layer.for_each_client(site, |_, cost| largest = largest.max(cost.abs()));
        if largest > 0.0 {
            break;
        }
    }
    largest
}

/// A median, so that a few huge figures standing in for "never" do not set the first prices.
fn typical_margin(layer: &Layer, weight: impl Fn(usize) -> f64) -> Option<f64> {
    const SAMPLE: usize = 32;
    let sample = (0..layer.client_count()).step_by(layer.client_count().div_ceil(SAMPLE).max(1));
    let margin = |client| match layer.cheapest_sites(client, 2)[..] {
        [(_, first), (_, second)] if second > first => Some((second - first) / weight(client)),
        _ => None,
    };
    let mut margins: Vec<f64> = sample.filter_map(margin).collect();
    margins.sort_unstable_by(f64::total_cmp);
    margins.get(margins.len() / 2).copied()
}

/// Any open site serves such a client for nothing, and a price would attract them all.
fn is_costless(layer: &Layer, client: usize) -> bool {
    layer.rate(client) == 0.0
        && layer.demand(client) == 0.0
        && layer.distances().geometry().is_some()
        && layer.distances().is_complete()
        && layer.reach(client) == f64::INFINITY
}

fn relative_rates(layer: &Layer) -> impl Fn(usize) -> f64 + Copy {
    let rate = |client| layer.rate(client).abs();
    let mean = (0..layer.client_count()).map(rate).sum::<f64>() / layer.client_count() as f64;
    move |client| if mean > 0.0 { (rate(client) / mean).max(LEAST_WEIGHT) } else { 1.0 }
}
