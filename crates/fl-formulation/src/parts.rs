//! What a program is made of.

use std::fmt;

/// The name of a row or column: a word, then any positions counted from 1, as in `share_2_7`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Name {
    stem: &'static str,
    /// From 1; 0 where there is none.
    numbers: [u32; 2],
}

impl Name {
    pub(crate) fn new(stem: &'static str, positions: &[usize]) -> Self {
        let number = |index: usize| positions.get(index).map_or(0, |&at| at as u32 + 1);
        Self { stem, numbers: [number(0), number(1)] }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.stem)?;
        self.numbers.iter().filter(|&&n| n > 0).try_for_each(|n| write!(formatter, "_{n}"))
    }
}

/// The values that a column may take.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Domain {
    /// 0 or 1.
    Binary,
    /// Anything from 0 to this.
    UpTo(f64),
    /// Only this.
    Fixed(f64),
    /// Any number.
    Free,
}

/// A variable.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// What files call it.
    pub name: Name,
    /// Its coefficient in the sum that is minimised. That sum is the problem's objective, negated
    /// if the objective is maximised, with no constant left over.
    pub cost: f64,
    /// The values that it may take.
    pub domain: Domain,
}

/// How a row's sum compares with its side.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sense {
    /// `=`
    Equal,
    /// `≤`
    AtMost,
    /// `≥`
    AtLeast,
}

/// A constraint.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Row<'a> {
    /// What files call it.
    pub name: Name,
    /// Columns by position, each at most once, with coefficients that are not zero.
    pub terms: &'a [(usize, f64)],
    /// How the sum of the terms compares with the side.
    pub sense: Sense,
    /// The right-hand side.
    pub side: f64,
}
