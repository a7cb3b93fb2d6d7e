//! The terms for each product, and second measures with limits that often bind.

use fl_core::{Footprint, Handling, Lanes, Leg, Measure, Problem, ProblemBuilder, Slice};

use super::lanes::table;
use crate::draw::dice::Dice;
use crate::draw::places::Space;
use crate::draw::rules::Market;

pub(super) fn handling(problem: &Problem, market: &Market, dice: &mut Dice) -> ProblemBuilder {
    let mut builder = problem.to_builder();
    if !problem.products().is_empty() && dice.has("sites' own products", 0.45) {
        builder = builder.site_products(terms(problem, problem.site_count(), market, dice));
    }
    let suppliers = problem.suppliers().len();
    if !problem.products().is_empty() && suppliers > 0 && dice.has("suppliers' own products", 0.7) {
        builder = builder.supplier_products(terms(problem, suppliers, market, dice));
    }
    builder
}

fn terms(problem: &Problem, owners: usize, market: &Market, dice: &mut Dice) -> Vec<Handling> {
    let (capped, charged) = (dice.pick(&[0.0, 0.5, 1.0]), dice.pick(&[0.0, 1.0]));
    let mut terms = Vec::new();
    for product in 0..problem.products().len() {
        let slices = problem.slices().filter(|slice| slice.product == product);
        let quanta =
            slices.map(|slice| demand(problem, slice)).fold(0.0, f64::max) / market.quantum;
        let sure = dice.count(0..=owners - 1);
        for owner in 0..owners {
            let share = dice.pick(&[0.5, 1.0, 1.5, 2.0, 3.0]) / owners as f64;
            let capacity = dice.chance(capped).then(|| (share * quanta).round() * market.quantum);
            let unit_cost = charged * dice.signed(market.dearest_unit);
            let is_handled = owner == sure || dice.chance(0.65);
            terms.extend(is_handled.then_some(Handling { owner, product, capacity, unit_cost }));
        }
    }
    terms
}

fn demand(problem: &Problem, slice: Slice) -> f64 {
    (0..problem.client_count()).map(|client| problem.client_in(slice, client).demand()).sum()
}

pub(super) fn measures(
    mut builder: ProblemBuilder,
    has_lanes: bool,
    market: &Market,
    dice: &mut Dice,
) -> ProblemBuilder {
    let Ok(problem) = builder.clone().build() else { return builder };
    let count = dice.pick(&[1, 1, 1, 2]);
    let measure = |at: usize| {
        let mut footprints = |count: usize| {
            let [amount, rate] = [market.far, 2.0].map(|most| most * dice.pick(&[0.0, 1.0, 1.0]));
            let footprint = |_| Footprint { amount: dice.signed(amount), rate: dice.figure(rate) };
            (0..count).map(footprint).collect()
        };
        let (sites, suppliers) =
            (footprints(problem.site_count()), footprints(problem.suppliers().len()));
        Measure { name: format!("m{at}"), limit: f64::INFINITY, sites, suppliers }
    };
    let mut measures = Vec::from_iter((0..count).map(measure));
    for (leg, product, lanes) in problem.lanes().filter(|_| has_lanes) {
        let column =
            |_| dice.chance(0.5).then(|| table(&problem, leg, market, 1.0, dice, |_, _| true));
        builder = builder.lanes(
            leg,
            product,
            Lanes { measures: (0..count).map(column).collect(), ..lanes },
        );
    }
    let Ok(problem) = builder.clone().measures(measures.clone()).build() else {
        return builder.measures(measures);
    };
    // A limit that cancels to nearly nothing would leave the verdict to rounding.
    // So would a limit of 0 on the globe, where two names of one place are not quite 0 apart.
    let spare = f64::from(matches!(market.space, Space::Poles | Space::Antimeridian));
    let in_quanta = |limit: f64| ((limit / market.quantum).ceil() + spare) * market.quantum;
    for (at, measure) in measures.iter_mut().enumerate() {
        let least = least_total(&problem, at);
        let limit = least + least.abs() * dice.pick(&[0.0, 0.1, 0.25, 0.5, 0.5, 1.0, 2.0]);
        measure.limit = if dice.chance(0.05) { f64::INFINITY } else { in_quanta(limit) };
    }
    builder.measures(measures)
}

/// About the least that a measure can come to, with every site open and no capacities, in the
/// period and future where that is greatest.
fn least_total(problem: &Problem, measure: usize) -> f64 {
    let of_slice = |slice: Slice| {
        let (product, sites) = (slice.product, 0..problem.site_count());
        let own = |site| if problem.makes_goods(site) { 0.0 } else { f64::INFINITY };
        let mut at_sites = Vec::from_iter(sites.clone().map(own));
        let arriving = |legs: [Leg; 2], to: usize, at_sites: &[f64]| {
            let mut least = f64::INFINITY;
            for (leg, routes) in legs.map(|leg| (leg, problem.routes(leg, product))) {
                routes.for_each_start(to, f64::INFINITY, |from, _| {
                    let before = if leg.is_from_supplier() { 0.0 } else { at_sites[from] };
                    let start = problem.measures()[measure].at(leg.is_from_supplier(), from);
                    let passing = start.amount * problem.product_load(product);
                    least = least.min(before + passing + routes.measure(measure, from, to));
                });
            }
            least
        };
        for site in sites.cycle().take(3 * problem.site_count()) {
            at_sites[site] =
                at_sites[site].min(arriving([Leg::Inbound, Leg::Transfer], site, &at_sites));
        }
        let total = |j| {
            problem.client_in(slice, j).demand()
                * arriving([Leg::Outbound, Leg::Direct], j, &at_sites)
        };
        (0..problem.client_count()).map(total).filter(|it| it.is_finite()).sum()
    };
    let totals: Vec<f64> = problem.slices().map(of_slice).collect();
    totals.chunks(problem.product_count()).map(|it| it.iter().sum()).fold(f64::MIN, f64::max)
}
