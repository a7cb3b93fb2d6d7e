//! The optimum by trying every partition of the clients. It shares nothing with the solver: each
//! part's best point is found by nested golden-section search.

use fl_core::{Point, Problem, SiteStatus};

/// The least of a function that falls and then rises between `low` and `high`.
fn least(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    let ratio = (5f64.sqrt() - 1.0) / 2.0;
    let (mut a, mut b) = (high - ratio * (high - low), low + ratio * (high - low));
    let (mut at_a, mut at_b) = (function(a), function(b));
    for _ in 0..60 {
        if at_a < at_b {
            (high, b, at_b) = (b, a, at_a);
            a = high - ratio * (high - low);
            at_a = function(a);
        } else {
            (low, a, at_a) = (a, b, at_b);
            b = low + ratio * (high - low);
            at_b = function(b);
        }
    }
    at_a.min(at_b)
}

/// The least haulage from one point to all of `part`; infinite if no point reaches them all.
fn haulage(problem: &Problem, part: &[usize]) -> f64 {
    /// Far above any gradient of the cost, so that the penalty is exact.
    const STEEP: f64 = 1e4;
    let geometry = problem.distances().geometry().unwrap();
    let (metric, places) = (geometry.metric(), geometry.clients());
    let member = |&client: &usize| {
        let limit = problem.clients()[client].max_distance().unwrap_or(f64::INFINITY);
        (metric.embed(places[client]), problem.cost_per_distance(client), limit)
    };
    let members: Vec<_> = part.iter().map(member).collect();
    let range = |axis: fn(&Point) -> f64| {
        let along = || places.iter().map(axis);
        (along().fold(f64::MAX, f64::min) - 1.0, along().fold(f64::MIN, f64::max) + 1.0)
    };
    let ((west, east), (south, north)) = (range(|p| p.x), range(|p| p.y));
    let best = |share_of_cost: f64| {
        let value = |point: Point| {
            let from = metric.embed(point);
            let mut sum = 0.0;
            for &(at, weight, limit) in &members {
                let distance = metric.between(from, at);
                sum += share_of_cost * weight * distance + STEEP * (distance - limit).max(0.0);
            }
            sum
        };
        least(west, east, |x| least(south, north, |y| value(Point::new(x, y))))
    };
    let is_limited = part.iter().any(|&client| problem.clients()[client].max_distance().is_some());
    if is_limited && best(0.0) > 0.0 { f64::INFINITY } else { best(1.0) }
}

/// The least cost with every client whole; infinite if there is no such plan. The last site is the
/// pattern for the new ones, and the others are required.
pub(crate) fn least_cost(problem: &Problem) -> f64 {
    let (clients, pattern) = (problem.client_count(), problem.site_count() - 1);
    assert_eq!(problem.sites()[pattern].status(), SiteStatus::Candidate);
    let members = |set: usize| (0..clients).filter(move |client| set >> client & 1 == 1);
    let sets = || 0..1usize << clients;
    let costs_at = |site: usize| -> Vec<f64> {
        let cost = |set| {
            let load: f64 = members(set).map(|client| problem.demand(client)).sum();
            if load < problem.min_load(site) || load > problem.capacity(site) {
                return f64::INFINITY;
            }
            problem.fixed_cost(site)
                + match site == pattern {
                    true => {
                        problem.unit_cost(site) * load
                            + haulage(problem, &members(set).collect::<Vec<_>>())
                    }
                    false => {
                        members(set).map(|j| problem.cost(site, j).unwrap_or(f64::INFINITY)).sum()
                    }
                }
        };
        sets().map(cost).collect()
    };
    let with_one_more = |so_far: &[f64], site: &[f64]| -> Vec<f64> {
        let parts = |set: usize| sets().filter(move |part| part & !set == 0);
        let best = |set| {
            parts(set).map(|part| site[part] + so_far[set ^ part]).fold(f64::INFINITY, f64::min)
        };
        sets().map(best).collect()
    };
    let unserved = |set| members(set).map(|j| problem.penalty(j).unwrap_or(f64::INFINITY)).sum();
    let mut so_far: Vec<f64> = sets().map(unserved).collect();
    for site in 0..pattern {
        so_far = with_one_more(&so_far, &costs_at(site));
    }
    let (new_site, mut best) = (costs_at(pattern), f64::INFINITY);
    for open in pattern..=problem.max_open().unwrap_or(pattern + clients) {
        if open >= problem.min_open() {
            best = best.min(so_far[(1 << clients) - 1]);
        }
        so_far = with_one_more(&so_far, &new_site);
    }
    best
}
