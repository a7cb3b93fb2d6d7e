//! Finds the members that another table names.

use std::ops::Range;

use super::List;
use crate::columns::{Index, Side};
use crate::join::matching::unknown;
use crate::join::reading::Reading;

pub(in crate::join) struct Finder<'l> {
    list: &'l List<'l>,
    index: Index<'l>,
    /// The ids of the list's table, if rows of it may have been left out.
    listed: Option<Index<'l>>,
}

impl List<'_> {
    pub(in crate::join) fn finder(&self, reading: &Reading) -> Finder<'_> {
        let listed = self.roster.filter(|_| reading.request.skip_unplaced);
        Finder { list: self, index: self.index(), listed: listed.map(|roster| roster.index()) }
    }
}

impl Finder<'_> {
    pub(in crate::join) fn side(&self) -> Side {
        self.list.side
    }

    pub(in crate::join) fn has_exactly(&self, id: &str) -> bool {
        self.index.exactly(id).is_some()
    }

    /// The member's positions, one for each size. There are none if it has been left out.
    pub(in crate::join) fn find(&self, id: &str) -> Option<Range<usize>> {
        let Some(first) = self.index.get(id) else {
            return self.listed.as_ref()?.get(id).map(|_| 0..0);
        };
        let ids = &self.list.ids[first..];
        Some(first..first + ids.iter().take_while(|id| **id == ids[0]).count())
    }

    /// What to say of an id that is not found.
    pub(in crate::join) fn lacks(&self, id: &str) -> String {
        unknown(id, self.list, &self.index)
    }

    pub(in crate::join) fn hint(&self, id: &str) -> String {
        self.index.hint(id)
    }
}
