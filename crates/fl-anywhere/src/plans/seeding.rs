//! Points to start from, drawn among the clients' own places.

use fl_core::{Point, Stop};
use rand::seq::index;
use rand::{Rng, RngExt};

use super::allocation::nearest;
use crate::model::{Model, Target};

/// Adds points until there are `count`, each at a client drawn in proportion to what a site there
/// would save it, as k-means++ does. Once `stop` is due, any client will do.
pub(super) fn fill(
    model: &Model,
    points: &mut Vec<Point>,
    count: usize,
    random: &mut impl Rng,
    stop: &Stop,
) {
    let (metric, extent) = (model.metric, model.region().radius(model.metric));
    let sites: Vec<_> = points.iter().map(|&point| metric.embed(point)).collect();
    let distance = |client| nearest(metric, &sites, client).map_or(f64::INFINITY, |it| it.1);
    let mut distances: Vec<f64> = model.clients.iter().map(distance).collect();
    while points.len() < count && !stop.is_due() {
        let clients = || model.clients.iter().zip(&distances).enumerate();
        let is_stranded = |client: &Target, distance: f64| {
            distance > client.reach && client.fallback == f64::INFINITY
        };
        let any_stranded = clients().any(|(_, (client, &distance))| is_stranded(client, distance));
        let need = |(index, (client, &distance)): (usize, (&Target, &f64))| match any_stranded {
            true => f64::from(u8::from(is_stranded(client, distance))),
            false if distance > client.reach => client.fallback.max(0.0),
            false => (model.pull(index) * distance.min(extent)).min(client.fallback).max(0.0),
        };
        let point = model.places[draw(clients().map(need), random)];
        let at = metric.embed(point);
        for (client, distance) in model.clients.iter().zip(&mut distances) {
            *distance = distance.min(metric.between(at, client.at));
        }
        points.push(point);
    }
    let any = || model.places[random.random_range(0..model.places.len())];
    points.resize_with(count.max(points.len()), any);
}

/// A position, in proportion to `shares`; any one if they are all zero.
fn draw(shares: impl Iterator<Item = f64>, random: &mut impl Rng) -> usize {
    let mut sum = 0.0;
    let totals: Vec<f64> = shares
        .map(|share| {
            sum += share;
            sum
        })
        .collect();
    if sum <= 0.0 {
        return random.random_range(0..totals.len());
    }
    let mark = sum * random.random::<f64>();
    totals.partition_point(|&total| total <= mark).min(totals.len() - 1)
}

/// The places of `count` clients, or of all if there are no more.
pub(super) fn sample(model: &Model, count: usize, random: &mut impl Rng) -> Vec<Point> {
    let chosen = index::sample(random, model.places.len(), count.min(model.places.len()));
    chosen.iter().map(|client| model.places[client]).collect()
}

/// The points at which two distance limits just touch. A search by halving never lands on one,
/// and round figures often make them.
pub(super) fn touching_points(model: &Model) -> Vec<Point> {
    const MOST_CLIENTS: usize = 2000;
    let clients = &model.clients;
    let limited: Vec<usize> =
        (0..clients.len()).filter(|&j| clients[j].reach.is_finite()).collect();
    if limited.len() > MOST_CLIENTS || model.metric.is_on_globe() {
        return Vec::new();
    }
    let touching = |a: usize, b: usize| {
        let (from, to, reach) = (model.places[a], model.places[b], clients[a].reach);
        let distance = model.metric.distance(from, to);
        let along = |from: f64, to: f64| from + (to - from) * reach / distance;
        (distance > 0.0 && (distance - reach - clients[b].reach).abs() <= 1e-12 * distance)
            .then(|| Point::new(along(from.x, to.x), along(from.y, to.y)))
    };
    let pairs = limited.iter().flat_map(|&a| limited.iter().map(move |&b| (a, b)));
    pairs.filter(|(a, b)| a < b).filter_map(|(a, b)| touching(a, b)).take(MOST_CLIENTS).collect()
}
