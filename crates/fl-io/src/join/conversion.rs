//! Applies the [`Units`] to the lists and the tables of pairs.

use super::demand::Demand;
use super::list::List;
use super::pairs::Pairs;
use super::places::Space;
use super::reading::Reading;
use super::units::Units;
use super::{Each, OUTBOUND};
use crate::columns::{Side, Stated, role};
use crate::{Error, Unit};

/// Converts the figures to the demand's unit. Also returns what the sites' and the clients' own
/// limits are in.
pub(super) fn in_one_unit(
    lists: &mut Each<List>,
    pairs: &mut [&mut Pairs],
    demand: &Demand,
    reading: &mut Reading,
) -> Result<(Units, [Option<Stated>; 2]), Error> {
    let (mut columns, notes) = (Vec::new(), &mut reading.notes);
    for list in lists.iter_mut().flatten() {
        let (side, values) = (list.side, list.figures.iter_mut().map(|(_, values)| values));
        columns.extend(
            list.stated.iter().zip(values).map(|((role, it), values)| (role, it, values, side)),
        );
    }
    for margin in pairs.iter_mut().flat_map(|pairs| &mut pairs.margins) {
        columns.push((&margin.role, &margin.stated, &mut margin.values, margin.side));
    }
    let stated = columns.iter().map(|&(role, stated, ..)| (role, stated));
    let mut units = Units::new(stated, demand.stated(), reading.options);
    let mut limits: [Option<Stated>; 2] = [None, None];
    for (role, stated, values, side) in columns {
        if *role == role::MAX_DISTANCE {
            if values.iter().any(|limit| limit.is_finite()) {
                let first =
                    limits[usize::from(side == Side::Client)].get_or_insert_with(|| stated.clone());
                Units::between_limits(stated, first)?.apply(values);
            }
        } else if *role != role::ATTRACTION {
            units.convert(role, stated, *role == role::PENALTY, values, notes)?;
        }
    }
    for pairs in pairs {
        let stated =
            Stated { measure: pairs.measure, table: pairs.name.into(), title: "the cost".into() };
        let is_by_weight = pairs.sides == OUTBOUND && units.are_trips_by_weight();
        if let Some(factor) = units.factor(&role::COST, &stated, is_by_weight, notes)? {
            factor.apply(pairs.values.to_mut());
        }
    }
    Ok((units, limits))
}

/// Makes each rate one for the unit that its lanes will be in. `tabled` has that of the tables of
/// costs to the clients and from the suppliers, where there are such.
pub(super) fn convert_rates(
    lists: &mut Each<List>,
    tabled: [Option<Option<Unit>>; 2],
    space: &Space,
    reading: &mut Reading,
) -> Result<(), Error> {
    let (later, given) = (&reading.options.later, reading.request.cost_unit);
    let remeasured = later.road_unit.or(later.has_speed.then_some(Unit::MINUTE));
    let metric = reading.quietly(|reading| space.metric(reading)).ok();
    let lines = metric.filter(|_| reading.request.links.is_none());
    let measured = remeasured.or(lines.and_then(|(metric, unit)| Unit::of_lines(metric, unit)));
    for list in lists.iter_mut().flatten() {
        let unit = tabled[usize::from(list.side == Side::Supplier)].unwrap_or(measured.or(given));
        for ((role, stated), (_, values)) in list.stated.iter().zip(&mut list.figures) {
            if [role::RATE, role::MEASURE_RATE].contains(&role.whole()) {
                Units::of_rate(stated, unit)?.apply(values);
            }
        }
    }
    Ok(())
}
