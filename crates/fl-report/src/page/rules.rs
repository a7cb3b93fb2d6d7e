//! How the plan stands against a study's rules, and what its suppliers ship.

use fl_core::{Feature, Problem};

use super::figure::{Figure, Roll, figure};
use super::{Answer, Terms};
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

pub(super) fn figures(problem: &Problem, answer: Answer) -> impl Iterator<Item = Figure> {
    let found = answer.assessment;
    let service = problem.service_level().zip(found.service_share()).map(|(level, share)| {
        let name = format!("Served within {}", Terms::of(problem).length(level.distance()));
        figure(name, percent(share)).with_unit(format!("({} promised)", percent(level.share())))
    });
    let spent = problem.budget().map(|budget| {
        figure("Budget spent", number(found.fixed_cost()))
            .with_unit(format!("of {}", number(budget)))
    });
    service.into_iter().chain(spent)
}

pub(super) fn rolls(problem: &Problem, answer: Answer) -> impl Iterator<Item = Roll> {
    let Answer { plan, assessment } = answer;
    let suppliers = plan.open_suppliers().iter().map(|&supplier| {
        let (load, most) =
            (assessment.supplier_loads()[supplier], problem.suppliers()[supplier].capacity());
        let limit = most.map(|most| format!(" of {}", number(most))).unwrap_or_default();
        figure(problem.supplier_id(supplier), number(load) + &limit)
    });
    let all = counted(problem.suppliers().len(), "supplier");
    let note =
        format!("{} of {all}, with what each ships of its capacity.", whole(suppliers.len()));
    let groups = problem.groups().iter().map(|group| {
        let open = group.sites().iter().filter(|&&site| plan.is_open(site)).count();
        figure(group.name(), whole(open))
            .with_unit(count_limits(group.min_open(), group.max_open()))
    });
    let suppliers = Roll::new("Suppliers", note, suppliers);
    let note = "The open sites in each, and how many may be.".into();
    let shipments = plan.shipments().iter().map(|sent| {
        let (from, to) = (problem.supplier_id(sent.supplier), problem.site_title(sent.site));
        figure(format!("{from} → {to}"), number(sent.amount))
    });
    let shipments = Roll::new("Who supplies whom", "With the amount shipped.".into(), shipments);
    suppliers.into_iter().chain(shipments).chain(Roll::new("Groups", note, groups))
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
    ];
    facts.into_iter().flatten()
}
