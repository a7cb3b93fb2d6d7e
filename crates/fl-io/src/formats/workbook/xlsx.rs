//! An .xlsx workbook, streamed cell by cell.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;

use calamine::{DataRef, Reader, Style, Xlsx, XlsxError};

use super::Wanted;
use super::cells::{Sheet, UNCALCULATED, padding_pattern, zero_padded};
use super::looks::Looks;
use super::sheets::{self, Shape};
use crate::formats::grid::Grid;
use crate::formats::packed::Zip;
use crate::formats::rows::Cell;
use crate::{Error, Note};

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;
type Position = (u32, u32);

pub(in crate::formats) fn read(
    name: &str,
    bytes: &[u8],
    (wanted, choice): Wanted,
    notes: &mut Vec<Note>,
) -> Result<Grid, Error> {
    let unreadable = |error| sheets::unreadable(name, ".xlsx", error);
    let mut zip = Zip::open(name, bytes)?;
    zip.refuse_inflation()?;
    let mut book: Book = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let all = book.sheets_metadata().to_vec();
    let title = sheets::choose(name, &all, wanted, |title| shape(&mut book, title), notes)?;

    let placeholders = match awaits_calculation(&mut zip) {
        true => columns_of_zero_formulas(&mut book, &title).map_err(unreadable)?,
        false => HashSet::new(),
    };
    let padded = padded_cells(&mut book, &title).map_err(unreadable)?;
    let mut looks = Looks::of_xlsx(name, &mut Zip::open(name, bytes)?, &title)?;
    if !looks.merges_nothing {
        looks = looks.with_merged(&book.merge_cells_by_sheet_name(&title).unwrap_or_default());
    }
    let mut sheet = Sheet::new(&format!("{name}#{title}"), bytes.len(), looks, choice);
    let mut reader = book.worksheet_cells_reader(&title).map_err(unreadable)?;
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
        let lacks_value = cell.value == DataRef::Empty || placeholders.contains(&cell.pos.1);
        match padded.get(&cell.pos) {
            _ if cell.formula.is_some() && lacks_value => {
                sheet.push(cell.pos, Cell::text(UNCALCULATED))
            }
            Some(text) => sheet.push(cell.pos, Cell::text(text)),
            None => sheet.push_value(cell.pos, &cell.value),
        }?;
    }
    sheet.finish(notes)
}

fn shape(book: &mut Book, title: &str) -> Shape {
    let Ok(mut reader) = book.worksheet_cells_reader(title) else { return Shape::Table };
    let mut last_row = None;
    loop {
        match reader.next_cell() {
            Ok(Some(cell)) if *cell.get_value() == DataRef::Empty => {}
            Ok(Some(cell)) if last_row != Some(cell.get_position().0) => {
                last_row = Some(cell.get_position().0)
            }
            Ok(None) => return last_row.map_or(Shape::Empty, |_| Shape::Column),
            _ => return Shape::Table,
        }
    }
}

/// Whether the workbook asks to be calculated on loading. Libraries that write formulas but cannot
/// calculate them say so, and store 0 for each.
fn awaits_calculation(zip: &mut Zip) -> bool {
    let bytes = zip.read("xl/workbook.xml").unwrap_or_default();
    let xml = String::from_utf8_lossy(&bytes);
    let value = xml.split_once("fullCalcOnLoad=").and_then(|(_, rest)| rest.get(1..));
    value.is_some_and(|value| value.starts_with(['1', 't']))
}

/// The columns in which every formula has the value 0.
fn columns_of_zero_formulas(book: &mut Book, title: &str) -> Result<HashSet<u32>, XlsxError> {
    let (mut reader, mut all_zero) = (book.worksheet_cells_reader(title)?, HashMap::new());
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        if cell.formula.is_some() {
            *all_zero.entry(cell.pos.1).or_insert(true) &=
                matches!(cell.value, DataRef::Int(0) | DataRef::Float(0.0) | DataRef::Empty);
        }
    }
    Ok(all_zero.into_iter().filter_map(|(column, is_zero)| is_zero.then_some(column)).collect())
}

/// The text of each cell whose format pads it with zeros.
fn padded_cells(book: &mut Book, title: &str) -> Result<HashMap<Position, String>, XlsxError> {
    let (mut reader, mut padded) = (book.worksheet_cells_reader(title)?, HashMap::new());
    let pattern = |style: &Style| padding_pattern(&style.number_format.as_ref()?.format_code);
    let patterns: Vec<Option<String>> = reader.styles().iter().map(pattern).collect();
    if patterns.iter().any(Option::is_some) {
        while let Some((cell, style)) = reader.next_cell_with_style_id()? {
            let pattern = patterns.get(style).and_then(Option::as_deref);
            let text = pattern.and_then(|pattern| zero_padded(cell.get_value(), pattern));
            padded.extend(text.map(|text| (cell.get_position(), text)));
        }
    }
    Ok(padded)
}
