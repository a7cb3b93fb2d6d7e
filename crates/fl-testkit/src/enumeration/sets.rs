use fl_core::{Problem, SiteStatus};

/// Every choice among `count` things.
pub(super) fn subsets(count: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1u32 << count).map(move |bits| (0..count).map(|i| bits >> i & 1 == 1).collect())
}

/// The positions that are chosen.
pub(super) fn members(chosen: &[bool]) -> Vec<usize> {
    (0..chosen.len()).filter(|&at| chosen[at]).collect()
}

/// Every set of sites that keeps the statuses, sizes, counts, groups, spacing and budget.
pub fn allowed_sets(problem: &Problem) -> impl Iterator<Item = Vec<bool>> {
    let spent =
        |open: &[bool]| members(open).iter().map(|&i| problem.sites()[i].fixed_cost()).sum();
    sets_in(problem, 0).filter(move |open| is_in_budget(problem, spent(open)))
}

pub(super) fn is_in_budget(problem: &Problem, spent: f64) -> bool {
    problem.budget().is_none_or(|budget| spent <= budget + 1e-9 * budget.abs())
}

/// The sets that `period` allows, whatever they cost.
pub(super) fn sets_in(problem: &Problem, period: usize) -> impl Iterator<Item = Vec<bool>> {
    let (sites, all) = (problem.sites(), (0..problem.site_count()).collect::<Vec<_>>());
    subsets(sites.len()).filter(move |open| {
        let count = |among: &[usize]| among.iter().filter(|&&site| open[site]).count();
        let is_within = |among: &[usize], least: usize, most: Option<usize>| {
            (least..=most.unwrap_or(usize::MAX)).contains(&count(among))
        };
        let keeps_status = |&site: &usize| match sites[site].status() {
            SiteStatus::Required => count(problem.size_set_of(site).unwrap_or(&[site])) > 0,
            SiteStatus::Forbidden => !open[site],
            _ => true,
        };
        is_within(&all, problem.min_open_in(period), problem.max_open_in(period))
            && super::fairness::keeps_spacing(problem, &members(open))
            && all.iter().all(keeps_status)
            && problem.size_sets().iter().all(|sizes| count(sizes) <= 1)
            && problem.groups().iter().all(|it| is_within(it.sites(), it.min_open(), it.max_open()))
            && problem.fixed_sites(period).is_none_or(|fixed| fixed == members(open))
    })
}
