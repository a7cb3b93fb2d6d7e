//! The best flows for one set of sites.

use fl_core::{Assignment, Distances, Layer, Plan};
use fl_model::{Model, State};
use fl_sites::Method;

use crate::Search;

/// `model` with just `sites` open, and with no pair but those of each client's nearest among them.
/// It no longer needs the rule.
pub fn with_nearest_pairs(model: &Model, sites: &[usize]) -> Model {
    let (layer, mut pairs) = (&model.layer, Vec::new());
    let mut states = model.states.clone();
    states[..model.site_count()].fill(State::Closed);
    sites.iter().for_each(|&site| states[site] = State::Open);
    for client in 0..layer.client_count() {
        let first = pairs.len();
        for &site in sites {
            let Some(distance) = layer.allowed_distance(site, client) else { continue };
            match pairs.get(first) {
                Some(&(_, _, least)) if least < distance => continue,
                Some(&(_, _, least)) if least > distance => pairs.truncate(first),
                _ => {}
            }
            pairs.push((site, client, distance));
        }
    }
    let distances = Distances::sparse(layer.site_count(), layer.client_count(), pairs)
        .with_curve(layer.distances().curve());
    let layer = Layer::new(layer.bins().into(), layer.demands().into(), distances);
    Model { states, layer, is_nearest: false, ..model.clone() }
}

impl Search<'_> {
    /// What a search for the flows gets where nothing rests on its bound.
    pub(crate) fn quick_work(&self) -> u64 {
        10_000_000 + 5000 * self.store.model.layer.client_count() as u64
    }

    /// Offers the best plan that `work` finds for `sites`, and returns a bound on any better one.
    pub(crate) fn price(&self, sites: &[usize], work: u64) -> f64 {
        let (store, model) = (self.store, with_nearest_pairs(&self.store.model, sites));
        let layer = &model.layer;
        self.clock.charge((layer.client_count() * (100 + 10 * sites.len())) as u64);
        let mut only = Vec::new();
        let is_decided = |client: usize| {
            let before = only.len();
            layer.for_each_site(client, |site, _| only.push(Assignment::whole(site, client)));
            only.len() - before <= usize::from(layer.demands()[client].is_mandatory())
        };
        if model.supply.is_none() && (0..layer.client_count()).all(is_decided) {
            store.offer(Plan::new(sites.iter().copied(), only), Self::NAME);
            return f64::INFINITY;
        }
        let (plan, bound) = (self.solve_flows)(model, store.cutoff(), work);
        plan.and_then(|plan| store.offer(plan, Self::NAME));
        bound
    }
}
