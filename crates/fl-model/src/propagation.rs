//! The facilities that the count and the rows decide, once others are fixed.

use fl_core::quantity::total;

use crate::model::{Model, State};
use crate::rows::Row;

impl Row {
    /// Fixes each facility without whose help the row cannot be kept. Returns whether it fixed any;
    /// `None` if `states` cannot keep the row.
    pub fn propagate(&self, states: &mut [State]) -> Option<bool> {
        let at_best = |&(site, coefficient): &(usize, f64)| match states[site] {
            State::Open => coefficient,
            State::Free => coefficient.max(0.0),
            State::Closed => 0.0,
        };
        let slack = total(self.terms.iter().map(at_best)) - self.least;
        let mut has_fixed = false;
        for &(site, coefficient) in &self.terms {
            if states[site] == State::Free && coefficient.abs() > slack {
                (states[site], has_fixed) = (State::fixed(coefficient > 0.0), true);
            }
        }
        (slack >= 0.0).then_some(has_fixed)
    }
}

impl Model {
    /// Fixes the sites that the count or any one row decides, given `states`. Returns `false` if
    /// those cannot hold. It leaves out the rows that may be waived.
    pub fn propagate(&self, states: &mut [State]) -> bool {
        let states = &mut states[..self.site_count()];
        loop {
            let count = |state| states.iter().filter(|&&it| it == state).count();
            let (open, free) = (count(State::Open), count(State::Free));
            if open > self.max_open || open + free < self.min_open || self.min_open > self.max_open
            {
                return false;
            } else if open == self.max_open || open + free == self.min_open {
                let state = State::fixed(open < self.max_open);
                states.iter_mut().filter(|it| **it == State::Free).for_each(|it| *it = state);
            }
            let mut is_changed = false;
            for row in self.rows.iter().filter(|row| !row.is_waivable()) {
                let Some(has_fixed) = row.propagate(states) else { return false };
                is_changed |= has_fixed;
            }
            if !is_changed {
                return true;
            }
        }
    }
}
