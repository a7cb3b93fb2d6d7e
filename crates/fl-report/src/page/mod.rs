//! The HTML page. Each module words one part of it; the template only lays the words out, and
//! escapes all of them.

mod alternatives;
mod colours;
mod cost_to_serve;
mod districts;
mod figure;
mod futures;
mod histogram;
mod map;
mod rolls;
mod rules;
mod script;
mod sites;
mod sketch;
mod study;
mod summary;
mod templates;
mod terms;
mod timeline;
mod verdict;

use std::borrow::Cow;
use std::path::PathBuf;

use fl_core::{Access, Account, MeanPlan, Objective, Outcome, Point, Problem};
use minijinja::value::Serde;
use minijinja::{Value, context};

use crate::findings::{Priced, WhatIfs};
use colours::Colours;
pub use map::{Grid, Map, RoadMap};
pub use study::{Comparison, Controls, Field, Live, Mark, Scenario};
use terms::Terms;

/// The style sheet of the report, which its [`Map`] needs.
pub const STYLE: &str =
    concat!(include_str!("../../assets/report.css"), include_str!("../../assets/sketch.css"));

const TABLES_SCRIPT: &str = include_str!("../../assets/tables.js");

/// A site's id and name, whatever its size.
fn title_without_size(problem: &Problem, site: usize) -> String {
    let id = problem.site_id(site);
    let name = problem.site_name(site).filter(|&name| name != id).map(|name| format!(" · {name}"));
    format!("{id}{}", name.unwrap_or_default())
}

/// The report on an answer, as one HTML page that needs no other file and no network.
#[derive(Debug, Clone)]
#[must_use]
pub struct Report<'a> {
    problem: &'a Problem,
    outcome: &'a Outcome,
    method: &'a str,
    warnings: Vec<String>,
    access: Option<&'a Access>,
    mean_plan: Option<&'a MeanPlan>,
    roads: Option<&'a RoadMap>,
    zones: &'a [(String, Vec<Vec<Point>>)],
    grid: Option<&'a Grid>,
    date: Option<String>,
    rejected: Option<Priced<'a>>,
    new_sites: Option<usize>,
    inputs: &'a [PathBuf],
    /// Its name and its conditions, in a study.
    scenario: Option<(&'a str, Vec<String>)>,
}

impl<'a> Report<'a> {
    /// On what `method` found for `problem`.
    pub fn new(problem: &'a Problem, outcome: &'a Outcome, method: &'a str) -> Self {
        Self {
            problem,
            outcome,
            method,
            warnings: Vec::new(),
            access: None,
            mean_plan: None,
            roads: None,
            zones: &[],
            grid: None,
            date: None,
            rejected: None,
            new_sites: None,
            inputs: &[],
            scenario: None,
        }
    }

    /// Shows doubts about the input under the verdict, where no reader can miss them.
    pub fn with_warnings(self, warnings: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { warnings: warnings.into_iter().map(|text| text.to_string()).collect(), ..self }
    }

    /// Gives the plan's access, where that is known already or the problem lacks its far pairs.
    pub fn with_access(self, access: Option<&'a Access>) -> Self {
        Self { access, ..self }
    }

    fn access(&self) -> Option<Cow<'a, Access>> {
        let own = || Some(Cow::Owned(Access::of(self.problem, self.outcome.plan()?)));
        self.access.map(Cow::Borrowed).or_else(own)
    }

    /// Says how the best plan for the mean demand fares over the futures.
    pub fn with_mean_plan(self, mean_plan: Option<&'a MeanPlan>) -> Self {
        Self { mean_plan, ..self }
    }

    /// Draws roads under the plan, and a client's route when it is pointed at.
    #[doc(hidden)]
    pub fn with_roads(self, roads: impl Into<Option<&'a RoadMap>>) -> Self {
        Self { roads: roads.into(), ..self }
    }

    /// Shades the values of the client column `zone` in these outlines: a name and its rings.
    #[doc(hidden)]
    pub fn with_zones(self, zones: &'a [(String, Vec<Vec<Point>>)]) -> Self {
        Self { zones, ..self }
    }

    /// Draws the clients as the cells of a grid.
    #[doc(hidden)]
    pub fn with_grid(self, grid: Option<&'a Grid>) -> Self {
        Self { grid, ..self }
    }

    /// Says on which day the plan was made.
    pub fn with_date(self, date: impl ToString) -> Self {
        Self { date: Some(date.to_string()), ..self }
    }

    /// Draws a given plan that breaks a rule, which no outcome can hold.
    #[doc(hidden)]
    pub fn with_rejected(self, rejected: Option<Priced<'a>>) -> Self {
        Self { rejected, ..self }
    }

    /// Says that the problem's last `count` sites were placed anywhere.
    #[doc(hidden)]
    pub fn with_new_sites(self, count: Option<usize>) -> Self {
        Self { new_sites: count, ..self }
    }

    /// Names the files that were read.
    #[doc(hidden)]
    pub fn with_inputs(self, inputs: &'a [PathBuf]) -> Self {
        Self { inputs, ..self }
    }

    /// Names the scenario, and links to the comparison in the folder above.
    #[doc(hidden)]
    pub fn in_study(self, name: &'a str, conditions: Vec<String>) -> Self {
        Self { scenario: Some((name, conditions)), ..self }
    }

    /// The map alone; `None` without coordinates.
    pub fn map(&self) -> Option<Map<'a>> {
        let account =
            Account::of(self.problem, self.outcome).or(self.rejected.map(Priced::account));
        let map = Map::new(self.problem, account, self.outcome.infeasibility(), self.roads)?;
        Some(map.with_grid(self.problem, self.grid))
    }

    /// The page. Without `what_ifs` it has no lists of sites; `fl_study::report` works them out.
    ///
    /// # Panics
    /// May panic if the outcome answers a different problem.
    pub fn render(&self, what_ifs: Option<&WhatIfs>) -> String {
        let map = self.map().map(|map| map.html());
        templates::render("report.html", context! { style => STYLE, map, ..values(self, what_ifs) })
    }
}

/// All that the template says of a plan, but for its map.
fn values(report: &Report, what_ifs: Option<&WhatIfs>) -> Value {
    let Report { problem, outcome, .. } = *report;
    let (terms, account) = (Terms::of(problem), Account::of(problem, outcome));
    let last = account.map(Account::last_period);
    let shown = account.zip(last.as_ref());
    let histogram = last.as_ref().and_then(|last| histogram::Histogram::new(problem, last));
    let counts_costs = matches!(problem.objective(), Objective::Cost | Objective::Profit);
    let has_fixed_costs = (counts_costs || problem.budget().is_some())
        && problem.sites().iter().any(|site| site.fixed_cost() != 0.0);
    let open = shown.zip(what_ifs).map(|((account, last), found)| {
        sites::open(problem, last, found, &Colours::choose(account, last))
    });
    let closed = what_ifs.map(|found| sites::closed(problem, found));
    let (access, drawn) = (report.access(), account.or(report.rejected.map(Priced::account)));
    let fairness = access.as_deref().zip(drawn);
    let fairness =
        fairness.map(|(access, drawn)| districts::Fairness::new(drawn, access, report.zones));
    context! {
        fairness => Serde(fairness),
        alternatives => Serde(alternatives::Alternatives::new(problem, outcome)),
        scenario => report.scenario.as_ref().map(|scenario| scenario.0),
        tables_script => TABLES_SCRIPT,
        warnings => Serde(&report.warnings),
        measure => terms.measure,
        has_fixed_costs,
        is_mapped => problem.locations().is_some(),
        has_capacities => problem.sites().iter().any(|site| site.capacity().is_some()),
        verdict => Serde(verdict::Verdict::new(report)),
        figures => Serde(summary::figures(problem, account, access.as_deref())),
        breakdown => Serde(account.map(summary::breakdown)),
        histogram => Serde(histogram),
        timeline => Serde(account.and_then(timeline::Timeline::new)),
        spread => Serde(account.and_then(|it| futures::Spread::new(it, report.mean_plan))),
        costs => Serde(account.and_then(cost_to_serve::Costs::new)),
        when => terms::at_the_end(problem),
        open => Serde(open.unwrap_or_default()),
        closed => Serde(closed.unwrap_or_default()),
        rolls => Serde(rolls::rolls(report, last.as_ref())),
        facts => Serde(summary::facts(report)),
    }
}
