//! The objective against the swept value, as a table with bars.

use fl_core::Status;
use fl_study::{Step, Sweep, objective_label};

use super::text::{number, percent, printable, table};

const BAR: usize = 30;

pub(crate) fn sweep_table(sweep: &Sweep) -> String {
    let (problem, steps) = (sweep.problem(), sweep.steps());
    let solved = || steps.iter().filter_map(|step| Some((step.value, step.objective?)));
    let largest = solved().fold(0.0, |largest: f64, (_, value)| largest.max(value.abs()));
    let gap = |step: &Step| step.gap.filter(|_| step.status != Status::Optimal);
    let gaps = if steps.iter().any(|step| gap(step).is_some()) { "Gap" } else { "" };
    let swept = if sweep.option() == "open" { "Sites" } else { sweep.label() };
    let header = [swept, "Status", objective_label(problem), "Change", gaps];
    let mut rows = vec![header.map(String::from).to_vec()];
    let mut previous = None;
    for step in steps {
        let change = step.objective.zip(previous).map(|(now, before): (f64, f64)| now - before);
        let length = step.objective.map_or(0.0, |value| value.abs() / largest * BAR as f64);
        rows.push(vec![
            number(step.value),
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
    let at = |value: f64| format!("--{} {}", sweep.option(), number(value));
    if let Some((value, _)) = solved().min_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1))) {
        text += &match sweep.option() {
            "open" => format!("\nThe best of these plans opens {value}.\n"),
            "add" => format!("\nThe best of these plans adds {value}.\n"),
            _ => String::new(),
        };
    } else if let Some(Step { value, reason: Some(reason), .. }) = steps.last() {
        text += &format!("\nInfeasible with {}: {}\n", at(*value), printable(reason));
    }
    text
}
