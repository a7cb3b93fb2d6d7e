//! Parts of the plane, each with its own number of new sites.

use fl_core::Point;
use limited_distance::Rectangle;

use crate::model::Count;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Zone {
    pub(crate) rectangle: Rectangle,
    pub(crate) count: Count,
}

impl Zone {
    pub(crate) fn holds(&self, point: Point) -> bool {
        let Rectangle { low, high } = self.rectangle;
        self.count.most > 0
            && (low.x..=high.x).contains(&point.x)
            && (low.y..=high.y).contains(&point.y)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Axis {
    X,
    Y,
}

impl Axis {
    pub(crate) fn of(self, point: Point) -> f64 {
        match self {
            Self::X => point.x,
            Self::Y => point.y,
        }
    }

    /// `point`, moved along this axis to `coordinate`.
    pub(crate) fn moved(self, point: Point, coordinate: f64) -> Point {
        match self {
            Self::X => Point::new(coordinate, point.y),
            Self::Y => Point::new(point.x, coordinate),
        }
    }

    /// The parts of a rectangle up to `coordinate` and from it on.
    pub(crate) fn cut(self, Rectangle { low, high }: Rectangle, coordinate: f64) -> [Rectangle; 2] {
        [
            Rectangle { low, high: self.moved(high, coordinate) },
            Rectangle { low: self.moved(low, coordinate), high },
        ]
    }
}
