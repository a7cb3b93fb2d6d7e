//! Branch and cut: presolve into parts, then for each a root, and a tree or a restart.

mod branching;
mod domain;
mod heuristics;
mod parts;
mod presolve;
mod relaxation;
mod request;
mod root;
mod schedule;
mod team;
mod tree;

use std::sync::Arc;

use crate::audit::Known;
use crate::incumbent::Restricted;
use crate::model::Model;
use crate::program::{Program, Row};
use domain::Domain;
use relaxation::{Context, Relaxation};
pub use request::Request;
use request::Search;
use root::{Next, Root};

/// Searches for solutions that beat the request's incumbent, and for a bound.
pub async fn solve(program: &Program, request: Request<'_>) {
    request.incumbent.report(program.least_cost(), 0);
    let model = Model::new(Arc::new(program.clone()));
    let domain = Domain::new(&model, program.lower.clone(), program.upper.clone());
    solve_within(&model, &[], domain, request).await;
}

fn solve_within<'a>(
    model: &'a Model,
    cuts: &'a [Arc<Row>],
    domain: Domain,
    request: Request<'a>,
) -> Search<'a> {
    Box::pin(parts::solve(model, cuts, domain, request, solve_connected))
}

fn solve_connected<'a>(program: Program, cuts: &'a [Arc<Row>], request: Request<'a>) -> Search<'a> {
    Box::pin(async move {
        let known = request.known.clone().map(|values| Known::new(&program, values, "presolve"));
        let model = Model::new(Arc::new(program));
        let context = Context {
            model: &model,
            incumbent: request.incumbent,
            goal: model.program.goal(request.gap),
            stop: request.clock.stop(),
            known: known.as_ref(),
        };
        let relaxation = Relaxation::new(context, cuts, request.seed);
        let mut root = Root::new(relaxation, &request, solve_within);
        let mut next = root.solve().await;
        if next == Next::Branch {
            next = team::branch(&mut root).await;
        }
        root.report(root.bound, 1);
        if next == Next::Restart {
            let rest = Restricted::to_all(request.incumbent, root.relaxation.discarded);
            let known = root.relaxation.known().map(|known| known.values.clone());
            let (cuts, domain) = (root.relaxation.active_cuts(), root.relaxation.domain.clone());
            drop(root);
            let request = Request { incumbent: &rest, known, ..request.clone() };
            solve_within(&model, &cuts, domain, request).await;
        }
    })
}
