//! The workbooks that are loaded whole: .xls and .ods.

use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, DataRef, Ods, Range, Reader, Xls};

use super::Wanted;
use super::cells::{Sheet, UNCALCULATED};
use super::looks::Looks;
use super::sheets::{self, Shape};
use crate::formats::grid::Grid;
use crate::formats::packed::Zip;
use crate::formats::rows::Cell;
use crate::{Error, Note, parallel};

pub(in crate::formats) fn read_xls(
    name: &str,
    bytes: &[u8],
    wanted: Wanted,
    notes: &mut Vec<Note>,
) -> Result<Grid, Error> {
    let mut book =
        Xls::new(Cursor::new(bytes)).map_err(|error| sheets::unreadable(name, ".xls", error))?;
    let looks = |book: &Xls<_>, title: &str| {
        let position = book.sheets_metadata().iter().position(|sheet| sheet.name == title);
        let looks = position.and_then(|position| Looks::of_xls(bytes, position));
        let looks =
            looks.ok_or_else(|| sheets::unreadable(name, ".xls", "its rows are damaged"))?;
        Ok(looks.with_merged(&book.merge_cells_by_sheet_name(title).unwrap_or_default()))
    };
    read((name, ".xls"), &mut book, bytes.len(), wanted, looks, notes)
}

pub(in crate::formats) fn read_ods(
    name: &str,
    bytes: &[u8],
    wanted: Wanted,
    notes: &mut Vec<Note>,
) -> Result<Grid, Error> {
    let mut zip = Zip::open(name, bytes)?;
    zip.refuse_inflation()?;
    let (book, looks) = parallel::both(
        bytes.len(),
        || Ods::new(Cursor::new(bytes)),
        || Looks::of_ods(name, &mut zip),
    );
    let mut book = book.map_err(|error| sheets::unreadable(name, ".ods", error))?;
    // Of two sheets with one title, calamine keeps the last.
    let looks = |_: &Ods<_>, title: &str| {
        Ok(looks?.into_iter().rfind(|(own, _)| own == title).unwrap_or_default().1)
    };
    read((name, ".ods"), &mut book, bytes.len(), wanted, looks, notes)
}

fn read<'a, Book: Reader<Cursor<&'a [u8]>, Error: Display>>(
    (name, extension): (&str, &str),
    book: &mut Book,
    file_bytes: usize,
    (wanted, choice): Wanted,
    looks: impl FnOnce(&Book, &str) -> Result<Looks, Error>,
    notes: &mut Vec<Note>,
) -> Result<Grid, Error> {
    let all = book.sheets_metadata().to_vec();
    let shape_of =
        |title: &str| book.worksheet_range(title).map_or(Shape::Table, |cells| shape(&cells));
    let title = sheets::choose(name, &all, wanted, shape_of, notes)?;
    let values =
        book.worksheet_range(&title).map_err(|error| sheets::unreadable(name, extension, error))?;
    let formulas = book.worksheet_formula(&title).unwrap_or_default();

    let mut sheet =
        Sheet::new(&format!("{name}#{title}"), file_bytes, looks(book, &title)?, choice);
    let mut positions: Vec<(u32, u32)> = filled(&values).chain(filled(&formulas)).collect();
    positions.sort_unstable();
    positions.dedup();
    for position in positions {
        let has_formula = formulas.get_value(position).is_some_and(|formula| !formula.is_empty());
        match values.get_value(position).map_or(DataRef::Empty, borrowed) {
            // An empty string is what libraries store in an .xls for a result that they lack.
            DataRef::Empty | DataRef::SharedString("") if has_formula => {
                sheet.push(position, Cell::text(UNCALCULATED))
            }
            value => sheet.push_value(position, &value),
        }?;
    }
    sheet.finish(notes)
}

fn filled<T: calamine::CellType>(cells: &Range<T>) -> impl Iterator<Item = (u32, u32)> {
    let (top, left) = cells.start().unwrap_or_default();
    cells.used_cells().map(move |(row, column, _)| (top + row as u32, left + column as u32))
}

fn shape(cells: &Range<Data>) -> Shape {
    let width = |row: &[Data]| row.iter().filter(|cell| **cell != Data::Empty).count();
    match cells.rows().map(width).max() {
        None | Some(0) => Shape::Empty,
        Some(1) => Shape::Column,
        Some(_) => Shape::Table,
    }
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            DataRef::SharedString(text)
        }
        Data::Bool(value) => DataRef::Bool(*value),
        Data::DateTime(moment) => DataRef::DateTime(*moment),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::Empty => DataRef::Empty,
    }
}
