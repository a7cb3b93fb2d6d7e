//! The report made live: the page, and the parts of it that follow a change.
//!
//! A part is a page too. assets/live/render.js moves its regions into the page that is shown.

use std::collections::HashMap;

use minijinja::value::{Serde, merge_maps};
use minijinja::{Value, context};
use serde::Serialize;

use super::comparison::Comparison;
use super::scenario::{Cell, Scenario};
use super::tables::moved;
use crate::findings::{Difference, WhatIfs};
use crate::page::summary::capacity_of;
use crate::page::terms::at_the_end;
use crate::page::verdict::Verdict;
use crate::page::{STYLE, Terms, script, templates, values};
use crate::text::number;

/// What the reader can change, as it stands.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Controls {
    /// The options that can be typed.
    pub fields: Vec<Field>,
    /// What has been decided about single sites.
    pub marks: Vec<Mark>,
    /// Whether a click on the map can add a candidate.
    pub takes_candidates: bool,
    /// Whether there is a change to undo.
    pub can_undo: bool,
    /// Whether the study has a scenario with these options.
    pub is_kept: bool,
    /// Whether the plan is a given one, which is priced and not optimised.
    pub is_given: bool,
    /// Whether the plan shown may yet be bettered.
    pub is_searching: bool,
}

/// An option that can be typed.
#[derive(Debug, Clone, Serialize)]
pub struct Field {
    /// The option's name.
    pub name: &'static str,
    /// What the page calls it.
    pub label: &'static str,
    /// What stands in it while it is empty.
    pub placeholder: &'static str,
    /// Empty if it is not set.
    pub value: String,
}

/// A decision about one site, by its id.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", content = "id", rename_all = "lowercase")]
pub enum Mark {
    /// It must open.
    Required(String),
    /// It must not.
    Forbidden(String),
    /// It is a candidate that no table has.
    Added(String),
}

/// The live page at one moment.
#[derive(Debug, Clone)]
#[must_use]
pub struct Live<'a> {
    /// What is shown.
    pub current: Scenario<'a>,
    /// What it is compared with, if anything.
    pub baseline: Option<Scenario<'a>>,
    /// How it differs from that, if both have a plan.
    pub difference: Option<Difference>,
    /// What the reader can change.
    pub controls: Controls,
}

/// How the plan shown differs from the baseline.
#[derive(Serialize)]
struct Against<'a> {
    baseline: &'a str,
    when: String,
    rows: Vec<(&'static str, Cell)>,
}

impl<'a> Live<'a> {
    /// The whole page. Its script asks the server for the parts.
    pub fn page(&self) -> String {
        let own = context! {
            style => [STYLE, super::STYLE].concat(),
            script => script::joined(script::LIVE),
            map => self.current.report.map().map(|map| map.html()),
        };
        self.render(merge_maps([own, stale()]), None)
    }

    /// The part with the plan: the verdict, the map's data, the charts and the controls.
    pub fn plan(&self) -> String {
        self.render(stale(), None)
    }

    /// The same with the lists of sites, which wait for the what-ifs.
    pub fn plan_and_lists(&self, what_ifs: Option<&WhatIfs>) -> String {
        self.render(context! {}, what_ifs)
    }

    /// The part with the scenarios that have been kept.
    pub fn comparison(comparison: &Comparison) -> String {
        let sections = comparison.sections();
        templates::render("kept.html", context! { comparison => Serde(sections), is_live => true })
    }

    fn render(&self, own: Value, what_ifs: Option<&WhatIfs>) -> String {
        let (report, problem) = (&self.current.report, self.current.problem());
        let baseline = self.baseline.as_ref().unwrap_or(&self.current);
        let difference = &self.difference;
        let ids = Vec::from_iter((0..problem.site_count()).map(|site| problem.site_id(site)));
        let state = serde_json::json!({ "site_ids": ids });
        let verdict = Verdict::new(report);
        let verdict = if self.controls.is_searching { verdict.so_far() } else { verdict };
        let live = context! {
            verdict => Serde(verdict),
            controls => Serde(&self.controls),
            figures_of => Serde(self.figures_of_candidates()),
            against => Serde(difference.as_ref().map(|found| self.against(baseline, found))),
            reason => report.outcome.infeasibility().map(ToString::to_string),
            is_geographic => problem.locations().is_some_and(|places| places.is_geographic),
            // Without `<`, no id can end the element that holds it.
            state => state.to_string().replace('<', "\\u003c"),
            on_map => self.current.on_map(difference.as_ref()),
        };
        templates::render("live.html", merge_maps([values(report, what_ifs), live, own]))
    }

    /// What each candidate that was added costs and holds, by its id.
    fn figures_of_candidates(&self) -> HashMap<String, String> {
        let (problem, marks) = (self.current.problem(), &self.controls.marks);
        let added = marks.iter().filter(|mark| matches!(mark, Mark::Added(_))).count();
        let figures = |site: usize| {
            let cost = number(problem.sites()[site].fixed_cost());
            let text = format!("fixed cost {cost}, capacity {}", capacity_of(problem, site));
            (problem.site_id(site).into(), text)
        };
        (0..problem.site_count()).rev().take(added).map(figures).collect()
    }

    fn against(&self, baseline: &Scenario<'a>, difference: &Difference) -> Against<'a> {
        let (current, measure) = (&self.current, Terms::of(self.current.problem()).measure);
        let mut rows = Vec::from_iter(current.change_from(baseline).map(|cell| (measure, cell)));
        let changes = current.changes(baseline, difference).into_iter();
        rows.extend(changes.filter_map(|(verb, names)| Some((verb, Cell::new(names?)))));
        rows.push(("Clients that move", moved(current, difference)));
        Against { baseline: baseline.name, when: at_the_end(current.problem()), rows }
    }
}

fn stale() -> Value {
    context! { has_stale_lists => true }
}
