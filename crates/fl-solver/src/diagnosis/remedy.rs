//! The budget, or the service level, that would give a plan with every other rule as it is.

use fl_core::ndarray::Array2;
use fl_core::quantity::tidied;
use fl_core::{
    CostBasis, Distances, Feature, Infeasibility, OPTIMAL_GAP, Objective, Problem, ProblemBuilder,
    find_obvious_infeasibility,
};

use crate::findings::Findings;
use crate::reductions;
use crate::request::{Goal, Request};
use crate::rules::{SiteRow, detach_budget};

const WORK: u64 = 1_000_000_000;

/// The best service level takes a table of every pair.
const MOST_CELLS: usize = 1 << 24;

pub(crate) fn with_remedies(
    problem: &Problem,
    reason: Infeasibility,
    request: Request,
) -> Infeasibility {
    let request = Request { work_limit: WORK, ..request.unrelated(Goal::Gap(OPTIMAL_GAP)) };
    let remedies = [least_budget(problem, request), best_service_level(problem, request)];
    let stated = reason.to_string();
    // The reason may have said as much already.
    let new = remedies.into_iter().flatten().filter(|remedy| !stated.contains(remedy));
    let message = [stated.clone()].into_iter().chain(new).collect::<Vec<_>>().join("; ");
    Infeasibility::new(message)
        .with_sites(reason.sites().to_vec())
        .with_clients(reason.clients().to_vec())
}

/// A least-cost problem in which neither units nor suppliers cost anything.
fn without_running_costs(variant: ProblemBuilder) -> ProblemBuilder {
    (variant.objective(Objective::Cost).inbound_rate(0.0))
        .map_sites(|_, site| site.with_unit_cost(0.0))
        .map_suppliers(|_, supplier| supplier.with_fixed_cost(0.0).with_unit_cost(0.0))
}

fn solve(variant: ProblemBuilder, side_rows: &[SiteRow], request: Request) -> Option<Findings> {
    let variant = variant.build().ok().filter(|it| find_obvious_infeasibility(it).is_none())?;
    reductions::solve(&variant, Request { side_rows, ..request })
        .ok()
        .filter(|found| found.best.is_some())
}

fn least_budget(problem: &Problem, request: Request) -> Option<String> {
    problem.budget()?;
    let variant = without_running_costs(problem.to_builder().budget(None).rate(0.0)).map_clients(
        |position, client| client.with_penalty(problem.penalty(position).map(|_| 0.0)),
    );
    let found = solve(variant, &[], request)?;
    let serves_all = (0..problem.client_count()).all(|client| problem.penalty(client).is_none());
    let (budget, purpose) = (
        tidied(found.cost()),
        if serves_all { "serves everyone" } else { "keeps the other rules" },
    );
    Some(match found.is_complete {
        true => format!("a budget of {budget} is the least that {purpose}"),
        false => format!(
            "a budget of {budget} {purpose}, and none below {} does",
            tidied(found.bound.max(problem.budget()?))
        ),
    })
}

/// Each unit of weight that is not served from nearby costs one.
fn best_service_level(problem: &Problem, request: Request) -> Option<String> {
    let shape = (problem.site_count(), problem.client_count());
    let level = problem
        .service_level()
        .filter(|_| problem.has(Feature::ServiceLevel) && shape.0 * shape.1 <= MOST_CELLS)?;
    let is_far = Array2::from_shape_fn(shape, |(site, client)| {
        problem
            .allowed_distance(site, client)
            .map_or(f64::INFINITY, |distance| f64::from(distance > level.distance()))
    });
    let mut side_rows = Vec::new();
    let variant =
        without_running_costs(detach_budget(problem, problem.to_builder(), &mut side_rows))
            .service_level(None)
            .distances(Distances::dense(is_far))
            .cost_basis(CostBasis::Unit)
            .rate(1.0)
            .map_sites(|_, site| site.with_fixed_cost(0.0))
            .map_clients(|position, client| {
                client.with_max_distance(None).with_penalty(problem.penalty(position).map(|_| 1.0))
            });
    let found = solve(variant, &side_rows, request)?;
    let hundredths = |far: f64| 1e4 * (1.0 - far / problem.total_weight());
    // Rounded down, so that it works as advice.
    let (reached, distance) =
        (tidied((hundredths(found.cost()) + 1e-8).floor() / 100.0), tidied(level.distance()));
    Some(match found.is_complete {
        true => format!("at most {reached}% can be served within {distance}"),
        false => {
            let most = (hundredths(found.bound).ceil() / 100.0).min(100.0 * level.share());
            format!(
                "{reached}% can be served within {distance}, and no more than {}%",
                tidied(most)
            )
        }
    })
}
