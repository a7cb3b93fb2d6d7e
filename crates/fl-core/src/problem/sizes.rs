//! Which positions are sizes of one site.

use std::collections::HashMap;

use super::texts::Texts;

#[derive(Debug)]
pub(super) struct Sizes {
    /// By position; empty for a site that comes in one size.
    pub(super) labels: Vec<String>,
    /// The positions of each site that has several, in ascending order.
    pub(super) sets: Vec<Vec<usize>>,
    /// By position, its place in `sets`.
    pub(super) set_of: Vec<Option<usize>>,
}

impl Sizes {
    /// Positions that share an id are one site. Without ids, none do.
    pub(super) fn new(labels: Vec<String>, ids: Option<&Texts>) -> Self {
        let mut by_id: HashMap<&str, Vec<usize>> = HashMap::new();
        for (position, id) in ids.into_iter().flat_map(Texts::iter).enumerate().take(labels.len()) {
            by_id.entry(id).or_default().push(position);
        }
        let mut sets: Vec<_> = by_id.into_values().filter(|set| set.len() > 1).collect();
        sets.sort_unstable();
        let mut set_of = vec![None; labels.len()];
        for (index, set) in sets.iter().enumerate() {
            set.iter().for_each(|&position| set_of[position] = Some(index));
        }
        Self { labels, sets, set_of }
    }
}
