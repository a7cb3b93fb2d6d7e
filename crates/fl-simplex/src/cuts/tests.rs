//! Each kind of cut must break the relaxation's solution, and keep every true one.

use std::sync::Arc;

use fl_core::Stop;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::program::{Kind, Program};
use crate::simplex::Ending;

const SITES: usize = 4;
const CLIENTS: usize = 3;

/// Sites with whole capacities, some pairs of which one must open, and clients of whole demands,
/// whose shares are continuous. Each vertex sends whole units, so those solutions stand for all.
fn drawn(random: &mut ChaCha8Rng) -> (Program, Vec<Vec<f64>>) {
    let mut program = Program::new(0.0);
    let mut figure = |least: u8, most: u8| f64::from(random.random_range(least..=most));
    let demands = [(); CLIENTS].map(|()| figure(1, 3));
    let share = |site, client| SITES + site * CLIENTS + client;
    (0..SITES).for_each(|_| _ = program.add_column(figure(20, 40), 0.0..=1.0, Kind::Decision));
    (0..SITES * CLIENTS)
        .for_each(|_| _ = program.add_column(figure(0, 9), 0.0..=1.0, Kind::Continuous));
    let capacities = [(); SITES].map(|()| figure(2, 5));
    for (site, capacity) in capacities.into_iter().enumerate() {
        let loads = (0..CLIENTS).map(|client| (share(site, client), demands[client]));
        program.add_row(f64::NEG_INFINITY..=0.0, [(site, -capacity)].into_iter().chain(loads));
        for client in 0..CLIENTS {
            program.add_row(f64::NEG_INFINITY..=0.0, [(site, -1.0), (share(site, client), 1.0)]);
        }
    }
    for client in 0..CLIENTS {
        program.add_row(1.0..=1.0, (0..SITES).map(|site| (share(site, client), 1.0)));
    }
    program.add_row(demands.iter().sum()..=f64::INFINITY, capacities.into_iter().enumerate());
    for edge in [[0, 1], [1, 2], [0, 2]].into_iter().filter(|_| figure(0, 3) > 0.0) {
        program.add_row(1.0..=f64::INFINITY, edge.map(|site| (site, 1.0)));
    }

    let mut flows = vec![vec![0.0; program.column_count()]];
    for (client, demand) in demands.into_iter().enumerate() {
        for _unit in 0..demand as usize {
            let sent = |from: &Vec<f64>, site| {
                let mut values = from.clone();
                values[share(site, client)] += 1.0 / demand;
                values
            };
            flows =
                flows.iter().flat_map(|it| (0..SITES).map(move |site| sent(it, site))).collect();
            flows.sort_by(|a, b| a.partial_cmp(b).unwrap());
            flows.dedup();
        }
    }
    let opened = |flow: &Vec<f64>, set: u32| {
        let mut values = flow.clone();
        (0..SITES).for_each(|site| values[site] = f64::from(set >> site & 1));
        values
    };
    let all = flows.iter().flat_map(|flow| (0..1 << SITES).map(move |set| opened(flow, set)));
    let solutions = all.filter(|values| program.allows(values)).collect();
    (program, solutions)
}

type Separate = fn(Point, &mut Simplex, &mut Separator, &mut ChaCha8Rng, &mut Vec<Row>);

fn assert_cuts_are_true(separate: Separate) {
    let mut found = 0;
    for seed in 0..60 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (program, solutions) = drawn(random);
        let model = &Model::new(Arc::new(program));
        let (program, mut separator) = (&model.program, Separator::new(model));
        let mut simplex = Simplex::new(Arc::clone(program));
        simplex.add_rows(program.rows.iter().cloned());
        simplex.set_bounds(&program.lower, &program.upper);
        for _round in 0..3 {
            let ending = simplex.solve(f64::INFINITY, u64::MAX, &Stop::never());
            assert!(ending == Ending::Optimal || solutions.is_empty(), "seed {seed}");
            let (values, mut cuts) = (simplex.values().to_vec(), Vec::new());
            let point =
                Point { model, values: &values, lower: &program.lower, upper: &program.upper };
            if ending == Ending::Optimal {
                separate(point, &mut simplex, &mut separator, random, &mut cuts);
            }
            for cut in &cuts {
                let is_kept = |solution: &Vec<f64>| cut.violation(solution) <= cut.tolerance();
                assert!(solutions.iter().all(is_kept), "seed {seed}: {cut:?}");
                found += u32::from(cut.violation(&values) > cut.tolerance());
            }
            simplex.add_rows(cuts.into_iter().map(Arc::new));
        }
    }
    assert!(found >= 5, "only {found} cuts broke their solution");
}

#[test]
fn zero_half_cuts() {
    assert_cuts_are_true(|point, simplex, _, random, cuts| {
        zero_half::separate(point, simplex, random, cuts);
    });
}

#[test]
fn knapsack_cuts() {
    assert_cuts_are_true(|point, _, separator, _, cuts| {
        separator.knapsacks.iter().for_each(|knapsack| _ = knapsack.separate(point, cuts));
    });
}

#[test]
fn cuts_on_clusters_of_loads() {
    assert_cuts_are_true(|point, _, it, random, cuts| {
        clusters::separate(point, &it.weighted_rows, &mut it.rounding, random, cuts);
    });
}

#[test]
fn cuts_along_paths() {
    assert_cuts_are_true(|point, _, it, random, cuts| {
        aggregation::along_paths(point, &it.weighted_rows, &mut it.rounding, random, cuts);
    });
}

#[test]
fn cuts_from_the_tableau() {
    assert_cuts_are_true(|point, simplex, it, random, cuts| {
        aggregation::from_tableau(point, simplex, 10, &mut it.rounding, random, cuts);
    });
}
