use std::ops::RangeInclusive;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The random choices of one problem.
pub(crate) struct Dice {
    rng: ChaCha8Rng,
    /// Small whole figures make ties, and let bounds be rounded up.
    pub(crate) is_whole: bool,
    /// Whether costs and distances may be negative.
    pub(crate) is_signed: bool,
    /// Whether the figures must suit an enumeration that works in floating point.
    pub(crate) is_mild: bool,
    /// Whether each period, future and product has demands of its own, which are their own weights.
    pub(crate) has_demands: bool,
    /// What is awkward about the problem so far.
    pub(crate) traits: Vec<&'static str>,
}

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        let rng = ChaCha8Rng::seed_from_u64(seed);
        let [is_whole, is_signed, is_mild, has_demands] = [false; 4];
        Self { rng, is_whole, is_signed, is_mild, has_demands, traits: Vec::new() }
    }

    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        self.rng.random_bool(probability)
    }

    /// As [`chance`](Self::chance), and notes that the problem has `name` if so.
    pub(crate) fn has(&mut self, name: &'static str, probability: f64) -> bool {
        let has = self.chance(probability);
        self.traits.extend(has.then_some(name));
        has
    }

    /// How often a feature occurs in this problem: mostly not at all.
    pub(crate) fn frequency(&mut self) -> f64 {
        self.pick(&[0.0, 0.0, 0.0, 0.3, 1.0])
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.rng).expect("there is a choice")
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        items.shuffle(&mut self.rng);
    }

    pub(crate) fn count(&mut self, range: RangeInclusive<usize>) -> usize {
        self.rng.random_range(range)
    }

    pub(crate) fn real(&mut self, least: f64, most: f64) -> f64 {
        self.rng.random_range(least..=most)
    }

    /// From 0 to `most`.
    pub(crate) fn figure(&mut self, most: f64) -> f64 {
        let value = self.real(0.0, most);
        if self.is_whole { value.round() } else { value }
    }

    /// As [`figure`](Self::figure), but perhaps negative.
    pub(crate) fn signed(&mut self, most: f64) -> f64 {
        self.figure(most) - if self.is_signed { (most / 4.0).ceil() } else { 0.0 }
    }
}
