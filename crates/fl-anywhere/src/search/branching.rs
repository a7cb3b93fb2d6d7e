//! The nodes of the tree: first the number of new sites, and then how many stand on each side of
//! a line.

use std::sync::Arc;

use fl_core::{Metric, Point};

use crate::bound::{Axis, Proof, Relaxation, Start, Zone};
use crate::model::Count;

/// A number of sites that is this near to a whole one is not branched on.
const NEARLY_WHOLE: f64 = 0.02;
/// A child's prices must move, which they do sooner with more smoothing than its parent ended on.
const RESMOOTHING: f64 = 4.0;

pub(super) struct Node {
    pub(super) zones: Vec<Zone>,
    pub(super) start: Arc<Start>,
    /// It holds for the later siblings too.
    pub(super) bound: f64,
    /// The node also stands for those siblings that move more sites from one zone to another.
    /// There may be many, and most are ruled out by the first one's prices.
    siblings: Option<Move>,
}

#[derive(Debug, Clone, Copy)]
struct Move {
    from: usize,
    to: usize,
}

impl Move {
    fn apply(self, zones: &[Zone], sites: usize) -> Vec<Zone> {
        let mut zones = zones.to_vec();
        zones[self.from].count = Count::exactly(zones[self.from].count.least - sites);
        zones[self.to].count = Count::exactly(zones[self.to].count.least + sites);
        zones
    }
}

impl Node {
    pub(super) fn root(zone: Zone, start: Start, bound: f64) -> Self {
        Self { zones: vec![zone], start: Arc::new(start), bound, siblings: None }
    }

    /// The node that stands for all the later siblings, bounded by this one's `proof`.
    pub(super) fn next_sibling(&self, proof: Option<&Proof>, start: &Arc<Start>) -> Option<Self> {
        let step = self.siblings?;
        let movable = Some(self.zones[step.from].count.least).filter(|&sites| sites > 0)?;
        let (next, last) = (step.apply(&self.zones, 1), step.apply(&self.zones, movable));
        // A proof's bound is linear in the counts.
        let proved = proof.map(|proof| proof.bound(&next).min(proof.bound(&last)));
        let bound = proved.map_or(self.bound, |proved| proved.max(self.bound));
        Some(Self { zones: next, start: start.clone(), bound, siblings: Some(step) })
    }

    /// Nodes that share this one's plans between them; none if its relaxation has whole sites.
    pub(super) fn children(
        &self,
        metric: Metric,
        relaxation: &Relaxation,
        start: &Arc<Start>,
    ) -> Vec<Self> {
        let bound = self.bound.max(relaxation.bound());
        let child = |(zones, siblings)| Self { zones, start: start.clone(), bound, siblings };
        let fractions: Vec<_> = relaxation.fractions().collect();
        if let [zone] = self.zones[..]
            && zone.count.least < zone.count.most
        {
            let counts = split_count(zone.count, fractions[0].iter().map(|it| it.1).sum());
            return counts.map(|count| child((vec![Zone { count, ..zone }], None))).collect();
        }
        let cuts = fractions.iter().enumerate().flat_map(|(zone, fractions)| {
            [Axis::X, Axis::Y]
                .into_iter()
                .filter_map(move |axis| Cut::best(metric, zone, axis, fractions))
        });
        let best = cuts.max_by(|a, b| a.score.total_cmp(&b.score));
        best.map_or_else(Vec::new, |cut| cut.sides(&self.zones).map(child).into())
    }
}

/// Where the children and siblings of a node start from.
pub(super) fn start_after(relaxation: &Relaxation) -> Arc<Start> {
    let start = relaxation.to_start();
    Arc::new(Start { smoothing: (RESMOOTHING * start.smoothing).clamp(1e-4, 0.03), ..start })
}

/// The whole number nearest to `sites`, those below it, and those above it.
fn split_count(Count { least, most }: Count, sites: f64) -> impl Iterator<Item = Count> {
    let nearest = (sites.round() as usize).clamp(least, most);
    let below = (nearest > least).then(|| Count { least, most: nearest - 1 });
    let above = (nearest < most).then(|| Count { least: nearest + 1, most });
    [Some(Count::exactly(nearest)), below, above].into_iter().flatten()
}

/// A line across a zone.
struct Cut {
    zone: usize,
    axis: Axis,
    coordinate: f64,
    sites_below: f64,
    /// How much of a site must cross the line, times how far.
    score: f64,
}

impl Cut {
    fn best(metric: Metric, zone: usize, axis: Axis, fractions: &[(Point, f64)]) -> Option<Self> {
        let mut sorted = fractions.to_vec();
        sorted.sort_by(|a, b| axis.of(a.0).total_cmp(&axis.of(b.0)));
        let mut sites_below = 0.0;
        let cuts = sorted.windows(2).filter_map(|pair| {
            let ((before, fraction), next) = (pair[0], axis.of(pair[1].0));
            sites_below += fraction;
            let crossing = (sites_below - f64::round(sites_below)).abs();
            let score = crossing * metric.distance(before, axis.moved(before, next));
            let coordinate = axis.of(before).midpoint(next);
            (crossing > NEARLY_WHOLE && score > 0.0).then_some(Self {
                zone,
                axis,
                coordinate,
                sites_below,
                score,
            })
        });
        cuts.max_by(|a, b| a.score.total_cmp(&b.score))
    }

    /// The zones with fewer sites below the line than the relaxation has, and with more.
    fn sides(&self, zones: &[Zone]) -> [(Vec<Zone>, Option<Move>); 2] {
        let Zone { rectangle, count: Count { least: sites, .. } } = zones[self.zone];
        let fewer = (self.sites_below as usize).min(sites - 1);
        let (lower, upper) = (self.zone, zones.len());
        let with_below = |below: usize| {
            let [low, high] = self.axis.cut(rectangle, self.coordinate);
            let mut zones = zones.to_vec();
            zones[lower] = Zone { rectangle: low, count: Count::exactly(below) };
            zones.push(Zone { rectangle: high, count: Count::exactly(sites - below) });
            zones
        };
        [
            (with_below(fewer), Some(Move { from: lower, to: upper })),
            (with_below(fewer + 1), Some(Move { from: upper, to: lower })),
        ]
    }
}
