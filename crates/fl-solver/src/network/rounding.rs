//! Schedules from the relaxation's fractional openings: at once, or by a dive.

use fl_core::Stop;
use fl_model::State;

use super::bound::Proof;
use super::bounder::Bounder;
use super::tree::Node;
use crate::pace::{Ascent, NODE_ASCENT};

const DIVE_ASCENT: Ascent = Ascent { iterations: 20, is_impatient: false, ..NODE_ASCENT };

/// A decision at least this open is taken at once, and one less open than this is not worth a step.
const SURE: f32 = 0.9;
const FAINT: f32 = 0.05;

/// The share of the doubtful openings that one step of a dive may take.
const STRIDE: f64 = 0.15;

/// Tries the schedule nearest to `opening` within the node of the last `proof`.
pub(super) fn round(bounder: &mut Bounder, opening: &[f32], proof: &Proof, source: &'static str) {
    let mut states = bounder.relaxation.states.clone();
    let mut free = Vec::from_iter((0..states.len()).filter(|&it| states[it] == State::Free));
    // The most open are opened first. Then the least open are closed, so what the rules need is the
    // most open of the rest.
    let rank = |at: usize| if opening[at] >= 0.5 { -opening[at] } else { opening[at] };
    free.sort_by(|&a, &b| {
        rank(a)
            .total_cmp(&rank(b))
            .then(proof.cost_of_opening(b).total_cmp(&proof.cost_of_opening(a)))
    });
    let wishes = Vec::from_iter(free.into_iter().map(|at| (at, opening[at] >= 0.5)));
    if grant(bounder, &mut states, &wishes) {
        bounder.try_out(&states, proof, false, source);
    }
}

/// Makes each decision in turn as wished, or else the other way. Returns `false` at a dead end.
fn grant(bounder: &mut Bounder, states: &mut Vec<State>, wishes: &[(usize, bool)]) -> bool {
    let mut attempt = |states: &mut Vec<State>, wishes: &[(usize, bool)]| {
        let mut narrowed = states.clone();
        wishes
            .iter()
            .filter(|it| states[it.0] == State::Free)
            .for_each(|&(at, is_open)| narrowed[at] = State::fixed(is_open));
        bounder.flow_work += 60 * states.len() as u64;
        bounder.context.dual.rules.propagate(&mut narrowed).map(|_| *states = narrowed).is_some()
    };
    match wishes {
        _ if attempt(states, wishes) => true,
        &[(at, is_open)] => attempt(states, &[(at, !is_open)]),
        [] => false,
        _ => {
            let (first, rest) = wishes.split_at(wishes.len() / 2);
            !bounder.stop.is_due() && grant(bounder, states, first) && grant(bounder, states, rest)
        }
    }
}

/// Opens the most favoured decisions, lets the prices adjust, and repeats. `noise` gives each
/// decision a factor near 1, so that dives differ.
pub(super) fn dive(bounder: &mut Bounder, root: &Node, mut noise: impl FnMut() -> f32) {
    let (mut states, mut prices) = (root.states.clone(), root.prices.to_vec());
    // A dive that the time limit cuts short gives nothing, so half-way there it rounds.
    let early = bounder.stop.remaining().map(|left| Stop::after(left / 2));
    while !bounder.must_stop() && bounder.restrict(&mut states) {
        let proof = bounder.bound(&prices, DIVE_ASCENT);
        if proof.bound() >= bounder.context.store.cost() {
            return;
        }
        let opening = bounder.volume.opening.clone();
        let is_in_doubt =
            |&at: &usize| states[at] == State::Free && (FAINT..SURE).contains(&opening[at]);
        let mut doubtful = Vec::from_iter(
            (0..states.len()).filter(is_in_doubt).map(|at| (at, opening[at] * noise())),
        );
        if doubtful.is_empty() || early.as_ref().is_some_and(Stop::is_due) {
            return round(bounder, &opening, &proof, "a dive");
        }
        doubtful.sort_by(|a, b| b.1.total_cmp(&a.1));
        // Two that are both over half open can hardly be rivals for the same clients.
        let steps =
            (STRIDE * doubtful.iter().map(|it| f64::from(opening[it.0])).sum::<f64>()) as usize;
        let taken = doubtful.iter().enumerate().take_while(|&(rank, it)| {
            rank == 0 || rank <= if it.1 > 0.5 { steps } else { steps / 4 }
        });
        let sure = (0..states.len()).filter(|&at| states[at] == State::Free && opening[at] >= SURE);
        let wishes = Vec::from_iter(sure.chain(taken.map(|(_, it)| it.0)).map(|at| (at, true)));
        bounder.fix(&proof, &mut states);
        prices.clone_from(&bounder.volume.prices);
        if !grant(bounder, &mut states, &wishes) {
            return;
        }
    }
}
