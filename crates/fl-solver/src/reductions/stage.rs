use std::sync::Arc;

use fl_core::{Error, Plan, Problem, ProblemBuilder};

use crate::findings::{CheckedPlan, Findings};
use crate::request::Request;
use crate::search::minimise;

/// Its findings are those of the problem that it is given.
pub(super) type Stage = fn(&Problem, Request, Rest) -> Result<Findings, Error>;

/// The stages after this one, and then the search.
#[derive(Clone, Copy)]
pub(super) struct Rest(pub(super) &'static [Stage]);

impl Rest {
    pub(super) fn solve(self, problem: &Problem, request: Request) -> Result<Findings, Error> {
        match self.0 {
            [next, later @ ..] => next(problem, request, Self(later)),
            [] => minimise(problem, request),
        }
    }

    /// Solves a substitute. Its errors are not the user's, so they are only `None`.
    pub(super) fn try_solve(
        self,
        substitute: ProblemBuilder,
        request: Request,
    ) -> Option<Findings> {
        self.solve(&substitute.build().ok()?, request).ok()
    }
}

/// The findings of a substitute as those of `problem`, where its costs are the same less `offset`.
/// Returns `None` if its plan does not map back to one that passes the checker.
pub(super) fn map_back(
    problem: &Problem,
    request: Request,
    found: Findings,
    offset: f64,
    map: impl FnOnce(Arc<Plan>) -> Option<Arc<Plan>>,
) -> Option<Findings> {
    let mut mapped = Findings { best: None, bound: found.bound + offset, ..found };
    if let Some(best) = found.best {
        let checked = CheckedPlan::new(problem, request.side_rows, map(best.plan)?)?;
        if found.bound >= best.cost {
            // A proof survives the rounding of the offset.
            mapped.bound = checked.cost.min(mapped.bound + best.rounding + checked.rounding);
        }
        mapped.best = Some(checked);
    }
    Some(mapped)
}

/// A start as a hint alone.
pub(super) fn facilities_only(plan: &Plan) -> Plan {
    Plan::new(plan.open().iter().copied(), [])
        .with_shipments(plan.open_suppliers().iter().copied(), [])
}
