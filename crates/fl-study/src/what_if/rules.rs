//! Which changes of sites the rules on the set of sites allow.

use fl_core::quantity::{fits, total};
use fl_core::{Plan, Problem, SiteStatus};

pub(super) struct Rules<'a> {
    problem: &'a Problem,
    plan: &'a Plan,
    group_of: Vec<Option<usize>>,
    open_in_group: Vec<usize>,
    spent: f64,
}

impl<'a> Rules<'a> {
    pub(super) fn new(problem: &'a Problem, plan: &'a Plan) -> Self {
        let (mut group_of, mut open_in_group) = (vec![None; problem.site_count()], Vec::new());
        for (index, group) in problem.groups().iter().enumerate() {
            group.sites().iter().for_each(|&site| group_of[site] = Some(index));
            open_in_group.push(group.sites().iter().filter(|&&site| plan.is_open(site)).count());
        }
        let spent = total(plan.open().iter().map(|&site| problem.sites()[site].fixed_cost()));
        Self { problem, plan, group_of, open_in_group, spent }
    }

    /// The size in which the site at position `site` is open.
    pub(super) fn open_size(&self, site: usize) -> Option<usize> {
        self.problem.size_set_of(site)?.iter().copied().find(|&size| self.plan.is_open(size))
    }

    /// Whether the plan may open one site, close one, or do both.
    pub(super) fn allow(&self, opened: Option<usize>, closed: Option<usize>) -> bool {
        let problem = self.problem;
        let keeps_sites = match opened.and_then(|site| self.open_size(site)) {
            Some(size) => closed == Some(size),
            None => closed.is_none_or(|it| problem.sites()[it].status() != SiteStatus::Required),
        };
        let count = self.plan.open().len() + opened.iter().len() - closed.iter().len();
        let cost = |site: Option<usize>| site.map_or(0.0, |it| problem.sites()[it].fixed_cost());
        let spent = self.spent + (cost(opened) - cost(closed));
        keeps_sites
            && (problem.min_open()..=problem.max_open().unwrap_or(count)).contains(&count)
            && problem.budget().is_none_or(|budget| fits(spent, budget))
            && self.keep_groups(opened, closed)
    }

    fn keep_groups(&self, opened: Option<usize>, closed: Option<usize>) -> bool {
        let [gains, loses] = [opened, closed].map(|site| self.group_of[site?]);
        let (groups, open) = (self.problem.groups(), &self.open_in_group);
        gains == loses
            || (gains.is_none_or(|at| groups[at].max_open().is_none_or(|most| open[at] < most))
                && loses.is_none_or(|at| open[at] > groups[at].min_open()))
    }
}
