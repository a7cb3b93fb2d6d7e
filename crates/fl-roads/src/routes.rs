//! The courses of trips, to draw them.

use std::collections::{BTreeMap, HashMap};

use fl_core::Point;

use crate::network::{Position, Segments};
use crate::search::{self, Search, Step, Targets};
use crate::trip::Limit;
use crate::{Error, Monitor, Network, Place, Query, Trip};

/// Routes from sites to clients. Those from one site share the stretches that they have in common.
#[derive(Debug, Clone, Default)]
pub struct Routes {
    stretches: Vec<Stretch>,
    /// For each route: its site, its trip and its last stretch.
    ends: Vec<Option<(usize, Trip, usize)>>,
}

/// A part of one or more routes, drawn away from the site whichever way the traffic goes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Stretch {
    /// The stretch that leads to this one, which is earlier in the list. `None` at a site's road.
    pub previous: Option<usize>,
    /// Its course. The legs between points and their roads are left out.
    pub line: Vec<Point>,
}

impl Routes {
    /// The stretches of all the routes.
    pub fn stretches(&self) -> &[Stretch] {
        &self.stretches
    }

    /// The site, the trip and the last stretch of a route; `None` if there is no way.
    pub fn get(&self, route: usize) -> Option<(usize, Trip, usize)> {
        self.ends[route]
    }
}

impl Network {
    /// A route for each `(site, client)`, in order. With no site, it is from whichever of the
    /// `open` sites is quickest, but a place behind private roads prefers a site that is behind them
    /// too. The query's limit is ignored.
    ///
    /// # Errors
    /// If `monitor` stops it.
    ///
    /// # Panics
    /// If a site is not in `open`. May panic if a place is from another network.
    pub fn routes(
        &self,
        open: &[Place],
        wanted: &[(Option<usize>, Place)],
        query: &Query,
        monitor: &Monitor,
    ) -> Result<Routes, Error> {
        let mut by_site: BTreeMap<Option<usize>, Vec<usize>> = BTreeMap::new();
        (0..wanted.len()).for_each(|route| by_site.entry(wanted[route].0).or_default().push(route));
        let groups: Vec<_> = by_site.into_iter().collect();
        let (segments, graph) = (&self.segments, self.graph(query.is_toward_sites));
        let new_search = || Search::new(segments, graph, true);
        let trees = search::in_parallel(groups.len(), monitor, new_search, |search, group| {
            let (site, routes) = &groups[group];
            let origins = site.map_or(open, |site| &open[site..=site]);
            let targets: Vec<Place> = routes.iter().map(|&route| wanted[route].1).collect();
            search.run(origins, &Targets::new(segments, graph, &targets), Limit::NONE);
            Ok(Tracer::trace(segments, search, origins, &targets))
        })?;
        let mut all = Routes { stretches: Vec::new(), ends: vec![None; wanted.len()] };
        for ((site, routes), tree) in groups.iter().zip(trees) {
            let offset = all.stretches.len();
            for (&route, end) in routes.iter().zip(tree.ends) {
                all.ends[route] =
                    end.map(|(origin, trip, last)| (site.unwrap_or(origin), trip, offset + last));
            }
            all.stretches.extend(tree.stretches.into_iter().map(|Stretch { previous, line }| {
                Stretch { previous: previous.map(|previous| offset + previous), line }
            }));
        }
        Ok(all)
    }
}

/// Follows a finished search's steps back from its targets.
struct Tracer<'a> {
    segments: &'a Segments,
    search: &'a Search<'a>,
    origins: &'a [Place],
    /// How many stretches begin at each vertex that is on a route.
    branches: HashMap<u32, u32>,
    /// The origin, and the stretch that ends at each vertex where routes part.
    forks: HashMap<u32, (u32, usize)>,
    stretches: Vec<Stretch>,
}

impl<'a> Tracer<'a> {
    fn trace(
        segments: &'a Segments,
        search: &'a Search,
        origins: &'a [Place],
        targets: &[Place],
    ) -> Routes {
        let (branches, forks) = (HashMap::new(), HashMap::new());
        let mut tracer = Self { segments, search, origins, branches, forks, stretches: Vec::new() };
        search.trips().for_each(|(target, _)| tracer.count_branches(target));
        let mut ends = vec![None; targets.len()];
        for (target, trip) in search.trips() {
            let (origin, last) = tracer.add_route(target, position_of(&targets[target as usize]));
            ends[target as usize] = Some((origin as usize, trip, last));
        }
        Routes { stretches: tracer.stretches, ends }
    }

    fn count_branches(&mut self, target: u32) {
        let mut step = self.search.step_to_target(target);
        while let Step::FromVertex { vertex, .. } = step {
            let count = self.branches.entry(vertex).or_default();
            *count += 1;
            if *count > 1 {
                return;
            }
            step = self.search.step_to_vertex(vertex);
        }
    }

    /// Returns the route's origin and last stretch.
    fn add_route(&mut self, target: u32, position: Position) -> (u32, usize) {
        // Each step back to what is drawn already, with the vertex that it leads to.
        let mut steps = vec![(self.search.step_to_target(target), None)];
        let (origin, mut previous) = loop {
            match steps[steps.len() - 1].0 {
                Step::FromOrigin { origin, .. } => break (origin, None),
                Step::FromVertex { vertex, .. } => match self.forks.get(&vertex) {
                    Some(&(origin, stretch)) => break (origin, Some(stretch)),
                    None => steps.push((self.search.step_to_vertex(vertex), Some(vertex))),
                },
            }
        };
        let mut line = Vec::new();
        for (step, vertex) in steps.into_iter().rev() {
            line.extend(self.course(step, vertex.is_none().then_some(position.share)));
            if vertex.is_none_or(|vertex| self.branches[&vertex] > 1) {
                line.dedup();
                self.stretches.push(Stretch { previous, line: std::mem::take(&mut line) });
                previous = Some(self.stretches.len() - 1);
                self.forks
                    .extend(vertex.map(|vertex| (vertex, (origin, self.stretches.len() - 1))));
            }
        }
        (origin, self.stretches.len() - 1)
    }

    /// `until` is where a target cuts the step short.
    fn course(&self, step: Step, until: Option<f64>) -> Vec<Point> {
        let (segment, from, to) = match step {
            Step::FromOrigin { origin, end } => {
                let start = position_of(&self.origins[origin as usize]);
                (start.segment, start.share, f64::from(end))
            }
            Step::FromVertex { segment, end, .. } => (segment, f64::from(end), f64::from(1 - end)),
        };
        self.segments.course(segment, from, until.unwrap_or(to))
    }
}

fn position_of(place: &Place) -> Position {
    place.position().expect("a place at an end of a trip is on a road")
}
