use fl_anywhere::{Placement, Settings, solve};
use fl_core::{Client, Distances, Metric, Point, Problem, ProblemBuilder, Site};

/// Clients at `places`, with `required` sites and then one candidate like `new_site`.
pub(crate) fn draft(
    places: &[Point],
    clients: Vec<Client>,
    required: &[(Point, Site)],
    new_site: Site,
    metric: Metric,
) -> ProblemBuilder {
    let required =
        required.iter().map(|&(at, site)| (at, site.with_status(fl_core::SiteStatus::Required)));
    let (points, sites) = required.chain([(places[0], new_site)]).unzip();
    Problem::builder(sites, clients, Distances::from_points(points, places.to_vec(), metric))
}

/// Equal clients in the plane.
pub(crate) fn plane(places: &[(f64, f64)], client: Client, new_site: Site) -> ProblemBuilder {
    let places: Vec<Point> = places.iter().map(|&(x, y)| Point::new(x, y)).collect();
    draft(&places, vec![client; places.len()], &[], new_site, Metric::Euclidean)
}

pub(crate) fn place(problem: ProblemBuilder) -> Placement {
    solve(&problem.build().unwrap(), &Settings::default()).unwrap()
}
