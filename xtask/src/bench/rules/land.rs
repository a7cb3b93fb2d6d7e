//! Where a study's sites and clients lie, and how much each client asks for.

use std::f64::consts::TAU;

use fl_core::Point;
use fl_testkit::Towns;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Land {
    /// Towns of falling size, with like demands.
    Towns,
    /// The same towns, with log-normal demands, as census tracts have.
    Census,
    /// Equal demands and equal sites on regular grids, so that very many plans tie.
    Grid,
}

impl Land {
    /// What follows a kind in an instance's name.
    pub(super) fn suffix(self) -> &'static str {
        ["", "-census", "-grid"][self as usize]
    }

    pub(super) fn points(self, towns: &Towns, count: usize, rng: &mut ChaCha8Rng) -> Vec<Point> {
        if self != Self::Grid {
            return towns.points(count, rng);
        }
        let width = (count as f64).sqrt().ceil() as usize;
        let at = |line: usize| (line as f64 + 0.5) * (Towns::SIDE / width as f64).round();
        (0..count).map(|cell| Point::new(at(cell / width), at(cell % width))).collect()
    }

    /// About 20 on average.
    pub(super) fn demand(self, rng: &mut ChaCha8Rng) -> f64 {
        match self {
            Self::Towns => rng.random_range(5..=35).into(),
            Self::Census => {
                let radius = (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt();
                let normal = radius * rng.random_range(0.0..TAU).cos();
                (12.0 * normal.min(3.0).exp()).ceil()
            }
            Self::Grid => 20.0,
        }
    }

    /// A factor within `spread` of 1, by which one site differs from the usual.
    pub(super) fn factor(self, spread: f64, rng: &mut ChaCha8Rng) -> f64 {
        if self == Self::Grid { 1.0 } else { rng.random_range(1.0 - spread..1.0 + spread) }
    }
}
