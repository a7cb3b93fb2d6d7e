//! The tables that have a column for each scenario, and the lists of clients that move.

use fl_core::{Access, Assessment, District, Objective, Problem, Source};
use serde::Serialize;

use super::horizon;
use super::scenario::{Cell, Scenario, verbs};
use crate::findings::{Difference, Priced, Service, SiteRow};
use crate::page::Terms;
use crate::page::districts::name_of;
use crate::page::summary::fixed_costs_name;
use crate::text::{Column, counted, number, percent, whole};

const MOST_SITES: usize = 2000;
const MOST_MOVES: usize = 2000;

#[derive(Serialize)]
pub(super) struct Row {
    name: String,
    /// Its classes: `words`, `total`, `part`, or `first` of a group.
    kind: &'static str,
    /// `None` where the scenario has no such thing.
    cells: Vec<Option<Cell>>,
    tag: &'static str,
}

impl Row {
    pub(super) fn new(
        name: impl Into<String>,
        kind: &'static str,
        cells: impl IntoIterator<Item = Option<Cell>>,
    ) -> Self {
        Self { name: name.into(), kind, cells: cells.into_iter().collect(), tag: "" }
    }

    pub(super) fn with_tag(self, tag: &'static str) -> Self {
        Self { tag, ..self }
    }
}

/// Conditions, cost by part, service and changes. A row that no scenario fills is left out.
pub(super) fn side_by_side(scenarios: &[Scenario], differences: &[Option<Difference>]) -> Vec<Row> {
    let Some(baseline) = scenarios.first() else { return Vec::new() };
    let conditions = |scenario: &Scenario| {
        (!scenario.conditions.is_empty()).then(|| Cell::new(scenario.conditions.join("\n")))
    };
    let mut rows = vec![
        Row::new("Conditions", "words", scenarios.iter().map(conditions)),
        Row::new("Status", "words", scenarios.iter().map(|scenario| Some(scenario.status()))),
    ];
    rows.extend(objective(scenarios, baseline));
    rows.extend(service(scenarios, &Terms::of(baseline.problem())));
    let compared = || {
        let both = scenarios.iter().zip(differences).enumerate();
        both.map(|(at, (scenario, found))| Some((scenario, found.as_ref().filter(|_| at > 0)?)))
    };
    let changes =
        Vec::from_iter(compared().map(|it| it.map(|(one, found)| one.changes(baseline, found))));
    for (at, verb) in verbs(scenarios).into_iter().enumerate() {
        let cells = changes.iter().map(|changes| {
            let names = changes.as_ref()?[at].1.clone();
            names.or_else(|| (at < 2).then(|| "none".into())).map(Cell::new)
        });
        rows.push(Row::new(verb, if at == 0 { "words first" } else { "words" }, cells));
    }
    let moves = compared().map(|it| it.map(|(scenario, found)| moved(scenario, found)));
    rows.push(Row::new("Clients that move", "", moves));
    rows.extend(horizon::rows(scenarios));
    rows.retain(|row| row.cells.iter().any(Option::is_some));
    rows
}

pub(super) fn moved(scenario: &Scenario, difference: &Difference) -> Cell {
    let (cell, last) =
        (Cell::new(whole(difference.moves.len())), scenario.problem().period_count() - 1);
    let Some(priced) = scenario.priced.filter(|_| difference.moved_demand() > 0.0) else {
        return cell;
    };
    let share = difference.moved_demand() / priced.account().usage_in(last).demand;
    cell.with_remark(format!("{} of demand", percent(share)))
}

fn objective(scenarios: &[Scenario], baseline: &Scenario) -> Vec<Row> {
    let measure = Terms::of(baseline.problem()).measure;
    let value = |scenario: &Scenario| {
        let terms = Terms::of(scenario.problem());
        let cell = Cell::new(terms.amount(scenario.priced?.assessment.objective()));
        Some(if terms.measure == measure { cell } else { cell.with_remark(terms.measure) })
    };
    let changes = scenarios.iter().skip(1).map(|scenario| scenario.change_from(baseline));
    let mut rows = vec![
        Row::new(measure, "total first", scenarios.iter().map(value)),
        Row::new(format!("Against {}", baseline.name), "", [None].into_iter().chain(changes)),
    ];
    let is_profit = baseline.problem().objective() == Objective::Profit;
    let usual = "Opening the sites";
    let mut fixed_costs = scenarios.iter().map(|it| fixed_costs_name(it.problem()));
    type Part = fn(&Assessment) -> f64;
    let parts: [(&str, Part); 8] = [
        (fixed_costs.find(|&name| name != usual).unwrap_or(usual), Assessment::fixed_cost),
        ("Opening and growing", Assessment::opening_cost),
        ("Closing", Assessment::closing_cost),
        (
            if is_profit { "Prizes, as a negative cost" } else { "Serving the clients" },
            Assessment::service_cost,
        ),
        ("Handling at the sites", Assessment::handling_cost),
        ("Bringing goods in", Assessment::inbound_cost),
        ("Between sites", Assessment::transfer_cost),
        ("Penalties", Assessment::penalty_cost),
    ];
    for (name, part) in parts {
        let costs = || {
            let counted =
                scenarios.iter().map(|it| it.priced.filter(|_| counts_costs(it.problem())));
            counted.map(|priced| Some(part(priced?.assessment)))
        };
        if costs().flatten().any(|cost| cost != 0.0) {
            let column = Column::of(costs().flatten());
            rows.push(Row::new(
                name,
                "part",
                costs().map(|cost| Some(Cell::new(column.show(cost?)))),
            ));
        }
    }
    let others = |figure: fn(Priced) -> Option<f64>| {
        let others = scenarios.iter().map(|it| it.priced.filter(|_| !counts_costs(it.problem())));
        others.map(move |priced| Some(Cell::new(number(figure(priced?)?))))
    };
    let missed = others(|Priced { problem, assessment, .. }| {
        let is_whole = assessment.slices().iter().all(|slice| slice.unserved().is_empty());
        let missed = if is_whole { 0.0 } else { assessment.weight() - assessment.objective() };
        (problem.objective() == Objective::Coverage).then_some(missed)
    });
    let fixed = others(|priced| Some(priced.assessment.fixed_cost()).filter(|&cost| cost != 0.0));
    rows.extend([Row::new("Not covered", "", missed), Row::new("Fixed costs", "", fixed)]);
    rows
}

/// Whether the costs are parts of the objective.
fn counts_costs(problem: &Problem) -> bool {
    matches!(problem.objective(), Objective::Cost | Objective::Profit)
}

fn service(scenarios: &[Scenario], terms: &Terms) -> Vec<Row> {
    let figures: Vec<_> = scenarios
        .iter()
        .map(|scenario| scenario.priced.map(|priced| (priced, priced.service())))
        .collect();
    let row = |name: &str, kind, text: fn(Priced, Service) -> Option<String>| {
        let cell = |found: &Option<(Priced, Service)>| found.and_then(|(p, s)| text(p, s));
        Row::new(name, kind, figures.iter().map(|found| cell(found).map(Cell::new)))
    };
    let mut rows = vec![
        row("Open sites", "first", |priced, _| Some(whole(priced.plan.open().len()))),
        row("Demand served", "", |_, found| found.served.map(percent)),
        row("Open capacity in use", "", |_, found| found.capacity_used.map(percent)),
        row("Served from nearby", "", |priced, _| priced.assessment.service_share().map(percent)),
    ];
    let accesses = Vec::from_iter(scenarios.iter().map(|scenario| scenario.report.access()));
    for (at, (name, _)) in terms.access(&Access::default()).into_iter().enumerate() {
        let cells = scenarios.iter().zip(&accesses).map(|(scenario, access)| {
            let terms = Terms::of(scenario.problem());
            Some(Cell::new(terms.length(terms.access(access.as_ref()?)[at].1?)))
        });
        rows.push(Row::new(name, "", cells));
    }
    let unreachable = scenarios.iter().zip(&accesses).map(|(scenario, access)| {
        let weight = Some(access.as_ref()?.unreachable).filter(|&weight| weight > 0.0)?;
        Some(Cell::new(percent(weight / scenario.priced?.assessment.weight())))
    });
    rows.push(Row::new("No route to an open site", "", unreachable));
    for limit in Access::band_limits(accesses.iter().flatten().map(|access| &**access)) {
        let shares =
            accesses.iter().map(|it| Some(Cell::new(percent(it.as_ref()?.share_within(limit)?))));
        rows.push(Row::new(format!("Within {}", terms.length(limit)), "", shares));
    }
    rows
}

/// Each district's share served, or else its mean distance, with the worst off in the first plan first.
#[derive(Serialize)]
pub(super) struct Districts {
    column: String,
    note: String,
    rows: Vec<Row>,
}

pub(super) fn districts(scenarios: &[Scenario]) -> Vec<Districts> {
    let accesses = Vec::from_iter(scenarios.iter().map(|scenario| scenario.report.access()));
    let Some(first) = accesses.iter().flatten().find(|it| !it.by.is_empty()) else {
        return Vec::new();
    };
    let is_share = accesses.iter().flatten().any(|it| it.leaves_some_out());
    let terms = Terms::of(scenarios[0].problem());
    let row = |district: &&District| {
        let cells = accesses.iter().map(|access| {
            let own = access.as_ref()?.district(&district.column, &district.value)?;
            let mean = own.mean.map(|mean| terms.length(mean));
            match is_share {
                true => Some(Cell::new(percent(own.served?)).with_remark(mean.unwrap_or_default())),
                false => mean.map(Cell::new),
            }
        });
        Row::new(name_of(district), "", cells)
    };
    let table = |ranked: Vec<&District>| {
        let lead = if is_share { "The share served, and under it the" } else { "The" };
        let mut note = format!("{lead} average {} of everyone.", terms.distance);
        if ranked.len() > MOST_SITES {
            note += &format!(
                " The workbook has all {}, and these are the worst off.",
                whole(ranked.len())
            );
        }
        let rows = ranked.iter().take(MOST_SITES).map(row).collect();
        Districts { column: ranked[0].column.clone(), note, rows }
    };
    first.ranked().map(table).collect()
}

/// Each site's load in the scenarios that open it, and a note on what is shown.
pub(super) fn loads(sites: &[SiteRow]) -> (Vec<Row>, String) {
    let column = Column::of(sites.iter().flat_map(|site| site.loads.iter().flatten().copied()));
    let row = |site: &SiteRow| {
        let cell = |(load, size): (&Option<f64>, &Option<&str>)| {
            let size = size.filter(|&size| site.sizes.iter().flatten().any(|&other| other != size));
            Some(
                Cell::new(column.show((*load)?))
                    .with_remark(size.unwrap_or_default())
                    .with_tone("open"),
            )
        };
        let row = Row::new(&*site.title, "", site.loads.iter().zip(&site.sizes).map(cell));
        row.with_tag(if site.is_always_open { "always" } else { "" })
    };
    let mut note = String::from("The load of each site, where it is open.");
    if sites.len() > MOST_SITES {
        note += &format!(" The workbook has all {}, and these are the first.", whole(sites.len()));
    }
    (sites.iter().take(MOST_SITES).map(row).collect(), note)
}

#[derive(Serialize)]
pub(super) struct Moves<'a> {
    scenario: &'a str,
    summary: String,
    /// The client, its former site, its new one and its demand.
    rows: Vec<[String; 4]>,
}

impl<'a> Moves<'a> {
    /// `None` if no client moves.
    pub(super) fn new(
        scenario: &Scenario<'a>,
        baseline: &Problem,
        found: &Difference,
    ) -> Option<Self> {
        let (problem, count) = (scenario.problem(), found.moves.len());
        let site = |of: &Problem, source: Option<Source>| {
            source.map_or("unserved".into(), |source| source.title(of).into())
        };
        let rows = found.moves.iter().take(MOST_MOVES).map(|moved| {
            let client = problem.client_title(moved.client).into();
            [client, site(baseline, moved.from), site(problem, moved.to), number(moved.demand)]
        });
        let mut summary = counted(count, "client");
        if count > MOST_MOVES {
            summary += &format!(
                "; the largest {} are listed, and the workbook has all",
                whole(MOST_MOVES)
            );
        }
        (count > 0).then(|| Self { scenario: scenario.name, summary, rows: rows.collect() })
    }
}
