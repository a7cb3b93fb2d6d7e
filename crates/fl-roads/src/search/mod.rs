//! Dijkstra's search from one or more places to many.

mod queue;
mod targets;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::network::{Gate, Graph, Levels, Segments};
use crate::trip::Limit;
use crate::{Error, Monitor, Place, Stage, Trip};
pub(crate) use queue::{BUCKET_MILLISECONDS, Queue};
pub(crate) use targets::Targets;

/// How a search came to a vertex or a target.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Step {
    /// From this origin, along its own segment. For a vertex, to this end of the segment.
    FromOrigin { origin: u32, end: u8 },
    /// From this vertex, which is at this end of the segment.
    FromVertex { vertex: u32, segment: u32, end: u8 },
}

/// The best trips found so far to vertices, or to targets. Clearing costs only what was touched.
struct Labels {
    trips: Vec<Trip>,
    /// Empty unless routes are wanted.
    steps: Vec<Step>,
    reached: Vec<u32>,
    keeps_steps: bool,
}

impl Labels {
    fn new(keeps_steps: bool) -> Self {
        Self { trips: Vec::new(), steps: Vec::new(), reached: Vec::new(), keeps_steps }
    }

    fn reset(&mut self, count: usize) {
        self.reached.drain(..).for_each(|index| self.trips[index as usize] = Trip::UNREACHED);
        self.trips.resize(count, Trip::UNREACHED);
        if self.keeps_steps {
            self.steps.resize(count, Step::FromOrigin { origin: 0, end: 0 });
        }
    }

    /// Returns whether `trip` is the best so far.
    #[inline(always)]
    fn offer(&mut self, index: u32, trip: Trip, step: impl FnOnce() -> Step) -> bool {
        let best = &mut self.trips[index as usize];
        if trip >= *best {
            return false;
        }
        if std::mem::replace(best, trip) == Trip::UNREACHED {
            self.reached.push(index);
        }
        if self.keeps_steps {
            self.steps[index as usize] = step();
        }
        true
    }
}

/// One thread's memory for searches.
pub(crate) struct Search<'a> {
    segments: &'a Segments,
    graph: &'a Graph,
    vertices: Labels,
    arrivals: Labels,
    levels: Levels<'a>,
    queue: Queue,
    limit: Limit,
    /// The most milliseconds of any trip seen within the limit. A limit on length can end the
    /// search only past this, since a quicker but longer route may yet displace such a trip.
    horizon: u32,
    /// The most milliseconds of any trip seen to a target.
    latest_arrival: u32,
}

impl<'a> Search<'a> {
    pub(crate) fn new(segments: &'a Segments, graph: &'a Graph, keeps_steps: bool) -> Self {
        let (vertices, arrivals) = (Labels::new(keeps_steps), Labels::new(keeps_steps));
        let (levels, queue, limit) = (Levels::new(&graph.zones), Queue::new(), Limit::NONE);
        Self {
            segments,
            graph,
            vertices,
            arrivals,
            levels,
            queue,
            limit,
            horizon: 0,
            latest_arrival: 0,
        }
    }

    /// Finds the quickest trip from any of `origins` to each target.
    pub(crate) fn run(&mut self, origins: &[Place], targets: &Targets, limit: Limit) {
        self.vertices.reset(self.graph.vertex_count());
        self.arrivals.reset(targets.places.len());
        self.queue.clear();
        (self.limit, self.horizon, self.latest_arrival) = (limit, 0, 0);
        let departures = |place: &Place| {
            place.position().map_or(vec![], |at| self.graph.departures(self.segments, at))
        };
        let gates = Vec::from_iter(origins.iter().map(departures));
        self.levels.start_from(gates.iter().map(|gates| gates.iter().map(|gate| gate.at)));
        for (origin, (place, gates)) in (0..).zip(origins.iter().zip(&gates)) {
            self.depart(origin, place, gates, targets);
        }
        while let Some((vertex, trip)) = self.queue.pop(self.last_useful_time(targets)) {
            if trip == self.vertices.trips[vertex as usize] {
                self.scan(vertex, trip, targets);
            }
        }
    }

    /// `(target, trip)` for each trip within the limit, in no set order.
    pub(crate) fn trips(&self) -> impl Iterator<Item = (u32, Trip)> {
        let trip_to = |&target: &u32| (target, self.arrivals.trips[target as usize]);
        self.arrivals.reached.iter().map(trip_to).filter(|&(_, trip)| self.limit.admits(trip))
    }

    pub(crate) fn step_to_target(&self, target: u32) -> Step {
        self.arrivals.steps[target as usize]
    }

    pub(crate) fn step_to_vertex(&self, vertex: u32) -> Step {
        self.vertices.steps[vertex as usize]
    }

    #[inline]
    fn last_useful_time(&self, targets: &Targets) -> u32 {
        let has_found_all = self.arrivals.reached.len() == targets.count_on_roads();
        if has_found_all { self.horizon.min(self.latest_arrival) } else { self.horizon }
    }

    fn depart(&mut self, origin: u32, place: &Place, gates: &[Gate], targets: &Targets) {
        let Some((position, leg)) = place.join() else { return };
        for gate in gates {
            self.reach(gate.at, leg + gate.trip, || Step::FromOrigin {
                origin,
                end: gate.end as u8,
            });
        }
        for target in targets.on_segment(position.segment) {
            if let Some(trip) = self.direct_trip(place, &targets.places[target as usize]) {
                self.arrive(target, trip, || Step::FromOrigin { origin, end: 0 });
            }
        }
    }

    /// The trip between two places on one segment that passes no junction.
    fn direct_trip(&self, from: &Place, to: &Place) -> Option<Trip> {
        let ((start, first_leg), (end, last_leg)) = (from.join()?, to.join()?);
        // Nobody goes out to the road and back to stay where they are.
        if from.point() == to.point() {
            return Some(Trip::ZERO);
        }
        if start.end().or(end.end()).is_some() {
            return None;
        }
        let along =
            self.graph.trip_along(self.segments.get(start.segment), start.share, end.share)?;
        Some(first_leg + along + last_leg)
    }

    #[inline(always)]
    fn scan(&mut self, vertex: u32, trip: Trip, targets: &Targets) {
        for arc in self.graph.arcs_from(vertex) {
            let rise = || self.levels.at(arc.head) - self.levels.at(vertex);
            if arc.passages().is_some_and(|passages| i32::from(passages) > rise()) {
                continue;
            }
            self.reach(arc.head, trip + arc.trip, || {
                let (segment, end) = arc.segment_and_end();
                Step::FromVertex { vertex, segment, end: end as u8 }
            });
        }
        for approach in targets.approaches_from(vertex) {
            let is_lower = |&other: &u32| self.levels.at(other) < self.levels.at(vertex);
            if targets.rivals(approach).iter().any(is_lower) {
                continue;
            }
            self.arrive(approach.target, trip + approach.trip, || {
                let position = targets.places[approach.target as usize].position();
                let segment = position.expect("a target with an approach is on a road").segment;
                Step::FromVertex { vertex, segment, end: approach.end as u8 }
            });
        }
    }

    #[inline(always)]
    fn reach(&mut self, vertex: u32, trip: Trip, step: impl FnOnce() -> Step) {
        if self.vertices.offer(vertex, trip, step) {
            self.queue.push(vertex, trip);
            self.extend_horizon(trip);
        }
    }

    fn arrive(&mut self, target: u32, trip: Trip, step: impl FnOnce() -> Step) {
        if self.arrivals.offer(target, trip, step) {
            self.latest_arrival = self.latest_arrival.max(trip.milliseconds());
            self.extend_horizon(trip);
        }
    }

    #[inline(always)]
    fn extend_horizon(&mut self, trip: Trip) {
        if self.limit.admits(trip) {
            self.horizon = self.horizon.max(trip.milliseconds());
        }
    }
}

/// Does jobs `0..count` on every thread of the pool, each thread with one search's memory.
/// The results are in the jobs' order.
pub(crate) fn in_parallel<S, T: Send>(
    count: usize,
    monitor: &Monitor,
    new_search: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, usize) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let (next, count_step) = (AtomicUsize::new(0), monitor.counter(Stage::Searches, count));
    let take_jobs = |_| {
        let mut search = new_search();
        let jobs = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let do_job = |job| {
            let result = work(&mut search, job)?;
            count_step().map(|()| (job, result))
        };
        jobs.take_while(|&job| job < count).map(do_job).collect()
    };
    let threads = (0..rayon::current_num_threads().min(count)).into_par_iter();
    let by_thread: Vec<Vec<(usize, T)>> = threads.map(take_jobs).collect::<Result<_, _>>()?;
    let mut results: Vec<(usize, T)> = by_thread.into_iter().flatten().collect();
    results.sort_unstable_by_key(|&(job, _)| job);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}
