//! Why a problem has no plan, in a planner's terms.

use std::fmt;

use crate::text::{counted, named, number};
use crate::{Problem, SiteStatus, Sourcing};

/// Differences this small, relative to the totals, are rounding and prove nothing.
const ROUNDING: f64 = 1e-12;

/// A proof that no plan exists, with the sites and clients at fault.
#[derive(Debug, Clone, PartialEq)]
pub struct Infeasibility {
    message: String,
    sites: Vec<usize>,
    clients: Vec<usize>,
}

impl Infeasibility {
    /// A reason in words.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), sites: Vec::new(), clients: Vec::new() }
    }

    /// The reason to give when only a complete search shows it.
    pub fn exhausted_search() -> Self {
        Self::new(
            "no choice of sites and assignments keeps every rule at once; \
             only exhausted search proves it, so no single rule can be named",
        )
    }

    /// Adds the sites at fault.
    #[must_use]
    pub fn with_sites(self, sites: Vec<usize>) -> Self {
        Self { sites, ..self }
    }

    /// Adds the clients at fault.
    #[must_use]
    pub fn with_clients(self, clients: Vec<usize>) -> Self {
        Self { clients, ..self }
    }

    /// The sites at fault. The message may name only the first few.
    pub fn sites(&self) -> &[usize] {
        &self.sites
    }

    /// The clients at fault. The message may name only the first few.
    pub fn clients(&self) -> &[usize] {
        &self.clients
    }
}

impl fmt::Display for Infeasibility {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

/// Looks for the infeasibilities that need no search: counts that conflict, clients out of reach
/// or too large for any site, and totals that cannot match. `None` proves nothing.
pub fn find_obvious_infeasibility(problem: &Problem) -> Option<Infeasibility> {
    let is_usable = |site: usize| {
        problem.sites()[site].status() != SiteStatus::Forbidden
            && problem.min_load(site) <= problem.capacity(site)
    };
    let all_sites = || 0..problem.site_count();
    let is_required = |site: &usize| problem.sites()[*site].status() == SiteStatus::Required;
    let survey = Survey {
        problem,
        usable: all_sites().map(is_usable).collect(),
        required: all_sites().filter(is_required).collect(),
        optional: all_sites().filter(|site| is_usable(*site) && !is_required(site)).collect(),
        mandatory: (0..problem.client_count()).filter(|&j| problem.penalty(j).is_none()).collect(),
    };
    None.or_else(|| survey.contradictory_site())
        .or_else(|| survey.conflicting_counts())
        .or_else(|| survey.unreachable_clients())
        .or_else(|| survey.capacity_shortage())
        .or_else(|| survey.oversized_clients())
        .or_else(|| survey.load_shortage())
}

struct Survey<'a> {
    problem: &'a Problem,
    usable: Vec<bool>,
    required: Vec<usize>,
    optional: Vec<usize>,
    /// The clients that must be served.
    mandatory: Vec<usize>,
}

impl Survey<'_> {
    fn name_clients(&self, clients: &[usize]) -> String {
        named("client", clients, |client| self.problem.client_id(client).into_owned())
    }

    /// Whether `client` is allowed a usable site that passes `test`.
    fn has_site(&self, client: usize, test: impl Fn(usize) -> bool) -> bool {
        let passes = |site: usize| self.usable[site] && test(site);
        let has_limit = self.problem.clients()[client].max_distance().is_some();
        if has_limit || !self.problem.distances().is_complete() {
            let mut found = false;
            self.problem.for_each_site(client, |site, _| found |= passes(site));
            return found;
        }
        (0..self.problem.site_count()).any(passes)
    }

    fn contradictory_site(&self) -> Option<Infeasibility> {
        let site = *self.required.iter().find(|&&site| !self.usable[site])?;
        let message = format!(
            "site {} is required, but its minimum load {} exceeds its capacity {}",
            self.problem.site_id(site),
            number(self.problem.min_load(site)),
            number(self.problem.capacity(site)),
        );
        Some(Infeasibility::new(message).with_sites(vec![site]))
    }

    fn conflicting_counts(&self) -> Option<Infeasibility> {
        let (least, most) = (self.problem.min_open(), self.problem.max_open());
        let (required, usable) = (self.required.len(), self.required.len() + self.optional.len());
        let message = match most {
            Some(most) if least > most => {
                format!("at least {} must open, but at most {most} may", counted(least, "site"))
            }
            Some(most) if required > most => {
                let verb = if required == 1 { "is" } else { "are" };
                let sites = counted(required, "site");
                let message = format!("{sites} {verb} required, but at most {most} may open");
                return Some(Infeasibility::new(message).with_sites(self.required.clone()));
            }
            Some(0) if !self.mandatory.is_empty() => {
                format!(
                    "no site may open, but {} must be served",
                    self.name_clients(&self.mandatory)
                )
            }
            _ if least > usable => {
                format!("{} must open, but only {usable} can", counted(least, "site"))
            }
            _ => return None,
        };
        Some(Infeasibility::new(message))
    }

    fn unreachable_clients(&self) -> Option<Infeasibility> {
        let stranded = self.mandatory.iter().copied().filter(|&j| !self.has_site(j, |_| true));
        let clients: Vec<usize> = stranded.collect();
        if clients.is_empty() {
            return None;
        }
        let nearest = |&client: &usize| {
            let mut nearest = f64::INFINITY;
            self.problem.distances().for_each_site_within(client, nearest, |site, distance| {
                if self.usable[site] {
                    nearest = nearest.min(distance);
                }
            });
            nearest
        };
        let needed = clients.iter().map(nearest).fold(f64::NEG_INFINITY, f64::max);
        let mut message = format!("no site can reach {}", self.name_clients(&clients));
        if needed.is_finite() {
            // Advice that was rounded down would not work.
            let shown = number(needed);
            let is_enough = shown.parse().is_ok_and(|shown: f64| shown >= needed);
            let limit = if is_enough { shown } else { needed.to_string() };
            message += &format!("; a distance limit of {limit} would");
        }
        Some(Infeasibility::new(message).with_clients(clients))
    }

    fn capacity_shortage(&self) -> Option<Infeasibility> {
        let problem = self.problem;
        let demand: f64 = self.mandatory.iter().map(|&client| problem.demand(client)).sum();
        let mut sites = self.optional.clone();
        sites.sort_by(|&a, &b| problem.capacity(b).total_cmp(&problem.capacity(a)));
        sites.truncate(problem.max_open().map_or(usize::MAX, |most| most - self.required.len()));
        let is_limited = sites.len() < self.optional.len();
        sites.extend(&self.required);
        let capacity: f64 = sites.iter().map(|&site| problem.capacity(site)).sum();
        (demand > capacity * (1.0 + ROUNDING)).then(|| {
            let [excess, demand, capacity] = [demand - capacity, demand, capacity].map(number);
            let mut message = format!("demand {demand} exceeds capacity {capacity} by {excess}");
            if is_limited {
                message += &format!(", with the largest {} open", counted(sites.len(), "site"));
            }
            Infeasibility::new(message)
        })
    }

    fn oversized_clients(&self) -> Option<Infeasibility> {
        let problem = self.problem;
        if problem.sourcing() != Sourcing::Single {
            return None;
        }
        let fits = |j, site| problem.demand(j) <= problem.capacity(site) * (1.0 + ROUNDING);
        let homeless = self.mandatory.iter().filter(|&&j| !self.has_site(j, |site| fits(j, site)));
        let clients: Vec<usize> = homeless.copied().collect();
        let first = *clients.first()?;
        let mut largest: f64 = 0.0;
        problem.for_each_site(first, |site, _| {
            largest = largest.max(if self.usable[site] { problem.capacity(site) } else { 0.0 });
        });
        let message = format!(
            "under single sourcing no site can hold {}: the demand of {} is {}, \
             and the largest capacity in its reach is {}",
            self.name_clients(&clients),
            problem.client_id(first),
            number(problem.demand(first)),
            number(largest),
        );
        Some(Infeasibility::new(message).with_clients(clients))
    }

    fn load_shortage(&self) -> Option<Infeasibility> {
        let problem = self.problem;
        let mut sites = self.optional.clone();
        sites.sort_by(|&a, &b| problem.min_load(a).total_cmp(&problem.min_load(b)));
        sites.truncate(problem.min_open().saturating_sub(self.required.len()));
        sites.extend(&self.required);
        let needed: f64 = sites.iter().map(|&site| problem.min_load(site)).sum();
        let demand = problem.total_demand();
        (needed > demand * (1.0 + ROUNDING)).then(|| {
            let [excess, needed, demand] = [needed - demand, needed, demand].map(number);
            Infeasibility::new(format!(
                "the minimum loads of the {} that must open add up to at least {needed}, \
                 which exceeds demand {demand} by {excess}",
                counted(sites.len(), "site"),
            ))
        })
    }
}
