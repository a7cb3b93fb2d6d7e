//! A bare point means little to a reader, so each new site is named after the nearest client.

use fl_core::{Error, Problem};

/// `problem`, with names for its last `placed` sites. The clients' names are those of `given`.
pub(super) fn after_nearest_clients(
    problem: &Problem,
    given: &Problem,
    placed: usize,
) -> Result<Problem, Error> {
    let nearest_client = |site| {
        let mut nearest = (f64::INFINITY, 0);
        problem.distances().for_each_client(site, |client, distance| {
            if distance < nearest.0 {
                nearest = (distance, client);
            }
        });
        nearest.1
    };
    let name = |site: usize| {
        if site + placed < problem.site_count() {
            return problem.site_name(site).unwrap_or_default().to_owned();
        }
        let client = nearest_client(site);
        format!("near {}", given.client_name(client).unwrap_or(&given.client_id(client)))
    };
    problem.to_builder().site_names((0..problem.site_count()).map(name)).build()
}
