use std::ops::RangeInclusive;

use fl_core::Stop;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::certificate::{assert_close, certified, open_sites, opened};
use crate::random::{self, Home};

pub(crate) fn assert_same(warm: Option<f64>, cold: Option<f64>) {
    assert_eq!(warm.is_some(), cold.is_some());
    if let (Some(warm), Some(cold)) = (warm, cold) {
        assert_close(warm, cold, 1.0 + cold.abs());
    }
}

/// Opens and closes sites at random. Every answer must carry its proof and match a cold solve.
fn wander(
    seeds: u64,
    home: Home,
    (sites, clients): (RangeInclusive<usize>, RangeInclusive<usize>),
    steps: usize,
) {
    let (mut optimal, mut infeasible) = (0, 0);
    for seed in 0..seeds {
        println!("seed {seed}");
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (sites, clients) = (rng.random_range(sites.clone()), rng.random_range(clients.clone()));
        let problem = random::problem(rng, home, sites, clients);
        let mut warm = opened(&problem, (0..sites).filter(|_| rng.random_bool(0.75)));
        for _ in 0..steps {
            if rng.random_bool(0.1) {
                let prices: Vec<f64> = (0..sites).map(|_| rng.random_range(-9.0..30.0)).collect();
                warm.suggest_site_prices(&prices);
            }
            let cost = certified(&problem, &mut warm);
            let mut cold = opened(&problem, open_sites(&problem, &warm));
            assert_same(cost, cold.solve(&Stop::never()).flows().map(|flows| flows.cost()));
            *if cost.is_some() { &mut optimal } else { &mut infeasible } += 1;
            for _ in 0..rng.random_range(1..=6) {
                warm.set_open(rng.random_range(0..sites), rng.random_bool(0.7));
            }
        }
    }
    assert!(optimal > infeasible / 2, "only {optimal} solves had flows");
    assert!(infeasible > 0 || seeds < 50, "no cut was tested");
}

#[test]
fn tiny_problems_carry_their_proof() {
    wander(4000, Home::Matrix, (1..=6, 1..=9), 8);
}

#[test]
fn matrices_carry_their_proof() {
    wander(200, Home::Matrix, (5..=40, 5..=120), 12);
}

#[test]
fn lists_of_pairs_carry_their_proof() {
    wander(60, Home::Pairs, (100..=140, 50..=300), 8);
}

#[test]
fn few_points_carry_their_proof() {
    wander(100, Home::Points, (2..=30, 10..=300), 8);
}

#[test]
fn sampled_problems_carry_their_proof() {
    wander(20, Home::Matrix, (3..=14, 900..=1500), 4);
    wander(20, Home::Points, (3..=14, 900..=1500), 4);
    wander(6, Home::Points, (10..=20, 7000..=8000), 3);
    wander(6, Home::Pairs, (100..=110, 2000..=2200), 3);
}

/// Past two million pairs, distances are no longer kept.
#[test]
fn many_points_carry_their_proof() {
    wander(8, Home::Points, (420..=450, 5000..=5200), 2);
    wander(2, Home::Points, (140..=150, 15_000..=16_000), 2);
}

#[test]
fn no_suggestion_changes_the_cost() {
    let wild = [f64::NAN, f64::INFINITY, f64::MAX, f64::MIN, 1e-300, -1e12, 3.0];
    for seed in 0..300 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let problem = random::problem(rng, Home::Matrix, 10, 40);
        let mut transport = opened(&problem, 0..10);
        let count = rng.random_range(0..13);
        let prices: Vec<f64> = (0..count).map(|_| wild[rng.random_range(0..wild.len())]).collect();
        transport.suggest_site_prices(&prices);
        let unprompted = certified(&problem, &mut opened(&problem, 0..10));
        assert_same(certified(&problem, &mut transport), unprompted);
    }
}

/// Prices that drifted from one solve to the next would end up drowning the costs.
#[test]
fn long_walks_carry_their_proof() {
    wander(12, Home::Matrix, (40..=50, 30..=60), 300);
}

#[test]
fn a_swap_takes_fewer_pivots_than_a_new_start() {
    let problem = random::crowded(100, 500).to_builder();
    let problem = problem.map_sites(|_, site| site.with_capacity(6.0)).build().unwrap();
    let (mut warm, mut cold) = (opened(&problem, 0..90), opened(&problem, 1..91));
    certified(&problem, &mut warm);
    warm.checkpoint();
    let before = warm.pivots();
    warm.close(0);
    warm.open(90);
    assert_same(certified(&problem, &mut warm), certified(&problem, &mut cold));
    warm.rollback();
    assert!((1..cold.pivots() / 2).contains(&(warm.pivots() - before)));
}

#[test]
fn rollback_restores_the_very_plan() {
    for seed in 0..300 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let problem = random::problem(rng, Home::Matrix, 12, 30);
        let mut transport = opened(&problem, 0..9);
        let before = transport.solve(&Stop::never()).flows().map(|flows| flows.plan());
        transport.checkpoint();
        for _ in 0..4 {
            transport.close(rng.random_range(0..9));
            transport.open(rng.random_range(9..12));
            certified(&problem, &mut transport);
            transport.rollback();
            assert_eq!(open_sites(&problem, &transport), Vec::from_iter(0..9));
            assert_eq!(transport.solve(&Stop::never()).flows().map(|flows| flows.plan()), before);
        }
    }
}
