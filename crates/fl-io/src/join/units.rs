//! Brings the figures of all the tables into the unit of the demand, and holds them to one currency.

use crate::columns::{Counts, Role, Stated, role};
use crate::unit::scaled;
use crate::{Error, Note, Options, Unit};

/// The costs that are not for each unit.
const LUMPS: [Role; 3] = [role::FIXED_COST, role::OPENING_COST, role::CLOSING_COST];

/// What the figures that have been met so far are counted in.
#[derive(Default)]
pub(super) struct Units {
    demand: Option<Stated>,
    weight: Option<Stated>,
    /// What the products' loads are in, if they have loads.
    products: Option<Stated>,
    /// The first other load that has a unit or a period; and the first for one product.
    loads: [Option<Stated>; 2],
    money: Option<Stated>,
    /// For each second measure, the unit of its limit, and else the first column that has one.
    measures: Vec<(String, Option<Unit>, Option<Stated>)>,
}

/// What figures are multiplied by, and then divided by.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Factor(f64, f64);

impl Factor {
    const NONE: Self = Self(1.0, 1.0);

    pub(super) fn apply(self, values: &mut [f64]) {
        values.iter_mut().for_each(|value| *value = scaled(*value, self.0, self.1));
    }
}

impl Units {
    /// `own` is what a demand by slices is counted in, and what the products' loads are.
    pub(super) fn new<'s>(
        all: impl Iterator<Item = (&'s Role, &'s Stated)> + Clone,
        [own, loads]: [Option<&Stated>; 2],
        options: &Options,
    ) -> Self {
        let find =
            |role: Role| all.clone().find(|(own, _)| **own == role).map(|(_, it)| it.clone());
        let demand = own.cloned().or_else(|| find(role::DEMAND));
        let products = loads.map(|loads| {
            let usual = demand.as_ref().map(|it| it.measure).unwrap_or_default();
            Stated { measure: usual.in_unit(loads.measure.unit.or(usual.unit)), ..loads.clone() }
        });
        let measures = options.limits.iter().map(|it| (it.name.clone(), it.unit, None)).collect();
        Self { demand, weight: find(role::WEIGHT), products, measures, ..Self::default() }
    }

    /// The factor that brings one column of demand into the unit of another.
    pub(super) fn between_demands(stated: &Stated, first: &Stated) -> Result<Factor, Error> {
        Self { demand: Some(first.clone()), ..Self::default() }.of_load(stated, false)
    }

    /// The factor that brings one column of distance limits into the unit of another.
    pub(super) fn between_limits(stated: &Stated, first: &Stated) -> Result<Factor, Error> {
        let named =
            |unit: Option<Unit>| unit.map_or("in no unit".into(), |unit| format!("in {unit}"));
        match (stated.measure.unit, first.measure.unit) {
            (own, other) if own == other => Ok(Factor::NONE),
            (Some(own), Some(other)) if own.converts_to(other) => Ok(Factor(own.size, other.size)),
            (own, other) => Err(clash((stated, named(own)), (first, named(other)))),
        }
    }

    /// The factor that makes a rate one for the `unit` that the distances are in.
    pub(super) fn of_rate(stated: &Stated, unit: Option<Unit>) -> Result<Factor, Error> {
        let Some(along) = stated.measure.along else { return Ok(Factor::NONE) };
        let fault = match unit {
            Some(unit) if along.converts_to(unit) => return Ok(Factor(unit.size, along.size)),
            Some(unit) => format!("distances are in {unit}"),
            None => format!(
                "the unit of the distances is not known; name it, as in --cost-unit {along}"
            ),
        };
        Err(Error::at(&stated.table, format!("{} is by {along}, but {fault}", stated.title)))
    }

    /// Whether the trips to clients are priced by weight, and not by the products' loads.
    pub(super) fn are_trips_by_weight(&self) -> bool {
        self.products.is_none()
    }

    /// Applies the [`factor`](Self::factor).
    pub(super) fn convert(
        &mut self,
        role: &Role,
        stated: &Stated,
        is_for_unit: bool,
        values: &mut [f64],
        notes: &mut Vec<Note>,
    ) -> Result<(), Error> {
        self.factor(role, stated, is_for_unit, notes)?.inspect(|factor| factor.apply(values));
        Ok(())
    }

    /// The factor for a column of `role`, if it needs one. It `is_for_unit` of a product or of
    /// weight, or else for one of load.
    pub(super) fn factor(
        &mut self,
        role: &Role,
        stated: &Stated,
        is_for_unit: bool,
        notes: &mut Vec<Note>,
    ) -> Result<Option<Factor>, Error> {
        // A rate may turn a cost table's currency into the others'.
        if role.counts == Counts::Money {
            self.hold_to_one_currency(stated)?;
        }
        let factor = match role.counts {
            Counts::Load if [role::DEMAND, role::WEIGHT].contains(role) => Factor::NONE,
            Counts::Load => self.of_load(stated, is_for_unit)?,
            _ if LUMPS.contains(&role.whole()) => Factor::NONE,
            _ => self.of_price(stated, is_for_unit)?,
        };
        let factor = match role.part.filter(|_| role.is_second_measure()) {
            Some(measure) => self.of_measure(measure, stated, factor)?,
            None => factor,
        };
        if factor.0 == factor.1 {
            return Ok(None);
        }
        let (Stated { table, title, .. }, ratio) = (stated, scaled(1.0, factor.0, factor.1));
        notes.push(Note::remark(format!(
            "{table}: {title} is multiplied by {ratio}, to be in the problem's units"
        )));
        Ok(Some(factor))
    }

    fn hold_to_one_currency(&mut self, stated: &Stated) -> Result<(), Error> {
        let Some(own) = stated.measure.currency else { return Ok(()) };
        let first = self.money.get_or_insert_with(|| stated.clone());
        match first.measure.currency.filter(|other| other.clashes_with(own)) {
            Some(other) => Err(clash(
                (stated, format!("in {}", own.name())),
                (first, format!("in {}", other.name())),
            )),
            None => Ok(()),
        }
    }

    /// `factor`, times that which brings a second measure into the unit of its limit.
    fn of_measure(
        &mut self,
        measure: usize,
        stated: &Stated,
        factor: Factor,
    ) -> Result<Factor, Error> {
        let (name, limit, first) = &mut self.measures[measure];
        let fault = match (stated.measure.unit, *limit) {
            (None, None) => return Ok(factor),
            (Some(own), Some(unit)) if own.converts_to(unit) => {
                return Ok(Factor(factor.0 * own.size, factor.1 * unit.size));
            }
            (Some(own), Some(unit)) => format!("is in {own}, but its limit is in {unit}"),
            (None, Some(unit)) => {
                format!("has no unit, but its limit is in {unit}; give both one, or neither")
            }
            (Some(own), None) => {
                let Stated { measure, table, title } = first.get_or_insert_with(|| stated.clone());
                let Some(other) = measure.unit.filter(|&other| other != own) else {
                    return Ok(factor);
                };
                format!(
                    "is in {own}, but {title} in {table} is in {other}; give the limit a unit, as in --limit {name}=100{own}"
                )
            }
        };
        Err(Error::at(&stated.table, format!("{} {fault}", stated.title)))
    }

    fn of_load(&mut self, stated: &Stated, is_for_unit: bool) -> Result<Factor, Error> {
        let (own, mut factor) = (stated.measure, Factor::NONE);
        if own.unit.is_none() && own.period.is_none() {
            return Ok(factor);
        }
        // Where the demand does not say, the other loads must agree as they stand.
        let is_apart = is_for_unit && self.products.is_some();
        let first = &*self.loads[usize::from(is_apart)].get_or_insert_with(|| stated.clone());
        let demand = self.products.as_ref().filter(|_| !is_apart).or(self.demand.as_ref());
        let basis = |says: fn(&Stated) -> bool| match demand.filter(|it| says(it)) {
            Some(demand) => (demand, true),
            None => (first, false),
        };
        let (other, is_demand) = basis(|it| it.measure.unit.is_some());
        if let Some((from, to)) = own.unit.zip(other.measure.unit).filter(|(from, to)| from != to) {
            if !is_demand || !from.converts_to(to) {
                return Err(clash((stated, format!("in {from}")), (other, format!("in {to}"))));
            }
            factor = Factor(from.size, to.size);
        }
        let (other, is_demand) = basis(|it| it.measure.period.is_some());
        if let Some((from, to)) =
            own.period.zip(other.measure.period).filter(|(from, to)| from != to)
        {
            let Some((from, to)) = from.months.zip(to.months).filter(|_| is_demand) else {
                let [from, to] = [from, to].map(|period| format!("per {}", period.name));
                return Err(clash((stated, from), (other, to)));
            };
            factor = Factor(factor.0 * to, factor.1 * from);
        }
        Ok(factor)
    }

    fn of_price(&self, stated: &Stated, is_for_unit: bool) -> Result<Factor, Error> {
        let basis = if is_for_unit { &self.weight } else { &self.products };
        let basis = basis.as_ref().or(self.demand.as_ref());
        let Some((basis, to)) = basis.and_then(|basis| Some((basis, basis.measure.unit?))) else {
            return Ok(Factor::NONE);
        };
        match stated.measure.per {
            Some(per) if per.converts_to(to) => Ok(Factor(to.size, per.size)),
            Some(per) => Err(clash((stated, format!("by {per}")), (basis, format!("in {to}")))),
            None => Ok(Factor::NONE),
        }
    }
}

fn clash((one, own): (&Stated, String), (other, theirs): (&Stated, String)) -> Error {
    let (title, other_title, table) = (&one.title, &other.title, &other.table);
    let cause =
        format!("{title} is {own}, but {other_title} in {table} is {theirs}; restate one of them");
    Error::at(&one.table, cause)
}
