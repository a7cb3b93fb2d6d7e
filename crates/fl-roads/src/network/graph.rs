//! The graph that is searched.
//!
//! Private roads may start or end a trip, but carry no through traffic. So each local junction is
//! two vertices: one for a trip's start, which leads out to the public roads, and one for its end,
//! which only leads further in. A plain search then keeps the rule.

use super::parts::Parts;
use super::rows::Rows;
use super::segments::{Segment, Segments};
use crate::Trip;

pub(crate) struct Graph {
    arcs: Rows<Arc>,
    /// Each junction's vertex at a trip's start. At a trip's end it is the junction's own number.
    start_vertices: Vec<u32>,
    /// The arcs point against the traffic.
    is_backward: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub(crate) head: u32,
    /// Twice the segment's number, plus the end at which the arc starts.
    segment_and_end: u32,
    pub(crate) trip: Trip,
}

impl Arc {
    /// The segment, and the end at which the arc starts.
    pub(crate) fn segment_and_end(self) -> (u32, usize) {
        (self.segment_and_end / 2, self.segment_and_end as usize % 2)
    }
}

impl Graph {
    pub(super) fn new(segments: &Segments, parts: &Parts, is_backward: bool) -> Self {
        let mut vertex_count = segments.junction_count() as u32;
        let mut start_vertices: Vec<u32> = (0..vertex_count).collect();
        for vertex in start_vertices.iter_mut().filter(|junction| parts.is_local(**junction)) {
            *vertex = vertex_count;
            vertex_count += 1;
        }
        let arcs_from = |segment_and_end: u32| {
            let (segment, end) = (segments.get(segment_and_end / 2), segment_and_end as usize % 2);
            let trip = segment.trip_from(end ^ usize::from(is_backward));
            let links = links(segment, end, &start_vertices).into_iter().flatten();
            links.filter_map(move |(tail, head)| {
                Some((tail, Arc { head, segment_and_end, trip: trip? }))
            })
        };
        let arcs = (0..2 * segments.all().len() as u32).flat_map(arcs_from);
        Self { arcs: Rows::new(vertex_count as usize, arcs), start_vertices, is_backward }
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.arcs.count()
    }

    #[inline]
    pub(crate) fn arcs_from(&self, vertex: u32) -> &[Arc] {
        self.arcs.row(vertex)
    }

    pub(crate) fn start_vertex(&self, junction: u32) -> u32 {
        self.start_vertices[junction as usize]
    }

    /// The trip that a search makes in going from one share of a segment to another.
    pub(crate) fn trip_along(&self, segment: &Segment, from: f64, to: f64) -> Option<Trip> {
        if self.is_backward {
            segment.trip_between(to, from)
        } else {
            segment.trip_between(from, to)
        }
    }
}

/// The `(tail, head)` vertices that a segment joins, from one of its ends.
fn links(segment: &Segment, end: usize, start_vertices: &[u32]) -> [Option<(u32, u32)>; 2] {
    let (tail, head) = (segment.junctions[end], segment.junctions[1 - end]);
    let (start_tail, start_head) = (start_vertices[tail as usize], start_vertices[head as usize]);
    let (is_from_local, is_to_local) = (start_tail != tail, start_head != head);
    let is_through_road = !is_from_local && !segment.traits.is_restricted;
    [
        is_from_local.then_some((start_tail, start_head)),
        (is_to_local || is_through_road).then_some((tail, head)),
    ]
}
