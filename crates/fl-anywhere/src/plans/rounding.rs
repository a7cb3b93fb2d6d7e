//! From fractions of sites at many points to whole sites at a few.

use fl_core::{Metric, Point};

use crate::model::square_chord;

/// `count` points, each standing for an equal part of the fractions: the largest fraction that is
/// left takes in the nearest others until it has its part.
pub(crate) fn gather(metric: Metric, fractions: &[(Point, f64)], count: usize) -> Vec<Point> {
    let part = fractions.iter().map(|fraction| fraction.1).sum::<f64>() / count as f64;
    let mut left: Vec<_> = fractions.iter().map(|&(p, size)| (p, metric.embed(p), size)).collect();
    let mut points = Vec::new();
    while points.len() < count {
        let Some(&(point, at, _)) = left.iter().max_by(|a, b| a.2.total_cmp(&b.2)) else { break };
        points.push(point);
        take_nearest(&mut left, at, part);
    }
    points
}

/// Removes `wanted` of a site from the fractions that are nearest to `at`.
fn take_nearest(left: &mut Vec<(Point, [f64; 3], f64)>, at: [f64; 3], mut wanted: f64) {
    // A few usually suffice, so only that many are sorted at a time.
    const BATCH: usize = 32;
    let farthest_first = |a: &(_, [f64; 3], _), b: &(_, [f64; 3], _)| {
        square_chord(b.1, at).total_cmp(&square_chord(a.1, at))
    };
    while !left.is_empty() {
        let first = left.len().saturating_sub(BATCH);
        left.select_nth_unstable_by(first, farthest_first);
        left[first..].sort_unstable_by(farthest_first);
        for nearest in (first..left.len()).rev() {
            if left[nearest].2 > wanted {
                left[nearest].2 -= wanted;
                return;
            }
            wanted -= left[nearest].2;
            left.pop();
        }
    }
}
