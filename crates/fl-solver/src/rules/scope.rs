//! Propagation: what a node's decisions imply, and the choice that they leave.

use std::ops::RangeInclusive;

use fl_core::knapsack::{Item, Knapsack};
use fl_core::quantity::{Sum, total};
use fl_model::State;

use super::site_rules::SiteRules;
use super::tier::Tier;

/// The facilities left to choose from, and what the choice must achieve.
#[derive(Debug, Clone, Default)]
pub(crate) struct Scope {
    pub(crate) sites: TierScope,
    pub(crate) suppliers: TierScope,
}

#[derive(Debug, Clone)]
pub(crate) struct TierScope {
    pub(crate) open: Vec<usize>,
    pub(crate) free: Vec<usize>,
    /// How many of the free ones may open.
    pub(super) additions: RangeInclusive<usize>,
    /// The capacity that they must add, where the count does not see to it.
    pub(super) missing_capacity: Option<f64>,
    /// What is left of the packing row, where they could fill more than that.
    pub(super) room_left: Option<f64>,
}

impl Default for TierScope {
    fn default() -> Self {
        let (open, free) = (Vec::new(), Vec::new());
        Self { open, free, additions: 0..=0, missing_capacity: None, room_left: None }
    }
}

impl TierScope {
    /// The members that are not closed.
    pub(crate) fn live(&self) -> impl Iterator<Item = usize> + Clone {
        self.open.iter().chain(&self.free).copied()
    }

    /// A fixed count leaves a knapsack on capacity little to add.
    pub(super) fn capacity_at_stake(&self) -> Option<f64> {
        self.missing_capacity.filter(|_| self.additions.start() < self.additions.end())
    }
}

impl Scope {
    /// Also fixes the facilities that the rules leave no choice about. Returns `None` if the rules
    /// cannot be kept.
    pub(crate) fn new(rules: &SiteRules, states: &mut [State]) -> Option<Self> {
        let free_sites = |states: &[State]| {
            states[rules.sites.members.clone()]
                .iter()
                .filter(|&&state| state == State::Free)
                .count()
        };
        let mut sites = propagate_tier(rules, &rules.sites, states)?;
        while !rules.priced_rows().is_empty() {
            let mut firm = rules.priced_rows().iter().filter(|row| !row.is_waivable());
            firm.try_for_each(|row| row.propagate(states).map(drop))?;
            if free_sites(states) == sites.free.len() {
                break;
            }
            sites = propagate_tier(rules, &rules.sites, states)?;
        }
        if let Some(packing) = &rules.packing {
            let used = |sites: &[usize]| total(sites.iter().map(|&site| packing.sizes[site]));
            let left = packing.limit - used(&sites.open);
            sites.room_left = (left < used(&sites.free)).then_some(left);
            can_hold_demand(rules, &packing.sizes, &sites).then_some(())?;
        }
        Some(Self { sites, suppliers: propagate_tier(rules, &rules.suppliers, states)? })
    }

    pub(crate) fn open(&self) -> impl Iterator<Item = usize> {
        self.sites.open.iter().chain(&self.suppliers.open).copied()
    }

    pub(crate) fn free(&self) -> impl Iterator<Item = usize> {
        self.sites.free.iter().chain(&self.suppliers.free).copied()
    }

    pub(crate) fn is_decided(&self) -> bool {
        self.free().next().is_none()
    }
}

/// Whether the sites that fit in the packing row are enough, and hold the demand: a 0-1 knapsack.
/// Neither
/// rule alone, nor their linear relaxation, sees it when it just cannot.
fn can_hold_demand(rules: &SiteRules, sizes: &[f64], sites: &TierScope) -> bool {
    const WORK_LIMIT: usize = 2000;
    let open = total(sites.open.iter().map(|&site| rules.capacities[site]));
    let missing = rules.sites.needed_capacity - open;
    let Some(room) = sites.room_left else { return true };
    // With like capacities the knapsack is slow to see what a count shows at once.
    let mut ascending = Vec::from_iter(sites.free.iter().map(|&site| sizes[site]));
    ascending.sort_unstable_by(f64::total_cmp);
    let mut used = Sum::default();
    let fits = |size: &f64| {
        used += *size;
        used.value() <= room
    };
    let affordable = ascending.into_iter().take_while(fits).count();
    if affordable < *sites.additions.start()
        || largest_capacity(rules, &sites.free, affordable) < missing
    {
        return false;
    } else if missing <= 0.0 || !rules.sites.is_capacity_scarce {
        return true;
    }
    let items =
        Vec::from_iter(sites.free.iter().map(|&i| Item::new(rules.capacities[i], sizes[i])));
    let (mut knapsack, room) = (Knapsack::new(), room.max(0.0));
    knapsack.set_work_limit(WORK_LIMIT);
    knapsack.relax(&items, room).profit() >= missing
        || knapsack.solve(&items, room).bound() * (1.0 + 1e-13) >= missing
}

fn propagate_tier(rules: &SiteRules, tier: &Tier, states: &mut [State]) -> Option<TierScope> {
    let (mut open, mut free) = (Vec::new(), Vec::new());
    let (mut open_capacity, mut free_capacity) = (Sum::default(), Sum::default());
    for facility in tier.members.clone() {
        let (list, capacity) = match states[facility] {
            State::Open => (&mut open, &mut open_capacity),
            State::Free => (&mut free, &mut free_capacity),
            State::Closed => continue,
        };
        list.push(facility);
        *capacity += rules.capacities[facility];
    }
    let least = tier.min_open.saturating_sub(open.len());
    let most = tier.max_open.checked_sub(open.len())?.min(free.len());
    let missing = tier.needed_capacity - open_capacity.value();
    if least > most || (missing > 0.0 && largest_capacity(rules, &free, most) < missing) {
        return None;
    }
    let mut is_settled = true;
    for &facility in &free {
        let is_needed =
            missing > 0.0 && free_capacity.value() - rules.capacities[facility] < missing;
        if most == 0 || least == free.len() || is_needed {
            states[facility] = State::fixed(most > 0);
            is_settled = false;
        }
    }
    if !is_settled {
        return propagate_tier(rules, tier, states);
    }
    let missing_capacity = (tier.is_capacity_scarce && missing > 0.0).then_some(missing);
    Some(TierScope { open, free, additions: least..=most, missing_capacity, room_left: None })
}

fn largest_capacity(rules: &SiteRules, facilities: &[usize], count: usize) -> f64 {
    let mut capacities: Vec<f64> = facilities.iter().map(|&i| rules.capacities[i]).collect();
    if count < capacities.len() {
        capacities.select_nth_unstable_by(count, |a, b| b.total_cmp(a));
    }
    total(capacities[..count].iter().copied())
}
