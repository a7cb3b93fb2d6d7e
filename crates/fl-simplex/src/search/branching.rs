//! Reliability branching: pseudocosts, started by trying each column's two sides.

use super::domain::Change;
use super::relaxation::Relaxation;
use crate::program::{floor, fractionality};
use crate::simplex::Ending;

/// A pseudocost is trusted after this many observations on each side.
const RELIABLE: f64 = 2.0;

/// Trials end after this many columns in a row that were no better.
const LOOKAHEAD: usize = 6;

const TRIAL_ITERATIONS: u64 = 40;

/// `column ≤ ⌊value⌋` or `column > ⌊value⌋`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Branch {
    pub(super) column: usize,
    pub(super) value: f64,
    pub(super) is_up: bool,
}

impl Branch {
    pub(super) fn opposite(self) -> Self {
        Self { is_up: !self.is_up, ..self }
    }

    pub(super) fn change(self) -> Change {
        let (column, below) = (self.column, floor(self.value));
        match self.is_up {
            true => Change { column, lower: below + 1.0, upper: f64::INFINITY },
            false => Change { column, lower: f64::NEG_INFINITY, upper: below },
        }
    }

    fn distance(self) -> f64 {
        let fraction = self.value - floor(self.value);
        if self.is_up { 1.0 - fraction } else { fraction }
    }
}

pub(super) enum Choice {
    /// Search both sides, this one first.
    Split(Branch),
    /// The other side holds nothing better than the incumbent.
    Only(Branch),
    /// Every integer column is fixed.
    Exhausted,
}

#[derive(Debug, Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

/// The rise of the bound for each unit that a column is pushed down, and up.
#[derive(Debug, Clone)]
pub(super) struct Pseudocosts {
    columns: Vec<[Mean; 2]>,
    overall: [Mean; 2],
}

impl Pseudocosts {
    pub(super) fn new(width: usize) -> Self {
        Self { columns: vec![Default::default(); width], overall: Default::default() }
    }

    pub(super) fn record(&mut self, branch: Branch, rise: f64) {
        let (side, rate) = (usize::from(branch.is_up), rise.max(0.0) / branch.distance().max(0.01));
        if rate.is_finite() {
            for mean in [&mut self.columns[branch.column][side], &mut self.overall[side]] {
                mean.sum += rate;
                mean.count += 1.0;
            }
        }
    }

    fn expected_rise(&self, branch: Branch) -> f64 {
        let side = usize::from(branch.is_up);
        let means = [self.columns[branch.column][side], self.overall[side]];
        let known = means.into_iter().find(|mean| mean.count > 0.0);
        known.map_or(1.0, |mean| mean.sum / mean.count) * branch.distance()
    }

    fn score(&self, [down, up]: [f64; 2]) -> f64 {
        let least = 1e-4 * self.overall[1].sum / self.overall[1].count.max(1.0) + 1e-100;
        down.max(least) * up.max(least)
    }

    fn is_reliable(&self, column: usize) -> bool {
        self.columns[column].iter().all(|mean| mean.count >= RELIABLE)
    }

    /// How to go on from the solved `relaxation`.
    pub(super) fn choose(&mut self, relaxation: &mut Relaxation) -> Choice {
        let candidates = self.ranked_candidates(relaxation);
        let Some(&(_, first)) = candidates.first() else { return any_split(relaxation) };
        let (mut best, mut best_score, mut since_best) = (first, f64::NEG_INFINITY, 0);
        let mut has_tried = false;
        for (mut score, branch) in candidates {
            if !self.is_reliable(branch.column) {
                if !std::mem::replace(&mut has_tried, true) {
                    relaxation.simplex.begin_trials();
                }
                match self.try_both_sides(relaxation, branch) {
                    Ok(rises) => score = self.score(rises),
                    Err(hopeless) => {
                        relaxation.simplex.end_trials();
                        return Choice::Only(hopeless.opposite());
                    }
                }
            }
            since_best += 1;
            if score > best_score {
                (best, best_score, since_best) = (branch, score, 0);
            }
            if since_best >= LOOKAHEAD || relaxation.context.stop.is_due() {
                break;
            }
        }
        relaxation.simplex.end_trials();
        Choice::Split(Branch { is_up: best.distance() < 0.7, ..best })
    }

    /// The upward branches on the fractional columns of the foremost kind, best first.
    fn ranked_candidates(&self, relaxation: &Relaxation) -> Vec<(f64, Branch)> {
        let kinds = &relaxation.context.model.program.kinds;
        let mut fractional: Vec<(usize, f64)> = relaxation.fractional().collect();
        fractional.retain(|&(column, _)| !relaxation.domain.is_fixed(column));
        let foremost = fractional.iter().map(|&(column, _)| kinds[column]).max();
        fractional.retain(|&(column, _)| Some(kinds[column]) == foremost);
        let scored = fractional.into_iter().map(|(column, value)| {
            let up = Branch { column, value, is_up: true };
            (self.score([up.opposite(), up].map(|side| self.expected_rise(side))), up)
        });
        let mut candidates: Vec<_> = scored.collect();
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        candidates
    }

    /// The rises down and up, or a side that is hopeless.
    fn try_both_sides(
        &mut self,
        relaxation: &mut Relaxation,
        up: Branch,
    ) -> Result<[f64; 2], Branch> {
        let mut rise = |branch: Branch| {
            let room = relaxation.context.cutoff() - relaxation.simplex.estimate();
            let rise = try_side(relaxation, branch);
            self.record(branch, rise.unwrap_or(room));
            rise.ok_or(branch)
        };
        let upwards = rise(up)?;
        Ok([rise(up.opposite())?, upwards])
    }
}

/// The rise after a few pivots; `None` if the side is proved hopeless.
fn try_side(relaxation: &mut Relaxation, branch: Branch) -> Option<f64> {
    let (context, before) = (relaxation.context, relaxation.simplex.estimate());
    let (mark, cutoff) = (relaxation.domain.mark(), context.cutoff());
    let mut rise = None;
    if relaxation.domain.narrow(branch.change()) && relaxation.propagate() {
        let known = relaxation.known();
        let Relaxation { domain, simplex, .. } = relaxation;
        simplex.set_bounds(&domain.lower, &domain.upper);
        match simplex.solve(cutoff, TRIAL_ITERATIONS, context.stop) {
            Ending::Infeasible => {}
            Ending::CutOff => relaxation.discard(cutoff),
            Ending::Optimal | Ending::Unfinished => rise = Some(simplex.estimate() - before),
        }
        known
            .filter(|_| rise.is_none())
            .inspect(|known| known.check_bound("a trial branch", cutoff));
        relaxation.simplex.undo_trial();
    }
    relaxation.domain.undo(mark);
    rise
}

/// For a node that is whole to the tolerance and still open, or that the simplex failed on.
pub(super) fn any_split(relaxation: &Relaxation) -> Choice {
    let (domain, values) = (&relaxation.domain, relaxation.simplex.values());
    let program = &relaxation.context.model.program;
    let free = (0..values.len()).filter(|&at| program.is_integer(at) && !domain.is_fixed(at));
    let key = |&at: &usize| (fractionality(values[at]), values[at]);
    let order =
        |a: &usize, b: &usize| key(a).0.total_cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1));
    free.max_by(order).map_or(Choice::Exhausted, |column| {
        let below = floor(values[column]).max(domain.lower[column]).min(domain.upper[column] - 1.0);
        Choice::Split(Branch { column, value: below + 0.5, is_up: values[column] > below + 0.5 })
    })
}
