//! Serving each client from its cheapest open site, whatever the loads.

use fl_core::{Assignment, Layer, Plan, Stop};
use rayon::prelude::*;

use crate::model::Model;

/// The clients that one thread takes between two looks at the stop.
const BATCH: usize = 4096;

/// With no more pairs than this, a pass over them takes a few milliseconds.
const QUICK_PAIRS: usize = 1 << 20;

/// A client's cheapest site. Among equally cheap ones it is the nearest.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Choice {
    /// Infinite if no site is in reach.
    pub cost: f64,
    /// Infinite if no site is in reach.
    pub distance: f64,
    /// Its position in the model.
    pub site: usize,
}

impl Choice {
    const NONE: Self = Self { cost: f64::INFINITY, distance: f64::INFINITY, site: 0 };

    #[inline]
    fn meet(&mut self, layer: &Layer, client: usize, site: usize, distance: f64) {
        let demand = &layer.demands()[client];
        let cost = layer.cost_at(site, client, distance);
        let other = Self { cost, distance, site };
        if distance <= demand.reach && other < *self {
            *self = other;
        }
    }
}

impl Model {
    /// Whether a pass over the pairs must be given up. A small model gets its pass whatever `stop`
    /// says, so that it has a plan at any time limit.
    pub fn is_late(&self, stop: &Stop) -> bool {
        self.site_count().saturating_mul(self.layer.client_count()) > QUICK_PAIRS && stop.is_due()
    }

    /// By client: its choice among `sites`. Returns `None` once it [is late](Self::is_late).
    pub fn choices(&self, sites: &[usize], stop: &Stop) -> Option<Vec<Choice>> {
        let (layer, mut choices) = (&self.layer, vec![Choice::NONE; self.layer.client_count()]);
        if layer.distances().geometry().is_none() || sites.is_empty() {
            for &site in sites {
                (!self.is_late(stop)).then_some(())?;
                let meet =
                    |client: usize, distance| choices[client].meet(layer, client, site, distance);
                layer.distances().for_each_client(site, meet);
            }
            return Some(choices);
        }
        let among = layer.among(sites);
        let fill = |(batch, choices): (usize, &mut [Choice])| {
            let mut usual = 0.0;
            for (client, choice) in (batch * BATCH..).zip(choices) {
                *choice = look_around(&among, client, 2.0 * usual);
                if choice.distance.is_finite() {
                    usual = f64::max(0.9 * usual, 0.7 * choice.distance);
                    choice.site = sites[choice.site];
                }
            }
            (!self.is_late(stop)).then_some(())
        };
        match choices.len() <= BATCH {
            true => fill((0, &mut choices))?,
            false => choices.par_chunks_mut(BATCH).enumerate().try_for_each(fill)?,
        }
        Some(choices)
    }

    /// The sum of the negative costs that a plan could have: of each facility, of each client at
    /// its cheapest, and of all the goods from the cheapest supplier.
    pub(crate) fn gains(&self) -> f64 {
        // On one thread, as the store calls this under its lock.
        let mut clients = Vec::from_iter(self.layer.demands().iter().map(|it| it.penalty));
        for site in self.usable_sites() {
            self.layer.for_each_client(site, |j, cost| clients[j] = clients[j].min(cost));
        }
        let inbound = self.supply.iter().flat_map(|supply| supply.costs.iter().flatten());
        let goods = inbound.fold(0.0, |least: f64, &it| least.min(it)) * self.layer.total_demand();
        -self.costs.iter().copied().chain(clients).chain([goods]).map(|it| it.min(0.0)).sum::<f64>()
    }

    /// The plan that gives each client its [choice](Self::choices), unless its penalty is less or
    /// a row needs it to go unserved.
    pub fn serve_from_cheapest(&self, sites: &[usize], stop: &Stop) -> Option<Plan> {
        let (mut choices, mut is_open) =
            (self.choices(sites, stop)?, vec![false; self.site_count()]);
        sites.iter().for_each(|&site| is_open[site] = true);
        let waivable = self.rows.iter().filter(|row| row.is_waivable());
        for row in waivable.filter(|row| row.sum(|site| is_open[site]) < row.side) {
            row.waiving_clients.iter().for_each(|&client| choices[client] = Choice::NONE);
        }
        let served = choices.iter().zip(self.layer.demands()).enumerate();
        let served =
            served.filter(|(_, (it, demand))| it.cost.is_finite() && it.cost <= demand.penalty);
        let assignments = served.map(|(client, (it, _))| Assignment::whole(it.site, client));
        Some(Plan::new(sites.iter().copied(), assignments))
    }
}

/// Where the nearest site is the cheapest, it looks within `guess` first, since a wide query of the
/// spatial index is slow.
fn look_around(layer: &Layer, client: usize, guess: f64) -> Choice {
    let mut choice = Choice::NONE;
    if layer.rate(client) >= 0.0 && !layer.has_unit_costs() {
        for radius in [guess, 4.0 * guess].map(|radius| radius.min(layer.reach(client))) {
            let meet = |site, distance| choice.meet(layer, client, site, distance);
            layer.distances().for_each_site_within(client, radius, meet);
            if choice != Choice::NONE || radius == layer.reach(client) {
                return choice;
            }
        }
    }
    for (site, _) in layer.cheapest_sites(client, 1) {
        let distance = layer.distances().get(site, client);
        choice.meet(layer, client, site, distance.unwrap_or(f64::INFINITY));
    }
    choice
}
