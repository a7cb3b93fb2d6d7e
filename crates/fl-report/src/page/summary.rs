//! The key figures, the objective by part, and the small print.

use fl_core::{Access, Account, Feature, Leg, Objective, Problem, SiteStatus, Sourcing};
use serde::Serialize;

use super::figure::{Figure, figure};
use super::{Report, Terms, rules};
use crate::text::{Column, number, percent, whole};

/// The row of figures under the verdict.
pub(super) fn figures(
    problem: &Problem,
    account: Option<Account>,
    access: Option<&Access>,
) -> Vec<Figure> {
    let demand = problem.total_demand();
    let mut figures = vec![figure("Clients", whole(problem.client_count()))];
    let is_mean = problem.period_count() * problem.future_count() > 1;
    let Some(account) = account else {
        let usable = largest_sizes(problem);
        let capacity: f64 = usable.clone().map(|site| problem.capacity(site)).sum();
        figures.push(figure(if is_mean { "Mean demand" } else { "Demand" }, number(demand)));
        figures.push(figure("Sites that may open", whole(usable.count())));
        figures.extend(capacity.is_finite().then(|| figure("Their capacity", number(capacity))));
        return figures;
    };
    let usage = account.usage();
    let is_market = problem.objective() == Objective::MarketShare;
    let shares = [
        (if is_market { "Demand captured" } else { "Demand served" }, usage.served, usage.demand),
        ("Open capacity in use", usage.load, usage.capacity),
    ];
    for (name, part, all) in shares.into_iter().filter(|it| it.2 > 0.0 && it.2.is_finite()) {
        let unit = match problem.periods() {
            [] => format!("of {}", number(all)),
            _ => "in all periods".into(),
        };
        figures.push(figure(name, percent(part / all)).with_unit(unit));
    }
    let terms = Terms::of(problem);
    for (name, value) in access.into_iter().flat_map(|access| terms.access(access)) {
        figures.extend(value.map(|value| figure(name, number(value)).with_unit(terms.unit)));
    }
    if let Some(weight) = access.map(|it| it.unreachable).filter(|&weight| weight > 0.0) {
        figures.push(figure(
            "No route to an open site",
            percent(weight / account.assessment.weight()),
        ));
    }
    if let Some(access) = access.filter(|access| access.past_nearest > 0.0) {
        figures
            .push(figure("Sent past a nearer site", percent(access.past_nearest / access.weight)));
    }
    figures.extend(rules::figures(account));
    figures
}

/// Each site that may open, in the largest size that it may.
fn largest_sizes(problem: &Problem) -> impl Iterator<Item = usize> + Clone {
    let may_open = |&site: &usize| problem.sites()[site].status() != SiteStatus::Forbidden;
    (0..problem.site_count()).filter(may_open).filter(move |&site| {
        let sizes = problem.size_set_of(site).unwrap_or_default().iter().copied().filter(may_open);
        let largest = sizes.max_by(|&a, &b| problem.capacity(a).total_cmp(&problem.capacity(b)));
        largest.is_none_or(|largest| largest == site)
    })
}

#[derive(Serialize)]
pub(super) struct Breakdown {
    title: &'static str,
    note: String,
    parts: Vec<Part>,
    total_name: &'static str,
    total: String,
}

#[derive(Serialize)]
struct Part {
    name: &'static str,
    value: String,
    share: String,
    width: String,
    tone: &'static str,
}

/// The cost, profit or coverage by part.
pub(super) fn breakdown(Account { problem, assessment: found, .. }: Account) -> Breakdown {
    let (fixed, service, penalty) =
        (found.fixed_cost(), found.service_cost(), found.penalty_cost());
    let handling = found.handling_cost();
    let mut others = Vec::new();
    others.extend((handling != 0.0).then_some(("Handling at the sites", handling, "")));
    if problem.has(Feature::Suppliers) {
        others.push(("Supplying the sites", found.inbound_cost(), ""));
    }
    others.extend(problem.has_leg(Leg::Transfer).then_some((
        "Between sites",
        found.transfer_cost(),
        "",
    )));
    let changes =
        [("Opening and growing", found.opening_cost(), ""), ("Closing", found.closing_cost(), "")];
    let mut sites = vec![(fixed_costs_name(problem), fixed, "")];
    sites.extend(changes.into_iter().filter(|part| part.1 != 0.0));
    let mut parts = [&sites[..], &[("Serving the clients", service, "")]].concat();
    parts.extend(&others);
    let (title, note, total_name) = match problem.objective() {
        Objective::Coverage => {
            let is_whole = problem.decay().is_none()
                && found.slices().iter().all(|slice| slice.unserved().is_empty());
            let missed = if is_whole { 0.0 } else { found.weight() - found.objective() };
            parts = vec![("Covered", found.objective(), ""), ("Not covered", missed, "bad")];
            ("Coverage", "Each client counts for its weight.", "All clients")
        }
        Objective::MarketShare => {
            let rest = (found.weight() - found.objective()).max(0.0);
            parts = vec![
                ("Captured", found.objective(), ""),
                ("Left to competitors, or out of reach", rest, "bad"),
            ];
            ("Market share", "Each client is shared among the sites that draw it.", "All clients")
        }
        Objective::Profit => {
            parts = vec![("Prizes collected", -service, "good")];
            parts
                .extend(sites.iter().chain(&others).map(|&(name, cost, tone)| (name, -cost, tone)));
            parts.extend((penalty != 0.0).then_some(("Penalties", -penalty, "bad")));
            ("Profit by part", "What the plan collects, less what it pays.", "Profit")
        }
        Objective::Cost => {
            let may_go_short = problem.clients().iter().any(|client| client.penalty().is_some());
            parts.extend(may_go_short.then_some(("Penalties for unserved demand", penalty, "bad")));
            ("Cost by part", "Recomputed from the figures as they were given.", "Total cost")
        }
        _ => ("Cost by part", "For information: cost played no part in the choice.", "Total cost"),
    };
    let total: f64 = parts.iter().map(|part| part.1).sum();
    let has_shares = total > 0.0 && parts.iter().all(|part| part.1 >= 0.0);
    let full = parts.iter().fold(total.abs(), |full, part| full.max(part.1.abs()));
    let column = Column::of(parts.iter().map(|part| part.1).chain([total]));
    let values = column.summing(&Vec::from_iter(parts.iter().map(|part| part.1)));
    let shares =
        Column::WHOLE.summing(&Vec::from_iter(parts.iter().map(|it| 100.0 * it.1 / total)));
    let word = |(at, (name, value, tone)): (usize, (_, f64, _))| Part {
        name,
        value: column.show(values[at]),
        share: match shares[at] {
            _ if !has_shares => String::new(),
            0.0 if value > 0.0 => "<1%".into(),
            100.0 if value < total => ">99%".into(),
            share => format!("{share}%"),
        },
        width: format!("{:.2}", if full > 0.0 { 100.0 * value.abs() / full } else { 0.0 }),
        tone,
    };
    let parts = parts.into_iter().enumerate().map(word).collect();
    let note = match (problem.period_count() > 1, problem.future_count() > 1) {
        (true, true) => {
            format!("{note} It is over all the periods by weight, and expected over the futures.")
        }
        (true, false) => format!("{note} It is over all the periods, by weight."),
        (false, true) => format!("{note} It is expected over the futures."),
        (false, false) => note.into(),
    };
    Breakdown { title, note, parts, total_name, total: column.show(total) }
}

/// Where opening has a cost of its own, a fixed cost is for running a site.
pub(super) fn fixed_costs_name(problem: &Problem) -> &'static str {
    let has_changes = problem.has(Feature::Changes) || problem.period_count() > 1;
    if has_changes { "Running the sites" } else { "Opening the sites" }
}

pub(super) fn capacity_of(problem: &Problem, site: usize) -> String {
    problem.sites()[site].capacity().map_or("no limit".into(), number)
}

/// The small print: the rules that applied and what found the answer.
pub(super) fn facts(report: &Report) -> Vec<Figure> {
    let Report { problem, outcome, method, roads, .. } = *report;
    let counts = (0..problem.period_count())
        .map(|at| rules::count_limits(problem.min_open_in(at), problem.max_open_in(at)));
    let mut counts = Vec::from_iter(counts);
    counts.dedup();
    let count = counts.join(", then ");
    let sourcing = match problem.sourcing() {
        Sourcing::Single => "one site for each client",
        _ => "sites may share a client",
    };
    let mut facts = vec![figure("Open sites", count), figure("Sourcing", sourcing)];
    let limits = problem.clients().iter().filter_map(|client| client.max_distance());
    if let Some(longest) = limits.clone().reduce(f64::max) {
        let is_shared = limits.filter(|&limit| limit == longest).count() == problem.client_count();
        let limit = if is_shared { Terms::of(problem).length(longest) } else { "by client".into() };
        facts.push(figure("Distance limit", limit));
    }
    let loads = || problem.sites().iter().map(|site| site.min_load());
    if let Some(most) = loads().reduce(f64::max).filter(|&most| most > 0.0) {
        let is_shared = loads().all(|load| load == most);
        facts.push(figure("Minimum load", if is_shared { number(most) } else { "by site".into() }));
    }
    facts.extend(rules::facts(problem));
    facts.extend(roads.map(|roads| figure("Distances", roads.description())));
    if problem.rate() != 1.0 {
        facts.push(figure("Rate", problem.rate().to_string()));
    }
    let conditions = report.scenario.as_ref().map(|it| it.1.join("; ")).filter(|it| !it.is_empty());
    facts.extend(conditions.map(|conditions| figure("This scenario", conditions)));
    let inputs = report.inputs.iter().filter(|path| path.extension().is_some());
    let inputs =
        Vec::from_iter(inputs.filter_map(|path| Some(path.file_name()?.to_string_lossy())));
    facts.extend((!inputs.is_empty()).then(|| figure("Read from", inputs.join(", "))));
    facts.push(figure("Method", method));
    facts.push(figure("Status", outcome.status().name()));
    facts.extend(outcome.bound().map(|bound| figure("Proved bound", number(bound))));
    facts.extend(report.date.as_ref().map(|date| figure("Made on", date)));
    facts.push(figure("Made with", concat!("facloc ", env!("CARGO_PKG_VERSION"))));
    facts
}
