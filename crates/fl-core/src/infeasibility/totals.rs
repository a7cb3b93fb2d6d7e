//! Totals that cannot match, whichever sites open.

use super::reason::Infeasibility;
use super::survey::Survey;
use crate::problem::{Site, SiteStatus};
use crate::quantity::{exceeds, total, widest_limit, widest_minimum};
use crate::text::{counted, number};

pub(super) fn capacity_shortage(survey: &Survey) -> Option<Infeasibility> {
    let (problem, demand) = (survey.problem, survey.mandatory_demand());
    let (negated, count) = survey.least_total(|site| -problem.capacity(site));
    let capacity = 0.0 - negated;
    exceeds(widest_minimum(demand), capacity).then(|| {
        let holds_any =
            |&&site: &&usize| survey.usable_sizes(site).any(|i| problem.capacity(i) > 0.0);
        let is_limited =
            count < survey.required.len() + survey.optional.iter().filter(holds_any).count();
        let [excess, demand, capacity] = [demand - capacity, demand, capacity].map(number);
        let mut message = format!("demand {demand} exceeds capacity {capacity} by {excess}");
        if is_limited {
            message += &format!(", with the largest {} open", counted(count, "site"));
            if problem.groups().iter().any(|group| group.max_open().is_some()) {
                message += " that the groups allow";
            }
        }
        let is_shut = |&site: &usize| {
            !survey.usable[site] && problem.sites()[site].status() != SiteStatus::Forbidden
        };
        let shut = Vec::from_iter((0..problem.site_count()).filter(is_shut));
        if !shut.is_empty() {
            let sites = counted(shut.len(), "site");
            message = format!(
                "the minimum load is above the capacity of {sites}, and without those {message}"
            );
        }
        Infeasibility::new(message).with_sites(shut)
    })
}

pub(super) fn load_shortage(survey: &Survey) -> Option<Infeasibility> {
    let (problem, demand) = (survey.problem, survey.problem.total_demand());
    let (needed, count) = survey.least_total(|site| problem.min_load(site));
    exceeds(widest_minimum(needed), demand).then(|| {
        let [excess, needed, demand] = [needed - demand, needed, demand].map(number);
        Infeasibility::new(format!(
            "the minimum loads of the {} that must open add up to at least {needed}, \
             which exceeds demand {demand} by {excess}",
            counted(count, "site"),
        ))
    })
}

pub(super) fn supply_shortage(survey: &Survey) -> Option<Infeasibility> {
    survey.problem.inbound()?;
    let usable = survey.problem.suppliers().iter().filter(|s| s.status() != SiteStatus::Forbidden);
    let supply = total(usable.map(|supplier| supplier.capacity().unwrap_or(f64::INFINITY)));
    let demand = survey.mandatory_demand();
    exceeds(widest_minimum(demand), widest_limit(supply)).then(|| {
        let [excess, demand, supply] = [demand - supply, demand, supply].map(number);
        let message =
            format!("demand {demand} exceeds the suppliers' capacity {supply} by {excess}");
        Infeasibility::new(message)
    })
}

pub(super) fn budget_shortage(survey: &Survey) -> Option<Infeasibility> {
    let (problem, budget) = (survey.problem, survey.problem.budget()?);
    // A grant for opening or closing may pay for part of the fixed costs.
    let is_paid = |site: &Site| site.opening_cost().min(site.closing_cost()) >= 0.0;
    problem.sites().iter().all(is_paid).then_some(())?;
    let (least, count) = survey.least_total(|site| problem.sites()[site].fixed_cost());
    exceeds(least, budget).then(|| {
        let [excess, least, budget] = [least - budget, least, budget].map(number);
        Infeasibility::new(format!(
            "the fixed costs of the {} that must open add up to at least {least}, \
             which exceeds the budget {budget} by {excess}",
            counted(count, "site"),
        ))
    })
}
