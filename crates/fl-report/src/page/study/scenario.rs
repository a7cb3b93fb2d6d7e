//! One scenario among several, and the words and marks for how it differs from the baseline.

use fl_core::{Problem, Status};
use serde::Serialize;
use serde_json::json;

use crate::findings::{Difference, Priced};
use crate::page::{Report, Terms, map};
use crate::text::{number, percent, rounded_up, whole};

/// As `--good`, `--bad` and `--warn` in the style sheet.
const OPENED: &str = "#0d7355";
const CLOSED: &str = "#b92b35";
const RESIZED: &str = "#9a5b00";
const MOST_NAMED: usize = 12;

/// A named answer, to be shown beside others.
#[derive(Debug, Clone)]
#[must_use]
pub struct Scenario<'a> {
    /// Its name.
    pub name: &'a str,
    /// The report on its answer.
    pub report: Report<'a>,
    /// What sets it apart, in a few words for each thing.
    pub conditions: Vec<String>,
    /// Its plan, even if that is a given one that breaks a rule.
    pub priced: Option<Priced<'a>>,
    /// Whether the plan was the user's.
    pub is_given: bool,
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
        let share = if base > 0.0 {
            format!("{sign}{}", fine_percent(change / base))
        } else {
            String::new()
        };
        let is_better = (change > 0.0) == self.problem().objective().is_maximised();
        let text = format!("{sign}{}", Terms::of(self.problem()).amount(change.abs()));
        Some(Cell::new(text).with_remark(share).with_tone(if is_better { "good" } else { "bad" }))
    }

    /// What the map's `showplan` takes: the plan, with rings on the sites that open and close.
    pub(super) fn on_map(&self, difference: Option<&Difference>) -> Option<String> {
        let rings = difference.into_iter().flat_map(|difference| {
            let opened = difference.opened.iter().map(|&site| (site, OPENED));
            let resized = difference.resized.iter().map(|resize| (resize.to, RESIZED));
            opened.chain(resized).chain(difference.closed_here.iter().map(|&site| (site, CLOSED)))
        });
        let rings = json!(Vec::from_iter(
            rings.map(|(site, colour)| json!({"site": site, "colour": colour}))
        ));
        let moves = difference.into_iter().flat_map(|found| &found.moves);
        let moved = json!(map::rows_of(self.problem(), moves.map(|moved| moved.client)));
        let plan = self.report.map()?.plan_json();
        Some(format!(r#"{{"plan":{plan},"rings":{rings},"moved":{moved}}}"#))
    }

    /// The sites that it opens, closes, grows and shrinks, each after that verb.
    pub(super) fn changes(
        &self,
        baseline: &Self,
        found: &Difference,
    ) -> [(&'static str, Option<String>); 4] {
        let (before, now) = (baseline.problem(), self.problem());
        let titles = |of: &Problem, sites: &[usize]| {
            Vec::from_iter(sites.iter().map(|&site| of.site_title(site).into_owned()))
        };
        let resized = |grows: bool| {
            let sites = found.resized.iter().filter(|resize| resize.grows == grows);
            Vec::from_iter(sites.map(|resize| resize.label(before, now)))
        };
        let [opens, closes, grows, shrinks] = verbs([self, baseline]);
        let lists = [
            (opens, titles(now, &found.opened)),
            (closes, titles(before, &found.closed)),
            (grows, resized(true)),
            (shrinks, resized(false)),
        ];
        lists.map(|(verb, names)| (verb, (!names.is_empty()).then(|| in_words(names.into_iter()))))
    }

    /// The same as a sentence.
    pub(super) fn changes_in_words(&self, baseline: &Self, found: &Difference) -> String {
        let clauses = self.changes(baseline, found).into_iter();
        let clauses =
            clauses.filter_map(|(verb, names)| Some(format!("{} {}", verb.to_lowercase(), names?)));
        let has_periods = [self, baseline].iter().any(|it| it.problem().period_count() > 1);
        let has = if has_periods { "ends with" } else { "has" };
        match Vec::from_iter(clauses).join("; it ") {
            clauses if clauses.is_empty() => {
                format!("It {has} the same sites as {}.", baseline.name)
            }
            clauses => format!("It {clauses}."),
        }
    }
}

/// The words for sites that open, close, grow and shrink against the baseline. With periods those
/// would be taken for events in the plan's own time.
pub(super) fn verbs<'a>(
    scenarios: impl IntoIterator<Item = &'a Scenario<'a>>,
) -> [&'static str; 4] {
    match scenarios.into_iter().any(|scenario| scenario.problem().period_count() > 1) {
        true => ["Ends with", "Ends without", "Ends larger at", "Ends smaller at"],
        false => ["Opens", "Closes", "Grows", "Shrinks"],
    }
}

/// To two digits at least, since the changes that matter are often under one percent.
pub(super) fn fine_percent(share: f64) -> String {
    match 100.0 * share.abs() {
        size @ 0.01..1.0 => format!("{size:.2}%"),
        size @ 1.0..100.0 => format!("{size:.1}%"),
        0.0..0.01 => "<0.01%".into(),
        _ => percent(share.abs()),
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
