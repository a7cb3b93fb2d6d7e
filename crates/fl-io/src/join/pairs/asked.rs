//! What the options and the clients' limits say of a cost table.

use crate::columns::{Counts, Measure, Side, role};
use crate::join::reading::Reading;
use crate::join::roster::Roster;
use crate::unit::Dimension;
use crate::{Error, Unit};

#[derive(Clone, Copy, Default)]
pub(in crate::join) struct Asked {
    /// Whether this is the table that `--cost-unit` and the limits speak of.
    pub(super) is_outbound: bool,
    pub(super) is_prizes: bool,
    unit: Option<Unit>,
    /// Whether its values will be tested against a limit.
    pub(super) has_limit: bool,
    /// Which to take, of lengths and times.
    pub(super) dimension: Option<Dimension>,
}

impl Asked {
    pub(in crate::join) fn new(
        sides: [Side; 2],
        clients: Option<&Roster>,
        reading: &Reading,
    ) -> Self {
        if sides[1] != Side::Client {
            return Self::default();
        }
        let (options, unit) = (reading.options, reading.request.cost_unit);
        let own = clients.and_then(|clients| {
            let column = clients.columns.get(&role::MAX_DISTANCE)?;
            clients.table.sample(column).next()?;
            let measure = Measure::of_heading(&clients.table.headings[column], Counts::Distance);
            // `max_distance` is our own word, for times too.
            Some(measure.dimension.filter(|&it| measure.unit.is_some() || it == Dimension::Time))
        });
        Self {
            is_outbound: true,
            is_prizes: reading.request.prizes.is_some(),
            unit,
            has_limit: options.has_limit() || own.is_some(),
            dimension: unit.map(|unit| unit.dimension).or(options.limited()).or(own.flatten()),
        }
    }

    /// What the figures of the table `name` are counted in, by its `own` word and the option's.
    pub(super) fn measure(self, name: &str, own: Measure) -> Result<Measure, Error> {
        match (own.unit, self.unit) {
            (Some(own), Some(given)) if own != given => Err(Error::at(
                name,
                format!("the table is in {own}, and not in --cost-unit {given}"),
            )),
            (own_unit, given) => Ok(own.in_unit(own_unit.or(given))),
        }
    }
}
