//! The volume algorithm of Barahona and Anbil: subgradient ascent along a running average of
//! subgradients. The same average of the relaxed solutions estimates the linear relaxation's, which
//! guides branching and rounding.

use std::collections::VecDeque;

use fl_core::Stop;

use super::prices::{Prices, projected};
use super::proof::Proof;
use super::relaxation::Relaxation;
use crate::lanes::{Lanes, Select, Simd, SimdBase, at, blocks_of, f32x16, vectorised};
use crate::layout::Layout;
use crate::pace::{Aim, Ascent, Pace, Products, TOLERATED_ERROR, WIDEST_GAP};

/// Under single sourcing, the assignments of this many iterations are kept.
const ASSIGNMENT_MEMORY: usize = 16;

/// The iterations between looks at all pairs.
const REPRICING_PERIOD: usize = 10;

/// The tiles in hand allow for at least this many steps.
const LEAST_LOOKAHEAD: f32 = 3.0;

/// Without limits on loads, this share of a client's scale follows its price, up to this many times
/// the mean.
const SHARE_BY_PRICE: f32 = 0.7;
const MOST_RELATIVE_SCALE: f32 = 30.0;

pub(crate) struct Volume {
    /// The best prices so far.
    pub(crate) prices: Prices,
    /// By facility: how open it is on average.
    pub(crate) opening: Vec<f32>,
    /// The `(slot, site)` pairs of the last few iterations, under single sourcing.
    assignments: VecDeque<Vec<(u32, u32)>>,
    /// The estimate at `prices`.
    pub(crate) value: f64,
    pace: Pace,
    /// The last prices at which all pairs were looked at, and the estimate there.
    trusted: (Prices, f64),
    trial: Vec<Lanes>,
    subgradient: Vec<Lanes>,
    direction: Vec<Lanes>,
    /// How far each client's price moves, relative to the others'.
    scale: Vec<Lanes>,
    /// The size of recent steps, and how many of them the tiles in hand allow for.
    step_length: f32,
    lookahead: f32,
}

/// What one worker has learnt about step sizes, for the others.
pub(crate) struct StepScale {
    scale: Vec<Lanes>,
    step_length: f32,
}

impl Volume {
    /// Starts with each client offering its cheapest cost.
    pub(crate) fn new(layout: &Layout) -> Self {
        let (blocks, prices) = (|| layout.multipliers.zeros(), Prices::zero(layout));
        Self {
            trusted: (prices.clone(), f64::NEG_INFINITY),
            prices,
            opening: vec![0.0; layout.facility_count()],
            assignments: VecDeque::new(),
            value: f64::NEG_INFINITY,
            pace: Pace::default(),
            trial: blocks(),
            subgradient: blocks(),
            direction: blocks(),
            scale: [
                client_scale(layout),
                layout.multipliers.side_weights(layout.rules.sites.min_open),
            ]
            .concat(),
            step_length: 0.0,
            lookahead: LEAST_LOOKAHEAD,
        }
    }

    pub(crate) fn step_scale(&self) -> StepScale {
        StepScale { scale: self.scale.clone(), step_length: self.step_length }
    }

    pub(crate) fn set_step_scale(&mut self, learnt: &StepScale) {
        (self.scale, self.step_length) = (learnt.scale.clone(), learnt.step_length);
    }

    /// Each `(slot, site)` pair of the last few iterations, with the share of them that took it.
    pub(crate) fn pair_shares(&self) -> Vec<((u32, u32), f64)> {
        let mut pairs: Vec<(u32, u32)> = self.assignments.iter().flatten().copied().collect();
        pairs.sort_unstable();
        let iterations = self.assignments.len() as f64;
        pairs
            .chunk_by(|a, b| a == b)
            .map(|same| (same[0], same.len() as f64 / iterations))
            .collect()
    }

    /// Forgets the averages, and starts from `prices` in the relaxation's present scope.
    pub(crate) fn start(&mut self, relaxation: &mut Relaxation, prices: &Prices, ascent: Ascent) {
        self.prices.copy_from(prices);
        self.trusted.1 = f64::NEG_INFINITY;
        self.refresh(relaxation);
        self.direction.copy_from_slice(&self.subgradient);
        self.opening.fill(0.0);
        self.assignments.clear();
        self.blend_solution(relaxation, 1.0);
        self.pace = Pace::new(ascent);
    }

    /// Climbs, and proves the bound at the best prices.
    pub(crate) fn climb(
        &mut self,
        relaxation: &mut Relaxation,
        ascent: Ascent,
        aim: Aim,
        stop: &Stop,
    ) -> Proof {
        let mut done = 0;
        loop {
            let before = self.value;
            let mut steps = 0;
            while steps < REPRICING_PERIOD.min(ascent.iterations - done)
                && (steps == 0
                    || self.value < aim.cutoff && !(relaxation.layout.is_large && stop.is_due()))
            {
                self.iterate(relaxation, ascent, aim);
                steps += 1;
            }
            done += steps;
            self.refresh(relaxation);
            let reach = 2.0 * (self.value - before);
            let is_hopeless = ascent.is_impatient
                && done >= 2 * REPRICING_PERIOD
                && self.value + reach < aim.cutoff;
            let is_over = done >= ascent.iterations || is_hopeless || stop.is_due();
            if is_over || self.value >= aim.cutoff {
                let proof = relaxation.prove(&self.prices, aim.cutoff);
                let bound = proof.bound().value();
                self.check_estimate(relaxation, bound, aim);
                if is_over || bound >= aim.cutoff {
                    return proof;
                }
            }
        }
    }

    /// The climb heads for wherever the estimate errs most, so an error must not be left to grow.
    fn check_estimate(&mut self, relaxation: &mut Relaxation, bound: f64, aim: Aim) {
        let Some(target) = aim.target.filter(|_| bound < aim.cutoff) else { return };
        let is_flattering = self.value - bound > TOLERATED_ERROR * (target - bound);
        if relaxation.selection.adjust_core(is_flattering) {
            self.value = relaxation.estimate(&self.prices.multipliers, &mut self.subgradient);
            self.trusted.1 = self.value;
        }
    }

    /// Looks at all pairs again. If the missing ones misled the search, goes back.
    fn refresh(&mut self, relaxation: &mut Relaxation) {
        loop {
            relaxation.reprice(&self.prices, self.lookahead * self.step_length, &self.scale);
            self.value = relaxation.estimate(&self.prices.multipliers, &mut self.subgradient);
            relaxation.save_load_prices(&mut self.prices.loads);
            let (trusted, value) = &mut self.trusted;
            let is_progress =
                self.value >= *value || self.prices.multipliers == trusted.multipliers;
            let (from, to) =
                if is_progress { (&self.prices, trusted) } else { (&*trusted, &mut self.prices) };
            to.copy_from(from);
            if is_progress {
                *value = self.value;
                self.lookahead = (self.lookahead * 0.95).max(LEAST_LOOKAHEAD);
                return;
            }
            self.lookahead = (self.lookahead * 2.0).min(100.0);
        }
    }

    fn iterate(&mut self, relaxation: &mut Relaxation, ascent: Ascent, aim: Aim) {
        let layout = relaxation.layout;
        let rise = (self.wanted_rise(layout, aim) / layout.clients.cost_unit) as f32;
        vectorised!(simd => self.take_step(simd, layout, rise));
        let value = relaxation.estimate(&self.trial, &mut self.subgradient);
        let products = vectorised!(simd => self.products(simd, layout));
        let weight = self.pace.learn(products, value > self.value, ascent);
        vectorised!(simd => self.blend_direction(simd, weight));
        self.blend_solution(relaxation, weight);
        if value > self.value {
            self.value = value;
            std::mem::swap(&mut self.prices.multipliers, &mut self.trial);
            relaxation.save_load_prices(&mut self.prices.loads);
        }
    }

    fn wanted_rise(&mut self, layout: &Layout, aim: Aim) -> f64 {
        let clients = &layout.clients;
        let Some(target) = aim.target else {
            let earned = (self.value - clients.base_total).abs();
            return (0.3 * earned).max(clients.cost_unit * 64.0);
        };
        let gap = (target - self.value)
            .abs()
            .min(WIDEST_GAP * (self.value.abs() + layout.clients.cost_unit));
        self.pace.rise_for(gap)
    }

    /// Sets `trial` to where the direction promises `rise`.
    #[inline(always)]
    fn take_step<S: Simd>(&mut self, simd: S, layout: &Layout, rise: f32) {
        let (mut norm, mut mass) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 0.0));
        for block in 0..self.trial.len() {
            let direction = self.projected(simd, layout, block, self.direction[block].load(simd));
            norm += direction * direction * self.scale[block].load(simd);
        }
        for scale in layout.multipliers.of_clients(&self.scale) {
            mass += scale.load(simd);
        }
        let norm = norm.reduce_sum().max(1e-4);
        let step = self.pace.step(rise, norm).min(1e20);
        self.step_length += 0.3 * (step * (norm / mass.reduce_sum()).sqrt() - self.step_length);
        for block in 0..self.trial.len() {
            let change = self.direction[block].load(simd) * self.scale[block].load(simd) * step;
            let moved = (self.prices.multipliers[block].load(simd) + change)
                .max(layout.multipliers.floor(block));
            self.trial[block].store(moved.min(layout.multipliers.caps[block].load(simd)));
        }
    }

    #[inline(always)]
    fn projected<S: Simd>(
        &self,
        simd: S,
        layout: &Layout,
        block: usize,
        change: f32x16<S>,
    ) -> f32x16<S> {
        projected(layout, block, self.prices.multipliers[block].load(simd), change)
    }

    #[inline(always)]
    fn products<S: Simd>(&self, simd: S, layout: &Layout) -> Products {
        let [mut gg, mut gd, mut dd] = [f32x16::splat(simd, 0.0); 3];
        for block in 0..self.trial.len() {
            let g = self.projected(simd, layout, block, self.subgradient[block].load(simd));
            let d = self.projected(simd, layout, block, self.direction[block].load(simd));
            let scale = self.scale[block].load(simd);
            (gg, gd, dd) = (gg + g * g * scale, gd + g * d * scale, dd + d * d * scale);
        }
        Products { gg: gg.reduce_sum(), gd: gd.reduce_sum(), dd: dd.reduce_sum() }
    }

    #[inline(always)]
    fn blend_direction<S: Simd>(&mut self, simd: S, weight: f32) {
        for (direction, subgradient) in self.direction.iter_mut().zip(&self.subgradient) {
            let blend = direction.load(simd) * (1.0 - weight) + subgradient.load(simd) * weight;
            // Decaying into subnormal numbers would be slow.
            direction.store(blend.abs().simd_lt(1e-12).select(f32x16::splat(simd, 0.0), blend));
        }
    }

    fn blend_solution(&mut self, relaxation: &Relaxation, weight: f32) {
        for opening in &mut self.opening {
            *opening = if *opening > 1e-12 { *opening * (1.0 - weight) } else { 0.0 };
        }
        relaxation.selection.chosen().for_each(|facility| self.opening[facility] += weight);
        if relaxation.layout.is_single {
            let is_full = self.assignments.len() == ASSIGNMENT_MEMORY;
            let mut pairs = self.assignments.pop_front_if(|_| is_full).unwrap_or_default();
            pairs.clear();
            for &site in relaxation.selection.sites() {
                let slots = relaxation.packed(site).unwrap_or_default();
                pairs.extend(slots.iter().map(|&slot| (slot, site as u32)));
            }
            self.assignments.push_back(pairs);
        }
    }

    /// Lets each price move in proportion to its own size, which suits clients of unequal weight
    /// and regions of unequal density.
    pub(crate) fn rescale(&mut self, relaxation: &Relaxation) {
        let (layout, prices) = (relaxation.layout, &self.prices.multipliers);
        let sizes = || (0..layout.clients.len()).map(|slot| at(prices, slot).abs());
        let mean = sizes().map(f64::from).sum::<f64>() as f32 / layout.clients.len() as f32;
        let share = if layout.has_loads() { 0.0 } else { SHARE_BY_PRICE };
        if mean > 0.0 {
            let fixed = client_scale(layout);
            let blend = |(slot, size): (usize, f32)| {
                share * (size / mean).min(MOST_RELATIVE_SCALE) + (1.0 - share) * at(&fixed, slot)
            };
            self.scale = blocks_of(sizes().enumerate().map(blend), 0.0);
            self.scale.extend(layout.multipliers.side_weights(relaxation.selection.sites().len()));
        }
    }
}

/// Where loads matter, prices that move in proportion to demand keep each site's order of clients.
fn client_scale(layout: &Layout) -> Vec<Lanes> {
    let clients = &layout.clients;
    let size = |slot| {
        let weight = at(&clients.weight, slot);
        if layout.has_loads() { at(&clients.demand, slot).max(0.05 * weight) } else { weight }
    };
    blocks_of((0..clients.len()).map(size), 0.0)
}
