//! What a sheet shows that its cells do not say: hidden rows, and cells merged over rows. calamine
//! reads neither the first nor, in an .ods, the second.

use std::io::{Cursor, Read};
use std::ops::Range;

use calamine::Dimensions;

use crate::Error;
use crate::formats::packed::Zip;
use crate::formats::xml::{self, Node, Tag};

/// What becomes of the rows that a workbook hides, as its filters do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum HiddenRows {
    /// They count as any other.
    Keep,
    /// They are left out.
    Skip,
}

/// Rows and columns count from 0.
#[derive(Default)]
pub(super) struct Looks {
    /// In order.
    hidden: Vec<Range<u32>>,
    /// The first row, and the columns, of each area that is merged over several rows.
    pub(super) merged: Vec<(u32, Range<u32>)>,
    /// Known from a glance at the text, which spares parsing it once more.
    pub(super) merges_nothing: bool,
}

impl Looks {
    pub(super) fn hides(&self, row: u32) -> bool {
        let at = self.hidden.partition_point(|rows| rows.end <= row);
        self.hidden.get(at).is_some_and(|rows| rows.contains(&row))
    }

    fn hide(&mut self, row: u32, count: u32) {
        self.hidden.push(row..row.saturating_add(count));
    }

    pub(super) fn with_merged(self, areas: &[Dimensions]) -> Self {
        let tall = areas.iter().filter(|area| area.start.0 != area.end.0);
        let merged = tall.map(|area| (area.start.0, area.start.1..area.end.1.saturating_add(1)));
        Self { merged: merged.collect(), ..self }
    }

    pub(super) fn of_xlsx(name: &str, zip: &mut Zip, title: &str) -> Result<Self, Error> {
        let mut looks = Self::default();
        let id =
            find(name, zip, "workbook.xml", ("sheet", "name", title), "id")?.unwrap_or_default();
        let target = find(name, zip, "workbook.xml.rels", ("Relationship", "Id", &id), "Target")?;
        let Some(target) = target else { return Ok(looks) };
        let (sheet, mut next) = (text_of(zip, target.trim_start_matches(['/', '.']))?, 0u32);
        let has = |mark: &str| memchr::memmem::find(sheet.as_bytes(), mark.as_bytes()).is_some();
        looks.merges_nothing = !sheet.is_empty() && !has("mergeCell");
        if !["hidden=\"1", "hidden=\"t", "hidden='1", "hidden='t"].into_iter().any(has) {
            return Ok(looks);
        }
        xml::walk(name, &sheet, |node| {
            if let Node::Open("row", tag) = node {
                let row = number(&tag, "r").map_or(next, |number| number.saturating_sub(1));
                if tag.get("hidden").is_some_and(|value| value == "1" || value == "true") {
                    looks.hide(row, 1);
                }
                next = row.saturating_add(1);
            }
            Ok(())
        })?;
        Ok(looks)
    }

    /// Of every sheet, each with its title.
    pub(super) fn of_ods(name: &str, zip: &mut Zip) -> Result<Vec<(String, Self)>, Error> {
        let (mut all, mut rows, mut column) = (Vec::<(_, Self)>::new(), 0..0u32, 0u32);
        xml::walk(name, &text_of(zip, "content.xml")?, |node| {
            match (node, all.last_mut()) {
                (Node::Open("table", tag), _) => {
                    all.push((tag.get("name").unwrap_or_default(), Self::default()));
                    rows = 0..0;
                }
                (Node::Open("table-row", tag), Some((_, looks))) => {
                    let count = number(&tag, "number-rows-repeated").unwrap_or(1);
                    (rows, column) = (rows.end..rows.end.saturating_add(count), 0);
                    if tag.get("visibility").is_some_and(|value| value != "visible") {
                        looks.hide(rows.start, count);
                    }
                }
                (Node::Open("table-cell" | "covered-table-cell", tag), Some((_, looks))) => {
                    let after = |key| column.saturating_add(number(&tag, key).unwrap_or(1));
                    if number(&tag, "number-rows-spanned").is_some_and(|count| count > 1) {
                        looks.merged.push((rows.start, column..after("number-columns-spanned")));
                    }
                    column = after("number-columns-repeated");
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(all)
    }

    /// Of the sheet at this position. The file is a run of records, each with its kind and length.
    pub(super) fn of_xls(bytes: &[u8], position: usize) -> Option<Self> {
        const SHEET: u16 = 0x85;
        const ROW: u16 = 0x208;
        const END: u16 = 0x0a;
        const IS_HIDDEN: u8 = 0x20;
        let (mut file, mut book) = (cfb::CompoundFile::open(Cursor::new(bytes)).ok()?, Vec::new());
        let stream = file.open_stream("Workbook").or_else(|_| file.open_stream("Book")).ok()?;
        stream.take(bytes.len() as u64).read_to_end(&mut book).ok()?;
        let records = |from: usize| {
            let mut rest = book.get(from..).unwrap_or_default();
            let next = move || {
                let &[a, b, c, d] = rest.split_off(..4)?.first_chunk()?;
                Some((
                    u16::from_le_bytes([a, b]),
                    rest.split_off(..u16::from_le_bytes([c, d]).into())?,
                ))
            };
            std::iter::from_fn(next).take_while(|&(kind, _)| kind != END)
        };
        let (_, sheet) = records(0).filter(|&(kind, _)| kind == SHEET).nth(position)?;
        let mut looks = Self::default();
        for (kind, record) in records(u32::from_le_bytes(*sheet.first_chunk()?) as usize) {
            if kind == ROW && record.get(12)? & IS_HIDDEN != 0 {
                looks.hide(u16::from_le_bytes(*record.first_chunk()?).into(), 1);
            }
        }
        looks.hidden.sort_by_key(|rows| rows.start);
        Some(looks)
    }
}

fn number(tag: &Tag, key: &str) -> Option<u32> {
    tag.get(key)?.parse().ok()
}

/// The part whose path ends so; nothing if there is none.
fn text_of(zip: &mut Zip, end: &str) -> Result<String, Error> {
    let is_it =
        |part: &String| part.replace('\\', "/").to_lowercase().ends_with(&end.to_lowercase());
    let part = zip.parts().into_iter().filter(is_it).min_by_key(String::len);
    let bytes = part.map(|part| zip.read(&part)).transpose()?.unwrap_or_default();
    Ok(crate::file::decode(bytes, Some(encoding_rs::UTF_8)).0)
}

/// The attribute `wanted` of the part's `element` whose `key` is `value`.
fn find(
    name: &str,
    zip: &mut Zip,
    part: &str,
    (element, key, value): (&str, &str, &str),
    wanted: &str,
) -> Result<Option<String>, Error> {
    let mut found = None;
    xml::walk(name, &text_of(zip, part)?, |node| {
        if let Node::Open(own, tag) = node
            && own == element
            && tag.get(key).is_some_and(|own| own == value)
        {
            found = tag.get(wanted);
        }
        Ok(())
    })?;
    Ok(found)
}
