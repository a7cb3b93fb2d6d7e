//! The part of the search space that a node stands for.

use std::ops::RangeInclusive;

use crate::model::Model;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    Free,
    Open,
    Closed,
}

impl State {
    pub(crate) fn fixed(is_open: bool) -> Self {
        if is_open { Self::Open } else { Self::Closed }
    }
}

/// Under single sourcing: a site serves a client, or does not.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct PairRule {
    pub(crate) site: u32,
    /// The client's place in the columns.
    pub(crate) slot: u32,
    pub(crate) serves: bool,
}

/// What has been decided.
#[derive(Debug, Clone, Default)]
pub(crate) struct Decisions {
    pub(crate) states: Vec<State>,
    pub(crate) pairs: Vec<PairRule>,
}

impl Decisions {
    pub(crate) fn initial(model: &Model) -> Self {
        Self { states: model.initial_states.clone(), pairs: Vec::new() }
    }

    pub(crate) fn with_site(&self, site: usize, is_open: bool) -> Self {
        let mut narrowed = self.clone();
        narrowed.states[site] = State::fixed(is_open);
        narrowed
    }

    pub(crate) fn with_pair(&self, rule: PairRule) -> Self {
        let mut narrowed = self.clone();
        narrowed.pairs.push(rule);
        if rule.serves {
            narrowed.states[rule.site as usize] = State::Open;
        }
        narrowed
    }
}

/// The sites left to choose from, and what the choice must achieve.
#[derive(Debug, Clone)]
pub(crate) struct Scope {
    pub(crate) open: Vec<usize>,
    pub(crate) free: Vec<usize>,
    /// How many of the free sites may open.
    pub(crate) additions: RangeInclusive<usize>,
    /// The cover that the free sites must add.
    pub(crate) missing_cover: f64,
}

impl Scope {
    /// Also fixes the sites that the count or the cover leaves no choice about. Returns `None` if
    /// they cannot be met.
    pub(crate) fn new(model: &Model, states: &mut [State]) -> Option<Self> {
        let (mut open, mut free) = (Vec::new(), Vec::new());
        let (mut open_cover, mut free_cover) = (0.0, 0.0);
        for (site, state) in states.iter().enumerate() {
            match state {
                State::Open => {
                    open.push(site);
                    open_cover += model.sites[site].cover;
                }
                State::Free => {
                    free.push(site);
                    free_cover += model.sites[site].cover;
                }
                State::Closed => {}
            }
        }
        let least = model.min_open.saturating_sub(open.len());
        let most = model.max_open.checked_sub(open.len())?.min(free.len());
        if least > most || !model.is_covered_by(open_cover + largest_cover(model, &free, most)) {
            return None;
        }
        let mut is_settled = true;
        for &site in &free {
            let is_needed = !model.is_covered_by(open_cover + free_cover - model.sites[site].cover);
            if most == 0 || least == free.len() || is_needed {
                states[site] = State::fixed(most > 0);
                is_settled = false;
            }
        }
        if !is_settled {
            return Self::new(model, states);
        }
        let missing_cover = model.needed_cover() - open_cover;
        Some(Self { open, free, additions: least..=most, missing_cover })
    }

    /// The sites that are not closed.
    pub(crate) fn live(&self) -> impl Iterator<Item = usize> {
        self.open.iter().chain(&self.free).copied()
    }
}

fn largest_cover(model: &Model, sites: &[usize], count: usize) -> f64 {
    let mut covers: Vec<f64> = sites.iter().map(|&site| model.sites[site].cover).collect();
    if count < covers.len() {
        covers.select_nth_unstable_by(count, |a, b| b.total_cmp(a));
    }
    covers[..count].iter().sum()
}
