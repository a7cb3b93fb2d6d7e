//! Warnings about a valid problem that is probably not the one meant.

use fl_core::{
    Client, DistanceUnit, Distances, Feature, Geometry, Objective, Point, Problem, Site,
};
use fl_io::Note;

/// Up to this many pairs of points are measured one by one, in a few hundredths of a second.
const MOST_PAIRS_MEASURED: usize = 2_000_000;

/// A warning if the distance limits rule out no pair, as when metres are given for kilometres.
/// Only a `bare` figure of the flag can be mended by giving the flag a unit.
pub(crate) fn idle_limit(problem: &Problem, bare: Option<f64>) -> Option<Note> {
    let limit = problem.clients().iter().filter_map(Client::max_distance).reduce(f64::min)?;
    let longest = longest_trip_below(problem, limit)?;
    let (unit, smaller) = match problem.distance_unit() {
        Some(DistanceUnit::KILOMETRE) => (" km", Some(("metres", "m", 1000.0))),
        Some(DistanceUnit::MINUTE) => (" min", Some(("seconds", "s", 60.0))),
        _ => ("", None),
    };
    let would_bind = |&(.., ratio): &(_, _, f64)| bare == Some(limit) && limit / ratio < longest;
    let remedy = smaller.filter(would_bind).map(|(name, symbol, _)| {
        format!("; if it is in {name}, give --max-distance {limit}{symbol}")
    });
    Some(Note::warning(format!(
        "the distance limit {limit}{unit} exceeds every distance, as none is over {}{unit}, \
         so it rules nothing out{}",
        (longest * 1000.0).ceil() / 1000.0,
        remedy.unwrap_or_default()
    )))
}

/// Warnings for the rules of a study that can rule nothing out, or less than was meant.
pub(crate) fn idle_rules(problem: &Problem, lacks_far_pairs: bool) -> Vec<Note> {
    let mut texts = Vec::new();
    let costs = |site: &Site| [site.fixed_cost(), site.opening_cost(), site.closing_cost()];
    if problem.budget().is_some() && problem.sites().iter().flat_map(costs).all(|it| it == 0.0) {
        texts.push("no site has a fixed cost, so the budget rules nothing out".into());
    }
    let levels =
        problem.service_levels().iter().map(|level| level.distance()).filter(|_| !lacks_far_pairs);
    for near in levels.filter(|&near| longest_trip_below(problem, near).is_some()) {
        texts.push(format!("the service level's distance {near} exceeds every distance"));
    }
    let has_limits = || problem.clients().iter().any(|client| client.max_distance().is_some());
    let lacks_lanes = || {
        problem.has(Feature::Lanes)
            || !problem.site_products().is_empty()
            || problem.has(Feature::AbsentPairs)
    };
    if problem.has(Feature::SitesInReach) && !has_limits() && !lacks_lanes() {
        texts.push(
            "every site is in reach of every client; give --max-distance with --sites-in-reach"
                .into(),
        );
    }
    if problem.objective() == Objective::Backup && !has_limits() && !lacks_lanes() {
        texts.push(
            "every site is in reach of every client; give --max-distance with --objective backup"
                .into(),
        );
    }
    if problem.objective() == Objective::MarketShare
        && !problem.sites().iter().any(Site::is_competitor)
    {
        texts.push("no site has the status competitor, so any open site that draws a client captures all of it".into());
    }
    texts.into_iter().map(Note::warning).collect()
}

/// As [`ceiling_below`], over every table of lanes that reach the clients.
fn longest_trip_below(problem: &Problem, limit: f64) -> Option<f64> {
    let mut others = problem.lanes().filter(|(leg, ..)| leg.is_to_client());
    others.try_fold(ceiling_below(problem.distances(), limit)?, |longest, (.., lanes)| {
        Some(longest.max(ceiling_below(&lanes.distances, limit)?))
    })
}

/// A figure that no distance exceeds, if one is found below `limit`.
fn ceiling_below(distances: &Distances, limit: f64) -> Option<f64> {
    if let Some(geometry) = distances.geometry()
        && distances.pair_count() > MOST_PAIRS_MEASURED
    {
        return Some(by_way_of_the_middle(geometry)).filter(|&ceiling| ceiling < limit);
    }
    (0..distances.site_count()).try_fold(0.0, |mut longest: f64, site| {
        distances.for_each_client(site, |_, distance| longest = longest.max(distance));
        (longest < limit).then_some(longest)
    })
}

/// No trip is longer than the longest to some point and the longest onward from it.
fn by_way_of_the_middle(geometry: &Geometry) -> f64 {
    let centre = |axis: fn(&Point) -> f64| {
        let along = || geometry.clients().iter().map(axis);
        along().fold(f64::INFINITY, f64::min).midpoint(along().fold(f64::NEG_INFINITY, f64::max))
    };
    let middle = Point::new(centre(|point| point.x), centre(|point| point.y));
    let radius = |points: &[Point]| {
        points.iter().map(|&point| geometry.metric().distance(middle, point)).fold(0.0, f64::max)
    };
    // A rounded metric may break the triangle inequality, by at most 1.
    radius(geometry.sites()) + radius(geometry.clients()) + 1.0
}

/// A warning if no trip to a client has its cost from its distance.
pub(crate) fn idle_power(problem: &Problem) -> Option<Note> {
    if problem.distance_power() == 1.0 {
        return None;
    }
    let trips = Vec::from_iter(problem.lanes().filter(|(leg, ..)| leg.is_to_client()));
    let mut are_priced = !trips.is_empty();
    for (leg, _, lanes) in &trips {
        let costs = lanes.costs.as_ref()?;
        for start in 0..problem.leg_shape(*leg).0 {
            lanes
                .distances
                .for_each_client(start, |end, _| are_priced &= costs.get(start, end).is_some());
        }
    }
    let text = "every lane to a client has a cost, so --distance-power plays no part";
    are_priced.then(|| Note::warning(text.into()))
}
