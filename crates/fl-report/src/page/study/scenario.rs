//! One scenario among several, and the words and marks for how it differs from the baseline.

use fl_core::{Problem, Status};
use serde::Serialize;
use serde_json::json;

use crate::findings::{Difference, Priced};
use crate::page::{Report, Terms};
use crate::text::{number, percent, rounded_up, whole};

/// As `--good` and `--bad` in the style sheet.
const OPENED: &str = "#0d7355";
const CLOSED: &str = "#b92b35";
const MOST_NAMED: usize = 12;

/// A named answer, to be shown beside others.
#[derive(Debug, Clone)]
#[must_use]
pub struct Scenario<'a> {
    pub(super) name: &'a str,
    pub(super) report: Report<'a>,
    pub(super) conditions: Vec<String>,
    pub(super) priced: Option<Priced<'a>>,
    is_given: bool,
}

/// A figure or a few words, with a smaller line under them.
#[derive(Default, Clone, Serialize)]
pub(super) struct Cell {
    pub(super) text: String,
    pub(super) remark: String,
    pub(super) tone: &'static str,
}

impl Cell {
    pub(super) fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub(super) fn with_remark(self, remark: impl Into<String>) -> Self {
        Self { remark: remark.into(), ..self }
    }

    pub(super) fn with_tone(self, tone: &'static str) -> Self {
        Self { tone, ..self }
    }
}

impl<'a> Scenario<'a> {
    /// The answer that `report` is on.
    pub fn new(name: &'a str, report: Report<'a>) -> Self {
        let priced = Priced::of(report.problem, report.outcome);
        Self { name, report, conditions: Vec::new(), priced, is_given: false }
    }

    /// Says what sets it apart, in a few words for each thing.
    pub fn with_conditions(self, conditions: Vec<String>) -> Self {
        Self { conditions, ..self }
    }

    /// Says that the plan was the user's. It is then compared even if it breaks a rule.
    pub fn with_given_plan(self, priced: Option<Priced<'a>>) -> Self {
        Self { priced, is_given: true, ..self }
    }

    pub(super) fn problem(&self) -> &'a Problem {
        self.report.problem
    }

    pub(super) fn status(&self) -> Cell {
        let outcome = self.report.outcome;
        if let Some(reason) = outcome.infeasibility() {
            return Cell::new("Infeasible").with_remark(reason.to_string()).with_tone("bad");
        }
        match (outcome.status(), outcome.gap()) {
            (Status::Optimal, _) => Cell::new("Optimal").with_tone("good"),
            (Status::Feasible, _) if self.is_given => Cell::new("As given"),
            (Status::Feasible, Some(gap)) => Cell::new("Feasible")
                .with_remark(format!("gap {}%", number(rounded_up(100.0 * gap))))
                .with_tone("warn"),
            (Status::Feasible, None) => {
                Cell::new("Feasible").with_remark("no bound").with_tone("warn")
            }
            _ => Cell::new("No plan found").with_tone("warn"),
        }
    }

    /// The change in the objective, with its share of the baseline's.
    pub(super) fn change_from(&self, baseline: &Self) -> Option<Cell> {
        let change = self.priced?.change_from(baseline.priced?)?;
        if change == 0.0 {
            return Some(Cell::new("no change").with_tone("muted"));
        }
        let base = baseline.priced?.assessment.objective().abs();
        let sign = if change > 0.0 { "+" } else { "−" };
        let share = if base > 0.0 { signed_percent(change / base) } else { String::new() };
        let is_better = (change > 0.0) == self.problem().objective().is_maximised();
        let text = format!("{sign}{}", Terms::of(self.problem()).amount(change.abs()));
        Some(Cell::new(text).with_remark(share).with_tone(if is_better { "good" } else { "bad" }))
    }

    /// What the map's `showplan` takes: the plan, with rings on the sites that open and close.
    pub(super) fn on_map(&self, difference: Option<&Difference>) -> Option<String> {
        let rings = difference.into_iter().flat_map(|difference| {
            let opened = difference.opened.iter().map(|&site| (site, OPENED));
            opened.chain(difference.closed_here.iter().map(|&site| (site, CLOSED)))
        });
        let rings = json!(Vec::from_iter(
            rings.map(|(site, colour)| json!({"site": site, "colour": colour}))
        ));
        Some(format!(r#"{{"plan":{},"rings":{rings}}}"#, self.report.map()?.plan_json()))
    }
}

/// To two digits at least, since the changes that matter are often under one percent.
pub(super) fn signed_percent(share: f64) -> String {
    let sign = if share < 0.0 { "−" } else { "+" };
    match 100.0 * share.abs() {
        size @ 0.01..1.0 => format!("{sign}{size:.2}%"),
        size @ 1.0..100.0 => format!("{sign}{size:.1}%"),
        0.0..0.01 => format!("{sign}<0.01%"),
        _ => format!("{sign}{}", percent(share.abs())),
    }
}

/// "A, B and C", or the first few and a count of the rest.
pub(super) fn in_words(names: impl ExactSizeIterator<Item = impl Into<String>>) -> String {
    let rest = names.len().saturating_sub(MOST_NAMED);
    let mut names: Vec<String> = names.take(MOST_NAMED).map(Into::into).collect();
    names.extend((rest > 0).then(|| format!("{} more", whole(rest))));
    match names.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
        None => "none".into(),
    }
}

pub(super) fn titles(problem: &Problem, sites: &[usize]) -> String {
    in_words(sites.iter().map(|&site| problem.site_title(site)))
}
