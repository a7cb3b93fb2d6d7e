//! The knapsack solver against enumeration.

use fl_core::knapsack::{Item, Knapsack};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn best_by_enumeration(items: &[Item], capacity: f64) -> f64 {
    match items {
        [] => 0.0,
        [first, rest @ ..] if first.weight() <= capacity => best_by_enumeration(rest, capacity)
            .max(first.profit() + best_by_enumeration(rest, capacity - first.weight())),
        [_, rest @ ..] => best_by_enumeration(rest, capacity),
    }
}

fn draw(seed: u64) -> (Vec<Item>, f64) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let items: Vec<Item> = (0..rng.random_range(0..13))
        .map(|_| {
            let weight = match seed % 3 {
                0 => f64::from(rng.random_range(0..6)),
                1 => 4.0,
                _ => rng.random_range(0.0..9.0),
            };
            let profit = match seed % 4 {
                0 => f64::from(rng.random_range(-2..7)),
                1 => weight,
                2 => weight + 1.0,
                _ => rng.random_range(-1.0..9.0),
            };
            Item::new(profit, weight)
        })
        .collect();
    (items, f64::from(rng.random_range(0..30)))
}

#[test]
fn agrees_with_enumeration_and_bounds_it_when_cut_short() {
    let (mut exact, mut hasty) = (Knapsack::new(), Knapsack::new());
    hasty.set_work_limit(2);
    for seed in 0..6000 {
        let (items, capacity) = draw(seed);
        let optimum = best_by_enumeration(&items, capacity);
        let (exact, hasty) = (exact.solve(&items, capacity), hasty.solve(&items, capacity));
        assert!((exact.profit() - optimum).abs() < 1e-9, "seed {seed}");
        assert_eq!(exact.bound(), exact.profit(), "seed {seed}");
        assert!(hasty.bound() > optimum - 1e-9, "seed {seed}");
        for packing in [exact, hasty] {
            let packed = items.iter().zip(packing.taken()).filter(|(_, taken)| **taken);
            let weight: f64 = packed.map(|(item, _)| item.weight()).sum();
            assert!(weight <= capacity + 1e-9, "seed {seed}");
        }
    }
}
