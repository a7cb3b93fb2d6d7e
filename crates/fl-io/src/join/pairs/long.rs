//! A table with a row for each pair.

use fl_core::DistanceUnit;

use super::layout::Known;
use super::table::{Edge, Layout, Margin, Pairs};
use crate::columns::role::COST;
use crate::columns::{Columns, Fit, Named, Role, Side, Table, is_cost, is_numeral};
use crate::error::{listed, quoted};
use crate::join::reading::Reading;
use crate::join::roster::figure_roles;
use crate::{Error, parallel};

pub(super) fn read<'a>(
    table: &'a Table,
    sides: [Side; 2],
    named: &Named,
    known: &Known,
    reading: &mut Reading,
) -> Result<Pairs<'a>, Error> {
    let mut columns = Columns::new(table, named)?;
    let is_directed = choose(&mut columns, sides, known)?;
    let ends = sides.map(|side| columns.get(&side.role()).unwrap_or(0));
    let cost = columns.get(&COST).unwrap_or(0);
    // Columns given by position would otherwise lose the first pair to the header.
    if is_numeral(&table.headings[cost]) && !named.mentions(&table.headings[cost]) {
        return Err(table.grid.error("there is no header; add one, such as site,client,cost"));
    }
    let edge = |end: usize| Edge::in_column(table, ends[end]);
    let (first, second) = parallel::both(table.len(), || edge(0), || edge(1));
    let ((first, first_ends), (second, second_ends)) = (first?, second?);
    if let Some(row) = table.first_row_short_of(cost) {
        return Err(table.error(row, "the row ends before its value"));
    }
    let (values, are_durations) =
        reading.figures(table, Vec::new()).costs(&[cost], &mut reading.notes)?;
    let unit = if are_durations { Some(DistanceUnit::MINUTE) } else { unit(&columns, cost) };
    warn_of_other_costs(&columns, cost, reading);

    let long = Long {
        columns: &columns,
        sides,
        edges: [&first, &second],
        ends: [&first_ends, &second_ends],
    };
    let mut serving_edge = is_directed.then_some(0);
    let margins = long.margins(&mut serving_edge, known, reading)?;
    Ok(Pairs {
        name: &table.grid.name,
        table: Some(table),
        layout: Layout::Long { columns: Box::new(columns), ends: [first_ends, second_ends] },
        sides,
        edges: [first, second],
        serving_edge,
        values: values.into(),
        unit,
        margins,
    })
}

/// Gives out the three roles, and says whether the headings tell which end is which.
fn choose(columns: &mut Columns, sides: [Side; 2], known: &Known) -> Result<bool, Error> {
    let table = columns.table;
    let is_directed =
        columns.claim_ends(sides, |column| table.holds(column, |id| known.has(id)))?;
    // Of QNEAT3's entry, network, exit and total costs, the last is the whole trip's.
    columns.claim(&COST, |words, column| {
        let fit = words.fit(&COST).filter(|&fit| fit < Fit::Near)?;
        Some((table.holds_words(column), fit, !words.mentions_total()))
    })?;
    for side in sides {
        let holds_ids = |&column: &usize| table.holds(column, |id| known.has_on(side, id));
        let holders: Vec<usize> = columns.spare().filter(holds_ids).collect();
        // Small numbers may be ids by chance, unless there is a cost apart from them.
        let is_sure = |column| columns.get(&COST).is_some() || table.holds_words(column);
        if let Some(&column) =
            holders.first().filter(|&&first| columns.is_open(&side.role()) && is_sure(first))
        {
            columns.set(&side.role(), Some(column));
        }
    }
    let open = [sides[0].role(), sides[1].role(), COST];
    let open: Vec<Role> = open.into_iter().filter(|role| columns.get(role).is_none()).collect();
    let is_usable =
        |&column: &usize| !table.headings[column].is_empty() && !table.is_geometry(column);
    let mut spare: Vec<usize> = columns.spare().filter(is_usable).collect();
    if spare.len() > open.len() && columns.get(&COST).is_some() {
        spare.retain(|&column| sides[0].id_rank(&columns.words[column]).is_some());
    } else if spare.len() > open.len() && open == [COST] {
        spare.retain(|&column| {
            table.holds(column, is_cost) && sides[0].id_rank(&columns.words[column]).is_none()
        });
    }
    if let Some(role) = open.first().filter(|_| spare.len() != open.len()) {
        let (headings, remedy) = (listed(&table.headings, 20), columns.remedy(role, "COLUMN"));
        return Err(table
            .grid
            .error(format_args!("which of {headings} is the {}? {remedy}", role.name)));
    }
    open.iter().zip(spare).for_each(|(role, column)| columns.set(role, Some(column)));
    Ok(is_directed)
}

/// The spare columns that start with the same cells as the costs.
fn copies(columns: &Columns, cost: usize) -> Vec<usize> {
    columns
        .spare()
        .filter(|&column| columns.table.sample(column).eq(columns.table.sample(cost)))
        .collect()
}

fn unit(columns: &Columns, cost: usize) -> Option<DistanceUnit> {
    // r5 counts in minutes, and does not say so.
    let is_r5 = columns.table.headings[cost].starts_with("travel_time")
        && columns.table.headings.iter().any(|heading| heading == "from_id");
    let stated = [cost]
        .into_iter()
        .chain(copies(columns, cost))
        .find_map(|column| columns.words[column].unit());
    stated.or(is_r5.then_some(DistanceUnit::MINUTE))
}

fn warn_of_other_costs(columns: &Columns, cost: usize, reading: &mut Reading) {
    let table = columns.table;
    let is_rival =
        |&column: &usize| columns.words[column].is_any_of(&[COST]) && table.holds(column, is_cost);
    // A copy shows which of the others the cost is.
    let is_settled = columns.named.has(&COST) || !copies(columns, cost).is_empty();
    if let Some(column) = columns.spare().find(is_rival).filter(|_| !is_settled) {
        let (name, title, option) =
            (&table.grid.name, table.title(column), columns.option(&COST, column));
        reading.warn(format!(
            "{name}: the column {title} is ignored; if it is the cost, give {option}"
        ));
    }
}

struct Long<'l, 'a> {
    columns: &'l Columns<'a>,
    sides: [Side; 2],
    edges: [&'l Edge<'a>; 2],
    ends: [&'l [u32]; 2],
}

impl Long<'_, '_> {
    /// The figures of sites or clients that the option names, which may settle the `serving_edge`.
    /// Those that it does not name draw a warning.
    fn margins(
        &self,
        serving_edge: &mut Option<usize>,
        known: &Known,
        reading: &mut Reading,
    ) -> Result<Vec<Margin>, Error> {
        let (columns, mut margins) = (self.columns, Vec::new());
        for (end, side) in self.sides.into_iter().enumerate() {
            for role in figure_roles(side) {
                let Some(column) = columns.get(role) else {
                    if !columns.named.has(role) && !known.reads(role) {
                        self.warn_of(role, end, *serving_edge, reading);
                    }
                    continue;
                };
                let cells = reading.figures(columns.table, Vec::new()).read(
                    column,
                    role.kind,
                    &mut reading.notes,
                )?;
                let (edge, values) = self.by_edge(&cells, role, end, *serving_edge)?;
                if serving_edge.is_none() && self.along(&cells, role, 1 - edge).is_err() {
                    *serving_edge = Some(edge ^ end);
                }
                margins.push(Margin { role: *role, side, edge, values });
            }
        }
        Ok(margins)
    }

    /// The edge that the cells belong to, trying first that of `end`, and their value for each id.
    fn by_edge(
        &self,
        cells: &[f64],
        role: &Role,
        end: usize,
        serving_edge: Option<usize>,
    ) -> Result<(usize, Vec<f64>), Error> {
        let along = |edge| self.along(cells, role, edge).map(|values| (edge, values));
        match serving_edge {
            Some(serving) => along(serving ^ end),
            None => along(end).or_else(|error| along(1 - end).map_err(|_| error)),
        }
    }

    fn along(&self, cells: &[f64], role: &Role, edge: usize) -> Result<Vec<f64>, Error> {
        let mut values = vec![f64::NAN; self.edges[edge].ids.len()];
        for (row, (&at, &cell)) in
            self.ends[edge].iter().zip(cells).enumerate().filter(|(_, (_, cell))| !cell.is_nan())
        {
            let earlier = std::mem::replace(&mut values[at as usize], cell);
            if !earlier.is_nan() && earlier != cell {
                let (id, name) = (quoted(&self.edges[edge].ids[at as usize]), role.name);
                return Err(self.columns.table.error(
                    row,
                    format_args!("the {name} of {id} is {cell}, but {earlier} above"),
                ));
            }
        }
        Ok(values)
    }

    fn warn_of(&self, role: &Role, end: usize, serving_edge: Option<usize>, reading: &mut Reading) {
        let (columns, table) = (self.columns, self.columns.table);
        let is_called = |&column: &usize| {
            columns.words[column].is_any_of(&[*role]) && !columns.words[column].is_any_of(&[COST])
        };
        let Some(column) = columns.spare().find(is_called) else { return };
        let Ok(cells) = reading.figures(table, Vec::new()).read(column, role.kind, &mut Vec::new())
        else {
            return;
        };
        let (name, title, noun) = (&table.grid.name, table.title(column), self.sides[end].noun());
        reading.warn(match self.by_edge(&cells, role, end, serving_edge) {
            Ok(_) => format!(
                "{name}: the column {title} is ignored; if it is the {noun}s' {}, give {}",
                role.name,
                columns.option(role, column)
            ),
            Err(_) => format!("{name}: the column {title} is ignored, and is not the same in all of a {noun}'s rows"),
        });
    }
}
