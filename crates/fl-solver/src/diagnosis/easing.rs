//! How far one rule of a conflict must give way, with every other rule as it is.

use fl_core::quantity::tidied;
use fl_core::{Feature, Problem, ProblemBuilder};
use fl_search::Clock;

use super::rule::{Rule, without};
use super::trial::{Verdict, any_plan};
use crate::job::Options;

/// What one trial gets, and all those of one rule.
const TRIAL_WORK: u64 = 100_000_000;
const RULE_WORK: u64 = 700_000_000;

/// A figure that is no count moves in steps of the fourth digit of the one given.
const DIGITS: i32 = 4;

/// A figure that has doubled this often is not what stands in the way.
const MOST_DOUBLINGS: i32 = 30;

/// The clause that gives a figure for `rule` at which there is a plan, if it has one and one is found.
pub(super) fn easing(
    problem: &Problem,
    rule: Rule,
    clock: &Clock,
    options: &Options,
) -> Option<String> {
    let (given, step) = figure_of(problem, rule)?;
    let clock = clock.part(RULE_WORK);
    let has_plan = |draft: ProblemBuilder| {
        let verdict = |eased| any_plan(&eased, &clock.part(TRIAL_WORK), options);
        !clock.is_over() && matches!(draft.build().map(verdict), Ok(Verdict::Plan(_)))
    };
    has_plan(without(problem, |other| other == rule)).then_some(())?;
    // In steps, so that the higher is the looser.
    let figure = |steps: f64| tidied(steps * step).max(0.0);
    let works = |steps: f64| has_plan(with_figure(problem, rule, figure(steps)));
    let mut low = tidied(given / step).floor();
    let farther = |doublings| low + low.abs().max(1.0) * 2f64.powi(doublings);
    let mut high = (0..MOST_DOUBLINGS).map(farther).find(|&steps| works(steps))?;
    while low + 1.0 < high && !clock.is_over() {
        let middle = low.midpoint(high).floor();
        *(if works(middle) { &mut high } else { &mut low }) = middle;
    }
    let (figure, eased) = (figure(high), with_figure(problem, rule, figure(high)).build().ok()?);
    let words = match rule {
        Rule::DistanceLimits => format!("a distance limit of {}", eased.distance_in_words(figure)),
        Rule::Spacing => format!("a spacing of {}", eased.distance_in_words(figure)),
        Rule::Capacities => format!("{}% more capacity at each site", tidied(figure - 100.0)),
        Rule::MinimumLoads => format!("{figure}% of each minimum load"),
        Rule::Budget => format!("a budget of {figure}"),
        _ => rule.describe(&eased),
    };
    Some(format!("{words} would do"))
}

/// A rule's figure, and the step that loosens it. Loads are percentages of those given. Outside a
/// network, the count and the budget have [remedies](super::remedy) that are exact.
fn figure_of(problem: &Problem, rule: Rule) -> Option<(f64, f64)> {
    let step = |given: f64| match given > 0.0 {
        true => 10f64.powi(given.log10().floor() as i32 + 1 - DIGITS),
        false => 1.0,
    };
    let (is_network, has_one_count) = (problem.is_network(), problem.period_count() == 1);
    Some(match rule {
        Rule::DistanceLimits if !problem.has(Feature::SiteReach) => {
            let mut limits = problem.clients().iter().map(|client| client.max_distance());
            let limit = limits.next()?.filter(|&first| limits.all(|it| it == Some(first)))?;
            (limit, step(limit))
        }
        Rule::Spacing => problem.min_spacing().map(|it| (it, -step(it)))?,
        Rule::Capacities => (100.0, 0.1),
        Rule::MinimumLoads => (100.0, -0.1),
        Rule::Budget if is_network => problem.budget().map(|it| (it, step(it)))?,
        Rule::MaxOpen if is_network && has_one_count => (problem.max_open()? as f64, 1.0),
        Rule::MinOpen if has_one_count => (problem.min_open() as f64, -1.0),
        Rule::MaxOpenings => (problem.max_openings()? as f64, 1.0),
        Rule::MaxClosings => (problem.max_closings()? as f64, 1.0),
        _ => return None,
    })
}

fn with_figure(problem: &Problem, rule: Rule, figure: f64) -> ProblemBuilder {
    let (draft, count, factor) = (problem.to_builder(), figure as usize, figure / 100.0);
    match rule {
        Rule::DistanceLimits => draft.map_clients(|_, it| it.with_max_distance(figure)),
        Rule::Spacing => draft.min_spacing(figure),
        Rule::Capacities => {
            draft.map_sites(|_, it| it.with_capacity(it.capacity().map(|own| factor * own)))
        }
        Rule::MinimumLoads => draft.map_sites(|_, it| it.with_min_load(factor * it.min_load())),
        Rule::Budget => draft.budget(figure),
        Rule::MaxOpen => draft.max_open(count),
        Rule::MinOpen => draft.min_open(count),
        Rule::MaxOpenings => draft.max_openings(count),
        Rule::MaxClosings => draft.max_closings(count),
        _ => draft,
    }
}
