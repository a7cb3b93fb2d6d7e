//! The choice among given candidates.

use fl_core::steps::membership;
use fl_core::{Error, Outcome, Point, Problem, SiteStatus, Stop, StoppedBy};

use crate::candidates::{price_all, search, served};
use crate::finding::{Finding, Priced};
use crate::model::{Candidate, Model, admit, sites_with, unsupported};
use crate::progress::Progress;
use crate::settings::Settings;
use crate::shortage;

/// Finds the best of the problem's sites. Of sites that cost the same, it takes the first.
///
/// The problem must open at most one site, or at most one beyond its required sites. If no site
/// has enough clients in reach, the outcome is infeasible and says the most that any reaches.
///
/// # Errors
/// [`Error::Unsupported`] for any other number of sites, for loads that are not counts of clients,
/// for the fewest-sites and center objectives, and for the rules that
/// [`Problem::refuse`] always turns down. [`Error::Invalid`] for a start with a site that
/// the problem lacks.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    let (existing, sites) = existing_and_candidates(problem)?;
    if problem.min_open() > existing.len() + 1 {
        let reason = fl_core::find_obvious_infeasibility(problem);
        return Ok(Outcome::infeasible(reason.unwrap_or_else(shortage::no_site_fits)));
    }
    let is_optional = problem.min_open() <= existing.len()
        && problem.sites()[sites[0]].status() != SiteStatus::Required;
    let model = match Model::within(problem, existing, &settings.stop)? {
        Ok(model) => model,
        Err(reason) => return Ok(Outcome::unknown(None, reason)),
    };
    let mut candidates = candidates(&model, &sites)?;
    let is_start = membership(problem, &settings.start_sites)?;
    let starts: Vec<Candidate> = candidates.iter().filter(|c| is_start[c.index]).copied().collect();
    let mut progress = Progress::among_sites(&model, settings);
    let known = price_all(&model, &starts, &settings.stop);
    let finding = search(&model, &mut candidates, known, settings, &mut |f| progress.note(f));
    let outcome = conclude(&model, finding, is_optional, || {
        Outcome::infeasible(shortage::among_sites(&model, &candidates, &settings.stop))
    })?;
    progress.end(&outcome);
    Ok(outcome)
}

/// Values one of the problem's sites: the best plan in which it is the one chosen.
///
/// # Errors
/// As [`solve`]; and [`Error::Invalid`] if `site` cannot be chosen, or cannot keep its rules.
pub fn evaluate(problem: &Problem, site: usize) -> Result<Outcome, Error> {
    let (existing, sites) = existing_and_candidates(problem)?;
    if !sites.contains(&site) || problem.min_open() > existing.len() + 1 {
        return Err(Error::Invalid(format!(
            "the site at position {site} cannot be the one chosen"
        )));
    }
    let model = Model::new(problem, existing)?;
    let Some(Priced { candidate, .. }) =
        price_all(&model, &candidates(&model, &[site])?, &Stop::never()).best
    else {
        let id = problem.site_id(site);
        return Err(Error::Invalid(format!("site {id} cannot serve the clients that it must")));
    };
    let plan = model.plan(Some((site, served(&model, &candidate))), |site| site);
    Outcome::solved(problem, plan, None, StoppedBy::LocalOptimum)
}

/// The better of what was found and, where `is_optional`, of choosing no site.
fn conclude(
    model: &Model,
    finding: Finding,
    is_optional: bool,
    infeasible: impl FnOnce() -> Outcome,
) -> Result<Outcome, Error> {
    let problem = model.problem;
    let cost_of_none = Some(model.base.value()).filter(|_| is_optional && model.mandatory == 0);
    let best = finding.best.filter(|best| cost_of_none.is_none_or(|none| best.cost < none));
    let bound = finding.bound().min(cost_of_none.unwrap_or(f64::INFINITY));
    let bound = Some(problem.objective_from_cost(bound));
    if best.is_some() || cost_of_none.is_some() {
        let new = best.map(|Priced { candidate, .. }| (candidate.index, served(model, &candidate)));
        let stopped_by = finding.cut_short.unwrap_or(StoppedBy::Proof);
        return Outcome::solved(problem, model.plan(new, |site| site), bound, stopped_by);
    }
    Ok(match finding.cut_short {
        Some(reason) => Outcome::unknown(bound, reason),
        None => infeasible(),
    })
}

/// The sites that are open in any case, and those that one is chosen from.
fn existing_and_candidates(problem: &Problem) -> Result<(Vec<usize>, Vec<usize>), Error> {
    admit(problem)?;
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
    let mut candidates = Vec::with_capacity(sites.len());
    for &index in sites {
        let at = geometry.map_or(Point::default(), |geometry| geometry.sites()[index]);
        candidates.push(Candidate {
            index,
            at,
            terms: model.terms(&model.problem.sites()[index])?,
        });
    }
    Ok(candidates)
}
