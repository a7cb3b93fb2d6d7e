//! Fixed charges on continuous columns. For given switches, the best values follow by sorting.

use fl_simplex::{Kind, Program};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::assert_solves;

/// A source has a fixed cost, a cost for each unit, and the least and the most that it gives if on.
type Source = [f64; 4];

/// `sources` are in the order of their unit costs.
fn least_cost(sources: &[Source], demand: f64) -> f64 {
    let cost_of = |set: u32| {
        let on = || (0..sources.len()).filter(|at| set >> at & 1 == 1).map(|at| sources[at]);
        let (mut left, mut cost) = (demand - on().map(|it| it[2]).sum::<f64>(), 0.0);
        for [fixed, unit, least, most] in on() {
            let more = left.clamp(0.0, most - least);
            (left, cost) = (left - more, cost + fixed + unit * (least + more));
        }
        if left == 0.0 { cost } else { f64::INFINITY }
    };
    (0..1 << sources.len()).map(cost_of).fold(f64::INFINITY, f64::min)
}

#[test]
fn fixed_charges_have_the_optimum_of_enumeration() {
    let mut infeasible = 0;
    for seed in 0..600 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let scale = [1.0, 300.0, 1e5][seed as usize % 3];
        let source = |_| {
            let most = scale * random.random_range(1.0..10.0);
            let least = most * f64::max(0.0, random.random_range(-1.0..0.9));
            [random.random_range(0.0..30.0), random.random_range(-1.0..5.0) / scale, least, most]
        };
        let mut sources: Vec<Source> = (0..2 + seed % 9).map(source).collect();
        sources.sort_by(|a, b| a[1].total_cmp(&b[1]));
        let demand = scale * random.random_range(0.5..25.0);

        let (mut program, mut total) = (Program::new(0.0), Vec::new());
        for &[fixed, unit, least, most] in &sources {
            let switch = program.add_column(fixed, 0.0..=1.0, Kind::Decision);
            let amount = program.add_column(unit, 0.0..=most, Kind::Continuous);
            program.add_row(f64::NEG_INFINITY..=0.0, [(switch, -most), (amount, 1.0)]);
            program.add_row(0.0..=f64::INFINITY, [(switch, -least), (amount, 1.0)]);
            total.push((amount, 1.0));
        }
        program.add_row(demand..=demand, total);
        let optimum = least_cost(&sources, demand);
        infeasible += u32::from(optimum.is_infinite());
        assert_solves(&program, optimum, seed);
    }
    assert!((20..300).contains(&infeasible), "{infeasible} had no solution");
}
