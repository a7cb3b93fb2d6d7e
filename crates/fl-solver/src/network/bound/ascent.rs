//! The volume algorithm, as in [`crate::bound`], on multipliers that each have a mass and a speed.

use std::sync::Arc;

use fl_core::Stop;

use super::proof::Proof;
use super::relaxation::Relaxation;
use super::speeds::speeds_at;
use crate::lanes::{Lanes, Select, Simd, SimdBase, SimdFloat, f32x16, vectorised};
use crate::network::layout::Multipliers;
use crate::pace::{Aim, Ascent, Pace, Products, TOLERATED_ERROR, WIDEST_GAP};

/// The iterations between looks at whether to go on.
const PERIOD: usize = 10;

pub(in crate::network) struct Volume {
    /// The best prices so far.
    pub(in crate::network) prices: Vec<Lanes>,
    /// By decision: how open it is on average.
    pub(in crate::network) opening: Vec<f32>,
    pub(in crate::network) speeds: Arc<Vec<Lanes>>,
    /// About what the clients pay above their bases.
    pub(in crate::network) turnover: f64,
    /// The estimate at `prices`.
    value: f64,
    trial: Vec<Lanes>,
    slopes: Vec<Lanes>,
    direction: Vec<Lanes>,
    pace: Pace,
    /// The squared length of the direction.
    norm: f32,
}

impl Volume {
    pub(in crate::network) fn new(relaxation: &Relaxation) -> Self {
        let zeros = || relaxation.dual.multipliers.zeros();
        Self {
            prices: zeros(),
            opening: vec![0.0; relaxation.opening.len()],
            speeds: Arc::new(zeros()),
            turnover: 0.0,
            value: f64::NEG_INFINITY,
            trial: zeros(),
            slopes: zeros(),
            direction: zeros(),
            pace: Pace::default(),
            norm: 0.0,
        }
    }

    /// Sets the speeds from `prices`, at which the relaxation was last valued.
    pub(in crate::network) fn rescale(&mut self, relaxation: &Relaxation, prices: &[Lanes]) {
        let dual = relaxation.dual;
        // Where loads matter, prices that move alike keep each facility's order of clients.
        let has_loads = dual.layout.network.nodes.iter().any(|it| it.has_capacity());
        self.speeds = Arc::new(speeds_at(relaxation, prices, if has_loads { 0.0 } else { 0.7 }).0);
        self.turnover = dual.multipliers.turnover(&self.speeds);
    }

    /// Forgets the averages, and starts from `prices` at the relaxation's present node.
    pub(in crate::network) fn start(
        &mut self,
        relaxation: &mut Relaxation,
        prices: &[Lanes],
        ascent: Ascent,
    ) {
        self.trial.copy_from_slice(prices);
        self.value = self.estimate(relaxation);
        std::mem::swap(&mut self.prices, &mut self.trial);
        self.direction.copy_from_slice(&self.slopes);
        self.opening.copy_from_slice(&relaxation.opening);
        self.norm = vectorised!(simd => self.products(simd, &relaxation.dual.multipliers)).gg;
        self.pace = Pace::new(ascent);
    }

    fn estimate(&mut self, relaxation: &mut Relaxation) -> f64 {
        relaxation.value(&mut self.trial);
        let value = relaxation.choose();
        relaxation.write_slopes(&mut self.slopes);
        relaxation.own_work += 10 * self.trial.len() as u64;
        if value.is_finite() { value } else { f64::MIN }
    }

    /// Climbs, and proves the bound at the best prices.
    pub(in crate::network) fn climb(
        &mut self,
        relaxation: &mut Relaxation,
        ascent: Ascent,
        aim: Aim,
        stop: &Stop,
    ) -> Proof {
        let (mut done, is_large) = (0, relaxation.dual.layout.is_large());
        loop {
            let (before, end) = (self.value, ascent.iterations.min(done + PERIOD));
            while done < end && self.value < aim.cutoff && !(is_large && stop.is_due()) {
                self.iterate(relaxation, ascent, aim);
                done += 1;
            }
            let is_hopeless = ascent.is_impatient
                && done >= 2 * PERIOD
                && self.value + 2.0 * (self.value - before) < aim.cutoff;
            let is_over = done >= ascent.iterations || is_hopeless || stop.is_due();
            if is_over || self.value >= aim.cutoff {
                let proof = relaxation.prove(&mut self.prices, aim.cutoff);
                // The search drifts towards prices at which the estimate is too high.
                if let Some(target) = aim.target.filter(|_| proof.bound() < aim.cutoff) {
                    relaxation.adjust_core(
                        self.value - proof.bound() > TOLERATED_ERROR * (target - proof.bound()),
                    );
                }
                if is_over || proof.bound() >= aim.cutoff {
                    return proof;
                }
                self.value = self.value.min(proof.bound());
            }
        }
    }

    fn iterate(&mut self, relaxation: &mut Relaxation, ascent: Ascent, aim: Aim) {
        let multipliers = &relaxation.dual.multipliers;
        let norm = self.norm.max(1e-7 * self.turnover as f32).max(f32::MIN_POSITIVE);
        let widest = WIDEST_GAP * self.value.abs().max(self.turnover);
        let rise = self
            .pace
            .rise_for(aim.target.map_or(widest, |target| (target - self.value).abs().min(widest)));
        let step = self.pace.step(rise as f32, norm).min(1e6);
        vectorised!(simd => self.take_step(simd, multipliers, step));
        let value = self.estimate(relaxation);
        let is_better = value > self.value;
        if is_better {
            self.value = value;
            std::mem::swap(&mut self.prices, &mut self.trial);
        }
        let products @ Products { gg, gd, dd } =
            vectorised!(simd => self.products(simd, multipliers));
        let weight = self.pace.learn(products, is_better, ascent);
        self.norm =
            weight * weight * gg + (1.0 - weight) * (2.0 * weight * gd + (1.0 - weight) * dd);
        vectorised!(simd => for (direction, slopes) in self.direction.iter_mut().zip(&self.slopes) {
            let blend = direction.load(simd) * (1.0 - weight) + slopes.load(simd) * weight;
            // Decaying into subnormal numbers would be slow.
            direction.store(blend.abs().simd_gt(1e-12).select(blend, f32x16::splat(simd, 0.0)));
        });
        for (mean, &part) in self.opening.iter_mut().zip(&relaxation.opening) {
            *mean = if *mean > 1e-12 { *mean * (1.0 - weight) } else { 0.0 } + weight * part;
        }
    }

    #[inline(always)]
    fn take_step<S: Simd>(&mut self, simd: S, multipliers: &Multipliers, step: f32) {
        for (at, trial) in self.trial.iter_mut().enumerate() {
            let moved = (self.direction[at].load(simd) * self.speeds[at].load(simd))
                .mul_add(step, self.prices[at].load(simd));
            // A price that is no number stays where it was.
            let moved = moved.abs().simd_lt(1e30).select(moved, self.prices[at].load(simd));
            trial.store(
                moved.max(multipliers.floors[at].load(simd)).min(multipliers.caps[at].load(simd)),
            );
        }
    }

    /// The parts that push a price against its limits are left out.
    #[inline(always)]
    fn products<S: Simd>(&self, simd: S, multipliers: &Multipliers) -> Products {
        let [mut gg, mut gd, mut dd] = [f32x16::splat(simd, 0.0); 3];
        for (at, prices) in self.prices.iter().enumerate() {
            let price = prices.load(simd);
            let (is_capped, is_floored) = (
                price.simd_ge(multipliers.caps[at].load(simd)),
                price.simd_le(multipliers.floors[at].load(simd)),
            );
            let (g, d) = (self.slopes[at].load(simd), self.direction[at].load(simd));
            let (g, d) = (is_capped.select(g.min(0.0), g), is_capped.select(d.min(0.0), d));
            let (g, d) = (is_floored.select(g.max(0.0), g), is_floored.select(d.max(0.0), d));
            let scale = self.speeds[at].load(simd) * multipliers.masses[at].load(simd);
            (gg, gd, dd) = (gg + g * g * scale, gd + g * d * scale, dd + d * d * scale);
        }
        Products { gg: gg.reduce_sum(), gd: gd.reduce_sum(), dd: dd.reduce_sum() }
    }
}
