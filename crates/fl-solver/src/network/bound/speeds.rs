//! How far each multiplier moves for a slope of 1, relative to the others.

use super::changes::Changes;
use super::relaxation::{Dual, Relaxation};
use crate::lanes::{Lanes, at_mut};

/// Many clients share the price at a gate, and must follow it.
const GATE_SPEED: f32 = 0.8;

/// By commodity: about what a unit pays above its base, before anything is known.
pub(super) fn usual_premiums(dual: &Dual) -> Vec<f32> {
    let (layout, network) = (dual.layout, dual.layout.network);
    let sizes = network
        .cases
        .iter()
        .zip(&layout.needs)
        .flat_map(|(case, it)| it.iter().map(|it| case.weight * it.total));
    let costs = network.stages.iter().flat_map(|stage| &stage.costs).map(|cost| cost.abs());
    let (facilities, size) =
        (layout.facility_count() as f64, sizes.sum::<f64>().max(f64::MIN_POSITIVE));
    let fixed = costs.sum::<f64>() / facilities / size;
    let usual = layout.commodities.iter().map(|commodity| {
        let haulage = commodity.scales[0]
            * commodity.table.spread.max(0.01 * commodity.table.largest[0])
            / facilities.sqrt();
        let penalties = commodity
            .penalties
            .iter()
            .flat_map(|it| it.0)
            .filter(|it| it.is_finite())
            .map(|it| f64::from(it.abs()));
        let guesses = [
            haulage + fixed,
            penalties.sum::<f64>() / layout.order.len() as f64,
            layout.ceiling() / size,
            1.0,
        ];
        guesses.into_iter().find(|&it| (1e-30..1e30).contains(&it)).unwrap_or(1.0) as f32
    });
    usual.collect()
}

/// The speeds at `prices`, at which the relaxation was last valued, and by decision how far they
/// move its value. A client's speed follows its own premium by the share `own`, and otherwise the
/// mean of its commodity.
pub(super) fn speeds_at(
    relaxation: &Relaxation,
    prices: &[Lanes],
    own: f32,
) -> (Vec<Lanes>, Vec<f64>) {
    let dual = relaxation.dual;
    let (layout, multipliers, network) = (dual.layout, &dual.multipliers, dual.layout.network);
    let (mut speeds, usual) = (multipliers.zeros(), usual_premiums(dual));
    let cases = speeds
        .chunks_mut(multipliers.stride)
        .zip(prices.chunks(multipliers.stride))
        .zip(&layout.needs);
    for ((speeds, prices), needs) in cases {
        let mut means = vec![0.0; layout.product_count()];
        let (mut premium, mut size, mut load) = (0.0, f64::MIN_POSITIVE, f64::MIN_POSITIVE);
        for (position, (commodity, needs)) in layout.commodities.iter().zip(needs).enumerate() {
            let (first, bases) = (position * layout.blocks, &multipliers.bases[position]);
            let premiums = || {
                prices[first..]
                    .iter()
                    .zip(bases)
                    .map(|(it, bases)| it.zip(bases, |price, base| (price - base).abs()))
            };
            let paid = premiums()
                .zip(&needs.sizes)
                .map(|(it, sizes)| f64::from(it.zip(sizes, |a, b| a * b).0.iter().sum::<f32>()));
            let mean = ((paid.sum::<f64>() / needs.total) as f32).max(1e-3 * usual[position]);
            for ((speeds, premiums), sizes) in
                speeds[first..].iter_mut().zip(premiums()).zip(&needs.sizes)
            {
                let speed = |premium: f32, size| {
                    if size > 0.0 {
                        own * premium.min(30.0 * mean) + (1.0 - own) * mean
                    } else {
                        0.0
                    }
                };
                *speeds = premiums.zip(sizes, speed);
            }
            premium += f64::from(mean) * needs.total;
            (size, load) = (size + needs.total, load + commodity.load * needs.total);
            means[commodity.product] =
                if commodity.is_carried { mean } else { means[commodity.product] };
        }
        for (meter, unit) in network.meters.iter().zip(&multipliers.meter_units) {
            meter.rows.clone().for_each(|row| {
                *at_mut(speeds, multipliers.first_toll + row) = (premium / size / unit) as f32
            });
        }
        for (slot, gate) in (multipliers.first_gate..).zip(&multipliers.gates) {
            *at_mut(speeds, slot) = GATE_SPEED
                * gate
                    .product
                    .map_or((premium / load.max(1e-6 * size)) as f32, |product| means[product]);
        }
    }
    let sensitivities = with_floors(relaxation, relaxation.sensitivities(&speeds), &speeds);
    let open = |decisions: &mut dyn Iterator<Item = usize>| {
        decisions.map(|it| f64::from(relaxation.opening[it])).sum::<f64>()
    };
    for ((slot, row), unit) in
        (multipliers.first_choice..).zip(&dual.rules.priced).zip(&dual.row_units)
    {
        let decisions = || row.terms.iter().map(|term| term.0);
        let mean =
            decisions().map(|it| sensitivities[it]).sum::<f64>() / row.terms.len().max(1) as f64;
        *at_mut(&mut speeds, slot) = (mean / unit / (1.0 + open(&mut decisions()))) as f32;
    }
    for (period, own) in
        sensitivities.chunks(layout.facility_count()).enumerate().filter(|_| network.has_changes())
    {
        let first = period * own.len();
        (dual.first_change() + first..)
            .zip(own)
            .for_each(|(slot, it)| *at_mut(&mut speeds, slot) = (*it) as f32);
        let mean = own.iter().sum::<f64>()
            / own.len() as f64
            / (1.0 + open(&mut (first..first + own.len()))).sqrt();
        for (row, unit) in dual.change_units.iter().enumerate() {
            *at_mut(
                &mut speeds,
                dual.first_change() + Changes::row_position(network, period, row),
            ) = (0.5 * mean / unit) as f32;
        }
    }
    (speeds, sensitivities)
}

/// A facility that attracts nobody now would soon be as sensitive as those of its echelon.
fn with_floors(relaxation: &Relaxation, mut sensitivities: Vec<f64>, speeds: &[Lanes]) -> Vec<f64> {
    let (dual, layout) = (relaxation.dual, relaxation.dual.layout);
    let least = (dual.multipliers.turnover(speeds) / layout.states.len() as f64).max(1e-30);
    for echelon in &dual.rules.echelons {
        let parts = echelon
            .decisions
            .iter()
            .map(|&it| (f64::from(relaxation.opening[it]) + 1e-3, sensitivities[it]));
        let (sum, count) =
            parts.fold((0.0, 0.0), |(sum, count), (part, it)| (sum + part * it, count + part));
        echelon.decisions.iter().for_each(|&it| {
            sensitivities[it] = sensitivities[it].max(0.5 * sum / count).max(least)
        });
    }
    sensitivities
}
