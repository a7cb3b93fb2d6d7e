//! Linear programs, checked by their dual certificates.

use std::time::Duration;

use fl_core::{Stop, StoppedBy};
use fl_mip::{Lp, LpResult, Simplex};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Covering programs that grow by rows and columns in any order: minimise `c·x` with `A·x ≥ 1` and
/// `0 ≤ x ≤ 1`. For duals `u ≥ 0`, no solution is below `Σ u + Σ min(0, c − u·A)`.
#[test]
fn every_warm_solve_meets_its_dual_bound() {
    for seed in 0..20 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (mut lp, mut costs, mut rows) = (Lp::new(), vec![50.0], Vec::<Vec<f64>>::new());
        lp.add_column(costs[0], 0.0..=1.0, []);
        for round in 0..12 {
            for _ in 0..rng.random_range(0..6) {
                if rng.random_bool(0.5) {
                    let mut row: Vec<f64> = costs.iter().map(|_| rng.random()).collect();
                    row[0] = 1.0;
                    lp.add_row(1.0..=f64::INFINITY, row.iter().copied().enumerate());
                    rows.push(row);
                } else {
                    costs.push(rng.random_range(-1.0..9.0));
                    rows.iter_mut().for_each(|row| row.push(rng.random()));
                    let terms = rows.iter().map(|row| row[costs.len() - 1]).enumerate();
                    lp.add_column(costs[costs.len() - 1], 0.0..=1.0, terms);
                }
            }
            let changed = rng.random_range(0..costs.len());
            costs[changed] += 1.0;
            lp.set_cost(changed, costs[changed]);

            let simplex = [Simplex::Dual, Simplex::Primal][round % 2];
            let Ok(LpResult::Optimal(solution)) = lp.solve(simplex, &Stop::never()) else {
                panic!("seed {seed}, round {round}: no solution");
            };
            let (values, duals) = (solution.values(), solution.duals());
            let dot = |row: &[f64]| row.iter().zip(values).map(|(a, x)| a * x).sum::<f64>();
            assert!(rows.iter().all(|row| dot(row) > 1.0 - 1e-6));
            assert!(duals.iter().all(|&dual| dual > -1e-6));
            let paid = |k: usize| rows.iter().zip(duals).map(|(row, u)| row[k] * u).sum::<f64>();
            let gains: f64 = (0..costs.len()).map(|k| (costs[k] - paid(k)).min(0.0)).sum();
            assert!((duals.iter().sum::<f64>() + gains - dot(&costs)).abs() < 1e-5, "seed {seed}");
            assert!((solution.objective() - dot(&costs)).abs() < 1e-6);

            let again = lp.solve(simplex, &Stop::never());
            assert!(matches!(again, Ok(LpResult::Optimal(again)) if again.pivots() == 0));
        }
    }
}

#[test]
fn each_ending_is_told_apart() {
    let (mut lp, never) = (Lp::new(), Stop::never());
    assert!(matches!(lp.solve(Simplex::Dual, &never), Ok(LpResult::Optimal(_))));
    let [a, b] = [-1.0, 0.0].map(|cost| lp.add_column(cost, 0.0..=f64::INFINITY, []));
    lp.add_row(2.0..=f64::INFINITY, [(a, 0.5), (b, 1.0), (a, 0.5)]);
    assert_eq!(lp.solve(Simplex::Primal, &never), Ok(LpResult::Unbounded));
    [a, b].into_iter().for_each(|column| lp.set_bounds(column, 0.0..=0.9));
    assert_eq!(lp.solve(Simplex::Dual, &never), Ok(LpResult::Infeasible));
    lp.set_bounds(a, 0.0..=1.2);
    let over = Stop::after(Duration::ZERO);
    assert_eq!(lp.solve(Simplex::Dual, &over), Ok(LpResult::Stopped(StoppedBy::Time)));
    assert!(matches!(lp.solve(Simplex::Dual, &never), Ok(LpResult::Optimal(_))));
    lp.set_cost(a, f64::NAN);
    assert!(lp.solve(Simplex::Dual, &never).is_err());
}
