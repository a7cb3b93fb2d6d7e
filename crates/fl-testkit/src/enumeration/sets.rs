use fl_core::{Problem, SiteStatus};

/// Every choice among `count` things.
pub(super) fn subsets(count: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1u32 << count).map(move |bits| (0..count).map(|i| bits >> i & 1 == 1).collect())
}

/// Every set of sites that keeps the statuses, sizes, counts, groups and budget.
pub fn allowed_sets(problem: &Problem) -> impl Iterator<Item = Vec<bool>> {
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
        let spent: f64 = all.iter().filter(|&&i| open[i]).map(|&i| sites[i].fixed_cost()).sum();
        is_within(&all, problem.min_open(), problem.max_open())
            && all.iter().all(keeps_status)
            && problem.size_sets().iter().all(|sizes| count(sizes) <= 1)
            && problem.groups().iter().all(|it| is_within(it.sites(), it.min_open(), it.max_open()))
            && problem.budget().is_none_or(|budget| spent <= budget + 1e-9 * budget.abs())
    })
}
