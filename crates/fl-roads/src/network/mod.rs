//! The roads of one file, for one way of travel.

pub(crate) mod components;
mod graph;
mod parts;
mod rows;
mod segments;
mod snap;
mod turns;
mod zones;

use std::collections::HashMap;
use std::path::Path;
use std::sync::OnceLock;

use fl_core::Point;
use rayon::prelude::*;

use crate::coordinate::Bounds;
use crate::extract::Extract;
use crate::{Error, Line, Monitor, Profile};
pub(crate) use graph::Graph;
use parts::Parts;
pub(crate) use segments::{Gate, Position, Segments};
use snap::Index;
pub use snap::{Miss, Place};
pub(crate) use zones::Levels;

/// The roads of one file, for one way of travel. Read it once, and ask it as often as you like.
pub struct Network {
    pub(crate) segments: Segments,
    parts: Parts,
    index: Index,
    /// For searches with the traffic and against it, each made when it is first needed.
    graphs: [OnceLock<Graph>; 2],
}

/// A stretch of road to draw.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Road {
    /// 0 for motorways and trunk roads, 1 primary, 2 secondary, 3 tertiary, 4 streets, 5 the rest.
    pub rank: u8,
    /// Its course.
    pub line: Vec<Point>,
}

impl Network {
    /// Reads a `.osm.pbf` file, on every thread of the current `rayon` pool.
    ///
    /// # Errors
    /// If the file is of another kind, is cut short or has no usable road, or `monitor` stops it.
    pub fn read(path: &Path, profile: &Profile, monitor: &Monitor) -> Result<Self, Error> {
        let extract = Extract::read(path, profile, monitor)?;
        let stated_bounds = extract.bounds;
        let segments = Segments::cut(extract);
        if segments.all().is_empty() {
            let cause = format!("it has no roads to travel {}", profile.travel().phrase());
            return Err(Error::File { path: path.into(), cause });
        }
        Ok(Self::of_segments(segments, stated_bounds, profile.off_road_kmh()))
    }

    /// A user's own roads. Of the profile, only the speed off the road counts.
    pub fn of_lines<'a>(lines: impl Iterator<Item = Line<'a>>, profile: &Profile) -> Self {
        /// A layer states no area, and a point this many degrees from it is only far from a road.
        const MARGIN: f64 = 0.5;
        let segments = Segments::cut(Extract::of_lines(lines));
        let mut network = Self::of_segments(segments, None, profile.off_road_kmh());
        network.index.widen(MARGIN);
        network
    }

    fn of_segments(segments: Segments, stated: Option<Bounds>, off_road_kmh: f64) -> Self {
        let (parts, index) =
            rayon::join(|| Parts::find(&segments), || Index::new(&segments, stated, off_road_kmh));
        Self { segments, parts, index, graphs: Default::default() }
    }

    /// The number of pieces that no road joins, whichever way it runs.
    pub fn piece_count(&self) -> usize {
        let ends = self.segments.all().iter().map(|segment| segment.junctions);
        components::count(self.segments.junction_count(), ends)
    }

    /// Puts each latitude and longitude on the nearest road within `max_km`.
    pub fn snap(&self, points: &[Point], max_km: f64) -> Vec<Place> {
        let snap = |&point| self.index.snap(&self.segments, &self.parts, point, 1e3 * max_km);
        points.par_iter().with_min_len(64).map(snap).collect()
    }

    /// The positions of the places on roads from which one cannot go to most of the others and
    /// come back: those on an island, or behind a barrier or a one-way street.
    pub fn cut_off(&self, places: &[Place]) -> Vec<usize> {
        let part_of = |place: &Place| Some(self.parts.at(&self.segments, place.position()?));
        let mut counts: HashMap<u32, usize> = HashMap::new();
        for part in places.iter().filter_map(part_of).flatten() {
            *counts.entry(part).or_default() += 1;
        }
        let size = |&(part, count): &(u32, usize)| (count, self.parts.length(part), part);
        let main = counts.into_iter().max_by_key(size).map(|(part, _)| part);
        let is_cut_off = |place| part_of(place).is_some_and(|part| part.is_none() || part != main);
        (0..places.len()).filter(|&position| is_cut_off(&places[position])).collect()
    }

    /// The roads of one [rank](Road::rank) that have a point between these corners.
    pub fn roads(
        &self,
        rank: u8,
        south_west: Point,
        north_east: Point,
    ) -> impl Iterator<Item = Road> {
        let bounds = Bounds { south_west, north_east };
        let lines = self.segments.lines(rank);
        let shown = lines.filter(move |line| line.iter().any(|at| bounds.contains(at.point())));
        shown.map(move |line| Road { rank, line: line.iter().map(|at| at.point()).collect() })
    }

    pub(crate) fn graph(&self, is_backward: bool) -> &Graph {
        let new = || Graph::new(&self.segments, &self.parts, is_backward);
        self.graphs[usize::from(is_backward)].get_or_init(new)
    }
}

impl std::fmt::Debug for Network {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Network({} junctions)", self.segments.junction_count())
    }
}
