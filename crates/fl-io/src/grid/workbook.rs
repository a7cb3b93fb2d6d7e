//! One sheet of an .xlsx workbook, streamed cell by cell.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Sheet, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::{Cell, Grid, Origin};
use crate::error::{listed, quoted};
use crate::file::folded;
use crate::{Error, Note, limits};

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn read(
    name: &str,
    bytes: &[u8],
    sheet: Option<&str>,
    notes: &mut Vec<Note>,
) -> Result<Grid, Error> {
    let allowance = (bytes.len() as u64 * limits::INFLATION)
        .clamp(limits::FREE_INFLATION, limits::INFLATED_BYTES);
    refuse_inflation(name, bytes, allowance)?;
    let mut book: Book = Xlsx::new(Cursor::new(bytes)).map_err(|error| unreadable(name, error))?;
    let sheet = match sheet {
        Some(wanted) => named_sheet(name, &book, wanted)?,
        None => only_sheet(name, &mut book, notes)?,
    };
    let grid = cells(&format!("{name}#{sheet}"), &mut book, &sheet, allowance)?;
    let merged = book.merge_cells_by_sheet_name(&sheet).unwrap_or_default();
    if let Some(area) = merged.iter().find(|area| area.start.0 != area.end.0) {
        notes.push(Note::warning(format!(
            "{}, row {}: cells merged over several rows count for the first row alone",
            grid.name,
            u64::from(area.start.0) + 1
        )));
    }
    Ok(grid)
}

fn unreadable(name: &str, cause: impl Display) -> Error {
    let cause = quoted(&cause.to_string());
    Error::at(
        name,
        format_args!("this is not a readable .xlsx workbook ({cause}); save it as .xlsx or CSV"),
    )
}

fn inflated(name: &str, allowance: u64) -> Error {
    let cause =
        format!("the workbook unpacks past the limit of {} MiB for its size", allowance >> 20);
    Error::at(name, cause)
}

/// An archive's declared sizes may lie, so each part is also unpacked, into nothing.
fn refuse_inflation(name: &str, bytes: &[u8], allowance: u64) -> Result<(), Error> {
    let mut archive =
        ZipArchive::new(Cursor::new(bytes)).map_err(|error| unreadable(name, error))?;
    let mut left = allowance;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|error| unreadable(name, error))?;
        let size = match part.size() {
            declared if declared > left => declared,
            _ => io::copy(&mut part.take(left + 1), &mut io::sink())
                .map_err(|error| unreadable(name, error))?,
        };
        left = left.checked_sub(size).ok_or_else(|| inflated(name, allowance))?;
    }
    Ok(())
}

fn named_sheet(name: &str, book: &Book, wanted: &str) -> Result<String, Error> {
    let sheets = book.sheet_names();

    let exact = sheets.iter().find(|sheet| *sheet == wanted);
    let found = exact.or_else(|| sheets.iter().find(|sheet| folded(sheet) == folded(wanted)));
    found.cloned().ok_or_else(|| {
        let (wanted, sheets) = (quoted(wanted), listed(&sheets, 20));
        Error::at(name, format_args!("there is no sheet {wanted}; the sheets are {sheets}"))
    })
}

/// The one visible sheet that holds a table, where the others are empty or a column of notes.
fn only_sheet(name: &str, book: &mut Book, notes: &mut Vec<Note>) -> Result<String, Error> {
    const MOST_OPENED: usize = 12;
    let is_shown = |sheet: &&Sheet| {
        sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet
    };
    let shown: Vec<String> =
        book.sheets_metadata().iter().filter(is_shown).map(|sheet| sheet.name.clone()).collect();
    let shape_of =
        |sheet| if shown.len() > MOST_OPENED { Shape::Table } else { shape(book, sheet) };
    let shapes: Vec<Shape> = shown.iter().map(String::as_str).map(shape_of).collect();
    let Some(&fullest) = shapes.iter().max().filter(|&&shape| shape > Shape::Empty) else {
        return Err(Error::at(name, "the workbook is empty"));
    };
    let best: Vec<&String> = shown
        .iter()
        .zip(&shapes)
        .filter(|(_, shape)| **shape == fullest)
        .map(|(sheet, _)| sheet)
        .collect();
    if best.len() > 1 {
        let (sheets, first) = (listed(&shown, 20), best[0]);
        let cause = format!("there are several sheets ({sheets}); name one, as in {name}#{first}");
        return Err(Error::at(name, cause));
    }
    if fullest == Shape::Table && shapes.contains(&Shape::Column) {
        notes.push(Note::warning(format!(
            "{name}: read the sheet {}, the only one with several columns; for another, give {name}#SHEET",
            quoted(best[0])
        )));
    }
    Ok(best[0].clone())
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    Empty,
    Column,
    Table,
}

/// A damaged sheet counts as a table, so that it is not passed over in silence.
fn shape(book: &mut Book, sheet: &str) -> Shape {
    let Ok(mut reader) = book.worksheet_cells_reader(sheet) else { return Shape::Table };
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

fn cells(name: &str, book: &mut Book, sheet: &str, allowance: u64) -> Result<Grid, Error> {
    let mut grid = Grid::new(name, Origin::Sheet);
    let mut reader = book.worksheet_cells_reader(sheet).map_err(|error| unreadable(name, error))?;
    let mut last = None;
    while let Some(cell) =
        reader.next_cell_with_formula_metadata().map_err(|error| unreadable(name, error))?
    {
        if last >= Some(cell.pos) {
            return Err(unreadable(name, "its cells are out of order"));
        }
        if let Some((row, _)) = last.replace(cell.pos).filter(|&(row, _)| row != cell.pos.0) {
            grid.end_row(row as usize + 1, 0)?;
        }
        let text = text_of(&cell.value, cell.formula.is_some());
        let is_number = matches!(cell.value, DataRef::Int(_) | DataRef::Float(_));
        grid.push(cell.pos.1 as usize, Cell { text: &text, is_number })?;
        // One long string may be shared by any number of cells.
        if grid.text.len() as u64 > allowance {
            return Err(inflated(name, allowance));
        }
    }
    grid.end_row(last.map_or(0, |(row, _)| row as usize + 1), 0)?;
    Ok(grid)
}

fn text_of<'a>(value: &'a DataRef, has_formula: bool) -> Cow<'a, str> {
    match value {
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => crate::number::Exact(*number).to_string().into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.into()
        }
        DataRef::Bool(value) => value.to_string().into(),
        DataRef::DateTime(moment) if (0.0..3e6).contains(&moment.as_f64()) => {
            let (year, month, day, hour, minute, ..) = moment.to_ymd_hms_milli();
            let stamp = format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}");
            stamp.trim_end_matches(" 00:00").to_owned().into()
        }
        DataRef::DateTime(_) => "(a date)".into(),
        DataRef::Error(error) => error.to_string().into(),
        // Left empty, it would silently take the column's default.
        DataRef::Empty if has_formula => "(a formula that was never calculated)".into(),
        DataRef::Empty => "".into(),
    }
}
