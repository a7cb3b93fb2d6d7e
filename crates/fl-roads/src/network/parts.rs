//! The parts of a network within which one can go anywhere and come back, and its private corners.

use super::components;
use super::rows::Rows;
use super::segments::{Position, Segment, Segments};

/// Less road than this, joined to nothing, is more often a slip in the map than an island. Less
/// public road than this, behind private ones, belongs to them.
const SCRAP_CENTIMETRES: u64 = 100_000;
const NO_PART: u32 = u32::MAX;

pub(super) struct Parts {
    of_state: Vec<u32>,
    /// [`NO_PART`] for a one-way road from one part to another.
    of_segment: Vec<u32>,
    /// The centimetres of road in each.
    lengths: Vec<u64>,
    longest: u64,
    is_local: Vec<bool>,
}

impl Parts {
    pub(super) fn find(segments: &Segments) -> Self {
        let heads = segments.links().map(|link| (link.states[0], link.states[1]));
        let ((of_state, count), is_local) = rayon::join(
            || components::strong(&Rows::new(segments.state_count(), heads), Some),
            || local_junctions(segments),
        );
        let mut of_segment = vec![NO_PART; segments.all().len()];
        for link in segments.links() {
            let [one, other] = link.states.map(|state| of_state[state as usize]);
            if one == other {
                of_segment[link.lane as usize / 2] = one;
            }
        }
        let mut lengths = vec![0; count as usize];
        for (segment, &part) in
            segments.all().iter().zip(&of_segment).filter(|pair| *pair.1 != NO_PART)
        {
            lengths[part as usize] += u64::from(segment.centimetres());
        }
        let longest = lengths.iter().copied().max().unwrap_or(0);
        Self { of_state, of_segment, lengths, longest, is_local }
    }

    /// Whether a junction lies among private roads.
    pub(super) fn is_local(&self, junction: u32) -> bool {
        self.is_local[junction as usize]
    }

    pub(super) fn length(&self, part: u32) -> u64 {
        self.lengths[part as usize]
    }

    /// `None` on a one-way road from one part to another.
    pub(super) fn at(&self, segments: &Segments, position: Position) -> Option<u32> {
        let Some(end) = position.end() else { return self.of_segment(position.segment) };
        let states = segments.states_at(segments.get(position.segment).junctions[end]);
        states.map(|state| self.of_state[state as usize]).max_by_key(|&part| self.length(part))
    }

    fn of_segment(&self, segment: u32) -> Option<u32> {
        Some(self.of_segment[segment as usize]).filter(|&part| part != NO_PART)
    }

    pub(super) fn is_scrap(&self, segment: u32) -> bool {
        let least = SCRAP_CENTIMETRES.min(self.longest);
        self.of_segment(segment).is_none_or(|part| self.length(part) < least)
    }
}

fn local_junctions(segments: &Segments) -> Vec<bool> {
    let is_public = |segment: &&Segment| {
        (0..2).any(|end| segment.trip_from(end).is_some() && !segment.traits.is_restricted[end])
    };
    let public = || segments.all().iter().filter(is_public);
    let pieces =
        components::weak(segments.junction_count(), public().map(|segment| segment.junctions));
    let mut lengths = vec![0; pieces.len()];
    for segment in public() {
        lengths[pieces[segment.junctions[0] as usize] as usize] += u64::from(segment.centimetres());
    }
    let least = lengths.iter().copied().max().unwrap_or(0).clamp(1, SCRAP_CENTIMETRES);
    pieces.iter().map(|&piece| lengths[piece as usize] < least).collect()
}
