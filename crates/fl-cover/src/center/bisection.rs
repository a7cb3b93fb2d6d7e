//! Which radius to ask about next.
//!
//! Radii far from the optimum are easy either way, so bisection comes first. Once a radius proves
//! hard, the search works inwards from both ends: most of its effort goes just below the best plan,
//! where an answer either improves the plan or ends the search.

use fl_core::{Problem, SiteStatus};

use crate::findings::Findings;
use crate::nearest::nearest_sites;
use crate::settings::Settings;

/// The effort that a radius gets at first.
const FIRST_ALLOWANCE: u64 = 60_000_000;

/// The share of the gap that is used, so that rounding cannot take the answer over it.
const GAP_USED: f64 = 0.9;

pub(super) enum Answer {
    /// The best plan is now within the radius.
    Possible,
    /// No plan's worst distance is below this, which is above the radius.
    Impossible(f64),
    Unknown,
}

pub(super) trait Oracle {
    /// The worst distance of the best plan so far.
    fn best(&self) -> f64;

    /// Returns the effort too.
    fn ask(&mut self, radius: f64, allowance: u64) -> (Answer, u64);
}

struct Bisection<'a, O> {
    oracle: &'a mut O,
    settings: &'a Settings<'a>,
    bound: f64,
    allowance: u64,
    effort: u64,
}

/// The plan stays with the oracle.
pub(super) fn search(
    problem: &Problem,
    oracle: &mut impl Oracle,
    settings: &Settings,
) -> Findings<()> {
    let bound = farthest_nearest(problem);
    let mut search = Bisection { oracle, settings, bound, allowance: FIRST_ALLOWANCE, effort: 0 };
    let mut hard = search.bisect(f64::INFINITY, search.allowance);
    while !search.is_over() {
        search.descend(hard);
        hard = search.bisect(hard, search.allowance / 8);
        search.allowance = search.allowance.saturating_mul(4);
    }
    let (bound, is_complete) = (search.bound.min(search.oracle.best()), search.is_complete());
    Findings { best: None, bound, is_complete, effort: search.effort }
}

impl<O: Oracle> Bisection<'_, O> {
    /// The radius whose impossibility would end the search.
    fn decisive(&self) -> f64 {
        let best = self.oracle.best();
        if best.is_finite() {
            (best - GAP_USED * self.settings.gap * best.abs()).next_down()
        } else {
            best
        }
    }

    fn is_complete(&self) -> bool {
        self.bound > self.decisive() || self.bound == f64::INFINITY
    }

    fn is_over(&self) -> bool {
        self.is_complete()
            || self.effort >= self.settings.effort_limit
            || self.settings.stop.is_due()
    }

    /// Returns whether there was an answer.
    fn ask(&mut self, radius: f64, allowance: u64) -> bool {
        let allowance = allowance.min(self.settings.effort_limit - self.effort);
        let (answer, effort) = self.oracle.ask(radius.min(self.decisive()), allowance);
        self.effort += effort.max(1000);
        if let Answer::Impossible(bound) = answer {
            self.bound = self.bound.max(bound);
        }
        self.settings.observer.bounded(self.bound.min(self.oracle.best()), 0);
        !matches!(answer, Answer::Unknown)
    }

    /// Halves the range below `hard` until a radius is too hard, and returns that.
    fn bisect(&mut self, hard: f64, allowance: u64) -> f64 {
        while !self.is_over() {
            let top = hard.min(self.oracle.best());
            if top <= self.bound {
                return self.oracle.best();
            }
            let radius = if top.is_finite() { self.bound.midpoint(top) } else { top };
            if !self.ask(radius, allowance) {
                return radius;
            }
            if hard < self.oracle.best() && hard - self.bound < 0.2 * (self.oracle.best() - hard) {
                return hard.midpoint(self.oracle.best());
            }
        }
        hard
    }

    /// Asks for better plans until one is too hard: by long steps while those are easy.
    fn descend(&mut self, mut hard: f64) {
        for _ in 0..3 {
            while !self.is_over() && is_wide(hard.max(self.bound), self.decisive()) {
                let radius = hard.max(self.bound).midpoint(self.oracle.best());
                if !self.ask(radius, self.allowance / 16) {
                    hard = radius;
                    break;
                }
            }
        }
        while !self.is_over() && self.ask(f64::INFINITY, self.allowance) {}
    }
}

/// In a narrow range, every radius is about as hard as the one that would decide the search.
fn is_wide(from: f64, to: f64) -> bool {
    to.is_finite() && to - from > 0.004 * to.abs()
}

pub(super) fn allowed_sites(problem: &Problem) -> Vec<usize> {
    let is_allowed = |&site: &usize| problem.sites()[site].status() != SiteStatus::Forbidden;
    (0..problem.site_count()).filter(is_allowed).collect()
}

/// No plan does better than serving each client from its nearest site.
fn farthest_nearest(problem: &Problem) -> f64 {
    let nearest = nearest_sites(problem, &allowed_sites(problem));
    nearest.iter().map(|nearest| nearest.distance).fold(f64::NEG_INFINITY, f64::max)
}
