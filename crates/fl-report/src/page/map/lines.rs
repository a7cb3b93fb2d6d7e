//! Lines on the globe, simplified and packed into text. assets/map/lines.js unpacks them.

use fl_core::Point;
use serde::Serialize;

/// Lines with a space after each. A point is two steps from the point before, east and north, in
/// multiples of `unit` degrees. A step is written as in Google's encoded polylines.
#[derive(Debug, Clone, Serialize)]
pub(super) struct Lines {
    unit: f64,
    text: String,
    #[serde(skip)]
    last: [i64; 2],
}

impl Lines {
    /// No line will stray much more than `tolerance` degrees from its course.
    pub(super) fn new(tolerance: f64) -> Self {
        Self { unit: tolerance, text: String::new(), last: [0, 0] }
    }

    pub(super) fn bytes(&self) -> usize {
        self.text.len()
    }

    pub(super) fn add(&mut self, line: &[Point]) {
        self.write(&simplified(line, self.unit));
    }

    /// As `add`, but leaves out a ring that is too small to have a shape.
    pub(super) fn add_ring(&mut self, ring: &[Point]) {
        let ring = simplified(ring, self.unit);
        if ring.len() > 3 {
            self.write(&ring);
        }
    }

    fn write(&mut self, line: &[Point]) {
        for point in line {
            let here = [point.x, point.y].map(|degrees| (degrees / self.unit).round() as i64);
            for (to, from) in here.into_iter().zip(self.last) {
                write_step(&mut self.text, to - from);
            }
            self.last = here;
        }
        self.text.push(' ');
    }
}

fn write_step(text: &mut String, step: i64) {
    let mut rest = (step << 1) ^ (step >> 63);
    while rest >= 32 {
        text.push(char::from(63 + 32 + (rest % 32) as u8));
        rest /= 32;
    }
    text.push(char::from(63 + rest as u8));
}

/// Douglas and Peucker's simplification, after a quick pass that drops crowded points.
fn simplified(line: &[Point], tolerance: f64) -> Vec<Point> {
    let Some((&last, rest)) = line.split_last() else { return Vec::new() };
    let mut points = rest.to_vec();
    points.dedup_by(|next, kept| (next.x - kept.x).abs().max((next.y - kept.y).abs()) < tolerance);
    points.push(last);
    let (mut kept, mut first, mut ends) = (vec![points[0]], 0, vec![points.len() - 1]);
    while let Some(&end) = ends.last() {
        let straying = |at: usize| (squared_distance(points[at], points[first], points[end]), at);
        match (first + 1..end).map(straying).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((square, at)) if square > tolerance * tolerance => ends.push(at),
            _ => {
                kept.push(points[end]);
                first = end;
                ends.pop();
            }
        }
    }
    kept
}

fn squared_distance(point: Point, start: Point, end: Point) -> f64 {
    let (x, y) = (point.x - start.x, point.y - start.y);
    let (east, north) = (end.x - start.x, end.y - start.y);
    let length = (east * east + north * north).max(f64::MIN_POSITIVE);
    let share = ((x * east + y * north) / length).clamp(0.0, 1.0);
    (x - share * east).powi(2) + (y - share * north).powi(2)
}
