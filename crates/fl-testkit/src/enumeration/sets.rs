use fl_core::{Problem, SiteStatus};

/// Every choice among `count` things.
pub(super) fn subsets(count: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1u32 << count).map(move |bits| (0..count).map(|i| bits >> i & 1 == 1).collect())
}

/// The positions that are chosen.
pub(super) fn members(chosen: &[bool]) -> Vec<usize> {
    (0..chosen.len()).filter(|&at| chosen[at]).collect()
}

/// Every set of sites that keeps the statuses, sizes, counts, groups, spacing, budget and caps on
/// change.
pub fn allowed_sets(problem: &Problem) -> impl Iterator<Item = Vec<bool>> {
    sets_in(problem, 0)
        .filter(|open| spending(problem, &open_today(problem), &members(open)).is_some())
}

pub(super) fn open_today(problem: &Problem) -> Vec<usize> {
    (0..problem.site_count()).filter(|&site| problem.sites()[site].is_open_before()).collect()
}

/// A period's fixed, opening and closing costs, if it keeps the budget and the caps on change.
pub(super) fn spending(problem: &Problem, before: &[usize], open: &[usize]) -> Option<f64> {
    let size_among = |site: usize, open: &[usize]| {
        problem
            .size_set_of(site)
            .unwrap_or(&[site])
            .iter()
            .copied()
            .find(|size| open.contains(size))
    };
    let (sites, mut spent, mut openings, mut closings) = (problem.sites(), 0.0, 0, 0);
    for &site in open {
        spent += sites[site].fixed_cost();
        match size_among(site, before) {
            Some(size) => {
                spent += (sites[site].opening_cost() - sites[size].opening_cost()).max(0.0)
            }
            None => (spent, openings) = (spent + sites[site].opening_cost(), openings + 1),
        }
    }
    for &site in before.iter().filter(|&&site| size_among(site, open).is_none()) {
        (spent, closings) = (spent + sites[site].closing_cost(), closings + 1);
    }
    let is_allowed = problem.max_openings().is_none_or(|most| openings <= most)
        && problem.max_closings().is_none_or(|most| closings <= most)
        && problem.budget().is_none_or(|budget| spent <= budget + 1e-9 * budget.abs());
    is_allowed.then_some(spent)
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
