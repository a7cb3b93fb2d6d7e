//! The names of the periods, the futures or the products.

use foldhash::HashMap;

use crate::Error;
use crate::columns::{Distinct, Role, Table, is_total, total_cause};
use crate::error::{listed, quoted};
use crate::file::folded;

/// The position of an empty cell, which stands for all.
pub(in crate::join) const ALL: u32 = u32::MAX;

/// Names that differ only in case or spacing are one.
#[derive(Default)]
pub(in crate::join) struct Names {
    pub(in crate::join) all: Vec<String>,
    positions: HashMap<String, u32>,
    /// The table that lists them.
    pub(in crate::join) source: String,
}

/// pandas writes a column of years that has gaps as `2027.0`.
fn tidied(name: &str) -> &str {
    name.strip_suffix(".0").filter(|whole| whole.parse::<u64>().is_ok()).unwrap_or(name)
}

impl Names {
    pub(super) fn from(source: &str) -> Self {
        Self { source: source.into(), ..Self::default() }
    }

    pub(in crate::join) fn len(&self) -> usize {
        self.all.len()
    }

    pub(in crate::join) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub(super) fn position(&self, name: &str) -> Option<u32> {
        self.positions.get(&folded(tidied(name))).copied()
    }

    /// The name's position, which is the last if it is new.
    pub(super) fn admit(&mut self, name: &str) -> u32 {
        *self.positions.entry(folded(tidied(name))).or_insert_with(|| {
            self.all.push(tidied(name).into());
            self.all.len() as u32 - 1
        })
    }

    /// The names in a column, as they first come.
    pub(super) fn in_column(table: &Table, column: usize) -> Result<Self, Error> {
        let mut names = Self::from(&table.grid.name);
        for row in Distinct::in_column(table, column).first_rows {
            match table.cell(row, column).text {
                "" => {}
                name if is_total(name) => return Err(table.error(row, total_cause(name))),
                name => _ = names.admit(name),
            }
        }
        Ok(names)
    }

    pub(super) fn in_order(&self, order: &[usize]) -> Self {
        let mut names = Self::from(&self.source);
        order.iter().for_each(|&at| _ = names.admit(&self.all[at]));
        names
    }

    /// What to say of a name that is none of these.
    pub(super) fn lacks(&self, role: &Role, name: &str) -> String {
        let (noun, name, source, known) =
            (role.name, quoted(name), &self.source, listed(&self.all, 8));
        format!("the {noun} {name} is not in {source}, whose {noun}s are {known}")
    }

    /// The position of each cell of a column that has `role`, or [`ALL`].
    pub(in crate::join) fn of_rows(
        &self,
        table: &Table,
        column: usize,
        role: &Role,
    ) -> Result<Vec<u32>, Error> {
        let Distinct { first_rows, mut positions } = Distinct::in_column(table, column);
        let find = |&row: &usize| match table.cell(row, column).text {
            "" => Ok(ALL),
            name => self.position(name).ok_or_else(|| table.error(row, self.lacks(role, name))),
        };
        let found: Vec<u32> = first_rows.iter().map(find).collect::<Result<_, _>>()?;
        positions.iter_mut().for_each(|position| *position = found[*position as usize]);
        Ok(positions)
    }
}
