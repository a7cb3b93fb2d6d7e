//! What is found out about changes of sites.

use std::collections::BTreeMap;

use fl_core::Error;

/// How much worse than the plan's the objective becomes; a gain is negative.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    Exactly(f64),
    /// A bound from a relaxation: the truth may be worse, or there may be no such plan.
    AtLeast(f64),
    Impossible,
    NotReached,
}

impl Effect {
    pub(super) fn loss(self) -> Option<f64> {
        match self {
            Self::Exactly(loss) | Self::AtLeast(loss) => Some(loss),
            Self::Impossible | Self::NotReached => None,
        }
    }
}

/// A way, within the rules, to open a closed site.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Opening {
    pub(crate) site: usize,
    pub(crate) replaces: Option<usize>,
    pub(crate) effect: Effect,
}

#[derive(Debug, Default)]
pub(crate) struct WhatIfs {
    /// For each open site of the plan, in order. Counts and statuses are set aside.
    pub(crate) closings: Vec<Effect>,
    /// The best way found to replace an open site, by that site.
    pub(crate) replacements: BTreeMap<usize, Opening>,
    /// The best way found to open each closed site, the least loss first.
    pub(crate) openings: Vec<Opening>,
    /// The closed sites that are not forbidden, and how many of them were tried.
    pub(crate) candidates: usize,
    pub(crate) tried: usize,
    /// What assigning the clients afresh gains with the plan's own sites, where that is known.
    pub(crate) reassignment_gain: Option<f64>,
    pub(crate) ran_out_of_time: bool,
    /// Why the kernel could not take the problem.
    pub(crate) refusal: Option<Error>,
}
