//! The floors that a plan keeps, and the other best sets of sites.

use fl_core::{Assessment, Feature, Outcome, Problem};

use super::text::{listed, number, printable, table};

/// Longer lists are in the JSON.
const MOST_ROWS: usize = 20;

/// For each service level, the district that is worst off.
pub(super) fn floors(problem: &Problem, found: &Assessment) -> String {
    let floors = if problem.has(Feature::Floors) { problem.floors() } else { Vec::new() };
    let kept = Vec::from_iter(floors.iter().zip(found.floor_shares()));
    let levels = kept.chunks((kept.len() / problem.service_levels().len().max(1)).max(1));
    let line = |(floor, share): &(&fl_core::Floor, &f64)| {
        let [share, promised] = [**share, floor.level.share()].map(|share| number(100.0 * share));
        let place = floor.district.map(|name| format!(" in {}, the lowest", printable(name)));
        let (distance, place) =
            (problem.distance_in_words(floor.level.distance()), place.unwrap_or_default());
        format!("Served within {distance}: {share}%{place}, against {promised}% promised\n")
    };
    levels
        .filter_map(|districts| districts.iter().min_by(|a, b| a.1.total_cmp(b.1)))
        .map(line)
        .collect()
}

/// Each by how it differs from the first.
pub(super) fn alternatives(problem: &Problem, outcome: &Outcome) -> String {
    let Some(best) = outcome.alternatives().first() else { return String::new() };
    let titles = |sites: Vec<usize>| match sites.is_empty() {
        true => "none".to_owned(),
        false => listed(sites.into_iter().map(|site| problem.site_title(site))),
    };
    let lacking = |sites: &[usize], among: &[usize]| {
        Vec::from_iter(sites.iter().copied().filter(|site| among.binary_search(site).is_err()))
    };
    let shown = || outcome.alternatives().iter().take(MOST_ROWS);
    let figures =
        (1..).zip(shown()).map(|(rank, it)| vec![format!("{rank}."), number(it.objective)]);
    let changes = shown().map(|it| {
        let changes =
            [("with", lacking(&it.open, &best.open)), ("without", lacking(&best.open, &it.open))];
        let changes = changes.into_iter().filter(|it| !it.1.is_empty());
        let words =
            Vec::from_iter(changes.map(|(word, sites)| format!("{word} {}", titles(sites))));
        if words.is_empty() { "the plan above".into() } else { words.join("; ") }
    });
    let figures = table(&Vec::from_iter(figures));
    let rows: String = figures
        .lines()
        .zip(changes)
        .map(|(figures, change)| format!("{figures}  {change}\n"))
        .collect();
    let count = outcome.alternatives().len();
    let more =
        if count > MOST_ROWS { format!("and {} more\n", count - MOST_ROWS) } else { String::new() };
    format!(
        "\nBest sets of sites: {count}\n{rows}{more}Open in all of them: {}\n",
        titles(outcome.shared_sites())
    )
}
