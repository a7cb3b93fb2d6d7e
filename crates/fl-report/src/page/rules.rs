//! How the plan stands against a study's rules, and what its suppliers ship.

use fl_core::{Account, Decay, Feature, Objective, Problem, Snapshot, Source};

use super::Terms;
use super::figure::{Figure, Roll, figure};
use super::terms::{at_the_end, scope};
use crate::text::{counted, number, percent, whole};

/// The number of sites, with the sizes of each counted as one.
pub(super) fn distinct_sites(problem: &Problem) -> usize {
    problem.site_count() - problem.size_sets().iter().map(|sizes| sizes.len() - 1).sum::<usize>()
}

/// Under any other objective a competitor is merely forbidden.
pub(super) fn is_rival(problem: &Problem, site: usize) -> bool {
    problem.objective() == Objective::MarketShare && problem.sites()[site].is_competitor()
}

pub(super) fn count_limits(least: usize, most: Option<usize>) -> String {
    match (least, most) {
        (0, None) => "any number".into(),
        (least, None) => format!("at least {}", whole(least)),
        (least, Some(most)) if least == most => format!("exactly {}", whole(most)),
        (0, Some(most)) => format!("at most {}", whole(most)),
        (least, Some(most)) => format!("from {} to {}", whole(least), whole(most)),
    }
}

pub(super) fn figures(
    Account { problem, assessment: found, .. }: Account,
) -> impl Iterator<Item = Figure> {
    let at =
        move |words| if problem.period_count() * problem.future_count() > 1 { words } else { "" };
    let floors = problem.floors();
    let service = problem.service_levels().iter().filter_map(move |&level| {
        let own = floors.iter().zip(found.floor_shares()).filter(|it| it.0.level == level);
        let share = own.map(|(_, &share)| share).reduce(f64::min)?;
        let whom = problem.district_column().map(|column| format!(", in the worst {column}"));
        let distance = Terms::of(problem).length(level.distance());
        let name =
            format!("Served within {distance}{}", whom.as_deref().unwrap_or(at(", at least")));
        Some(
            figure(name, percent(share))
                .with_unit(format!("({} promised)", percent(level.share()))),
        )
    });
    let spent = problem.budget().map(|budget| {
        let most = if problem.period_count() > 1 { ", at most" } else { "" };
        figure(format!("Budget spent{most}"), number(found.most_spent()))
            .with_unit(format!("of {}", number(budget)))
    });
    let measures = problem.measures().iter().zip(found.measures()).map(move |(measure, &total)| {
        let limit = measure.limit.is_finite().then(|| format!("of {}", number(measure.limit)));
        figure(format!("{}{}", measure.name, at(", at most")), number(total))
            .with_unit(limit.unwrap_or_default())
    });
    service.chain(spent).chain(measures)
}

pub(super) fn rolls(problem: &Problem, last: &Snapshot) -> impl Iterator<Item = Roll> {
    let scope = scope(problem);
    let suppliers = last.open_suppliers.iter().map(|&supplier| {
        let (load, most) =
            (last.supplier_loads[supplier], problem.suppliers()[supplier].capacity());
        let limit = most.map(|most| format!(" of {}", number(most))).unwrap_or_default();
        figure(problem.supplier_id(supplier), number(load) + &limit)
    });
    let all = counted(problem.suppliers().len(), "supplier");
    let note = format!(
        "{} of {all}, with what each ships of its capacity{scope}.",
        whole(suppliers.len())
    );
    let groups = problem.groups().iter().map(|group| {
        let open =
            group.sites().iter().filter(|site| last.open.binary_search(site).is_ok()).count();
        figure(group.name(), whole(open))
            .with_unit(count_limits(group.min_open(), group.max_open()))
    });
    let suppliers = Roll::new("Suppliers", note, suppliers);
    let note = format!("The open sites in each{}, and how many may be.", at_the_end(problem));
    let shipments = last.shipments.iter().map(|sent| {
        let (from, to) = (problem.supplier_id(sent.supplier), problem.site_title(sent.site));
        figure(format!("{from} → {to}"), number(sent.amount))
    });
    let transfers = last.transfers.iter().map(|sent| {
        let [from, to] = [sent.from, sent.to].map(|site| problem.site_title(site));
        figure(format!("{from} → {to}"), number(sent.amount))
    });
    let direct = Vec::from_iter(last.trips.iter().filter_map(|trip| {
        let Source::Supplier(from) = trip.source else { return None };
        let (from, to) = (problem.supplier_id(from), problem.client_title(trip.client));
        Some(figure(format!("{from} → {to}"), number(last.amount(trip))))
    }));
    let shipped = || format!("With the amount shipped{scope}.");
    let rivals = (0..problem.site_count()).filter(|&site| is_rival(problem, site));
    let rivals =
        Vec::from_iter(rivals.map(|site| {
            figure(problem.site_title(site), number(problem.sites()[site].attraction()))
        }));
    let rolls = [
        Roll::new("Competitors", "With the attraction of each.".into(), rivals.into_iter()),
        suppliers,
        Roll::new("Who supplies whom", shipped(), shipments),
        Roll::new("Between sites", shipped(), transfers),
        Roll::new("Direct to clients", shipped(), direct.into_iter()),
        Roll::new("Groups", note, groups),
    ];
    rolls.into_iter().flatten()
}

pub(super) fn facts(problem: &Problem) -> impl Iterator<Item = Figure> {
    let terms = Terms::of(problem);
    let levels = problem.service_levels().iter();
    let levels =
        levels.map(|it| format!("{} within {}", percent(it.share()), terms.length(it.distance())));
    let whom = problem.district_column().map(|column| format!(", in each {column}"));
    let service = (levels.len() > 0).then(|| {
        figure("Service level", Vec::from_iter(levels).join("; ") + &whom.unwrap_or_default())
    });
    let decay = problem.decay().map(|decay| match decay {
        Decay::Linear(full, none) => {
            format!(
                "in full up to {}, and for nothing from {}",
                terms.length(full),
                terms.length(none)
            )
        }
        Decay::Exponential(half) => format!("half as much for each {}", terms.length(half)),
        Decay::Power(power) => format!("as its {} to the power −{power}", terms.distance),
        other => other.to_string(),
    });
    let if_it_has =
        |feature, name, value: String| problem.has(feature).then(|| figure(name, value));
    let facts = [
        problem.budget().map(|budget| figure("Budget", number(budget))),
        service,
        decay.map(|decay| figure("A client counts", decay)),
        (problem.distance_power() != 1.0)
            .then(|| figure("Power of distance", problem.distance_power().to_string())),
        problem.is_nearest_only().then(|| figure("Clients go to", "their nearest open site")),
        problem.min_spacing().map(|spacing| figure("Least spacing", terms.length(spacing))),
        if_it_has(Feature::SitesInReach, "Sites in reach", whole(problem.sites_in_reach())),
        if_it_has(Feature::Suppliers, "Inbound rate", problem.inbound_rate().to_string()),
        problem.min_charge().map(|charge| figure("Minimum charge", number(charge))),
        problem
            .max_openings()
            .map(|most| figure("Openings in a period", count_limits(0, Some(most)))),
        problem
            .max_closings()
            .map(|most| figure("Closings in a period", count_limits(0, Some(most)))),
        if_it_has(Feature::Periods, "Periods", whole(problem.period_count())),
        if_it_has(Feature::Futures, "Futures", whole(problem.future_count())),
        if_it_has(Feature::Products, "Products", whole(problem.product_count())),
    ];
    facts.into_iter().flatten()
}
