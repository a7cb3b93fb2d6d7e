use std::cmp::Ordering;

/// An item for a heap, which yields the greatest rank first.
pub(crate) struct Ranked<T> {
    pub(crate) rank: f64,
    pub(crate) item: T,
}

impl<T> Ranked<T> {
    pub(crate) fn new(rank: f64, item: T) -> Self {
        Self { rank, item }
    }
}

impl<T> Ord for Ranked<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank.total_cmp(&other.rank)
    }
}

impl<T> PartialOrd for Ranked<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Ranked<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Ranked<T> {}
