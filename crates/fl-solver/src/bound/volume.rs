//! The volume algorithm of Barahona and Anbil: subgradient ascent along a running average of
//! subgradients. The same average of the relaxed solutions estimates the linear relaxation's, which
//! guides branching and rounding.

use std::collections::VecDeque;

use fl_core::Stop;

use super::{Prices, Relaxation};
use crate::lanes::{Lanes, Select, Simd, SimdBase, at, blocks_of, f32x16, vectorised};
use crate::model::Model;

/// Under single sourcing, the assignments of this many iterations are kept.
const ASSIGNMENT_MEMORY: usize = 16;

/// The iterations between looks at all pairs.
const STRETCH: usize = 10;
const LEAST_FORESIGHT: f32 = 3.0;

/// The step grows by this factor after each iteration that improves and could have gone further.
const GROWTH: f32 = 1.3;
const MOST_BOLDNESS: f32 = 15.0;

/// A plan further above the bound than this share is too poor to aim at.
pub(crate) const WIDEST_GAP: f64 = 0.02;

/// The shares of the gap by which steps aim past the target, and by which an estimate may err.
const OVERSHOOT: f64 = 0.3;
const TOLERATED_ERROR: f64 = 0.05;

/// How hard to work, and with what step rule.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) iterations: usize,
    /// The step, as a share of the one that would reach the target on a linear function.
    pub(crate) boldness: f32,
    /// The step shrinks by this factor at each iteration that fails to improve.
    pub(crate) caution: f32,
    /// The greatest weight of a new subgradient in the average.
    pub(crate) novelty: f32,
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

pub(crate) struct Volume {
    /// The best prices so far.
    pub(crate) prices: Prices,
    /// By site: how open it is on average.
    pub(crate) opening: Vec<f32>,
    /// The `(slot, site)` pairs of the last few iterations, under single sourcing.
    pub(crate) assignments: VecDeque<Vec<(u32, u32)>>,
    /// The estimate at `prices`.
    pub(crate) value: f64,
    pub(crate) boldness: f32,
    /// The last prices at which all pairs were looked at, and the estimate there.
    trusted: (Prices, f64),
    trial: Vec<Lanes>,
    shortage: Vec<Lanes>,
    direction: Vec<Lanes>,
    /// How far each client's price moves, relative to the others'.
    scale: Vec<Lanes>,
    /// The size of recent steps, and how many of them the tiles in hand allow for.
    stride: f32,
    foresight: f32,
    age: usize,
    initial_gap: f64,
    /// The recent squared length of subgradients.
    noise: f32,
}

/// What one worker has learnt about step sizes, for the others.
pub(crate) struct Pace {
    scale: Vec<Lanes>,
    stride: f32,
}

/// Scaled inner products of the subgradient `g` and the direction `d`.
struct Products {
    gg: f32,
    gd: f32,
    dd: f32,
}

impl Volume {
    /// Starts with each client offering its cheapest cost.
    pub(crate) fn new(model: &Model) -> Self {
        let blocks = || vec![Lanes::ZERO; model.columns.block_count()];
        let prices = Prices { clients: blocks(), loads: vec![0.0; model.site_count()] };
        Self {
            trusted: (prices.clone(), f64::NEG_INFINITY),
            prices,
            opening: vec![0.0; model.site_count()],
            assignments: VecDeque::new(),
            value: f64::NEG_INFINITY,
            boldness: 0.0,
            trial: blocks(),
            shortage: blocks(),
            direction: blocks(),
            scale: step_scale(model),
            stride: 0.0,
            foresight: LEAST_FORESIGHT,
            age: 0,
            initial_gap: 0.0,
            noise: 0.0,
        }
    }

    pub(crate) fn pace(&self) -> Pace {
        Pace { scale: self.scale.clone(), stride: self.stride }
    }

    pub(crate) fn set_pace(&mut self, pace: &Pace) {
        (self.scale, self.stride) = (pace.scale.clone(), pace.stride);
    }

    /// Forgets the averages, and starts from `prices` in the relaxation's present scope.
    pub(crate) fn start(&mut self, relaxation: &mut Relaxation, prices: &Prices, effort: Effort) {
        self.prices.clients.clone_from(&prices.clients);
        self.prices.loads.clone_from(&prices.loads);
        self.trusted.1 = f64::NEG_INFINITY;
        self.refresh(relaxation);
        self.direction.copy_from_slice(&self.shortage);
        self.noise = 0.0;
        self.opening.fill(0.0);
        self.assignments.clear();
        self.blend_solution(relaxation, 1.0);
        (self.boldness, self.age, self.initial_gap) = (effort.boldness, 0, 0.0);
    }

    /// Climbs, and returns the bound proved at the best prices. The relaxation is left there.
    pub(crate) fn climb(
        &mut self,
        relaxation: &mut Relaxation,
        effort: Effort,
        aim: Aim,
        stop: &Stop,
    ) -> f64 {
        let mut done = 0;
        loop {
            let before = self.value;
            let mut steps = 0;
            while steps < STRETCH.min(effort.iterations - done)
                && (steps == 0 || self.value < aim.cutoff)
            {
                self.iterate(relaxation, effort, aim);
                steps += 1;
            }
            done += steps;
            self.refresh(relaxation);
            let reach = 2.0 * (self.value - before);
            let is_hopeless =
                effort.is_impatient && done >= 2 * STRETCH && self.value + reach < aim.cutoff;
            let is_over = done >= effort.iterations || is_hopeless || stop.is_due();
            if is_over || self.value >= aim.cutoff {
                let bound = relaxation.prove(&self.prices.clients, aim.cutoff);
                self.check_estimate(relaxation, bound, aim);
                if is_over || bound >= aim.cutoff {
                    return bound;
                }
            }
        }
    }

    /// The climb heads for wherever the estimate errs most, so an error must not be left to grow.
    fn check_estimate(&mut self, relaxation: &mut Relaxation, bound: f64, aim: Aim) {
        let Some(target) = aim.target.filter(|_| bound < aim.cutoff) else { return };
        let is_flattering = self.value - bound > TOLERATED_ERROR * (target - bound);
        if relaxation.selection.adjust_care(is_flattering) {
            self.value = relaxation.estimate(&self.prices.clients, &mut self.shortage);
            self.trusted.1 = self.value;
        }
    }

    /// Looks at all pairs again. If the missing ones misled the search, goes back.
    fn refresh(&mut self, relaxation: &mut Relaxation) {
        loop {
            relaxation.reprice(&self.prices, self.foresight * self.stride, &self.scale);
            self.value = relaxation.estimate(&self.prices.clients, &mut self.shortage);
            relaxation.save_load_prices(&mut self.prices.loads);
            let (trusted, value) = &mut self.trusted;
            let is_progress = self.value >= *value || self.prices.clients == trusted.clients;
            let (from, to) =
                if is_progress { (&self.prices, trusted) } else { (&*trusted, &mut self.prices) };
            to.clients.clone_from(&from.clients);
            to.loads.clone_from(&from.loads);
            if is_progress {
                *value = self.value;
                self.foresight = (self.foresight * 0.95).max(LEAST_FORESIGHT);
                return;
            }
            self.foresight = (self.foresight * 2.0).min(100.0);
        }
    }

    fn iterate(&mut self, relaxation: &mut Relaxation, effort: Effort, aim: Aim) {
        let model = relaxation.model;
        let rise = (self.wanted_rise(model, aim) / model.columns.cost_unit) as f32;
        vectorised!(simd => self.take_step(simd, model, self.boldness * rise));
        let value = relaxation.estimate(&self.trial, &mut self.shortage);
        self.age += 1;
        let Products { gg, gd, dd } = vectorised!(simd => self.products(simd, model));
        self.noise += (gg - self.noise) / (self.age as f32).min(10.0);
        // The weight that makes the new direction shortest, within limits.
        let most = effort.novelty.max(2.0 / (self.age as f32 + 1.0));
        let shortest = (dd - gd) / (gg - 2.0 * gd + dd);
        let weight = if shortest > 0.1 * most { shortest.min(most) } else { 0.1 * most };
        vectorised!(simd => self.blend_direction(simd, weight));
        self.blend_solution(relaxation, weight);
        if value > self.value {
            self.value = value;
            std::mem::swap(&mut self.prices.clients, &mut self.trial);
            relaxation.save_load_prices(&mut self.prices.loads);
            if gd > 0.0 {
                self.boldness = (self.boldness * GROWTH).min(MOST_BOLDNESS);
            }
        } else {
            self.boldness = (self.boldness * effort.caution).max(1e-7);
        }
    }

    fn wanted_rise(&mut self, model: &Model, aim: Aim) -> f64 {
        let columns = &model.columns;
        let Some(target) = aim.target else {
            let earned = (self.value - columns.base_total).abs();
            return (0.3 * earned).max(columns.cost_unit * 64.0);
        };
        let gap = (target - self.value)
            .abs()
            .min(WIDEST_GAP * (self.value.abs() + model.columns.cost_unit));
        if self.initial_gap == 0.0 {
            self.initial_gap = gap;
        }
        // Aiming past the target lets the bound cross it.
        gap + OVERSHOOT * self.initial_gap.min(10.0 * gap)
    }

    /// Sets `trial` to where the direction promises `rise`.
    #[inline(always)]
    fn take_step<S: Simd>(&mut self, simd: S, model: &Model, rise: f32) {
        let (mut norm, mut mass) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 0.0));
        for block in 0..self.trial.len() {
            let direction = self.unblocked(simd, model, block, self.direction[block].load(simd));
            norm += direction * direction * self.scale[block].load(simd);
            mass += self.scale[block].load(simd);
        }
        let norm = norm.reduce_sum().max(1e-4);
        // The direction shortens near the top, so by its length alone the steps would grow.
        let step = (rise / (norm.powf(0.3) * self.noise.max(norm).powf(0.7))).min(1e20);
        self.stride += 0.3 * (step * (norm / mass.reduce_sum()).sqrt() - self.stride);
        for block in 0..self.trial.len() {
            let change = self.direction[block].load(simd) * self.scale[block].load(simd) * step;
            let moved = (self.prices.clients[block].load(simd) + change).max(model.price_floor());
            self.trial[block].store(moved.min(model.columns.price_cap[block].load(simd)));
        }
    }

    #[inline(always)]
    fn unblocked<S: Simd>(
        &self,
        simd: S,
        model: &Model,
        block: usize,
        change: f32x16<S>,
    ) -> f32x16<S> {
        unblocked(model, block, self.prices.clients[block].load(simd), change)
    }

    #[inline(always)]
    fn products<S: Simd>(&self, simd: S, model: &Model) -> Products {
        let [mut gg, mut gd, mut dd] = [f32x16::splat(simd, 0.0); 3];
        for block in 0..self.trial.len() {
            let g = self.unblocked(simd, model, block, self.shortage[block].load(simd));
            let d = self.unblocked(simd, model, block, self.direction[block].load(simd));
            let scale = self.scale[block].load(simd);
            (gg, gd, dd) = (gg + g * g * scale, gd + g * d * scale, dd + d * d * scale);
        }
        Products { gg: gg.reduce_sum(), gd: gd.reduce_sum(), dd: dd.reduce_sum() }
    }

    #[inline(always)]
    fn blend_direction<S: Simd>(&mut self, simd: S, weight: f32) {
        for (direction, shortage) in self.direction.iter_mut().zip(&self.shortage) {
            let blend = direction.load(simd) * (1.0 - weight) + shortage.load(simd) * weight;
            // Decaying into subnormal numbers would be slow.
            direction.store(blend.abs().simd_lt(1e-12).select(f32x16::splat(simd, 0.0), blend));
        }
    }

    fn blend_solution(&mut self, relaxation: &Relaxation, weight: f32) {
        let chosen = &relaxation.selection.chosen;
        for opening in &mut self.opening {
            *opening = if *opening > 1e-12 { *opening * (1.0 - weight) } else { 0.0 };
        }
        chosen.iter().for_each(|&site| self.opening[site] += weight);
        if relaxation.model.is_single {
            let is_full = self.assignments.len() == ASSIGNMENT_MEMORY;
            let mut pairs = self.assignments.pop_front_if(|_| is_full).unwrap_or_default();
            pairs.clear();
            for &site in chosen {
                let slots = relaxation.packed(site).unwrap_or_default();
                pairs.extend(slots.iter().map(|&slot| (slot, site as u32)));
            }
            self.assignments.push_back(pairs);
        }
    }

    /// Lets each price move in proportion to its own size, which suits clients of unequal weight
    /// and regions of unequal density.
    pub(crate) fn rescale(&mut self, model: &Model) {
        let (columns, prices) = (&model.columns, &self.prices.clients);
        let sizes = || (0..columns.len()).map(|slot| at(prices, slot).abs());
        let mean = sizes().map(f64::from).sum::<f64>() as f32 / columns.len() as f32;
        let share = if model.has_loads() { 0.0 } else { 0.7 };
        if mean > 0.0 {
            let fixed = step_scale(model);
            let blend = |(slot, size): (usize, f32)| {
                share * (size / mean).min(30.0) + (1.0 - share) * at(&fixed, slot)
            };
            self.scale = blocks_of(sizes().enumerate().map(blend), 0.0);
        }
    }
}

/// Drops the parts of `change` that push a block's `price` against its limits.
#[inline(always)]
pub(super) fn unblocked<S: Simd>(
    model: &Model,
    block: usize,
    price: f32x16<S>,
    change: f32x16<S>,
) -> f32x16<S> {
    let is_capped = price.simd_ge(model.columns.price_cap[block].load(price.simd));
    let change = is_capped.select(change.min(0.0), change);
    price.simd_le(model.price_floor()).select(change.max(0.0), change)
}

/// Where loads matter, prices that move in proportion to demand keep each site's order of clients.
fn step_scale(model: &Model) -> Vec<Lanes> {
    let columns = &model.columns;
    let size = |slot| {
        let weight = at(&columns.weight, slot);
        if model.has_loads() { at(&columns.demand, slot).max(0.05 * weight) } else { weight }
    };
    blocks_of((0..columns.len()).map(size), 0.0)
}
