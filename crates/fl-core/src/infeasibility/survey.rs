//! The facts that the tests share.

use crate::problem::{Problem, SiteStatus};
use crate::quantity::{exceeds, total, widest_minimum};

pub(super) struct Survey<'a> {
    pub(super) problem: &'a Problem,
    /// By position, whether it could open.
    pub(super) usable: Vec<bool>,
    /// The first position of each site that is required.
    pub(super) required: Vec<usize>,
    /// The first position of each other site that could open.
    pub(super) optional: Vec<usize>,
    /// The clients that must be served.
    pub(super) mandatory: Vec<usize>,
    /// By position, its place in [`Problem::groups`].
    pub(super) group_of: Vec<Option<usize>>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let positions = || 0..problem.site_count();
        let status = |site: usize| problem.sites()[site].status();
        let is_usable = |site: usize| {
            status(site) != SiteStatus::Forbidden
                && !exceeds(widest_minimum(problem.min_load(site)), problem.capacity(site))
        };
        let is_mandatory = |&client: &usize| problem.penalty(client).is_none();
        let mut survey = Self {
            problem,
            usable: positions().map(is_usable).collect(),
            required: Vec::new(),
            optional: Vec::new(),
            mandatory: (0..problem.client_count()).filter(is_mandatory).collect(),
            group_of: vec![None; problem.site_count()],
        };
        for site in positions() {
            if survey.problem.first_size(site) != site {
                continue;
            } else if survey.sizes(site).any(|size| status(size) == SiteStatus::Required) {
                survey.required.push(site);
            } else if survey.usable_sizes(site).next().is_some() {
                survey.optional.push(site);
            }
        }
        for (index, group) in problem.groups().iter().enumerate() {
            group.sites().iter().for_each(|&site| survey.group_of[site] = Some(index));
        }
        survey
    }

    pub(super) fn sizes(&self, site: usize) -> impl Iterator<Item = usize> {
        let several = self.problem.size_set_of(site);
        several.into_iter().flatten().copied().chain(several.is_none().then_some(site))
    }

    pub(super) fn usable_sizes(&self, site: usize) -> impl Iterator<Item = usize> {
        self.sizes(site).filter(|&size| self.usable[size])
    }

    pub(super) fn mandatory_demand(&self) -> f64 {
        total(self.mandatory.iter().map(|&client| self.problem.demand(client)))
    }

    /// How many of `sites` are in each group.
    pub(super) fn count_by_group(&self, sites: &[usize]) -> Vec<usize> {
        let mut counts = vec![0; self.problem.groups().len()];
        sites.iter().filter_map(|&site| self.group_of[site]).for_each(|group| counts[group] += 1);
        counts
    }

    /// The least total `value` of the sites of any plan, by statuses, sizes, counts and groups
    /// alone, and the number of sites that have it. Groups are disjoint, so greed finds it.
    pub(super) fn least_total(&self, value: impl Fn(usize) -> f64) -> (f64, usize) {
        let (problem, groups) = (self.problem, self.problem.groups());
        let least = |site| self.usable_sizes(site).map(&value).fold(f64::INFINITY, f64::min);
        let mut taken: Vec<f64> = self.required.iter().map(|&site| least(site)).collect();
        let mut counts = self.count_by_group(&self.required);
        let mut others: Vec<_> = self.optional.iter().map(|&site| (least(site), site)).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        others.retain(|&(value, site)| match self.group_of[site] {
            Some(group) if counts[group] < groups[group].min_open() => {
                counts[group] += 1;
                taken.push(value);
                false
            }
            _ => true,
        });
        for (value, site) in others {
            let is_wanted = value < 0.0 || taken.len() < problem.min_open();
            if !is_wanted || problem.max_open().is_some_and(|most| taken.len() >= most) {
                break;
            }
            if let Some(group) = self.group_of[site] {
                if groups[group].max_open().is_some_and(|most| counts[group] >= most) {
                    continue;
                }
                counts[group] += 1;
            }
            taken.push(value);
        }
        (total(taken.iter().copied()), taken.len())
    }
}
