//! From a set of facilities that may not work to one that does, led by what the flows lack.

use fl_model::State;

use super::planner::Planner;
use crate::allocation::Verdict;
use crate::layout::Layout;
use crate::rules::Tally;

const MOST_REPAIRS: usize = 12;

/// Which facilities may change, and which to prefer.
#[derive(Clone, Copy)]
pub(super) struct Preferences<'a> {
    pub(super) states: &'a [State],
    /// By facility, from 0 to 1.
    pub(super) opening: &'a [f32],
    /// By facility. The lower breaks a tie.
    pub(super) values: &'a [f64],
}

/// `open` with as few changes as keep the rules on sites, if that can be done.
pub(super) fn keep_rules(
    planner: &Planner,
    open: &[usize],
    states: &[State],
    opening: &[f32],
) -> Option<Vec<usize>> {
    let mut tally = Tally::new(&planner.layout.rules, open);
    tally
        .repair(states, |facility| f64::from(opening[facility]), planner.context.stop())
        .then(|| tally.open())
}

/// Returns the split cost of the set that the allocator is left with, if it works and costs less
/// than `limit`. `open` must keep the rules on sites.
pub(super) fn try_with_repairs(
    planner: &mut Planner,
    mut open: Vec<usize>,
    preferences: Preferences,
    limit: f64,
) -> Option<f64> {
    let layout = planner.layout;
    // What a repair opens or closes stays so.
    let mut states = preferences.states.to_vec();
    for _ in 0..MOST_REPAIRS {
        let mut is_spare: Vec<bool> = states.iter().map(|&state| state == State::Free).collect();
        open.iter().for_each(|&facility| is_spare[facility] = false);
        let repair = Repair { layout, preferences, is_spare };
        let added = match planner.try_set(&open, limit) {
            Verdict::Costs(cost) => return Some(cost),
            Verdict::TooCostly | Verdict::Undecided => return None,
            Verdict::Short(clients) => {
                let added = repair.reach(&clients);
                // Swaps would seldom find a cover; that is a search of its own.
                (layout.model.by_tier(&open).0.len() + added.len() <= layout.rules.sites.max_open)
                    .then_some(added)?
            }
            Verdict::Remote { clients, missing } => repair.bring_near(&clients, missing),
            Verdict::Undersupplied => {
                let suppliers =
                    layout.rules.suppliers.members.clone().filter(|&k| repair.is_spare[k]);
                suppliers.max_by(|&a, &b| repair.by_opening(a, b)).into_iter().collect()
            }
            Verdict::Underused(sites) => {
                let free = sites.into_iter().filter(|&site| states[site] == State::Free);
                let weakest = free.min_by(|&a, &b| repair.by_opening(a, b))?;
                open.retain(|&site| site != weakest);
                states[weakest] = State::Closed;
                open = keep_rules(planner, &open, &states, preferences.opening)?;
                continue;
            }
        };
        (!added.is_empty() && !planner.must_stop()).then_some(())?;
        added.iter().for_each(|&facility| states[facility] = State::Open);
        open = keep_rules(planner, &[open, added].concat(), &states, preferences.opening)?;
    }
    None
}

struct Repair<'a> {
    layout: &'a Layout<'a>,
    preferences: Preferences<'a>,
    /// By facility: whether it is closed and may open.
    is_spare: Vec<bool>,
}

impl Repair<'_> {
    fn by_opening(&self, a: usize, b: usize) -> std::cmp::Ordering {
        self.preferences.opening[a].total_cmp(&self.preferences.opening[b])
    }

    /// For each of `clients` that no site listed before reaches, its most favoured site.
    fn reach(&self, clients: &[usize]) -> Vec<usize> {
        let (layer, Preferences { opening, values, .. }) = (self.layout.layer, self.preferences);
        let mut added: Vec<usize> = Vec::new();
        for &client in clients {
            if added.iter().any(|&site| layer.cost(site, client).is_some()) {
                continue;
            }
            let mut best: Option<(f32, f64, usize)> = None;
            layer.for_each_site(client, |site, cost| {
                let key = (opening[site], -values[site] - cost, site);
                if self.is_spare[site] && best.is_none_or(|best| key > best) {
                    best = Some(key);
                }
            });
            added.extend(best.map(|(.., site)| site));
        }
        added
    }

    /// Favoured sites that are near about `missing` of the weight of `clients`, chosen greedily.
    fn bring_near(&self, clients: &[usize], mut missing: f64) -> Vec<usize> {
        /// Even a site that the relaxation never opens is worth something.
        const LEAST_FAVOUR: f64 = 0.2;
        const MOST_CLIENTS: usize = 5000;
        let (layer, Some(row)) = (self.layout.layer, &self.layout.model.flow_row) else {
            return Vec::new();
        };
        let stride = clients.len().div_ceil(MOST_CLIENTS).max(1);
        let (mut gains, mut nearby) = (vec![0.0; self.layout.site_count()], Vec::new());
        for &client in clients.iter().step_by(stride) {
            let (weight, mut sites) = (stride as f64 * row.weights[client], Vec::new());
            let radius = layer.reach(client).min(row.radius);
            layer.distances().for_each_site_within(client, radius, |site, _| {
                sites.extend(self.is_spare[site].then_some(site))
            });
            sites.iter().for_each(|&site| gains[site] += weight);
            nearby.push((weight, sites));
        }
        let mut added = Vec::new();
        while missing > 0.0 {
            let merit = |&site: &usize| {
                gains[site] * (LEAST_FAVOUR + f64::from(self.preferences.opening[site]))
            };
            let useful =
                (0..gains.len()).filter(|site| gains[*site] > 0.0 && !added.contains(site));
            let Some(site) = useful.max_by(|a, b| merit(a).total_cmp(&merit(b))) else { break };
            missing -= gains[site];
            added.push(site);
            for (weight, sites) in nearby.extract_if(.., |(_, sites)| sites.contains(&site)) {
                sites.iter().for_each(|&other| gains[other] -= weight);
            }
        }
        added
    }
}
