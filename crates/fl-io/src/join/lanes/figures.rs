//! The costs, distances and second measures of the lanes.

use fl_core::{Leg, Point};

use super::columns::ROLES;
use super::ends::Ends;
use crate::columns::role::{COST, DISTANCE};
use crate::columns::{Columns, Role, Stated, Table};
use crate::join::listing;
use crate::join::pairs::without_markers;
use crate::join::places::Space;
use crate::join::reading::Reading;
use crate::join::units::Units;
use crate::unit::Dimension;
use crate::{Error, Note, Subject, Unit};

/// By row, with NaN for an empty cell and infinity for no route. A column that is absent is empty.
pub(super) struct Figures {
    pub(super) distances: Vec<f64>,
    pub(super) costs: Vec<f64>,
    /// For each `--limit`.
    pub(super) measures: Vec<Vec<f64>>,
    /// That of the distances.
    pub(super) unit: Option<Unit>,
    /// What the costs and the measures are counted in.
    stated: Vec<(Role, Stated)>,
}

impl Figures {
    pub(super) fn read(
        columns: &Columns,
        measures: &[(Role, usize)],
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let (table, given) =
            (columns.table, reading.request.cost_unit.filter(|it| it.is_distance()));
        let mut figures = Self {
            distances: vec![f64::NAN; table.len()],
            costs: Vec::new(),
            measures: vec![Vec::new(); reading.options.limits.len()],
            unit: given,
            stated: Vec::new(),
        };
        if let Some((costs, stated)) = with_no_routes(columns, &COST, Dimension::Money, reading)? {
            figures.costs = costs;
            figures.stated.push((COST, stated));
        }
        if let Some((distances, stated)) =
            with_no_routes(columns, &DISTANCE, Dimension::Length, reading)?
        {
            if let Some((own, given)) = stated.measure.unit.zip(given).filter(|it| it.0 != it.1) {
                let cause = format!("the distances are in {own}, and not in --cost-unit {given}");
                return Err(table.grid.error(cause));
            } else if let Some(row) = distances.iter().position(|&distance| distance < 0.0) {
                return Err(table.error(row, "the distance is negative"));
            }
            (figures.distances, figures.unit) = (distances, stated.measure.unit.or(given));
        }
        for &(role, column) in measures {
            let (values, stated) = reading.measure(table, column)?;
            figures.measures[role.part.unwrap_or(0)] = values;
            figures.stated.push((role, stated));
        }
        Ok(figures)
    }

    pub(super) fn lacks_distances(&self) -> bool {
        (0..self.distances.len()).any(|row| self.distances[row].is_nan() && !self.is_closed(row))
    }

    pub(super) fn is_closed(&self, row: usize) -> bool {
        [&self.distances, &self.costs].iter().any(|all| all.get(row) == Some(&f64::INFINITY))
    }

    pub(super) fn differ(&self, [one, other]: [usize; 2]) -> bool {
        let all = [&self.distances, &self.costs].into_iter().chain(&self.measures);
        let mut cells = all.filter(|all| !all.is_empty()).map(|all| [all[one], all[other]]);
        cells.any(|[one, other]| one != other && !(one.is_nan() && other.is_nan()))
    }

    /// A row that `has_product` is for a unit of it, and any other for a unit of load.
    pub(super) fn convert(
        &mut self,
        units: &mut Units,
        has_product: impl Fn(usize) -> bool,
        reading: &mut Reading,
    ) -> Result<(), Error> {
        for (role, stated) in &self.stated {
            let values = role.part.map_or(&mut self.costs, |measure| &mut self.measures[measure]);
            for is_for_unit in [false, true] {
                let rows =
                    || (0..self.distances.len()).filter(|&row| has_product(row) == is_for_unit);
                let factor = rows()
                    .next()
                    .map(|_| units.factor(role, stated, is_for_unit, &mut reading.notes));
                if let Some(factor) = factor.transpose()?.flatten() {
                    rows().for_each(|row| factor.apply(&mut values[row..=row]));
                }
            }
        }
        Ok(())
    }

    /// Gives each of the `lanes` that has no distance the line between its ends, or else its cost.
    /// Says whether all are such lines.
    pub(super) fn fill_distances(
        &mut self,
        lanes: impl Iterator<Item = (usize, Leg, Option<(Point, Point)>)> + Clone,
        (table, ends): (&Table, &Ends),
        space: &Space,
        reading: &mut Reading,
    ) -> Result<bool, Error> {
        let is_given = |&(row, ..): &(usize, _, _)| !self.distances[row].is_nan();
        let has_given = lanes.clone().any(|lane| is_given(&lane));
        let measured = lanes.clone().find(|lane| !is_given(lane) && lane.2.is_some());
        let unplaced = || lanes.clone().filter(|lane| !is_given(lane) && lane.2.is_none());
        let lacks_cost = |row: usize| self.costs.get(row).is_none_or(|cost| cost.is_nan());
        let remedy = "fill in its distance, or give its ends coordinates";
        if let Some((row, ..)) = unplaced().find(|lane| lacks_cost(lane.0)) {
            let cause = format!("{} has no cost and no distance; {remedy}", ends.name(row));
            return Err(table.error(row, cause));
        }
        // Beside true distances, a cost that stands in for one would be tested as if it were.
        let is_tested =
            |leg: Leg| reading.has_measure_rates || (leg.is_to_client() && reading.tests_distances);
        let has_lengths = has_given || measured.is_some();
        if let Some((row, ..)) = unplaced().find(|lane| has_lengths && is_tested(lane.1)) {
            let cause = format!("{} has no distance, as others have; {remedy}", ends.name(row));
            return Err(table.error(row, cause));
        }
        let (name, has_unplaced) = (&table.grid.name, unplaced().next().is_some());
        let ruler = measured
            .map(|(row, ..)| self.ruler(has_given, table, row, space, reading))
            .transpose()?;
        if has_unplaced {
            let text = format!("{name}: where a lane has no distance, its cost stands for one");
            reading.notes.push(Note::remark(text));
            self.unit = self.unit.filter(|_| has_lengths);
        }
        for (row, _, points) in lanes {
            if self.distances[row].is_nan() {
                self.distances[row] = match points.zip(ruler.as_ref()) {
                    Some(((from, to), measure)) => measure(from, to),
                    None => self.costs[row],
                };
            }
        }
        Ok(!has_given && !has_unplaced)
    }

    /// Measures in the unit of the distances that are given, if any are. `row` is the first to need it.
    fn ruler(
        &mut self,
        has_given: bool,
        table: &Table,
        row: usize,
        space: &Space,
        reading: &mut Reading,
    ) -> Result<impl Fn(Point, Point) -> f64 + use<>, Error> {
        let noted = reading.notes.len();
        let (metric, unit) = space.metric(reading)?;
        let factor = match (Unit::of_lines(metric, unit), self.unit) {
            (None, given)
                if !has_given || given.is_none_or(|it| it.dimension == Dimension::Length) =>
            {
                Some(1.0)
            }
            (Some(own), Some(given)) => own.convert(1.0, given),
            (own, None) if !has_given => {
                self.unit = own;
                Some(1.0)
            }
            _ => None,
        };
        let factor = factor.ok_or_else(|| {
            let remedy = self.unit.map_or(", or name the others' unit, as in --cost-unit km", |_| "");
            table.error(row, format_args!(
                "the distance is empty, and a straight line cannot be put in the unit of the others; \
                 fill it in{remedy}"
            ))
        })?;
        if has_given || factor != 1.0 {
            reading.notes.truncate(noted);
            let text = format!("{}: an empty distance is a straight line", table.place(row));
            reading.notes.push(Note::remark(text).about(Subject::StraightLines));
        }
        Ok(move |from, to| factor * metric.distance(from, to))
    }
}

/// The figures of `role`, which are of the `usual` dimension unless they say otherwise.
fn with_no_routes(
    columns: &Columns,
    role: &Role,
    usual: Dimension,
    reading: &mut Reading,
) -> Result<Option<(Vec<f64>, Stated)>, Error> {
    let Some((column, (mut values, stated))) =
        columns.get(role).zip(listing::figures(columns, role, &ROLES, reading)?)
    else {
        return Ok(None);
    };
    let table = columns.table;
    // A word such as NULL closes the lane, where an empty cell only leaves the figure open.
    let gaps = values.iter_mut().enumerate().filter(|(_, value)| value.is_nan());
    gaps.filter(|&(row, _)| !table.is_empty(row, column))
        .for_each(|(_, value)| *value = f64::INFINITY);
    let mut measure = stated.measure;
    measure.dimension = measure.dimension.filter(|_| *role != COST).or(Some(usual));
    let values = without_markers(table, values, measure, &mut reading.notes)?;
    Ok(Some((values, stated)))
}
