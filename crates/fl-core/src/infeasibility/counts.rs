//! Statuses, counts and groups that contradict each other.

use super::reason::Infeasibility;
use super::survey::Survey;
use crate::problem::SiteStatus;
use crate::text::{counted, number};

pub(super) fn contradictory_site(survey: &Survey) -> Option<Infeasibility> {
    let problem = survey.problem;
    let first = *survey.required.iter().find(|&&i| survey.usable_sizes(i).next().is_none())?;
    let site =
        survey.sizes(first).find(|&i| problem.sites()[i].status() == SiteStatus::Required)?;
    let message = format!(
        "site {} is required, but its minimum load {} exceeds its capacity {}",
        problem.site_label(site),
        number(problem.min_load(site)),
        number(problem.capacity(site)),
    );
    Some(Infeasibility::new(message).with_sites(vec![site]))
}

/// The conflict, if any, between the limits on some sites and how many must and can open.
fn conflict(least: usize, most: Option<usize>, required: usize, usable: usize) -> Option<String> {
    match most {
        Some(most) if least > most => {
            Some(format!("at least {} must open, but at most {most} may", counted(least, "site")))
        }
        Some(most) if required > most => {
            let (sites, verb) =
                (counted(required, "site"), if required == 1 { "is" } else { "are" });
            Some(format!("{sites} {verb} required, but at most {most} may open"))
        }
        _ if least > usable => {
            Some(format!("{} must open, but only {usable} can", counted(least, "site")))
        }
        _ => None,
    }
}

pub(super) fn conflicting_counts(survey: &Survey) -> Option<Infeasibility> {
    let (least, most) = (survey.problem.min_open(), survey.problem.max_open());
    let required = survey.required.len();
    if let Some(message) = conflict(least, most, required, required + survey.optional.len()) {
        let are_too_many = most.is_some_and(|most| least <= most && required > most);
        let sites = if are_too_many { survey.required.clone() } else { Vec::new() };
        return Some(Infeasibility::new(message).with_sites(sites));
    }
    let needed = survey.problem.sites_in_reach();
    let most = most.filter(|&most| most < needed && !survey.mandatory.is_empty())?;
    let clients = survey.problem.name_clients(&survey.mandatory);
    Some(Infeasibility::new(match most {
        0 => format!("no site may open, but {clients} must be served"),
        _ => format!("a client needs {needed} open sites in reach, but at most {most} may open"),
    }))
}

pub(super) fn conflict_in_a_group(survey: &Survey) -> Option<Infeasibility> {
    let required = survey.count_by_group(&survey.required);
    let optional = survey.count_by_group(&survey.optional);
    survey.problem.groups().iter().enumerate().find_map(|(index, group)| {
        let usable = required[index] + optional[index];
        let conflict = conflict(group.min_open(), group.max_open(), required[index], usable)?;
        let message = format!("in the group {}, {conflict}", group.name());
        Some(Infeasibility::new(message).with_sites(group.sites().to_vec()))
    })
}

pub(super) fn conflict_between_groups(survey: &Survey) -> Option<Infeasibility> {
    let problem = survey.problem;
    let required = survey.count_by_group(&survey.required);
    let optional = survey.count_by_group(&survey.optional);
    let mut least = survey.required.len();
    let mut most = least + survey.optional.len();
    for (index, group) in problem.groups().iter().enumerate() {
        let usable = required[index] + optional[index];
        least += group.min_open().saturating_sub(required[index]);
        most -= usable.saturating_sub(group.max_open().unwrap_or(usable));
    }
    let message = match problem.max_open() {
        Some(limit) if least > limit => {
            let who = if survey.required.is_empty() { "" } else { " and the required sites" };
            format!("the groups{who} need {}, but at most {limit} may open", counted(least, "site"))
        }
        _ if most < problem.min_open() => {
            let sites = counted(problem.min_open(), "site");
            format!("{sites} must open, but the groups allow only {most}")
        }
        _ => return None,
    };
    Some(Infeasibility::new(message))
}
