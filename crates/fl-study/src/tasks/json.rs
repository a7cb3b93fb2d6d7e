//! The pieces of an answer that the tasks share. A whole one is [`fl_io::Answer`].

use std::collections::BTreeSet;

use fl_core::{Assessment, Feature, Objective, Plan, Problem};
use serde_json::{Value, json};

use super::solve::Solved;

/// An answer without its assignments.
pub(crate) fn brief_of(solved: &Solved) -> Value {
    let (problem, outcome) = (solved.problem(), solved.outcome());
    let mut fields = json!({
        "status": outcome.status().name(),
        "stopped_by": outcome.stopped_by().name(),
        "objective": outcome.objective(),
        "bound": outcome.bound(),
        "gap": outcome.gap(),
        "access": solved.access().map(fl_io::access_json),
        "open": outcome.plan().map_or(json!([]), |plan| open_ids(problem, plan)),
    });
    if let Some(plan) = outcome.plan() {
        add_sizes_and_suppliers(problem, plan, &mut fields);
    }
    add_horizon(problem, outcome.assessment(), &mut fields);
    if let Some(reason) = outcome.infeasibility() {
        fields["reason"] = reason.to_string().into();
    }
    if solved.job.settings.placing.is_asked() {
        fields["locations"] = solved.answer().locations().into();
    }
    fields
}

/// What the ids of the open sites leave unsaid, where the problem has such things.
pub(crate) fn add_sizes_and_suppliers(problem: &Problem, plan: &Plan, fields: &mut Value) {
    if problem.has(Feature::Sizes) {
        fields["sizes"] = plan.open().iter().map(|&site| problem.size(site)).collect();
    }
    if problem.has(Feature::Suppliers) {
        let last =
            plan.slices().iter().rev().take(problem.future_count() * problem.product_count());
        let open = BTreeSet::from_iter(last.flat_map(Plan::open_suppliers));
        fields["open_suppliers"] = open.into_iter().map(|&at| problem.supplier_id(at)).collect();
    }
}

pub(crate) fn add_horizon(problem: &Problem, found: Option<&Assessment>, fields: &mut Value) {
    fl_io::horizon_json(problem, found).into_iter().for_each(|(name, value)| fields[name] = value);
}

pub(crate) fn open_ids(problem: &Problem, plan: &Plan) -> Value {
    plan.open().iter().map(|&site| problem.site_id(site)).collect()
}

/// What the objective's value is called.
pub fn objective_label(problem: &Problem) -> &'static str {
    match problem.objective() {
        Objective::Profit => "Profit",
        Objective::Coverage if problem.decay().is_some() => "Attendance",
        Objective::Backup => "Weight with backup",
        Objective::Dispersion => "Least spacing",
        Objective::MarketShare => "Weight captured",
        Objective::Coverage => "Weight covered",
        Objective::FewestSites => "Sites",
        Objective::Center => "Worst distance",
        _ => "Total cost",
    }
}
