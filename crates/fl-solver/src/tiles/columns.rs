use fl_core::{Problem, Stop};
use rayon::prelude::*;

use super::{FEW_PAIRS, order};
use crate::lanes::{LANES, Lanes, blocks_of, round_down};

/// The clients in block order, with their figures scaled to suit `f32`. A client's place in that
/// order is its *slot*. Both units are powers of two, so scaling rounds nothing.
pub(crate) struct Columns {
    clients: Vec<u32>,
    slots: Vec<u32>,
    /// By slot: the least that the client can cost. Tiles and prices count from here.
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
}

impl Columns {
    /// Returns `None` if `stop` comes first.
    pub(crate) fn new(problem: &Problem, stop: &Stop) -> Option<Self> {
        let cheapest = cheapest_pairs(problem, stop)?;
        let clients = order::neighbours_together(problem, &cheapest);
        let mut slots = vec![0; clients.len()];
        clients.iter().zip(0..).for_each(|(&client, slot)| slots[client as usize] = slot);
        let by_slot = || clients.iter().map(|&client| client as usize);
        let penalty = |client| problem.penalty(client).unwrap_or(f64::INFINITY);
        let base: Vec<f64> = by_slot()
            .map(|client| cheapest[client].1.min(penalty(client)))
            .map(|least| if least.is_finite() { least } else { 0.0 })
            .collect();
        let cost_unit = power_of_two_near(largest_figure(problem, &base) / 1024.0);
        let demand_unit = power_of_two_near(problem.total_demand() / clients.len() as f64);
        let demands = || by_slot().map(|client| problem.demand(client) / demand_unit);
        let mut exact_demand = vec![[0.0; LANES]; clients.len().div_ceil(LANES)];
        exact_demand.as_flattened_mut().iter_mut().zip(demands()).for_each(|(to, d)| *to = d);
        let caps =
            by_slot().zip(&base).map(|(j, base)| round_down((penalty(j) - base) / cost_unit));
        Some(Self {
            base_total: base.iter().sum(),
            base_magnitude: base.iter().map(|base| base.abs()).sum(),
            demand: blocks_of(demands().map(|demand| demand as f32), 0.0),
            inverse_demand: blocks_of(demands().map(|d| (1.0 / d) as f32), f32::INFINITY),
            price_cap: blocks_of(caps, 0.0),
            present: blocks_of(by_slot().map(|_| 1.0), 0.0),
            inverse_cost_unit: 1.0 / cost_unit,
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
    pub(crate) fn true_cost(&self, slot: usize, lane_cost: f32) -> f64 {
        self.base[slot] + f64::from(lane_cost) * self.cost_unit
    }

    /// What a price of one per unit of load, in lanes, is in the problem's own units.
    pub(crate) fn load_price_unit(&self) -> f64 {
        self.cost_unit / self.demand_unit
    }
}

/// Each client's cheapest site and its cost, which is infinite if the client has no site.
fn cheapest_pairs(problem: &Problem, stop: &Stop) -> Option<Vec<(u32, f64)>> {
    let mut cheapest = vec![(0, f64::INFINITY); problem.client_count()];
    let is_indexed =
        problem.distances().geometry().is_some() && problem.distances().pair_count() > FEW_PAIRS;
    if is_indexed {
        cheapest.par_chunks_mut(1024).enumerate().try_for_each(|(chunk, pairs)| {
            for (pair, client) in pairs.iter_mut().zip(chunk * 1024..) {
                if let Some(&(site, cost)) = problem.cheapest_sites(client, 1).first() {
                    *pair = (site as u32, cost);
                }
            }
            (!stop.is_due()).then_some(())
        })?;
    } else {
        for site in 0..problem.site_count() {
            problem.for_each_client(site, |client, cost| {
                if cost < cheapest[client].1 {
                    cheapest[client] = (site as u32, cost);
                }
            });
        }
    }
    (!stop.is_due()).then_some(cheapest)
}

/// Only the order of magnitude matters: `f32` has a wide range on either side.
fn largest_figure(problem: &Problem, base: &[f64]) -> f64 {
    let fixed_costs = (0..problem.site_count()).map(|site| problem.fixed_cost(site));
    let penalties = (0..problem.client_count()).filter_map(|client| problem.penalty(client));
    let figures = fixed_costs.chain(penalties).chain(base.iter().copied());
    let mut largest = figures.fold(0.0, |largest: f64, figure| largest.max(figure.abs()));
    for site in 0..problem.site_count() {
        problem.for_each_client(site, |_, cost| largest = largest.max(cost.abs()));
        if largest > 0.0 {
            break;
        }
    }
    largest
}

fn power_of_two_near(value: f64) -> f64 {
    if value > 0.0 { 2f64.powi((value.log2().round() as i32).max(-900)) } else { 1.0 }
}
