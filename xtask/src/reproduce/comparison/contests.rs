//! Which method meets the engine on which instances.

use std::f64::consts::SQRT_2;

use adi_sinha::FixedCosts;
use cflp_5approx::{Kind, Operation};
use fl_core::{Error, Outcome, Problem, Stop};
use limited_distance::Algorithm;
use pq_active::Family;

pub(super) type Solve = fn(&Problem, Stop) -> Result<Outcome, Error>;

/// One row of the table. Rows of one paper with the same `instances` share the engine's runs.
#[derive(Clone, Copy)]
pub(super) struct Contest {
    pub(super) paper: &'static str,
    pub(super) method: &'static str,
    pub(super) solve: Solve,
    pub(super) instances: &'static str,
    /// How many instances a sample has. Each number below it is another setting of the recipe.
    pub(super) count: usize,
    /// Draws an instance from its number and a seed.
    pub(super) draw: fn(usize, u64) -> Result<Problem, Error>,
}

const ADI_SINHA: Contest = Contest {
    paper: "adi-sinha",
    method: "Method 2",
    solve: |problem, stop| {
        adi_sinha::solve(problem, &adi_sinha::Settings::default().with_stop(stop))
    },
    instances: "Type 1, 100 × 250",
    count: 6,
    draw: |number, seed| by_capacity_ratio(FixedCosts::Proportional, number, seed),
};

const CFLP: Contest = Contest {
    paper: "cflp-5approx",
    method: "Four operations",
    solve: |problem, stop| {
        let named = cflp_5approx::Settings::default().with_operations(Operation::NAMED);
        cflp_5approx::solve(problem, &named.with_stop(stop))
    },
    instances: "Type A, 200 × 200",
    count: 5,
    draw: |_, seed| cflp_5approx::generate(Kind::A, 200, 200, seed),
};

const PQ_ACTIVE: Contest = Contest {
    paper: "pq-active",
    method: "LP, fit, swaps",
    solve: |problem, stop| {
        pq_active::solve(problem, &pq_active::Settings::default().with_stop(stop))
    },
    instances: "STD, 100 × 500",
    count: 12,
    draw: |number, seed| by_p_and_coverage(Family::Standard, number, seed),
};

const PCFL: Contest = Contest {
    paper: "pcfl",
    method: "Heur-Assign",
    solve: |problem, stop| pcfl::solve(problem, &pcfl::Settings::default().with_stop(stop)),
    instances: "Our classes, 30 × 200",
    count: 13,
    draw: |number, seed| pcfl::Class::numbered(27 + number % 13)?.generate(seed),
};

const LIMITED_DISTANCE: Contest = Contest {
    paper: "limited-distance",
    method: "Plain",
    solve: |problem, stop| one_site(problem, stop, Algorithm::Plain),
    instances: "5,000 points",
    count: 6,
    draw: |number, seed| {
        let limit = [0.1, 0.5, 1.0][number % 3] * SQRT_2;
        limited_distance::Recipe::new(5000).with_limit(limit).with_loads(2, 4).generate(seed)
    },
};

pub(super) const CONTESTS: [Contest; 12] = [
    ADI_SINHA,
    Contest {
        instances: "Type 2, 100 × 250",
        draw: |number, seed| by_capacity_ratio(FixedCosts::SquareRoot, number, seed),
        ..ADI_SINHA
    },
    Contest {
        instances: "Type 3, 100 × 250",
        draw: |number, seed| by_capacity_ratio(FixedCosts::Constant, number, seed),
        ..ADI_SINHA
    },
    CFLP,
    Contest {
        instances: "Type B, 200 × 200",
        draw: |_, seed| cflp_5approx::generate(Kind::B, 200, 200, seed),
        ..CFLP
    },
    Contest {
        instances: "Type C, 200 × 200",
        draw: |_, seed| cflp_5approx::generate(Kind::C, 200, 200, seed),
        ..CFLP
    },
    PQ_ACTIVE,
    Contest {
        instances: "RAND, 100 × 500",
        draw: |number, seed| by_p_and_coverage(Family::Random, number, seed),
        ..PQ_ACTIVE
    },
    PCFL,
    Contest {
        method: "With no floor (ours)",
        solve: |problem, stop| {
            pcfl::solve(problem, &pcfl::Settings::default().with_window(0.0, 1.2).with_stop(stop))
        },
        ..PCFL
    },
    LIMITED_DISTANCE,
    Contest {
        method: "Fast (ours)",
        solve: |problem, stop| one_site(problem, stop, Algorithm::Fast),
        ..LIMITED_DISTANCE
    },
];

fn by_capacity_ratio(kind: FixedCosts, number: usize, seed: u64) -> Result<Problem, Error> {
    adi_sinha::generate(kind, 100, 250, [2.0, 4.0, 6.0][number % 3], seed)
}

/// Every pair of four values of p and three coverages from the paper's section 7.1.
fn by_p_and_coverage(family: Family, number: usize, seed: u64) -> Result<Problem, Error> {
    let (p, covered) = ([5, 15, 25, 65][number % 4], [250, 400, 475][number % 3]);
    pq_active::Recipe::new(family, 100, 500).with_open(p).with_min_load(covered / p).generate(seed)
}

fn one_site(problem: &Problem, stop: Stop, algorithm: Algorithm) -> Result<Outcome, Error> {
    let settings = limited_distance::Settings::default().with_algorithm(algorithm);
    limited_distance::solve(problem, &settings.with_stop(stop))
}
