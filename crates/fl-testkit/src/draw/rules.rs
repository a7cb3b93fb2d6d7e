//! The rules of a study, each often exactly at a limit that some plan meets.

use fl_core::{
    Group, Objective, Point, Problem, ProblemBuilder, ServiceLevel, SiteStatus, Supplier,
};

use super::dice::Dice;
use super::loads::exact_loads;
use super::places::{Space, ranked};

pub(super) fn status(rate: f64, dice: &mut Dice) -> SiteStatus {
    match dice.chance(rate) {
        true => dice.pick(&[SiteStatus::Required, SiteStatus::Forbidden]),
        false => SiteStatus::Candidate,
    }
}

pub(super) fn counts(builder: ProblemBuilder, sites: usize, dice: &mut Dice) -> ProblemBuilder {
    let count = if dice.chance(0.05) { 0 } else { dice.count(sites.div_ceil(4)..=sites) };
    match dice.count(0..=7) {
        0 => builder.min_open(count),
        1 | 2 => builder.max_open(count),
        3 => builder.min_open(count).max_open(count + 1),
        4 => builder.open(count),
        _ => builder,
    }
}

/// `owners` gives the site that each position is a size of.
pub(super) fn groups(owners: &[usize], dice: &mut Dice) -> Vec<Group> {
    let count = dice.count(1..=3);
    let sites = owners.iter().max().map_or(0, |last| last + 1);
    let group_of: Vec<usize> = (0..sites).map(|_| dice.count(0..=count)).collect();
    let group = |index: usize| {
        let size = group_of.iter().filter(|&&group| group == index).count();
        let members = (0..owners.len()).filter(|&site| group_of[owners[site]] == index);
        let least = if dice.chance(0.6) { dice.count(0..=size) } else { 0 };
        let most = dice.chance(0.6).then(|| dice.count(least..=size));
        Group::new(format!("g{index}"), members).with_min_open(least).with_max_open(most)
    };
    (0..count).map(group).filter(|group| !group.sites().is_empty()).collect()
}

pub(super) fn budget(problem: &Problem, dice: &mut Dice) -> f64 {
    let costs = problem.sites().iter().map(|site| site.fixed_cost());
    let some: f64 = costs.filter(|_| dice.chance(0.6)).sum();
    // A total that cancels to nearly nothing would leave the verdict to rounding.
    if some > 1e-3 && dice.chance(0.5) { some } else { some.abs().ceil() + dice.figure(3.0) }
}

pub(super) fn service_level(problem: &Problem, dice: &mut Dice) -> Option<ServiceLevel> {
    let client = dice.count(0..=problem.client_count() - 1);
    let ranked = ranked(problem.distances(), client);
    let distance = ranked[dice.count(0..=ranked.len() / 2)];
    let is_near = |&j: &usize| self::ranked(problem.distances(), j)[0] <= distance;
    let near = (0..problem.client_count()).filter(is_near).map(|j| problem.clients()[j].weight());
    let (near, total): (Vec<f64>, _) = (near.collect(), problem.total_weight().max(1e-9));
    let share = match dice.count(0..=4) {
        0 => dice.pick(&[0.5, 0.8, 0.9, 1.0]),
        1 => near.iter().filter(|_| dice.chance(0.8)).sum::<f64>() / total,
        _ => dice.real(0.5, 1.0) * near.iter().sum::<f64>() / total,
    };
    (problem.objective() != Objective::Profit).then(|| ServiceLevel::new(share.min(1.0), distance))
}

/// What suppliers and lanes are drawn to suit.
pub(super) struct Market<'a> {
    pub(super) space: Space,
    /// Of each site.
    pub(super) points: &'a [Point],
    pub(super) owners: &'a [usize],
    pub(super) quantum: f64,
    /// In quanta.
    pub(super) demands: &'a [f64],
    /// About the longest distance.
    pub(super) far: f64,
    pub(super) dearest_site: f64,
    pub(super) dearest_unit: f64,
}

pub(super) fn suppliers(
    builder: ProblemBuilder,
    market: &Market,
    dice: &mut Dice,
) -> ProblemBuilder {
    let count = dice.count(1..=3);
    let share = market.demands.iter().sum::<f64>() / count as f64;
    let capacities = match dice.chance(0.25) {
        true => exact_loads(count, market.demands, dice),
        false => (0..count).map(|_| dice.real(0.6 * share, 2.5 * share).round()).collect(),
    };
    let (capped, charged) = (dice.pick(&[0.0, 0.6, 1.0, 1.0]), dice.pick(&[0.0, 0.5, 1.0]));
    let statuses = 0.3 * dice.frequency();
    let supplier = |capacity: f64| {
        Supplier::new(dice.signed(market.dearest_unit))
            .with_capacity(dice.chance(capped).then_some(capacity * market.quantum))
            .with_fixed_cost(if dice.chance(charged) {
                dice.figure(market.dearest_site)
            } else {
                0.0
            })
            .with_status(status(statuses, dice))
    };
    let suppliers = capacities.into_iter().map(supplier).collect();
    let inbound = market.space.distances(&market.space.points(count, dice), market.points, dice);
    let inbound = inbound.select(&(0..count).collect::<Vec<_>>(), market.owners);
    builder.suppliers(suppliers, inbound).inbound_rate(dice.pick(&[None, Some(0.0), Some(0.4)]))
}
