//! The known points of one zone.

use fl_core::Point;

use super::column::Column;
use super::knapsack::Knapsack;
use super::master::Choice;
use crate::model::Model;

/// A pool keeps this many points, and this many more for each of its sites.
const POINTS_KEPT: (f64, f64) = (150.0, 30.0);
/// A smaller part of a site plays no part in plans or in branching.
const LEAST_FRACTION: f64 = 1e-4;

#[derive(Debug, Clone)]
pub(super) struct Pool {
    pub(super) points: Vec<Point>,
    /// The points that had a part of a site in the last master, each with its part.
    pub(super) fractions: Vec<(Point, f64)>,
    /// The most that any of the points earns at the prices.
    pub(super) earnings: f64,
}

impl Pool {
    pub(super) fn empty() -> Self {
        Self { points: Vec::new(), fractions: Vec::new(), earnings: f64::NEG_INFINITY }
    }

    /// The best points of a solved master, but at most `room` times as many as it had.
    pub(super) fn after(model: &Model, prices: &[f64], choice: Choice, room: f64) -> Self {
        let Choice { mut columns, fractions, .. } = choice;
        let fractions = columns.iter().map(|column| column.point).zip(fractions);
        let fractions = fractions.filter(|fraction| fraction.1 > LEAST_FRACTION).collect();
        let mut pool = Self { fractions, ..Self::empty() };
        let wanted = POINTS_KEPT.0 + POINTS_KEPT.1 * pool.sites();
        columns.sort_by(|a, b| b.earnings.total_cmp(&a.earnings));
        columns.truncate(wanted.min(room * columns.len() as f64).ceil() as usize);
        let mut knapsack = Knapsack::default();
        let earnings = |column: &Column| column.exact_earnings(model, prices, &mut knapsack);
        pool.earnings = columns.iter().map(earnings).fold(f64::NEG_INFINITY, f64::max);
        pool.points = columns.iter().map(|column| column.point).collect();
        pool
    }

    pub(super) fn sites(&self) -> f64 {
        self.fractions.iter().map(|fraction| fraction.1).sum()
    }

    pub(super) fn drop_repeats(&mut self) {
        self.points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        self.points.dedup();
    }
}
