//! A named figure, and a titled list of them.

use serde::Serialize;

use crate::text::whole;

/// A list of clients or sites names no more than this many.
pub(super) const MOST_ENTRIES: usize = 2000;

#[derive(Serialize)]
pub(super) struct Figure {
    name: String,
    value: String,
    unit: String,
}

pub(super) fn figure(name: impl Into<String>, value: impl Into<String>) -> Figure {
    Figure { name: name.into(), value: value.into(), unit: String::new() }
}

impl Figure {
    pub(super) fn with_unit(self, unit: impl Into<String>) -> Self {
        Self { unit: unit.into(), ..self }
    }
}

#[derive(Serialize)]
pub(super) struct Roll {
    title: &'static str,
    note: String,
    entries: Vec<Figure>,
}

impl Roll {
    pub(super) fn new(
        title: &'static str,
        mut note: String,
        entries: impl ExactSizeIterator<Item = Figure>,
    ) -> Option<Self> {
        if entries.len() > MOST_ENTRIES {
            note += &format!(
                " The first {} are listed, and the plan’s tables have all.",
                whole(MOST_ENTRIES)
            );
        }
        (entries.len() > 0).then(|| Self {
            title,
            note,
            entries: entries.take(MOST_ENTRIES).collect(),
        })
    }
}
