//! Prices from scratch, by a smoothed choice of sites.
//!
//! Where thousands of sites are almost equally good, the best few all lie in one neighbourhood, so
//! a subgradient is mostly noise. Opening every site in part, by a logistic function of its value,
//! gives a clean direction in one pass. Each price then moves by a share of itself, in proportion
//! to its client's shortage, with momentum. As the *heat* falls, the prices and
//! the openings approach those of the linear relaxation.

use super::blend::Blend;
use super::{Prices, Relaxation};
use crate::lanes::{Lanes, at, blocks_of};
use crate::model::Model;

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
        let sizes = || (0..columns.len()).map(|slot| at(prices, slot).abs());
        let mean = (sizes().map(f64::from).sum::<f64>() / columns.len() as f64) as f32;
        let floor = (LEAST_SIZE * mean).max(1e-30);
        let floored =
            sizes().enumerate().map(|(slot, size)| size + floor * at(&columns.weight, slot));
        self.sizes = blocks_of(floored, 0.0);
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
        let (scope, unit) = (&relaxation.scope, relaxation.model.columns.cost_unit);
        relaxation.collect(&self.prices.clients, &self.sizes, &mut self.blend.temperatures);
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
        let (model, floor) = (relaxation.model, relaxation.model.price_floor());
        let mut imbalance = 0.0;
        let momentum = (1.0 - 2.0 * stage.heat.sqrt()).clamp(0.0, 0.9);
        for (block, prices) in self.prices.clients.iter_mut().enumerate() {
            let caps = &model.columns.price_cap[block];
            let ceilings = relaxation.horizon()[block].zip(caps, f32::min);
            let (shortage, sizes) = (self.shortage[block].0, self.sizes[block].0);
            for (lane, price) in prices.0.iter_mut().enumerate() {
                // No step more than halves a price.
                let pull = shortage[lane].max(-0.5 / stage.heat);
                let is_blocked = if pull > 0.0 { *price >= caps.0[lane] } else { *price <= floor };
                imbalance += if is_blocked { 0.0 } else { pull.abs() };
                let moved =
                    (*price + stage.heat * sizes[lane] * pull).min(ceilings.0[lane]).max(floor);
                let previous = std::mem::replace(&mut self.previous[block].0[lane], moved);
                *price = (moved + momentum * (moved - previous)).min(ceilings.0[lane]).max(floor);
            }
        }
        relaxation.effort += 3 * model.columns.len() as u64;
        imbalance / model.columns.len() as f32
    }
}
