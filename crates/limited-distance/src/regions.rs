//! The two things that are searched by halving: groups of candidates, and patches of the plane.

use fl_core::{Metric, Point};

use crate::bounds::TermsRange;
use crate::cell::Rectangle;
use crate::model::{Candidate, Terms};

/// A bound costs about as much as pricing half this many candidates.
const SMALL_GROUP: usize = 12;

/// What bounds need to know of a region.
pub(crate) struct Outline {
    pub(crate) rectangle: Rectangle,
    pub(crate) terms: TermsRange,
    /// The lowest index of any candidate in it.
    pub(crate) first: usize,
}

/// A set of places that the site could take.
pub(crate) trait Region: Sized + Send {
    /// Whether the trials of a region that is too small to halve are all of its places.
    const IS_FINITE: bool;

    fn outline(&self) -> Outline;

    fn is_small(&self, metric: Metric) -> bool;

    /// Cuts the region across its longer side.
    fn halve(self, metric: Metric) -> [Self; 2];

    /// Visits the places worth pricing exactly.
    fn for_each_trial(&self, outline: &Outline, visit: impl FnMut(Candidate));
}

/// Candidates. Halving them at the median builds a k-d tree only where the search goes.
impl Region for &mut [Candidate] {
    const IS_FINITE: bool = true;

    fn outline(&self) -> Outline {
        Outline {
            rectangle: Rectangle::around(self.iter().map(|candidate| candidate.at)),
            terms: self.iter().fold(TermsRange::of(self[0].terms), |all, c| all.with(c.terms)),
            first: self.iter().map(|candidate| candidate.index).min().unwrap_or(0),
        }
    }

    fn is_small(&self, _: Metric) -> bool {
        self.len() <= SMALL_GROUP
    }

    fn halve(self, metric: Metric) -> [Self; 2] {
        let is_wide = Rectangle::around(self.iter().map(|candidate| candidate.at)).is_wide(metric);
        let key = |candidate: &Candidate| if is_wide { candidate.at.x } else { candidate.at.y };
        let middle = self.len() / 2;
        self.select_nth_unstable_by(middle, |a, b| key(a).total_cmp(&key(b)));
        self.split_at_mut(middle).into()
    }

    fn for_each_trial(&self, outline: &Outline, visit: impl FnMut(Candidate)) {
        if self.len() <= SMALL_GROUP {
            return self.iter().copied().for_each(visit);
        }
        let centre = outline.rectangle.centre();
        let offset = |c: &Candidate| (c.at.x - centre.x).abs() + (c.at.y - centre.y).abs();
        let nearest = self.iter().min_by(|a, b| offset(a).total_cmp(&offset(b)));
        nearest.copied().into_iter().for_each(visit);
    }
}

/// Every point of a rectangle.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Patch {
    rectangle: Rectangle,
    terms: Terms,
    /// The radius at which rounding blurs a patch, so that halving it would prove nothing.
    finest: f64,
}

impl Patch {
    /// A patch that holds an optimum. In the plane, moving a point into the clients' bounding box
    /// brings it no farther from any of them. The globe has no such box.
    pub(crate) fn covering(clients: &[Point], metric: Metric, terms: Terms) -> Self {
        let rectangle = match metric {
            metric if metric.is_on_globe() => {
                Rectangle { low: Point::new(-180.0, -90.0), high: Point::new(180.0, 90.0) }
            }
            _ => Rectangle::around(clients.iter().copied()),
        };
        let Rectangle { low, high } = rectangle;
        let magnitude = [low.x, low.y, high.x, high.y].into_iter().fold(0.0, |m, v| v.abs().max(m));
        let finest = (1e-11 * rectangle.radius(metric)).max(8.0 * f64::EPSILON * magnitude);
        Self { rectangle, terms, finest }
    }
}

impl Region for Patch {
    const IS_FINITE: bool = false;

    fn outline(&self) -> Outline {
        Outline { rectangle: self.rectangle, terms: TermsRange::of(self.terms), first: 0 }
    }

    fn is_small(&self, metric: Metric) -> bool {
        self.rectangle.radius(metric) <= self.finest
    }

    fn halve(self, metric: Metric) -> [Self; 2] {
        let (centre, mut lower, mut upper) = (self.rectangle.centre(), self, self);
        if self.rectangle.is_wide(metric) {
            (lower.rectangle.high.x, upper.rectangle.low.x) = (centre.x, centre.x);
        } else {
            (lower.rectangle.high.y, upper.rectangle.low.y) = (centre.y, centre.y);
        }
        [lower, upper]
    }

    fn for_each_trial(&self, _: &Outline, mut visit: impl FnMut(Candidate)) {
        visit(Candidate { index: 0, at: self.rectangle.centre(), terms: self.terms });
    }
}
