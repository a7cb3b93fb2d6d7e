//! How many private roads a trip has to pass through, to get from one place to another.
//!
//! A *zone* is a set of vertices that reach each other with no such passage. A zone's *level* is the
//! fewest passages from a search's origin. The search takes only the arcs that keep to the levels,
//! and so finds the quickest of the routes with the fewest passages, wherever it stops.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::components;
use super::rows::Rows;

const UNREACHED: i32 = i32::MAX / 4;

pub(crate) struct Zones {
    of_vertex: Vec<u32>,
    /// Each zone's neighbours, with the passages on the way there.
    exits: Rows<(u32, u8)>,
    /// The largest of the zones that each is joined to, and its level from there. Nearly every
    /// search goes through that hub, and need not look at its many exits again.
    hubs: Vec<(u32, i32)>,
}

impl Zones {
    /// `borders` are `(zone, (next zone, passages))`.
    pub(super) fn new(of_vertex: Vec<u32>, count: usize, borders: &[(u32, (u32, u8))]) -> Self {
        let mut sizes = vec![0_u32; count];
        of_vertex.iter().for_each(|&zone| sizes[zone as usize] += 1);
        let pieces = components::weak(count, borders.iter().map(|border| [border.0, border.1.0]));
        let mut largest = pieces.clone();
        for (zone, &piece) in pieces.iter().enumerate() {
            if sizes[zone] > sizes[largest[piece as usize] as usize] {
                largest[piece as usize] = zone as u32;
            }
        }
        let hubs = pieces.iter().map(|&piece| (largest[piece as usize], 0)).collect();
        let mut zones = Self { of_vertex, exits: Rows::new(count, borders.iter().copied()), hubs };
        let mut levels = Levels::new(&zones);
        levels.spread(
            (0..count as u32).filter(|&zone| zones.is_hub(zone)).map(|hub| (hub, 0)),
            |_| true,
        );
        let from_hub = levels.found;
        zones.hubs.iter_mut().zip(from_hub).for_each(|(hub, level)| hub.1 = level);
        zones
    }

    pub(crate) fn of(&self, vertex: u32) -> u32 {
        self.of_vertex[vertex as usize]
    }

    fn is_hub(&self, zone: u32) -> bool {
        self.hubs[zone as usize].0 == zone
    }
}

/// The levels of one search.
pub(crate) struct Levels<'a> {
    zones: &'a Zones,
    /// By the routes that do not go on from a hub.
    found: Vec<i32>,
    touched: Vec<u32>,
}

impl<'a> Levels<'a> {
    pub(crate) fn new(zones: &'a Zones) -> Self {
        Self { zones, found: vec![UNREACHED; zones.hubs.len()], touched: Vec::new() }
    }

    /// Each origin is the vertices that it sets out from. Their levels count from the main roads,
    /// so that one of several origins is not passed over for standing behind a private road.
    pub(crate) fn start_from(
        &mut self,
        origins: impl Iterator<Item = impl Iterator<Item = u32> + Clone>,
    ) {
        let (zones, mut starts) = (self.zones, Vec::new());
        for origin in origins.map(|vertices| vertices.map(|vertex| zones.of(vertex))) {
            self.spread(origin.clone().map(|zone| (zone, 0)), |zone| !zones.is_hub(zone));
            starts.extend(origin.map(|zone| {
                let to_hub = self.found[zones.hubs[zone as usize].0 as usize];
                (zone, if to_hub == UNREACHED { 0 } else { -to_hub })
            }));
        }
        self.spread(starts.into_iter(), |zone| !zones.is_hub(zone));
    }

    /// The level of a vertex that the origin reaches.
    pub(crate) fn at(&self, vertex: u32) -> i32 {
        let zone = self.zones.of(vertex) as usize;
        let (hub, from_hub) = self.zones.hubs[zone];
        self.found[zone].min(self.found[hub as usize] + from_hub)
    }

    fn spread(&mut self, starts: impl Iterator<Item = (u32, i32)>, goes_on: impl Fn(u32) -> bool) {
        self.touched.drain(..).for_each(|zone| self.found[zone as usize] = UNREACHED);
        let mut queue = BinaryHeap::from_iter(starts.map(|(zone, level)| Reverse((level, zone))));
        while let Some(Reverse((level, zone))) = queue.pop() {
            if self.found[zone as usize] != UNREACHED {
                continue;
            }
            self.found[zone as usize] = level;
            self.touched.push(zone);
            if goes_on(zone) {
                let exits = self.zones.exits.row(zone).iter();
                queue.extend(
                    exits.map(|&(next, passages)| Reverse((level + i32::from(passages), next))),
                );
            }
        }
    }
}
