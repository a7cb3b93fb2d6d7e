//! The relaxation against the LP written out in full.

use fl_core::{Sourcing, Status};
use ndarray::array;
use pq_active::{Relaxation, Settings, solve};

use crate::support::{draw, from_costs, full_lp, is_below, random_costs};

#[test]
fn the_bound_is_the_value_of_the_full_lp() {
    let (settings, mut fractional) = (Settings::default(), 0);
    for seed in 0..500 {
        let problem = draw(seed, 24, 60);
        let (relaxation, full) = (Relaxation::new(&problem, &settings).unwrap(), full_lp(&problem));
        let bound = relaxation.bound();
        assert!(relaxation.is_solved());
        assert!(!is_below(bound, full) && !is_below(full, bound), "seed {seed}: {bound}, {full}");
        fractional += usize::from(!relaxation.is_integral());
    }
    assert!(fractional > 40, "only {fractional} LPs are fractional");
}

/// Four sites, and a client for each pair of them that costs 0 from that pair and 6 from the
/// others. Any two sites miss one client, so the optimum is 2 + 6 = 8. The LP opens every site by a
/// half and serves each client from its pair, which loads every site with 3/2 = q·y: it costs 2.
#[test]
fn a_worked_case_with_a_gap() {
    let costs = array![
        [0.0, 0.0, 0.0, 6.0, 6.0, 6.0],
        [0.0, 6.0, 6.0, 0.0, 0.0, 6.0],
        [6.0, 0.0, 6.0, 0.0, 6.0, 0.0],
        [6.0, 6.0, 0.0, 6.0, 0.0, 0.0],
    ];
    let problem = from_costs(&[1.0; 4], costs, 2, 3);
    let single = problem.to_builder().sourcing(Sourcing::Single).build().unwrap();
    for problem in [problem, single] {
        let outcome = solve(&problem, &Settings::default()).unwrap();
        assert_eq!((outcome.status(), outcome.objective()), (Status::Feasible, Some(8.0)));
        assert!((outcome.bound().unwrap() - 2.0).abs() < 1e-8);
    }
}

/// Where the LP does without the pairs that cost 1e6, making them dearer cannot change its value.
#[test]
fn huge_costs_on_most_pairs_do_not_hide_the_rest() {
    let (settings, mut compared) = (Settings::default(), 0);
    for seed in 0..30 {
        let problem = random_costs(seed);
        let fixed: Vec<f64> = (0..30).map(|site| problem.fixed_cost(site)).collect();
        let reach = [300.0, 400.0, 600.0][seed as usize % 3];
        let with = |no_road: f64| {
            let costs = problem.cost_matrix().mapv(|c| if c > reach { no_road } else { c });
            from_costs(&fixed, costs, 5, 10 + seed as usize % 3)
        };
        let value = full_lp(&with(1e6));
        if is_below(full_lp(&with(5e5)), value) {
            continue;
        }
        compared += 1;
        for no_road in [1e9, 1e12, 1e15, 1e19] {
            let problem = with(no_road);
            let relaxation = Relaxation::new(&problem, &settings).unwrap();
            let error = relaxation.bound() / value - 1.0;
            assert!(relaxation.is_solved() && error.abs() < 1e-7, "{seed}, {no_road:e}: {error:e}");
        }
    }
    assert!(compared >= 15, "only {compared} problems were compared");
}
