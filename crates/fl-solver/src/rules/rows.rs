//! Rules on the set of sites, as linear rows.
//!
//! To add a rule, state it as rows in [`rows_of`]. Each row is then propagated at every node, priced
//! by a multiplier in the bound, kept by the heuristics and passed on to regions.

use std::collections::BTreeMap;

use fl_core::quantity::{total, widest_limit};
use fl_core::{Plan, Problem, ProblemBuilder, SiteStatus};

/// `Σ coefficient × open[facility] ≥ least`.
#[derive(Debug, Clone)]
pub(crate) struct SiteRow {
    /// In ascending order of facility.
    pub(crate) terms: Vec<(usize, f64)>,
    pub(crate) least: f64,
    /// If there are any, the row counts sites, and is waived where all of them go unserved.
    pub(crate) waiving_clients: Vec<usize>,
}

impl SiteRow {
    pub(crate) fn at_least(terms: impl IntoIterator<Item = (usize, f64)>, least: f64) -> Self {
        let terms = terms.into_iter().filter(|&(_, coefficient)| coefficient != 0.0).collect();
        Self { terms, least, waiving_clients: Vec::new() }
    }

    fn at_most(terms: impl IntoIterator<Item = (usize, f64)>, most: f64) -> Self {
        Self::at_least(terms.into_iter().map(|(site, coefficient)| (site, -coefficient)), -most)
    }

    pub(super) fn count_at_least(sites: impl IntoIterator<Item = usize>, least: usize) -> Self {
        Self::at_least(sites.into_iter().map(|site| (site, 1.0)), least as f64)
    }

    pub(super) fn count_at_most(sites: impl IntoIterator<Item = usize>, most: usize) -> Self {
        Self::at_most(sites.into_iter().map(|site| (site, 1.0)), most as f64)
    }

    pub(crate) fn is_waivable(&self) -> bool {
        !self.waiving_clients.is_empty()
    }

    /// The mean size of a coefficient: what one site is worth to the row.
    pub(crate) fn unit(&self) -> f64 {
        let sizes = self.terms.iter().map(|(_, coefficient)| coefficient.abs());
        if self.terms.is_empty() { 1.0 } else { sizes.sum::<f64>() / self.terms.len() as f64 }
    }

    pub(crate) fn is_kept_by(&self, plan: &Plan) -> bool {
        let open = self.terms.iter().filter(|(site, _)| plan.is_open(*site));
        let is_unserved = |&client: &usize| plan.assignments_of(client).is_empty();
        total(open.map(|term| term.1)) >= self.least
            || (self.is_waivable() && self.waiving_clients.iter().all(is_unserved))
    }

    /// Whether every set keeps it.
    pub(crate) fn is_redundant(&self) -> bool {
        self.terms.iter().map(|(_, coefficient)| coefficient.min(0.0)).sum::<f64>() >= self.least
    }
}

/// Every rule of `problem` on its sites, but for statuses and the overall count.
pub(super) fn rows_of(problem: &Problem) -> Vec<SiteRow> {
    let rows = sizes(problem).chain(groups(problem)).chain(budget(problem));
    rows.chain(sites_in_reach(problem)).collect()
}

fn sizes(problem: &Problem) -> impl Iterator<Item = SiteRow> {
    problem.size_sets().iter().flat_map(|sizes| {
        let is_required = problem.sites()[sizes[0]].status() == SiteStatus::Required;
        let sizes = || sizes.iter().copied();
        [SiteRow::count_at_most(sizes(), 1), SiteRow::count_at_least(sizes(), is_required.into())]
    })
}

fn groups(problem: &Problem) -> impl Iterator<Item = SiteRow> {
    problem.groups().iter().flat_map(|group| {
        let sites = || group.sites().iter().copied();
        let most = group.max_open().map(|most| SiteRow::count_at_most(sites(), most));
        most.into_iter().chain([SiteRow::count_at_least(sites(), group.min_open())])
    })
}

fn budget(problem: &Problem) -> Option<SiteRow> {
    let costs = problem.sites().iter().map(|site| site.fixed_cost()).enumerate();
    problem.budget().map(|budget| SiteRow::at_most(costs, widest_limit(budget)))
}

/// One row for each distinct reach, unless a smaller one that must be kept implies it.
fn sites_in_reach(problem: &Problem) -> Vec<SiteRow> {
    if problem.sites_in_reach() <= 1 {
        return Vec::new();
    }
    let mut reaches: Vec<(Vec<u32>, Vec<usize>)> = clients_by_reach(problem).into_iter().collect();
    reaches.sort_by_key(|(sites, _)| sites.len());
    let mut firm_by_first_site: Vec<Vec<&[u32]>> = vec![Vec::new(); problem.site_count()];
    let mut rows = Vec::new();
    for (sites, clients) in &reaches {
        let is_inside = |firm: &&[u32]| firm.iter().rev().all(|s| sites.binary_search(s).is_ok());
        if sites.iter().any(|&site| firm_by_first_site[site as usize].iter().any(is_inside)) {
            continue;
        }
        let members = sites.iter().map(|&site| site as usize);
        let mut row = SiteRow::count_at_least(members, problem.sites_in_reach());
        if clients.iter().all(|&client| problem.penalty(client).is_some()) {
            row.waiving_clients.clone_from(clients);
        } else if let Some(&first) = sites.first() {
            firm_by_first_site[first as usize].push(sites);
        }
        rows.push(row);
    }
    rows
}

fn clients_by_reach(problem: &Problem) -> BTreeMap<Vec<u32>, Vec<usize>> {
    let is_usable = |site: usize| problem.sites()[site].status() != SiteStatus::Forbidden;
    let (mut by_reach, mut unlimited) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for (client, terms) in problem.clients().iter().enumerate() {
        if problem.distances().geometry().is_some() && terms.max_distance().is_none() {
            unlimited.push(client);
            continue;
        }
        let mut sites = Vec::new();
        problem
            .for_each_site(client, |site, _| sites.extend(is_usable(site).then_some(site as u32)));
        sites.sort_unstable();
        by_reach.entry(sites).or_default().push(client);
    }
    if !unlimited.is_empty() {
        let all = (0..problem.site_count()).filter(|&site| is_usable(site)).map(|site| site as u32);
        by_reach.entry(all.collect()).or_default().extend(unlimited);
    }
    by_reach
}

/// Moves the budget from `variant` to `rows`, so that the variant's fixed costs may change.
pub(crate) fn detach_budget(
    problem: &Problem,
    variant: ProblemBuilder,
    rows: &mut Vec<SiteRow>,
) -> ProblemBuilder {
    rows.extend(budget(problem));
    variant.budget(None)
}

/// Moves the rule on sites in reach from `variant` to `rows`, so that the variant's distance limits
/// may change. Every client must be one that has to be served.
pub(crate) fn detach_sites_in_reach(
    problem: &Problem,
    variant: ProblemBuilder,
    rows: &mut Vec<SiteRow>,
) -> ProblemBuilder {
    rows.extend(sites_in_reach(problem));
    variant.sites_in_reach(1)
}
