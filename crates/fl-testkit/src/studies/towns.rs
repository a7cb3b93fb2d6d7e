use std::f64::consts::TAU;

use fl_core::Point;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

const TOWNS: usize = 50;

/// Fifty towns in a square. Each is a normal distribution, and their sizes follow Zipf's law.
#[derive(Debug, Clone)]
pub struct Towns {
    centres_and_widths: Vec<(Point, f64)>,
    are_used: bool,
}

impl Towns {
    /// The length of the square's side.
    pub const SIDE: f64 = 1000.0;

    /// Towns in which nine points in ten lie.
    pub fn new(rng: &mut ChaCha8Rng) -> Self {
        let town = |_| (Self::anywhere(rng), rng.random_range(10.0..40.0));
        Self { centres_and_widths: (0..TOWNS).map(town).collect(), are_used: true }
    }

    /// Says whether points gather in the towns, or are spread evenly.
    #[must_use]
    pub fn clustered(self, are_used: bool) -> Self {
        Self { are_used, ..self }
    }

    /// Points, to three decimals.
    pub fn points(&self, count: usize, rng: &mut ChaCha8Rng) -> Vec<Point> {
        let place = |_| match self.are_used && rng.random_bool(0.9) {
            true => self.in_town(rng),
            false => Self::anywhere(rng),
        };
        let to_thousandths = |value: f64| (value * 1e3).round() / 1e3;
        let round = |point: Point| Point::new(to_thousandths(point.x), to_thousandths(point.y));
        (0..count).map(place).map(round).collect()
    }

    /// Any point of the square.
    pub fn anywhere(rng: &mut ChaCha8Rng) -> Point {
        Point::new(rng.random_range(0.0..Self::SIDE), rng.random_range(0.0..Self::SIDE))
    }

    fn in_town(&self, rng: &mut ChaCha8Rng) -> Point {
        let rank = ((TOWNS + 1) as f64).powf(rng.random()) as usize;
        let (centre, width) = self.centres_and_widths[rank.min(TOWNS) - 1];
        let radius = width * (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt();
        let (sin, cos) = rng.random_range(0.0..TAU).sin_cos();
        Point::new(centre.x + radius * cos, centre.y + radius * sin)
    }
}
