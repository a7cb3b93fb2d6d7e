//! Opens a path as whatever its bytes show it to be.

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::{Grid, delimited, geojson, workbook};
use crate::{Error, Note, file};

pub(crate) enum Contents {
    Grid(Grid),
    Json { name: String, text: String },
}

impl Contents {
    pub(crate) fn into_grid(self, notes: &mut Vec<Note>) -> Result<Grid, Error> {
        match self {
            Self::Grid(grid) => Ok(grid),
            Self::Json { name, text } => geojson::read(&name, &text, notes),
        }
    }
}

/// Returns the file, which is `path` less any `#Sheet`, and what it holds.
pub(crate) fn load(
    path: &Path,
    code_page: Option<&'static Encoding>,
    notes: &mut Vec<Note>,
) -> Result<(PathBuf, Contents), Error> {
    let (file, sheet) = split_sheet(path);
    let (name, bytes) = (file.display().to_string(), file::read_bytes(file)?);
    let contents = if bytes.starts_with(b"PK\x03\x04") {
        Contents::Grid(workbook::read(&name, &bytes, sheet, notes)?)
    } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        let cause =
            "an .xls or password-protected workbook cannot be read; save it as .xlsx or CSV";
        return Err(Error::at(name, cause));
    } else if sheet.is_some() {
        return Err(Error::at(name, "this is not an .xlsx workbook, so it has no sheets"));
    } else {
        let text = decoded(&name, bytes, code_page, notes)?;
        let is_named_table = file.extension().is_some_and(|extension| {
            extension.eq_ignore_ascii_case("csv") || extension.eq_ignore_ascii_case("tsv")
        });
        match text.trim_start().starts_with(['{', '[']) && !is_named_table {
            true => Contents::Json { name, text },
            false => Contents::Grid(delimited::read(&name, &text)?),
        }
    };
    Ok((file.to_owned(), contents))
}

/// A file's own name may hold a `#`, and so may a sheet's.
fn split_sheet(path: &Path) -> (&Path, Option<&str>) {
    let whole = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
    let mut splits =
        whole.match_indices('#').map(|(at, _)| (Path::new(&whole[..at]), Some(&whole[at + 1..])));
    splits.find(|(file, _)| file.is_file()).unwrap_or((path, None))
}

fn decoded(
    name: &str,
    bytes: Vec<u8>,
    code_page: Option<&'static Encoding>,
    notes: &mut Vec<Note>,
) -> Result<String, Error> {
    let (mut text, is_guess) = file::decode(bytes, code_page);
    text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
    let place = |offset| format!("{name}, line {}", file::line_at(&text, offset));
    if let Some(offset) = text.find('\0') {
        let cause = "this is not text (it holds a NUL byte); save it as CSV in UTF-8";
        return Err(Error::at(place(offset), cause));
    }
    if is_guess {
        notes.push(Note::warning(format!(
            "{}: this is not UTF-8, and was read as Windows-1252; \
             if names look wrong, give the code page with --encoding",
            place(text.bytes().position(|byte| !byte.is_ascii()).unwrap_or(0))
        )));
    }
    Ok(text)
}
