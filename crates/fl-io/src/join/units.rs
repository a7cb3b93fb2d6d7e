//! Brings the figures of all the tables into the unit of the demand, and holds them to one currency.

use crate::columns::{Counts, Role, Stated, role};
use crate::unit::scaled;
use crate::{Error, Note};

/// What the figures that have been met so far are counted in.
pub(super) struct Units {
    demand: Option<Stated>,
    weight: Option<Stated>,
    /// The first other load that has a unit or a period.
    load: Option<Stated>,
    money: Option<Stated>,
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
    pub(super) fn new<'s>(all: impl Iterator<Item = (&'s Role, &'s Stated)> + Clone) -> Self {
        let find =
            |role: Role| all.clone().find(|(own, _)| **own == role).map(|(_, it)| it.clone());
        Self { demand: find(role::DEMAND), weight: find(role::WEIGHT), load: None, money: None }
    }

    /// The factor for a column of `role`, if it needs one. Money `is_by_weight` or by demand.
    pub(super) fn factor(
        &mut self,
        role: &Role,
        stated: &Stated,
        is_by_weight: bool,
        notes: &mut Vec<Note>,
    ) -> Result<Option<Factor>, Error> {
        // A rate may turn a cost table's currency into the others'.
        if role.counts == Counts::Money {
            self.hold_to_one_currency(stated)?;
        }
        let factor = match role.counts {
            Counts::Load if [role::DEMAND, role::WEIGHT].contains(role) => Factor::NONE,
            Counts::Load => self.of_load(stated)?,
            _ if *role == role::FIXED_COST => Factor::NONE,
            _ => self.of_price(stated, is_by_weight)?,
        };
        if factor.0 == factor.1 {
            return Ok(None);
        }
        let (Stated { table, title, .. }, ratio) = (stated, scaled(1.0, factor.0, factor.1));
        notes.push(Note::remark(format!(
            "{table}: {title} is multiplied by {ratio}, to be in the clients' unit"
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

    fn of_load(&mut self, stated: &Stated) -> Result<Factor, Error> {
        let (own, mut factor) = (stated.measure, Factor::NONE);
        if own.unit.is_none() && own.period.is_none() {
            return Ok(factor);
        }
        // Where the demand does not say, the other loads must agree as they stand.
        let first = &*self.load.get_or_insert_with(|| stated.clone());
        let basis = |says: fn(&Stated) -> bool| match self.demand.as_ref().filter(|it| says(it)) {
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

    fn of_price(&self, stated: &Stated, is_by_weight: bool) -> Result<Factor, Error> {
        let basis = self.weight.as_ref().filter(|_| is_by_weight).or(self.demand.as_ref());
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
