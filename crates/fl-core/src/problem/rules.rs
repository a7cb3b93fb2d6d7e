//! The rules that span several sites or clients.

/// Sites among which so many must, or may, open. A site is in at most one group, with all of its
/// sizes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Group {
    name: String,
    sites: Vec<usize>,
    min_open: usize,
    max_open: Option<usize>,
}

impl Group {
    /// A group of the sites at these positions, with no limits.
    pub fn new(name: impl Into<String>, sites: impl IntoIterator<Item = usize>) -> Self {
        let mut sites: Vec<usize> = sites.into_iter().collect();
        sites.sort_unstable();
        sites.dedup();
        Self { name: name.into(), sites, min_open: 0, max_open: None }
    }

    /// Opens at least `count` of the sites, required ones included.
    #[must_use]
    pub fn with_min_open(self, count: usize) -> Self {
        Self { min_open: count, ..self }
    }

    /// Opens at most `count` of the sites. `None` means no limit.
    #[must_use]
    pub fn with_max_open(self, count: impl Into<Option<usize>>) -> Self {
        Self { max_open: count.into(), ..self }
    }

    /// The name used in messages and files.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The positions of the sites, in ascending order.
    pub fn sites(&self) -> &[usize] {
        &self.sites
    }

    /// The fewest of the sites that may be open.
    pub fn min_open(&self) -> usize {
        self.min_open
    }

    /// The most of the sites that may be open.
    pub fn max_open(&self) -> Option<usize> {
        self.max_open
    }
}

/// A promise that a share of all the clients' weight is served from nearby.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ServiceLevel {
    share: f64,
    distance: f64,
}

impl ServiceLevel {
    /// At least `share` of the weight, from 0 to 1, is served from at most `distance` away.
    pub fn new(share: f64, distance: f64) -> Self {
        Self { share, distance }
    }

    /// The least part of all the clients' weight that is served from nearby.
    pub fn share(&self) -> f64 {
        self.share
    }

    /// The farthest that counts as nearby.
    pub fn distance(&self) -> f64 {
        self.distance
    }
}
