//! A site's sizes in one row, as in `Fixed cost (small)`, `Capacity (small)`, `Fixed cost (large)`.

use crate::columns::role::{CAPACITY, CLOSING_COST, FIXED_COST, MIN_LOAD, OPENING_COST, UNIT_COST};
use crate::columns::{Columns, Fit, Role, has};
use crate::{Error, limits};

const ROLES: [Role; 6] = [UNIT_COST, OPENING_COST, CLOSING_COST, FIXED_COST, MIN_LOAD, CAPACITY];
const SIZES: &str = "small medium mid large big xl xs xxl extra mini mega standard compact size \
    klein mittel groß gross petit moyen grand pequeño mediano grande pequeno médio piccolo 小 中 大";

/// Returns the names of the sizes. The columns join `parts`, each with its role for that size.
pub(super) fn choose(
    columns: &mut Columns,
    parts: &mut Vec<(Role, usize)>,
) -> Result<Vec<String>, Error> {
    let qualified = |column: usize| {
        let words = &columns.words[column];
        let role =
            ROLES.iter().find(|role| words.fit(role).is_some_and(|fit| fit <= Fit::Loose))?;
        Some((words.qualifier(role).filter(|_| columns.is_open(role))?, *role, column))
    };
    let found = Vec::from_iter(columns.spare().filter_map(qualified));
    limits::within(
        &columns.table.grid.name,
        found.len(),
        limits::COLUMNS_ACROSS,
        "columns of sizes",
    )?;
    // `Capacity (frozen)` and `Fixed cost (rent)` are no sizes, but a cost and a load together are.
    let has_own =
        |name: &str, roles: &[Role]| found.iter().any(|it| it.0 == name && roles.contains(&it.1));
    let is_size = |name: &str| {
        name.split(' ').any(|word| has(SIZES, word))
            || (has_own(name, &[FIXED_COST, OPENING_COST]) && has_own(name, &[CAPACITY]))
    };
    let mut names: Vec<String> = Vec::new();
    for (name, ..) in &found {
        if !names.contains(name) && is_size(name) {
            names.push(name.clone());
        }
    }
    if names.len() < 2 {
        return Ok(Vec::new());
    }
    for (name, role, column) in &found {
        let Some(size) = names.iter().position(|size| size == name) else { continue };
        if let Some(&(_, other)) = parts.iter().find(|part| part.0 == role.of_part(size)) {
            let [one, other] = [other, *column].map(|column| columns.table.title(column));
            return Err(columns.table.grid.error(format_args!(
                "the columns {one} and {other} could both be the {} of the size {name}; leave one \
                 out with --ignore",
                role.name
            )));
        }
        parts.push((role.of_part(size), *column));
        columns.take("by size", *column);
    }
    Ok(names)
}
