//! A dBASE table, which holds a shapefile's attributes. Its fields are text of fixed width, and are
//! taken as they stand: the `dbase` crate would round ArcGIS's doubles and long ids.

use encoding_rs::{Encoding, UTF_8};
use fl_core::Point;

use super::grid::{Grid, Origin};
use super::rows::{Cell, Rows, trimmed};
use super::text;
use crate::{Error, Note, file, parallel};

/// The length of the file's header, and of each field's after it.
const BLOCK: usize = 32;
const END_OF_FIELDS: u8 = 0x0d;
const DELETED: u8 = b'*';

/// The code pages of the language drivers that GIS programs write.
const DRIVERS: [(u8, u16); 15] = [
    (0x03, 1252),
    (0x13, 932),
    (0x26, 866),
    (0x4d, 936),
    (0x4e, 949),
    (0x4f, 950),
    (0x50, 874),
    (0x65, 866),
    (0x7d, 1255),
    (0x7e, 1256),
    (0xc8, 1250),
    (0xc9, 1251),
    (0xca, 1254),
    (0xcb, 1253),
    (0xcc, 1257),
];

pub(super) struct Attributes<'a> {
    fields: Vec<&'a [u8; BLOCK]>,
    records: Vec<&'a [u8]>,
    encoding: &'static Encoding,
}

/// A table with no shapes.
pub(super) fn read(
    name: &str,
    bytes: &[u8],
    cpg: Option<Vec<u8>>,
    code_page: Option<&'static Encoding>,
    notes: &mut Vec<Note>,
) -> Result<Grid, Error> {
    Attributes::new(name, bytes, cpg, code_page, notes)?.grid(name, &[], Origin::Records)
}

fn width(field: &[u8; BLOCK]) -> usize {
    field[16].into()
}

impl<'a> Attributes<'a> {
    /// `cpg` is the file that names the code page; the user's `code_page` goes before it.
    pub(super) fn new(
        name: &str,
        bytes: &'a [u8],
        cpg: Option<Vec<u8>>,
        code_page: Option<&'static Encoding>,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Error> {
        let mut attributes =
            Self::split(bytes).ok_or_else(|| Error::at(name, "the .dbf is damaged or cut off"))?;
        let is_ascii =
            attributes.names().chain(attributes.records.iter().copied()).all(<[u8]>::is_ascii);
        if !is_ascii && !attributes.texts().all(is_utf8) {
            let declared =
                || text::code_page(&String::from_utf8_lossy(&cpg?)).filter(|&named| named != UTF_8);
            let driver =
                || codepage::to_encoding(DRIVERS.iter().find(|driver| driver.0 == bytes[29])?.1);
            attributes.encoding =
                code_page.or_else(declared).or_else(driver).unwrap_or_else(|| {
                    let all = Vec::from_iter(attributes.texts().map(<[u8]>::trim_ascii));
                    let found = file::encoding_of(&all.join(&b'\n'), None);
                    notes.extend(text::detected(name, found));
                    found
                });
        }
        Ok(attributes)
    }

    fn split(bytes: &'a [u8]) -> Option<Self> {
        let header: &[u8; BLOCK] = bytes.first_chunk()?;
        let count = u32::from_le_bytes(*header[4..].first_chunk()?) as usize;
        let [start, length] =
            [8, 10].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
        let blocks = bytes.get(BLOCK..start)?.as_chunks().0.iter();
        let fields: Vec<_> = blocks.take_while(|field| field[0] != END_OF_FIELDS).collect();
        // Each record starts with its mark of deletion.
        if fields.iter().copied().map(width).sum::<usize>() >= length {
            return None;
        }
        let records = bytes[start..].get(..count.checked_mul(length)?)?.chunks(length).collect();
        Some(Self { fields, records, encoding: UTF_8 })
    }

    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    /// The records that are not deleted, each followed by its point if there are `points`.
    pub(super) fn grid(&self, name: &str, points: &[Point], origin: Origin) -> Result<Grid, Error> {
        let width = self.fields.len();
        let share = self.len().div_ceil(parallel::threads_for(self.len() * width)).max(1);
        let run = |first: usize| {
            let (mut rows, records) = (Rows::new(name), first..self.len().min(first + share));
            for record in records.filter(|&record| self.records[record][0] != DELETED) {
                self.push(record, &mut rows)?;
                if let Some(point) = points.get(record) {
                    rows.push_number(width, point.x)?;
                    rows.push_number(width + 1, point.y)?;
                }
                rows.end_row(record + 1, 0)?;
            }
            Ok(rows)
        };
        let runs = parallel::map((0..self.len()).step_by(share), run);
        let mut grid =
            Grid::of_runs(name, runs.into_iter().collect::<Result<_, Error>>()?, origin)?;
        grid.headings = Some(self.headings());
        Ok(grid)
    }

    /// The type and the bytes of each of a record's fields.
    fn cells(&self, record: usize) -> impl Iterator<Item = (u8, &'a [u8])> {
        self.fields.iter().scan(&self.records[record][1..], |rest, field| {
            Some((field[11], rest.split_off(..width(field))?))
        })
    }

    fn names(&self) -> impl Iterator<Item = &'a [u8]> {
        self.fields.iter().map(|field| before_nul(&field[..11]))
    }

    fn texts(&self) -> impl Iterator<Item = &'a [u8]> {
        let cells = (0..self.len()).flat_map(|record| self.cells(record));
        self.names()
            .chain(cells.filter(|&(kind, _)| kind == b'C').map(|(_, bytes)| before_nul(bytes)))
    }

    fn headings(&self) -> Vec<String> {
        self.names()
            .map(|name| trimmed(&self.encoding.decode_without_bom_handling(name).0).into())
            .collect()
    }

    fn push(&self, record: usize, rows: &mut Rows) -> Result<(), Error> {
        for (column, (kind, bytes)) in self.cells(record).enumerate() {
            let text = self.encoding.decode_without_bom_handling(unpadded(bytes)).0;
            match (kind, bytes) {
                (b'N' | b'F', _) => rows.push(column, Cell::number(bare_number(&text))),
                (b'L', b"?") => Ok(()),
                (b'I', &[a, b, c, d]) => {
                    rows.push_number(column, i32::from_le_bytes([a, b, c, d]).into())
                }
                (b'B' | b'O', _) if let Ok(bytes) = bytes.try_into() => {
                    rows.push_number(column, f64::from_le_bytes(bytes))
                }
                (b'C' | b'L', _) => rows.push(column, Cell::text(&text)),
                _ => rows.push(column, Cell::text("(a date or a memo)")),
            }?;
        }
        Ok(())
    }
}

/// A field's width may cut its last letter short.
fn is_utf8(bytes: &[u8]) -> bool {
    str::from_utf8(bytes)
        .err()
        .is_none_or(|error| error.error_len().is_none() && !bytes[..error.valid_up_to()].is_ascii())
}

fn before_nul(bytes: &[u8]) -> &[u8] {
    &bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())]
}

/// A field is often far wider than its text, so the spaces after that go eight at a time.
fn unpadded(bytes: &[u8]) -> &[u8] {
    let mut text = before_nul(bytes);
    while let Some((rest, b"        ")) = text.split_last_chunk() {
        text = rest;
    }
    text.trim_ascii_end()
}

/// Without the zeros that fill the field, which an id must not keep. Stars mark an empty cell.
fn bare_number(text: &str) -> &str {
    let text = text.trim_matches([' ', '*']);
    match text.contains('.') && !text.contains(['e', 'E']) {
        true => text.trim_end_matches('0').trim_end_matches('.'),
        false => text,
    }
}
