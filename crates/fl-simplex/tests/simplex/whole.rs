//! Seeded programs, against trying every whole solution.

use fl_simplex::{Kind, Program};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{assert_solves, search};

type Terms = Vec<(usize, f64)>;

struct Drawn {
    costs: Vec<f64>,
    rows: Vec<(f64, Terms, f64)>,
}

impl Drawn {
    /// Covering, packing, knapsack and equality rows, most of which a hidden solution keeps.
    fn new(seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let width = random.random_range(2..=13);
        let unit = [1.0, 1.0, 0.1, 1e6, 1.0 / 3.0][random.random_range(0..5)];
        let costs = (0..width).map(|_| unit * f64::from(random.random_range(-9..30))).collect();
        let hidden: Vec<bool> = (0..width).map(|_| random.random()).collect();
        let (density, largest) = (random.random_range(0.15..0.8), [1, 3, 40][seed as usize % 3]);
        let row = |_| {
            let unit = [1.0, 1.0, 0.25, 1024.0][random.random_range(0..4)];
            let mut terms = Vec::new();
            for column in 0..width {
                let sign = if random.random_bool(0.2) { -unit } else { unit };
                let value = sign * f64::from(random.random_range(1..=largest));
                terms.extend(random.random_bool(density).then_some((column, value)));
            }
            let kept: f64 = terms.iter().filter(|term| hidden[term.0]).map(|term| term.1).sum();
            let side = kept + if random.random_bool(0.1) { unit } else { 0.0 };
            match random.random_range(0..9) {
                0 => (side, terms, side),
                1..5 => (side, terms, f64::INFINITY),
                _ => (f64::NEG_INFINITY, terms, side),
            }
        };
        Self { costs, rows: (0..1 + seed % 12).map(row).collect() }
    }

    fn add_to(&self, program: &mut Program) {
        let first = program.column_count();
        self.costs.iter().for_each(|&cost| _ = program.add_column(cost, 0.0..=1.0, Kind::Decision));
        for (lower, terms, upper) in &self.rows {
            program.add_row(*lower..=*upper, terms.iter().map(|&(at, value)| (first + at, value)));
        }
    }

    fn optimum(&self) -> f64 {
        let sum = |set: u32, terms: &mut dyn Iterator<Item = (usize, f64)>| -> f64 {
            terms.filter(|term| set >> term.0 & 1 == 1).map(|term| term.1).sum()
        };
        let holds = |&set: &u32| {
            let mut rows = self.rows.iter();
            rows.all(|row| (row.0..=row.2).contains(&sum(set, &mut row.1.iter().copied())))
        };
        let cost = |set| sum(set, &mut self.costs.iter().copied().enumerate());
        (0..1 << self.costs.len()).filter(holds).map(cost).fold(f64::INFINITY, f64::min)
    }
}

#[test]
fn small_programs_have_the_optimum_of_enumeration() {
    let mut infeasible = 0;
    for seed in 0..3000 {
        let (drawn, mut program) = (Drawn::new(seed), Program::new(0.0));
        drawn.add_to(&mut program);
        let optimum = drawn.optimum();
        infeasible += usize::from(optimum.is_infinite());
        assert_solves(&program, optimum, seed);
    }
    assert!((100..1500).contains(&infeasible), "{infeasible} had no solution");
}

/// A row that no optimum comes near still hides the parts from presolve, until enough is fixed.
#[test]
fn joined_programs_have_the_sum_of_their_optima() {
    for seed in 0..60 {
        let (mut program, mut optimum) = (Program::new(7.0), 7.0);
        for drawn in (0..8).map(|part| Drawn::new(10_000 + 8 * seed + part)) {
            let least = drawn.optimum();
            if least.is_finite() {
                drawn.add_to(&mut program);
                optimum += least;
            }
        }
        let width = program.column_count();
        if seed % 2 == 0 {
            program.add_row(3.0..=width as f64 - 3.0, (0..width).map(|column| (column, 1.0)));
        }
        assert_solves(&program, optimum, seed);
    }
}

#[test]
fn a_search_that_runs_out_of_work_has_a_true_bound() {
    let mut cut_short = 0;
    for seed in 0..300 {
        let (drawn, mut program) = (Drawn::new(seed), Program::new(0.0));
        drawn.add_to(&mut program);
        let (cost, bound, _) = search(&program, None, 100 * seed, u64::MAX);
        assert!(bound <= drawn.optimum() + 1e-7, "seed {seed}: {bound}");
        cut_short += u32::from(bound < cost);
    }
    assert!(cut_short > 10);
}
