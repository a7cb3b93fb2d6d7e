//! Prices from scratch, by a smoothed choice of facilities, as in [`crate::bound`]: each opens in part,
//! and each multiplier moves by a share of its speed, with momentum.

use fl_core::Stop;

use super::relaxation::Relaxation;
use super::speeds::{speeds_at, usual_premiums};
use crate::lanes::{LANES, Lanes, Select, SimdBase, f32x16, vectorised};
use crate::rules::LogisticChoice;

/// An estimate that falls by more than this share of the best shows that the steps are too long.
const MOST_FALL: f64 = 1.0;

pub(in crate::network) struct Smoother {
    pub(in crate::network) prices: Vec<Lanes>,
    /// The last prices before momentum.
    previous: Vec<Lanes>,
    slopes: Vec<Lanes>,
    /// By echelon.
    choices: Vec<LogisticChoice>,
    /// The best estimate at the start of a stage, and its prices.
    best: (f64, Vec<Lanes>),
    /// The share of their speeds at which tolls and gates move.
    damping: f32,
}

impl Smoother {
    /// Starts from prices too low to be right, at which passes are cheap.
    pub(in crate::network) fn new(relaxation: &Relaxation) -> Self {
        let (dual, blocks) = (relaxation.dual, relaxation.dual.layout.blocks);
        let (multipliers, usual) = (&dual.multipliers, usual_premiums(dual));
        let mut prices = multipliers.zeros();
        for (at, price) in prices.iter_mut().enumerate().take(multipliers.first_choice / LANES) {
            let (commodity, block) =
                (at % multipliers.stride / blocks, at % multipliers.stride % blocks);
            if let Some(bases) = multipliers.bases.get(commodity) {
                let start = bases[block]
                    .zip(&multipliers.caps[at], |base, cap| cap.min(base + usual[commodity] / 8.0));
                *price = start.zip(&multipliers.floors[at], f32::max);
            }
        }
        Self::from(relaxation, prices)
    }

    pub(in crate::network) fn from(relaxation: &Relaxation, prices: Vec<Lanes>) -> Self {
        let dual = relaxation.dual;
        let choices =
            dual.rules.echelons.iter().map(|it| LogisticChoice::new(it.decisions.len())).collect();
        Self {
            best: (f64::NEG_INFINITY, prices.clone()),
            damping: 1.0,
            previous: prices.clone(),
            slopes: prices.clone(),
            prices,
            choices,
        }
    }

    /// Runs one stage. `temperature` is about the share by which a price moves in one step. Returns
    /// how far the clients' service is from whole, on average.
    pub(in crate::network) fn run(
        &mut self,
        relaxation: &mut Relaxation,
        temperature: f32,
        iterations: usize,
        stop: &Stop,
    ) -> f32 {
        let (mut speeds, mut imbalance) = (Vec::new(), 0.0);
        for iteration in (0..iterations).take_while(|_| !stop.is_due()) {
            relaxation.value(&mut self.prices);
            if iteration == 0 {
                self.retreat_if_lost(relaxation);
                let sensitivities;
                (speeds, sensitivities) = speeds_at(relaxation, &self.prices, 0.9);
                let multipliers = &relaxation.dual.multipliers;
                let cases =
                    speeds[..multipliers.first_choice / LANES].chunks_mut(multipliers.stride);
                let side = cases.flat_map(|speeds| &mut speeds[multipliers.first_toll / LANES..]);
                side.flat_map(|it| &mut it.0).for_each(|speed| *speed *= self.damping);
                for (choice, echelon) in
                    self.choices.iter_mut().zip(&relaxation.dual.rules.echelons)
                {
                    choice.temperatures = echelon
                        .decisions
                        .iter()
                        .map(|&it| f64::from(temperature) * sensitivities[it])
                        .collect();
                }
            }
            relaxation.choose_in_part(&mut self.choices);
            relaxation.write_slopes(&mut self.slopes);
            imbalance = self.step(relaxation, &speeds, temperature);
        }
        imbalance
    }

    /// Goods take one route whole, so the prices at gates can swing ever wider, and drag the clients'
    /// with them. The prices then go back to the best so far, and those at gates slow down.
    fn retreat_if_lost(&mut self, relaxation: &mut Relaxation) {
        let opening = relaxation.opening.clone();
        let (estimate, (best, prices)) = (relaxation.choose(), &mut self.best);
        relaxation.opening = opening;
        if estimate >= *best {
            *best = estimate;
            prices.clone_from(&self.prices);
        } else if estimate.is_nan() || estimate < *best - MOST_FALL * best.abs() {
            self.prices.clone_from(prices);
            self.previous.clone_from(prices);
            self.damping = (0.3 * self.damping).max(0.01);
            relaxation.value(&mut self.prices);
        }
    }

    fn step(&mut self, relaxation: &mut Relaxation, speeds: &[Lanes], temperature: f32) -> f32 {
        let (multipliers, momentum) =
            (&relaxation.dual.multipliers, (1.0 - 2.0 * temperature.sqrt()).clamp(0.0, 0.9));
        relaxation.own_work += 6 * speeds.len() as u64;
        vectorised!(simd => {
            let zero = f32x16::splat(simd, 0.0);
            let (mut imbalance, mut mass) = (zero, zero);
            for (at, (prices, previous)) in self.prices.iter_mut().zip(&mut self.previous).enumerate() {
                let (floor, cap) = (multipliers.floors[at].load(simd), multipliers.caps[at].load(simd));
                // No step more than halves a premium.
                let pull = self.slopes[at].load(simd).max(-0.5 / temperature).min(1.0 / temperature);
                let (price, speed) = (prices.load(simd), speeds[at].load(simd));
                let moved = (price + speed * temperature * pull).min(cap).max(floor);
                prices.store((moved + (moved - previous.load(simd)) * momentum).min(cap).max(floor));
                previous.store(moved);
                if at % multipliers.stride < multipliers.first_toll / LANES && at < multipliers.first_choice / LANES {
                    let masses = multipliers.masses[at].load(simd);
                    (imbalance, mass) = (imbalance + moved.simd_eq(price).select(zero, pull.abs() * masses), mass + masses);
                }
            }
            imbalance.reduce_sum() / mass.reduce_sum().max(f32::MIN_POSITIVE)
        })
    }
}
