//! The HTML page. Each module words one part of it; the template only lays the words out, and
//! escapes all of them.

mod colours;
mod figure;
mod histogram;
mod map;
mod rules;
mod sites;
mod study;
mod summary;
mod templates;
mod terms;
mod verdict;

use std::borrow::Cow;

use fl_core::{Access, Assessment, Objective, Outcome, Plan, Problem, Stop};
use minijinja::value::Serde;
use minijinja::{Value, context};

use crate::what_if::{self, Solver};
use colours::Colours;
pub use map::{Map, RoadMap};
pub use study::{Comparison, Controls, Field, Live, Mark, Scenario};
use terms::Terms;

/// The style sheet of the report, which its [`Map`] needs.
pub const STYLE: &str = include_str!("../../assets/report.css");

/// A plan with the checker's account of it.
#[derive(Clone, Copy)]
struct Answer<'a> {
    plan: &'a Plan,
    assessment: &'a Assessment,
}

impl<'a> Answer<'a> {
    fn of(outcome: &'a Outcome) -> Option<Self> {
        Some(Self { plan: outcome.plan()?, assessment: outcome.assessment()? })
    }
}

/// The report on `outcome`, as one HTML page that needs no other file and no network.
///
/// `method` names what found the plan. `stop` limits the time spent on working out what closing
/// or opening each site would change; the page says what it did not reach.
///
/// ```
/// use fl_core::{Assignment, Client, Outcome, Plan, Problem, Site, Stop, StoppedBy, ndarray::array};
///
/// let sites = vec![Site::new(10.0), Site::new(12.0)];
/// let problem = Problem::from_costs(sites, vec![Client::new(1.0)], array![[1.0], [2.0]])?;
/// let plan = Plan::new([0], [Assignment::whole(0, 0)]);
/// let outcome = Outcome::solved(&problem, plan, Some(11.0), StoppedBy::Proof)?;
///
/// let page = fl_report::report(&problem, &outcome, "enumeration", &Stop::never());
/// assert!(page.contains("No plan is cheaper."));
/// # Ok::<(), fl_core::Error>(())
/// ```
///
/// # Panics
/// May panic if `outcome` answers a different problem.
pub fn report(problem: &Problem, outcome: &Outcome, method: &str, stop: &Stop) -> String {
    Report::new(problem, outcome, method).render(stop)
}

/// A [`report`] that can be given more to show.
#[derive(Debug, Clone)]
#[must_use]
pub struct Report<'a> {
    problem: &'a Problem,
    outcome: &'a Outcome,
    method: &'a str,
    warnings: Vec<String>,
    access: Option<&'a Access>,
    roads: Option<&'a RoadMap>,
    solver: Option<Solver>,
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
            roads: None,
            solver: None,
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

    /// Draws roads under the plan, and a client's route when it is pointed at.
    pub fn with_roads(self, roads: impl Into<Option<&'a RoadMap>>) -> Self {
        Self { roads: roads.into(), ..self }
    }

    /// Prices what-ifs exactly under a service level, backup or limited suppliers. Without a solver
    /// those are only bounds.
    pub fn with_solver(self, solver: Solver) -> Self {
        Self { solver: Some(solver), ..self }
    }

    /// The map alone; `None` without coordinates.
    pub fn map(&self) -> Option<Map<'a>> {
        let colours = Colours::choose(self.problem, self.outcome.plan());
        Map::new(self.problem, self.outcome, &colours, self.roads)
    }

    /// The page. `stop` is as for [`report`].
    pub fn render(&self, stop: &Stop) -> String {
        let map = self.map().map(|map| map.html());
        templates::render(
            "report.html",
            context! { style => STYLE, map, ..values(self, Some(stop)) },
        )
    }
}

/// All that the template says of a plan, but for its map. Without a stop for the what-ifs, the
/// lists of sites are left out.
fn values(report: &Report, what_ifs: Option<&Stop>) -> Value {
    let Report { problem, outcome, method, roads, solver, .. } = *report;
    let (terms, answer) = (Terms::of(problem), Answer::of(outcome));
    let explore =
        |(answer, stop): (Answer, _)| what_if::explore(problem, outcome, answer.plan, solver, stop);
    let what_ifs = answer.zip(what_ifs).map(explore);
    let explored = answer.zip(what_ifs.as_ref());
    let colours = Colours::choose(problem, outcome.plan());
    let histogram = answer.and_then(|answer| histogram::Histogram::new(problem, answer.plan));
    let counts_costs = matches!(problem.objective(), Objective::Cost | Objective::Profit);
    let has_fixed_costs = (counts_costs || problem.budget().is_some())
        && problem.sites().iter().any(|site| site.fixed_cost() != 0.0);
    let open = explored.map(|(answer, found)| sites::open(problem, answer, found, &colours));
    let closed = what_ifs.as_ref().map(|found| sites::closed(problem, found));
    context! {
        warnings => Serde(&report.warnings),
        measure => terms.measure,
        has_fixed_costs,
        has_capacities => problem.sites().iter().any(|site| site.capacity().is_some()),
        verdict => Serde(verdict::Verdict::new(problem, outcome).by(method)),
        figures => Serde(summary::figures(problem, answer, report.access().as_deref())),
        breakdown => Serde(answer.map(|answer| summary::breakdown(problem, answer))),
        histogram => Serde(histogram),
        open => Serde(open.unwrap_or_default()),
        closed => Serde(closed.unwrap_or_default()),
        rolls => Serde(summary::rolls(problem, outcome, roads)),
        facts => Serde(summary::facts(problem, outcome, method, roads)),
    }
}
