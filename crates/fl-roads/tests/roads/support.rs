//! Road files drawn in metres east and north of a point on the equator.

use std::path::PathBuf;

use fl_core::Point;
use fl_roads::{ExtractWriter, Measure, Monitor, Network, Profile, Query, Travel, Trip, Trips};
use tempfile::TempDir;

pub(crate) type Spot = (i32, i32);

pub(crate) fn at((east, north): Spot) -> Point {
    Point::from_lat_lon(f64::from(north) / 111_195.08, 10.0 + f64::from(east) / 111_195.08)
}

fn id((east, north): Spot) -> i64 {
    (i64::from(east) << 24) + i64::from(north)
}

fn parsed(tags: &str) -> Vec<(&str, &str)> {
    tags.split(", ").filter_map(|tag| tag.split_once('=')).collect()
}

#[derive(Default, Clone)]
pub(crate) struct Sketch {
    ways: Vec<(String, Vec<Spot>)>,
    node_tags: Vec<(Spot, String)>,
    /// Tags, the ways from, via and to by their order from 1, and the node that it passes if any.
    restrictions: Vec<(String, [Vec<i64>; 3], Option<Spot>)>,
    missing: Vec<Spot>,
    bounds: Option<[Point; 2]>,
}

impl Sketch {
    /// `tags` are written `highway=primary, oneway=yes`.
    pub(crate) fn way(mut self, tags: &str, nodes: &[Spot]) -> Self {
        self.ways.push((tags.into(), nodes.into()));
        self
    }

    pub(crate) fn street(self, nodes: &[Spot]) -> Self {
        self.way("highway=residential", nodes)
    }

    pub(crate) fn node(mut self, spot: Spot, tags: &str) -> Self {
        self.node_tags.push((spot, tags.into()));
        self
    }

    pub(crate) fn turn(mut self, tags: &str, from: &[i64], via: Spot, to: &[i64]) -> Self {
        self.restrictions.push((tags.into(), [from.into(), vec![id(via)], to.into()], Some(via)));
        self
    }

    pub(crate) fn long_turn(mut self, tags: &str, from: i64, via: &[i64], to: i64) -> Self {
        self.restrictions.push((tags.into(), [vec![from], via.into(), vec![to]], None));
        self
    }

    pub(crate) fn without_node(mut self, spot: Spot) -> Self {
        self.missing.push(spot);
        self
    }

    pub(crate) fn bounded(self, corners: [Spot; 2]) -> Self {
        Self { bounds: Some(corners.map(at)), ..self }
    }

    /// Ways come before their nodes, and nodes in no order, as in an unsorted file.
    pub(crate) fn bytes(&self) -> Vec<u8> {
        let mut file = ExtractWriter::new(Vec::new(), self.bounds).unwrap();
        for (number, (tags, nodes)) in (1..).zip(&self.ways) {
            let ids: Vec<i64> = nodes.iter().copied().map(id).collect();
            file.way(number, &ids, &parsed(tags)).unwrap();
        }
        let nodes = self.ways.iter().rev().flat_map(|way| &way.1);
        for &spot in nodes.filter(|spot| !self.missing.contains(spot)) {
            let tags = self.node_tags.iter().find(|node| node.0 == spot);
            file.node(id(spot), at(spot), &parsed(tags.map_or("", |node| &node.1))).unwrap();
        }
        for (tags, ways, node) in &self.restrictions {
            let tags = [parsed(tags), vec![("type", "restriction")]].concat();
            file.restriction(ways.each_ref().map(Vec::as_slice), node.is_some(), &tags).unwrap();
        }
        file.finish().unwrap()
    }

    pub(crate) fn read(&self, profile: &Profile) -> Result<Network, fl_roads::Error> {
        Network::read(&saved(&self.bytes()).1, profile, &Monitor::default())
    }

    pub(crate) fn by(&self, travel: Travel) -> Network {
        self.read(&Profile::new(travel)).unwrap()
    }
}

pub(crate) fn saved(bytes: &[u8]) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("roads.osm.pbf");
    std::fs::write(&path, bytes).unwrap();
    (folder, path)
}

pub(crate) fn trips(network: &Network, sites: &[Spot], clients: &[Spot], query: Query) -> Trips {
    let snap =
        |spots: &[Spot]| network.snap(&spots.iter().copied().map(at).collect::<Vec<_>>(), 1.0);
    network.trips(&snap(sites), &snap(clients), &query, &Monitor::default()).unwrap()
}

pub(crate) fn trip(network: &Network, from: Spot, to: Spot) -> Option<Trip> {
    trips(network, &[from], &[to], Query::new(Measure::Minutes)).get(0, 0)
}

pub(crate) fn metres(network: &Network, from: Spot, to: Spot) -> Option<i32> {
    trip(network, from, to).map(|trip| (1e3 * trip.km()).round() as i32)
}

pub(crate) fn seconds(network: &Network, from: Spot, to: Spot) -> Option<i32> {
    trip(network, from, to).map(|trip| (60.0 * trip.minutes()).round() as i32)
}
