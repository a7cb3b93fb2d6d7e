//! A user's own lines and links.

use fl_roads::{Line, Link, Links, Miss, Monitor, Network, Profile, Travel};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use crate::support::{at, metres, seconds};

#[test]
fn lines_join_where_they_share_a_point() {
    let high = [(0, 0), (2000, 0), (2000, 0), (4000, 0)].map(at);
    let (side, flyover) =
        ([(2000, 0), (2000, 3000)].map(at), [(1000, -2000), (1000, 2000)].map(at));
    let lines = [(&high[..], [60.0; 2]), (&side, [30.0, 0.0]), (&flyover, [90.0; 2])];
    let network = |profile| {
        Network::of_lines(lines.into_iter().map(|(points, kmh)| Line { points, kmh }), &profile)
    };
    let roads = network(Profile::new(Travel::Car));
    assert_eq!(roads.piece_count(), 2);
    assert_eq!(seconds(&roads, (0, 0), (2000, 3000)), Some(120 + 360));
    assert_eq!([(2000, 3000), (1000, 2000)].map(|from| metres(&roads, from, (0, 0))), [None; 2]);
    assert_eq!(roads.snap(&[at((9000, 0))], 1.0)[0].moved_km(), Err(Miss::TooFar));
    let walked = network(Profile::new(Travel::Car).with_off_road(3.0));
    assert_eq!(seconds(&walked, (4500, 0), (0, 0)), Some(600 + 240));
}

#[test]
fn links_agree_with_floyd_and_warshall() {
    const NODES: usize = 12;
    let all = Vec::from_iter(0..NODES as u32);
    for seed in 0..200 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let unit = [1.0, 0.1, 1e-7, 1e6][seed as usize % 4];
        let mut links = Vec::from_iter((0..18).map(|_| Link {
            nodes: [(); 2].map(|()| rng.random_range(0..NODES as u32)),
            cost: unit * f64::from(rng.random_range(0..50)),
            is_oneway: rng.random_bool(0.4),
        }));
        // Some stand for closed roads.
        let closed = [0, 1, 12][seed as usize % 3];
        links[..closed].iter_mut().for_each(|it| it.cost *= [1e5, 1e30][seed as usize % 5 / 3]);
        let mut least = [[f64::INFINITY; NODES]; NODES];
        (0..NODES).for_each(|node| least[node][node] = 0.0);
        for link in &links {
            for end in 0..if link.is_oneway { 1 } else { 2 } {
                let cell = &mut least[link.nodes[end] as usize][link.nodes[1 - end] as usize];
                *cell = cell.min(link.cost);
            }
        }
        let pairs = || (0..NODES).flat_map(|from| (0..NODES).map(move |to| (from, to)));
        for via in 0..NODES {
            pairs().for_each(|(from, to)| {
                least[from][to] = least[from][to].min(least[from][via] + least[via][to])
            });
        }
        let network = Links::new(NODES as u32, &links);
        let search =
            |is_back| network.distances([&all, &all], is_back, &Monitor::default()).unwrap();
        let (whole, back) = (search(false), search(true));
        for (from, to) in pairs() {
            let (found, right) = (whole.get(from, to).unwrap_or(f64::INFINITY), least[from][to]);
            let slack = if unit >= 1.0 && right < 1e15 { 0.0 } else { 1e-12 * right };
            assert!(
                found == right || (found - right).abs() <= slack,
                "seed {seed}: {found} and {right}"
            );
            let other = back.get(to, from).unwrap_or(f64::INFINITY);
            assert!(other == right || (other - right).abs() <= slack, "seed {seed}: {other}");
        }
    }
}
