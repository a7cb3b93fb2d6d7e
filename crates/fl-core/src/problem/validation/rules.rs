//! Sizes, groups, the budget, the service level and backup.

use std::collections::HashSet;

use super::faults::{fault, site_error};
use crate::error::Error;
use crate::problem::definition::Problem;
use crate::problem::parts::{Objective, SiteStatus};
use crate::problem::rules::ServiceLevel;
use crate::text::number;

pub(super) fn validate(problem: &Problem) -> Result<(), Error> {
    let group_of = groups(problem)?;
    for set in problem.size_sets() {
        sizes(problem, set, &group_of)?;
    }
    let cause = budget(problem)
        .or_else(|| problem.service_levels().iter().find_map(|&it| service_level(problem, it)))
        .or_else(|| {
            (problem.sites_in_reach == 0).then(|| "the sites in reach must be at least 1".into())
        });
    cause.map_or(Ok(()), |cause| Err(Error::Invalid(cause)))
}

/// Returns the name of each site's group.
fn groups(problem: &Problem) -> Result<Vec<Option<&str>>, Error> {
    let (mut group_of, mut names) = (vec![None; problem.site_count()], HashSet::new());
    for group in problem.groups() {
        let name = group.name();
        if !names.insert(name) {
            return Err(Error::Invalid(format!("the group {name} is given twice")));
        }
        if group.sites().is_empty() {
            return Err(Error::Invalid(format!("no site is in the group {name}")));
        }
        for &site in group.sites() {
            let slot = group_of.get_mut(site).ok_or_else(|| {
                Error::Invalid(format!("group {name}: the problem has no site at position {site}"))
            })?;
            if let Some(other) = slot.replace(name) {
                let cause = format!("it is in two groups, {other} and {name}");
                return Err(site_error(problem, site, cause));
            }
        }
    }
    Ok(group_of)
}

fn sizes(problem: &Problem, set: &[usize], group_of: &[Option<&str>]) -> Result<(), Error> {
    let status = |site: usize| problem.sites[site].status();
    let is_required = set.iter().any(|&site| status(site) == SiteStatus::Required);
    let place = |site: usize| problem.locations().map(|locations| locations.sites[site]);
    let mut labels = HashSet::new();
    for &site in set {
        let cause = match problem.size(site) {
            None => "it has several rows, so each needs a size".into(),
            Some(size) if !labels.insert(size) => format!("its size {size} is given twice"),
            _ if place(site) != place(set[0]) => "its sizes disagree on its place".into(),
            _ if group_of[site] != group_of[set[0]] => "its sizes disagree on its group".into(),
            _ if is_required && status(site) == SiteStatus::Candidate => {
                "its sizes disagree on its status".into()
            }
            _ => continue,
        };
        return Err(site_error(problem, site, cause));
    }
    Ok(())
}

fn budget(problem: &Problem) -> Option<String> {
    let has_grants = problem
        .sites
        .iter()
        .any(|site| site.fixed_cost().min(site.opening_cost()).min(site.closing_cost()) < 0.0);
    fault("the budget", problem.budget?, has_grants)
}

fn service_level(problem: &Problem, level: ServiceLevel) -> Option<String> {
    if problem.objective == Objective::Profit {
        Some("a service level cannot apply to prizes, which are not distances".into())
    } else if !(0.0..=1.0).contains(&level.share()) {
        let percent = number(100.0 * level.share());
        Some(format!("a service level of {percent}% is not between 0% and 100%"))
    } else {
        fault("a service level's distance", level.distance(), true)
    }
}
