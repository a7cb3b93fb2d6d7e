//! The columns of the second measures, which `--limit` names.

use super::reading::Reading;
use super::roster::unkept;
use crate::Error;
use crate::columns::role::{MEASURE, MEASURE_RATE};
use crate::columns::{Columns, Counts, Measure, Role, Stated, Table, Words};
use crate::error::quoted;
use crate::unit::scaled;

impl Reading<'_> {
    /// If the heading is that of a second measure: its role, and what it is counted in.
    pub(super) fn measure_in(&self, heading: &str) -> Option<(Role, Measure)> {
        self.options.limits.iter().enumerate().find_map(|(at, limit)| {
            let (measure, is_rate) = Measure::of_second(heading, &limit.name)?;
            Some((if is_rate { MEASURE_RATE } else { MEASURE }.of_part(at), measure))
        })
    }

    /// Whether the heading mentions a second measure, as `kg CO2` and `tCO2e` do `co2`.
    pub(super) fn speaks_of_measure(&self, words: &Words) -> bool {
        self.options.limits.iter().map(|limit| Words::new(&limit.name).joined()).any(|name| {
            let is_formula = name.contains(char::is_numeric);
            words.runs().iter().any(|run| *run == name || (is_formula && run.contains(&name)))
        })
    }

    /// The role and the column of each measure in a table. A column may have another role too.
    pub(super) fn measures_in(
        &mut self,
        columns: &mut Columns,
    ) -> Result<Vec<(Role, usize)>, Error> {
        let (table, mut found) = (columns.table, Vec::<(Role, usize)>::new());
        for column in (0..table.headings.len()).filter(|column| !table.ignored.contains(column)) {
            let (heading, words) = (&table.headings[column], &columns.words[column]);
            let Some((role, measure)) = self.measure_in(heading) else { continue };
            let is_whole = Measure::of_heading(heading, Counts::Load).period.is_some()
                || words.mentions("fixed total");
            if is_whole && measure.per.is_none() && !words.mentions("unit") {
                unkept::refuse(table, &[(column, "a second measure that is not for each unit")])?;
            }
            if let Some(&(_, other)) = found.iter().find(|(own, _)| *own == role) {
                let ([one, other], remedy) =
                    ([other, column].map(|at| table.title(at)), table.ignoring(&[column]));
                let cause = format!(
                    "the columns {one} and {other} give the same measure; to leave one out, give {remedy}"
                );
                return Err(table.grid.error(cause));
            }
            self.has_measure_rates |= role.whole() == MEASURE_RATE;
            self.measured.extend(role.part);
            columns.take(role.name, column);
            found.push((role, column));
        }
        Ok(found)
    }

    /// The figures of one of those columns, times the scale in its heading.
    pub(super) fn measure(
        &mut self,
        table: &Table,
        column: usize,
    ) -> Result<(Vec<f64>, Stated), Error> {
        let measure = self.measure_in(&table.headings[column]).map(|it| it.1).unwrap_or_default();
        let mut values =
            self.figures(table, Vec::new()).read(column, MEASURE.kind, &mut self.notes)?;
        values.iter_mut().for_each(|value| *value = scaled(*value, measure.scale, 1.0));
        Ok((values, Stated { measure, table: table.grid.name.clone(), title: table.title(column) }))
    }

    pub(super) fn refuse_limits_on_nothing(&self) -> Result<(), Error> {
        let mut limits = self.options.limits.iter().enumerate();
        let Some((_, limit)) = limits.find(|(at, _)| !self.measured.contains(at)) else {
            return Ok(());
        };
        let [name, rate] = [&limit.name, &format!("{}_rate", limit.name)].map(|it| quoted(it));
        Err(Error::Usage(format!(
            "--limit: no table of lanes, sites or suppliers has a column {name} or {rate}"
        )))
    }
}
