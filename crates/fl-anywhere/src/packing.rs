//! Clients of which no two can share a new site, so that each needs one of its own.

use fl_core::{Geometry, Problem};

/// About half a second's worth. Those found by then are still apart.
const MOST_COMPARISONS: usize = 100_000_000;

/// Some such clients, of those that must be served and have none of the `required` sites in reach.
/// It stops beyond `most`.
pub(crate) fn apart(
    problem: &Problem,
    geometry: &Geometry,
    required: &[usize],
    most: usize,
) -> Vec<usize> {
    let (metric, places) = (geometry.metric(), geometry.clients());
    let reach = |client: usize| problem.clients()[client].max_distance().unwrap_or(f64::INFINITY);
    let needs_new_site = |&client: &usize| {
        problem.penalty(client).is_none()
            && required.iter().all(|&site| problem.cost(site, client).is_none())
    };
    let mut needy: Vec<usize> = (0..places.len()).filter(needs_new_site).collect();
    // A sweep packs discs more tightly than the order of a table does.
    let order = |&client: &usize| (reach(client), places[client].x);
    needy.sort_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal));
    let (mut apart, mut comparisons) = (Vec::new(), 0);
    for client in needy {
        let at = metric.embed(places[client]);
        let is_apart = |&(other, other_at): &(usize, _)| {
            comparisons += 1;
            metric.between(at, other_at) > (reach(client) + reach(other)) * (1.0 + 1e-7)
        };
        if apart.iter().rev().all(is_apart) {
            apart.push((client, at));
        }
        if apart.len() > most || comparisons > MOST_COMPARISONS {
            break;
        }
    }
    apart.into_iter().map(|(client, _)| client).collect()
}
