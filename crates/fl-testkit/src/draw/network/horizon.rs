//! Periods, futures and products, the demand in each, and what it takes to change the sites.

use fl_core::{Feature, Future, Period, Problem, ProblemBuilder, Product};

use crate::draw::dice::Dice;
use crate::draw::rules::Market;

pub(super) fn slices(
    plain: &Problem,
    features: &[Feature],
    market: &Market,
    dice: &mut Dice,
) -> ProblemBuilder {
    let mut count =
        |feature| if features.contains(&feature) { dice.pick(&[1, 2, 2, 2, 3, 3]) } else { 0 };
    let [periods, futures, products] =
        [Feature::Periods, Feature::Futures, Feature::Products].map(&mut count);
    let products = self::products(products, dice);
    let mut builder = plain.to_builder().futures(self::futures(futures, dice));
    builder = builder.periods(self::periods(periods, market.points.len(), dice));
    if periods > 0 && dice.has("fixed sites", 0.04) {
        builder = builder.fix_sites(some_of(plain.site_count(), periods, dice));
    }
    if periods > 0 && !plain.suppliers().is_empty() && dice.has("fixed suppliers", 0.08) {
        builder = builder.fix_suppliers(some_of(plain.suppliers().len(), periods, dice));
    }
    if dice.has_demands {
        let cases = cases(periods.max(1), futures.max(1), market.demands, dice);
        let split = |loads: &Vec<f64>| by_product(loads, &products, market.quantum, dice);
        builder = builder.demands(cases.iter().flat_map(split));
    }
    builder.products(products)
}

fn some_of(count: usize, periods: usize, dice: &mut Dice) -> Vec<Vec<usize>> {
    (0..periods).map(|_| (0..count).filter(|_| dice.chance(0.8)).collect()).collect()
}

fn periods(count: usize, sites: usize, dice: &mut Dice) -> Vec<Period> {
    let is_discounted = count > 1 && dice.has("discounting", 0.4);
    let is_uneven = count > 0 && !is_discounted && dice.has("uneven periods", 0.3);
    let has_counts = count > 0 && dice.has("counts by period", 0.25);
    let period = |at: usize| {
        let weight = match () {
            () if is_discounted => 1.08f64.powi(-(at as i32)),
            () if is_uneven => dice.pick(&[0.0, 0.25, 0.5, 1.0, 2.0, 5.0]),
            () => 1.0,
        };
        let open = dice.count(sites.div_ceil(3)..=sites);
        let mut limit = || (has_counts && dice.chance(0.6)).then_some(open);
        Period::new(format!("t{at}"))
            .with_weight(weight)
            .with_min_open(limit())
            .with_max_open(limit())
    };
    (0..count).map(period).collect()
}

fn futures(count: usize, dice: &mut Dice) -> Vec<Future> {
    let is_even = dice.chance(0.4);
    let odds = |_| if is_even { 1.0 } else { dice.pick(&[0.05, 0.3, 1.0, 2.0]) };
    let mut odds = Vec::from_iter((0..count).map(odds));
    if count > 1 && dice.has("a future of probability 0", 0.2) {
        odds[dice.count(0..=count - 1)] = 0.0;
    }
    odds.into_iter().enumerate().map(|(at, odds)| Future::new(format!("f{at}"), odds)).collect()
}

fn products(count: usize, dice: &mut Dice) -> Vec<Product> {
    let loads = [1.0, 1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 3.0, 0.5, 0.5, 0.3, 0.0];
    (0..count).map(|at| Product::new(format!("p{at}"), dice.pick(&loads))).collect()
}

/// Each client's load in quanta, by period and future. It grows, shrinks or moves among the clients,
/// and is often just what the capacities were drawn for.
fn cases(periods: usize, futures: usize, usual: &[f64], dice: &mut Dice) -> Vec<Vec<f64>> {
    let absent = 0.4 * dice.frequency();
    let trends = Vec::from_iter(usual.iter().map(|_| dice.pick(&[-0.5, 0.0, 0.5, 0.5, 1.0])));
    let case = |case: usize| {
        let age = (case / futures) as f64 / (periods - 1).max(1) as f64;
        let mut loads = usual.to_vec();
        if dice.has("a period or future with no demand", 0.03) {
            loads.fill(0.0);
        } else if dice.chance(0.2) {
            dice.shuffle(&mut loads);
        } else if dice.chance(0.8) {
            for (load, &trend) in loads.iter_mut().zip(&trends) {
                let growth: f64 = 1.0 - f64::max(trend, 0.0) + trend * age;
                let luck = if dice.chance(absent) { 0.0 } else { dice.real(0.6, 1.3) };
                *load = (*load * growth * luck).round();
            }
        }
        loads
    };
    (0..periods * futures).map(case).collect()
}

/// Shares out each load among the products, in whole quanta of each.
fn by_product(loads: &[f64], products: &[Product], quantum: f64, dice: &mut Dice) -> Vec<Vec<f64>> {
    let (mut left, count) = (loads.to_vec(), products.len().max(1));
    let table = |product: usize| {
        let load = products.get(product).map_or(1.0, Product::load);
        let amount = |left: &mut f64| {
            let share = if product + 1 == count { 1.0 } else { dice.pick(&[0.0, 0.4, 0.5, 0.7]) };
            let quanta = (share * *left / if load > 0.0 { load } else { 1.0 }).round();
            *left = (*left - quanta * load).max(0.0);
            quanta * quantum
        };
        left.iter_mut().map(amount).collect()
    };
    (0..count).map(table).collect()
}

pub(super) fn changes(
    builder: ProblemBuilder,
    plain: &Problem,
    market: &Market,
    dice: &mut Dice,
) -> ProblemBuilder {
    let (today, has_grants) =
        (dice.pick(&[0.0, 0.4, 0.4, 0.8]), dice.has("gains from change", 0.25));
    let size_today = |site: usize| {
        let sizes = Vec::from_iter((0..plain.site_count()).filter(|&at| market.owners[at] == site));
        dice.chance(today).then(|| dice.pick(&sizes))
    };
    let sizes_today = Vec::from_iter((0..market.points.len()).filter_map(size_today));
    let dearest = market.dearest_site.max(market.dearest_unit * market.quantum);
    let scales = [(); 2].map(|()| dearest * dice.pick(&[0.0, 0.3, 0.3, 1.0, 2.0]));
    let builder = builder.map_sites(|at, site| {
        let [opening, closing] = scales.map(|most| {
            dice.figure(most) * if has_grants && dice.chance(0.4) { -1.0 } else { 1.0 }
        });
        let site = site.with_opening_cost(opening).with_closing_cost(closing);
        site.with_open_before(sizes_today.contains(&at))
    });
    let many = market.points.len().div_ceil(2);
    let openings = dice.has("a cap on openings", 0.3).then(|| dice.pick(&[0, 1, 1, many, many]));
    let closings = dice.has("a cap on closings", 0.35).then(|| dice.pick(&[0, 0, 1]));
    builder.max_openings(openings).max_closings(closings)
}
