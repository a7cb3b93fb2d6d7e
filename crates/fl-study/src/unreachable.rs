//! `--skip-unreachable`: the clients that no site may serve.

use std::sync::Arc;

use fl_core::{Feature, Infeasibility, Leg, Nearest, Outcome, Problem, SiteStatus};
use fl_io::Note;

use crate::error::Error;
use crate::job::Job;
use crate::routing::{Matrix, Routed};

const MOST_NAMED: usize = 50;

const OFFER: &str = "; to leave out the clients that no site may serve, give --skip-unreachable";

/// Whether a site or supplier that may open has a lane to `client`, for any product.
fn is_reachable(problem: &Problem, client: usize) -> bool {
    let limit = problem.clients()[client].max_distance().unwrap_or(f64::INFINITY);
    let is_reached = |leg: Leg, product: usize| {
        let may_open = |from: usize| match leg.is_from_supplier() {
            true => problem.suppliers()[from].status() != SiteStatus::Forbidden,
            false => problem.sites()[from].status() != SiteStatus::Forbidden,
        };
        let (routes, mut is_found) = (problem.routes(leg, product), false);
        if limit == f64::INFINITY && problem.distances().geometry().is_some() {
            return (0..problem.leg_shape(leg).0)
                .any(|from| may_open(from) && routes.get(from, client).is_some());
        }
        routes.for_each_start(client, limit, |from, _| is_found |= may_open(from));
        is_found
    };
    (0..problem.product_count())
        .any(|it| is_reached(Leg::Outbound, it) || is_reached(Leg::Direct, it))
}

impl Job {
    pub(crate) fn without_unreachable(&mut self, problem: Problem) -> Result<Problem, Error> {
        if !self.settings.input.skip_unreachable {
            return Ok(problem);
        } else if self.settings.placing.is_asked() {
            return Err(Error::usage(
                "--skip-unreachable does not apply: a new site may go anywhere",
            ));
        }
        let (kept, skipped): (Vec<usize>, Vec<usize>) =
            (0..problem.client_count()).partition(|&client| is_reachable(&problem, client));
        if kept.is_empty() {
            return Err(Error::usage(
                "--skip-unreachable leaves nobody: no site may serve any client",
            ));
        } else if skipped.is_empty() {
            return Ok(problem);
        }
        let sites = Vec::from_iter(0..problem.site_count());
        self.stretched =
            self.stretched.take().map(|(lines, factor)| (lines.select(&sites, &kept), factor));
        self.routed = self.routed.take().map(|routed| Arc::new(routed.with_clients(&kept)));
        self.add_notes([listing(&problem, &skipped)]);
        Ok(problem.subproblem(&sites, &kept).build()?)
    }

    /// Adds the flag to a reason that names such a client, if some others would be left.
    pub(crate) fn with_offer_to_skip(&self, outcome: Outcome) -> Outcome {
        let Some(reason) = outcome.infeasibility() else { return outcome };
        let is_reachable = |client| is_reachable(&self.problem, client);
        if self.settings.placing.is_asked()
            || reason.clients().iter().all(|&client| is_reachable(client))
            || !(0..self.problem.client_count()).any(is_reachable)
        {
            return outcome;
        }
        let offered =
            Infeasibility::new(format!("{reason}{}{OFFER}", self.wider_limit(reason.clients())));
        Outcome::infeasible(
            offered.with_sites(reason.sites().into()).with_clients(reason.clients().into()),
        )
    }

    /// The engine cannot name a limit that would reach `clients` if it was never given their pairs.
    fn wider_limit(&self, clients: &[usize]) -> String {
        let problem = &self.problem;
        let may_open = |&site: &usize| problem.sites()[site].status() != SiteStatus::Forbidden;
        let sites = Vec::from_iter((0..problem.site_count()).filter(may_open));
        let is_known = Nearest::among(problem.distances(), &sites, clients).len() == clients.len();
        if is_known || problem.sites_in_reach() > 1 || problem.has(Feature::Lanes) {
            return String::new();
        }
        let found = self.nearest(&sites, clients);
        let limit = found.iter().map(|nearest| nearest.distance).fold(0.0, f64::max);
        match found.len() == clients.len() {
            true => {
                format!("; a distance limit of {} would", problem.limit_in_words(limit.next_up()))
            }
            false => String::new(),
        }
    }
}

fn listing(problem: &Problem, skipped: &[usize]) -> Note {
    let named =
        skipped.iter().take(MOST_NAMED).map(|&client| format!("{:?}", problem.client_id(client)));
    let (count, named) = (skipped.len(), Vec::from_iter(named).join(", "));
    let rest = match count.saturating_sub(MOST_NAMED) {
        0 => String::new(),
        rest => format!(" and {rest} more"),
    };
    let plural = if count == 1 { "" } else { "s" };
    Note::warning(format!("left out {count} client{plural} that no site may serve: {named}{rest}"))
}

impl Routed {
    fn with_clients(&self, kept: &[usize]) -> Self {
        let matrix = Matrix {
            origins: self.matrix.origins.clone(),
            destinations: kept.iter().map(|&client| self.matrix.destinations[client]).collect(),
            trips: self.matrix.trips.select_clients(kept),
        };
        let (network, description) = (Arc::clone(&self.network), self.description.clone());
        Self { network, matrix, description, ..*self }
    }
}
