//! Checks an answer against the problem alone: duals for an optimum, the cut for a shortfall.

use fl_core::quantity::total;
use fl_core::transport::{Flows, Shortfall, ShortfallKind, Solved, Transport};
use fl_core::{Problem, Stop, check};

/// A solver with just these sites open.
pub(crate) fn opened(problem: &Problem, sites: impl IntoIterator<Item = usize>) -> Transport {
    let mut transport = Transport::new(problem).unwrap();
    sites.into_iter().for_each(|site| transport.open(site));
    transport
}

pub(crate) fn open_sites(problem: &Problem, transport: &Transport) -> Vec<usize> {
    (0..problem.site_count()).filter(|&site| transport.is_open(site)).collect()
}

/// Solves, verifies the proof, and returns the cost if there is one.
pub(crate) fn certified(problem: &Problem, transport: &mut Transport) -> Option<f64> {
    let open = open_sites(problem, transport);
    match transport.solve(&Stop::never()) {
        Solved::Optimal(flows) => {
            verify_plan(problem, &flows);
            verify_prices(problem, &open, &flows);
            Some(flows.cost())
        }
        Solved::Infeasible(shortfall) => {
            verify_cut(problem, &open, &shortfall);
            None
        }
        _ => panic!("nothing asked it to stop"),
    }
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64, size: f64) {
    assert!((found - expected).abs() <= 1e-9 * size, "{found} is not {expected}");
}

fn verify_plan(problem: &Problem, flows: &Flows) {
    let assessment = check(problem, &flows.plan());
    assert_eq!(assessment.violations(), []);
    let service: f64 = assessment.assignment_costs().iter().map(|cost| cost.abs()).sum();
    let penalties = (0..problem.client_count()).filter_map(|client| problem.penalty(client));
    let size = service + penalties.map(f64::abs).sum::<f64>();
    assert_close(problem.objective_from_cost(flows.cost()), assessment.objective(), size);
    for (site, &load) in assessment.loads().iter().enumerate() {
        assert_close(flows.load(site), load, problem.total_demand());
    }
}

/// The prices are feasible for the dual problem, and their value is the cost.
fn verify_prices(problem: &Problem, open: &[usize], flows: &Flows) {
    let mut terms = Vec::new();
    for client in 0..problem.client_count() {
        let price = flows.client_price(client);
        assert!(price <= problem.penalty(client).unwrap_or(f64::INFINITY));
        // The price is itself a sum of a cost and a rent, which may cancel.
        let costs = open.iter().filter_map(|&site| problem.cost(site, client));
        let rounding = 16.0 * f64::EPSILON * costs.map(f64::abs).fold(0.0, f64::max);
        for &site in open {
            let Some(cost) = problem.cost(site, client) else { continue };
            let rent = problem.demand(client) * flows.site_price(site);
            let slack = 1e-10 * (cost.abs() + rent.abs() + price.abs()) + rounding;
            assert!(cost + rent >= price - slack, "{cost} + {rent} is below {price}");
        }
        terms.push(price);
    }
    for &site in open {
        let price = flows.site_price(site);
        terms.push(
            -price * if price > 0.0 { problem.capacity(site) } else { problem.min_load(site) },
        );
    }
    let size: f64 = terms.iter().map(|term| term.abs()).sum();
    assert!(size.is_finite(), "a site without a capacity has a positive price");
    assert_close(terms.iter().sum(), flows.cost(), size);
}

fn verify_cut(problem: &Problem, open: &[usize], shortfall: &Shortfall) {
    let (sites, clients) = (shortfall.sites(), shortfall.clients());
    assert!(sites.iter().all(|site| open.contains(site)));
    let demand = total(clients.iter().map(|&client| problem.demand(client)));
    let capacity = total(sites.iter().map(|&site| problem.capacity(site)));
    let min_load = total(sites.iter().map(|&site| problem.min_load(site)));
    let excess = match shortfall.kind() {
        ShortfallKind::Capacity => {
            assert!(!clients.is_empty());
            for &client in clients {
                assert_eq!(problem.penalty(client), None);
                let mut others = open.iter().filter(|site| !sites.contains(site));
                assert!(others.all(|&site| problem.cost(site, client).is_none()));
            }
            demand - capacity
        }
        ShortfallKind::MinLoad => {
            for client in (0..problem.client_count()).filter(|j| clients.binary_search(j).is_err())
            {
                let is_out_of_reach = sites.iter().all(|&i| problem.cost(i, client).is_none());
                assert!(is_out_of_reach || problem.demand(client) == 0.0);
            }
            min_load - demand
        }
        _ => min_load - capacity,
    };
    assert!(excess > 0.0 || sites.is_empty() && !clients.is_empty(), "{shortfall:?}");
    assert_eq!(shortfall.amount(), excess);
    assert_eq!(shortfall.explain().clients(), clients);
}
