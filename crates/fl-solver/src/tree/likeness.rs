//! Which sites can stand in for each other, and so belong in one province.

use fl_model::State;

use crate::heuristics::Guide;
use crate::lanes::at;
use crate::layout::Layout;
use crate::linkage::{Edge, link};

/// So many clients are sampled for each place, and each names so many places at most.
const CLIENTS_PER_PLACE: usize = 10;
const PLACES_PER_CLIENT: usize = 16;

/// The places that the root leaves, and how alike they are: by what they gain from the same clients
/// at its prices.
pub(super) struct Likeness {
    /// By place: its sites, which are its sizes.
    places: Vec<Vec<usize>>,
    edges: Vec<Edge>,
}

impl Likeness {
    pub(super) fn new(layout: &Layout, guide: &Guide) -> Self {
        let (clients, states) = (&layout.clients, &guide.decisions.states);
        let mut sites =
            Vec::from_iter((0..layout.site_count()).filter(|&it| states[it] != State::Closed));
        sites.sort_by_key(|&site| layout.rules.places[site]);
        let is_same = |&a: &usize, &b: &usize| layout.rules.places[a] == layout.rules.places[b];
        let places = Vec::from_iter(sites.chunk_by(is_same).map(<[usize]>::to_vec));
        let mut place_of = vec![None; layout.site_count()];
        for (place, sites) in places.iter().enumerate() {
            sites.iter().for_each(|&site| place_of[site] = Some(place));
        }
        let gains_from = |slot: usize| {
            let (price, mut gains) =
                (clients.true_cost(slot, at(&guide.prices.multipliers, slot)), Vec::new());
            layout.layer.for_each_site_below(clients.client_at(slot), price, |site, cost| {
                gains.extend(place_of[site].map(|place| (place, price - cost)));
            });
            gains.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
            gains.dedup_by_key(|it| it.0);
            gains.truncate(PLACES_PER_CLIENT);
            gains
        };
        let stride = clients.len().div_ceil(CLIENTS_PER_PLACE * places.len().max(1)).max(1);
        let sample = Vec::from_iter((0..clients.len()).step_by(stride).map(gains_from));
        Self { edges: overlaps(&sample, places.len()), places }
    }

    /// Groups in which each site lies once. In each, up to `most` places have a state that `counts`.
    pub(super) fn partition(
        &self,
        states: &[State],
        counts: fn(State) -> bool,
        most: usize,
    ) -> Vec<Vec<usize>> {
        let size = |sites: &Vec<usize>| usize::from(sites.iter().any(|&it| counts(states[it])));
        let groups = link(self.places.iter().map(size).collect(), self.edges.iter().copied(), most);
        let sites_of = |places: Vec<usize>| {
            places.into_iter().flat_map(|it| self.places[it].clone()).collect()
        };
        groups.into_iter().map(sites_of).collect()
    }
}

/// For two places: the gains that both have, as a share of those of each.
fn overlaps(sample: &[Vec<(usize, f64)>], place_count: usize) -> Vec<Edge> {
    let mut by_place = vec![Vec::new(); place_count];
    for gains in sample {
        gains.iter().for_each(|&(place, gain)| by_place[place].push((gains, gain)));
    }
    let norms =
        Vec::from_iter(by_place.iter().map(|it| it.iter().map(|it| it.1).sum::<f64>().sqrt()));
    let (mut edges, mut shared, mut others) = (Vec::new(), vec![0.0; place_count], Vec::new());
    for (place, clients) in by_place.iter().enumerate() {
        for &(gains, own) in clients {
            for &(other, gain) in gains.iter().filter(|it| it.0 < place) {
                others.extend((shared[other] == 0.0).then_some(other));
                shared[other] += own.min(gain);
            }
        }
        let edge = |other: usize| {
            ([other, place], std::mem::take(&mut shared[other]) / (norms[other] * norms[place]))
        };
        edges.extend(others.drain(..).map(edge));
    }
    edges
}
