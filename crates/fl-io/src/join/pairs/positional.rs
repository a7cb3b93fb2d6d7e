//! A matrix with no ids, or with ids along one edge.

use std::borrow::Cow;

use super::layout::{CostTable, Known};
use super::table::{Edge, Layout, Pairs};
use super::wide::refuse_ragged;
use crate::columns::{Index, Measure, Table, is_cost};
use crate::error::quoted;
use crate::formats::Matrix;
use crate::join::reading::Reading;
use crate::{Error, Note, limits};

pub(super) fn of_matrix<'a>(matrix: &'a Matrix, costs: &CostTable) -> Result<Pairs<'a>, Error> {
    let copied = || matrix.values.iter().copied().collect();
    let values = matrix.values.as_slice().map_or_else(copied, Cow::Borrowed);
    let measure = costs.asked.measure(&matrix.name, Measure::of_unit(matrix.unit))?;
    let layout = Layout::Positional { shape: matrix.values.dim().into(), first_row: 0 };
    Ok(Pairs {
        serving_edge: matrix.is_directed.then_some(0),
        places: matrix.places.each_ref().map(Vec::as_slice),
        ..Pairs::new(&matrix.name, layout, costs.sides, (values, measure))
    })
}

/// What the first row or column is.
#[derive(Clone, Copy, PartialEq)]
enum Border {
    Figures,
    /// Numbers that count up from 0 or 1, as pandas and R add. They may yet be figures.
    Counted,
    Ids,
}

impl Border {
    fn of(cells: &[&str], known: &Known) -> Self {
        let counts_from = |start: usize| {
            cells.iter().zip(start..).all(|(cell, number)| cell.parse() == Ok(number))
        };
        match () {
            () if cells.iter().any(|cell| !is_cost(cell)) => Self::Ids,
            () if cells.len() < 2 => Self::Figures,
            () if counts_from(0) || counts_from(1) => Self::Counted,
            () if cells.iter().all(|cell| known.has(cell))
                && Index::new(cells.iter().copied()).is_ok() =>
            {
                Self::Ids
            }
            () => Self::Figures,
        }
    }
}

pub(super) fn read<'a>(
    table: &'a Table,
    costs: &CostTable,
    known: &Known,
    reading: &mut Reading,
) -> Result<Pairs<'a>, Error> {
    let (name, width) = (&table.grid.name, table.headings.len());
    let has_headings = table.headings.iter().any(|heading| !heading.is_empty());
    let left = (0..table.len()).filter_map(|row| Some(table.filled(row).next()?.0)).min();
    let left = left.filter(|_| table.is_in_sheet()).unwrap_or(0);
    let counts = costs.sides.map(|side| known.count(side));
    let ([top, down], is_sure) = borders(table, left, has_headings, counts, known);
    for (_, edge) in [(top, "row"), (down, "column")].iter().filter(|it| it.0 == Border::Counted) {
        if !is_sure {
            return Err(table.grid.error(format_args!(
                "the first {edge} may only count, or may hold distances; give --sites and --clients, \
                 whose lengths tell"
            )));
        }
        reading.notes.push(Note::remark(format!("{name}: the first {edge} only counts")));
    }
    let first_row = usize::from(top != Border::Figures);
    let columns: Vec<usize> = (left + usize::from(down != Border::Figures)..width).collect();
    let shape = [table.len() - first_row, columns.len()];
    if shape.contains(&0) {
        return Err(table.grid.error("there are no figures in the table"));
    }
    refuse_ragged(table)?;
    limits::within(name, shape[0].saturating_mul(shape[1]), limits::CELLS, "cells")?;
    let figures = reading.figures(table, Vec::new());
    let stated = costs.asked.measure(name, Measure::default())?;
    let (values, measure) = figures.costs((first_row, &columns), stated, &mut reading.notes)?;

    let heading = |&column: &usize| {
        if has_headings { &table.headings[column] } else { table.cell(0, column).text }
    };
    let is_headed = top == Border::Ids
        || (has_headings
            && Border::of(&Vec::from_iter(columns.iter().map(heading)), known) == Border::Ids);
    let rows: Vec<usize> = (first_row..table.len()).filter(|_| down == Border::Ids).collect();
    let edges = [
        Edge { ids: rows.iter().map(|&row| table.cell(row, left).text.into()).collect(), rows },
        Edge {
            ids: columns.iter().filter(|_| is_headed).map(heading).map(Cow::Borrowed).collect(),
            rows: Vec::new(),
        },
    ];
    for edge in &edges {
        if let Err((_, second)) = Index::new(edge.ids.iter().map(|id| &**id)) {
            return Err(table
                .grid
                .error(format_args!("the id {} is repeated", quoted(&edge.ids[second]))));
        } else if edge.ids.iter().any(|id| id.is_empty()) {
            return Err(table.grid.error("an edge has ids, but not for all its rows or columns"));
        }
    }
    let layout = Layout::Positional { shape, first_row };
    let pairs = Pairs::new(name, layout, costs.sides, (values.into(), measure));
    Ok(Pairs { table: Some(table), edges, ..pairs })
}

/// What the top row and the `left` column are, and whether that is sure. The tables' `counts`
/// decide where those are numbers.
fn borders(
    table: &Table,
    left: usize,
    has_headings: bool,
    counts: [Option<usize>; 2],
    known: &Known,
) -> ([Border; 2], bool) {
    use Border::{Counted, Figures, Ids};
    let (height, width) = (table.len(), table.headings.len() - left);
    let row = |from| Vec::from_iter((from..width).map(|column| table.cell(0, left + column).text));
    let column = |from| Vec::from_iter((from..height).map(|row| table.cell(row, left).text));
    let is_word = |cell: &&str| !is_cost(cell);
    // A word in the corner belongs to whichever edge has others, or to both.
    let (top_words, down_words) = (row(1).iter().any(is_word), column(1).iter().any(is_word));
    let has_corner = !has_headings
        && !top_words
        && !down_words
        && row(0).first().is_some_and(|cell| cell.is_empty() || is_word(cell));
    let mut top = if has_headings {
        Figures
    } else {
        Border::of(&row(usize::from(down_words || has_corner)), known)
    };
    let mut down = Border::of(&column(usize::from(top != Figures)), known);
    if top == Figures && down == Figures && has_corner && row(0).first().is_some_and(is_word) {
        [top, down] =
            [if height > 1 { Ids } else { Figures }, if width > 1 { Ids } else { Figures }];
    }
    let is_zero = |row, column| table.cell(row, left + column).text.parse() == Ok(0.0);
    let has_zero_diagonal = |rows: usize, columns: usize| {
        height + columns == width + rows
            && (0..height - rows).all(|at| is_zero(at + rows, at + columns))
    };
    // Postcodes along one edge of a table of distances between the same places.
    if [top, down] == [Figures, Figures] && height.min(width) > 1 {
        top = if !has_headings && has_zero_diagonal(1, 0) { Ids } else { Figures };
        down = if has_zero_diagonal(0, 1) { Ids } else { Figures };
    }
    let or_figures = |border| if border == Counted { Figures } else { border };
    let choices = [
        [top, down],
        [top, or_figures(down)],
        [or_figures(top), down],
        [or_figures(top), or_figures(down)],
    ];
    let fits = |&[top, down]: &[Border; 2]| {
        let shape = [height - usize::from(top != Figures), width - usize::from(down != Figures)];
        let fits = |shape: [usize; 2]| {
            counts.iter().zip(shape).all(|(count, size)| count.is_none_or(|count| count == size))
        };
        fits(shape) || fits([shape[1], shape[0]])
    };
    // Places evenly spaced along a line have distances that count, too.
    let by_diagonal = Some(choices[3]).filter(|&[top, down]| {
        has_zero_diagonal(usize::from(top != Figures), usize::from(down != Figures))
    });
    let chosen = by_diagonal.into_iter().chain(choices).find(fits).unwrap_or(choices[0]);
    // Four distances hardly count by chance, and nor do two edges that meet at an empty corner.
    let is_long = (chosen[0] != Counted || width > 3) && (chosen[1] != Counted || height > 3);
    (chosen, is_long || has_corner || !fits(&choices[3]))
}
