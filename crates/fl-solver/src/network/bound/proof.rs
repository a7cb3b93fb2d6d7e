//! What a relaxation proves, and the decisions that it rules out.

use fl_model::State;

use super::changes::{Changes, Link};
use crate::network::rules::Rules;

/// The relaxation, solved in double precision over every lane at one point of the dual.
#[derive(Debug, Clone)]
pub(in crate::network) struct Proof {
    pub(super) bound: f64,
    /// By decision: how much at least the bound rises if it is closed, and if it is open.
    pub(super) rises: Vec<[f64; 2]>,
    /// By case: its income, and each facility's gain.
    pub(super) cases: Vec<(f64, Vec<f64>)>,
}

impl Proof {
    pub(in crate::network) fn bound(&self) -> f64 {
        self.bound
    }

    /// For a heuristic: from here on the bound is only a guess, unless `rise` is zero.
    pub(in crate::network) fn guess_higher(&mut self, rise: f64) {
        self.bound += rise;
    }

    /// How much at least the bound rises if `decision` is open, less that if it is closed.
    pub(in crate::network) fn cost_of_opening(&self, decision: usize) -> f64 {
        self.rises[decision][1] - self.rises[decision][0]
    }

    /// No flows of `case` from these facilities cost less. None of them may be closed at the node.
    pub(in crate::network) fn least_flow_cost(&self, case: usize, open: &[usize]) -> f64 {
        let (income, gains) = &self.cases[case];
        Some(income - open.iter().map(|&facility| gains[facility]).sum::<f64>())
            .filter(|it| it.is_finite())
            .unwrap_or(f64::MIN)
    }

    /// Fixes each decision whose other state would lift the bound to `cutoff`. Returns the bound of
    /// what that rules out, if it rules out anything.
    pub(in crate::network) fn fix(&self, states: &mut [State], cutoff: f64) -> Option<f64> {
        let ruled_out =
            states.iter_mut().zip(&self.rises).filter_map(|(state, &[closed, open])| {
                let rise = closed.max(open);
                (*state == State::Free && self.bound + rise >= cutoff).then(|| {
                    *state = State::fixed(closed > open);
                    self.bound + rise
                })
            });
        ruled_out.reduce(f64::min)
    }

    /// The periods choose apart, so a place pays the rise of each on its way through them, and the
    /// slack of each change. This raises its rises to those of its cheapest such ways.
    pub(super) fn follow_places(&mut self, changes: &Changes, rules: &Rules, states: &[State]) {
        let network = rules.network();
        let (count, periods) = (network.facility_count(), network.stages.len());
        let mut gained: f64 = 0.0;
        let mut all_least = Vec::new();
        for links in changes.links.chunk_by(|a, b| a.place == b.place) {
            let (place, sizes) = (links[0].place, &network.places[links[0].place].sizes);
            let width = sizes.len() + 1;
            let own = Vec::from_iter((0..periods * width).map(|at| {
                let (period, state) = (at / width, at % width);
                let rises = (1..)
                    .zip(sizes)
                    .map(|(size, it)| self.rises[period * count + it][usize::from(size == state)]);
                if rules.may_be(states, Some(period), place, state) {
                    rises.fold(0.0, f64::max)
                } else {
                    f64::INFINITY
                }
            }));
            // A place with no link in a period stays closed.
            let steps = |period: usize| {
                links
                    .iter()
                    .find(|it| it.period == period)
                    .map(|Link { changes: own, .. }| &changes.changes[own.clone()])
            };
            let (mut to, mut from) =
                (vec![f64::INFINITY; own.len()], vec![f64::INFINITY; own.len()]);
            for period in 0..periods {
                let before = |to: &[f64], state: usize| {
                    if period == 0 { 0.0 } else { to[(period - 1) * width + state] }
                };
                let Some(steps) = steps(period) else {
                    to[period * width] = before(&to, 0) + own[period * width];
                    continue;
                };
                for it in steps {
                    let at = period * width + it.to;
                    to[at] = to[at].min(before(&to, it.from) + it.slack + own[at]);
                }
            }
            from[(periods - 1) * width..].fill(0.0);
            for period in (1..periods).rev() {
                let Some(steps) = steps(period) else {
                    from[(period - 1) * width] = from[period * width] + own[period * width];
                    continue;
                };
                for it in steps {
                    let (at, next) = ((period - 1) * width + it.from, period * width + it.to);
                    from[at] = from[at].min(from[next] + it.slack + own[next]);
                }
            }
            for period in 0..periods {
                let through =
                    |state: usize| to[period * width + state] + from[period * width + state];
                for (size, facility) in (1..).zip(sizes) {
                    let others = (0..width)
                        .filter(|&state| state != size)
                        .map(through)
                        .fold(f64::INFINITY, f64::min);
                    gained = gained.max(others.min(through(size)));
                    all_least.push((period * count + facility, [others, through(size)]));
                }
            }
        }
        all_least.into_iter().for_each(|(decision, rises)| self.rises[decision] = rises);
        if gained.is_finite() {
            self.bound += gained;
            self.rises.iter_mut().flatten().for_each(|rise| *rise = (*rise - gained).max(0.0));
        } else {
            self.bound = f64::INFINITY;
        }
    }
}
