//! Tags, and which of them speaks to one traveller.

use super::{Travel, condition};

/// A direction of travel, relative to the order of a way's nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Forward,
    Backward,
}

/// Whom a tag is read for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Traveller {
    pub(super) travel: Travel,
    /// `None` at a node.
    pub(super) side: Option<Side>,
    /// The trip starts or ends here.
    pub(super) is_local: bool,
}

impl Traveller {
    pub(super) fn passing(travel: Travel, side: Option<Side>) -> Self {
        Self { travel, side, is_local: false }
    }

    pub(super) fn local(self) -> Self {
        Self { is_local: true, ..self }
    }
}

/// What the most specific tag says.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ruling<T> {
    pub(super) value: T,
    /// The tag is about this kind of traveller, rather than everyone or every vehicle.
    pub(super) is_specific: bool,
}

/// The tags of one node, way or relation.
#[derive(Debug, Default)]
pub(crate) struct Tags<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Tags<'a> {
    /// Replaces the tags, keeping the allocation.
    pub(crate) fn refill(&mut self, tags: impl Iterator<Item = (&'a str, &'a str)>) -> &Self {
        self.0.clear();
        self.0.extend(tags);
        self
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(super) fn get(&self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
    }

    #[inline]
    pub(super) fn is(&self, key: &str, values: &[&str]) -> bool {
        self.get(key).is_some_and(|value| values.contains(&value))
    }

    /// The rest of each key that starts with `start`, and its value.
    #[inline]
    pub(super) fn under(&self, start: &str) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.0.iter().filter_map(move |tag| Some((tag.0.strip_prefix(start)?, tag.1)))
    }

    /// The values of `key`, and of `key:left`, `key:right` and `key:both`.
    pub(super) fn on_either_side(&self, key: &str) -> impl Iterator<Item = &'a str> {
        let is_side = |rest| matches!(rest, "" | ":left" | ":right" | ":both");
        self.under(key).filter(move |tag| is_side(tag.0)).map(|tag| tag.1)
    }

    /// Of the tags `key[:mode][:direction][:conditional]` that apply and can be `read`, the most
    /// specific: by mode, then by direction, then by condition. `access` leaves its own name out.
    #[inline]
    pub(super) fn ruling<T>(
        &self,
        key: &str,
        who: Traveller,
        read: impl Fn(&str) -> Option<T>,
    ) -> Option<Ruling<T>> {
        let modes = who.travel.modes();
        let applying = self.0.iter().filter_map(|&(name, text)| {
            let qualifiers = match name.strip_prefix(key) {
                Some("") => "",
                Some(rest) => rest.strip_prefix(':')?,
                None if key == "access" && modes.iter().any(|mode| name.starts_with(mode)) => name,
                None => return None,
            };
            let (mut mode, mut is_directed, mut is_conditional) = (modes.len(), false, false);
            for part in qualifiers.split_terminator(':') {
                match (part, who.side) {
                    ("forward", Some(Side::Forward)) | ("backward", Some(Side::Backward)) => {
                        is_directed = true;
                    }
                    ("conditional", _) => is_conditional = true,
                    _ => mode = modes.iter().position(|&mode| mode == part)?,
                }
            }
            let value = read(if is_conditional { condition::value(text, who)? } else { text })?;
            Some(((mode, !is_directed, !is_conditional), value))
        });
        let ((mode, ..), value) = applying.min_by_key(|found| found.0)?;
        Some(Ruling { value, is_specific: modes.get(mode).is_some_and(|&mode| mode != "vehicle") })
    }
}
