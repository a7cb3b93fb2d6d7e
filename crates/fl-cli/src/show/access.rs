//! How far everyone is from a site: lines for one plan, and columns for several.

use fl_core::{Access, DistanceUnit, District, Problem};

use super::text::{number, share, table};

/// Longer lists belong in the files of `--out`.
const MOST_DISTRICTS: usize = 40;
const MOST_PLANS: usize = 13;

/// To four digits, or to a whole number.
fn rough(distance: f64) -> String {
    let digits = format!("{distance:.3e}").parse().unwrap_or(distance);
    number(if distance.abs() < 1e3 { digits } else { distance.round() })
}

/// A paragraph, which is empty where the pairs' values are prizes, and any districts.
pub(super) fn paragraph(problem: &Problem, access: Option<&Access>) -> String {
    let Some(access) = access else { return String::new() };
    let named = ["mean", "median", "90% within", "worst"].into_iter().zip(access.figures());
    let parts = named.filter_map(|(name, (_, value))| Some(format!("{name} {}", rough(value?))));
    let mut text = Vec::from_iter(parts).join(", ");
    if text.is_empty() {
        return districts(access);
    }
    let measure = match problem.distance_unit() {
        Some(DistanceUnit::KILOMETRE) => "Kilometres",
        Some(DistanceUnit::MINUTE) => "Minutes",
        _ => "Distance",
    };
    text = format!("\n{measure} to a site, for everyone: {text}\n");
    if !access.bands.is_empty() {
        let band = |band: &fl_core::Band| {
            format!("{} within {}", band.share.map_or("-".into(), share), number(band.within))
        };
        text +=
            &format!("Of everyone: {}\n", Vec::from_iter(access.bands.iter().map(band)).join(", "));
    }
    if let Some(served) = access.served.filter(|&served| served < 1.0) {
        text += &format!("The plan serves {} of the weight. ", share(served));
        text += "The rest counts at its nearest open site";
        if access.unreachable > 0.0 {
            text += &format!(", but for {} that has no route to one", number(access.unreachable));
        }
        text += ".\n";
    }
    if access.past_nearest > 0.0 {
        let (past, all) = (rough(access.past_nearest), rough(access.weight));
        text += &format!("Of the weight of {all}, {past} is sent past a nearer open site.\n");
    }
    text + &districts(access)
}

fn title(district: &District) -> String {
    if district.value.is_empty() { "(none)".into() } else { district.value.clone() }
}

fn rest_of(districts: &[&District]) -> String {
    match districts.len().saturating_sub(MOST_DISTRICTS) {
        0 => String::new(),
        rest => format!("and {} more, which --out and --json list\n", number(rest as f64)),
    }
}

/// A table for each column.
fn districts(access: &Access) -> String {
    let text = access.ranked().map(|districts| {
        let shown = &districts[..districts.len().min(MOST_DISTRICTS)];
        let mut rows = vec![vec![districts[0].column.clone(), "Weight".into()]];
        rows.extend(shown.iter().map(|it| vec![title(it), rough(it.access.weight)]));
        add_columns(&mut rows, &Vec::from_iter(shown.iter().map(|it| Some(&it.access))));
        format!("\n{}{}", table(&rows), rest_of(&districts))
    });
    text.collect()
}

/// Each district's share served, or else its mean distance, under each of the `plans`.
pub(super) fn side_by_side(
    names: impl Iterator<Item = String>,
    plans: &[Option<&Access>],
) -> String {
    let has_districts = |(name, plan): (String, &Option<_>)| {
        plan.filter(|plan: &&Access| !plan.by.is_empty()).map(|plan| (name, plan))
    };
    let plans = Vec::from_iter(names.zip(plans).filter_map(has_districts));
    let Some(&(_, first)) = plans.first() else { return String::new() };
    if plans.len() > MOST_PLANS {
        return "\nThe figures for each district are in the files of --out, and in --json.\n"
            .into();
    }
    let is_by_share = plans.iter().any(|(_, plan)| plan.leaves_some_out());
    let text = first.ranked().map(|districts| {
        let figure = if is_by_share { "Served" } else { "Mean" };
        let heading = format!("{figure} by {}", districts[0].column);
        let names = plans.iter().map(|(name, _)| name.clone());
        let mut rows = vec![Vec::from_iter([heading].into_iter().chain(names))];
        for district in districts.iter().take(MOST_DISTRICTS) {
            let cells = plans.iter().map(|(_, plan)| {
                let own = plan.district(&district.column, &district.value)?;
                if is_by_share { own.served.map(share) } else { own.mean.map(rough) }
            });
            rows.push(
                [title(district)].into_iter().chain(cells.map(Option::unwrap_or_default)).collect(),
            );
        }
        format!("\n{}{}", table(&rows), rest_of(&districts))
    });
    text.collect()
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
    let mut add = |heading: String, show: fn(f64) -> String, figures: Vec<Option<f64>>| {
        let cells = figures.into_iter().map(|figure| figure.map(show).unwrap_or_default());
        rows.iter_mut()
            .zip([heading].into_iter().chain(cells))
            .for_each(|(row, cell)| row.push(cell));
    };
    for (at, (heading, show, usual)) in columns.into_iter().enumerate() {
        let figures = Vec::from_iter(plans.iter().map(|&access| access?.figures()[at].1));
        if figures.iter().flatten().any(|&figure| Some(figure) != usual) {
            add(heading.into(), show, figures);
        }
    }
    for limit in Access::band_limits(plans.iter().flatten().copied()) {
        let shares = plans.iter().map(|&access| access?.share_within(limit));
        add(format!("Within {}", number(limit)), share, shares.collect());
    }
}
