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
        let is_json = match file.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv" | "tsv") => false,
            Some("json" | "geojson") => true,
            _ => text.trim_start().starts_with(['{', '[']),
        };
        match is_json {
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
    let (mut text, guessed_from) = file::decode(bytes, code_page);
    text.truncate(text.trim_end_matches(['\0', '\x1a']).len());

    if let Some(offset) = text.find('\0') {
        let cause = "this is not text (it holds a NUL byte); save it as CSV in UTF-8";
        return Err(Error::at(
            format_args!("{name}, line {}", file::line_at(&text, offset)),
            cause,
        ));
    }
    if let Some(line) = guessed_from {
        notes.push(Note::warning(format!(
            "{name}, line {line}: this is not UTF-8, and was read as Windows-1252; \
             if names look wrong, give the code page with --encoding"
        )));
    }
    Ok(text)
}
