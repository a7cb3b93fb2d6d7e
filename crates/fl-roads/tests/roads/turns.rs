//! Turn restrictions, by hand and against a search over whole histories.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use fl_roads::Travel::{Bike, Car, Foot, Truck};
use fl_roads::{Measure, Monitor, Query};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use crate::support::{Sketch, Spot, at, metres, trips};

const WEST: Spot = (-500, 0);
const CROSS: Spot = (0, 0);
const NORTH: Spot = (0, 500);
const SOUTH: Spot = (0, -500);

/// Way 1 comes from the west, and 2 goes north. 3 and 4 go east and round to the north, in 2.5 km.
fn crossing() -> Sketch {
    Sketch::default()
        .street(&[WEST, CROSS])
        .street(&[CROSS, NORTH])
        .street(&[CROSS, (20, 0)])
        .street(&[(20, 0), (1000, 0), (1000, 500), NORTH])
}

#[test]
fn a_restriction_binds_those_that_it_names() {
    let (direct, round) = (1000, 3000);
    for (tags, expected) in [
        ("restriction=no_left_turn", [round, round, round, direct]),
        ("restriction=no_left_turn, except=psv;bicycle", [round, round, direct, direct]),
        ("restriction=no_left_turn, except=hgv", [round, direct, round, direct]),
        ("restriction=no_left_turn, except=motorcar", [direct, round, round, direct]),
        ("restriction:hgv=no_left_turn", [direct, round, direct, direct]),
        ("type=restriction:hgv, restriction=no_left_turn", [direct, round, direct, direct]),
        ("restriction:bicycle=no_left_turn", [direct, direct, round, direct]),
        ("restriction:foot=no_left_turn", [direct, direct, direct, round]),
        ("restriction:conditional=no_left_turn @ (weight>7.5)", [direct, round, direct, direct]),
        ("restriction:conditional=no_left_turn @ (07:00-09:00)", [direct; 4]),
        ("restriction=no_left_turn, hour_on=07:00, hour_off=09:00", [direct; 4]),
        ("restriction=no_right_turn_on_red", [direct; 4]),
    ] {
        let sketch = crossing().turn(tags, &[1], CROSS, &[2]);
        let found = [Car, Truck, Bike, Foot].map(|travel| metres(&sketch.by(travel), WEST, NORTH));
        assert_eq!(found, expected.map(Some), "{tags}");
    }
}

#[test]
fn it_binds_only_the_trips_that_come_along_its_road() {
    for (tags, to) in [("restriction=no_left_turn", 2), ("restriction=only_straight_on", 3)] {
        let roads = crossing().turn(tags, &[1], CROSS, &[to]).by(Car);
        for (from, to, length) in [
            ((-100, 0), (0, 100), 3000),
            (CROSS, NORTH, 500),
            (WEST, CROSS, 500),
            (NORTH, WEST, 1000),
            ((500, 0), NORTH, 1000),
        ] {
            assert_eq!(metres(&roads, from, to), Some(length), "{tags}: {from:?} to {to:?}");
        }
    }
}

#[test]
fn one_turns_round_at_a_dead_end() {
    let roads =
        crossing().street(&[CROSS, SOUTH]).turn("restriction=no_left_turn", &[1], CROSS, &[2]);
    assert_eq!(metres(&roads.by(Car), WEST, NORTH), Some(2000));
}

#[test]
fn a_sign_may_have_several_roads_or_let_locals_through() {
    let cul_de_sac = Sketch::default()
        .street(&[(-2000, 0), WEST, CROSS])
        .street(&[CROSS, NORTH])
        .street(&[CROSS, SOUTH]);
    let roads = cul_de_sac.clone().turn("restriction=no_entry", &[1, 3], CROSS, &[2]).by(Car);
    assert_eq!([WEST, SOUTH].map(|from| metres(&roads, from, NORTH)), [None; 2]);
    assert_eq!(roads.cut_off(&roads.snap(&[WEST, NORTH, SOUTH].map(at), 1.0)), [1]);
    let for_locals = "restriction=no_entry, except=destination";
    let roads = cul_de_sac.turn(for_locals, &[1, 3], CROSS, &[2]).by(Car);
    assert_eq!(metres(&roads, WEST, NORTH), Some(1000));
    let through = crossing().turn(for_locals, &[1], CROSS, &[2]).by(Car);
    assert_eq!(metres(&through, WEST, NORTH), Some(3000));
}

#[test]
fn a_restriction_that_does_not_fit_its_roads_is_left_out() {
    for sketch in [
        crossing().turn("restriction=only_right_turn", &[1], CROSS, &[9]),
        crossing().turn("restriction=only_right_turn", &[1], NORTH, &[4]),
        crossing().long_turn("restriction=only_straight_on", 1, &[4], 2),
    ] {
        assert_eq!(metres(&sketch.by(Car), WEST, NORTH), Some(1000));
    }
}

/// A grid of three corners each way, so small that every lane is near a restriction.
struct Grid {
    sketch: Sketch,
    /// Each street's way, by its ends in either order.
    ways: BTreeMap<[Spot; 2], i64>,
    /// The corners along each restriction, and whether it is the only way on.
    rules: Vec<(Vec<Spot>, bool)>,
}

impl Grid {
    fn draw(rng: &mut ChaCha8Rng) -> Self {
        let lines = [0, rng.random_range(300..700), 1000];
        let mut grid = Self { sketch: Sketch::default(), ways: BTreeMap::new(), rules: Vec::new() };
        for (along, across) in (0..2).flat_map(|along| lines.map(|across| (along, across))) {
            let ends = [lines[along], lines[along + 1]];
            for mut street in [ends.map(|x| (x, across)), ends.map(|y| (across, y))] {
                street.shuffle(rng);
                grid.sketch = grid.sketch.street(&street);
                let way = grid.ways.len() as i64 / 2 + 1;
                grid.ways.extend([(street, way), ([street[1], street[0]], way)]);
            }
        }
        (0..8).for_each(|_| grid.restrict(rng));
        grid
    }

    fn after(&self, corner: Spot) -> impl Iterator<Item = Spot> {
        self.ways.keys().filter(move |ends| ends[0] == corner).map(|ends| ends[1])
    }

    fn restrict(&mut self, rng: &mut ChaCha8Rng) {
        let mut path = self.ways.keys().choose(rng).unwrap().to_vec();
        for _ in 0..rng.random_range(1..4) {
            let onward = self.after(path[path.len() - 1]).filter(|next| !path.contains(next));
            path.extend(onward.choose(rng));
        }
        let ways = Vec::from_iter(path.windows(2).map(|ends| self.ways[&[ends[0], ends[1]]]));
        let is_only = rng.random_bool(0.3) && self.rules.iter().all(|rule| !rule.1);
        let tags =
            if is_only { "restriction=only_straight_on" } else { "restriction=no_left_turn" };
        let sketch = std::mem::take(&mut self.sketch);
        self.sketch = match ways[..] {
            [from, to] => sketch.turn(tags, &[from], path[1], &[to]),
            [from, ref via @ .., to] => {
                let mut via = via.to_vec();
                via.shuffle(rng);
                sketch.long_turn(tags, from, &via, to)
            }
            _ => unreachable!("every corner has two streets"),
        };
        self.rules.push((path, is_only));
    }

    fn allows(&self, driven: &[Spot]) -> bool {
        let (next, before) = driven.split_last().unwrap();
        let breaks = |(path, is_only): &(Vec<Spot>, bool)| match is_only {
            true => (2..path.len()).any(|at| before.ends_with(&path[..at]) && *next != path[at]),
            false => driven.ends_with(path),
        };
        before.iter().nth_back(1) != Some(next) && !self.rules.iter().any(breaks)
    }

    /// Milliseconds to each corner, at 25 km/h and 0.2 s for each end of a street at a fork.
    fn times(&self, start: Spot) -> BTreeMap<Spot, i32> {
        let (mut open, mut done) = (BinaryHeap::from([Reverse((0, vec![start]))]), BTreeSet::new());
        let (mut times, fork) = (BTreeMap::new(), |at| 200 * i32::from(self.after(at).count() > 2));
        while let Some(Reverse((time, path))) = open.pop() {
            let here = path[path.len() - 1];
            times.entry(here).or_insert(time);
            let recent = &path[path.len().saturating_sub(4)..];
            for next in self.after(here).filter(|&next| done.insert((recent.to_vec(), next))) {
                let (driven, length) =
                    ([recent, &[next]].concat(), (next.0 - here.0 + next.1 - here.1).abs());
                let time = time + 144 * length + fork(here) + fork(next);
                open.extend(self.allows(&driven).then_some(Reverse((time, driven))));
            }
        }
        times
    }
}

#[test]
fn random_restrictions_agree_with_a_search_over_histories() {
    let mut detours = 0;
    for seed in 0..150 {
        let grid = Grid::draw(&mut ChaCha8Rng::seed_from_u64(seed));
        let corners = Vec::from_iter(BTreeSet::from_iter(grid.ways.keys().map(|ends| ends[0])));
        let (roads, query) = (grid.sketch.by(Car), Query::new(Measure::Minutes));
        let forward = trips(&roads, &corners, &corners, query);
        let backward = trips(&roads, &corners, &corners, query.toward_sites(true));
        let places = roads.snap(&Vec::from_iter(corners.iter().copied().map(at)), 1.0);
        let wanted = Vec::from_iter(places.iter().map(|&place| (Some(0), place)));
        let routes = roads.routes(&places, &wanted, &query, &Monitor::default()).unwrap();
        for (site, &from) in corners.iter().enumerate() {
            let times = grid.times(from);
            for (client, to) in corners.iter().enumerate() {
                let found = forward.get(site, client);
                assert_eq!(found, backward.get(client, site), "seed {seed}");
                let gap = found
                    .zip(times.get(to))
                    .map(|(trip, &time)| 6e4 * trip.minutes() - f64::from(time));
                let agrees =
                    gap.map_or(found.is_none() && !times.contains_key(to), |gap| gap.abs() < 20.0);
                assert!(
                    agrees,
                    "seed {seed}, {from:?} to {to:?}: {found:?} and {:?}",
                    times.get(to)
                );
                let least = f64::from((to.0 - from.0).abs() + (to.1 - from.1).abs());
                detours += usize::from(found.is_some_and(|trip| 1e3 * trip.km() > least + 1.0));
            }
            assert_eq!(routes.get(site).map(|route| route.1), forward.get(0, site));
        }
    }
    assert!(detours > 100, "{detours}");
}
