//! A matrix with ids along both edges, and perhaps figures or remarks in its margins.

use std::borrow::Cow;

use super::layout::{CostTable, Known};
use super::table::{Edge, Layout, Margin, Pairs};
use crate::columns::{
    Counts, Fit, Index, Measure, Role, Side, Stated, Table, Words, is_cost, is_end, is_numeral,
    role,
};
use crate::error::quoted;
use crate::join::reading::Reading;
use crate::join::roster::figure_roles;
use crate::unit::scaled;
use crate::{Error, limits};

/// How many rows or columns at either end may be something else than sites and clients.
const MARGIN: usize = 5;

const BY_POSITION: &str = "if an edge has no ids, give --costs-by-position";

pub(super) fn read<'a>(
    table: &'a Table,
    costs: &CostTable,
    known: &Known,
    reading: &mut Reading,
) -> Result<Pairs<'a>, Error> {
    let left =
        (0..table.len()).filter_map(|row| Some(table.filled(row).next()?.0)).min().unwrap_or(0);
    let left = left.min(table.headings.iter().position(|heading| !heading.is_empty()).unwrap_or(0));
    let corner = id_column(table, left, known);
    let mut columns: Vec<usize> =
        (left..table.headings.len()).filter(|&column| column != corner).collect();
    columns.retain(|column| !table.ignored.contains(column));
    check_edges_are_ids(table, corner, &columns, known, reading)?;
    drop_remarks(table, &mut columns, known, reading);
    matrix(table, costs, (corner, &columns), known, reading)
        .map_err(|error| as_wide(error, table, costs.sides))
}

fn heads_ids(heading: &str) -> bool {
    let words = Words::new(heading);
    heading.is_empty() || is_end(&words) || Side::Site.id_rank(&words).is_some()
}

/// The leftmost column, unless that holds figures and the last holds ids.
fn id_column(table: &Table, left: usize, known: &Known) -> usize {
    let last = table.headings.len().max(left + 1) - 1;
    let heading = |column: usize| table.headings.get(column).map_or("", String::as_str);
    let is_first_unfit =
        table.holds(left, is_cost) && (known.has(heading(left)) || !heads_ids(heading(left)));
    let is_last_fit = !known.has(heading(last))
        && !is_remarks(heading(last))
        && table.texts(last).all(|id| !id.is_empty())
        && (table.holds_words(last) || heads_ids(heading(last)));
    if is_first_unfit && is_last_fit { last } else { left }
}

fn is_remarks(heading: &str) -> bool {
    Words::new(heading).mentions("note notes remark remarks comment comments description")
}

/// A matrix with ids along one edge only would lose a row or a column of figures to the other.
fn check_edges_are_ids(
    table: &Table,
    corner: usize,
    columns: &[usize],
    known: &Known,
    reading: &Reading,
) -> Result<(), Error> {
    let (name, title) = (&table.grid.name, table.headings.get(corner).map_or("", String::as_str));
    if columns.is_empty() || is_numeral(title) {
        let cause = format!("the table needs ids along its top and down its left; {BY_POSITION}");
        return Err(Error::at(format_args!("{name}, header"), cause));
    }
    if heads_ids(title) || Words::new(title).is_any_of(&[role::COST]) {
        return Ok(());
    }
    let top: Vec<&str> = columns.iter().map(|&column| table.headings[column].as_str()).collect();
    let down: Vec<&str> = table.texts(corner).collect();
    let is_zero = |text: &str| text.replace(',', ".").parse() == Ok(0.0);
    // Read with no ids along that edge, the matrix is one between a set of places and itself.
    let is_square = |rows: usize, shift: usize| {
        top.len() + 1 == rows + 2 * shift
            && (0..rows).all(|row| is_zero(table.cell(row, corner + row + 2 * shift).text))
    };
    let edges = [
        ("first column", &down, &top, is_square(down.len(), 0)),
        ("first row", &top, &down, is_zero(top[0]) && is_square(down.len(), 1)),
    ];
    for (edge, labels, others, is_square) in edges {
        let start = labels[0].parse::<usize>().unwrap_or(0);
        let is_counted =
            labels.iter().zip(start..).all(|(label, number)| label.parse() == Ok(number));
        let is_sound = labels.iter().all(|label| known.has(label))
            || labels == others
            || (is_counted && !is_square);
        if is_sound || !labels.iter().all(|label| is_cost(label)) {
            continue;
        }
        let are_words = others.iter().all(|label| !is_cost(label));
        let has_repeats = Index::new(labels.iter().copied()).is_err();
        if is_square || (are_words && (known.has(title) || has_repeats)) {
            return Err(table.grid.error(format_args!(
                "the {edge} seems to hold distances, and not ids; {BY_POSITION}"
            )));
        }
        let request = reading.request;
        let is_settled =
            request.sites_down || request.sites_across || others.iter().all(|id| known.has(id));
        if are_words && !is_settled {
            return Err(table.grid.error(format_args!(
                "the numbers in the {edge} may be ids or distances; if they are ids, give \
                 --sites-down or --sites-across; {BY_POSITION}"
            )));
        }
    }
    Ok(())
}

fn in_margins(count: usize) -> impl Iterator<Item = usize> {
    (0..count).filter(move |&at| at < MARGIN || at + MARGIN >= count)
}

fn drop_remarks(table: &Table, columns: &mut Vec<usize>, known: &Known, reading: &mut Reading) {
    let is_remark = |&column: &usize| {
        let heading = &table.headings[column];
        let is_prose =
            table.holds_words(column) && table.sample(column).any(|text| text.chars().count() > 2);
        !known.has(heading) && (is_prose || (is_remarks(heading) && !table.holds(column, is_cost)))
    };
    let remarks: Vec<usize> =
        in_margins(columns.len()).map(|at| columns[at]).filter(is_remark).collect();
    // A long table that was taken for a wide one has words in its second column, and few others.
    let is_long = remarks.first() == columns.first() && columns.len() - remarks.len() < 2;
    if !is_long {
        columns.retain(|column| !remarks.contains(column));
        for column in remarks {
            let (name, title) = (&table.grid.name, table.title(column));
            reading.warn(format!("{name}: the column {title} holds words, and is ignored"));
        }
    }
}

/// The figure that a label in a margin stands for, and which of the two `sides` has it.
fn margin_role(label: &str, sides: [Side; 2], known: &Known) -> Option<(Role, usize)> {
    let words = Words::new(label);
    let is_called = |role: &&Role| {
        words.fit(role) == Some(Fit::Usual)
            || (**role == role::CAPACITY && words.joined() == "supply")
    };
    let found =
        (0..2).find_map(|end| Some((*figure_roles(sides[end]).iter().find(is_called)?, end)));
    found.filter(|_| !words.has_number() && !known.has(label))
}

fn matrix<'a>(
    table: &'a Table,
    costs: &CostTable,
    (corner, columns): (usize, &[usize]),
    known: &Known,
    reading: &mut Reading,
) -> Result<Pairs<'a>, Error> {
    let edges = [down(table, corner)?, along(table, columns)?];
    refuse_ragged(table)?;
    limits::within(
        &table.grid.name,
        table.len().saturating_mul(columns.len()),
        limits::CELLS,
        "cells",
    )?;
    let (name, layout) = (&table.grid.name, Layout::Wide { corner, width: columns.len() });
    let stated = Measure::of_heading(&table.headings[corner], Counts::Distance);
    let (figures, stated) =
        (reading.figures(table, Vec::new()), costs.asked.measure(name, stated)?);
    let (values, measure) = figures.costs((0, columns), stated, &mut reading.notes)?;
    let pairs = Pairs::new(name, layout, costs.sides, (values.into(), measure));
    let mut pairs = Pairs { table: Some(table), edges, ..pairs };
    split_off_margins(&mut pairs, known)?;
    Ok(pairs)
}

/// A textbook's tableau has the demands and the capacities along its edges.
fn split_off_margins(pairs: &mut Pairs, known: &Known) -> Result<(), Error> {
    let found = pairs.edges.each_ref().map(|edge| {
        let role = |at: usize| Some((at, margin_role(&edge.ids[at], pairs.sides, known)?));
        Vec::from_iter(in_margins(edge.ids.len()).filter_map(role))
    });
    if found.iter().all(Vec::is_empty) {
        return Ok(());
    }
    let kept = [0, 1].map(|edge| {
        Vec::from_iter(
            (0..pairs.edges[edge].ids.len())
                .filter(|at| found[edge].iter().all(|(margin, _)| margin != at)),
        )
    });
    let width = pairs.edges[1].ids.len();
    for (edge, found) in found.iter().enumerate() {
        for &(at, (role, end)) in found {
            // A row of demands has one for each column.
            let (owner, label) = (1 - edge, quoted(&pairs.edges[edge].ids[at]));
            let is_repeated = pairs.margins.iter().any(|margin| margin.role == role);
            if is_repeated
                || kept[edge].is_empty()
                || *pairs.serving_edge.get_or_insert(owner ^ end) != owner ^ end
            {
                let cause = format!(
                    "{label} does not fit the table's other margins; such figures belong in --sites or --clients"
                );
                return Err(Error::at(pairs.place(edge, at), cause));
            }
            let cell = |&other: &usize| {
                pairs.values[if edge == 0 { at * width + other } else { other * width + at }]
            };
            let measure = Measure::of_heading(&pairs.edges[edge].ids[at], role.counts);
            let values =
                kept[owner].iter().map(|it| scaled(cell(it), measure.scale, 1.0)).collect();
            let stated = Stated { measure, table: pairs.name.into(), title: label };
            pairs.margins.push(Margin {
                role,
                side: pairs.sides[end],
                edge: owner,
                values,
                stated,
            });
        }
    }
    let cells =
        kept[0].iter().flat_map(|row| kept[1].iter().map(move |column| row * width + column));
    pairs.values = cells.map(|at| pairs.values[at]).collect();
    if let Layout::Wide { width, .. } = &mut pairs.layout {
        *width = kept[1].len();
    }
    for (edge, kept) in pairs.edges.iter_mut().zip(kept) {
        edge.ids = kept.iter().map(|&at| edge.ids[at].clone()).collect();
        edge.rows = kept.iter().filter_map(|&at| edge.rows.get(at).copied()).collect();
    }
    Ok(())
}

fn along<'a>(table: &'a Table, columns: &[usize]) -> Result<Edge<'a>, Error> {
    let in_header = |cause: String| Error::at(format_args!("{}, header", table.grid.name), cause);
    let ids: Vec<&str> = columns.iter().map(|&column| table.headings[column].as_str()).collect();
    if let Some(gap) = ids.iter().position(|id| id.is_empty()) {
        return Err(in_header(format!("column {} has no id", columns[gap] + 1)));
    }
    if let Err((_, second)) = Index::new(ids.iter().copied()) {
        return Err(in_header(format!("the id {} is repeated", quoted(ids[second]))));
    }
    Ok(Edge { ids: ids.into_iter().map(Cow::Borrowed).collect(), rows: Vec::new() })
}

fn down(table: &Table, corner: usize) -> Result<Edge<'_>, Error> {
    let (edge, positions) = Edge::in_column(table, corner)?;
    let Some(row) = (0..positions.len()).find(|&row| positions[row] as usize != row) else {
        return Ok(edge);
    };
    let first = positions[row] as usize;
    let (id, label) = (quoted(&edge.ids[first]), table.label(first));
    Err(table.error(row, format_args!("the id {id} is repeated from {label}")))
}

pub(super) fn refuse_ragged(table: &Table) -> Result<(), Error> {
    let width = table.headings.len();
    if let Some(row) = table.first_row_short_of(width - 1) {
        return Err(table
            .error(row, "the row is shorter than the first; keep the delimiters of empty cells"));
    }
    let overhangs = |&row: &usize| table.last_filled(row).is_some_and(|column| column >= width);
    match (0..table.len()).find(overhangs) {
        Some(row) => Err(table.error(row, "there is a value in a column that has no id")),
        None => Ok(()),
    }
}

/// Adds a hint to an error in a table that was read as wide, but has two columns of words or one
/// that repeats, as a long one does.
pub(in crate::join) fn as_wide(error: Error, table: &Table, sides: [Side; 2]) -> Error {
    let width = table.headings.len();
    let is_long = || {
        (0..width).filter(|&column| table.holds_words(column)).count() > 1
            || (width < 7 && Index::new(table.texts(0)).is_err())
    };
    if !(3..100).contains(&width) || !is_long() {
        return error;
    }
    let [one, other] = sides.map(Side::noun);
    let flag = if sides[0] == Side::Site { "--cost-columns" } else { "--inbound-columns" };
    error.and(format_args!(
        " (if the table has a row for each pair, name its columns with {flag} \
         {one}=COLUMN,{other}=COLUMN,cost=COLUMN)"
    ))
}
