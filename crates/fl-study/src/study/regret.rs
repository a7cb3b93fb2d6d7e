//! Prices each scenario's sites under every scenario's conditions, as `check` would.

use fl_core::{Plan, Status};
use fl_report::findings::{Priced, Regrets, Trial};

use super::Scenario;
use crate::compare::{Sites, ranked};
use crate::error::Error;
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
    let (mut job, sites) = with_sites_of(session, network, under)?;
    job.session = session.clone();
    let listed = Plan::new(sites, []);
    if let Some(own) = under.priced().filter(|own| own.plan.open() == listed.open())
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

/// The job of `under`, and the network's positions in it. Sites that it lacks, as it does those
/// added or placed in another scenario, are brought along with their own figures.
fn with_sites_of(
    session: &Session,
    network: Priced,
    under: &Scenario,
) -> Result<(Job, Vec<usize>), Error> {
    let (from, open) = (network.problem, network.plan.open());
    let positions_in = |job: &Job| {
        let there = Sites::of(network).counterparts(Sites::of_job(job));
        open.iter().map(|&site| there[site]).collect::<Vec<_>>()
    };
    let found = positions_in(&under.solved.job);
    if !found.contains(&None) {
        return Ok((under.solved.job.clone(), found.into_iter().flatten().collect()));
    }
    // `anywhere` stays, since it decides which sites `capacity` and the like describe.
    let (session, mut settings) = (session.unobserved(), under.solved.job.settings.clone());
    settings.search.start = None;
    let found = positions_in(&session.prepare_settled(settings.clone())?);
    let missing = open.iter().zip(&found).filter(|(_, at)| at.is_none()).map(|(&site, _)| site);
    let missing: Vec<_> = missing.collect();
    let lacks = || Error::Usage(format!("it has no site {}", from.site_title(missing[0])));
    let places = from.locations().ok_or_else(lacks)?;
    settings.candidates.candidate.extend(missing.iter().map(|&site| {
        let id = format!("{} (brought along)", from.site_label(site));
        let candidate = Candidate::new(id, places.sites[site], places.is_geographic);
        candidate.like(from.sites()[site])
    }));
    let job = session.prepare_settled(settings).map_err(|_| lacks())?;
    let count = job.problem.site_count();
    Ok((job, found.into_iter().flatten().chain(count - missing.len()..count).collect()))
}
