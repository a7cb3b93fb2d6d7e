//! The program and the search against enumeration and worked cases.

use fl_core::moves::Move;
use fl_core::ndarray::{Array2, array};
use fl_core::{Objective, Outcome, Plan, Problem, Status, StoppedBy};
use pcfl::{Assign, Reading, Settings, evaluate, solve, solve_ilp};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{WAYS, prize_problem};

/// Has absent pairs, negative prizes and clients of no demand. No two prizes tie.
fn draw(seed: u64, site_count: usize, client_count: usize) -> Problem {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut whole = |from: i32, to: i32| f64::from(random.random_range(from..=to));
    let sites: Vec<_> = (0..site_count).map(|_| (whole(1, 30), whole(4, 12))).collect();
    let demands: Vec<_> = (0..client_count).map(|_| whole(0, 8)).collect();
    let prize =
        || if random.random_bool(0.1) { f64::INFINITY } else { random.random_range(-2.0..20.0) };
    let prizes = Array2::from_shape_simple_fn((site_count, client_count), prize);
    prize_problem(&sites, &demands, prizes).build().unwrap()
}

fn run(problem: &Problem, assign: Assign) -> Outcome {
    solve(problem, &Settings::default().with_assign(assign)).unwrap()
}

fn sites_in(set: u32) -> impl Iterator<Item = usize> {
    (0..32).filter(move |site| set >> site & 1 == 1)
}

fn opening(problem: &Problem, set: u32) -> f64 {
    sites_in(set).map(|site| problem.fixed_cost(site)).sum()
}

/// The most that `clients` collect in `room`, by trying every assignment.
fn best_prize(problem: &Problem, set: u32, clients: &[usize], room: &mut [f64]) -> f64 {
    let Some((&client, others)) = clients.split_first() else { return 0.0 };
    let mut best = best_prize(problem, set, others, room);
    for site in sites_in(set) {
        let demand = problem.demand(client);
        if let Some(cost) = problem.cost(site, client).filter(|_| demand <= room[site]) {
            room[site] -= demand;
            best = best.max(best_prize(problem, set, others, room) - cost);
            room[site] += demand;
        }
    }
    best
}

/// The profit of a set when `quota` clients go greedily, and the others by enumeration.
fn value(problem: &Problem, set: u32, quota: usize) -> f64 {
    let mut room: Vec<f64> = (0..problem.site_count()).map(|site| problem.capacity(site)).collect();
    let (mut left, mut prize) = ((0..problem.client_count()).collect::<Vec<_>>(), 0.0);
    for _ in 0..quota {
        let pairs = left.iter().flat_map(|&j| sites_in(set).map(move |i| (i, j)));
        let priced = pairs.filter_map(|(i, j)| Some((i, j, -problem.cost(i, j)?)));
        let usable = priced.filter(|&(i, j, p)| p >= 0.0 && problem.demand(j) <= room[i]);
        let ratio = |&(_, j, p): &(usize, usize, f64)| p / problem.demand(j);
        // Clients of no demand tie at an infinite ratio, and take their best prize.
        let best = usable.max_by(|a, b| ratio(a).total_cmp(&ratio(b)).then(a.2.total_cmp(&b.2)));
        let Some((site, client, gain)) = best else { break };
        (room[site], prize) = (room[site] - problem.demand(client), prize + gain);
        left.retain(|&other| other != client);
    }
    prize + best_prize(problem, set, &left, &mut room) - opening(problem, set)
}

#[test]
fn the_program_agrees_with_enumeration() {
    for seed in 0..60 {
        let problem = draw(seed, 4, 6);
        let optimum = (0..16).map(|set| value(&problem, set, 0)).fold(0.0, f64::max);
        let outcome = solve_ilp(&problem, &Settings::default()).unwrap();
        assert_eq!(outcome.status(), Status::Optimal, "seed {seed}");
        assert!((outcome.objective().unwrap() - optimum).abs() < 1e-4, "seed {seed}");
    }
}

/// Checks that the search values its last set as defined, and that no neighbour is better.
fn assert_local_optimum(problem: &Problem, settings: &Settings, quota: usize, changes: u32) {
    let outcome = solve(problem, settings).unwrap();
    let profit = outcome.objective().unwrap();
    let set: u32 = outcome.plan().unwrap().open().iter().map(|site| 1 << site).sum();
    assert!((profit - value(problem, set, quota)).abs() < 1e-4, "{problem:?}");
    assert_eq!((outcome.stopped_by(), outcome.bound()), (StoppedBy::LocalOptimum, None));
    for other in 0..1 << problem.site_count() {
        let ratio = opening(problem, other) / opening(problem, set);
        let in_first = (set ^ other).count_ones() <= changes && (0.8..=1.2).contains(&ratio);
        let is_swap = (set & !other).count_ones() == 1 && (other & !set).count_ones() == 1;
        if in_first || is_swap {
            assert!(value(problem, other, quota) < profit + 1e-4, "{other:b} beats {set:b}");
        }
    }
}

#[test]
fn heur_ends_in_a_local_optimum_of_both_neighbourhoods() {
    for seed in 0..300 {
        let changes = [1, 2, 3, 9][seed as usize % 4];
        let settings = Settings::default().with_max_changes(changes);
        let problem = draw(seed, 9, 14);
        assert_local_optimum(&problem, &settings, 14, changes as u32);
    }
}

#[test]
fn mix_and_opt_end_in_local_optima_of_their_own_assignments() {
    for seed in 0..40 {
        let (problem, by) = (draw(seed, 5, 8), |assign| {
            Settings::default().with_assign(assign).with_reading(Reading::OfPlaced)
        });
        assert_local_optimum(&problem, &by(Assign::Mix), 6, 2);
        assert_local_optimum(&problem, &by(Assign::Mix).with_greedy_share(0.25), 2, 2);
        assert_local_optimum(&problem, &by(Assign::Opt), 0, 2);
    }
}

/// The greedy start puts both clients at site 1, for 18 − 15 = 3. Site 2 costs 4, which is outside
/// the window of 12 to 18, so only a swap reaches it: 14 − 4 = 10.
#[test]
fn a_swap_leaves_the_window() {
    let prizes = array![[9.0, 9.0], [7.0, 7.0]];
    let problem = prize_problem(&[(15.0, 2.0), (4.0, 2.0)], &[1.0, 1.0], prizes).build().unwrap();
    for assign in WAYS {
        let outcome = run(&problem, assign);
        assert_eq!((outcome.plan().unwrap().open(), outcome.objective()), (&[1][..], Some(10.0)));
    }
}

#[test]
fn the_search_can_end_below_zero_but_the_program_opens_nothing() {
    let problem = prize_problem(&[(10.0, 5.0)], &[1.0], array![[3.0]]).build().unwrap();
    assert_eq!(WAYS.map(|assign| run(&problem, assign).objective()), [Some(-7.0); 3]);
    assert_eq!(solve_ilp(&problem, &Settings::default()).unwrap().objective(), Some(0.0));
}

#[test]
fn tenths_fit_and_penalties_count_as_prizes() {
    // Serving both costs 1 + 2 + 2, against penalties of 5 + 5.
    let problem = prize_problem(&[(1.0, 0.3)], &[0.1, 0.2], array![[2.0, 2.0]])
        .objective(Objective::Cost)
        .map_clients(|_, client| client.with_penalty(5.0));
    let problem = problem.build().unwrap();
    assert_eq!(WAYS.map(|assign| run(&problem, assign).objective()), [Some(5.0); 3]);
}

/// One site holds 12. By `p/d` the clients come as 3, 4, 3, 5 and 8 units, so greedy serves the first
/// three for 30 + 36 + 24. With only the first two placed, the program puts the fourth in the room
/// that is left, for 30 + 36 + 35.
#[test]
fn the_readings_of_mix_place_different_clients() {
    let prizes = array![[30.0, 36.0, 24.0, 35.0, 8.0]];
    let problem =
        prize_problem(&[(0.0, 12.0)], &[3.0, 4.0, 3.0, 5.0, 8.0], prizes).build().unwrap();
    let profits = [Reading::OfServed, Reading::OfRanked, Reading::OfPlaced].map(|reading| {
        let mix = Settings::default().with_assign(Assign::Mix).with_reading(reading);
        evaluate(&problem, &[0], &mix).unwrap().objective().unwrap()
    });
    assert_eq!(profits, [101.0, 90.0, 90.0]);
}

#[test]
fn mix_values_a_set_between_heur_and_opt_under_every_reading() {
    for seed in 0..30 {
        let problem = draw(seed, 3, 8);
        let (greedy, best) = (value(&problem, 0b111, 8), value(&problem, 0b111, 0));
        let profit = |reading, alpha| {
            let mix = Settings::default().with_assign(Assign::Mix).with_reading(reading);
            evaluate(&problem, &[0, 1, 2], &mix.with_greedy_share(alpha))
                .unwrap()
                .objective()
                .unwrap()
        };
        for reading in [Reading::OfServed, Reading::OfRanked, Reading::OfPlaced] {
            assert!(
                (profit(reading, 0.0) - best).abs() < 1e-4
                    && (profit(reading, 1.0) - greedy).abs() < 1e-9
            );
            assert!(profit(reading, 0.5) < best + 1e-9, "seed {seed}");
        }
        assert!(profit(Reading::OfServed, 0.5) > greedy - 1e-9, "seed {seed}");
    }
}

#[test]
fn no_sum_of_decimals_turns_a_client_away() {
    let count = 300_000;
    let problem = prize_problem(&[(1.0, 30_000.0)], &vec![0.1; count], Array2::ones((1, count)));
    assert_eq!(run(&problem.build().unwrap(), Assign::Heur).objective(), Some(count as f64 - 1.0));
}

/// A move to every set of sites, the empty one included.
fn to_every_set(problem: &Problem, plan: &Plan) -> Vec<Move> {
    let members = |set: usize| (0..problem.site_count()).filter(move |site| set >> site & 1 == 1);
    (0..1 << problem.site_count())
        .map(|set| Move::new(members(set), plan.open().to_vec()))
        .collect()
}

#[test]
fn own_moves_to_every_set_reach_the_optimum() {
    let settings = Settings::default().with_assign(Assign::Opt).with_own_moves(to_every_set);
    for seed in 0..20 {
        let problem = draw(seed, 4, 6);
        let optimum = (0..16).map(|set| value(&problem, set, 0)).fold(0.0, f64::max);
        let profit = solve(&problem, &settings).unwrap().objective().unwrap();
        assert!((profit - optimum).abs() < 1e-4, "seed {seed}");
        let unmoved = evaluate(&problem, &[0], &settings).unwrap().objective().unwrap();
        assert!((unmoved - value(&problem, 1, 0)).abs() < 1e-4, "seed {seed}");
    }
}

/// Four sites cost 10 each and hold one client each, whose prizes are 12, 12, 12 and 3. Closing one
/// gains 7 and leaves 0.75 of the opening cost. From two, opening one gains 2 and makes it 1.5.
#[test]
fn the_window_decides_which_sets_are_reached() {
    let prizes = Array2::from_shape_fn((4, 4), |(_, client)| [12.0, 12.0, 12.0, 3.0][client]);
    let problem = prize_problem(&[(10.0, 1.0); 4], &[1.0; 4], prizes).build().unwrap();
    let profit = |count, floor, ceiling| {
        let settings = Settings::default().with_start_sites(0..count).with_window(floor, ceiling);
        solve(&problem, &settings).map(|outcome| outcome.objective().unwrap()).ok()
    };
    assert_eq!([0.8, 0.75, 0.0].map(|floor| profit(4, floor, 1.2)), [-1.0, 6.0, 6.0].map(Some));
    assert_eq!([1.2, 1.5].map(|ceiling| profit(2, 0.8, ceiling)), [4.0, 6.0].map(Some));
    assert_eq!(profit(0, 0.8, f64::INFINITY), Some(6.0));
    assert_eq!([(1.1, 1.2), (0.8, 0.9), (f64::NAN, 1.2)].map(|(a, b)| profit(4, a, b)), [None; 3]);
}
