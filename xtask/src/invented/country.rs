//! A country's worth of roads: streets laid like bricks, under a grid of ever faster roads.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;

use fl_core::Point;
use fl_roads::ExtractWriter;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Spot, on_globe};

/// Junctions along a side. Each has three roads or four.
const SIDE: usize = 2240;
pub(crate) const JUNCTIONS: usize = SIDE * SIDE;
/// This gives 25 junctions to a square kilometre, over 200,000 of those.
const SPACING_KM: f64 = 0.2;
/// Every so many rows and columns there is a road of this class.
const CLASSES: [(usize, &str); 4] =
    [(256, "motorway"), (64, "primary"), (32, "secondary"), (8, "tertiary")];
const LINKS_PER_WAY: usize = 8;
/// A junction's nodes: itself, two bends on the way east, and two on the way north.
const NODES: [Spot; 5] = [[0.0, 0.0], [0.33, 0.0], [0.67, 0.0], [0.0, 0.33], [0.0, 0.67]];

fn place([column, row]: Spot) -> Point {
    on_globe(Point::from_lat_lon(48.0, 30.0), [column * SPACING_KM, row * SPACING_KM])
}

/// Points spread evenly over the country.
pub(crate) fn points(count: usize, seed: u64) -> Vec<Point> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..count)
        .map(|_| place([(); 2].map(|()| random.random_range(0.0..(SIDE - 1) as f64))))
        .collect()
}

pub(crate) fn write(path: &Path) -> io::Result<()> {
    let mut file = ExtractWriter::new(BufWriter::new(File::create(path)?), None)?;
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for junction in 0..JUNCTIONS {
        let (column, row) = ((junction % SIDE) as f64, (junction / SIDE) as f64);
        for (node, [east, north]) in NODES.into_iter().enumerate() {
            let at = [column + east, row + north].map(|at| at + random.random_range(-0.1..0.1));
            file.node(node_id(junction, node), place(at), &[])?;
        }
    }
    for (id, (class, nodes)) in (1..).zip(ways()) {
        file.way(id, &nodes, &[("highway", class), ("oneway", "no")])?;
    }
    file.finish().map(drop)
}

fn node_id(junction: usize, node: usize) -> i64 {
    (1 + NODES.len() * junction + node) as i64
}

fn ways() -> impl Iterator<Item = (&'static str, Vec<i64>)> {
    let class = |line: usize| CLASSES.iter().find(|class| line % class.0 == 4).map(|class| class.1);
    (0..JUNCTIONS).flat_map(move |junction| {
        let (column, row) = (junction % SIDE, junction / SIDE);
        let long = |at: usize| if at.is_multiple_of(LINKS_PER_WAY) { LINKS_PER_WAY } else { 0 };
        let northwards = if class(column).is_some() { long(row) } else { (row + column) % 2 };
        let east = way(junction, 1, [1, 2], long(column).min(SIDE - 1 - column));
        let north = way(junction, SIDE, [3, 4], northwards.min(SIDE - 1 - row));
        let named = |line, nodes| (class(line).unwrap_or("residential"), nodes);
        [named(row, east), named(column, north)].into_iter().filter(|way| way.1.len() > 1)
    })
}

/// The nodes of so many `links` from a junction, each to the one `stride` further on.
fn way(first: usize, stride: usize, bends: [usize; 2], links: usize) -> Vec<i64> {
    let starts = (0..links).map(|link| first + link * stride);
    let nodes =
        starts.flat_map(|junction| [0, bends[0], bends[1]].map(|node| node_id(junction, node)));
    nodes.chain([node_id(first + links * stride, 0)]).collect()
}
