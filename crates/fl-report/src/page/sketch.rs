//! Small maps that need no script, and so print as they are shown.

use std::fmt::Write;

use fl_core::{Locations, Point};
use serde::Serialize;

/// The longer side of a sketch, in the units of its coordinates.
const SIDE: f64 = 1000.0;
const MARGIN: f64 = 24.0;
/// More clients than this are sampled.
const MOST_DOTS: usize = 4000;

/// Fits places into a sketch, with north up and true proportions at its middle.
#[derive(Serialize)]
pub(super) struct Sketch {
    width: f64,
    height: f64,
    #[serde(skip)]
    corner: Point,
    #[serde(skip)]
    scale: [f64; 2],
    /// Longitudes are taken within half a turn of this one.
    #[serde(skip)]
    meridian: Option<f64>,
}

impl Sketch {
    /// Around these `points` of a map.
    pub(super) fn around(map: Locations, points: impl Iterator<Item = Point>) -> Self {
        let meridian = map.clients.first().filter(|_| map.is_geographic).map(|first| first.x);
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for Point { x, y } in points.map(|point| near(meridian, point)) {
            (low, high) = ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]);
        }
        let narrowing = meridian.map_or(1.0, |_| low[1].midpoint(high[1]).to_radians().cos());
        let spans = [(high[0] - low[0]) * narrowing, high[1] - low[1]];
        let longest = Some(spans[0].max(spans[1])).filter(|&span| span > 0.0).unwrap_or(1.0);
        let scale = (SIDE - 2.0 * MARGIN) / longest;
        let [width, height] = spans.map(|span| (scale * span + 2.0 * MARGIN).round());
        let corner = Point::new(low[0], high[1]);
        Self { width, height, corner, scale: [scale * narrowing, scale], meridian }
    }

    pub(super) fn place(&self, point: Point) -> [i32; 2] {
        let Point { x, y } = near(self.meridian, point);
        let steps = [(x - self.corner.x) * self.scale[0], (self.corner.y - y) * self.scale[1]];
        steps.map(|step| (step + MARGIN).round() as i32)
    }

    /// An SVG path, to be filled by the even-odd rule.
    pub(super) fn outline(&self, rings: &[Vec<Point>]) -> String {
        let mut path = String::new();
        for ring in rings {
            let mut corners = Vec::from_iter(ring.iter().map(|&point| self.place(point)));
            corners
                .dedup_by(|next, kept| next[0].abs_diff(kept[0]) + next[1].abs_diff(kept[1]) < 3);
            let [[x, y], _, _, ..] = corners[..] else { continue };
            _ = write!(path, "M{x} {y}l");
            for pair in corners.windows(2) {
                _ = write!(path, "{} {} ", pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]);
            }
            path.push('z');
        }
        path
    }

    /// An SVG path, to be stroked with round caps, of the `clients` that an even sample of all has.
    pub(super) fn dots(&self, map: Locations, clients: impl Iterator<Item = usize>) -> String {
        let share = MOST_DOTS as f64 / map.clients.len() as f64;
        let sample = clients.filter(|&at| (at as f64 * 0.618_033_988_749_895).fract() < share);
        let places = sample.map(|client| self.place(map.clients[client]));
        places.map(|[x, y]| format!("M{x} {y}h0")).collect()
    }
}

/// How wide to draw each client.
pub(super) fn dot_size(map: Locations) -> f64 {
    (300.0 / (map.clients.len() as f64).sqrt()).clamp(7.0, 18.0).round()
}

fn near(meridian: Option<f64>, Point { x, y }: Point) -> Point {
    Point::new(meridian.map_or(x, |meridian| x + 360.0 * ((meridian - x) / 360.0).round()), y)
}
