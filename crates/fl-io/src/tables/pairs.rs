//! The table of costs or prizes, long or wide, in its own ids.

use std::collections::HashMap;

use fl_core::Distances;
use fl_core::ndarray::Array2;

use super::Reading;
use crate::error::quoted;
use crate::grid::Grid;
use crate::table::headings::{CLIENT, COST, Role, SITE, Side, Words, id_rank};
use crate::table::{
    Columns, Figures, Kind, Named, Table, header_of_list, header_of_matrix, is_numeral,
};
use crate::{Error, Note, limits};

pub(super) const ROLES: [Role; 3] = [SITE, CLIENT, COST];

/// The distinct ids on one side of the pairs, in order of first appearance.
#[derive(Default)]
pub(super) struct Edge<'a> {
    pub(super) ids: Vec<&'a str>,
    /// The row in which each first appears; empty for ids that are headings.
    pub(super) rows: Vec<usize>,
}

pub(super) enum Layout<'a> {
    /// Each row's positions in the two edges.
    Long { columns: Columns<'a>, ends: Vec<[u32; 2]> },
    /// The first edge runs down the column `corner`, and the second along the header after it.
    Wide { corner: usize },
}

pub(super) struct Pairs<'a> {
    pub(super) table: &'a Table,
    pub(super) layout: Layout<'a>,
    /// Sites and then clients, unless their ids show otherwise.
    pub(super) edges: [Edge<'a>; 2],
    /// Whether the headings say which edge is which.
    pub(super) is_directed: bool,
    /// One for each row of a long table, or each cell of a wide one. NaN where it is empty.
    values: Vec<f64>,
}

pub(crate) fn is_end(words: &Words) -> bool {
    [Side::Site, Side::Client]
        .iter()
        .any(|side| side.is_named_by(words) || side.is_suggested_by(words))
}

/// Finds the header, and says whether the table is wide. `is_id` knows the other tables' ids.
pub(super) fn open(
    grid: Grid,
    named: &Named,
    is_id: impl Fn(&str) -> bool,
    notes: &mut Vec<Note>,
) -> Result<(Table, bool), Error> {
    let is_known = |heading: &str| {
        let words = Words::new(heading);
        named.mentions(heading) || is_end(&words) || words.is_any_of(&[COST])
    };
    let looks_long = |&header: &usize| {
        let headings = || grid.filled(header).map(|(_, cell)| cell.text).take(100);
        let has_value = headings().skip(1).any(|heading| Words::new(heading).is_any_of(&[COST]));
        (has_value || headings().filter(|heading| is_known(heading)).count() >= 2)
            && headings().count() >= 3
            && !headings().skip(1).all(&is_id)
    };
    let is_surely_long = !named.is_empty() || grid.headings.is_some();
    let (header, is_wide) = match header_of_list(&grid, is_known) {
        header if is_surely_long => (header.unwrap_or(0), false),
        Some(header) if looks_long(&header) => (header, false),
        _ => (header_of_matrix(&grid), true),
    };
    Ok((Table::new(grid, header, notes)?, is_wide))
}

/// Gives the roles of site and client by their headings, and says whether those tell which is which.
pub(crate) fn claim_ends(columns: &mut Columns) -> Result<bool, Error> {
    let ends = [(SITE, Side::Site), (CLIENT, Side::Client)];
    for (role, side) in ends {
        // Of `site_id` and `site_name`, the id is meant.
        let rank = |words: &Words| id_rank(words, side).filter(|_| side.is_named_by(words));
        let best = columns.spare().filter_map(|column| rank(&columns.words[column])).min();
        columns.claim(&role, |words| best.is_some() && rank(words) == best)?;
    }
    let is_directed = ends.iter().any(|(role, _)| columns.get(role).is_some());
    for (role, side) in ends {
        columns.claim(&role, |words| side.is_suggested_by(words))?;
    }
    Ok(is_directed)
}

fn long_columns<'a>(table: &'a Table, named: &'a Named) -> Result<(Columns<'a>, bool), Error> {
    let mut columns = Columns::new(table, named)?;
    let is_directed = claim_ends(&mut columns)?;
    columns.recognise(&[COST])?;
    let open: Vec<Role> = ROLES.into_iter().filter(|role| columns.get(role).is_none()).collect();
    let mut spare: Vec<usize> =
        columns.spare().filter(|&at| !table.headings[at].is_empty()).collect();
    if spare.len() > open.len() && columns.get(&COST).is_some() {
        spare.retain(|&column| id_rank(&columns.words[column], Side::Site).is_some());
    }
    if let Some(role) = open.first().filter(|_| spare.len() != open.len()) {
        let headings = crate::error::listed(&table.headings, 20);
        let remedy = columns.remedy(role, "COLUMN");
        return Err(table
            .grid
            .error(format_args!("which of {headings} is the {}? {remedy}", role.name)));
    }
    open.iter().zip(spare).for_each(|(role, column)| columns.set(role, Some(column)));
    Ok((columns, is_directed))
}

impl<'a> Pairs<'a> {
    pub(super) fn long(
        table: &'a Table,
        named: &'a Named,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let (columns, is_directed) = long_columns(table, named)?;
        let [site, client, cost] = ROLES.map(|role| columns.get(&role).unwrap_or(0));
        // Columns given by position would otherwise lose the first pair to the header.
        if is_numeral(&table.headings[cost]) && !named.mentions(&table.headings[cost]) {
            return Err(table.grid.error("there is no header; add one, such as site,client,cost"));
        }
        let mut ends = vec![[0; 2]; table.len()];
        let edges = [edge(table, site, &mut ends, 0)?, edge(table, client, &mut ends, 1)?];
        if let Some(row) = table.first_row_short_of(cost) {
            return Err(table.error(row, "the row ends before its value"));
        }
        let figures = Figures { table, columns: Vec::new(), mark: reading.locale.mark };
        let values = figures.read(cost..cost + 1, Kind::Limit, &mut reading.notes)?;
        Ok(Self { table, layout: Layout::Long { columns, ends }, edges, is_directed, values })
    }

    pub(super) fn wide(table: &'a Table, reading: &mut Reading) -> Result<Self, Error> {
        let corner =
            (0..table.len()).filter_map(|row| Some(table.filled(row).next()?.0)).min().unwrap_or(0);
        let corner =
            corner.min(table.headings.iter().position(|heading| !heading.is_empty()).unwrap_or(0));
        let span = corner + 1..table.headings.len();
        let edges = wide_edges(table, corner).map_err(|error| as_wide(error, table))?;
        table.grid.within(table.len().saturating_mul(span.len()), limits::CELLS, "cells")?;
        let figures = Figures { table, columns: Vec::new(), mark: reading.locale.mark };
        let values = figures
            .read(span, Kind::Limit, &mut reading.notes)
            .map_err(|error| as_wide(error, table))?;
        let pairs =
            Self { table, layout: Layout::Wide { corner }, edges, is_directed: false, values };
        reading.notes.extend(pairs.half_filled());
        Ok(pairs)
    }

    /// A road atlas prints half of a symmetric table, but here an empty cell forbids its pair.
    fn half_filled(&self) -> Option<Note> {
        let count = self.edges[0].ids.len();
        let is_empty = |row: usize, column: usize| self.values[row * count + column].is_nan();
        let halves = || (0..count).flat_map(|row| (0..row).map(move |column| (row, column)));
        let is_half = count > 2
            && self.edges[0].ids == self.edges[1].ids
            && halves().all(|(row, column)| is_empty(row, column) != is_empty(column, row));
        is_half.then(|| {
            Note::warning(format!(
                "{}: half of the table is empty, and those pairs are not allowed; \
                 if distances are the same both ways, fill in both halves",
                self.table.grid.name
            ))
        })
    }

    /// Each value with its row and its positions in the two edges.
    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, [usize; 2], f64)> {
        let width = self.edges[1].ids.len();
        self.values.iter().enumerate().map(move |(at, &value)| match &self.layout {
            Layout::Long { ends, .. } => (at, ends[at].map(|end| end as usize), value),
            Layout::Wide { .. } => (at / width, [at / width, at % width], value),
        })
    }

    /// The distances, where `pair_of` turns positions in the edges into a site and a client.
    pub(super) fn distances(
        &self,
        shape: (usize, usize),
        pair_of: impl Fn([usize; 2]) -> (usize, usize),
    ) -> Result<Distances, Error> {
        let present = || self.entries().filter(|entry| entry.2.is_finite());
        let is_mostly_full = 2 * present().count() >= shape.0.saturating_mul(shape.1);
        self.refuse_repeats()?;
        let triples = present().map(|(_, ends, value)| (pair_of(ends), value));
        if !is_mostly_full {
            let triples = triples.map(|((site, client), value)| (site, client, value));
            return Ok(Distances::sparse(shape.0, shape.1, triples));
        }
        let mut matrix = Array2::from_elem(shape, f64::INFINITY);
        triples.for_each(|(pair, value)| matrix[pair] = value);
        Ok(Distances::dense(matrix))
    }

    fn refuse_repeats(&self) -> Result<(), Error> {
        let Layout::Long { ends, .. } = &self.layout else { return Ok(()) };
        let key = |&[first, second]: &[u32; 2]| u64::from(first) << 32 | u64::from(second);
        let mut keys: Vec<u64> = ends.iter().map(key).collect();
        keys.sort_unstable();
        let Some(two) = keys.windows(2).find(|two| two[0] == two[1]) else { return Ok(()) };
        let rows: Vec<usize> =
            (0..ends.len()).filter(|&row| key(&ends[row]) == two[0]).take(2).collect();
        let [one, other] =
            [0, 1].map(|end| quoted(self.edges[end].ids[ends[rows[0]][end] as usize]));
        let cause =
            format!("the pair of {one} and {other} is repeated from {}", self.table.label(rows[0]));
        Err(self.table.error(rows[1], cause))
    }

    /// The file and row where an edge's id first appears.
    pub(super) fn place(&self, edge: usize, position: usize) -> String {
        match self.edges[edge].rows.get(position) {
            Some(&row) => self.table.place(row),
            None => format!("{}, header", self.table.grid.name),
        }
    }
}

/// Collects the ids in `column`, and notes each row's position among them as its `end`.
fn edge<'a>(
    table: &'a Table,
    column: usize,
    ends: &mut [[u32; 2]],
    end: usize,
) -> Result<Edge<'a>, Error> {
    let (mut edge, mut positions, mut last) = (Edge::default(), HashMap::new(), 0);
    for (row, id) in table.texts(column).enumerate() {
        if id.is_empty() {
            let label = table
                .filled(row)
                .map(|(_, cell)| cell.text)
                .find(|text| super::totals::is_total(text));
            let gap = || format!("the id in the column {} is empty", table.title(column));
            return Err(table.error(row, label.map_or_else(gap, super::totals::cause)));
        }
        // In a sorted table an id is the last one or the next, and needs no hashing.
        let near = (last..last + 2).find(|&position| edge.ids.get(position) == Some(&id));
        last = near.unwrap_or_else(|| {
            *positions.entry(id).or_insert_with(|| {
                edge.ids.push(id);
                edge.rows.push(row);
                edge.ids.len() - 1
            })
        });
        ends[row][end] = last as u32;
    }
    Ok(edge)
}

fn wide_edges(table: &Table, corner: usize) -> Result<[Edge<'_>; 2], Error> {
    let (headings, width) = (&table.headings, table.headings.len());
    let in_header = |cause: String| Error::at(format_args!("{}, header", table.grid.name), cause);
    if width <= corner + 1 || is_numeral(&headings[corner]) {
        return Err(in_header("the table needs ids along its top and down its left".into()));
    }
    let top: Vec<&str> = headings[corner + 1..].iter().map(String::as_str).collect();
    if let Some(gap) = top.iter().position(|id| id.is_empty()) {
        return Err(in_header(format!("column {} has no id", corner + gap + 2)));
    }
    if let Err((_, second)) = super::Index::new(top.iter().copied()) {
        return Err(in_header(format!("the id {} is repeated", quoted(top[second]))));
    }
    let mut ends = vec![[0; 2]; table.len()];
    let left = edge(table, corner, &mut ends, 0)?;
    if let Some(row) = (0..ends.len()).find(|&row| ends[row][0] as usize != row) {
        let first = ends[row][0] as usize;
        let cause =
            format!("the id {} is repeated from {}", quoted(left.ids[first]), table.label(first));
        return Err(table.error(row, cause));
    }
    if let Some(row) = table.first_row_short_of(width - 1) {
        return Err(table
            .error(row, "the row is shorter than the header; keep the delimiters of empty cells"));
    }
    let overhangs =
        |&row: &usize| table.filled(row).next_back().is_some_and(|(column, _)| column >= width);
    if let Some(row) = (0..table.len()).find(overhangs) {
        return Err(table.error(row, "there is a value in a column that has no id"));
    }
    Ok([left, Edge { ids: top, rows: Vec::new() }])
}

/// Adds a hint to an error in a table that was read as wide but is narrow enough to be long.
pub(super) fn as_wide(error: Error, table: &Table) -> Error {
    match error {
        Error::Input { place, cause } if (3..=6).contains(&table.headings.len()) => {
            let hint = "if the table has a row per pair, head its columns site, client and cost, \
                        or give --cost-columns site=…,client=…,cost=…";
            Error::at(place, format_args!("{cause} ({hint})"))
        }
        other => other,
    }
}
