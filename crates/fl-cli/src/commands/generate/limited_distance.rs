//! `facloc generate limited-distance`.

use std::f64::consts::SQRT_2;

use fl_core::{Error, Problem};
use limited_distance::Recipe;

#[derive(clap::Args)]
pub(crate) struct Flags {
    /// The number of points, each a site and a client
    #[arg(long, value_name = "N", default_value_t = 1000)]
    points: usize,
    /// Every client's limit, as a share of the square's diagonal
    #[arg(long, value_name = "SHARE", default_value_t = 0.1)]
    reach: f64,
    /// The fewest clients that the site serves
    #[arg(long, value_name = "LB", default_value_t = 2)]
    min_load: usize,
    /// The most clients that the site serves [default: no limit]
    #[arg(long, value_name = "UB")]
    capacity: Option<usize>,
}

impl super::Recipe for Flags {
    fn draw(&self, seed: u64) -> Result<Problem, Error> {
        let recipe = Recipe::new(self.points).with_limit(self.reach * SQRT_2);
        recipe.with_loads(self.min_load, self.capacity).generate(seed)
    }
}
