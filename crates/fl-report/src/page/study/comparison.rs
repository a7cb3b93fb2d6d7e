//! The page that sets scenarios side by side.

use fl_core::Objective;
use minijinja::value::Serde;
use minijinja::{Value, context};
use serde::Serialize;

use super::regret::RegretTable;
use super::scenario::{Scenario, fine_percent, in_words, verbs};
use super::tables::{self, Moves, Row};
use crate::findings::{Difference, Regrets, SiteRow};
use crate::page::terms::counts_sites;
use crate::page::{STYLE, TABLES_SCRIPT, Terms, templates};
use crate::text::counted;

const SCRIPT: &str = include_str!("../../../assets/study/comparison.js");

/// Scenarios side by side, as one HTML page that needs no other file. The first is the baseline.
#[derive(Debug, Clone)]
#[must_use]
pub struct Comparison<'a> {
    /// In the study's order.
    pub scenarios: Vec<Scenario<'a>>,
    /// What each changes from the baseline, where both have a plan.
    pub differences: Vec<Option<Difference>>,
    /// The sites that any of them opens.
    pub sites: Vec<SiteRow<'a>>,
    /// Each one's sites under the others' conditions.
    pub regrets: &'a Regrets,
    /// The names of those that have no answer yet.
    pub unfinished: &'a [String],
    /// What holds for every scenario that does not say otherwise, in a few words for each thing.
    pub shared: Vec<String>,
    /// The relative address of each one's own report, if they have any.
    pub links: Vec<String>,
}

/// The tables, which the live page has too.
#[derive(Serialize)]
pub(super) struct Sections<'a> {
    names: Vec<&'a str>,
    links: &'a [String],
    unfinished: Option<String>,
    shared: String,
    has_periods: bool,
    /// The baseline, if it has no plan to compare the others with.
    empty_baseline: Option<&'a str>,
    side_by_side: Vec<Row>,
    districts: Vec<tables::Districts>,
    always_open: String,
    loads: Vec<Row>,
    loads_note: String,
    regret: Option<RegretTable>,
    moves: Vec<Moves<'a>>,
}

/// A plan that the map can switch to.
#[derive(Serialize)]
struct Choice<'a> {
    name: &'a str,
    caption: String,
    /// Safe in a `script` element.
    json: String,
}

impl<'a> Comparison<'a> {
    /// The page.
    pub fn render(&self) -> String {
        let (sections, (map, choices)) = (self.sections(), self.map());
        let mut warnings: Vec<&String> = Vec::new();
        for warning in self.scenarios.iter().flat_map(|scenario| &scenario.report.warnings) {
            warnings.extend(Some(warning).filter(|warning| !warnings.contains(warning)));
        }
        let version = concat!("facloc ", env!("CARGO_PKG_VERSION"));
        let date = self.scenarios.first().and_then(|scenario| scenario.report.date.as_deref());
        let facts = date.map(|date| ("Made on", date)).into_iter().chain([("Made with", version)]);
        let facts = Vec::from_iter(facts.map(|(name, value)| context! { name, value }));
        let values = context! {
            style => [STYLE, super::STYLE].concat(),
            script => SCRIPT,
            tables_script => TABLES_SCRIPT,
            verdict => self.verdict(&sections),
            warnings => Serde(warnings),
            map,
            choices => Serde(choices),
            comparison => Serde(&sections),
            facts,
        };
        templates::render("comparison.html", values)
    }

    pub(super) fn sections(&self) -> Sections<'_> {
        let Self { scenarios, differences, sites, .. } = self;
        let (loads, loads_note) = tables::loads(sites);
        let moves = scenarios.iter().zip(differences).filter_map(|(scenario, difference)| {
            Moves::new(scenario, scenarios[0].problem(), difference.as_ref()?)
        });
        Sections {
            names: scenarios.iter().map(|scenario| scenario.name).collect(),
            links: &self.links,
            unfinished: (!self.unfinished.is_empty()).then(|| in_words(self.unfinished.iter())),
            shared: self.shared.join("; "),
            has_periods: scenarios.iter().any(|it| it.problem().period_count() > 1),
            empty_baseline: scenarios.first().filter(|it| it.priced.is_none()).map(|it| it.name),
            side_by_side: tables::side_by_side(scenarios, differences),
            districts: tables::districts(scenarios),
            always_open: self.always_open(sites),
            loads,
            loads_note,
            regret: RegretTable::new(scenarios, self.regrets),
            moves: moves.collect(),
        }
    }

    fn always_open(&self, sites: &[SiteRow]) -> String {
        let always: Vec<_> = sites.iter().filter(|site| site.is_always_open).collect();
        let all_have_plans = self.scenarios.iter().all(|scenario| scenario.priced.is_some());
        let every = if all_have_plans { "scenario" } else { "scenario that has a plan" };
        match always.is_empty() {
            true => format!("No site is open in every {every}."),
            false => {
                let verb = verbs(&self.scenarios)[0].to_lowercase();
                format!(
                    "Every {every} {verb} {}.",
                    in_words(always.iter().map(|site| &*site.title))
                )
            }
        }
    }

    fn verdict(&self, sections: &Sections) -> Value {
        let has_plan = |scenario: &Scenario| scenario.report.outcome.plan().is_some();
        let (headline, finding) = match &self.scenarios[..] {
            [] => ("No scenario was finished".into(), String::new()),
            all if !all.iter().any(has_plan) => {
                ("No scenario has a plan".into(), "The table says why.".into())
            }
            [only] => (format!("One scenario: {}", only.name), String::new()),
            [baseline, ..] if baseline.priced.is_none() => (
                format!("The baseline, {}, has no plan", baseline.name),
                "So no change from it is shown. Put a scenario that has one first.".into(),
            ),
            [baseline, ..] => self.greatest_gain(baseline).unwrap_or_else(|| {
                (format!("No scenario does better than “{}”", baseline.name), String::new())
            }),
        };
        let regret = sections.regret.as_ref().map_or("", |regret| &regret.finding);
        context! { goal => "A study", headline, status => "compared", finding, detail => regret }
    }

    /// What the best of the plans gains over the baseline, and what it changes.
    fn greatest_gain(&self, baseline: &Scenario<'a>) -> Option<(String, String)> {
        let (base, objective) = (baseline.priced?, baseline.problem().objective());
        let sign = if objective.is_maximised() { 1.0 } else { -1.0 };
        let gains = self.scenarios.iter().zip(&self.differences).filter_map(|(scenario, found)| {
            scenario.report.outcome.plan()?;
            Some((sign * scenario.priced?.change_from(base)?, scenario, found.as_ref()?))
        });
        let (gain, best, found) =
            gains.filter(|it| it.0 > 0.0).min_by(|a, b| b.0.total_cmp(&a.0))?;
        let share = Some(gain / base.assessment.objective()).filter(|share| share.is_finite());
        let share = share.map(|share| format!(" ({})", fine_percent(share))).unwrap_or_default();
        let amount = Terms::of(base.problem).amount(gain) + &share;
        let does = match objective {
            Objective::Profit => format!("earns {amount} more than"),
            Objective::Backup => format!("gives {amount} more a second site than"),
            Objective::Dispersion => format!("keeps its sites {amount} farther apart than"),
            Objective::MarketShare => format!("captures {amount} more than"),
            Objective::Coverage => format!("covers {amount} more than"),
            _ if counts_sites(base.problem) => {
                format!("saves {} against", counted(gain as usize, "site"))
            }
            Objective::Center => format!("cuts the worst trip by {amount} against"),
            _ => format!("saves {amount} against"),
        };
        let headline = format!("“{}” {does} “{}”", best.name, baseline.name);
        Some((headline, best.changes_in_words(baseline, found)))
    }

    /// The first scenario's map that there is, and the plans that it can show.
    fn map(&self) -> (Option<String>, Vec<Choice<'a>>) {
        let is_geographic = |of: &Scenario| of.problem().locations().map(|at| at.is_geographic);
        let drawn = self.scenarios.iter().find_map(|of| Some((of.report.map()?.html(), of)));
        let Some((map, first)) = drawn else { return (None, Vec::new()) };
        let baseline = &self.scenarios[0];
        let choice = |(position, scenario): (usize, &Scenario<'a>)| {
            let difference = self.differences[position].as_ref().filter(|_| position > 0);
            let caption = match (scenario.report.outcome.infeasibility(), difference) {
                (Some(reason), _) => format!("Infeasible: {reason}."),
                (None, Some(found)) => scenario.changes_in_words(baseline, found),
                _ if position == 0 => "The baseline.".into(),
                _ => format!("{}.", scenario.status().text),
            };
            Some(Choice { name: scenario.name, caption, json: scenario.on_map(difference)? })
        };
        let fitting = self.scenarios.iter().enumerate();
        let fitting =
            fitting.filter(|(_, scenario)| is_geographic(scenario) == is_geographic(first));
        (Some(map), fitting.filter_map(choice).collect())
    }
}
