//! The choice among given candidates.

use fl_core::{Error, Outcome, Point, Problem, SiteStatus, Stop, StoppedBy};
use rayon::prelude::*;

use crate::model::{Candidate, Model, sites_with, unsupported};
use crate::pricing::Shortlist;
use crate::search::{Finding, Priced, Search};
use crate::{Algorithm, Settings, cell, plain, shortage};

/// Finds the best of the problem's sites. Of sites that cost the same, it takes the first.
///
/// The problem must open at most one site, or at most one beyond its required sites. If no site
/// has enough clients in reach, the outcome is infeasible and says the most that any reaches.
///
/// # Errors
/// [`Error::Unsupported`] for any other number of sites, for loads that are not counts of clients,
/// and for the fewest-sites and center objectives.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    let (existing, sites) = existing_and_candidates(problem)?;
    if problem.min_open() > existing.len() + 1 {
        let reason = fl_core::find_obvious_infeasibility(problem);
        return Ok(Outcome::infeasible(reason.unwrap_or_else(shortage::no_site_fits)));
    }
    let is_optional = problem.min_open() <= existing.len()
        && problem.sites()[sites[0]].status() != SiteStatus::Required;
    let model = Model::new(problem, existing)?;
    let mut candidates = candidates(&model, &sites)?;
    let finding = search(&model, &mut candidates, settings);

    let cost_of_none = Some(model.base.value()).filter(|_| is_optional && model.mandatory == 0);
    let best = finding.best.filter(|best| cost_of_none.is_none_or(|none| best.cost < none));
    let bound = finding.bound().min(cost_of_none.unwrap_or(f64::INFINITY));
    let bound = Some(problem.objective_from_cost(bound));
    if best.is_some() || cost_of_none.is_some() {
        let new =
            best.map(|Priced { candidate, .. }| (candidate.index, served(&model, &candidate)));
        let stopped_by = finding.cut_short.unwrap_or(StoppedBy::Proof);
        return Outcome::solved(problem, model.plan(new, |site| site), bound, stopped_by);
    }
    Ok(match finding.cut_short {
        Some(reason) => Outcome::unknown(bound, reason),
        None => Outcome::infeasible(shortage::among_sites(&model, &candidates, &settings.stop)),
    })
}

/// The sites that are open in any case, and those that one is chosen from.
fn existing_and_candidates(problem: &Problem) -> Result<(Vec<usize>, Vec<usize>), Error> {
    let required = sites_with(problem, SiteStatus::Required);
    let free = sites_with(problem, SiteStatus::Candidate);
    let most = problem.max_open().unwrap_or(usize::MAX).min(required.len() + free.len());
    match required.len() {
        1 if most == 1 => Ok((Vec::new(), required)),
        count if most == count + 1 => Ok((required, free)),
        0 => Err(unsupported("any number of open sites but 1")),
        count => Err(unsupported(format!(
            "any number of open sites but {}: it adds one to the {count} required",
            count + 1
        ))),
    }
}

fn candidates(model: &Model, sites: &[usize]) -> Result<Vec<Candidate>, Error> {
    let geometry = model.problem.distances().geometry();
    let candidate = |&index: &usize| {
        let at = geometry.map_or(Point::default(), |geometry| geometry.sites()[index]);
        Ok(Candidate { index, at, terms: model.terms(&model.problem.sites()[index])? })
    };
    sites.iter().map(candidate).collect()
}

/// The clients that a feasible candidate serves.
pub(crate) fn served(model: &Model, candidate: &Candidate) -> Vec<usize> {
    plain::serve(model, candidate).map(|(_, clients)| clients).unwrap_or_default()
}

/// Finds the best of `candidates`. It drops those whose terms contradict themselves.
pub(crate) fn search(
    model: &Model,
    candidates: &mut Vec<Candidate>,
    settings: &Settings,
) -> Finding {
    candidates.retain(|candidate| candidate.terms.least <= candidate.terms.most);
    let stop = &settings.stop;
    // A prize grows with distance, so nearness bounds nothing.
    let is_nearer_better = model.targets.iter().all(|target| target.weight >= 0.0);
    let metric = model.metric.filter(|&metric| cell::is_bounded(metric) && is_nearer_better);
    match (settings.algorithm, metric) {
        _ if candidates.is_empty() => Finding::default(),
        (Algorithm::Plain, _) => plain::search(model, candidates, stop),
        (Algorithm::Fast, None) => scan(model, candidates, stop),
        (Algorithm::Fast, Some(metric)) => {
            Search { model, metric, stop, gap: 0.0, incumbent: None }.run(candidates.as_mut_slice())
        }
    }
}

/// Prices every candidate, since a table says nothing of which are near each other.
fn scan(model: &Model, candidates: &[Candidate], stop: &Stop) -> Finding {
    let price = |shortlist: &mut Shortlist, &candidate: &Candidate| {
        let mut finding = Finding::default();
        if let Some(reason) = stop.reason() {
            finding.give_up(f64::NEG_INFINITY, reason);
            return finding;
        }
        shortlist.restart(model, candidate.terms.most);
        model.for_each_in_reach(&candidate, |client, distance| {
            shortlist.offer(&model.targets[client], distance);
        });
        finding.offer(Priced { cost: shortlist.cost(model, candidate.terms), candidate });
        finding
    };
    let findings = candidates.par_iter().map_init(Shortlist::default, price);
    findings.reduce(Finding::default, Finding::merge)
}
