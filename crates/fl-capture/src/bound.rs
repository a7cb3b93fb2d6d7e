//! The levels at one node, and the bound that they give.
//!
//! Sites that are open in the node join the competitors: with their ratios summing to `R`, the free
//! sites compete for `1 / (1 + R)` of a client, with their ratios divided by `1 + R`.

use fl_model::State;
use fl_search::Clock;
use fl_sites::{Relaxation, Values};

use crate::ratios::{Block, LANES, Ratios, vectorised};

pub(crate) struct Levels<'a> {
    ratios: &'a Ratios,
    clock: &'a Clock,
    free: Vec<usize>,
    /// By client: `1 / (1 + R)`.
    scales: Vec<Block>,
    /// By client: the weight that the open sites leave.
    weights: Vec<Block>,
    /// What the open sites capture.
    base: f64,
    centre: Vec<Block>,
    trial: Vec<Block>,
    /// By client: the mean slope of the capture's bound in the square of its level, over its weight.
    slopes: Vec<Block>,
    /// About what the free sites capture.
    at_stake: f64,
}

impl<'a> Levels<'a> {
    /// `thresholds` has the ratio `t` of each client's level, before any division.
    pub(crate) fn new(
        ratios: &'a Ratios,
        clock: &'a Clock,
        states: &[State],
        thresholds: &[f32],
    ) -> Self {
        let with = |state| (0..states.len()).filter(move |&site| states[site] == state);
        let sums = ratios.sums(with(State::Open), clock);
        let scales = Vec::from_iter(sums.iter().map(|sums| sums.map(|sum| 1.0 / (1.0 + sum))));
        let (mut weights, mut centre) = (ratios.weights.clone(), scales.clone());
        let clients = weights.as_flattened_mut().iter_mut().zip(centre.as_flattened_mut());
        for ((weight, level), &threshold) in clients.zip(thresholds) {
            let scaled = *level * f64::from(threshold);
            (*weight, *level) = (*weight * *level, kept_inside(scaled / (1.0 + scaled)));
        }
        let rest: f64 = with(State::Open).map(|site| ratios.columns[site].rest).sum();
        Self {
            ratios,
            clock,
            free: with(State::Free).collect(),
            base: ratios.captured(&sums) + rest,
            at_stake: weights
                .as_flattened()
                .iter()
                .zip(centre.as_flattened())
                .map(|(weight, level)| weight * level)
                .sum(),
            slopes: vec![[0.0; LANES]; weights.len()],
            trial: centre.clone(),
            scales,
            weights,
            centre,
        }
    }

    fn clients(&self) -> impl Iterator<Item = (f64, f64)> {
        self.centre.as_flattened().iter().copied().zip(self.slopes.as_flattened().iter().copied())
    }
}

impl Relaxation for Levels<'_> {
    type Start = Vec<f32>;

    fn solve(&mut self) -> Values {
        let worths = self.ratios.map(&self.free, self.clock, |column| {
            let mut worths = [0.0; LANES];
            vectorised!(for (block, ratios) in column.blocks() {
                let (levels, scales, weights) =
                    (&self.trial[block], &self.scales[block], &self.weights[block]);
                for lane in 0..LANES {
                    let (ratio, level) = (ratios[lane] * scales[lane], levels[lane]);
                    let (share, tangent) =
                        (ratio / (1.0 + ratio), (1.0 - level) * (1.0 - level) * ratio);
                    worths[lane] += weights[lane]
                        * if share <= level { tangent } else { share - level * level };
                }
            });
            worths.iter().sum::<f64>() + column.rest
        });
        let mut sites = vec![0.0; self.ratios.columns.len()];
        self.free.iter().zip(worths).for_each(|(&site, worth)| sites[site] = -worth);
        let clients = self.trial.as_flattened().iter().zip(self.weights.as_flattened());
        let captured =
            self.base + clients.map(|(level, weight)| weight * level * level).sum::<f64>();
        // The sums are plain, and may each have millions of terms.
        Values { constant: -captured, sites, size: 100.0 * captured }
    }

    fn blend(&mut self, is_open: &[bool], novelty: f64) {
        let reach = |(levels, scales): (&Block, &Block)| {
            std::array::from_fn(|lane| scales[lane] * (1.0 - levels[lane]) / levels[lane])
        };
        let reaches: Vec<Block> = self.trial.iter().zip(&self.scales).map(reach).collect();
        self.slopes.as_flattened_mut().iter_mut().for_each(|mean| *mean += novelty * (1.0 - *mean));
        for column in
            self.free.iter().filter(|&&site| is_open[site]).map(|&site| &self.ratios.columns[site])
        {
            self.clock.charge(column.work());
            vectorised!(for (block, ratios) in column.blocks() {
                let (slopes, reaches) = (&mut self.slopes[block], &reaches[block]);
                for lane in 0..LANES {
                    let part = ratios[lane] * reaches[lane];
                    slopes[lane] -= novelty * if part < 1.0 { part } else { 1.0 };
                }
            });
        }
        self.clock.charge((6 * LANES * self.weights.len()) as u64);
    }

    fn accept(&mut self) {
        self.centre.clone_from(&self.trial);
    }

    fn rise(&self) -> f64 {
        let clients = self.clients().zip(self.weights.as_flattened());
        clients
            .map(|((level, slope), weight)| weight * 2.0 * level * pace(level) * slope * slope)
            .sum()
    }

    fn row_pace(&self, open: usize) -> f64 {
        0.2 * self.at_stake.max(1e-3 * self.base) / open as f64
    }

    fn step(&mut self, length: f64) {
        let clients = self.centre.as_flattened().iter().zip(self.slopes.as_flattened());
        for (moved, (&level, slope)) in self.trial.as_flattened_mut().iter_mut().zip(clients) {
            *moved = kept_inside(
                (level - length.min(10.0) * pace(level) * slope).clamp(0.25 * level, 4.0 * level),
            );
        }
    }

    fn start(&self) -> (Vec<f32>, usize) {
        let pairs = self.centre.as_flattened().iter().zip(self.scales.as_flattened());
        let thresholds = pairs.map(|(level, scale)| (level / ((1.0 - level) * scale)) as f32);
        (thresholds.collect(), 4 * LANES * self.centre.len())
    }
}

/// `s(1 − s)` is Newton's step where ratios are small. A level near 1 must be able to leave it.
fn pace(level: f64) -> f64 {
    level * (1.0 - level).max(0.05)
}

/// A step is in proportion to the level, and a threshold must be finite.
fn kept_inside(level: f64) -> f64 {
    level.clamp(1e-30, 1.0 - 1e-12)
}
