//! A comparison as tables, a line to a column.

use std::collections::BTreeSet;
use std::io::{self, Write};

use fl_core::{Assessment, Outcome, Problem};
use fl_io::{ACCESS_COLUMNS, Entry, Sheet};
use fl_report::findings::{Difference, Move, Service, SiteRow, Trial};

use super::{Comparison, Scenario, described};

pub(super) fn write_workbook(comparison: &Comparison, out: impl Write) -> io::Result<()> {
    let (scenarios, differences) = (&comparison.scenarios[..], comparison.differences());
    let (open, trials) = (comparison.sites(), Vec::from_iter(comparison.regrets.trials()));
    let moved = scenarios.iter().zip(&differences).flat_map(|(scenario, difference)| {
        difference.iter().flat_map(|found| &found.moves).map(move |moved| (scenario, *moved))
    });
    let moved: Vec<_> = moved.collect();
    let mut sheets = vec![
        overview(scenarios, &differences),
        sites(scenarios, &open),
        regret(comparison, &trials),
        moves(scenarios, &moved),
    ];
    let accesses = scenarios.iter().filter_map(|it| Some((it.name().into(), it.access()?)));
    sheets.extend(Sheet::of_access(Some("scenario"), accesses));
    for scenario in scenarios {
        let filled = scenario.solved.answer().sheets().into_iter().filter(|s| s.row_count() > 0);
        sheets.extend(filled.map(|sheet| {
            // A sheet's name is short, and the kind of table must survive the cut.
            let owner: String = scenario.name.chars().take(18).collect();
            let name = format!("{owner} {}", sheet.name());
            sheet.renamed(name)
        }));
    }
    fl_io::write_workbook(&sheets, out)
}

pub(super) fn overview<'a>(
    scenarios: &'a [Scenario],
    differences: &[Option<Difference>],
) -> Sheet<'a> {
    let priced = |row: usize| scenarios[row].priced();
    let proved =
        |of: fn(&Outcome) -> Option<f64>| move |row: usize| of(scenarios[row].solved.outcome());
    let cost = |of: fn(&Assessment) -> f64| move |row| Some(of(priced(row)?.assessment));
    let service = |of: fn(Service) -> Option<f64>| move |row| of(priced(row)?.service());
    let changed = |of: &dyn Fn(&Scenario, &Difference) -> Entry<'a>| {
        let both = scenarios.iter().zip(differences);
        let entries: Vec<_> = both.map(|(one, found)| Some(of(one, found.as_ref()?))).collect();
        move |row: usize| entries[row].clone()
    };
    let access = |at: usize| move |row: usize| scenarios[row].access()?.figures()[at].1;
    let sheet = Sheet::new("comparison", scenarios.len())
        .column("scenario", |row| scenarios[row].name())
        .column("status", |row| scenarios[row].status().name())
        .column("objective", cost(Assessment::objective))
        .column("change", move |row| priced(row)?.change_from(priced(0)?))
        .column("bound", proved(Outcome::bound))
        .column("gap", proved(Outcome::gap))
        .column("fixed", cost(Assessment::fixed_cost))
        .column("service", cost(Assessment::service_cost))
        .column("handling", cost(Assessment::handling_cost))
        .column("inbound", cost(Assessment::inbound_cost))
        .column("penalty", cost(Assessment::penalty_cost))
        .column("sites", move |row| Some(priced(row)?.plan.open().len() as f64))
        .column("share_served", service(|found| found.served))
        .column("capacity_used", service(|found| found.capacity_used))
        .column("mean_distance", access(0))
        .column("worst_distance", access(3))
        .column("opens", changed(&|one, found| labels(one.problem(), &found.opened).into()))
        .column("closes", changed(&|_, found| labels(scenarios[0].problem(), &found.closed).into()))
        .column("clients_moved", changed(&|_, found| (found.moves.len() as f64).into()))
        .column("demand_moved", changed(&|_, found| found.moved_demand().into()))
        .column("conditions", |row| described(&scenarios[row].own).join("; "))
        .column("reason", |row| {
            scenarios[row].solved.outcome().infeasibility().map(ToString::to_string)
        });
    let resizes = changed(&|one, found| {
        let labels = found.resized.iter().map(|it| it.label(scenarios[0].problem(), one.problem()));
        Vec::from_iter(labels).join("; ").into()
    });
    let mut sheet = sheet.column("resizes", resizes);
    let parts = [
        ("opening", Assessment::opening_cost as fn(&_) -> _),
        ("closing", Assessment::closing_cost),
        ("transfer", Assessment::transfer_cost),
    ];
    for (heading, part) in parts {
        let is_paid = (0..scenarios.len()).any(|row| cost(part)(row).is_some_and(|it| it != 0.0));
        sheet = sheet.column_if(is_paid, heading, cost(part));
    }
    let measures = scenarios.iter().flat_map(|scenario| scenario.problem().measures());
    for name in BTreeSet::from_iter(measures.map(|measure| &*measure.name)) {
        sheet = sheet.column(name, move |row| priced(row)?.account().measure(name));
    }
    let add = |sheet: Sheet<'a>, at| sheet.column(ACCESS_COLUMNS[at], access(at));
    let sheet = [1, 2, 4, 5].into_iter().fold(sheet, add);
    sheet.with_bands(scenarios.iter().map(Scenario::access).collect())
}

fn labels(problem: &Problem, sites: &[usize]) -> String {
    sites.iter().map(|&site| problem.site_label(site)).collect::<Vec<_>>().join("; ")
}

/// Each site's load in the scenarios that open it, in their last periods.
fn sites<'a>(scenarios: &'a [Scenario], rows: &'a [SiteRow]) -> Sheet<'a> {
    let sheet = Sheet::new("loads", rows.len())
        .column("site", |row| &*rows[row].title)
        .column("always_open", |row| f64::from(rows[row].is_always_open));
    scenarios.iter().enumerate().fold(sheet, |sheet, (column, scenario)| {
        sheet.column(scenario.name(), move |row| rows[row].loads[column])
    })
}

fn regret<'a>(comparison: &'a Comparison, trials: &'a [(usize, usize, &Trial)]) -> Sheet<'a> {
    let regret = |row: usize| comparison.regrets.amounts[trials[row].0][trials[row].1];
    Sheet::new("regret", trials.len())
        .column("sites", |row| comparison.scenarios[trials[row].0].name())
        .column("conditions", |row| comparison.scenarios[trials[row].1].name())
        .column("status", |row| trials[row].2.status().name())
        .column("objective", |row| trials[row].2.objective())
        .column("regret", move |row| Some(regret(row)?.amount))
        .column("regret_share", move |row| Some(regret(row)?.share))
        .column("reason", |row| trials[row].2.fault())
}

fn moves<'a>(scenarios: &'a [Scenario], rows: &'a [(&Scenario, Move)]) -> Sheet<'a> {
    Sheet::new("moves", rows.len())
        .column("scenario", |row| rows[row].0.name())
        .column("client", |row| rows[row].0.problem().client_title(rows[row].1.client))
        .column("demand", |row| rows[row].1.demand)
        .column("from", |row| Some(rows[row].1.from?.title(scenarios[0].problem())))
        .column("to", |row| Some(rows[row].1.to?.title(rows[row].0.problem())))
}
