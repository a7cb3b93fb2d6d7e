//! The places that a search is looking for, by the vertices and segments that lead to them.

use crate::network::{Gate, Graph, Segments};
use crate::{Place, Trip};

pub(crate) struct Targets<'a> {
    pub(super) places: &'a [Place],
    /// A bit for each vertex that has an approach.
    has_approach: Vec<u64>,
    /// In order of vertex.
    approaches: Vec<Approach>,
    rivals: Vec<u32>,
    /// `(segment, target)` for each target that is on a road, in order.
    by_segment: Vec<(u32, u32)>,
}

/// The last part of a trip: from a vertex at one end of a target's segment to the target.
#[derive(Clone, Copy)]
pub(super) struct Approach {
    vertex: u32,
    pub(super) target: u32,
    pub(super) end: usize,
    pub(super) trip: Trip,
    rivals: [u32; 2],
}

impl<'a> Targets<'a> {
    pub(crate) fn new(segments: &Segments, graph: &Graph, places: &'a [Place]) -> Self {
        let (mut approaches, mut rivals, mut by_segment) = (Vec::new(), Vec::new(), Vec::new());
        for (target, place) in (0..).zip(places) {
            let Some((position, leg)) = place.join() else { continue };
            by_segment.push((position.segment, target));
            let gates = graph.approaches(segments, position);
            let first = rivals.len() as u32;
            if gates.iter().any(|gate| graph.zones.of(gate.at) != graph.zones.of(gates[0].at)) {
                rivals.extend(gates.iter().map(|gate| gate.at));
            }
            approaches.extend(gates.iter().map(|&Gate { at, end, trip }| Approach {
                vertex: at,
                target,
                end,
                trip: trip + leg,
                rivals: [first, rivals.len() as u32],
            }));
        }
        approaches.sort_by_key(|approach| approach.vertex);
        by_segment.sort_unstable();
        let mut has_approach = vec![0; graph.vertex_count().div_ceil(64)];
        for &Approach { vertex, .. } in &approaches {
            has_approach[vertex as usize / 64] |= 1 << (vertex % 64);
        }
        Self { places, has_approach, approaches, rivals, by_segment }
    }

    pub(super) fn count_on_roads(&self) -> usize {
        self.by_segment.len()
    }

    #[inline]
    pub(super) fn approaches_from(&self, vertex: u32) -> impl Iterator<Item = &Approach> {
        let first = match self.has_approach[vertex as usize / 64] >> (vertex % 64) & 1 {
            0 => self.approaches.len(),
            _ => self.approaches.partition_point(|approach| approach.vertex < vertex),
        };
        self.approaches[first..].iter().take_while(move |approach| approach.vertex == vertex)
    }

    /// The vertices of all its target's approaches, if those are in several zones.
    pub(super) fn rivals(&self, approach: &Approach) -> &[u32] {
        &self.rivals[approach.rivals[0] as usize..approach.rivals[1] as usize]
    }

    pub(super) fn on_segment(&self, segment: u32) -> impl Iterator<Item = u32> {
        let first = self.by_segment.partition_point(|entry| entry.0 < segment);
        let entries = self.by_segment[first..].iter();
        entries.take_while(move |entry| entry.0 == segment).map(|entry| entry.1)
    }
}
