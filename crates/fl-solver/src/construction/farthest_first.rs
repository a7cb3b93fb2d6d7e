//! Sites that are spread over the clients.

use fl_core::{Demand, Stop};
use fl_model::{Model, State};

use crate::order::order_by_location;
use crate::rules::{SiteRules, Tally};

/// Gonzalez's method: opens the nearest site to the client that is farthest from every open one,
/// for as long as the rules allow and that brings the client nearer.
pub(super) fn open_farthest_first(model: &Model, tally: &mut Tally, stop: &Stop) {
    let layer = &model.layer;
    let at_first = |it: &Demand| if it.is_mandatory() { f64::INFINITY } else { f64::NEG_INFINITY };
    let mut distances: Vec<f64> = layer.demands().iter().map(at_first).collect();
    let bring_near = |site: usize, distances: &mut [f64]| {
        layer.distances().for_each_client(site, |client, distance| {
            if distance < distances[client] && distance <= layer.reach(client) {
                distances[client] = distance;
            }
        });
    };
    tally.open_sites().into_iter().for_each(|site| bring_near(site, &mut distances));
    while !model.is_late(stop) {
        let farthest = (0..distances.len()).min_by(|&a, &b| distances[b].total_cmp(&distances[a]));
        let Some((client, site)) =
            farthest.and_then(|j| Some((j, cheapest_spare(model, tally, j)?)))
        else {
            return;
        };
        if layer.allowed_distance(site, client).is_none_or(|distance| distance >= distances[client])
        {
            return;
        }
        tally.flip(site);
        bring_near(site, &mut distances);
    }
}

/// Opens the fewest sites that any plan has, each the cheapest for one of some evenly spaced clients.
pub(super) fn open_spread_out(model: &Model, rules: &SiteRules, tally: &mut Tally, stop: &Stop) {
    const SAMPLED_PER_SITE: usize = 32;
    let layer = &model.layer;
    let wanted = rules.sites.min_open.saturating_sub(tally.open_sites().len());
    let stride = (layer.client_count() / (SAMPLED_PER_SITE * wanted.max(1))).max(1);
    let mut sample: Vec<usize> = (0..layer.client_count()).step_by(stride).collect();
    if let Some(geometry) = layer.distances().geometry() {
        let places: Vec<_> = sample.iter().map(|&client| geometry.clients()[client]).collect();
        sample = order_by_location(geometry.metric(), &places)
            .into_iter()
            .map(|place| sample[place as usize])
            .collect();
    }
    for place in (0..wanted).take_while(|_| !model.is_late(stop)) {
        let client = sample[(2 * place + 1) * sample.len() / (2 * wanted)];
        cheapest_spare(model, tally, client).into_iter().for_each(|site| tally.flip(site));
    }
}

/// The cheapest site for `client` that is closed and that the rules have room for.
pub(super) fn cheapest_spare(model: &Model, tally: &Tally, client: usize) -> Option<usize> {
    let is_spare = |&site: &usize| {
        model.states[site] == State::Free && !tally.is_open(site) && tally.has_room_for(site)
    };
    [4, 64, usize::MAX].into_iter().find_map(|count| {
        model.layer.cheapest_sites(client, count).into_iter().map(|pair| pair.0).find(is_spare)
    })
}
