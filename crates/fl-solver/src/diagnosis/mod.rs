//! Why a problem has no plan, and what would do.
//!
//! A [`shortage`] needs no search. Otherwise searches with some rules dropped find the [`conflict`],
//! and a [`remedy`] is the optimum of the problem with a rule as its objective.

mod conflict;
mod remedy;
mod rule;
mod shortage;
mod trial;

pub(crate) use conflict::find_conflict;
pub(crate) use remedy::with_remedies;
pub(crate) use shortage::find_shortage;
