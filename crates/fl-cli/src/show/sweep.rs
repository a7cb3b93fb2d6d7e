//! The objective against the number of sites, as a table with bars.

use fl_core::{Problem, Status};

use super::objective_label;
use super::text::{number, percent, printable, table};
use crate::commands::Step;

const BAR: usize = 30;

pub(crate) fn sweep_table(problem: &Problem, steps: &[Step]) -> String {
    let solved = || steps.iter().filter_map(|step| Some((step.count, step.objective?)));
    let largest = solved().fold(0.0, |largest: f64, (_, value)| largest.max(value.abs()));
    let gap = |step: &Step| step.gap.filter(|_| step.status != Status::Optimal);
    let gaps = if steps.iter().any(|step| gap(step).is_some()) { "Gap" } else { "" };
    let header = ["Sites", "Status", objective_label(problem), "Change", gaps];
    let mut rows = vec![header.map(String::from).to_vec()];
    let mut previous = None;
    for step in steps {
        let change = step.objective.zip(previous).map(|(now, before): (f64, f64)| now - before);
        let length = step.objective.map_or(0.0, |value| value.abs() / largest * BAR as f64);
        rows.push(vec![
            step.count.to_string(),
            step.status.name().into(),
            step.objective.map(number).unwrap_or_default(),
            change.map(number).unwrap_or_default(),
            gap(step).map(percent).unwrap_or_default(),
            format!("{:<BAR$}", "#".repeat(length.round() as usize)),
        ]);
        previous = step.objective;
    }

    let mut text = table(&rows);
    let sign = if problem.objective().is_maximised() { -1.0 } else { 1.0 };
    if let Some((count, _)) = solved().min_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1))) {
        text += &format!("\nThe best of these plans opens {count}.\n");
    } else if let Some(Step { count, reason: Some(reason), .. }) = steps.last() {
        text += &format!("\nInfeasible with {count} open: {}\n", printable(reason));
    }
    text
}
