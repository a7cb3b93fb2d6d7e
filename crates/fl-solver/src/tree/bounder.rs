//! One thread's means of bounding nodes.

use fl_search::Meter;

use super::audit::{audit, holds_known};
use super::node::Node;
use crate::bound::{Proof, Relaxation, Volume};
use crate::context::Context;
use crate::pace::Ascent;
use crate::rules::Decisions;

pub(super) struct Bounder<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) relaxation: Relaxation<'a>,
    pub(super) volume: Volume,
    meter: Meter,
}

impl<'a> Bounder<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Self {
        let (relaxation, volume) = (Relaxation::new(context.layout), Volume::new(context.layout));
        Self { context, relaxation, volume, meter: Meter::default() }
    }

    pub(super) fn must_stop(&mut self) -> bool {
        self.context.must_stop(&mut self.meter, self.relaxation.work())
    }

    /// Moves to a node, and fixes the facilities that its decisions imply. Returns `false` if they
    /// plainly allow no plan.
    pub(super) fn restrict(&mut self, decisions: &mut Decisions) -> bool {
        let was_held = holds_known(self.context, decisions);
        let is_possible = self.relaxation.restrict(decisions);
        let is_lost = was_held && !(is_possible && holds_known(self.context, decisions));
        self.context.store.audit("propagation", f64::INFINITY, |_| is_lost);
        is_possible
    }

    /// Bounds `node`, to which it has moved.
    pub(super) fn bound(&mut self, node: &Node, ascent: Ascent) -> Proof {
        self.volume.start(&mut self.relaxation, &node.prices, ascent);
        let proof = self.climb(ascent);
        audit(self.context, "a node's bound", proof.bound().value(), &node.decisions);
        proof
    }

    pub(super) fn climb(&mut self, ascent: Ascent) -> Proof {
        let aim = self.context.aim();
        self.volume.climb(&mut self.relaxation, ascent, aim, self.context.stop())
    }
}
