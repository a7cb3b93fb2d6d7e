//! One thread's means of bounding nodes.

use crate::bound::{Ascent, Prices, Proof, Relaxation, Volume};
use crate::context::{Context, WorkMeter};

pub(super) const NODE_ASCENT: Ascent = Ascent {
    iterations: 30,
    step_factor: 2.0,
    shrinkage: 0.94,
    max_weight: 0.1,
    is_impatient: true,
};

pub(super) struct Bounder<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) relaxation: Relaxation<'a>,
    pub(super) volume: Volume,
    meter: WorkMeter,
}

impl<'a> Bounder<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Self {
        let (relaxation, volume) = (Relaxation::new(context.model), Volume::new(context.model));
        Self { context, relaxation, volume, meter: WorkMeter::default() }
    }

    pub(super) fn must_stop(&mut self) -> bool {
        self.meter.must_stop(self.context, self.relaxation.work())
    }

    /// Bounds the relaxation's present node, starting from `prices`.
    pub(super) fn bound(&mut self, prices: &Prices, ascent: Ascent) -> Proof {
        self.volume.start(&mut self.relaxation, prices, ascent);
        self.climb(ascent)
    }

    pub(super) fn climb(&mut self, ascent: Ascent) -> Proof {
        let aim = self.context.incumbent.aim();
        self.volume.climb(&mut self.relaxation, ascent, aim, self.context.request.stop)
    }
}
