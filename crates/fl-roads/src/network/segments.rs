//! Ways, cut into segments at their junctions.

use std::ops::Range;

use fl_core::Point;
use rayon::prelude::*;

use super::turns::{Lane, Link, Turns};
use crate::Trip;
use crate::coordinate::{Coordinate, length_in_metres};
use crate::extract::Extract;
use crate::profile::{Passage, Traits, Usage};

const CLOSED: u32 = u32::MAX;
const NO_JUNCTION: u32 = u32::MAX;

/// A road between two junctions. Its two ends are 0 and 1, in the order of its way's nodes.
pub(crate) struct Segment {
    pub(crate) junctions: [u32; 2],
    /// The state at the far end, for one who enters at each end with no restriction in play.
    arrivals: [u32; 2],
    pub(crate) traits: Traits,
    /// From each end to the other, or [`CLOSED`].
    milliseconds: [u32; 2],
    centimetres: u32,
    shape: Range<u32>,
}

/// A place on a segment.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Position {
    pub(crate) segment: u32,
    /// The share of the length from end 0. Exactly 0 or 1 means at the junction.
    pub(crate) share: f64,
}

impl Position {
    /// The end that it is at, if any. It is then on none of that junction's roads, so it has no
    /// claim on a private one.
    pub(crate) fn end(self) -> Option<usize> {
        (0..2).find(|&end| self.share == end as f64)
    }
}

/// A way between a position and one end of its segment.
#[derive(Clone, Copy)]
pub(crate) struct Gate {
    /// The state at that end, or its vertex.
    pub(crate) at: u32,
    pub(crate) end: usize,
    pub(crate) trip: Trip,
}

impl Segment {
    /// The whole trip from `end` to the other end, if that is allowed.
    pub(crate) fn trip_from(&self, end: usize) -> Option<Trip> {
        let milliseconds = self.milliseconds[end];
        (milliseconds != CLOSED).then(|| Trip::new(milliseconds, self.centimetres))
    }

    /// The trip from one share of the length to another, if that is allowed.
    pub(crate) fn trip_between(&self, from: f64, to: f64) -> Option<Trip> {
        if from == to {
            return Some(Trip::ZERO);
        }
        Some(self.trip_from(usize::from(from > to))?.between(from, to))
    }

    pub(crate) fn centimetres(&self) -> u32 {
        self.centimetres
    }
}

pub(crate) struct Segments {
    segments: Vec<Segment>,
    /// The course of every way in turn. Segments that follow each other share a point.
    shapes: Vec<Coordinate>,
    junction_count: usize,
    turns: Turns,
}

/// A part of a way that has no node missing.
struct Run {
    usage: Usage,
    /// Positions in the extract's `way_nodes`.
    nodes: Range<usize>,
}

impl Segments {
    pub(super) fn cut(extract: Extract) -> Self {
        let place = |&node: &u32| extract.nodes[node as usize].at;
        let shapes: Vec<Coordinate> = extract.way_nodes.par_iter().map(place).collect();
        let runs = runs(&extract, &shapes);
        let cutter = Cutter::new(&extract, &shapes, &runs);
        let segments = runs.par_iter().flat_map_iter(|run| cutter.segments_of(run));
        let mut segments: Vec<Segment> = segments.collect();
        // Each road that comes to a blocked node ends there, at a junction of its own.
        let mut junction_count = cutter.junction_count;
        for junction in segments.iter_mut().flat_map(|segment| &mut segment.junctions) {
            if *junction == NO_JUNCTION {
                *junction = junction_count as u32;
                junction_count += 1;
            }
        }
        for segment in &mut segments {
            segment.arrivals = [segment.junctions[1], segment.junctions[0]];
        }
        let junctions = cutter.junctions;
        let mut all = Self { segments, shapes, junction_count, turns: Turns::default() };
        all.turns = Turns::new(&all, &extract.restrictions, &junctions);
        for (lane, state) in std::mem::take(&mut all.turns.arrivals) {
            all.segments[lane as usize / 2].arrivals[lane as usize % 2] = state;
        }
        all
    }

    pub(crate) fn all(&self) -> &[Segment] {
        &self.segments
    }

    pub(crate) fn get(&self, segment: u32) -> &Segment {
        &self.segments[segment as usize]
    }

    pub(super) fn junction_count(&self) -> usize {
        self.junction_count
    }

    pub(super) fn state_count(&self) -> usize {
        self.junction_count + self.turns.junctions.len()
    }

    pub(super) fn junction_of(&self, state: u32) -> u32 {
        (state as usize)
            .checked_sub(self.junction_count)
            .map_or(state, |at| self.turns.junctions[at])
    }

    pub(super) fn states_at(&self, junction: u32) -> impl Iterator<Item = u32> {
        let first = |of| self.junction_count + self.turns.junctions.partition_point(|&at| at < of);
        (first(junction) as u32..first(junction + 1) as u32).chain([junction])
    }

    /// The lanes that are open.
    pub(super) fn lanes(&self) -> impl Iterator<Item = Lane> + Clone {
        let is_open = |&lane: &Lane| self.get(lane / 2).milliseconds[lane as usize % 2] != CLOSED;
        (0..2 * self.segments.len() as u32).filter(is_open)
    }

    /// All the lanes of the way that has these positions in the extract's `way_nodes`.
    pub(super) fn lanes_of(&self, way: &Range<u32>) -> Range<Lane> {
        let first = |node| self.segments.partition_point(|segment| segment.shape.start < node);
        2 * first(way.start) as u32..2 * first(way.end) as u32
    }

    /// The junctions that a lane goes from and to.
    pub(super) fn ends(&self, lane: Lane) -> [u32; 2] {
        [lane % 2, 1 - lane % 2].map(|end| self.get(lane / 2).junctions[end as usize])
    }

    pub(super) fn is_restricted(&self, lane: Lane) -> bool {
        self.get(lane / 2).traits.is_restricted[lane as usize % 2]
    }

    /// Each open lane, from each state that may take it.
    pub(super) fn links(&self) -> impl Iterator<Item = Link> + Clone {
        let plain = self.lanes().map(|lane| {
            let (segment, end) = (self.get(lane / 2), lane as usize % 2);
            Link {
                lane,
                states: [segment.junctions[end], segment.arrivals[end]],
                is_restricted: false,
            }
        });
        plain.chain(self.turns.links.iter().copied())
    }

    /// The ways out of a position, or into it, by the states at their other ends.
    pub(super) fn gates(&self, position: Position, is_outward: bool) -> Vec<Gate> {
        let (segment, mut gates) = (self.get(position.segment), Vec::new());
        if let Some(end) = position.end() {
            let junction = segment.junctions[end];
            let states = self.states_at(junction).filter(|&state| !is_outward || state == junction);
            return states.map(|at| Gate { at, end, trip: Trip::ZERO }).collect();
        }
        for end in 0..2 {
            if is_outward {
                let trip = segment.trip_between(position.share, end as f64);
                gates.extend(trip.map(|trip| Gate { at: segment.arrivals[1 - end], end, trip }));
            } else if let Some(trip) = segment.trip_between(end as f64, position.share) {
                let (lane, links) = (2 * position.segment + end as u32, &self.turns.links);
                let links = links[links.partition_point(|link| link.lane < lane)..].iter();
                let states = links.take_while(|link| link.lane == lane).map(|link| link.states[0]);
                gates.extend(states.chain([segment.junctions[end]]).map(|at| Gate {
                    at,
                    end,
                    trip,
                }));
            }
        }
        gates
    }

    pub(super) fn shape(&self, segment: &Segment) -> &[Coordinate] {
        &self.shapes[segment.shape.start as usize..segment.shape.end as usize]
    }

    /// The courses of the ways of one rank.
    pub(super) fn lines(&self, rank: u8) -> impl Iterator<Item = &[Coordinate]> {
        let ways = self.segments.chunk_by(|one, next| one.shape.end == next.shape.start + 1);
        ways.filter(move |way| way[0].traits.rank == rank).map(|way| {
            &self.shapes[way[0].shape.start as usize..way[way.len() - 1].shape.end as usize]
        })
    }

    /// The course of a segment from one share of its length to another.
    pub(crate) fn course(&self, segment: u32, from: f64, to: f64) -> Vec<Point> {
        let shape = self.shape(self.get(segment));
        let length = length_in_metres(shape);
        let (low, high) = (from.min(to) * length, from.max(to) * length);
        let (mut line, mut start) = (Vec::new(), 0.0);
        for ends in shape.windows(2) {
            let (step, a, b) = (ends[0].metres_to(ends[1]), ends[0].point(), ends[1].point());
            let at = |metres: f64| {
                let share = ((metres - start) / step.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
                Point::new(a.x + share * (b.x - a.x), a.y + share * (b.y - a.y))
            };
            if start + step >= low && start <= high {
                line.extend([at(low), at(high)]);
            }
            start += step;
        }
        line.dedup();
        if from > to {
            line.reverse();
        }
        line
    }
}

/// A way that leaves the extract and comes back is not joined up across the gap.
fn runs(extract: &Extract, shapes: &[Coordinate]) -> Vec<Run> {
    let (mut runs, mut start) = (Vec::with_capacity(extract.ways.len()), 0);
    for way in &extract.ways {
        let end = start + way.node_count as usize;
        for part in shapes[start..end].split(|&at| at == Coordinate::MISSING) {
            if part.len() > 1 {
                runs.push(Run { usage: way.usage, nodes: start..start + part.len() });
            }
            start += part.len() + 1;
        }
        start = end;
    }
    runs
}

struct Cutter<'a> {
    extract: &'a Extract,
    shapes: &'a [Coordinate],
    /// How many roads leave each node.
    degrees: Vec<u8>,
    /// Each node's number as a junction.
    junctions: Vec<u32>,
    junction_count: usize,
}

impl<'a> Cutter<'a> {
    fn new(extract: &'a Extract, shapes: &'a [Coordinate], runs: &[Run]) -> Self {
        let mut degrees = vec![0_u8; extract.nodes.len()];
        let mut is_end = vec![false; extract.nodes.len()];
        for nodes in runs.iter().map(|run| &extract.way_nodes[run.nodes.clone()]) {
            for &node in nodes[1..].iter().chain(&nodes[..nodes.len() - 1]) {
                degrees[node as usize] = degrees[node as usize].saturating_add(1);
            }
            is_end[nodes[0] as usize] = true;
            is_end[nodes[nodes.len() - 1] as usize] = true;
        }
        // Numbering junctions by place keeps a search's memory close together.
        let nodes = extract.nodes.iter().enumerate();
        let mut order: Vec<(u64, u32)> = nodes
            .filter(|&(at, node)| {
                (is_end[at] || degrees[at] > 2) && node.passage != Passage::Blocked
            })
            .map(|(at, node)| (node.at.z_order(), at as u32))
            .collect();
        order.par_sort_unstable();
        let mut junctions = vec![NO_JUNCTION; extract.nodes.len()];
        (0..).zip(&order).for_each(|(number, &(_, node))| junctions[node as usize] = number);
        Self { extract, shapes, degrees, junctions, junction_count: order.len() }
    }

    fn node(&self, position: usize) -> usize {
        self.extract.way_nodes[position] as usize
    }

    fn passage(&self, position: usize) -> Passage {
        self.extract.nodes[self.node(position)].passage
    }

    fn segments_of(&self, run: &Run) -> impl Iterator<Item = Segment> {
        let mut usage = run.usage;
        if let Some(seconds) = usage.seconds {
            let kmh = 3.6 * length_in_metres(&self.shapes[run.nodes.clone()]) as f32 / seconds;
            usage.kmh = usage.kmh.map(|usual| if usual > 0.0 { kmh.max(1e-6) } else { 0.0 });
        }
        let ends_segment = |&position: &usize| {
            self.junctions[self.node(position)] != NO_JUNCTION
                || self.passage(position) == Passage::Blocked
        };
        let ends = run.nodes.clone().skip(1).filter(ends_segment);
        ends.scan(run.nodes.start, move |first, last| {
            Some(self.segment(&usage, std::mem::replace(first, last), last))
        })
    }

    fn segment(&self, usage: &Usage, first: usize, last: usize) -> Segment {
        let metres = length_in_metres(&self.shapes[first..=last]);
        let (mut traits, mut delays) = (usage.traits, [0.0; 2]);
        for position in first..=last {
            // A delay at an end is shared with the segment that a route takes next.
            let share = if position == first || position == last { 0.5 } else { 1.0 };
            let is_fork = self.degrees[self.node(position)] > 2;
            let waits = match self.passage(position) {
                Passage::Open(seconds) => seconds,
                // On a fork, nothing says which branch the gate is for.
                Passage::Restricted if !is_fork => {
                    traits.is_restricted = [true; 2];
                    [0; 2]
                }
                _ => [0; 2],
            };
            let at_fork = if is_fork { f64::from(usage.fork_seconds) } else { 0.0 };
            delays = [0, 1].map(|end| delays[end] + share * (at_fork + f64::from(waits[end])));
        }
        let milliseconds = |end: usize| match f64::from(usage.kmh[end]) {
            0.0 => CLOSED,
            kmh => (1e3 * (3.6 * metres / kmh + delays[end])).round() as u32,
        };
        Segment {
            junctions: [first, last].map(|end| self.junctions[self.node(end)]),
            arrivals: [NO_JUNCTION; 2],
            traits,
            milliseconds: [0, 1].map(milliseconds),
            centimetres: (1e2 * metres).round() as u32,
            shape: first as u32..last as u32 + 1,
        }
    }
}
