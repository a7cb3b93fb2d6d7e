//! Every what-if against enumeration, which knows only the checker.

use std::time::Duration;

use fl_core::ndarray::Array2;
use fl_core::{
    Assignment, Client, Distances, Metric, Objective, Outcome, Plan, Point, Problem, Site,
    SiteStatus, Sourcing, Stop, StoppedBy, check,
};
use fl_report::findings::{Effect, Opening};
use fl_study::what_ifs;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SITES: usize = 4;
const CLIENTS: usize = 4;

/// Whole demands of at most 2 and whole limits, so that a best split is one into halves.
fn random_problem(rng: &mut ChaCha8Rng) -> Problem {
    use Objective::*;
    use SiteStatus::*;
    let limits_loads = rng.random_bool(0.7);
    let sites = [(); SITES].map(|()| {
        let (capacity, least) = (rng.random_range(1..5), rng.random_range(-6..2).max(0));
        let site = Site::new(rng.random_range(0..9).into());
        let limited = site.with_capacity(f64::from(capacity)).with_min_load(least.into());
        let status = [Required, Forbidden].get(rng.random_range(0..10)).unwrap_or(&Candidate);
        if limits_loads { limited } else { site }.with_status(*status)
    });
    let clients = [2, 2, 1, rng.random_range(0..2)].map(|demand: i32| {
        let penalty = rng.random_bool(0.3).then(|| rng.random_range(0.0..15.0));
        Client::new(demand.into()).with_weight(rng.random_range(0.5..2.0)).with_penalty(penalty)
    });
    let distances = Array2::from_shape_simple_fn((SITES, CLIENTS), || {
        if rng.random_bool(0.15) { f64::INFINITY } else { rng.random_range(0.0..10.0) }
    });
    let builder = Problem::builder(sites.into(), clients.into(), Distances::dense(distances))
        .objective(*[Cost, Cost, Profit, Coverage, FewestSites, Center].choose(rng).unwrap())
        .sourcing(*[Sourcing::Split, Sourcing::Single].choose(rng).unwrap());
    if rng.random_bool(0.4) { builder.open(2) } else { builder }.build().unwrap()
}

/// The best plan with exactly the sites in `mask` and its minimised objective, with counts and
/// statuses set aside.
fn best_with(problem: &Problem, mask: usize) -> Option<(f64, Plan)> {
    let relaxed = problem.to_builder().min_open(0).max_open(None);
    let relaxed = relaxed.map_sites(|_, site| site.with_status(SiteStatus::Candidate));
    let relaxed = relaxed.build().unwrap();
    let open: Vec<usize> = (0..SITES).filter(|site| mask >> site & 1 == 1).collect();
    let mut pieces = Vec::new();
    for client in 0..CLIENTS {
        let splits = problem.sourcing() == Sourcing::Split && problem.demand(client) == 2.0;
        pieces.extend(if splits { vec![(client, 0.5); 2] } else { vec![(client, 1.0)] });
    }
    let choices = open.len() + 1;
    let plans = (0..choices.pow(pieces.len() as u32)).filter_map(|mut code| {
        let assignments = pieces.iter().filter_map(|&(client, share)| {
            let site = open.get(code % choices);
            code /= choices;
            Some(Assignment::new(*site?, client, share))
        });
        let plan = Plan::new(open.clone(), assignments);
        let found = check(&relaxed, &plan);
        found.is_feasible().then(|| (problem.objective_from_cost(found.objective()), plan))
    });
    plans.min_by(|a, b| a.0.total_cmp(&b.0))
}

/// Asserts that `effect` is true of the real loss, and counts it by kind.
fn audit(effect: Effect, truth: Option<f64>, tally: &mut [usize; 3], seed: u64) {
    let (kind, holds) = match effect {
        Effect::Exactly(loss) => (0, truth.is_some_and(|truth| (truth - loss).abs() < 1e-6)),
        Effect::AtLeast(loss) => (1, truth.is_none_or(|truth| truth > loss - 1e-6)),
        Effect::Impossible => (2, truth.is_none()),
        Effect::NotReached => (2, false),
    };
    assert!(holds, "seed {seed}: {effect:?}, but the truth is {truth:?}");
    tally[kind] += 1;
}

#[test]
fn every_figure_agrees_with_enumeration() {
    let mut tally = [0; 3];
    for seed in 0..250 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let problem = random_problem(rng);
        let best: Vec<_> = (0..1 << SITES).map(|mask| best_with(&problem, mask)).collect();
        let allowed =
            |mask: usize| best[mask].as_ref().filter(|b| check(&problem, &b.1).is_feasible());
        let masks: Vec<usize> = (0..1 << SITES).filter(|&mask| allowed(mask).is_some()).collect();
        let optimum = masks.iter().map(|&mask| allowed(mask).unwrap().0).reduce(f64::min);
        for &mask in &masks {
            let (value, plan) = allowed(mask).unwrap();
            let bound = optimum.map(|cost| problem.objective_from_cost(cost));
            let bound = bound.filter(|_| rng.random_bool(0.7));
            let outcome = Outcome::solved(&problem, plan.clone(), bound, StoppedBy::Time).unwrap();
            let found = what_ifs(&problem, &outcome, &Stop::never()).unwrap();
            let loss = |best: Option<&(f64, Plan)>| best.map(|best| best.0 - value);
            assert_eq!(found.reassignment_gain, None, "seed {seed}");
            for (&site, &effect) in plan.open().iter().zip(&found.closings) {
                audit(effect, loss(best[mask ^ 1 << site].as_ref()), &mut tally, seed);
                let ways = (0..SITES).filter(|&new| !plan.is_open(new));
                let swap = |new: usize| loss(allowed(mask ^ 1 << site | 1 << new));
                let replacement = found.replacements.get(&site);
                let effect = replacement.map_or(Effect::Impossible, |way| way.effect);
                audit(effect, ways.filter_map(swap).reduce(f64::min), &mut tally, seed);
                if let Some(way) = replacement {
                    audit(effect, swap(way.site), &mut tally, seed);
                }
            }
            for site in (0..SITES).filter(|&site| !plan.is_open(site)) {
                let ways = plan.open().iter().map(|open| mask ^ 1 << open).chain([mask]);
                let truth = ways.filter_map(|way| loss(allowed(way | 1 << site))).reduce(f64::min);
                let opening = found.openings.iter().find(|opening| opening.site == site);
                audit(opening.map_or(Effect::Impossible, |o| o.effect), truth, &mut tally, seed);
                if let Some(&Opening { replaces, effect, .. }) = opening {
                    let way = mask ^ replaces.map_or(0, |open| 1 << open) | 1 << site;
                    audit(effect, loss(allowed(way)), &mut tally, seed);
                }
            }
            assert!(found.openings.is_sorted_by_key(|opening| opening.effect.loss()));
        }
    }
    assert!(tally.iter().all(|&count| count > 200), "some kind is barely tested: {tally:?}");
}

/// Sites that would save the most as additions lie far from the open ones, but those that come
/// nearest to opening lie next to them.
#[test]
fn the_best_swaps_are_found_among_many_closed_sites() {
    const TOWNS: usize = 3;
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let mut place = |at: usize| {
        let west = (at % TOWNS) as f64 * 10.0;
        Point::new(west + rng.random_range(0.0..1.0), rng.random_range(0.0..1.0))
    };
    let points: Vec<Point> = (0..600).map(&mut place).collect();
    let cost_for = |town: usize, site: usize| -> f64 {
        let clients = points.iter().skip(town).step_by(TOWNS);
        clients.map(|&client| Metric::Euclidean.distance(points[site], client)).sum()
    };
    let ranked: [Vec<usize>; TOWNS] = std::array::from_fn(|town| {
        let mut sites: Vec<usize> = (town..points.len()).step_by(TOWNS).collect();
        sites.sort_by(|&a, &b| cost_for(town, a).total_cmp(&cost_for(town, b)));
        sites
    });
    let distances = Distances::from_points(points.clone(), points.clone(), Metric::Euclidean);
    let (sites, clients) = (vec![Site::new(0.0); 600], vec![Client::new(1.0); 600]);
    let problem = Problem::builder(sites, clients, distances).open(TOWNS).build().unwrap();
    let assignments = (0..600).map(|client| Assignment::whole(ranked[client % TOWNS][0], client));
    let plan = Plan::new(ranked.iter().map(|sites| sites[0]), assignments);
    let outcome = Outcome::solved(&problem, plan.clone(), None, StoppedBy::Time).unwrap();

    let found = what_ifs(&problem, &outcome, &Stop::never()).unwrap();
    assert!(found.tried < found.candidates);
    for sites in &ranked {
        assert_eq!(found.replacements[&sites[0]].site, sites[1]);
    }
    let loss =
        |site| cost_for(site % TOWNS, site) - cost_for(site % TOWNS, ranked[site % TOWNS][0]);
    let mut closed: Vec<usize> = (0..600).filter(|&site| !plan.is_open(site)).collect();
    closed.sort_by(|&a, &b| loss(a).total_cmp(&loss(b)));
    let listed: Vec<usize> = found.openings.iter().map(|opening| opening.site).collect();
    assert_eq!(listed[..8], closed[..8]);
}

/// Two free sites, with the one client sent to the dearer.
fn careless_plan() -> (Problem, Outcome) {
    let costs = Array2::from_shape_vec((3, 1), vec![1.0, 4.0, 2.0]).unwrap();
    let problem =
        Problem::from_costs(vec![Site::new(0.0); 3], vec![Client::new(1.0)], costs).unwrap();
    let plan = Plan::new([0, 1], [Assignment::whole(1, 0)]);
    let outcome = Outcome::solved(&problem, plan, None, StoppedBy::LocalOptimum).unwrap();
    (problem, outcome)
}

#[test]
fn changes_are_measured_from_the_plan_as_it_stands() {
    let (problem, outcome) = careless_plan();
    let found = what_ifs(&problem, &outcome, &Stop::never()).unwrap();
    assert_eq!(found.reassignment_gain, Some(3.0));
    assert_eq!(found.closings, [Effect::Exactly(0.0), Effect::Exactly(-3.0)]);
}

#[test]
fn nothing_is_claimed_once_time_is_up() {
    let (problem, outcome) = careless_plan();
    let found = what_ifs(&problem, &outcome, &Stop::after(Duration::ZERO)).unwrap();
    assert_eq!(found.closings, [Effect::NotReached; 2]);
    assert!(found.ran_out_of_time && found.openings.is_empty());
}
