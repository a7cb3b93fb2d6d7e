//! What a search has shown, in a form that threads can add together.

use fl_core::StoppedBy;

use crate::model::Candidate;

/// Is shown a search's finding from time to time.
pub(crate) type Watch<'a> = &'a mut dyn FnMut(&Finding);

#[derive(Debug, Clone, Copy)]
pub(crate) struct Priced {
    pub(crate) cost: f64,
    pub(crate) candidate: Candidate,
}

impl Priced {
    pub(crate) fn rank(&self) -> (f64, usize) {
        (self.cost, self.candidate.index)
    }
}

/// What a search has shown.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Finding {
    pub(crate) best: Option<Priced>,
    /// No place that was left unpriced costs less.
    pub(crate) floor: f64,
    /// Why some places were neither priced nor ruled out, if any were.
    pub(crate) cut_short: Option<StoppedBy>,
    /// In the unit that [`Settings::with_observer`](crate::Settings::with_observer) states.
    pub(crate) work: u64,
}

impl Default for Finding {
    fn default() -> Self {
        Self { best: None, floor: f64::INFINITY, cut_short: None, work: 0 }
    }
}

impl Finding {
    pub(crate) fn offer(&mut self, priced: Priced) {
        if priced.cost < f64::INFINITY && self.best.is_none_or(|best| priced.rank() < best.rank()) {
            self.best = Some(priced);
        }
    }

    /// Leaves unsearched some places that cost at least `bound`.
    pub(crate) fn give_up(&mut self, bound: f64, reason: StoppedBy) {
        self.floor = self.floor.min(bound);
        if matches!(self.cut_short, None | Some(StoppedBy::LocalOptimum)) {
            self.cut_short = Some(reason);
        }
    }

    pub(crate) fn merge(mut self, other: Self) -> Self {
        other.best.into_iter().for_each(|best| self.offer(best));
        other.cut_short.into_iter().for_each(|reason| self.give_up(other.floor, reason));
        Self { floor: self.floor.min(other.floor), work: self.work + other.work, ..self }
    }

    /// No place costs less.
    pub(crate) fn bound(&self) -> f64 {
        self.best.map_or(self.floor, |best| best.cost.min(self.floor))
    }
}
