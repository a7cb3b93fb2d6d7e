//! Tiers, transfers, direct lanes and tariffs. The sizes of a site share its lanes.

use fl_core::{Distances, Lanes, Leg, Objective, Problem, ProblemBuilder};

use crate::draw::dice::Dice;
use crate::draw::rules::Market;

pub(super) fn lanes(
    mut builder: ProblemBuilder,
    problem: &Problem,
    market: &Market,
    dice: &mut Dice,
) -> ProblemBuilder {
    let (sites, has_suppliers) = (market.points.len(), !problem.suppliers().is_empty());
    let mut tables = vec![(Leg::Outbound, problem.distances().clone())];
    tables.extend(problem.inbound().map(|inbound| (Leg::Inbound, inbound.clone())));
    if sites > 1 && dice.has("tiers", 0.3) {
        let tiers = tiers(sites, dice);
        builder = builder.map_sites(|at, site| site.with_tier(tiers[market.owners[at]]));
        let between = market.space.distances(market.points, market.points, dice);
        tables.push((Leg::Transfer, between.select(market.owners, market.owners)));
    } else if sites > 1 && dice.has("transfers", 0.6) {
        let is_one_way = !dice.has("circles of transfers", 0.6);
        // With no suppliers, the first site is left to make goods.
        let may_exist = |from, to| from < to || !is_one_way && (to > 0 || has_suppliers);
        let short = table(problem, Leg::Transfer, market, 0.3, dice, may_exist);
        tables.push((Leg::Transfer, short));
        if let Some((_, inbound)) = tables.get_mut(1).filter(|it| it.0 == Leg::Inbound) {
            *inbound = table(problem, Leg::Inbound, market, 1.0, dice, |_, to| to % 2 == 0);
        }
    }
    if has_suppliers && dice.has("direct lanes", 0.45) {
        tables.push((Leg::Direct, table(problem, Leg::Direct, market, 2.0, dice, |_, _| true)));
    }
    for (leg, distances) in tables {
        let priced = |distances, dice: &mut Dice| {
            let has_costs = dice.has("costs apart from distances", 0.35);
            let costs = has_costs.then(|| table(problem, leg, market, 0.7, dice, |_, _| true));
            Lanes { costs, ..Lanes::from(distances) }
        };
        for product in 0..problem.products().len() {
            if dice.has("lanes for one product", 0.2) {
                let is_some = |from: usize, to: usize| (from + to + product).is_multiple_of(2);
                let own = table(problem, leg, market, 1.0, dice, is_some);
                builder = builder.lanes(leg, Some(product), priced(own, dice));
            }
        }
        builder = builder.lanes(leg, None, priced(distances, dice));
    }
    tariffs(builder, problem, market, dice)
}

/// By site. Most are in tier 1, and no tier is empty.
fn tiers(sites: usize, dice: &mut Dice) -> Vec<usize> {
    let top = dice.pick(&[2, 2, 3]).min(sites);
    let tier = |site: usize| if site < top { site + 1 } else { dice.pick(&[1, 1, 2, top]) };
    let mut tiers = Vec::from_iter((0..sites).map(tier));
    dice.shuffle(&mut tiers);
    tiers
}

fn tariffs(
    mut builder: ProblemBuilder,
    problem: &Problem,
    market: &Market,
    dice: &mut Dice,
) -> ProblemBuilder {
    if dice.has("own rates", 0.4) {
        let mut rate = || dice.pick(&[None, None, Some(0.0), Some(0.25), Some(0.7), Some(2.0)]);
        let rates = Vec::from_iter(market.points.iter().map(|_| rate()));
        builder = builder.map_sites(|at, site| site.with_rate(rates[market.owners[at]]));
        builder = builder.map_suppliers(|_, supplier| supplier.with_rate(rate()));
    }
    let is_charged = problem.objective() != Objective::Profit && dice.has("a minimum charge", 0.25);
    builder.min_charge(is_charged.then(|| dice.figure(0.6 * market.far)))
}

/// Figures of up to `scale` times the longest distance, for most of the pairs that `may_exist`.
/// That takes a site's own number, whatever its size.
pub(super) fn table(
    problem: &Problem,
    leg: Leg,
    market: &Market,
    scale: f64,
    dice: &mut Dice,
    may_exist: impl Fn(usize, usize) -> bool,
) -> Distances {
    let places = |is_site: bool, count: usize| match is_site {
        true => (market.points.len(), market.owners.to_vec()),
        false => (count, Vec::from_iter(0..count)),
    };
    let (starts, from) = places(!leg.is_from_supplier(), problem.suppliers().len());
    let (ends, to) = places(!leg.is_to_client(), problem.client_count());
    let present = dice.pick(&[0.6, 0.85, 1.0]);
    let pairs = (0..starts).flat_map(|from| (0..ends).map(move |to| (from, to)));
    let cell = |(from, to)| {
        let exists = may_exist(from, to) && dice.chance(present);
        exists.then(|| (from, to, dice.signed(scale * market.far)))
    };
    Distances::sparse(starts, ends, pairs.filter_map(cell)).select(&from, &to)
}
