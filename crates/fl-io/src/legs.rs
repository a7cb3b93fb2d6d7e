//! The units of the two legs of a trip, and of the tables' own limits. They are brought together
//! last, because roads or a speed may yet change the unit of the distances.

use fl_core::ProblemBuilder;

use crate::columns::Stated;
use crate::unit::Dimension;
use crate::{Error, Note, Options, Unit};

#[derive(Debug, Default)]
pub(crate) struct Legs {
    /// The unit of the distances to the clients, as they were read.
    pub(crate) outbound: Option<Unit>,
    pub(crate) is_measured: bool,
    /// That of the distances from the suppliers, unless they are measured as the others are.
    pub(crate) inbound: Option<Unit>,
    /// The columns of the sites' and of the clients' own limits.
    pub(crate) limits: [Option<Stated>; 2],
}

impl Legs {
    pub(crate) fn apply(
        &self,
        problem: ProblemBuilder,
        options: &Options,
        notes: &mut Vec<Note>,
    ) -> Result<ProblemBuilder, Error> {
        let by_speed = options.later.has_speed.then_some(Unit::MINUTE);
        let unit = options.later.road_unit.or(by_speed).or(self.outbound);
        let problem = (0..2)
            .try_fold(problem, |it, side| self.convert_limits(it, side, unit, options, notes))?;
        let legs = self.inbound.zip(unit).filter(|(inbound, unit)| inbound != unit);
        let Some((inbound, unit)) = legs.filter(|_| !options.later.has_inbound_rate) else {
            return Ok(problem);
        };
        // A rate is for one of a unit, so it converts the other way.
        let rate = inbound.convert(options.rate.unwrap_or(1.0), unit).ok_or_else(|| {
            Error::Usage(format!(
                "inbound distances are in {inbound} and the others in {unit}, so one rate cannot \
                 price both; give --inbound-rate"
            ))
        })?;
        notes.push(Note::remark(format!(
            "inbound distances are in {inbound} and the others in {unit}, so the inbound rate is {rate}"
        )));
        Ok(problem.inbound_rate(rate))
    }

    fn convert_limits(
        &self,
        problem: ProblemBuilder,
        side: usize,
        unit: Option<Unit>,
        options: &Options,
        notes: &mut Vec<Note>,
    ) -> Result<ProblemBuilder, Error> {
        let Some(Stated { measure, table, title }) = &self.limits[side] else { return Ok(problem) };
        match (measure.unit, unit) {
            (_, Some(unit))
                if measure.dimension == Some(Dimension::Time)
                    && unit.dimension != Dimension::Time =>
            {
                let remedy = match (options.later.road_unit, self.is_measured) {
                    (Some(_), _) => "; give --measure minutes",
                    (None, true) => "; for times, give --roads or --speed",
                    (None, false) => "",
                };
                let cause = format!("{title} holds times, but distances are in {unit}{remedy}");
                Err(Error::at(table, cause))
            }
            (Some(own), Some(unit)) if !own.converts_to(unit) => {
                let remedy = options.later.road_unit.map_or("", |_| "; give --measure km");
                Err(Error::at(
                    table,
                    format!("{title} is in {own}, but distances are in {unit}{remedy}"),
                ))
            }
            (Some(own), Some(unit)) if own != unit => {
                notes.push(Note::remark(format!(
                    "{table}: {title} is converted from {own} to {unit}"
                )));
                let converted = |limit: Option<f64>| own.convert(limit?, unit);
                Ok(match side {
                    0 => problem
                        .map_sites(|_, it| it.with_max_distance(converted(it.max_distance()))),
                    _ => problem
                        .map_clients(|_, it| it.with_max_distance(converted(it.max_distance()))),
                })
            }
            (Some(own), None) => Err(Error::at(
                table,
                format!(
                    "{title} is in {own}, but the unit of the distances is not known; name it, as \
                     in --cost-unit {own}"
                ),
            )),
            _ => Ok(problem),
        }
    }
}
