//! How far everyone is from a site: a line for one plan, and columns for several.

use fl_core::{Access, DistanceUnit, Problem};

use super::text::{number, share};

/// To four digits, or to a whole number.
fn rough(distance: f64) -> String {
    let digits = format!("{distance:.3e}").parse().unwrap_or(distance);
    number(if distance.abs() < 1e3 { digits } else { distance.round() })
}

/// A paragraph, which is empty where the pairs' values are prizes.
pub(super) fn paragraph(problem: &Problem, access: Option<&Access>) -> String {
    let Some(access) = access else { return String::new() };
    let named = ["mean", "median", "90% within", "worst"].into_iter().zip(access.figures());
    let parts = named.filter_map(|(name, (_, value))| Some(format!("{name} {}", rough(value?))));
    let mut text = Vec::from_iter(parts).join(", ");
    if text.is_empty() {
        return text;
    }
    let measure = match problem.distance_unit() {
        Some(DistanceUnit::KILOMETRE) => "Kilometres",
        Some(DistanceUnit::MINUTE) => "Minutes",
        _ => "Distance",
    };
    text = format!("\n{measure} to a site, for everyone: {text}\n");
    if let Some(served) = access.served.filter(|&served| served < 1.0) {
        text += &format!("The plan serves {} of the weight. ", share(served));
        text += "The rest counts at its nearest open site";
        if access.unreachable > 0.0 {
            text += &format!(", but for {} that has no route to one", number(access.unreachable));
        }
        text += ".\n";
    }
    text
}

/// Adds a column for each figure to a table that has a header, and then a row for each of `plans`.
/// Those that would say the same of every plan, that all are served or have a route, are left out.
pub(super) fn add_columns(rows: &mut [Vec<String>], plans: &[Option<&Access>]) {
    type Column = (&'static str, fn(f64) -> String, Option<f64>);
    let columns: [Column; 6] = [
        ("Mean", rough, None),
        ("Median", rough, None),
        ("90%", rough, None),
        ("Worst", rough, None),
        ("Served", share, Some(1.0)),
        ("No route", number, Some(0.0)),
    ];
    for (at, (heading, show, usual)) in columns.into_iter().enumerate() {
        let figures = || plans.iter().map(|&access| access?.figures()[at].1);
        if figures().flatten().any(|figure| Some(figure) != usual) {
            let cells = figures().map(|figure| figure.map(show).unwrap_or_default());
            let cells = [heading.to_owned()].into_iter().chain(cells);
            rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
        }
    }
}
