//! Finds a row by its id.

use std::hash::{BuildHasher, Hash};
use std::sync::OnceLock;

use foldhash::{HashMap, HashMapExt};

use super::table::Table;
use crate::error::quoted;
use crate::file;
use crate::sheet::unguarded;

/// The positions of some ids.
pub struct Index<'a> {
    exact: HashMap<&'a str, usize>,
    /// `None` where two ids fold to one.
    folded: OnceLock<HashMap<String, Option<usize>>>,
}

impl<'a> Index<'a> {
    /// Fails with the positions of the first id that repeats.
    pub(crate) fn new(ids: impl Iterator<Item = &'a str>) -> Result<Self, (usize, usize)> {
        let mut exact = HashMap::with_capacity(ids.size_hint().0);
        for (position, id) in ids.enumerate() {
            if let Some(first) = exact.insert(id, position) {
                return Err((first, position));
            }
        }
        Ok(Self { exact, folded: OnceLock::new() })
    }

    /// Finds the first of each id that repeats.
    pub fn of_first(ids: impl Iterator<Item = &'a str>) -> Self {
        let mut exact = HashMap::with_capacity(ids.size_hint().0);
        for (position, id) in ids.enumerate() {
            exact.entry(id).or_insert(position);
        }
        Self { exact, folded: OnceLock::new() }
    }

    pub(crate) fn exactly(&self, id: &str) -> Option<usize> {
        self.exact.get(id).copied()
    }

    /// The position of `id`, or else of the only id that differs from it by case or spacing alone.
    /// An id may bear the apostrophe with which our own CSV files guard it.
    pub fn get(&self, id: &str) -> Option<usize> {
        self.exactly(id).or_else(|| self.exactly(unguarded(id)?)).or_else(|| {
            let folded = self.folded.get_or_init(|| {
                let mut folded = HashMap::new();
                for (id, &position) in &self.exact {
                    let entry = folded.entry(file::folded(id));
                    entry.and_modify(|only| *only = None).or_insert(Some(position));
                }
                folded
            });
            *folded.get(&file::folded(id))?
        })
    }

    /// A hint if the unknown `id` is a known one that a spreadsheet took for a number.
    pub(crate) fn hint(&self, id: &str) -> String {
        let value = id.parse::<f64>().ok();
        let twins =
            self.exact.keys().filter(|known| value.is_some() && known.parse().ok() == value);
        twins.min().map_or_else(String::new, |twin| {
            format!("; ids are text, so it is not {}", quoted(twin))
        })
    }
}

/// The rows of the first id in a column that repeats.
pub(crate) fn first_repeat(table: &Table, column: usize) -> Option<(usize, usize)> {
    // Sorting a long column's hashes is far quicker than indexing it, and seldom leaves a doubt.
    let hasher = foldhash::quality::FixedState::default();
    let mut hashes: Vec<u64> = match table.keys(column) {
        Some(keys) if table.grid.holds_integers(column) => keys.collect(),
        _ => table.texts(column).map(|id| hasher.hash_one(id)).collect(),
    };
    hashes.sort_unstable();
    let may_repeat = hashes.windows(2).any(|pair| pair[0] == pair[1]);
    may_repeat.then(|| Index::new(table.texts(column)).err())?
}

/// The distinct values of a column, in order of first appearance.
pub(crate) struct Distinct {
    /// The row in which each first appears.
    pub(crate) first_rows: Vec<usize>,
    /// Each row's position among them.
    pub(crate) positions: Vec<u32>,
}

impl Distinct {
    pub(crate) fn in_column(table: &Table, column: usize) -> Self {
        let Some(keys) = table.keys(column) else { return Self::of(table.texts(column)) };
        // Different keys may still have the same text.
        let Self { first_rows, mut positions } = Self::of(keys);
        let merged = Self::of(first_rows.iter().map(|&row| table.cell(row, column).text));
        if merged.first_rows.len() < first_rows.len() {
            positions
                .iter_mut()
                .for_each(|position| *position = merged.positions[*position as usize]);
        }
        Self { first_rows: merged.first_rows.iter().map(|&at| first_rows[at]).collect(), positions }
    }

    pub(crate) fn of<Key: Copy + Eq + Hash>(keys: impl Iterator<Item = Key>) -> Self {
        let (mut distinct, mut first_rows, mut known, mut last) =
            (Vec::new(), Vec::new(), HashMap::new(), 0);
        let position = |(row, key)| {
            // In a sorted table a key is the last one or the next, and needs no hashing.
            let near = (last..last + 2).find(|&position| distinct.get(position) == Some(&key));
            last = near.unwrap_or_else(|| {
                *known.entry(key).or_insert_with(|| {
                    distinct.push(key);
                    first_rows.push(row);
                    distinct.len() - 1
                })
            });
            last as u32
        };
        let positions = keys.enumerate().map(position).collect();
        Self { first_rows, positions }
    }
}
