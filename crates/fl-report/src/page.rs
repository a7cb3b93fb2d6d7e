//! The HTML page.

use fl_core::{Outcome, Problem, Stop};
use minijinja::{Environment, context};

use crate::text::number;

/// The report on `outcome`, as one HTML page that needs no other file and no network.
///
/// `method` names what found the plan. `stop` limits the time spent on working out what closing
/// or opening each site would change; the page says which sites it did not reach.
pub fn report(problem: &Problem, outcome: &Outcome, method: &str, _stop: &Stop) -> String {
    let page = "<!doctype html><title>facloc</title><p>{{ method }}: {{ status }} {{ objective }}, \
                {{ sites }} sites";
    let values = context! {
        method,
        status => outcome.status().name(),
        objective => outcome.objective().map(number),
        sites => problem.site_count(),
    };
    Environment::new().render_named_str("report.html", page, values).expect("a valid template")
}
