//! `cargo xtask town`: the sample in data/town. A market town and its villages lie on both sides of
//! a river that has two bridges, so that near by air is often far by road.

use std::fmt::Write;
use std::io::{self, Cursor};

use anyhow::Result;
use fl_core::Point;
use fl_roads::ExtractWriter;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tiff::encoder::colortype::Gray16;
use tiff::encoder::{Compression, TiffEncoder};
use tiff::tags::Tag;

use super::{Spot, on_globe};
use crate::{files, workspace};

/// Crossroads lie on a loose grid, a kilometre apart.
const COLUMNS: usize = 32;
const ROWS: usize = 23;
/// The row below the river, and the columns that cross it.
const SOUTH_BANK: usize = 11;
const BRIDGES: [usize; 2] = [9, 29];
const MAIN_ROWS: [(usize, &str); 3] = [(7, "primary"), (16, "tertiary"), (20, "tertiary")];
const MAIN_COLUMNS: [(usize, &str); 3] = [(9, "secondary"), (29, "tertiary"), (20, "tertiary")];
/// The share of lanes that are built although their ends are joined already.
const SPARE_LANES: f64 = 0.22;
const BLOCK_KM: f64 = 0.16;
const FARMS: usize = 110;

/// The name, the crossroads, the blocks from there to the edge, and whether it has a clinic.
const SETTLEMENTS: [(&str, [usize; 2], i32, bool); 18] = [
    ("Wendleford", [9, 7], 4, true),
    ("Great Orrin", [9, 16], 2, true),
    ("Ashlode", [2, 3], 1, false),
    ("Brackwell", [2, 10], 1, false),
    ("Cawmere", [3, 20], 1, false),
    ("Dunsey", [14, 2], 1, false),
    ("Elverby", [16, 9], 1, false),
    ("Fennick", [20, 10], 2, false),
    ("Garrow", [20, 14], 2, false),
    ("Hollin Cross", [15, 20], 1, false),
    ("Ickmoor", [22, 2], 1, false),
    ("Kestle End", [25, 7], 1, false),
    ("Larkhithe", [29, 3], 2, false),
    ("Marlbeck", [29, 16], 1, false),
    ("Nethercray", [24, 20], 2, false),
    ("Oxenlea", [24, 13], 1, false),
    ("Pellow", [30, 21], 1, false),
    ("Quarne", [17, 15], 1, false),
];

/// Each district's corners, anticlockwise. The river runs between the two rows of them.
const DISTRICTS: [(&str, &[Spot]); 5] = [
    ("Westmoor", &[[-1.0, -1.0], [6.5, -1.0], [4.5, 5.5], [5.5, 11.5], [-1.0, 11.5]]),
    (
        "Wendle Vale",
        &[[6.5, -1.0], [17.5, -1.0], [18.5, 6.5], [17.5, 11.5], [5.5, 11.5], [4.5, 5.5]],
    ),
    ("Eastfen", &[[17.5, -1.0], [32.0, -1.0], [32.0, 11.5], [17.5, 11.5], [18.5, 6.5]]),
    (
        "Orrin Hills",
        &[[-1.0, 11.5], [5.5, 11.5], [17.5, 11.5], [15.5, 16.5], [18.5, 23.0], [-1.0, 23.0]],
    ),
    ("Cray Downs", &[[17.5, 11.5], [32.0, 11.5], [32.0, 23.0], [18.5, 23.0], [15.5, 16.5]]),
];

/// The grid's north-west corner, its columns and rows, and the degrees along a cell.
const GRID_CORNER: [f64; 2] = [-1.22, 52.51];
const GRID_SIZE: [u32; 2] = [250, 110];
const CELL: f64 = 0.002;

pub(crate) fn run() -> Result<()> {
    let folder = workspace::root().join("data/town");
    for (name, bytes) in sample()? {
        files::write_whole(&folder.join(name), &bytes)?;
    }
    eprintln!("Wrote {}.", folder.display());
    Ok(())
}

fn sample() -> Result<[(&'static str, Vec<u8>); 5]> {
    let mut town = Town::with_crossroads();
    town.join_crossroads();
    SETTLEMENTS.into_iter().for_each(|settlement| town.settle(settlement));
    town.add_farms();
    let (roads, people) = (town.roads()?, town.grid()?);
    Ok([
        ("roads.osm.pbf", roads),
        ("clinics.csv", town.clinics.into()),
        ("homes.csv", town.homes.into()),
        ("people.tif", people),
        ("districts.geojson", districts().into()),
    ])
}

struct Town {
    random: ChaCha8Rng,
    /// The crossroads come first, row by row.
    nodes: Vec<Spot>,
    ways: Vec<(&'static str, Vec<usize>)>,
    clinics: String,
    homes: String,
    people: Vec<(Point, u32)>,
}

impl Town {
    fn with_crossroads() -> Self {
        let mut town = Self {
            random: ChaCha8Rng::seed_from_u64(0),
            nodes: Vec::new(),
            ways: Vec::new(),
            clinics: "id,lat,lon,status\n".into(),
            homes: "id,lat,lon,demand\n".into(),
            people: Vec::new(),
        };
        for at in 0..COLUMNS * ROWS {
            town.add_node([(at % COLUMNS) as f64, (at / COLUMNS) as f64], 0.28);
        }
        town
    }

    fn near(&mut self, spot: Spot, km: f64) -> Spot {
        spot.map(|along| along + self.random.random_range(-km..km))
    }

    fn add_node(&mut self, spot: Spot, jitter: f64) -> usize {
        let spot = self.near(spot, jitter);
        self.nodes.push(spot);
        self.nodes.len() - 1
    }

    /// The main roads, then lanes until every crossroads is reached, and a few more.
    fn join_crossroads(&mut self) {
        let class_of = |main: &[(usize, &'static str)], line| {
            main.iter().find(|road| road.0 == line).map(|road| road.1)
        };
        let mut links = Vec::new();
        for at in 0..COLUMNS * ROWS {
            let (column, row) = (at % COLUMNS, at / COLUMNS);
            let is_dry = row != SOUTH_BANK || BRIDGES.contains(&column);
            links.extend((column + 1 < COLUMNS).then(|| (at, at + 1, class_of(&MAIN_ROWS, row))));
            let northwards = (at, at + COLUMNS, class_of(&MAIN_COLUMNS, column));
            links.extend((row + 1 < ROWS && is_dry).then_some(northwards));
        }
        links.shuffle(&mut self.random);
        links.sort_by_key(|link| link.2.is_none());
        let mut parts: Vec<usize> = (0..COLUMNS * ROWS).collect();
        for (from, to, class) in links {
            let (one, other) = (parts[from], parts[to]);
            if class.is_some() || one != other || self.random.random_bool(SPARE_LANES) {
                parts.iter_mut().filter(|part| **part == one).for_each(|part| *part = other);
                self.add_road(from, to, class);
            }
        }
    }

    fn add_road(&mut self, from: usize, to: usize, class: Option<&'static str>) {
        let (start, end) = (self.nodes[from], self.nodes[to]);
        let bends = [0.33, 0.67].map(|share| {
            let spot = [0, 1].map(|axis| start[axis] + share * (end[axis] - start[axis]));
            self.add_node(spot, if class.is_some() { 0.02 } else { 0.08 })
        });
        self.ways.push((class.unwrap_or("unclassified"), vec![from, bends[0], bends[1], to]));
    }

    /// A grid of streets with homes along them, and a place for a clinic in the middle.
    fn settle(&mut self, (name, [column, row], blocks, has_clinic): (&str, [usize; 2], i32, bool)) {
        let middle = row * COLUMNS + column;
        let [east, north] = self.nodes[middle];
        let corner = |town: &mut Self, across: i32, up: i32| {
            let spot = [east + BLOCK_KM * f64::from(across), north + BLOCK_KM * f64::from(up)];
            if (across, up) == (0, 0) { middle } else { town.add_node(spot, 0.03) }
        };
        let street = |up| (-blocks..=blocks).map(|across| corner(self, across, up)).collect();
        let streets: Vec<Vec<usize>> = (-blocks..=blocks).map(street).collect();
        for (at, street) in streets.iter().enumerate() {
            self.ways.push(("residential", street.clone()));
            self.ways.push(("residential", streets.iter().map(|other| other[at]).collect()));
        }
        let status = if has_clinic { "existing" } else { "candidate" };
        writeln!(self.clinics, "{name},{},{status}", lat_lon([east, north]))
            .expect("it is in memory");
        for (number, &node) in (1..).zip(streets.iter().flatten().step_by(2)) {
            self.add_home(&format!("{name} {number}"), node, 80..220);
        }
    }

    fn add_farms(&mut self) {
        let mut crossroads: Vec<usize> = (0..COLUMNS * ROWS).collect();
        crossroads.shuffle(&mut self.random);
        for (number, &node) in (1..=FARMS).zip(&crossroads) {
            self.add_home(&format!("Farms {number}"), node, 5..40);
        }
    }

    fn add_home(&mut self, id: &str, node: usize, people: std::ops::Range<u32>) {
        let (spot, people) = (self.near(self.nodes[node], 0.06), self.random.random_range(people));
        writeln!(self.homes, "{id},{},{people}", lat_lon(spot)).expect("it is in memory");
        self.people.push((place(spot), people));
    }

    /// The same people as a GeoTIFF in degrees.
    fn grid(&self) -> Result<Vec<u8>> {
        let ([west, north], [columns, rows]) = (GRID_CORNER, GRID_SIZE);
        let mut cells = vec![0_u16; (columns * rows) as usize];
        for &(at, people) in &self.people {
            let [column, row] = [at.x - west, north - at.y].map(|degrees| (degrees / CELL) as u32);
            cells[(row * columns + column) as usize] += people as u16;
        }
        let mut bytes = Cursor::new(Vec::new());
        let mut file = TiffEncoder::new(&mut bytes)?.with_compression(Compression::Lzw);
        let mut image = file.new_image::<Gray16>(columns, rows)?;
        let tags = image.encoder();
        tags.write_tag(Tag::ModelPixelScaleTag, &[CELL, CELL, 0.0][..])?;
        tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, west, north, 0.0][..])?;
        // A header for two keys: the model is geographic, and its system is EPSG:4326.
        let keys: [u16; 12] = [1, 1, 0, 2, 1024, 0, 1, 2, 2048, 0, 1, 4326];
        tags.write_tag(Tag::GeoKeyDirectoryTag, &keys[..])?;
        image.write_data(&cells)?;
        Ok(bytes.into_inner())
    }

    fn roads(&self) -> io::Result<Vec<u8>> {
        let mut file = ExtractWriter::new(Vec::new(), None)?;
        for (id, &spot) in (1..).zip(&self.nodes) {
            file.node(id, place(spot), &[])?;
        }
        for (id, (class, nodes)) in (1..).zip(&self.ways) {
            let ids: Vec<i64> = nodes.iter().map(|&node| node as i64 + 1).collect();
            file.way(id, &ids, &[("highway", class)])?;
        }
        file.finish()
    }
}

fn districts() -> String {
    let feature = |(name, corners): (&str, &[Spot])| {
        let ring = corners.iter().chain(&corners[..1]).map(|&spot| {
            let Point { x, y } = place(spot);
            format!("[{x:.5},{y:.5}]")
        });
        let ring = Vec::from_iter(ring).join(",");
        format!(
            r#"{{"type":"Feature","properties":{{"name":"{name}"}},"geometry":{{"type":"Polygon","coordinates":[[{ring}]]}}}}"#
        )
    };
    let features = DISTRICTS.map(feature).join(",\n");
    format!("{{\"type\":\"FeatureCollection\",\"features\":[\n{features}\n]}}\n")
}

fn place(spot: Spot) -> Point {
    on_globe(Point::from_lat_lon(52.3, -1.2), spot)
}

fn lat_lon(spot: Spot) -> String {
    let Point { x, y } = place(spot);
    format!("{y:.5},{x:.5}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_is_what_this_makes() {
        for (name, bytes) in sample().unwrap() {
            let kept = std::fs::read(workspace::root().join("data/town").join(name)).unwrap();
            assert!(kept == bytes, "{name} differs; run `cargo xtask town`");
        }
    }
}
