//! Weber's problem for one site's clients, within their distance limits.
//!
//! Cost and limits are convex, so a gradient at any point rules out half of the plane. Cutting at
//! the centroid of what is left removes at least 4/9 of its area. Unlike Weiszfeld's iteration,
//! that takes limits and any norm, and does not slow down near a heavy client.

use fl_core::{Metric, Point};

use crate::model::{Model, square_chord};

/// Enough to shrink the first box to rounding error.
const MOST_CUTS: usize = 120;
const RELATIVE_TOLERANCE: f64 = 1e-11;

/// A client or a supplier of the site.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Member {
    pub(crate) place: Point,
    pub(crate) at: [f64; 3],
    pub(crate) pull: f64,
    pub(crate) reach: f64,
}

impl Member {
    pub(crate) fn client(model: &Model, client: usize, share: f64) -> Self {
        let (target, pull) = (&model.clients[client], share * model.pull(client));
        Self { place: model.places[client], at: target.at, pull, reach: target.reach }
    }

    pub(crate) fn source(metric: Metric, place: Point, pull: f64) -> Self {
        Self { place, at: metric.embed(place), pull, reach: f64::INFINITY }
    }
}

/// The point of least weighted distance to `members` that keeps them all in reach, as `from` does.
pub(crate) fn best_point(metric: Metric, members: &[Member], from: Point) -> Point {
    let chart = Chart::at(metric, from);
    let mut best = (Probe::at(metric, members, from).cost, from);
    let mut polygon = bounding_box(members.iter().map(|m| chart.place(m.at)));
    for _ in 0..MOST_CUTS {
        let Some(centre) = centroid(&polygon) else { break };
        let point = chart.point(centre);
        let probe = Probe::at(metric, members, point);
        let normal = chart.gradient(probe.gradient);
        let height = |p: &[f64; 2]| normal[0] * (p[0] - centre[0]) + normal[1] * (p[1] - centre[1]);
        if probe.is_in_reach {
            if probe.cost < best.0 {
                best = (probe.cost, point);
            }
            let most_saving = -polygon.iter().map(height).fold(0.0, f64::min);
            if most_saving <= RELATIVE_TOLERANCE * probe.cost {
                break;
            }
        }
        polygon = clip(&polygon, height);
    }
    // The optimum is often exactly on a client, which cuts only approach.
    let at = metric.embed(best.1);
    let offset = |member: &&Member| square_chord(at, member.at);
    let nearest = members.iter().min_by(|a, b| offset(a).total_cmp(&offset(b)));
    let is_as_good = |&point: &Point| {
        let probe = Probe::at(metric, members, point);
        probe.is_in_reach && probe.cost <= best.0
    };
    nearest.map(|member| member.place).filter(is_as_good).unwrap_or(best.1)
}

struct Probe {
    is_in_reach: bool,
    cost: f64,
    /// Of the cost; or else of the distance that most exceeds its limit.
    gradient: [f64; 3],
}

impl Probe {
    fn at(metric: Metric, members: &[Member], point: Point) -> Self {
        let from = metric.embed(point);
        let (mut cost, mut gradient, mut worst) = (0.0, [0.0; 3], (0.0, [0.0; 3]));
        for client @ &Member { pull, .. } in members {
            let (distance, slope) =
                (metric.between(from, client.at), slope(metric, from, client.at));
            cost += pull * distance;
            gradient = [0, 1, 2].map(|axis| gradient[axis] + pull * slope[axis]);
            if distance - client.reach > worst.0 {
                worst = (distance - client.reach, slope);
            }
        }
        let is_in_reach = worst.0 == 0.0;
        Self { is_in_reach, cost, gradient: if is_in_reach { gradient } else { worst.1 } }
    }
}

/// A subgradient, at `from`, of the distance to `to`.
#[inline]
fn slope(metric: Metric, from: [f64; 3], to: [f64; 3]) -> [f64; 3] {
    let away = [0, 1, 2].map(|axis| from[axis] - to[axis]);
    let sign = |value: f64| if value == 0.0 { 0.0 } else { value.signum() };
    match metric {
        Metric::Manhattan => away.map(sign),
        Metric::Chebyshev if away[0].abs() >= away[1].abs() => [sign(away[0]), 0.0, 0.0],
        Metric::Chebyshev => [0.0, sign(away[1]), 0.0],
        metric if metric.is_on_globe() => {
            let upward = dot(away, from);
            unit([0, 1, 2].map(|axis| away[axis] - upward * from[axis]))
        }
        _ => unit(away),
    }
}

#[inline]
fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline]
fn unit(vector: [f64; 3]) -> [f64; 3] {
    let length = dot(vector, vector).sqrt();
    let factor = if length > 0.0 { length.recip() } else { 0.0 };
    vector.map(|part| part * factor)
}

/// Flat coordinates about a point. On the globe it is the gnomonic projection, in which great
/// circles are straight and so convexity is kept.
struct Chart {
    is_globe: bool,
    origin: [f64; 3],
    east_and_north: [[f64; 3]; 2],
    /// The distance that one unit spans at the origin.
    scale: f64,
}

impl Chart {
    /// Clients near or beyond the horizon are drawn as if they were this high above it.
    const LEAST_HEIGHT: f64 = 0.2;

    fn at(metric: Metric, point: Point) -> Self {
        let origin = metric.embed(point);
        if !metric.is_on_globe() {
            let east_and_north = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
            return Self { is_globe: false, origin, east_and_north, scale: 1.0 };
        }
        let east = metric.embed(Point::new(point.x + 90.0, 0.0));
        let north = metric.embed(Point::new(point.x, point.y + 90.0));
        let scale = metric.between(east, north) / std::f64::consts::FRAC_PI_2;
        Self { is_globe: true, origin, east_and_north: [east, north], scale }
    }

    fn place(&self, at: [f64; 3]) -> [f64; 2] {
        let height = if self.is_globe { dot(at, self.origin).max(Self::LEAST_HEIGHT) } else { 1.0 };
        let step = [0, 1, 2].map(|axis| at[axis] - self.origin[axis]);
        self.east_and_north.map(|axis| dot(axis, step) / height)
    }

    fn point(&self, [u, v]: [f64; 2]) -> Point {
        let [east, north] = self.east_and_north;
        let metric = if self.is_globe { Metric::GreatCircle } else { Metric::Euclidean };
        metric.point_at([0, 1, 2].map(|axis| self.origin[axis] + u * east[axis] + v * north[axis]))
    }

    fn gradient(&self, in_space: [f64; 3]) -> [f64; 2] {
        self.east_and_north.map(|axis| self.scale * dot(axis, in_space))
    }
}

/// The corners of a box around `places`, padded so that places on one line leave it some area.
fn bounding_box(places: impl Iterator<Item = [f64; 2]>) -> Vec<[f64; 2]> {
    let ([left, low], [right, high]) = places.fold(([0f64; 2], [0f64; 2]), |(a, b), [x, y]| {
        ([a[0].min(x), a[1].min(y)], [b[0].max(x), b[1].max(y)])
    });
    let pad = 1e-3 * (right - left).max(high - low);
    let [left, low, right, high] = [left - pad, low - pad, right + pad, high + pad];
    vec![[left, low], [right, low], [right, high], [left, high]]
}

fn centroid(polygon: &[[f64; 2]]) -> Option<[f64; 2]> {
    let (first, rest) = polygon.split_first()?;
    let (mut area, mut moment) = (0.0, [0.0; 2]);
    for pair in rest.windows(2) {
        let [a, b] = [pair[0], pair[1]].map(|[x, y]| [x - first[0], y - first[1]]);
        let triangle = (a[0] * b[1] - a[1] * b[0]).abs();
        area += triangle;
        moment = [0, 1].map(|axis| moment[axis] + triangle * (a[axis] + b[axis]) / 3.0);
    }
    (area > 0.0).then(|| [0, 1].map(|axis| first[axis] + moment[axis] / area))
}

/// The part of a convex polygon where the affine function `height` is not positive.
fn clip(polygon: &[[f64; 2]], height: impl Fn(&[f64; 2]) -> f64) -> Vec<[f64; 2]> {
    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (a, b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (from, to) = (height(a), height(b));
        if from <= 0.0 {
            kept.push(*a);
        }
        if (from < 0.0 && to > 0.0) || (from > 0.0 && to < 0.0) {
            kept.push([0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * from / (from - to)));
        }
    }
    kept
}
