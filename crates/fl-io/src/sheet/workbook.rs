//! Sheets as an Excel workbook.

use std::collections::HashSet;
use std::env;
use std::io::{self, Write};
use std::ops::Range;

use rust_xlsxwriter::{Format, FormatBorder, Workbook, Worksheet, XlsxError};

use super::{Entry, Sheet};
use crate::panics;

/// Excel's limits. It counts characters in UTF-16.
const MOST_ROWS: usize = 1_048_575;
const LONGEST_NAME: usize = 31;
const LONGEST_TEXT: usize = 32_767;
/// A column is as wide as its first rows need, within these bounds.
const ROWS_MEASURED: usize = 200;
const WIDTHS: Range<usize> = 12..60;
/// Above this, rows go by way of a temporary file, and not through memory.
const MOST_ROWS_IN_MEMORY: usize = 50_000;
/// Of 9. At the usual 6, packing takes longer than writing all the plan's other files.
const COMPRESSION: u8 = 2;

/// Writes `sheets` as an `.xlsx` file, in which text stays text. A sheet with more rows than Excel
/// takes goes on in further ones, and a name that Excel would refuse is mended.
///
/// # Errors
/// Those of `out`, or if the temporary folder is full or there are more columns than Excel takes.
pub fn write_workbook(sheets: &[Sheet], mut out: impl Write) -> io::Result<()> {
    // The crate panics when a write to its temporary file fails, and has no other file.
    match panics::caught(|| pack(sheets, MOST_ROWS)) {
        Some(Ok(bytes)) => out.write_all(&bytes),
        None | Some(Err(XlsxError::TempFileError(..) | XlsxError::IoError(_))) => {
            let (folder, variable) =
                (env::temp_dir(), if cfg!(windows) { "TMP" } else { "TMPDIR" });
            Err(io::Error::other(format!(
                "the temporary folder {} is full or cannot be written; make room there, or set \
                 {variable} to another",
                folder.display()
            )))
        }
        Some(Err(error)) => Err(io::Error::other(error)),
    }
}

fn pack(sheets: &[Sheet], most_rows: usize) -> Result<Vec<u8>, XlsxError> {
    // Excel keeps "History" for itself.
    let (mut workbook, mut taken) = (Workbook::new(), HashSet::from(["history".to_owned()]));
    workbook.set_zip_compression_level(COMPRESSION);
    for sheet in sheets {
        for first in (0..sheet.row_count.max(1)).step_by(most_rows) {
            let rows = first..sheet.row_count.min(first + most_rows);
            let worksheet = match rows.len() > MOST_ROWS_IN_MEMORY {
                true => workbook.add_worksheet_with_constant_memory()?,
                false => workbook.add_worksheet(),
            };
            worksheet.set_name(fresh_name(&sheet.name, &mut taken))?;
            write_headings(worksheet, sheet, &rows)?;
            write_rows(worksheet, sheet, rows)?;
        }
    }
    workbook.save_to_buffer()
}

fn write_headings(to: &mut Worksheet, sheet: &Sheet, rows: &Range<usize>) -> Result<(), XlsxError> {
    let format = Format::new().set_bold().set_border_bottom(FormatBorder::Thin);
    for ((heading, entry), column) in sheet.headings.iter().zip(&sheet.columns).zip(0..) {
        let lengths = rows.clone().take(ROWS_MEASURED).map(|row| match entry(row) {
            Entry::Text(text) => text.chars().count(),
            _ => 0,
        });
        let width = lengths.fold(heading.chars().count(), usize::max) + 2;
        to.set_column_width(column, width.clamp(WIDTHS.start, WIDTHS.end) as f64)?;
        to.write_string_with_format(0, column, clipped(heading, LONGEST_TEXT), &format)?;
    }
    to.set_freeze_panes(1, 0).map(drop)
}

fn write_rows(to: &mut Worksheet, sheet: &Sheet, rows: Range<usize>) -> Result<(), XlsxError> {
    // As "Text", an id such as 007 also survives being edited.
    let as_text = Format::new().set_num_format("@");
    for (row, line) in rows.zip(1..) {
        for (entry, column) in sheet.columns.iter().zip(0..) {
            match entry(row) {
                Entry::Number(figure) if figure.is_finite() => {
                    to.write_number(line, column, figure)?
                }
                Entry::Text(text) => to.write_string_with_format(
                    line,
                    column,
                    clipped(&text, LONGEST_TEXT),
                    &as_text,
                )?,
                _ => continue,
            };
        }
    }
    Ok(())
}

fn clipped(text: &str, most: usize) -> &str {
    if text.len() <= most {
        return text;
    }
    let mut length = 0;
    let is_over = |character: char| {
        length += character.len_utf16();
        length > most
    };
    &text[..text.find(is_over).unwrap_or(text.len())]
}

fn fresh_name(wanted: &str, taken: &mut HashSet<String>) -> String {
    let plain = wanted.replace(|c: char| c.is_control() || r"[]:*?/\'".contains(c), "_");
    let mut name = clipped(&plain, LONGEST_NAME).to_owned();
    for number in 2.. {
        if !name.is_empty() && taken.insert(name.to_lowercase()) {
            break;
        }
        let suffix = format!(" {number}");
        name = format!("{}{suffix}", clipped(&plain, LONGEST_NAME - suffix.len()));
    }
    name
}

#[cfg(test)]
mod tests {
    use calamine::{Data, Reader, Xlsx};

    use super::*;

    #[test]
    fn a_long_sheet_goes_on_and_every_name_is_one_that_excel_takes() {
        let sheet = |name: &str, rows| Sheet::new(name, rows).column("n", |row| row as f64);
        let sheets =
            [sheet("rows", 5), sheet("a/b", 0), sheet("A?B", 0), sheet(&"é".repeat(40), 0)];
        let mut book = Xlsx::new(io::Cursor::new(pack(&sheets, 3).unwrap())).unwrap();
        assert_eq!(book.sheet_names(), ["rows", "rows 2", "a_b", "A_B 2", &"é".repeat(31)]);
        let rest = book.worksheet_range("rows 2").unwrap();
        let rest: Vec<_> = rest.cells().map(|cell| cell.2.clone()).collect();
        assert_eq!(rest, [Data::String("n".into()), Data::Float(3.0), Data::Float(4.0)]);
    }
}
