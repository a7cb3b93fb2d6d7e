//! Finds the header under any titles.

use std::collections::HashSet;

use super::named::Named;
use super::numeral::is_numeral;
use super::role::Role;
use crate::formats::Grid;

/// How far down a header is looked for.
const TOP_ROWS: usize = 50;

fn top(grid: &Grid) -> std::ops::Range<usize> {
    0..grid.len().min(TOP_ROWS)
}

/// How many cells a row of data fills, judged on the rows least likely to be titles.
fn usual_fill(grid: &Grid) -> usize {
    let mut fills: Vec<usize> =
        top(grid).skip(top(grid).len() / 2).map(|row| grid.filled(row).count()).collect();
    fills.sort_unstable();
    fills.get(fills.len() / 2).copied().unwrap_or(0)
}

fn is_year(text: &str) -> bool {
    text.parse().is_ok_and(|year: u16| (1900..=2100).contains(&year))
}

/// The row with the most headings that `is_known`; failing that, the fullest row of words above the
/// data. `None` if the file starts with data.
pub(crate) fn header_of_list(grid: &Grid, is_known: impl Fn(&str) -> bool) -> Option<usize> {
    if grid.headings.is_some() {
        return Some(0);
    }
    let (usual, mut is_in_data) = (usual_fill(grid), false);
    let mut best: Option<((usize, usize), usize)> = None;
    for row in top(grid) {
        let texts = || grid.filled(row).map(|(_, cell)| cell.text).take(1000);
        // Years that follow one another are headings.
        let figures = Vec::from_iter(texts().filter(|text| is_numeral(text)));
        let are_years = figures.len() > 1
            && figures.iter().all(|text| is_year(text))
            && figures.is_sorted_by(|a, b| a < b);
        let has_figures = !figures.is_empty() && !are_years;
        let fill = grid.filled(row).count();
        // An answer such as "No" repeats along its row, and a heading does not.
        let known = HashSet::<&str>::from_iter(texts().filter(|text| is_known(text))).len();
        let is_below_header =
            best.is_some_and(|((known, most), _)| known > 0 && most >= fill.max(usual));
        let is_candidate = match known {
            _ if fill < usual.min(2) => false,
            _ if has_figures && is_below_header => false,
            0 => !is_in_data && !has_figures,
            // Years may be headings too.
            1 => !is_in_data && (!has_figures || (best.is_none() && fill >= usual)),
            _ => !is_in_data || !has_figures,
        };
        // With nothing known in either, a fuller row of words may as well be data.
        let merit = (known, if known > 0 { fill } else { fill.min(usual) });
        if is_candidate && best.is_none_or(|(most, _)| merit > most) {
            best = Some((merit, row));
        }
        is_in_data |= has_figures && fill >= usual;
    }
    best.map(|(_, row)| row)
}

/// The first row over half as full as any: ids run all along the top edge, but perhaps for the corner.
pub(crate) fn header_of_matrix(grid: &Grid) -> usize {
    let most = top(grid).map(|row| grid.filled(row).count()).max().unwrap_or(0);
    let edge = top(grid).filter_map(|row| Some(grid.filled(row).next()?.0)).min();
    let is_header = |&row: &usize| {
        let ids = grid.filled(row).filter(|&(column, _)| Some(column) != edge).count();
        ids > 0 && 2 * (ids + 1) > most
    };
    top(grid).find(is_header).unwrap_or(0)
}

/// Whether the columns are all named by position, and the first row holds figures in them: then a
/// word in it that could be a heading is an id. `header` is the row that looks most like one.
pub(crate) fn is_headless(
    grid: &Grid,
    header: Option<usize>,
    named: &Named,
    roles: &[Role],
) -> bool {
    let Some(columns) = named.positions_of_figures(roles) else { return false };
    let is_figure = |&column: &usize| {
        let text = grid.cell(header.unwrap_or(0), column).text;
        is_numeral(text) && !is_year(text)
    };
    let has_figures = !columns.is_empty() && columns.iter().all(is_figure);
    grid.headings.is_none() && (header.is_none() || has_figures)
}
