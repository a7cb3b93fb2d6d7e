//! Prices from scratch, by a smoothed choice of sites.
//!
//! Where thousands of sites are almost equally good, the best few all lie in one neighbourhood, so
//! a subgradient is mostly noise. Opening every site in part, by a logistic function of its value,
//! gives a clean direction in one pass. Each price then moves by a share of itself, in proportion
//! to that direction, with momentum. As the temperature falls, the prices and the openings
//! approach those of the linear relaxation.

use fl_core::Stop;
use rayon::prelude::*;

use super::prices::{Prices, projected};
use super::relaxation::Relaxation;
use crate::lanes::{Lanes, Simd, SimdBase, f32x16, magnitude, vectorised};
use crate::layout::Layout;
use crate::rules::LogisticChoice;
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
    pub(crate) temperature: f32,
    pub(crate) iterations: usize,
}

pub(crate) struct Smoother {
    pub(crate) prices: Prices,
    /// By facility: how open it is.
    pub(crate) opening: Vec<f32>,
    /// The last prices before momentum.
    previous: Vec<Lanes>,
    /// How far each client's price moves, relative to the others'.
    sizes: Vec<Lanes>,
    subgradient: Vec<Lanes>,
    choice: LogisticChoice,
}

impl Smoother {
    /// Starts from prices too low to be right, at which passes are cheap.
    pub(crate) fn from_scratch(layout: &Layout) -> Self {
        let (clients, mut prices) = (&layout.clients, Prices::zero(layout));
        let start = clients.typical_margin / 8.0;
        for (block, prices) in prices.multipliers.iter_mut().enumerate().take(clients.block_count())
        {
            *prices = clients.weight[block]
                .zip(&clients.price_cap[block], |weight, cap| cap.min(weight * start));
        }
        Self::new(layout, prices)
    }

    pub(crate) fn new(layout: &Layout, prices: Prices) -> Self {
        Self {
            opening: vec![0.0; layout.facility_count()],
            previous: prices.multipliers.clone(),
            sizes: prices.multipliers.clone(),
            subgradient: prices.multipliers.clone(),
            choice: LogisticChoice::new(layout.facility_count()),
            prices,
        }
    }

    /// Finds the tiles that a stage needs. A proof at the present prices is then cheap.
    pub(crate) fn prepare(&mut self, relaxation: &mut Relaxation, stage: Stage) {
        let (layout, prices) = (relaxation.layout, &self.prices.multipliers);
        let mean = magnitude(layout.multipliers.of_clients(prices)) / layout.clients.len() as f64;
        let mean = (mean as f32).max(1e-28);
        let open_count = self.opening[..layout.site_count()].iter().sum::<f32>() as usize;
        let side_weights = layout.multipliers.side_weights(open_count);
        let floors = (layout.clients.weight.iter().map(|weights| (weights, LEAST_SIZE * mean)))
            .chain(side_weights.iter().map(|weights| (weights, mean)));
        for ((sizes, prices), (weights, floor)) in self.sizes.iter_mut().zip(prices).zip(floors) {
            *sizes = prices.zip(weights, |price, weight| price.abs() + floor * weight);
        }
        let margin = (STEPS_AHEAD * stage.temperature).max(LEAST_MARGIN);
        relaxation.reprice(&self.prices, margin, &self.sizes);
        relaxation.estimate(&self.prices.multipliers, &mut self.subgradient);
    }

    /// Runs a [prepared](Self::prepare) stage. Returns how far the clients' service is from whole,
    /// on average.
    pub(crate) fn run(&mut self, relaxation: &mut Relaxation, stage: Stage, stop: &Stop) -> f32 {
        self.set_temperatures(relaxation, stage.temperature);
        let mut imbalance = 0.0;
        for _ in (0..stage.iterations).take_while(|_| !stop.is_due()) {
            relaxation.value_facilities(&self.prices.multipliers);
            let (rules, scope) = (&relaxation.layout.rules, relaxation.scope());
            relaxation.own_work +=
                self.choice.open(rules, scope, &relaxation.values, &mut self.opening);
            relaxation.write_partial_subgradient(
                &self.prices.multipliers,
                &self.opening,
                &mut self.subgradient,
            );
            imbalance = self.step(relaxation, stage);
        }
        relaxation.save_load_prices(&mut self.prices.loads);
        imbalance
    }

    /// A step moves a site's value by the stage's temperature times the sizes of the prices that it collects. If
    /// its own were lower than that, it would overshoot.
    fn set_temperatures(&mut self, relaxation: &mut Relaxation, temperature: f32) {
        let temperatures = &mut self.choice.temperatures;
        relaxation.find_sensitivities(&self.prices.multipliers, &self.sizes, temperatures);
        let (scope, unit) = (relaxation.scope(), relaxation.layout.clients.cost_unit);
        let chosen = relaxation.selection.sites();
        let sites = if chosen.is_empty() { &scope.sites.free } else { chosen };
        let mean = sites.iter().map(|&site| temperatures[site]).sum::<f64>() / sites.len() as f64;
        for facility in scope.free() {
            let collected = temperatures[facility].max(mean / 2.0).max(1e-30);
            temperatures[facility] = f64::from(temperature) * collected * unit;
        }
    }

    fn step(&mut self, relaxation: &mut Relaxation, stage: Stage) -> f32 {
        let layout = relaxation.layout;
        let (horizon, subgradient, sizes) =
            (&relaxation.horizon[..], &self.subgradient, &self.sizes);
        let rule = StepRule { layout, temperature: stage.temperature, horizon, subgradient, sizes };
        let length = part_length(sizes.len(), 3 * sizes.len(), 1);
        let prices = self.prices.multipliers.par_chunks_mut(length);
        let parts = prices.zip(self.previous.par_chunks_mut(length)).enumerate();
        let step = |(part, (prices, previous))| {
            let first = part * length;
            vectorised!(simd => rule.apply(simd, first, prices, previous))
        };
        let imbalance: f32 = parts.map(step).sum();
        relaxation.own_work += 3 * layout.clients.len() as u64;
        imbalance / layout.clients.len() as f32
    }
}

/// What moves the prices in one step.
struct StepRule<'a> {
    layout: &'a Layout<'a>,
    temperature: f32,
    horizon: &'a [Lanes],
    subgradient: &'a [Lanes],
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
        let multipliers = &self.layout.multipliers;
        let momentum = (1.0 - 2.0 * self.temperature.sqrt()).clamp(0.0, 0.9);
        let mut imbalance = f32x16::splat(simd, 0.0);
        for (block, (prices, previous)) in (first..).zip(prices.iter_mut().zip(previous)) {
            let (price, floor) = (prices.load(simd), multipliers.floor(block));
            let ceiling = self.horizon[block].load(simd).min(multipliers.caps[block].load(simd));
            // No step more than halves a price.
            let pull = self.subgradient[block].load(simd).max(-0.5 / self.temperature);
            imbalance += projected(self.layout, block, price, pull).abs();
            let moved = price + self.sizes[block].load(simd) * self.temperature * pull;
            let moved = moved.min(ceiling).max(floor);
            prices
                .store((moved + (moved - previous.load(simd)) * momentum).min(ceiling).max(floor));
            previous.store(moved);
        }
        imbalance.reduce_sum()
    }
}
