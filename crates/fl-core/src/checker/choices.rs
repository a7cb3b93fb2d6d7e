//! The sites and suppliers that are open in one period, and the changes that led to them.

use super::assessment::{Assessment, PeriodAssessment};
use crate::plan::Plan;
use crate::problem::{Problem, SiteStatus};
use crate::quantity::{fits, total};
use crate::text::{counted, number};

/// Takes the plans of the period's slices. Leaves in `found` the violations and the magnitude.
pub(super) fn check(
    problem: &Problem,
    period: usize,
    before: Option<&PeriodAssessment>,
    plans: &[Plan],
    found: &mut Assessment,
) -> PeriodAssessment {
    let (plan, sites) = (&plans[0], 0..problem.site_count());
    if plans.iter().any(|other| other.open() != plan.open()) {
        found.breach(None, "the open sites differ between futures or products".into());
    }
    for site in sites.clone() {
        status_fault(problem, plan, site).into_iter().for_each(|it| found.breach(Some(site), it));
    }
    faults_in_the_set(problem, period, plan).into_iter().for_each(|it| found.breach(None, it));

    let open = Vec::from_iter(plan.open().iter().copied().filter(|site| sites.contains(site)));
    let today = || sites.filter(|&site| problem.sites()[site].is_open_before()).collect();
    let mut chosen =
        changes(problem, &before.map_or_else(today, |it| it.open.clone()), open, found);
    check_suppliers(problem, period, plans, &mut chosen, found);

    let caps = [
        (&chosen.opened, problem.max_openings(), "open"),
        (&chosen.closed, problem.max_closings(), "close"),
    ];
    for (changed, most, verb) in caps {
        if let Some(most) = most.filter(|&most| changed.len() > most) {
            let sites = counted(changed.len(), "site");
            found.breach(None, format!("{sites} would {verb}; the most in one period is {most}"));
        }
    }
    let change = chosen.opening_cost + chosen.closing_cost;
    if let Some(budget) = problem.budget().filter(|&it| !fits(chosen.fixed_cost + change, it)) {
        let costs = if change == 0.0 { "open sites' fixed" } else { "fixed, opening and closing" };
        let (cost, budget) = (number(chosen.fixed_cost + change), number(budget));
        found.breach(None, format!("the {costs} costs come to {cost}; the budget is {budget}"));
    }
    chosen
}

fn changes(
    problem: &Problem,
    before: &[usize],
    open: Vec<usize>,
    found: &mut Assessment,
) -> PeriodAssessment {
    let terms = |site: usize| problem.sites()[site];
    let size_among = |sites: &[usize], site: usize| {
        let alone = [site];
        let mut sizes = problem.size_set_of(site).unwrap_or(&alone).iter().copied();
        sizes.find(|size| sites.binary_search(size).is_ok())
    };
    let opened =
        Vec::from_iter(open.iter().copied().filter(|&it| size_among(before, it).is_none()));
    let closed =
        Vec::from_iter(before.iter().copied().filter(|&it| size_among(&open, it).is_none()));
    let opening = |&site: &usize| match size_among(before, site) {
        Some(former) => (terms(site).opening_cost() - terms(former).opening_cost()).max(0.0),
        None => terms(site).opening_cost(),
    };
    let mut bill = |costs: Vec<f64>| {
        found.magnitude += costs.iter().map(|cost| cost.abs()).sum::<f64>();
        total(costs)
    };
    PeriodAssessment {
        fixed_cost: bill(open.iter().map(|&site| terms(site).fixed_cost()).collect()),
        opening_cost: bill(open.iter().map(opening).collect()),
        closing_cost: bill(closed.iter().map(|&site| terms(site).closing_cost()).collect()),
        open,
        opened,
        closed,
        ..PeriodAssessment::default()
    }
}

fn check_suppliers(
    problem: &Problem,
    period: usize,
    plans: &[Plan],
    chosen: &mut PeriodAssessment,
    found: &mut Assessment,
) {
    let mut is_open = vec![false; problem.suppliers().len()];
    for &supplier in plans.iter().flat_map(Plan::open_suppliers) {
        match is_open.get_mut(supplier) {
            Some(is_open) => *is_open = true,
            None => {
                found.breach(None, format!("the problem has no supplier at position {supplier}"))
            }
        }
    }
    for (supplier, terms) in problem.suppliers().iter().enumerate() {
        let fault = match (terms.status(), is_open[supplier]) {
            (SiteStatus::Required, false) => "required but closed",
            (SiteStatus::Forbidden, true) => "forbidden but open",
            _ => continue,
        };
        found.breach(None, format!("supplier {} is {fault}", problem.supplier_id(supplier)));
    }
    chosen.open_suppliers = (0..is_open.len()).filter(|&supplier| is_open[supplier]).collect();
    if problem.fixed_suppliers(period).is_some_and(|fixed| fixed != chosen.open_suppliers) {
        found.breach(None, "the plan opens other suppliers than those that are fixed".into());
    }
    let costs = chosen.open_suppliers.iter().map(|&it| problem.suppliers()[it].fixed_cost());
    chosen.supplier_cost = total(costs);
    found.magnitude += chosen.supplier_cost;
}

/// A fault of a site of several sizes is reported at the first size that shows it.
fn status_fault(problem: &Problem, plan: &Plan, site: usize) -> Option<String> {
    let (alone, status) = ([site], |size: usize| problem.sites()[size].status());
    let sizes = || problem.size_set_of(site).unwrap_or(&alone).iter().copied();
    let open = || sizes().filter(|&size| plan.is_open(size));
    let first_required = || sizes().find(|&size| status(size) == SiteStatus::Required);
    let id = || problem.site_id(site);
    if !plan.is_open(site) {
        let is_missed = first_required() == Some(site) && open().next().is_none();
        is_missed.then(|| format!("site {} is required but closed", id()))
    } else if status(site) == SiteStatus::Forbidden {
        Some(format!("site {} is forbidden but open", problem.site_label(site)))
    } else {
        let is_repeated = open().next() == Some(site) && open().count() > 1;
        is_repeated.then(|| format!("site {} is open in {} sizes at once", id(), open().count()))
    }
}

fn faults_in_the_set(problem: &Problem, period: usize, plan: &Plan) -> Vec<String> {
    let mut faults = Vec::new();
    if let Some(site) = plan.open().last().filter(|&&site| site >= problem.site_count()) {
        faults.push(format!("the problem has no site at position {site}"));
    }
    let mut check_count = |count: usize, among: &str, least: usize, most: Option<usize>| {
        let opens = || format!("the plan opens {}{among}", counted(count, "site"));
        if count < least {
            faults.push(format!("{}; the least is {least}", opens()));
        }
        if let Some(most) = most.filter(|&most| count > most) {
            faults.push(format!("{}; the most is {most}", opens()));
        }
    };
    check_count(plan.open().len(), "", problem.min_open_in(period), problem.max_open_in(period));
    for group in problem.groups() {
        let count = group.sites().iter().filter(|&&site| plan.is_open(site)).count();
        let among = format!(" in the group {}", group.name());
        check_count(count, &among, group.min_open(), group.max_open());
    }
    if problem.fixed_sites(period).is_some_and(|fixed| fixed != plan.open()) {
        faults.push("the plan opens other sites than those that are fixed".into());
    }
    faults
}
