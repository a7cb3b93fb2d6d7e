//! Greedy assignments for a given set of sites.

use fl_core::quantity::{Sum, safe_limit};
use fl_core::{Assignment, Plan, Stop};
use fl_model::Model;

use super::farthest_first::cheapest_spare;
use crate::rules::Tally;

/// The clients between looks at the stop.
const BATCH: usize = 1024;

/// Serves each client from the cheapest open sites with room, and opens another where there is none.
/// The clients that must be served come first, and under single sourcing the largest.
pub(super) fn open_and_assign(model: &Model, tally: &mut Tally, stop: &Stop) -> Option<Plan> {
    let (layer, first_sites) = (&model.layer, tally.open_sites());
    let open = (!first_sites.is_empty()).then(|| layer.among(&first_sites))?;
    let mut is_waived = vec![false; layer.client_count()];
    tally.waiving_clients().for_each(|client| is_waived[client] = true);
    let mut clients: Vec<usize> =
        (0..is_waived.len()).filter(|&client| !is_waived[client]).collect();
    if model.is_single {
        clients.sort_by(|&a, &b| layer.demand(b).total_cmp(&layer.demand(a)));
    }
    clients.sort_by_key(|&client| layer.penalty(client).is_some());
    let mut loading =
        Loading { model, loads: vec![Sum::default(); layer.site_count()], assignments: Vec::new() };
    let mut later_sites = Vec::new();
    for (count, client) in clients.into_iter().enumerate() {
        (count % BATCH > 0 || !model.is_late(stop)).then_some(())?;
        let cheapest = |count| {
            open.cheapest_sites(client, count).into_iter().map(|(place, _)| first_sites[place])
        };
        let mut left = loading.fill(client, 1.0, cheapest(1));
        if left > 0.0 {
            left = loading.fill(client, left, cheapest(8).skip(1));
        }
        left = loading.fill(client, left, later_sites.iter().rev().chain(&first_sites).copied());
        while left > 0.0 && layer.penalty(client).is_none() {
            let site = cheapest_spare(model, tally, client)?;
            tally.flip(site);
            later_sites.push(site);
            left = loading.fill(client, left, [site].into_iter());
        }
    }
    Some(Plan::new(tally.open_sites(), loading.assignments))
}

struct Loading<'a> {
    model: &'a Model,
    loads: Vec<Sum>,
    assignments: Vec<Assignment>,
}

impl Loading<'_> {
    /// Puts the share `left` of `client` on `sites` in turn, and returns what is still left.
    fn fill(
        &mut self,
        client: usize,
        mut left: f64,
        mut sites: impl Iterator<Item = usize>,
    ) -> f64 {
        let (layer, demand) = (&self.model.layer, self.model.layer.demand(client));
        while let Some(site) = sites.next().filter(|_| left > 0.0) {
            let (load, capacity) = (self.loads[site].value(), layer.capacity(site));
            let share = match self.model.is_single {
                _ if load + left * demand <= safe_limit(capacity) => left,
                false if safe_limit(load) < capacity => (capacity - load) / demand,
                _ => continue,
            };
            if layer
                .cost(site, client)
                .is_some_and(|cost| layer.penalty(client).is_none_or(|penalty| cost <= penalty))
            {
                self.loads[site] += share * demand;
                self.assignments.push(Assignment::new(site, client, share));
                left -= share;
            }
        }
        left
    }
}
