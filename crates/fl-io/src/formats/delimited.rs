//! CSV and its relatives.

use std::collections::HashMap;

use csv::{Reader, ReaderBuilder, StringRecord};

use super::grid::{Grid, Origin};
use super::rows::{CELL_BYTES, Cell, Rows};
use crate::{Error, limits, parallel};

/// In order of preference: a comma is the likeliest to turn up inside a cell.
const DELIMITERS: [u8; 4] = *b"\t;|,";

/// The rows that the delimiter is judged on.
const SAMPLE_ROWS: usize = 40;

pub(super) fn read(name: &str, text: &str) -> Result<Grid, Error> {
    let (declared, start) = declared_delimiter(text).unzip();
    let text = &text[start.unwrap_or(0)..];
    refuse_endless_rows(name, text)?;
    if declared.is_none() && is_spaced_matrix(text) {
        return read(name, &with_commas(text));
    }
    let delimiter = declared.or_else(|| likeliest_delimiter(text)).unwrap_or(b',');
    let line_end = if text.contains('\n') { b'\n' } else { b'\r' };
    let parse = |piece| run(name, piece, delimiter, line_end);
    let pieces = pieces(text, parallel::threads_for(text.len() / CELL_BYTES));
    let is_whole = pieces.len() == 1;
    // A cut inside a quoted cell leaves its quote open. That, like any fault, is read again whole.
    let runs = match parallel::map(pieces, parse).into_iter().collect::<Result<Vec<_>, _>>() {
        Err(_) if !is_whole => vec![parse(text)?],
        runs => runs?,
    };
    let numbered = runs.into_iter().scan(0, |lines_before, (mut rows, lines)| {
        rows.lines_before = *lines_before;
        *lines_before += lines;
        Some(rows)
    });
    let mut grid = Grid::of_runs(name, numbered.collect(), Origin::Delimited(delimiter))?;
    grid.lacks_last_line_end = !text.ends_with(['\r', '\n']);
    Ok(grid)
}

/// About equal pieces of whole lines.
fn pieces(mut text: &str, count: usize) -> Vec<&str> {
    let mut pieces = Vec::new();
    for left in (2..=count).rev() {
        let from = text.len() / left;
        let Some(end) = text.as_bytes()[from..].iter().position(|&byte| byte == b'\n') else {
            break;
        };
        let (piece, rest) = text.split_at(from + end + 1);
        pieces.push(piece);
        text = rest;
    }
    pieces.push(text);
    pieces
}

/// The rows of `text`, and the number of its lines.
fn run(name: &str, text: &str, delimiter: u8, line_end: u8) -> Result<(Rows, usize), Error> {
    let (mut rows, mut reader, mut record) =
        (Rows::new(name), reader(text, delimiter), StringRecord::new());
    let lines_in = |part: &str| part.bytes().filter(|&byte| byte == line_end).count();
    let (mut line, mut offset) = (1, 0);
    rows.reserve(text.len());
    while reader.read_record(&mut record).map_err(|error| Error::at(name, error))? {
        let end = reader.position().byte() as usize;
        let raw = text[offset..end].trim_start_matches(['\r', '\n']);
        line += lines_in(&text[offset..end - raw.len()]);
        // Most rows are their cells, each with a delimiter or the line's end after it.
        let is_last = end == text.len();
        let is_unquoted = !is_last && raw.len() == record.as_slice().len() + record.len();
        if !is_unquoted
            && (!has_closed_quotes(raw, &record) || (is_last && ends_in_a_quote(raw, delimiter)))
        {
            let cause = "a quote opens here and is not closed where its cell ends";
            return Err(Error::at(format_args!("{name}, line {line}"), cause));
        }
        for (column, field) in record.iter().enumerate() {
            rows.push(column, Cell::text(unwrapped(field)))?;
        }
        rows.end_row(line, record.len())?;
        line += lines_in(if is_unquoted { &raw[raw.len() - 1..] } else { raw });
        offset = end;
    }
    Ok((rows, line - 1 + lines_in(&text[offset..])))
}

fn reader(text: &str, delimiter: u8) -> Reader<&[u8]> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// The parser makes room for every cell of a row before it can be counted.
fn refuse_endless_rows(name: &str, text: &str) -> Result<(), Error> {
    // A line that long takes in a whole block of half its length.
    if text.as_bytes().chunks_exact(limits::COLUMNS / 2).all(|block| block.contains(&b'\n')) {
        return Ok(());
    }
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
fn likeliest_delimiter(text: &str) -> Option<u8> {
    let rows = delimiters_by_row(text);
    let score = |which: usize| {
        let mut rows_by_count = HashMap::new();
        for counts in rows.iter().filter(|counts| counts[which] > 0) {
            *rows_by_count.entry(counts[which]).or_insert(0) += 1;
        }
        rows_by_count.values().sum::<usize>() + rows_by_count.values().max().unwrap_or(&0)
    };
    let best = (0..DELIMITERS.len()).rev().max_by_key(|&which| score(which))?;
    (score(best) > 0).then_some(DELIMITERS[best])
}

/// How often each delimiter stands outside quotes in each of the first rows. A quote may open after
/// any of them, so that what a quoted cell holds speaks for none.
fn delimiters_by_row(text: &str) -> Vec<[usize; DELIMITERS.len()]> {
    let (mut rows, mut counts) = (Vec::new(), [0; DELIMITERS.len()]);
    let (mut is_quoted, mut may_open, mut is_blank) = (false, true, true);
    for byte in text.bytes() {
        let which = DELIMITERS.iter().position(|&delimiter| delimiter == byte);
        let ends_line = matches!(byte, b'\r' | b'\n');
        match which {
            // Of a doubled quote, the first closes and the second opens again.
            _ if byte == b'"' && (is_quoted || may_open) => {
                (is_quoted, may_open) = (!is_quoted, true)
            }
            _ if is_quoted => {}
            Some(which) => (counts[which], may_open) = (counts[which] + 1, true),
            None if ends_line && rows.len() == SAMPLE_ROWS => break,
            None if ends_line && !is_blank => {
                rows.push(std::mem::take(&mut counts));
                may_open = true;
            }
            None => may_open = ends_line,
        }
        is_blank = ends_line;
    }
    rows.push(counts);
    rows
}

/// Whether the text is rows of numbers between spaces, as NumPy and MATLAB write them.
fn is_spaced_matrix(text: &str) -> bool {
    let lines = || uncommented(text).filter(|line| !line.is_empty()).take(SAMPLE_ROWS);
    let is_numbers = |line: &str| {
        line.contains(' ')
            && !line.contains('\t')
            && line.split_whitespace().all(|word| word.parse::<f64>().is_ok())
    };
    lines().count() > 1 && lines().all(is_numbers)
}

/// The lines, trimmed, with those that are comments left blank.
fn uncommented(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| if line.starts_with('#') { "" } else { line.trim() })
}

fn with_commas(text: &str) -> String {
    uncommented(text)
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(",") + "\n")
        .collect()
}

/// Whether the last row stops inside a quoted cell, as that of a cut-off file may. The parser lets
/// that pass, but would swallow a further row.
fn ends_in_a_quote(raw: &str, delimiter: u8) -> bool {
    raw.contains('"') && reader(&format!("{raw}\nfurther"), delimiter).byte_records().count() == 1
}

/// The parser lets a stray quote swallow the rows that follow it. A cell that truly spans lines
/// stands in the file between a pair of quotes.
fn has_closed_quotes(raw: &str, record: &StringRecord) -> bool {
    if memchr::memchr2(b'\r', b'\n', record.as_slice().as_bytes()).is_none() {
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
