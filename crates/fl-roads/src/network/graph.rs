//! The graph that is searched.
//!
//! Private roads may start or end a trip freely, but to go through one is a *passage*, of which a
//! trip makes as few as it can. So each state of a local junction is two vertices: one for a trip's
//! start, and one for after the public roads, from which it is a passage to come out again.

use super::components;
use super::parts::Parts;
use super::rows::Rows;
use super::segments::{Gate, Position, Segment, Segments};
use super::turns::Link;
use super::zones::Zones;
use crate::Trip;

pub(crate) struct Graph {
    arcs: Rows<Arc>,
    /// Each state's vertex at a trip's start. Later on it is the state's own number.
    start_vertices: Vec<u32>,
    pub(crate) zones: Zones,
    /// The arcs point against the traffic.
    is_backward: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub(crate) head: u32,
    /// From the top: the segment, a bit for the end at which the arc starts, and two bits that are
    /// 0 within a zone and otherwise one more than the passages.
    bits: u32,
    pub(crate) trip: Trip,
}

impl Arc {
    /// The segment, and the end at which the arc starts.
    pub(crate) fn segment_and_end(self) -> (u32, usize) {
        (self.bits >> 3, (self.bits >> 2) as usize % 2)
    }

    /// The passages that it makes. `None` for a free arc within a zone.
    #[inline(always)]
    pub(crate) fn passages(self) -> Option<u8> {
        (self.bits as u8 & 3).checked_sub(1)
    }
}

impl Graph {
    pub(super) fn new(segments: &Segments, parts: &Parts, is_backward: bool) -> Self {
        let mut vertex_count = segments.state_count() as u32;
        let mut start_vertices: Vec<u32> = (0..vertex_count).collect();
        let is_local = |state: u32| parts.is_local(segments.junction_of(state));
        for vertex in start_vertices.iter_mut().filter(|state| is_local(**state)) {
            *vertex = vertex_count;
            vertex_count += 1;
        }
        let arcs_of = |link| arcs_of(link, segments, &start_vertices, is_backward);
        let mut arcs = Rows::new(vertex_count as usize, segments.links().flat_map(arcs_of));
        let (zones, count) =
            components::strong(&arcs, |arc| arc.passages().is_none().then_some(arc.head));
        let mut borders = Vec::new();
        for (tail, &zone) in (0..).zip(&zones) {
            for arc in arcs.row_mut(tail).iter_mut().filter(|arc| zones[arc.head as usize] != zone)
            {
                let passages = arc.passages().unwrap_or(0);
                arc.bits |= u32::from(passages + 1);
                borders.push((zone, (zones[arc.head as usize], passages)));
            }
        }
        let zones = Zones::new(zones, count as usize, &borders);
        Self { arcs, start_vertices, zones, is_backward }
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.arcs.count()
    }

    #[inline]
    pub(crate) fn arcs_from(&self, vertex: u32) -> &[Arc] {
        self.arcs.row(vertex)
    }

    /// The vertices that a search from a position comes to first.
    pub(crate) fn departures(&self, segments: &Segments, position: Position) -> Vec<Gate> {
        let mut gates = segments.gates(position, !self.is_backward);
        gates.iter_mut().for_each(|gate| gate.at = self.start_vertices[gate.at as usize]);
        gates
    }

    /// The vertices from which a search comes to a position.
    pub(crate) fn approaches(&self, segments: &Segments, position: Position) -> Vec<Gate> {
        let gates = segments.gates(position, self.is_backward);
        let twin = |gate: &Gate| {
            let at = self.start_vertices[gate.at as usize];
            (at != gate.at).then_some(Gate { at, ..*gate })
        };
        gates.iter().filter_map(twin).chain(gates.iter().copied()).collect()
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

/// A link's arcs, each with its tail.
fn arcs_of(
    link: Link,
    segments: &Segments,
    start_vertices: &[u32],
    is_backward: bool,
) -> impl Iterator<Item = (u32, Arc)> + Clone + use<> {
    let turned = usize::from(is_backward);
    let (tail, head) = (link.states[turned], link.states[1 - turned]);
    let (start_tail, start_head) = (start_vertices[tail as usize], start_vertices[head as usize]);
    let (is_from_local, is_to_local) = (start_tail != tail, start_head != head);
    let trip =
        segments.get(link.lane / 2).trip_from(link.lane as usize % 2).expect("a link is open");
    let arc = |head, is_passage: bool| {
        let passages = u32::from(is_passage) + u32::from(link.is_restricted);
        let bits = (link.lane ^ turned as u32) << 2 | if passages > 0 { passages + 1 } else { 0 };
        Arc { head, bits, trip }
    };
    let is_passage = !is_to_local && (is_from_local || segments.is_restricted(link.lane));
    let at_start = is_from_local.then(|| (start_tail, arc(start_head, false)));
    at_start.into_iter().chain([(tail, arc(head, is_passage))])
}
