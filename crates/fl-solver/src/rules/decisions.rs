//! What branching has decided.

use std::sync::Arc;

use fl_model::State;

/// Under single sourcing: a site serves a client, or does not.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct PairDecision {
    pub(crate) site: u32,
    /// The client's place in block order.
    pub(crate) slot: u32,
    pub(crate) serves: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Decisions {
    /// By facility.
    pub(crate) states: Vec<State>,
    pub(crate) pairs: Vec<PairDecision>,
    /// By facility, how open a relaxation had it, if that is known. It rules out no plan, and only
    /// picks the form in which waivable rows are priced.
    pub(crate) opening: Option<Arc<[f32]>>,
}

impl Decisions {
    pub(crate) fn with_facility(&self, facility: usize, is_open: bool) -> Self {
        let mut narrowed = self.clone();
        narrowed.states[facility] = State::fixed(is_open);
        narrowed
    }

    pub(crate) fn with_pair(&self, pair: PairDecision) -> Self {
        let mut narrowed = self.clone();
        narrowed.pairs.push(pair);
        if pair.serves {
            narrowed.states[pair.site as usize] = State::Open;
        }
        narrowed
    }
}
