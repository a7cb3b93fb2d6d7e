//! The parts of a network within which one can go anywhere and come back.
//!
//! A part's *core* is its longest piece that hangs together by public roads alone. Its other
//! junctions are *local*: they lie on private roads, or behind them.

use super::rows::Rows;
use super::segments::{Position, Segment, Segments};

/// Less road than this, joined to nothing, is more often a slip in the map than an island.
const SCRAP_CENTIMETRES: u64 = 100_000;

pub(super) struct Parts {
    all_roads: Components,
    is_local: Vec<bool>,
    longest: u64,
}

impl Parts {
    pub(super) fn find(segments: &Segments) -> Self {
        let is_public = |segment: &Segment| !segment.traits.is_restricted;
        let (all_roads, public) = rayon::join(
            || Components::find(segments, |_| true),
            || Components::find(segments, is_public),
        );
        let public_junctions = || {
            let public = segments.all().iter().filter(|segment| is_public(segment));
            public.flat_map(|segment| segment.junctions).map(|junction| junction as usize)
        };
        let piece = |junction: usize| {
            let piece = public.of_junction[junction];
            Some((public.lengths[piece as usize], piece))
        };
        let mut cores = vec![None; all_roads.lengths.len()];
        for junction in public_junctions() {
            let core = &mut cores[all_roads.of_junction[junction] as usize];
            *core = piece(junction).max(*core);
        }
        let mut is_local = vec![true; segments.junction_count()];
        for junction in public_junctions() {
            is_local[junction] = cores[all_roads.of_junction[junction] as usize] != piece(junction);
        }
        let longest = all_roads.lengths.iter().copied().max().unwrap_or(0);
        Self { all_roads, is_local, longest }
    }

    pub(super) fn is_local(&self, junction: u32) -> bool {
        self.is_local[junction as usize]
    }

    pub(super) fn length(&self, part: u32) -> u64 {
        self.all_roads.lengths[part as usize]
    }

    /// `None` on a one-way road from one part to another.
    pub(super) fn at(&self, segments: &Segments, position: Position) -> Option<u32> {
        let segment = segments.get(position.segment);
        let parts = segment.junctions.map(|end| self.all_roads.of_junction[end as usize]);
        match position.share {
            0.0 => Some(parts[0]),
            1.0 => Some(parts[1]),
            _ => self.all_roads.of_segment(segment),
        }
    }

    pub(super) fn is_scrap(&self, segment: &Segment) -> bool {
        let least = SCRAP_CENTIMETRES.min(self.longest);
        self.all_roads.of_segment(segment).is_none_or(|part| self.length(part) < least)
    }
}

/// Strongly connected components.
struct Components {
    of_junction: Vec<u32>,
    /// The centimetres of road in each.
    lengths: Vec<u64>,
}

impl Components {
    fn find(segments: &Segments, is_used: impl Fn(&Segment) -> bool + Copy) -> Self {
        let used = segments.all().iter().filter(move |segment| is_used(segment));
        let arcs = used.clone().flat_map(|segment| {
            let open_ends = (0..2).filter(|&end| segment.trip_from(end).is_some());
            open_ends.map(|end| (segment.junctions[end], segment.junctions[1 - end]))
        });
        let (of_junction, count) = Tarjan::run(&Rows::new(segments.junction_count(), arcs));
        let mut components = Self { of_junction, lengths: vec![0; count as usize] };
        for segment in used {
            if let Some(component) = components.of_segment(segment) {
                components.lengths[component as usize] += u64::from(segment.centimetres());
            }
        }
        components
    }

    fn of_segment(&self, segment: &Segment) -> Option<u32> {
        let [one, other] = segment.junctions.map(|end| self.of_junction[end as usize]);
        (one == other).then_some(one)
    }
}

/// Tarjan's algorithm, with a stack of its own, since a country's roads would overflow a thread's.
struct Tarjan {
    /// When each junction was first visited: 0 before, and `u32::MAX` once it has its component.
    times: Vec<u32>,
    clock: u32,
    path: Vec<Visit>,
    unassigned: Vec<u32>,
    components: Vec<u32>,
    count: u32,
}

struct Visit {
    junction: u32,
    next_arc: u32,
    low_link: u32,
}

impl Tarjan {
    /// Each junction's component, and the number of components.
    fn run(heads: &Rows<u32>) -> (Vec<u32>, u32) {
        let (times, components) = (vec![0; heads.count()], vec![0; heads.count()]);
        let mut state =
            Self { times, clock: 0, path: vec![], unassigned: vec![], components, count: 0 };
        for root in 0..heads.count() {
            if state.times[root] == 0 {
                state.enter(root as u32);
                state.explore(heads);
            }
        }
        (state.components, state.count)
    }

    fn explore(&mut self, heads: &Rows<u32>) {
        while let Some(visit) = self.path.last_mut() {
            let Some(&head) = heads.row(visit.junction).get(visit.next_arc as usize) else {
                self.leave();
                continue;
            };
            visit.next_arc += 1;
            match self.times[head as usize] {
                0 => self.enter(head),
                time => visit.low_link = visit.low_link.min(time),
            }
        }
    }

    fn enter(&mut self, junction: u32) {
        self.clock += 1;
        self.times[junction as usize] = self.clock;
        self.unassigned.push(junction);
        self.path.push(Visit { junction, next_arc: 0, low_link: self.clock });
    }

    fn leave(&mut self) {
        let Some(Visit { junction, low_link, .. }) = self.path.pop() else { return };
        if let Some(parent) = self.path.last_mut() {
            parent.low_link = parent.low_link.min(low_link);
        }
        if low_link < self.times[junction as usize] {
            return;
        }
        while let Some(member) = self.unassigned.pop() {
            (self.components[member as usize], self.times[member as usize]) =
                (self.count, u32::MAX);
            if member == junction {
                break;
            }
        }
        self.count += 1;
    }
}
