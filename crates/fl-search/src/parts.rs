//! Parts of a problem that nothing links. Searched one by one, their trees add up, where in one
//! search they would multiply.

use rayon::prelude::*;

use crate::task::Task;

/// The turn that a part gets at least.
const SHORTEST_TURN: u64 = 100_000_000;

/// Gives each unfinished part a turn about as long as its work so far, or the `most` work. The
/// parts run side by side if `is_parallel`.
pub fn advance_parts(parts: Vec<&mut Task>, most: u64, is_parallel: bool) {
    let advance = |part: &mut Task| part.turn(part.work().max(SHORTEST_TURN).min(most));
    match is_parallel {
        true => parts.into_par_iter().for_each(advance),
        false => parts.into_iter().for_each(advance),
    }
}

/// Union-find, in which each set is led by its least member.
#[derive(Debug, Clone)]
pub struct DisjointSets {
    parents: Vec<usize>,
    count: usize,
}

impl DisjointSets {
    /// Each of `count` members in a set of its own.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count).collect(), count }
    }

    /// The number of sets.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The least member of the set of `member`.
    pub fn leader(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// Joins the sets of all the `members`.
    pub fn join(&mut self, members: impl IntoIterator<Item = usize>) {
        let mut members = members.into_iter();
        let Some(first) = members.next() else { return };
        for member in members {
            let (one, other) = (self.leader(first), self.leader(member));
            self.parents[one.max(other)] = one.min(other);
            self.count -= usize::from(one != other);
        }
    }
}
