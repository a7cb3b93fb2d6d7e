use fl_core::ndarray::array;
use fl_core::transport::Transport;
use fl_core::{Assignment, Client, Distances, Site, Stop};

use super::*;
use crate::{FixedCosts, generate};

/// Sites 0 and 1 are used. Site 0 sends 4 units to client 0 at 9 each and has no room left; site 1
/// sends 4 to client 1 at 6 and has room for 2. Site 2, of capacity 5, would charge 8 and 1.
fn worked_savings(method: Method) -> [f64; 4] {
    let site = |fixed_cost, capacity| Site::new(fixed_cost).with_capacity(capacity);
    let sites = vec![site(20.0, 4.0), site(30.0, 6.0), site(10.0, 5.0)];
    let unit_costs = Distances::dense(array![[9.0, 9.0], [7.0, 6.0], [8.0, 1.0]]);
    let problem = Problem::builder(sites, vec![Client::new(4.0); 2], unit_costs).build().unwrap();
    let solution = Solution::new(&problem, [0, 1].map(|at| Assignment::whole(at, at)).into_iter());
    let settings = Settings::default().with_method(method);
    let mut moves = Neighbourhood::new(&problem, &solution, &settings).unwrap();
    let newcomer = moves.newcomer(2);
    let add = Some(&newcomer);
    [(Some(0), None), (None, add), (Some(0), add), (Some(1), add)]
        .map(|(drop, add)| moves.estimate(drop, add).saving)
}

/// - Dropping 0 fails: 4 units do not fit into 2.
/// - Adding 2: Method 2 takes client 1 (4 × 5) and a unit of client 0 (1), less 10, so 11.
///   Method 1 takes the dearer client 0 first (4 × 1) and a unit of client 1 (5), so −1.
/// - 0 for 2: two units go to site 1 (2 × 2) and two to site 2 (2 × 1), whose other three take
///   from client 1 (3 × 5): 20 + 4 + 2 + 15 − 10 = 31.
/// - 1 for 2: client 1 goes to site 2 (4 × 5), whose last unit takes from client 0 (1):
///   30 + 20 + 1 − 10 = 41.
#[test]
fn a_worked_case() {
    assert_eq!(worked_savings(Method::Two), [f64::NEG_INFINITY, 11.0, 31.0, 41.0]);
    assert_eq!(worked_savings(Method::One), [f64::NEG_INFINITY, -1.0, 31.0, 41.0]);
}

/// Site 0 sends a unit each at 9, 8 and 7. Site 1, which is free, would charge 5, 10 and 6: it
/// gains 4, loses 2 and gains 1, in Method 1's order.
#[test]
fn the_readings_of_method_1_part_at_a_loss() {
    let costs = array![[9.0, 8.0, 7.0], [5.0, 10.0, 6.0]];
    let problem = Problem::from_costs(vec![Site::new(0.0); 2], vec![Client::new(1.0); 3], costs);
    let problem = problem.unwrap();
    let solution = Solution::new(&problem, (0..3).map(|client| Assignment::whole(0, client)));
    let savings = [Reading::SkipLosses, Reading::StopAtLoss, Reading::TakeLosses].map(|reading| {
        let settings = Settings::default().with_method(Method::One).with_reading(reading);
        let mut moves = Neighbourhood::new(&problem, &solution, &settings).unwrap();
        let newcomer = moves.newcomer(1);
        moves.estimate(None, Some(&newcomer)).saving
    });
    assert_eq!(savings, [5.0, 4.0, 3.0]);
}

#[test]
fn no_estimate_exceeds_what_a_solve_delivers() {
    let mut positive = 0;
    for seed in 0..40 {
        let problem = generate(FixedCosts::SquareRoot, 8, 20, 2.5, seed).unwrap();
        let solved = |is_open: &dyn Fn(usize) -> bool| {
            let mut transport = Transport::new(&problem).unwrap();
            (0..8).for_each(|site| transport.set_open(site, is_open(site)));
            Some(Solution::new(&problem, transport.solve(&Stop::never()).flows()?.shipments()))
        };
        let Some(solution) = solved(&|site| site < 5) else { continue };
        let method = [Method::One, Method::Two][seed as usize % 2];
        let settings = Settings::default().with_method(method);
        let mut moves = Neighbourhood::new(&problem, &solution, &settings).unwrap();
        for (drop, add) in every_move(&solution) {
            let newcomer = add.map(|site| moves.newcomer(site));
            let promised = moves.estimate(drop, newcomer.as_ref()).saving;
            let stays = |site| solution.used.contains(&site) && drop != Some(site);
            match solved(&|site| stays(site) || add == Some(site)) {
                Some(next) => {
                    assert!(promised.is_finite(), "seed {seed}: every pair is allowed, so it fits");
                    assert!(promised <= solution.cost - next.cost + 1e-7, "seed {seed}");
                }
                None => assert_eq!(promised, f64::NEG_INFINITY, "seed {seed}"),
            }
            positive += usize::from(promised > 0.0);
        }
    }
    assert!(positive > 100, "only {positive} moves saved anything");
}

/// Step 1 as the paper prints it: amounts, unit costs, and a fresh search for every transfer.
fn transcribed_saving(problem: &Problem, solution: &Solution, method: Method, of: Move) -> f64 {
    let c = |i, j| problem.distances().get(i, j).unwrap();
    let arcs = solution.flows.iter().flatten().map(|x| (x.site, x.client, x.share * x.demand));
    let (emptied, mut kept): (Vec<_>, Vec<_>) = arcs.partition(|&(i, ..)| of.drop == Some(i));
    let mut r: Vec<f64> =
        (0..problem.site_count()).map(|i| problem.capacity(i) - solution.load(i)).collect();
    let mut saving = of.drop.map_or(0.0, |k| problem.fixed_cost(k));
    for (k, p, mut rest) in emptied {
        while rest > 1e-9 {
            let open =
                solution.used.iter().copied().chain(of.add).filter(|&i| i != k && r[i] > 0.0);
            let Some(i) = open.min_by(|&a, &b| c(a, p).total_cmp(&c(b, p))) else {
                return f64::NEG_INFINITY;
            };
            let z = rest.min(r[i]);
            (saving, rest, r[i]) = (saving - z * (c(i, p) - c(k, p)), rest - z, r[i] - z);
        }
    }
    let Some(l) = of.add else { return saving };
    kept.retain(|&(i, j, _)| c(i, j) > c(l, j));
    let rank = |(i, j, _)| if method == Method::One { c(i, j) } else { c(i, j) - c(l, j) };
    // Of equal arcs, the first.
    while let Some(at) = (0..kept.len()).min_by(|&a, &b| rank(kept[b]).total_cmp(&rank(kept[a]))) {
        let (i, j, x) = kept.remove(at);
        let z = x.min(r[l]);
        (saving, r[l]) = (saving + z * (c(i, j) - c(l, j)), r[l] - z);
    }
    saving - problem.fixed_cost(l)
}

#[test]
fn every_estimate_is_the_papers() {
    let mut differing = 0;
    for seed in 0..20 {
        let problem = generate(FixedCosts::Constant, 16, 40, 3.0, seed).unwrap();
        let mut transport = Transport::new(&problem).unwrap();
        (0..9).for_each(|site| transport.open(site));
        let Some(flows) = transport.solve(&Stop::never()).flows() else { continue };
        let solution = Solution::new(&problem, flows.shipments());
        for (drop, add) in every_move(&solution) {
            let [first, second] = [Method::One, Method::Two].map(|method| {
                let settings = Settings::default().with_method(method);
                let mut moves = Neighbourhood::new(&problem, &solution, &settings).unwrap();
                let newcomer = add.map(|site| moves.newcomer(site));
                let ours = moves.estimate(drop, newcomer.as_ref());
                let theirs = transcribed_saving(&problem, &solution, method, ours);
                assert!(ours.saving == theirs || (ours.saving - theirs).abs() < 1e-7, "{ours:?}");
                theirs
            });
            differing += usize::from(second > first + 1e-7);
        }
    }
    assert!(differing > 100, "the methods differ on only {differing} moves");
}

/// Each drop, add and interchange.
fn every_move(solution: &Solution) -> Vec<(Option<usize>, Option<usize>)> {
    fn some_or_none(sites: &[usize]) -> impl Iterator<Item = Option<usize>> {
        sites.iter().copied().map(Some).chain([None])
    }
    let with_each_add = |drop| some_or_none(&solution.unused).map(move |add| (drop, add));
    some_or_none(&solution.used).flat_map(with_each_add).collect()
}
