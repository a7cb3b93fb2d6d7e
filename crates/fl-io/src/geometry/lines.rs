//! The lines among a layer's shapes, kept whole for those who read it as roads.

use fl_core::Point;

#[derive(Debug, Default)]
pub(crate) struct Lines {
    pub(crate) points: Vec<Point>,
    /// For each line in turn, the number of its shape and the end of its points.
    ends: Vec<(usize, usize)>,
}

impl Lines {
    pub(super) fn push(&mut self, shape: usize, points: &[Point]) {
        self.points.extend_from_slice(points);
        self.ends.push((shape, self.points.len()));
    }

    pub(crate) fn of(&self, shape: usize) -> impl Iterator<Item = &[Point]> {
        let first = |shape| self.ends.partition_point(|end| end.0 < shape);
        let start = |line: usize| line.checked_sub(1).map_or(0, |before| self.ends[before].1);
        (first(shape)..first(shape + 1))
            .map(move |line| &self.points[start(line)..self.ends[line].1])
    }
}
