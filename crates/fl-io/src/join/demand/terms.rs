//! The tables of periods, futures and products: a name and one figure in each row.

use std::path::Path;

use super::names::Names;
use crate::Error;
use crate::columns::role::{FUTURE, LOAD, PERIOD, PERIOD_WEIGHT, PROBABILITY, PRODUCT};
use crate::columns::{Columns, Named, Role, Side, Stated, is_total, total_cause};
use crate::error::quoted;
use crate::join::listing;
use crate::join::reading::Reading;

/// The roles of the name and of the figure, in each of the three tables.
pub(super) const ROLES: [[Role; 2]; 3] =
    [[PERIOD, PERIOD_WEIGHT], [FUTURE, PROBABILITY], [PRODUCT, LOAD]];

/// The periods, the futures or the products.
#[derive(Default)]
pub(in crate::join) struct Terms {
    pub(in crate::join) names: Names,
    /// For each name. Empty if all are 1.
    figures: Vec<f64>,
    pub(super) stated: Option<Stated>,
    /// The file and row of each name, if a table of their own lists them.
    pub(super) places: Vec<String>,
}

impl Terms {
    pub(super) fn of_names(names: Names) -> Self {
        Self { names, ..Self::default() }
    }

    pub(super) fn read(
        path: &Path,
        roles @ [role, figure]: &[Role; 2],
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let table = &listing::open(path, &Named::none(), roles, reading)?;
        let mut columns = Columns::new(table, &Named::none())?;
        columns.claim_exactly(role)?;
        columns.claim(role, |words, _| Side::Client.id_rank(words))?;
        columns.recognise(&[*figure])?;
        let column = listing::needed(&columns, role)?;
        let contents = format!("{} {}s", table.len(), role.name);
        let is_date = |at: usize| {
            *role == PERIOD && columns.words[at].spells("date start end startdate enddate from to")
        };
        listing::review(&columns, &contents, is_date, reading).map_err(|error| {
            error.and(format_args!("; its one figure is headed {}", figure.name))
        })?;
        listing::ids(table, column)?;
        let mut names = Names::from(&table.grid.name);
        for (row, name) in table.texts(column).enumerate() {
            let first = names.admit(name) as usize;
            if is_total(name) {
                return Err(table.error(row, total_cause(name)));
            } else if first != row {
                let (noun, name, label) = (role.name, quoted(name), table.label(first));
                return Err(
                    table.error(row, format_args!("the {noun} {name} is repeated from {label}"))
                );
            }
        }
        let (figures, stated) = listing::figures(&columns, figure, &[], reading)?.unzip();
        let figures = figures.filter(|all| all.iter().any(|it| !it.is_nan())).unwrap_or_default();
        // The default of 1 would outweigh probabilities such as 0.2.
        let is_unfit = |&value: &f64| value < 0.0 || (value.is_nan() && *role == FUTURE);
        if let Some(row) = figures.iter().position(is_unfit) {
            let fault = if figures[row] < 0.0 { "negative" } else { "empty" };
            return Err(table.error(row, format_args!("the {} is {fault}", figure.name)));
        } else if !figures.is_empty() && figures.iter().all(|&value| value == 0.0) {
            return Err(table.grid.error(format_args!("every {} is 0", figure.name)));
        }
        if let Some(row) = figures.iter().position(|value| value.is_nan()) {
            reading.warn(format!(
                "{}: the {} is empty and counts as 1",
                table.place(row),
                figure.name
            ));
        }
        let places = (0..table.len()).map(|row| table.place(row)).collect();
        Ok(Self { names, figures, stated, places })
    }

    /// Each name with its figure.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, f64)> {
        let figure = |at| self.figures.get(at).copied().filter(|it: &f64| !it.is_nan());
        self.names
            .all
            .iter()
            .enumerate()
            .map(move |(at, name)| (&**name, figure(at).unwrap_or(1.0)))
    }
}
