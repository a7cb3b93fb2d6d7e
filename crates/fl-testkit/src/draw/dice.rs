use std::ops::RangeInclusive;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The random choices of one problem.
pub(super) struct Dice {
    rng: ChaCha8Rng,
    /// Small whole figures make ties, and let bounds be rounded up.
    pub(super) is_whole: bool,
    /// Whether costs and distances may be negative.
    pub(super) is_signed: bool,
    /// What is awkward about the problem so far.
    pub(super) traits: Vec<&'static str>,
}

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        let rng = ChaCha8Rng::seed_from_u64(seed);
        Self { rng, is_whole: false, is_signed: false, traits: Vec::new() }
    }

    pub(super) fn chance(&mut self, probability: f64) -> bool {
        self.rng.random_bool(probability)
    }

    /// As [`chance`](Self::chance), and notes that the problem has `name` if so.
    pub(super) fn has(&mut self, name: &'static str, probability: f64) -> bool {
        let has = self.chance(probability);
        self.traits.extend(has.then_some(name));
        has
    }

    /// How often a feature occurs in this problem: mostly not at all.
    pub(super) fn frequency(&mut self) -> f64 {
        self.pick(&[0.0, 0.0, 0.0, 0.3, 1.0])
    }

    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.rng).expect("there is a choice")
    }

    pub(super) fn shuffle<T>(&mut self, items: &mut [T]) {
        items.shuffle(&mut self.rng);
    }

    pub(super) fn count(&mut self, range: RangeInclusive<usize>) -> usize {
        self.rng.random_range(range)
    }

    pub(super) fn real(&mut self, least: f64, most: f64) -> f64 {
        self.rng.random_range(least..=most)
    }

    /// From 0 to `most`.
    pub(super) fn figure(&mut self, most: f64) -> f64 {
        let value = self.real(0.0, most);
        if self.is_whole { value.round() } else { value }
    }

    /// As [`figure`](Self::figure), but perhaps negative.
    pub(super) fn signed(&mut self, most: f64) -> f64 {
        self.figure(most) - if self.is_signed { (most / 4.0).ceil() } else { 0.0 }
    }
}
