//! What a program is made of.

use fl_model::Name;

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
    /// Its coefficient in the sum that is minimised. That sum and the formulation's offset are the
    /// problem's objective, negated if it is maximised.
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
