//! Random private roads, against a search that counts passages and shares no code with the crate.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use fl_roads::{Measure, Query, Travel};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use crate::support::{Sketch, Spot, trips};

/// `(to, metres, is private)` from each corner.
type Arcs = BTreeMap<Spot, Vec<(Spot, i32, bool)>>;

/// Each street is over a kilometre long, so that any corner with a public one is public.
fn draw(rng: &mut ChaCha8Rng) -> (Sketch, Arcs, BTreeSet<Spot>) {
    let lines = [0, 1, 2, 3, 4].map(|line| 2000 * line + rng.random_range(0..800));
    let (mut sketch, mut arcs, mut public) = (Sketch::default(), Arcs::new(), BTreeSet::new());
    for (ends, across) in lines.windows(2).flat_map(|ends| lines.map(|across| (ends, across))) {
        for mut street in
            [[0, 1].map(|end| (ends[end], across)), [0, 1].map(|end| (across, ends[end]))]
        {
            street.shuffle(rng);
            let (is_private, is_oneway) = (rng.random_bool(0.5), rng.random_bool(0.25));
            let access = if is_private { "private" } else { "yes" };
            let oneway = if is_oneway { "yes" } else { "no" };
            sketch =
                sketch.way(&format!("highway=path, foot={access}, oneway:foot={oneway}"), &street);
            public.extend(street.into_iter().filter(|_| !is_private));
            for end in 0..2 {
                let arc = (street[1 - end], ends[1] - ends[0], is_private);
                arcs.entry(street[end])
                    .or_default()
                    .extend((end == 0 || !is_oneway).then_some(arc));
            }
        }
    }
    (sketch, arcs, public)
}

/// The fewest passages to each corner, and then the fewest metres.
fn best(arcs: &Arcs, public: &BTreeSet<Spot>, start: Spot) -> BTreeMap<Spot, (u32, i32)> {
    let mut open = BinaryHeap::from([Reverse((0, 0, start, public.contains(&start)))]);
    let (mut found, mut done) = (BTreeMap::new(), BTreeSet::new());
    while let Some(Reverse((passages, metres, here, was_public))) = open.pop() {
        found.entry(here).or_insert((passages, metres));
        for &(next, length, is_private) in
            arcs[&here].iter().filter(|arc| done.insert((here, arc.0, was_public)))
        {
            let is_public = public.contains(&next);
            let passages = passages + u32::from(was_public && is_private && is_public);
            open.push(Reverse((passages, metres + length, next, was_public || is_public)));
        }
    }
    found
}

#[test]
fn a_trip_makes_the_fewest_passages_and_is_then_the_quickest() {
    let mut by_passages = [0; 3];
    for seed in 0..40 {
        let (sketch, arcs, public) = draw(&mut ChaCha8Rng::seed_from_u64(seed));
        let (roads, corners) = (sketch.by(Travel::Foot), Vec::from_iter(arcs.keys().copied()));
        let query = Query::new(Measure::Km).within(9.0005);
        let forward = trips(&roads, &corners, &corners, query);
        let backward = trips(&roads, &corners, &corners, query.toward_sites(true));
        for (site, &from) in corners.iter().enumerate() {
            let best = best(&arcs, &public, from);
            for (client, to) in corners.iter().enumerate() {
                let right = best.get(to).filter(|right| right.1 <= 9000);
                let found = forward.get(site, client).map(|trip| (1e3 * trip.km()).round() as i32);
                assert_eq!(found, right.map(|right| right.1), "seed {seed}, {from:?} to {to:?}");
                assert_eq!(forward.get(site, client), backward.get(client, site));
                right.into_iter().for_each(|right| by_passages[right.0.min(2) as usize] += 1);
            }
        }
    }
    assert!(by_passages.iter().all(|&count| count > 100), "{by_passages:?}");
}
