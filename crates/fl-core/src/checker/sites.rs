//! Each site's load and status, and the rules on the set of open sites.

use super::assessment::{Assessment, Violation};
use crate::plan::Plan;
use crate::problem::{Problem, SiteStatus};
use crate::quantity::{Sum, fits, reaches};
use crate::text::{counted, number};

/// Adds the fixed and handling costs to `found`, which already has the loads.
pub(super) fn check(problem: &Problem, plan: &Plan, found: &mut Assessment) {
    let (mut fixed_cost, mut handling_cost) = (Sum::default(), Sum::default());
    for (site, terms) in problem.sites().iter().enumerate() {
        let (is_open, load) = (plan.is_open(site), found.loads[site]);
        let paid = if is_open { terms.fixed_cost() } else { 0.0 };
        fixed_cost += paid;
        handling_cost += terms.unit_cost() * load;
        found.magnitude += paid.abs() + (terms.unit_cost() * load).abs();
        let faults = [status_fault(problem, plan, site), load_fault(problem, site, is_open, load)];
        for message in faults.into_iter().flatten() {
            found.violations.push(Violation::new(Some(site), None, message));
        }
    }
    (found.fixed_cost, found.handling_cost) = (fixed_cost.value(), handling_cost.value());
    let faults = faults_in_the_set(problem, plan, found.fixed_cost);
    found.violations.extend(faults.into_iter().map(|message| Violation::new(None, None, message)));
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

fn load_fault(problem: &Problem, site: usize, is_open: bool, load: f64) -> Option<String> {
    let terms = problem.sites()[site];
    let (side, limit) = match terms.capacity() {
        Some(capacity) if !fits(load, capacity) => ("above its capacity", capacity),
        _ if is_open && !reaches(load, terms.min_load()) => ("below its minimum", terms.min_load()),
        _ => return None,
    };
    let (label, load, limit) = (problem.site_label(site), number(load), number(limit));
    Some(format!("site {label} has load {load}, {side} {limit}"))
}

fn faults_in_the_set(problem: &Problem, plan: &Plan, fixed_cost: f64) -> Vec<String> {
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
    check_count(plan.open().len(), "", problem.min_open(), problem.max_open());
    for group in problem.groups() {
        let count = group.sites().iter().filter(|&&site| plan.is_open(site)).count();
        let among = format!(" in the group {}", group.name());
        check_count(count, &among, group.min_open(), group.max_open());
    }
    if let Some(budget) = problem.budget().filter(|&budget| !fits(fixed_cost, budget)) {
        let (cost, budget) = (number(fixed_cost), number(budget));
        faults.push(format!("the open sites' fixed costs come to {cost}; the budget is {budget}"));
    }
    faults
}
