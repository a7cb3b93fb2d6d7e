/// A direction of travel, relative to the order of a way's nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Forward,
    Backward,
}

/// The tags of one node or way.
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

    pub(super) fn get(&self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
    }

    pub(super) fn is(&self, key: &str, values: &[&str]) -> bool {
        self.get(key).is_some_and(|value| values.contains(&value))
    }

    /// The value of `key:forward` or `key:backward`, or else of `key`.
    pub(super) fn directed(&self, key: &str, side: Option<Side>) -> Option<&'a str> {
        let suffix = match side {
            Some(Side::Forward) => ":forward",
            Some(Side::Backward) => ":backward",
            None => "",
        };
        let directed = self.0.iter().find(|tag| tag.0.strip_suffix(suffix) == Some(key));
        directed.map(|tag| tag.1).or_else(|| self.get(key))
    }
}
