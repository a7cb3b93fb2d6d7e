//! A table with a row for each pair.

use super::asked::Asked;
use super::layout::{CostTable, Known};
use super::table::{Edge, Layout, Margin, Pairs};
use crate::columns::role::COST;
use crate::columns::{Columns, Counts, Fit, Measure, Role, Side, Table, is_cost, is_numeral};
use crate::error::{listed, quoted};
use crate::join::reading::Reading;
use crate::join::roster::{figure_roles, unkept};
use crate::unit::Dimension;
use crate::{Error, Unit, parallel};

pub(super) fn read<'a>(
    table: &'a Table,
    CostTable { sides, named, asked, .. }: &CostTable,
    known: &Known,
    reading: &mut Reading,
) -> Result<Pairs<'a>, Error> {
    let (sides, mut columns) = (*sides, Columns::new(table, named)?);
    let is_directed = choose(&mut columns, sides, *asked, known)?;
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
    let stated = asked.measure(&table.grid.name, measure(&columns, cost))?;
    let (values, mut measure) =
        reading.figures(table, Vec::new()).costs((0, &[cost]), stated, &mut reading.notes)?;
    // r5 counts in minutes, and does not say so.
    if table.headings[cost].starts_with("travel_time")
        && table.headings.iter().any(|it| it == "from_id")
    {
        measure = measure.in_unit(measure.unit.or(Some(Unit::MINUTE)));
    }
    refuse_rivals(&columns, cost, *asked)?;
    unkept::refuse_lanes(&columns, reading)?;

    let long = Long { sides, edges: [&first, &second], ends: [&first_ends, &second_ends], table };
    let mut serving_edge = is_directed.then_some(0);
    let margins = long.margins(&mut columns, &mut serving_edge, known, reading)?;
    let layout = Layout::Long { columns: Box::new(columns), ends: [first_ends, second_ends] };
    let pairs = Pairs::new(&table.grid.name, layout, sides, (values.into(), measure));
    Ok(Pairs { table: Some(table), edges: [first, second], serving_edge, margins, ..pairs })
}

/// Gives out the three roles, and says whether the headings tell which end is which.
fn choose(
    columns: &mut Columns,
    sides: [Side; 2],
    asked: Asked,
    known: &Known,
) -> Result<bool, Error> {
    let table = columns.table;
    let is_directed =
        columns.claim_ends(sides, |column| table.holds(column, |id| known.has(id)))?;
    // Of QNEAT3's entry, network, exit and total costs, the last is the whole trip's.
    columns.claim(&COST, |words, column| {
        let fit = words.fit(&COST).filter(|&fit| fit < Fit::Near)?;
        // Of a length and a time, that which the limits are in.
        let own = Measure::of_heading(&table.headings[column], Counts::Distance).dimension;
        let is_other = asked.dimension.is_some_and(|wanted| own != Some(wanted));
        Some((table.holds_words(column), fit, is_other, !words.mentions_total()))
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

/// What the costs' heading says, with the unit of a copy of them if it has none.
fn measure(columns: &Columns, cost: usize) -> Measure {
    let of = |column: usize| Measure::of_heading(&columns.table.headings[column], Counts::Distance);
    of(cost).in_unit([cost].into_iter().chain(copies(columns, cost)).find_map(|it| of(it).unit))
}

/// A limit would be tested against money, beside the lengths or times that it is likelier to be for.
fn refuse_rivals(columns: &Columns, cost: usize, asked: Asked) -> Result<(), Error> {
    let table = columns.table;
    let is_rival = |&column: &usize| {
        columns.words[column].fit(&COST) == Some(Fit::Possible)
            && measure(columns, column).dimension.is_some_and(|it| it != Dimension::Money)
            && table.holds(column, is_cost)
    };
    let is_money = measure(columns, cost).dimension == Some(Dimension::Money);
    let is_in_doubt = asked.has_limit && is_money && !columns.named.has(&COST);
    let Some(rival) = columns.spare().find(is_rival).filter(|_| is_in_doubt) else { return Ok(()) };
    Err(table.grid.error(format_args!(
        "the distance limit may be for {} or for {}, and a pair has only one figure, where \
         a table of lanes has both; give {} or {}",
        table.title(rival),
        table.title(cost),
        columns.option(&COST, rival),
        columns.option(&COST, cost)
    )))
}

struct Long<'l, 'a> {
    table: &'a Table,
    sides: [Side; 2],
    edges: [&'l Edge<'a>; 2],
    ends: [&'l [u32]; 2],
}

impl Long<'_, '_> {
    /// The figures of sites or clients among the pairs, which may settle the `serving_edge`.
    fn margins(
        &self,
        columns: &mut Columns,
        serving_edge: &mut Option<usize>,
        known: &Known,
        reading: &mut Reading,
    ) -> Result<Vec<Margin>, Error> {
        let mut margins = Vec::new();
        for (end, side) in self.sides.into_iter().enumerate() {
            for role in figure_roles(side) {
                if columns.is_open(role) && !known.reads(role) {
                    let found = self.find(columns, role, (end, *serving_edge), reading)?;
                    columns.set(role, found);
                }
                let Some(column) = columns.get(role) else { continue };
                let figures = reading.figures(self.table, Vec::new());
                let (cells, stated) = figures.measured(column, role, &mut reading.notes)?;
                let (edge, values) = self.by_edge(&cells, role, end, *serving_edge)?;
                if serving_edge.is_none() && self.along(&cells, role, 1 - edge).is_err() {
                    *serving_edge = Some(edge ^ end);
                }
                margins.push(Margin { role: *role, side, edge, values, stated });
            }
        }
        Ok(margins)
    }

    /// The column whose heading is that of `role`, if it has one value for each id of an edge.
    fn find(
        &self,
        columns: &Columns,
        role: &Role,
        (end, serving_edge): (usize, Option<usize>),
        reading: &Reading,
    ) -> Result<Option<usize>, Error> {
        let table = self.table;
        let is_called = |&column: &usize| {
            let words = &columns.words[column];
            words.is_any_of(&[*role]) && !words.is_any_of(&[COST]) && table.holds_amounts(column)
        };
        let Some(column) = columns.spare().find(is_called) else { return Ok(None) };
        let cells = reading.figures(table, Vec::new()).measured(column, role, &mut Vec::new());
        let is_steady =
            cells.is_ok_and(|(cells, _)| self.by_edge(&cells, role, end, serving_edge).is_ok());
        // A quantity or a volume may as well be what a lane carried last year.
        let is_plain = columns.words[column].fit(role) == Some(Fit::Usual);
        let (noun, name) = (self.sides[end].noun(), role.name);
        let doubt = match (is_plain, is_steady) {
            (true, true) => return Ok(Some(column)),
            (false, false) => return Ok(None),
            (true, false) => format!("is not the same in all of a {noun}'s rows"),
            (false, true) => {
                format!(
                    "may be the {noun}s' {name}; if it is, give {}",
                    columns.option(role, column)
                )
            }
        };
        let (title, remedy) = (table.title(column), table.ignoring(&[column]));
        Err(table.grid.error(format!("the column {title} {doubt}; to leave it out, give {remedy}")))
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
                return Err(self.table.error(
                    row,
                    format_args!("the {name} of {id} is {cell}, but {earlier} above"),
                ));
            }
        }
        Ok(values)
    }
}
