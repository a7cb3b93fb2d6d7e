//! What a search is asked, and how it says where it stands.

use fl_core::{Plan, Stop};

use crate::rules::SiteRow;
use crate::thresholds::Thresholds;

/// The share of the allowed gap that a search uses, so that rounding cannot push the final one over.
const GAP_USED: f64 = 0.9;

/// When a search has done enough.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// It has a plan within this relative gap of the best.
    Gap(f64),
    /// It has a plan.
    AnyPlan,
    /// It has a plan that costs at most this, or has proved that there is none.
    CostAtMost(f64),
}

impl Goal {
    /// The bound that meets the goal, given a plan of this cost and this objective.
    pub(crate) fn cutoff(self, cost: f64, objective: f64) -> f64 {
        match self {
            Self::Gap(gap) => cost - GAP_USED * gap * objective.abs(),
            Self::CostAtMost(most) if cost > most => most.next_up(),
            Self::AnyPlan | Self::CostAtMost(_) => f64::NEG_INFINITY,
        }
    }

    /// The same goal, with `change` made to its gap if it has one.
    pub(crate) fn with_gap(self, change: impl FnOnce(f64) -> f64) -> Self {
        if let Self::Gap(gap) = self { Self::Gap(change(gap)) } else { self }
    }
}

/// Where a search stands, in minimised costs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Standing<'a> {
    /// Infinite until there is a plan.
    pub(crate) cost: f64,
    pub(crate) bound: f64,
    pub(crate) nodes: u64,
    /// The plan of that cost, if it is at hand.
    pub(crate) plan: Option<&'a Plan>,
}

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) stop: &'a Stop,
    pub(crate) goal: Goal,
    pub(crate) seed: u64,
    /// Plans to take if they keep every rule, and whose sites are worth trying either way.
    pub(crate) starts: &'a [&'a Plan],
    pub(crate) known_bound: f64,
    /// In units of about a nanosecond. Sharing time by counted work, and never by the clock, keeps
    /// runs repeatable.
    pub(crate) work_limit: u64,
    /// Whether this is a part of another search, and so gets one thread and no parts of its own.
    pub(crate) is_nested: bool,
    /// Rules on the sites that hold beside the problem's own.
    pub(crate) side_rows: &'a [SiteRow],
    pub(crate) thresholds: Thresholds,
    pub(crate) report: &'a (dyn Fn(Standing) + Sync),
}

impl Request<'_> {
    /// The stop rule of a phase that may take this share of the time left.
    pub(crate) fn stop_after_share(&self, share: f64) -> Stop {
        let left = self.stop.remaining();
        left.map_or_else(|| self.stop.clone(), |left| self.stop.within(left.mul_f64(share)))
    }

    /// The request for a problem whose costs, plans and rows have nothing to do with this one's.
    pub(crate) fn unrelated(self, goal: Goal) -> Self {
        Self {
            goal,
            starts: &[],
            known_bound: f64::NEG_INFINITY,
            side_rows: &[],
            report: &|_| {},
            ..self
        }
    }
}
