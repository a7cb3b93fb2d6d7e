//! Cells kept column by column in their own types, as data frames and Parquet deliver them.

use std::sync::OnceLock;

use super::rows::{Cell, trimmed};
use crate::number::Exact;

/// Numbers are spelled out this many at a time, and only where an id or a message needs one.
const SPELLED_AT_ONCE: usize = 256;

/// The whole number that marks an empty cell.
pub(super) const NO_INTEGER: i64 = i64::MIN;

/// Strings, end to end.
#[derive(Debug, Default)]
pub(super) struct Strings {
    text: String,
    ends: Vec<usize>,
}

impl Strings {
    /// Adds `text`, and returns its position.
    pub(super) fn push(&mut self, text: &str) -> u32 {
        self.text.push_str(trimmed(text));
        self.ends.push(self.text.len());
        self.ends.len() as u32 - 1
    }

    /// The string at a position; nothing past the end.
    #[inline]
    pub(super) fn get(&self, at: usize) -> &str {
        let Some(&end) = self.ends.get(at) else { return "" };
        &self.text[at.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }
}

#[derive(Debug)]
pub(super) enum Values {
    /// NaN marks an empty cell.
    Numbers(Vec<f64>),
    /// Lengths of time, with NaN for an empty cell.
    Minutes(Vec<f64>),
    /// Apart from other numbers, because an id may have more digits than a float.
    Integers(Vec<i64>),
    /// Each cell's position among the strings, which may repeat. One past their end is empty.
    Texts(Strings, Vec<u32>),
}

impl Values {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Numbers(values) | Self::Minutes(values) => values.len(),
            Self::Integers(values) => values.len(),
            Self::Texts(_, codes) => codes.len(),
        }
    }
}

#[derive(Debug)]
pub(super) struct Typed {
    values: Values,
    spellings: Vec<OnceLock<Box<Strings>>>,
}

impl Typed {
    pub(super) fn new(values: Values) -> Self {
        let blocks = values.len().div_ceil(SPELLED_AT_ONCE);
        Self { values, spellings: (0..blocks).map(|_| OnceLock::new()).collect() }
    }

    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    pub(super) fn holds_minutes(&self) -> bool {
        matches!(self.values, Values::Minutes(_))
    }

    pub(super) fn holds_integers(&self) -> bool {
        matches!(self.values, Values::Integers(_))
    }

    /// A cell of a column of numbers, with NaN if it is empty.
    #[inline]
    pub(super) fn number(&self, row: usize) -> Option<f64> {
        match &self.values {
            Values::Numbers(values) | Values::Minutes(values) => Some(values[row]),
            Values::Integers(values) if values[row] == NO_INTEGER => Some(f64::NAN),
            Values::Integers(values) => Some(values[row] as f64),
            Values::Texts(..) => None,
        }
    }

    /// Cells with the same key have the same text.
    #[inline]
    pub(super) fn key(&self, row: usize) -> u64 {
        match &self.values {
            Values::Numbers(values) | Values::Minutes(values) => values[row].to_bits(),
            Values::Integers(values) => values[row] as u64,
            Values::Texts(_, codes) => codes[row].into(),
        }
    }

    #[inline]
    pub(super) fn is_empty(&self, row: usize) -> bool {
        self.number(row).map_or_else(|| self.cell(row).text.is_empty(), f64::is_nan)
    }

    #[inline]
    pub(super) fn cell(&self, row: usize) -> Cell<'_> {
        if let Values::Texts(strings, codes) = &self.values {
            return Cell::text(strings.get(codes[row] as usize));
        }
        let (block, place) = (row / SPELLED_AT_ONCE, row % SPELLED_AT_ONCE);
        Cell::number(
            self.spellings[block].get_or_init(|| self.spelled_from(row - place)).get(place),
        )
    }

    fn spelled_from(&self, first: usize) -> Box<Strings> {
        let mut strings = Box::<Strings>::default();
        for row in first..self.len().min(first + SPELLED_AT_ONCE) {
            match &self.values {
                Values::Numbers(values) | Values::Minutes(values) if !values[row].is_nan() => {
                    Exact(values[row]).spelled(|text| strings.push(text))
                }
                Values::Integers(values) if values[row] != NO_INTEGER => {
                    strings.push(itoa::Buffer::new().format(values[row]))
                }
                _ => strings.push(""),
            };
        }
        strings
    }
}
