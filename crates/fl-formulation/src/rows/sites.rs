//! The rules on the set of sites.

use fl_core::SiteStatus;

use super::writer::Writer;
use crate::layout::Variable::Open;
use crate::parts::Name;
use crate::parts::Sense::{AtLeast, AtMost, Equal};

pub(super) fn counts<E>(out: &mut Writer<E>) -> Result<(), E> {
    let problem = out.layout.problem;
    let mut limit = |sites: &[usize], group: &[usize], least: usize, most: Option<usize>| {
        let sites = || sites.iter().copied();
        if least > 0 {
            out.add_open(sites()).finish(Name::new("min_open", group), AtLeast, least as f64)?;
        }
        most.map_or(Ok(()), |most| {
            out.add_open(sites()).finish(Name::new("max_open", group), AtMost, most as f64)
        })
    };
    let all: Vec<usize> = (0..problem.site_count()).collect();
    limit(&all, &[], problem.min_open(), problem.max_open())?;
    problem.groups().iter().enumerate().try_for_each(|(index, group)| {
        limit(group.sites(), &[index], group.min_open(), group.max_open())
    })
}

pub(super) fn sizes<E>(out: &mut Writer<E>) -> Result<(), E> {
    let problem = out.layout.problem;
    let is_required = |&site: &usize| problem.sites()[site].status() == SiteStatus::Required;
    problem.size_sets().iter().try_for_each(|sizes| {
        let sense = if sizes.iter().any(is_required) { Equal } else { AtMost };
        out.add_open(sizes.iter().copied()).finish(Name::new("one_size", &sizes[..1]), sense, 1.0)
    })
}

pub(super) fn budget<E>(out: &mut Writer<E>) -> Result<(), E> {
    let problem = out.layout.problem;
    let Some(budget) = problem.budget() else { return Ok(()) };
    let costs = problem.sites().iter().enumerate().map(|(i, site)| (site.fixed_cost(), Open(i)));
    out.add_all(costs).finish(Name::new("budget", &[]), AtMost, budget)
}
