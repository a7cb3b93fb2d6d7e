//! Prices each scenario's sites under every scenario's conditions, as `check` would.

use std::collections::{BTreeMap, BTreeSet};

use fl_core::{Feature, Plan, Problem, Site, Status};
use fl_report::findings::{Priced, Regrets, Trial};

use super::Scenario;
use crate::compare::{Sites, ranked};
use crate::error::Error;
use crate::holding::schedule;
use crate::job::Job;
use crate::options::Candidate;
use crate::session::Session;

/// An interrupt of `session` leaves the trials that remain unknown.
pub(crate) fn regrets(session: &Session, scenarios: &[Scenario]) -> Regrets {
    let row = |owner: &Scenario| {
        let Some(network) = owner.priced() else { return Vec::new() };
        let trial = |under: &Scenario| match under.name == owner.name && !owner.is_given() {
            true => served(network, owner.status() == Status::Optimal),
            false => try_under(session, network, under)
                .unwrap_or_else(|error| Trial::Failed(error.to_string())),
        };
        scenarios.iter().map(trial).collect()
    };
    let objectives = Vec::from_iter(scenarios.iter().map(|one| one.problem().objective()));
    ranked(&objectives, scenarios.iter().map(row).collect())
}

fn served(priced: Priced, is_proved: bool) -> Trial {
    let broken = priced.assessment.violations().first().map(ToString::to_string);
    Trial::Served { objective: priced.assessment.objective(), is_proved, broken }
}

fn try_under(session: &Session, network: Priced, under: &Scenario) -> Result<Trial, Error> {
    if session.is_interrupted() {
        return Ok(Trial::Unknown);
    }
    let periods = same_periods(network.problem, under.problem())?;
    let (mut job, there) = with_sites_of(session, network, under)?;
    job.session = session.clone();
    let listed = Plan::of_sites(&job.problem, |period| {
        network.plan.open_in(network.problem, periods[period]).iter().map(|it| there[it]).collect()
    });
    let has_them = |own: &Priced| schedule(own.problem, own.plan) == schedule(own.problem, &listed);
    if let Some(own) = under.priced().filter(has_them)
        && under.status() == Status::Optimal
        && job.problem.site_count() == own.problem.site_count()
        && !job.settings.placing.is_asked()
    {
        return Ok(served(own, true));
    }
    let stop = session.stop_after(job.settings.search.time_for_extras());
    let outcome = job.assign(&listed, &[], stop)?;
    Ok(match (outcome.plan(), outcome.infeasibility()) {
        (Some(plan), _) => {
            let assessment = fl_core::check(&job.problem, plan);
            let priced = Priced::new(&job.problem, plan, &assessment);
            served(priced, outcome.status() == Status::Optimal)
        }
        (None, Some(reason)) => Trial::Failed(reason.to_string()),
        (None, None) => Trial::Unknown,
    })
}

/// For each period of `under`, that of the same name in `owner`. The sites of a plan for one period
/// stand in all, and conditions for one period get the sites of the last.
fn same_periods(owner: &Problem, under: &Problem) -> Result<Vec<usize>, Error> {
    if owner.period_count() == 1 || under.periods().is_empty() {
        return Ok(vec![owner.period_count() - 1; under.period_count()]);
    }
    let position = |name: &str| {
        let found = owner.periods().iter().position(|period| period.name() == name);
        found.ok_or_else(|| Error::Usage(format!("these sites have no plan for the period {name}")))
    };
    under.periods().iter().map(|period| position(period.name())).collect()
}

/// The job of `under`, and where each of the network's sites is in it. Sites that it lacks, as it does those
/// added or placed in another scenario, are brought along with their own figures.
fn with_sites_of(
    session: &Session,
    network: Priced,
    under: &Scenario,
) -> Result<(Job, BTreeMap<usize, usize>), Error> {
    let from = network.problem;
    let open = BTreeSet::from_iter(schedule(from, network.plan).into_iter().flatten());
    let paired = |found: Vec<Option<usize>>| {
        open.iter().zip(found).filter_map(|(&site, at)| Some((site, at?)))
    };
    let positions_in = |job: &Job| {
        let there = Sites::of(network).counterparts(Sites::of_job(job));
        open.iter().map(|&site| there[site]).collect::<Vec<_>>()
    };
    let found = positions_in(&under.solved.job);
    if !found.contains(&None) {
        return Ok((under.solved.job.clone(), paired(found).collect()));
    }
    // `anywhere` stays, since it decides which sites `capacity` and the like describe.
    let (session, mut settings) = (session.unobserved(), under.solved.job.settings.clone());
    settings.search.start = None;
    let found = positions_in(&session.prepare_settled(settings.clone())?);
    let missing = open.iter().zip(&found).filter(|(_, at)| at.is_none()).map(|(&site, _)| site);
    let missing: Vec<_> = missing.collect();
    let lacks = || Error::Usage(format!("it has no site {}", from.site_title(missing[0])));
    // A site's terms for products and second measures cannot be brought along.
    let has_more = !from.site_products().is_empty() || from.has(Feature::Limits);
    let places = from.locations().filter(|_| !has_more).ok_or_else(lacks)?;
    settings.candidates.candidate.extend(missing.iter().map(|&site| {
        let id = format!("{} (brought along)", from.site_label(site));
        let candidate = Candidate::new(id, places.sites[site], places.is_geographic);
        candidate.like(from.sites()[site])
    }));
    let mut job = session.prepare_settled(settings).map_err(|_| lacks())?;
    let first = job.problem.site_count() - missing.len();
    let with_own_terms = |at: usize, terms: Site| match at.checked_sub(first) {
        Some(at) => from.sites()[missing[at]].with_status(terms.status()).with_open_before(false),
        None => terms,
    };
    job.problem = job.problem.to_builder().map_sites(with_own_terms).build()?;
    let brought = missing.iter().copied().zip(first..);
    Ok((job, paired(found).chain(brought).collect()))
}
