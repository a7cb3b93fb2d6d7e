//! Ids and names, kept end to end: a million of them are two allocations.

#[derive(Debug, Default)]
pub(crate) struct Texts {
    joined: String,
    ends: Vec<usize>,
}

impl Texts {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn get(&self, position: usize) -> Option<&str> {
        let end = *self.ends.get(position)?;
        let start = position.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.joined[start..end])
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).filter_map(|position| self.get(position))
    }
}

impl<Text: AsRef<str>> FromIterator<Text> for Texts {
    fn from_iter<All: IntoIterator<Item = Text>>(all: All) -> Self {
        let mut joined = String::new();
        let append = |text: Text| {
            joined.push_str(text.as_ref());
            joined.len()
        };
        let ends = all.into_iter().map(append).collect();
        Self { joined, ends }
    }
}
