//! The step rule of the volume algorithm, whatever its multipliers are.

/// The step grows by this factor after each iteration that improves and could have gone further.
const GROWTH: f32 = 1.3;
const MOST_STEP_FACTOR: f32 = 15.0;

/// A plan further above the bound than this share is too poor to aim at.
pub(crate) const WIDEST_GAP: f64 = 0.02;

/// The shares of the gap by which steps aim past the target, and by which an estimate may err.
const OVERSHOOT: f64 = 0.3;
pub(crate) const TOLERATED_ERROR: f64 = 0.05;

/// For a node, and for a brief trial of a branch.
pub(crate) const NODE_ASCENT: Ascent = Ascent {
    iterations: 30,
    step_factor: 2.0,
    shrinkage: 0.94,
    max_weight: 0.1,
    is_impatient: true,
};
pub(crate) const TRIAL_ASCENT: Ascent = Ascent { iterations: 20, ..NODE_ASCENT };

/// The root climbs in rounds until it stalls: a round closes less than this share of the gap.
pub(crate) const FIRST_ROUND: Ascent = Ascent {
    iterations: 40,
    step_factor: 0.3,
    shrinkage: 0.98,
    max_weight: 0.05,
    is_impatient: false,
};
pub(crate) const MOST_ROUNDS: u32 = 200;
pub(crate) const STALL: f64 = 0.02;
pub(crate) const MOST_STALLS: u32 = 2;

/// How hard to work, and with what step rule.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ascent {
    pub(crate) iterations: usize,
    /// The step, as a share of the one that would reach the target on a linear function.
    pub(crate) step_factor: f32,
    /// The step shrinks by this factor at each iteration that fails to improve.
    pub(crate) shrinkage: f32,
    /// The greatest weight of a new subgradient in the average.
    pub(crate) max_weight: f32,
    /// Give up once the cutoff looks out of reach.
    pub(crate) is_impatient: bool,
}

/// Where the bound is heading.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Aim {
    /// A bound that closes the node.
    pub(crate) cutoff: f64,
    /// The cost of a known plan.
    pub(crate) target: Option<f64>,
}

impl Ascent {
    /// Each round at the root averages over more iterations.
    pub(crate) fn next_round(self) -> Self {
        Self { max_weight: (0.85 * self.max_weight).max(0.02), ..self }
    }
}

/// Scaled inner products of the subgradient `g` and the direction `d`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Products {
    pub(crate) gg: f32,
    pub(crate) gd: f32,
    pub(crate) dd: f32,
}

/// What one ascent has learnt about its steps.
#[derive(Default)]
pub(crate) struct Pace {
    step_factor: f32,
    age: usize,
    initial_gap: f64,
    /// The recent squared length of subgradients.
    mean_square: f32,
}

impl Pace {
    pub(crate) fn new(ascent: Ascent) -> Self {
        Self { step_factor: ascent.step_factor, ..Self::default() }
    }

    /// The rise to aim for. Aiming past the target lets the bound cross it.
    pub(crate) fn rise_for(&mut self, gap: f64) -> f64 {
        if self.initial_gap == 0.0 {
            self.initial_gap = gap;
        }
        gap + OVERSHOOT * self.initial_gap.min(10.0 * gap)
    }

    /// The step along a direction of squared length `norm`. The direction shortens near the top, so by
    /// its length alone the steps would grow.
    #[inline]
    pub(crate) fn step(&self, rise: f32, norm: f32) -> f32 {
        self.step_factor * rise / (norm.powf(0.3) * self.mean_square.max(norm).powf(0.7))
    }

    /// Takes in an iteration, and returns the weight that makes the new direction shortest, within limits.
    pub(crate) fn learn(
        &mut self,
        Products { gg, gd, dd }: Products,
        is_better: bool,
        ascent: Ascent,
    ) -> f32 {
        self.age += 1;
        self.mean_square += (gg - self.mean_square) / (self.age as f32).min(10.0);
        self.step_factor = match is_better {
            true if gd > 0.0 => (self.step_factor * GROWTH).min(MOST_STEP_FACTOR),
            true => self.step_factor,
            false => (self.step_factor * ascent.shrinkage).max(1e-7),
        };
        let most = ascent.max_weight.max(2.0 / (self.age as f32 + 1.0));
        let shortest = (dd - gd) / (gg - 2.0 * gd + dd);
        if shortest > 0.1 * most { shortest.min(most) } else { 0.1 * most }
    }
}
