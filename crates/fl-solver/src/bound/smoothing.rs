//! Prices from scratch, by a smoothed choice of sites.
//!
//! Where thousands of sites are almost equally good, the best few all lie in one neighbourhood, so
//! a subgradient is mostly noise. Opening every site in part, by a logistic function of its value,
//! gives a clean direction in one pass. Each price then moves by a share of itself, in proportion
//! to its client's shortage, with momentum. As the *heat* falls, the prices and
//! the openings approach those of the linear relaxation.

use rayon::prelude::*;

use super::blend::Blend;
use super::volume::unblocked;
use super::{Prices, Relaxation};
use crate::lanes::{Lanes, Simd, SimdBase, f32x16, magnitude, vectorised};
use crate::model::Model;
use crate::threads::part_length;

/// A price of zero moves as if it were this share of the mean.
const LEAST_SIZE: f32 = 0.05;

/// A stage's tiles allow for this many full steps up, and at least for this share of each price.
const STEPS_AHEAD: f32 = 5.0;
const LEAST_MARGIN: f32 = 0.03;

/// One stage of smoothing.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stage {
    /// About the share by which a price moves in one step, and by which the bound falls short.
    pub(crate) heat: f32,
    pub(crate) iterations: usize,
}

pub(crate) struct Smoother {
    pub(crate) prices: Prices,
    /// By site: how open it is.
    pub(crate) opening: Vec<f32>,
    /// The last prices before momentum.
    previous: Vec<Lanes>,
    /// How far each client's price moves, relative to the others'.
    sizes: Vec<Lanes>,
    shortage: Vec<Lanes>,
    blend: Blend,
}

impl Smoother {
    /// Starts from prices too low to be right, at which passes are cheap.
    pub(crate) fn from_scratch(model: &Model) -> Self {
        let columns = &model.columns;
        let start = columns.typical_margin / 8.0;
        let low = |(weight, cap): (&Lanes, &Lanes)| {
            weight.zip(cap, |weight, cap| cap.min(weight * start))
        };
        let clients = columns.weight.iter().zip(&columns.price_cap).map(low).collect();
        Self::new(Prices { clients, loads: vec![0.0; model.site_count()] })
    }

    pub(crate) fn new(prices: Prices) -> Self {
        Self {
            opening: vec![0.0; prices.loads.len()],
            previous: prices.clients.clone(),
            sizes: prices.clients.clone(),
            shortage: prices.clients.clone(),
            blend: Blend::new(prices.loads.len()),
            prices,
        }
    }

    /// Finds the tiles that a stage needs, and leaves the relaxation ready to prove a bound at the
    /// present prices.
    pub(crate) fn prepare(&mut self, relaxation: &mut Relaxation, stage: Stage) {
        let (columns, prices) = (&relaxation.model.columns, &self.prices.clients);
        let mean = (magnitude(prices) / columns.len() as f64) as f32;
        let floor = (LEAST_SIZE * mean).max(1e-30);
        for ((sizes, prices), weights) in self.sizes.iter_mut().zip(prices).zip(&columns.weight) {
            *sizes = prices.zip(weights, |price, weight| price.abs() + floor * weight);
        }
        let margin = (STEPS_AHEAD * stage.heat).max(LEAST_MARGIN);
        relaxation.reprice(&self.prices, margin, &self.sizes);
        relaxation.estimate(&self.prices.clients, &mut self.shortage);
    }

    /// Runs a [prepared](Self::prepare) stage. Returns how far the clients' service is from whole,
    /// on average.
    pub(crate) fn run(&mut self, relaxation: &mut Relaxation, stage: Stage) -> f32 {
        self.set_temperatures(relaxation, stage.heat);
        let mut imbalance = 0.0;
        for _ in 0..stage.iterations {
            relaxation.value_sites(&self.prices.clients);
            self.blend.open(relaxation, &mut self.opening);
            relaxation.find_partial_shortage(
                &self.prices.clients,
                &self.opening,
                &mut self.shortage,
            );
            imbalance = self.step(relaxation, stage);
        }
        relaxation.save_load_prices(&mut self.prices.loads);
        imbalance
    }

    /// A step moves a site's value by the heat times the sizes of the prices that it collects. A
    /// lower temperature than that would overshoot.
    fn set_temperatures(&mut self, relaxation: &mut Relaxation, heat: f32) {
        relaxation.collect(&self.prices.clients, &self.sizes, &mut self.blend.temperatures);
        let (scope, unit) = (&relaxation.scope, relaxation.model.columns.cost_unit);
        let chosen = &relaxation.selection.chosen;
        let sites = if chosen.is_empty() { &scope.free } else { chosen };
        let mean =
            sites.iter().map(|&i| self.blend.temperatures[i]).sum::<f64>() / sites.len() as f64;
        for &site in &scope.free {
            let collected = self.blend.temperatures[site].max(mean / 2.0).max(1e-30);
            self.blend.temperatures[site] = f64::from(heat) * collected * unit;
        }
    }

    fn step(&mut self, relaxation: &mut Relaxation, stage: Stage) -> f32 {
        let model = relaxation.model;
        let (horizon, shortage, sizes) = (relaxation.horizon(), &self.shortage, &self.sizes);
        let rule = StepRule { model, heat: stage.heat, horizon, shortage, sizes };
        let length = part_length(sizes.len(), 3 * sizes.len(), 1);
        let prices = self.prices.clients.par_chunks_mut(length);
        let parts = prices.zip(self.previous.par_chunks_mut(length)).enumerate();
        let step = |(part, (prices, previous))| {
            let first = part * length;
            vectorised!(simd => rule.apply(simd, first, prices, previous))
        };
        let imbalance: f32 = parts.map(step).sum();
        relaxation.effort += 3 * model.columns.len() as u64;
        imbalance / model.columns.len() as f32
    }
}

/// What moves the prices in one step.
struct StepRule<'a> {
    model: &'a Model<'a>,
    heat: f32,
    horizon: &'a [Lanes],
    shortage: &'a [Lanes],
    sizes: &'a [Lanes],
}

impl StepRule<'_> {
    /// Moves the prices from the block `first` on, and returns the sum of the pulls on them.
    #[inline(always)]
    fn apply<S: Simd>(
        &self,
        simd: S,
        first: usize,
        prices: &mut [Lanes],
        previous: &mut [Lanes],
    ) -> f32 {
        let (floor, zero) = (self.model.price_floor(), f32x16::splat(simd, 0.0));
        let momentum = (1.0 - 2.0 * self.heat.sqrt()).clamp(0.0, 0.9);
        let mut imbalance = zero;
        for (block, (prices, previous)) in (first..).zip(prices.iter_mut().zip(previous)) {
            let (price, cap) = (prices.load(simd), self.model.columns.price_cap[block].load(simd));
            let ceiling = self.horizon[block].load(simd).min(cap);
            // No step more than halves a price.
            let pull = self.shortage[block].load(simd).max(-0.5 / self.heat);
            imbalance += unblocked(self.model, block, price, pull).abs();
            let moved = price + self.sizes[block].load(simd) * self.heat * pull;
            let moved = moved.min(ceiling).max(floor);
            prices
                .store((moved + (moved - previous.load(simd)) * momentum).min(ceiling).max(floor));
            previous.store(moved);
        }
        imbalance.reduce_sum()
    }
}
