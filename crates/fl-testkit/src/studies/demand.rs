//! Demand that grows, shifts and differs in taste by region.

use fl_core::Point;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::{Study, Towns};

const REGIONS: usize = 8;

/// Whole amounts, by slice and client.
pub(super) fn by_slice(study: &Study, homes: &[Point], rng: &mut ChaCha8Rng) -> Vec<Vec<f64>> {
    let capitals = [(); REGIONS].map(|()| Towns::anywhere(rng));
    let region = |home: &Point| {
        let distance = |&at: &usize| (capitals[at].x - home.x).hypot(capitals[at].y - home.y);
        (0..REGIONS).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    };
    let regions = Vec::from_iter(homes.iter().map(region));
    let growth: [f64; REGIONS] = [(); REGIONS].map(|()| rng.random_range(0.92..1.2));
    let today = |_| {
        // With products, a client buys four in five of them.
        let taste = by_region(study.products > 0, rng);
        let amount = |&region: &usize| match study.products > 0 && rng.random_bool(0.2) {
            true => 0.0,
            false => taste[region] * rng.random_range(5.0..35.0),
        };
        Vec::from_iter(regions.iter().map(amount))
    };
    let today = Vec::from_iter((0..study.products.max(1)).map(today));
    let has_futures = study.futures > 0;
    let luck = Vec::from_iter((0..study.futures.max(1)).map(|_| by_region(has_futures, rng)));
    let mut demands = Vec::new();
    for year in 0..study.periods.max(1) as i32 {
        for (luck, today) in luck.iter().flat_map(|luck| today.iter().map(move |it| (luck, it))) {
            let amount = |(amount, &region): (&f64, &usize)| {
                let noise = if has_futures { rng.random_range(0.8..1.2) } else { 1.0 };
                (amount * growth[region].powi(year) * luck[region] * noise).round()
            };
            demands.push(today.iter().zip(&regions).map(amount).collect());
        }
    }
    demands
}

/// Factors from 0.6 to 1.65, or else of 1.
fn by_region(varies: bool, rng: &mut ChaCha8Rng) -> [f64; REGIONS] {
    [(); REGIONS].map(|()| if varies { rng.random_range(-0.5..0.5f64).exp() } else { 1.0 })
}
