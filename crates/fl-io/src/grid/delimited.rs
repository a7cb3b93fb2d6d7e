//! CSV and its relatives.

use std::collections::HashMap;

use csv::{ByteRecord, Reader, ReaderBuilder, StringRecord};

use super::{Cell, Grid, Origin};
use crate::{Error, limits};

/// In order of preference: a comma is the likeliest to turn up inside a cell.
const DELIMITERS: [u8; 4] = *b"\t;|,";

/// The rows that the delimiter is judged on.
const SAMPLE_ROWS: usize = 40;

pub(super) fn read(name: &str, text: &str) -> Result<Grid, Error> {
    let (declared, start) = declared_delimiter(text).unzip();
    let text = &text[start.unwrap_or(0)..];
    refuse_endless_rows(name, text)?;
    let delimiter = declared.unwrap_or_else(|| likeliest_delimiter(text));
    let mut grid = Grid::new(name, Origin::Delimited(delimiter));
    let (mut reader, mut record) = (reader(text, delimiter), StringRecord::new());
    let line_end = if text.contains('\n') { b'\n' } else { b'\r' };
    let lines_in = |part: &[u8]| part.iter().filter(|&&byte| byte == line_end).count();
    let (mut line, mut offset) = (1, 0);
    while reader.read_record(&mut record).map_err(|error| grid.error(error))? {
        let end = reader.position().byte() as usize;
        let raw = text[offset..end].trim_start_matches(['\r', '\n']);
        line += lines_in(&text.as_bytes()[offset..end - raw.len()]);
        if !has_closed_quotes(raw, &record) {
            let cause = "a quote opens here and is not closed where its cell ends";
            return Err(Error::at(format_args!("{name}, line {line}"), cause));
        }
        for (column, field) in record.iter().enumerate() {
            grid.push(column, Cell { text: unwrapped(field), is_number: false })?;
        }
        grid.end_row(line, record.len())?;
        (line, offset) = (line + lines_in(raw.as_bytes()), end);
    }
    Ok(grid)
}

fn reader(text: &str, delimiter: u8) -> Reader<&[u8]> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// The parser makes room for every cell of a row before it can be counted.
fn refuse_endless_rows(name: &str, text: &str) -> Result<(), Error> {
    for line in text.split('\n').filter(|line| line.len() > limits::COLUMNS) {
        let count = |part: &str, delimiter| part.bytes().filter(|&byte| byte == delimiter).count();
        let is_endless = |part| DELIMITERS.iter().any(|&d| count(part, d) >= limits::COLUMNS);
        if line.split('\r').any(is_endless) {
            let cause = format!("the table is past the limit of {} columns", limits::COLUMNS);
            return Err(Error::at(name, cause));
        }
    }
    Ok(())
}

/// Excel's `sep=;` line: the delimiter, and where the line ends.
fn declared_delimiter(text: &str) -> Option<(u8, usize)> {
    let line = text.split(['\r', '\n']).next()?;
    let (key, rest) = line.trim_start_matches('"').as_bytes().split_at_checked(4)?;
    let (&delimiter, padding) = rest.split_first()?;
    let is_alone = padding.iter().all(|byte| [delimiter, b'"', b' '].contains(byte));
    (key.eq_ignore_ascii_case(b"sep=") && delimiter.is_ascii() && is_alone)
        .then_some((delimiter, line.len()))
}

/// The delimiter that splits the most rows, and the most of them alike.
fn likeliest_delimiter(text: &str) -> u8 {
    let score = |delimiter: u8| {
        let (mut reader, mut record) = (reader(text, delimiter), ByteRecord::new());
        let mut rows_by_width = HashMap::new();
        for _ in 0..SAMPLE_ROWS {
            if reader.read_byte_record(&mut record).unwrap_or(false) && record.len() > 1 {
                *rows_by_width.entry(record.len()).or_insert(0) += 1;
            }
        }
        rows_by_width.values().sum::<usize>() + rows_by_width.values().max().unwrap_or(&0)
    };
    let scored = DELIMITERS.iter().rev().map(|&delimiter| (score(delimiter), delimiter));
    scored
        .max_by_key(|&(score, _)| score)
        .filter(|&(score, _)| score > 0)
        .map_or(b',', |best| best.1)
}

/// The parser lets a stray quote swallow the rows that follow it. A cell that truly spans lines
/// stands in the file between a pair of quotes.
fn has_closed_quotes(raw: &str, record: &StringRecord) -> bool {
    if !raw.contains('"') {
        return true;
    }
    let mut rest = raw;
    record.iter().filter(|field| field.contains(['\r', '\n'])).all(|field| {
        let written = format!("\"{}\"", field.trim_end_matches(' ').replace('"', "\"\""));
        let padded = || format!("\"{}\"", field.replace('"', "\"\""));
        let split = rest.split_once(&padded()).or_else(|| rest.split_once(&written));
        split.map(|(_, after)| rest = after).is_some()
    })
}

/// Strips the quotes that the parser leaves after a space, and those of `="08302"`.
fn unwrapped(field: &str) -> &str {
    if !field.starts_with([' ', '=']) {
        return field;
    }
    let inner = field[1..].trim_matches(' ').strip_prefix('"').and_then(|s| s.strip_suffix('"'));
    inner.filter(|inner| !inner.contains('"')).unwrap_or(field)
}
