//! The objective against the swept value, as a table with bars.

use fl_core::Status;
use fl_study::{Step, Sweep, objective_label};

use super::access;
use super::text::{number, percent, printable, table};

const BAR: usize = 16;

pub(crate) fn sweep_table(sweep: &Sweep) -> String {
    let (problem, steps) = (sweep.problem(), sweep.steps());
    let solved = || steps.iter().filter_map(|step| Some((step.value, step.objective?)));
    let largest = solved().fold(0.0, |largest: f64, (_, value)| largest.max(value.abs()));
    let gap = |step: &Step| step.gap.filter(|_| step.status != Status::Optimal);
    let has_gaps = steps.iter().any(|step| gap(step).is_some());
    let label = sweep.label();
    let swept = if sweep.option() == "open" { "Sites" } else { &label };
    let (is_count, is_level) =
        (["open", "add"].contains(&sweep.option()), label == "Service level (%)");
    let mut header = vec![swept, "Status"];
    header.extend((!is_count).then_some("Open"));
    header.extend([objective_label(problem), "Change"]);
    header.extend(is_level.then_some("Per point").into_iter().chain(has_gaps.then_some("Gap")));
    header.extend(problem.measures().iter().map(|measure| &*measure.name));
    let mut rows = vec![header.into_iter().map(String::from).collect()];
    for (position, step) in steps.iter().enumerate() {
        let cell = |figure: Option<f64>| figure.map(number).unwrap_or_default();
        let previous = position.checked_sub(1).map(|before| &steps[before]);
        let change =
            previous.and_then(|it| Some((step.objective? - it.objective?, step.value - it.value)));
        let mut row = vec![number(step.value), step.status.name().into()];
        row.extend((!is_count).then(|| cell(step.sites.map(|count| count as f64))));
        row.extend([cell(step.objective), cell(change.map(|(by, _)| by))]);
        row.extend(is_level.then(|| cell(change.map(|(by, points)| by / points))));
        row.extend(has_gaps.then(|| gap(step).map(percent).unwrap_or_default()));
        row.extend((0..problem.measures().len()).map(|at| cell(step.measures.get(at).copied())));
        rows.push(row);
    }
    let accesses = Vec::from_iter(steps.iter().map(|step| step.access.as_ref()));
    access::add_columns(&mut rows, &accesses);
    for (row, step) in rows[1..].iter_mut().zip(steps) {
        let length = step.objective.map_or(0.0, |value| value.abs() / largest * BAR as f64);
        row.push(format!("{:<BAR$}", "#".repeat(length.round() as usize)));
    }

    let mut text = table(&rows);
    text += &access::side_by_side(steps.iter().map(|step| number(step.value)), &accesses);
    let sign = if problem.objective().is_maximised() { -1.0 } else { 1.0 };
    if let Some((value, _)) = solved().min_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1))) {
        text += &match sweep.option() {
            "open" => format!("\nThe best of these plans opens {value}.\n"),
            "add" => format!("\nThe best of these plans adds {value}.\n"),
            _ => String::new(),
        };
    }
    // The step that is nearest to having a plan says most about what would do.
    let mut reasons = steps.iter().filter_map(|step| Some((step.value, step.reason.as_ref()?)));
    let loosens = match solved().next() {
        Some((value, _)) => value > steps[0].value,
        None => {
            is_count || ["budget", "max-distance", "capacity", "max-open"].contains(&sweep.option())
        }
    };
    let nearest = if loosens { reasons.next_back() } else { reasons.next() };
    if let Some((value, reason)) = nearest.filter(|_| !is_count || solved().next().is_none()) {
        text += &format!("\nInfeasible with {}: {}\n", sweep.flag_at(value), printable(reason));
    }
    text
}
