//! The equal steps in which a knapsack measures a capacity or a load.

/// An amount within this part of a step from a whole number of steps is rounding error.
const SLACK: f64 = 1e-9;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Grid {
    pub(crate) total: f64,
    pub(crate) steps: usize,
    steps_per_unit: f64,
}

impl Grid {
    pub(crate) fn new(total: f64, steps: usize) -> Self {
        match total > 0.0 {
            true => Self { total, steps, steps_per_unit: steps as f64 / total },
            false => Self { total, steps: 0, steps_per_unit: 0.0 },
        }
    }

    /// The size of one step.
    pub(crate) fn step(&self) -> f64 {
        self.total / self.steps.max(1) as f64
    }

    /// The most steps that fit into `room`.
    pub(crate) fn steps_within(&self, room: f64) -> usize {
        ((room * self.steps_per_unit + SLACK) as u32 as usize).min(self.steps)
    }

    /// The fewest steps that hold `load`, if the total does.
    pub(crate) fn steps_holding(&self, load: f64) -> Option<usize> {
        let steps = (load * self.steps_per_unit - SLACK).ceil() as usize;
        (steps <= self.steps && (self.steps > 0 || load == 0.0)).then_some(steps)
    }
}
