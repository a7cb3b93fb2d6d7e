//! How the plan stands against a study's rules, and what its suppliers ship.

use fl_core::{Account, Feature, Problem, Snapshot, Source};

use super::Terms;
use super::figure::{Figure, Roll, figure};
use super::terms::{at_the_end, scope};
use crate::text::{counted, number, percent, whole};

/// The number of sites, with the sizes of each counted as one.
pub(super) fn distinct_sites(problem: &Problem) -> usize {
    problem.site_count() - problem.size_sets().iter().map(|sizes| sizes.len() - 1).sum::<usize>()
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
    let service = problem.service_level().zip(found.service_share()).map(|(level, share)| {
        let name = format!(
            "Served within {}{}",
            Terms::of(problem).length(level.distance()),
            at(", at least")
        );
        figure(name, percent(share)).with_unit(format!("({} promised)", percent(level.share())))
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
    service.into_iter().chain(spent).chain(measures)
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
    let rolls = [
        suppliers,
        Roll::new("Who supplies whom", shipped(), shipments),
        Roll::new("Between sites", shipped(), transfers),
        Roll::new("Direct to clients", shipped(), direct.into_iter()),
        Roll::new("Groups", note, groups),
    ];
    rolls.into_iter().flatten()
}

pub(super) fn facts(problem: &Problem) -> impl Iterator<Item = Figure> {
    let service = problem.service_level().map(|level| {
        let distance = Terms::of(problem).length(level.distance());
        figure("Service level", format!("{} within {distance}", percent(level.share())))
    });
    let if_it_has =
        |feature, name, value: String| problem.has(feature).then(|| figure(name, value));
    let facts = [
        problem.budget().map(|budget| figure("Budget", number(budget))),
        service,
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
