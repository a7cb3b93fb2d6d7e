//! Plants, each of which makes only some of the products.

use fl_core::{Handling, Problem, Slice, Supplier};
use rand::RngExt;
use rand::seq::index::sample;
use rand_chacha::ChaCha8Rng;

/// The plants hold this many times the greatest load.
const CAPACITY_RATIO: f64 = 1.4;

/// Two plants in five make each product, and every plant makes some. Their capacities come from one
/// way of sharing out the demand, so they are enough.
pub(super) fn plants(
    problem: &Problem,
    count: usize,
    rng: &mut ChaCha8Rng,
) -> (Vec<Supplier>, Vec<Handling>) {
    let (products, mut terms) = (problem.product_count(), Vec::new());
    let mut loads = vec![0.0; count];
    for product in 0..products {
        let mut makers = Vec::from_iter((product..count).step_by(products));
        for other in sample(rng, count, count) {
            if makers.len() < (2 * count).div_ceil(5) && !makers.contains(&other) {
                makers.push(other);
            }
        }
        let demand = |slice: Slice| -> f64 {
            (0..problem.client_count()).map(|at| problem.client_in(slice, at).demand()).sum()
        };
        let peak =
            problem.slices().filter(|it| it.product == product).map(demand).fold(0.0, f64::max);
        let shares = Vec::from_iter(makers.iter().map(|_| rng.random_range(0.7..1.3)));
        for (&owner, share) in makers.iter().zip(&shares) {
            loads[owner] +=
                peak * problem.product_load(product) * share / shares.iter().sum::<f64>();
            let unit_cost = rng.random_range(0..30).into();
            terms.push(Handling { owner, product, capacity: None, unit_cost });
        }
    }
    terms.retain(|_| !problem.products().is_empty());
    let plant = |load: f64| {
        Supplier::new(rng.random_range(10..60).into()).with_capacity((CAPACITY_RATIO * load).ceil())
    };
    (loads.into_iter().map(plant).collect(), terms)
}
