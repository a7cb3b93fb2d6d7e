//! The knapsack of `mopen`: the best use of an opening site's room.
//!
//! Each open site makes one choice: to stay as it is, to give up some of the demand that gains
//! most by moving, or to close and send its whole load. One table so covers every split of the
//! room between closing sites and gaining clients, and counts no client twice.

use crate::grid::Grid;

/// Demand that would be served more cheaply by the opening site.
#[derive(Clone, Copy)]
pub(crate) struct Gainer {
    pub(crate) member: usize,
    pub(crate) amount: f64,
    pub(crate) unit_gain: f64,
}

/// What `gainers`, best first, gain from 0, 1, 2… steps of room, until they or the room run out.
pub(crate) fn gains_by_step(gainers: impl IntoIterator<Item = Gainer>, grid: Grid) -> Vec<f64> {
    let (mut gains, step) = (vec![0.0], grid.step());
    let (mut moved, mut gained) = (0.0, 0.0);
    for Gainer { amount, unit_gain, .. } in gainers {
        while gains.len() <= grid.steps && gains.len() as f64 * step < moved + amount {
            gains.push(gained + (gains.len() as f64 * step - moved) * unit_gain);
        }
        if gains.len() > grid.steps {
            return gains;
        }
        (moved, gained) = (moved + amount, gained + amount * unit_gain);
    }
    if moved > 0.0 {
        gains.push(gained);
    }
    gains
}

/// One thing that an open site could do with some steps of the room.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub(crate) member: usize,
    pub(crate) steps: usize,
    pub(crate) gain: f64,
    pub(crate) closes: bool,
}

/// A multiple-choice knapsack.
pub(crate) struct Packing {
    choices: Vec<Choice>,
    /// The most that can be gained from each number of steps of room.
    pub(crate) gains: Vec<f64>,
}

impl Packing {
    pub(crate) fn new(mut choices: Vec<Choice>, steps: usize) -> Self {
        choices.sort_by_key(|choice| choice.member);
        let gains = tabulate(&choices, steps, |_| ());
        Self { choices, gains }
    }

    /// The members that close in the best use of `room` steps.
    pub(crate) fn closing(&self, mut room: usize) -> Vec<usize> {
        let mut rows = Vec::new();
        let mut gain = tabulate(&self.choices, room, |row| rows.push(row.to_vec()))[room];
        let mut closing = Vec::new();
        for (group, before) in by_member(&self.choices).rev().zip(rows.iter().rev()) {
            let explains = |choice: &&Choice| {
                choice.steps <= room && before[room - choice.steps] + choice.gain == gain
            };
            if let Some(choice) = group.iter().find(explains) {
                room -= choice.steps;
                closing.extend(choice.closes.then_some(choice.member));
            }
            gain = before[room];
        }
        closing
    }
}

/// Shows `watch` the table before each member's choices are added to it.
fn tabulate(choices: &[Choice], steps: usize, mut watch: impl FnMut(&[f64])) -> Vec<f64> {
    let mut gains = vec![0.0; steps + 1];
    let mut before = gains.clone();
    for group in by_member(choices) {
        before.copy_from_slice(&gains);
        watch(&before);
        for choice in group.iter().filter(|choice| choice.steps <= steps) {
            for (best, rest) in gains[choice.steps..].iter_mut().zip(&before) {
                // Unlike `f64::max`, this is one vector instruction.
                *best = if rest + choice.gain > *best { rest + choice.gain } else { *best };
            }
        }
    }
    gains
}

fn by_member(choices: &[Choice]) -> impl DoubleEndedIterator<Item = &[Choice]> {
    choices.chunk_by(|a, b| a.member == b.member)
}
