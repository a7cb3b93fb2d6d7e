//! What is found out about changes of sites.

use std::collections::BTreeMap;

use fl_core::Error;

/// The page lists this many closed sites.
pub const LISTED_OPENINGS: usize = 8;

/// How much worse than the plan's the objective becomes; a gain is negative.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Effect {
    Exactly(f64),
    /// A bound from a relaxation: the truth may be worse, or there may be no such plan.
    AtLeast(f64),
    Impossible,
    NotReached,
}

impl Effect {
    pub fn loss(self) -> Option<f64> {
        match self {
            Self::Exactly(loss) | Self::AtLeast(loss) => Some(loss),
            Self::Impossible | Self::NotReached => None,
        }
    }
}

/// A way, within the rules, to open a closed site.
#[derive(Debug, Clone, Copy)]
pub struct Opening {
    pub site: usize,
    pub replaces: Option<usize>,
    pub effect: Effect,
}

#[derive(Debug, Default)]
pub struct WhatIfs {
    /// For each open site of the plan, in order. Counts and statuses are set aside.
    pub closings: Vec<Effect>,
    /// The best way found to replace an open site, by that site.
    pub replacements: BTreeMap<usize, Opening>,
    /// The best way found to open each closed site, the least loss first.
    pub openings: Vec<Opening>,
    /// The closed sites that are not forbidden, and how many of them were tried.
    pub candidates: usize,
    pub tried: usize,
    /// What assigning the clients afresh gains with the plan's own sites, where that is known.
    pub reassignment_gain: Option<f64>,
    pub ran_out_of_time: bool,
    /// Whether the problem is of a kind in which no opening or replacement is tried.
    pub has_only_closings: bool,
    /// Why the kernel could not take the problem.
    pub refusal: Option<Error>,
}
