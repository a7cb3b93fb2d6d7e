//! Barahona and Anbil's volume algorithm: steps from the best multipliers so far, along a running
//! mean of the subgradients.

use fl_model::{Model, State};
use fl_search::Clock;

use crate::Relaxation;
use crate::choice::Choice;

/// The share of the way to the target that a step aims to go: at first, at least and at most.
const BOLDNESS: (f64, f64, f64) = (0.3, 1e-3, 4.0);

/// What that is multiplied by after a step that raises the bound, and after one that does not.
const GROWTH: f64 = 1.2;
const SHRINKAGE: f64 = 0.9;

/// The least weight of a new subgradient in the mean.
const NOVELTY: f64 = 0.1;

pub(crate) struct Volume<'a, R> {
    model: &'a Model,
    states: &'a [State],
    clock: &'a Clock,
    pub(crate) relaxation: R,
    /// At the centre.
    pub(crate) choice: Choice,
    /// By row: its multiplier at the centre.
    pub(crate) prices: Vec<f64>,
    /// By row: the mean of what it lacks, in sites.
    shortfalls: Vec<f64>,
    /// By site: how often it has opened lately.
    pub(crate) usage: Vec<f64>,
    pub(crate) boldness: f64,
    trials: usize,
}

impl<'a, R: Relaxation> Volume<'a, R> {
    pub(crate) fn new(
        model: &'a Model,
        states: &'a [State],
        clock: &'a Clock,
        mut relaxation: R,
        prices: Vec<f64>,
        boldness: Option<f64>,
    ) -> Self {
        let choice = Choice::new(model, states, relaxation.solve(), &prices);
        let (shortfalls, usage) = (vec![0.0; prices.len()], vec![0.0; states.len()]);
        let is_open = open_sites(states, &choice);
        let mut volume = Self {
            model,
            states,
            clock,
            relaxation,
            choice,
            prices,
            shortfalls,
            usage,
            boldness: boldness.unwrap_or(BOLDNESS.0),
            trials: 0,
        };
        volume.blend(&is_open);
        volume
    }

    /// One step towards a bound of `target`.
    pub(crate) fn step(&mut self, target: f64) {
        let pace = self.relaxation.row_pace(self.choice.taken.max(1));
        let slopes = self
            .shortfalls
            .iter()
            .zip(&self.prices)
            .map(|(&lack, &price)| if price > 0.0 { lack } else { lack.max(0.0) });
        let rise =
            self.relaxation.rise() + pace * slopes.clone().map(|slope| slope * slope).sum::<f64>();
        let length = self.boldness * (target - self.choice.bound) / rise;
        if !length.is_finite() {
            return self.clock.charge(1000);
        }
        self.relaxation.step(length);
        let moved =
            |((slope, price), row): ((f64, &f64), &std::sync::Arc<fl_model::Row>)| match slope {
                0.0 => *price,
                _ => (price + length * pace * slope / row.unit()).max(0.0),
            };
        let prices = Vec::from_iter(slopes.zip(&self.prices).zip(&self.model.rows).map(moved));
        let choice = Choice::new(self.model, self.states, self.relaxation.solve(), &prices);
        self.blend(&open_sites(self.states, &choice));
        let is_better = choice.bound > self.choice.bound;
        self.boldness = (self.boldness * if is_better { GROWTH } else { SHRINKAGE })
            .clamp(BOLDNESS.1, BOLDNESS.2);
        if is_better {
            self.relaxation.accept();
            (self.choice, self.prices) = (choice, prices);
        }
    }

    fn blend(&mut self, is_open: &[bool]) {
        self.trials += 1;
        let novelty = (1.0 / self.trials as f64).max(NOVELTY);
        self.relaxation.blend(is_open, novelty);
        for (mean, row) in
            self.shortfalls.iter_mut().zip(&self.model.rows).filter(|it| !it.1.is_waivable())
        {
            *mean += novelty * ((row.side - row.sum(|site| is_open[site])) / row.unit() - *mean);
            self.clock.charge(10 * row.terms.len() as u64);
        }
        self.usage
            .iter_mut()
            .zip(is_open)
            .for_each(|(mean, &it)| *mean += novelty * (f64::from(u8::from(it)) - *mean));
        self.clock.charge(1000 + 30 * is_open.len() as u64);
    }
}

fn open_sites(states: &[State], choice: &Choice) -> Vec<bool> {
    let mut is_open = Vec::from_iter(states.iter().map(|&state| state == State::Open));
    choice.sites().for_each(|site| is_open[site] = true);
    is_open
}
