use fl_core::ndarray::array;
use fl_core::transport::Transport;
use fl_core::{Assignment, Client, Distances, Site};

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
    let mut moves = Neighbourhood::new(&problem, &solution, method, &Stop::never()).unwrap();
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
        let mut moves = Neighbourhood::new(&problem, &solution, method, &Stop::never()).unwrap();
        let some_or_none =
            |sites: &[usize]| sites.iter().copied().map(Some).chain([None]).collect();
        let (drops, adds): (Vec<_>, Vec<_>) =
            (some_or_none(&solution.used), some_or_none(&solution.unused));
        for (&drop, &add) in drops.iter().flat_map(|drop| adds.iter().map(move |add| (drop, add))) {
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
