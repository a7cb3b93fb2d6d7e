//! Random towns, against a plain Dijkstra over every node that shares no code with the crate.

use std::collections::{BTreeMap, BTreeSet};

use fl_core::Metric;
use fl_roads::{Measure, Monitor, Query, Travel};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use crate::support::{Sketch, Spot, at, trips};

const SIZE: i32 = 6;
/// Far enough apart that a point on one road is never moved to another.
const BLOCK: i32 = 400;

struct Town {
    sketch: Sketch,
    /// `(to, seconds, is private)` from each node.
    arcs: BTreeMap<Spot, Vec<(Spot, f64, bool)>>,
    bollards: BTreeSet<Spot>,
    /// The nodes that the file lacks. They are among the bollards.
    gaps: BTreeSet<Spot>,
    /// How many roads meet at each corner.
    road_counts: BTreeMap<Spot, u32>,
    /// Nodes on streets, where trips start and end.
    doors: Vec<Spot>,
}

impl Town {
    /// A grid with streets left out, which makes islands and one-way pockets. With `has_private`
    /// roads the rest is a two-way comb, so that no public street lies behind a private one.
    fn draw(seed: u64, has_private: bool) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (arcs, bollards, gaps, road_counts, doors) = Default::default();
        let mut town = Self { sketch: Sketch::default(), arcs, bollards, gaps, road_counts, doors };
        for (x, y) in (0..SIZE).flat_map(|x| (0..SIZE).map(move |y| (x, y))) {
            for (east, north) in [(1, 0), (0, 1)] {
                let node = |step: i32| {
                    (x * BLOCK + east * step * BLOCK / 4, y * BLOCK + north * step * BLOCK / 4)
                };
                let kind = match has_private {
                    true if north == 1 || y == 0 => 0,
                    true => [0, 9, 9][rng.random_range(0..3)],
                    false => rng.random_range(0..9),
                };
                town.add(kind, rng.random_range(20..90), [0, 1, 2, 3, 4].map(node));
            }
        }
        town.doors.shuffle(rng);
        town
    }

    fn add(&mut self, kind: u32, limit: u32, nodes: [Spot; 5]) {
        let street = format!("highway=residential, maxspeed={limit}");
        let mut seconds = 3.6 * f64::from(BLOCK / 4) / (0.8 * f64::from(limit));
        let tags = match kind {
            3 => format!("{street}, oneway=yes"),
            4 => format!("{street}, oneway=-1"),
            5 => return,
            6 => {
                seconds = 30.0;
                "route=ferry, duration=00:02".into()
            }
            9 => format!("{street}, access=private"),
            _ => street,
        };
        let sketch = std::mem::take(&mut self.sketch).way(&tags, &nodes);
        self.sketch = match kind {
            7 => sketch.node(nodes[2], "barrier=bollard"),
            8 => sketch.without_node(nodes[2]),
            _ => sketch,
        };
        self.bollards.extend((kind == 7 || kind == 8).then_some(nodes[2]));
        self.gaps.extend((kind == 8).then_some(nodes[2]));
        for corner in [nodes[0], nodes[4]] {
            *self.road_counts.entry(corner).or_default() += 1;
        }
        self.doors.extend(if kind == 6 { vec![] } else { vec![nodes[1], nodes[3]] });
        for ends in nodes.windows(2) {
            for (from, to, is_closed) in
                [(ends[0], ends[1], kind == 4), (ends[1], ends[0], kind == 3)]
            {
                self.arcs.entry(from).or_default().extend((!is_closed).then_some((
                    to,
                    seconds,
                    kind == 9,
                )));
            }
        }
    }

    /// A fork costs 0.4 s. Each road through it takes half, spread evenly as far as it runs.
    fn delay(&self, one: Spot, other: Spot) -> f64 {
        let (low, high) = (one.min(other), one.max(other));
        let first = (low.0 - low.0 % BLOCK, low.1 - low.1 % BLOCK);
        let node =
            |step: i32| (first.0 + step * (high.0 - low.0), first.1 + step * (high.1 - low.1));
        let half = |corner| if self.road_counts[&corner] > 2 { 0.2 } else { 0.0 };
        let nearer = half(if low < node(2) { first } else { node(4) });
        match (self.gaps.contains(&node(2)), self.bollards.contains(&node(2))) {
            (true, _) => nearer,
            (_, true) => nearer / 2.0,
            _ => (half(first) + half(node(4))) / 4.0,
        }
    }

    /// Seconds to each node. A trip is on private roads, then on public ones, then on private ones.
    fn dijkstra(&self, start: Spot) -> BTreeMap<Spot, f64> {
        let is_corner = |(x, y): Spot| x % BLOCK == 0 && y % BLOCK == 0 && x < SIZE * BLOCK;
        let (mut open, mut done) = (vec![(0.0, start, 0)], BTreeSet::new());
        let mut times = BTreeMap::new();
        while let Some(least) =
            (0..open.len()).min_by(|&a, &b| f64::total_cmp(&open[a].0, &open[b].0))
        {
            let (time, node, phase) = open.swap_remove(least);
            if self.bollards.contains(&node) || !done.insert((node, phase)) {
                continue;
            }
            times.entry(node).or_insert(time);
            for &(next, seconds, is_private) in &self.arcs[&node] {
                let phase = match (phase, is_private, is_corner(next)) {
                    (0, true, false) => 0,
                    (0, ..) | (1, false, _) => 1,
                    (_, true, false) => 2,
                    _ => continue,
                };
                open.push((time + seconds + self.delay(node, next), next, phase));
            }
        }
        times
    }
}

fn towns() -> impl Iterator<Item = Town> {
    (0..12).map(|seed| Town::draw(seed, seed % 3 == 0))
}

#[test]
fn every_pair_agrees_with_a_plain_dijkstra() {
    let (mut joined, mut apart) = (0, 0);
    for town in towns() {
        let network = town.sketch.by(Travel::Car);
        let found = trips(&network, &town.doors, &town.doors, Query::new(Measure::Minutes));
        for (site, &from) in town.doors.iter().enumerate() {
            let times = town.dijkstra(from);
            for (client, to) in town.doors.iter().enumerate() {
                match (found.get(site, client), times.get(to)) {
                    (Some(trip), Some(time)) if (60.0 * trip.minutes() - time).abs() < 0.1 => {
                        joined += 1
                    }
                    (None, None) => apart += 1,
                    differing => panic!("{from:?} to {to:?}: {differing:?}"),
                }
            }
        }
    }
    assert!(joined > 10_000 && apart > 10_000, "{joined} and {apart}");
}

#[test]
fn a_pair_depends_on_neither_the_other_points_nor_the_limit_nor_the_direction() {
    for town in towns() {
        let (network, doors) = (town.sketch.by(Travel::Car), &town.doors);
        let all = trips(&network, doors, doors, Query::new(Measure::Minutes));
        for (measure, limit) in [(Measure::Minutes, 2.0), (Measure::Km, 1.3), (Measure::Km, 99.0)] {
            let query = Query::new(measure).within(limit);
            let wanted =
                |site, client| all.get(site, client).filter(|trip| trip.measured(measure) <= limit);
            let (few_sites, few_clients) = (
                trips(&network, &doors[..5], doors, query),
                trips(&network, doors, &doors[..5], query),
            );
            let toward = trips(&network, &doors[..5], doors, query.toward_sites(true));
            let distances = few_sites.distances();
            for (few, any) in (0..5).flat_map(|few| (0..doors.len()).map(move |any| (few, any))) {
                assert_eq!(few_sites.get(few, any), wanted(few, any));
                assert_eq!(few_clients.get(any, few), wanted(any, few));
                assert_eq!(toward.get(few, any), wanted(any, few));
                assert_eq!(
                    distances.get(few, any),
                    wanted(few, any).map(|trip| trip.measured(measure))
                );
            }
        }
    }
}

#[test]
fn routes_run_from_site_to_client_and_are_as_long_as_their_trips() {
    let apart = |one, other| Metric::GreatCircle.distance(one, other);
    for (town, is_toward_sites) in towns().zip([false, true].into_iter().cycle()) {
        let network = town.sketch.by(Travel::Car);
        let query = Query::new(Measure::Minutes).toward_sites(is_toward_sites);
        let places = network.snap(&town.doors.iter().copied().map(at).collect::<Vec<_>>(), 1.0);
        let all = trips(&network, &town.doors[..3], &town.doors, query);
        let wanted: Vec<_> =
            [Some(0), None, Some(2)].into_iter().cycle().zip(places.clone()).collect();
        let routes = network.routes(&places[..3], &wanted, &query, &Monitor::default()).unwrap();
        for (client, &(asked, place)) in wanted.iter().enumerate() {
            let eligible = (0..3).filter(|&site| asked.is_none_or(|asked| asked == site));
            let quickest = eligible.filter_map(|site| all.get(site, client)).min();
            assert_eq!(routes.get(client).map(|route| route.1), quickest);
            let Some((site, trip, last)) = routes.get(client) else { continue };
            let stretches =
                std::iter::successors(Some(last), |&at| routes.stretches()[at].previous);
            let line: Vec<_> = stretches
                .flat_map(|at| routes.stretches()[at].line.iter().rev().copied())
                .collect();
            assert!(apart(line[0], place.point()) < 1e-3);
            assert!(apart(line[line.len() - 1], places[site].point()) < 1e-3);
            let km: f64 = line.windows(2).map(|ends| apart(ends[0], ends[1])).sum();
            assert!((km - trip.km()).abs() < 1e-3, "{km} and {trip:?}");
        }
    }
}
