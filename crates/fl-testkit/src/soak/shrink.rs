//! Takes from a failing problem whatever its failure does not need.

use fl_core::{Client, Plan, Problem, ProblemBuilder, Site, SiteStatus, Sourcing};

use super::trial::Trial;
use crate::draw::Drawn;

/// Returns a trial that no one step simplifies without losing the kind of `fault`, and its fault.
pub(super) fn shrink(
    mut trial: Trial,
    mut fault: String,
    fault_in: impl Fn(&Trial) -> Option<String>,
) -> (Trial, String) {
    let kind = |fault: &str| fault.split(':').next().map(str::to_owned);
    loop {
        let text = trial.to_string();
        let simpler = simplifications(&trial).into_iter().filter(|it| it.to_string() != text);
        let mut failing = simpler.filter_map(|simpler| Some((fault_in(&simpler)?, simpler)));
        match failing.find(|(found, _)| kind(found) == kind(&fault)) {
            Some(found) => (fault, trial) = found,
            None => return (trial, fault),
        }
    }
}

fn simplifications(trial: &Trial) -> Vec<Trial> {
    let problem = &trial.drawn.problem;
    let with = |draft: ProblemBuilder| {
        let drawn = Drawn { problem: draft.build().ok()?, ..trial.drawn.clone() };
        let is_known = |&site: &usize| site < drawn.problem.site_count();
        let known = |start: &Plan| Plan::new(start.open().iter().copied().filter(is_known), []);
        Some(Trial { start: trial.start.as_ref().map(known), drawn, ..trial.clone() })
    };
    let settings = [
        Trial { has_two_threads: false, ..trial.clone() },
        Trial { has_low_thresholds: false, ..trial.clone() },
        Trial { start: None, ..trial.clone() },
    ];
    let drafts = without_a_rule(problem).into_iter().chain(without_a_member(problem));
    settings.into_iter().chain(drafts.filter_map(with)).collect()
}

fn without_a_rule(problem: &Problem) -> Vec<ProblemBuilder> {
    let draft = || problem.to_builder();
    let sites = |change: fn(Site) -> Site| draft().map_sites(|_, site| change(site));
    let clients = |change: fn(Client) -> Client| draft().map_clients(|_, client| change(client));
    vec![
        draft().clear_suppliers(),
        draft().map_suppliers(|_, supplier| supplier.with_capacity(None)),
        draft().map_suppliers(|_, supplier| supplier.with_fixed_cost(0.0)),
        draft().service_level(None),
        draft().sites_in_reach(1),
        draft().budget(None),
        draft().groups([]),
        draft().clear_sizes(),
        draft().min_open(0),
        draft().max_open(None),
        draft().sourcing(Sourcing::Split),
        draft().rate(1.0),
        sites(|site| site.with_unit_cost(0.0)),
        sites(|site| site.with_min_load(0.0)),
        sites(|site| site.with_capacity(None)),
        sites(|site| site.with_fixed_cost(0.0)),
        sites(|site| site.with_status(SiteStatus::Candidate)),
        clients(|client| client.with_penalty(None)),
        clients(|client| client.with_max_distance(None)),
    ]
}

fn without_a_member(problem: &Problem) -> Vec<ProblemBuilder> {
    let (sites, clients) = (problem.site_count(), problem.client_count());
    let all_but = |count: usize, left_out: Option<usize>| -> Vec<usize> {
        (0..count).filter(|&at| Some(at) != left_out).collect()
    };
    let without =
        |site, client| problem.subproblem(&all_but(sites, site), &all_but(clients, client));
    let fewer_sites = (0..sites).filter(|_| sites > 1).map(|site| without(Some(site), None));
    let fewer_clients = (0..clients).filter(|_| clients > 1).map(|j| without(None, Some(j)));
    fewer_sites.chain(fewer_clients).collect()
}
