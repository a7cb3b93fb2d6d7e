//! Finds a row by its id.

use std::cell::OnceCell;
use std::collections::HashMap;

use crate::error::quoted;
use crate::file;

pub(crate) struct Index<'a> {
    exact: HashMap<&'a str, usize>,
    /// `None` where two ids fold to one.
    folded: OnceCell<HashMap<String, Option<usize>>>,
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
        Ok(Self { exact, folded: OnceCell::new() })
    }

    pub(crate) fn exactly(&self, id: &str) -> Option<usize> {
        self.exact.get(id).copied()
    }

    /// The position of `id`, or else of the only id that differs from it by case or spacing alone.
    pub(crate) fn get(&self, id: &str) -> Option<usize> {
        self.exactly(id).or_else(|| {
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
