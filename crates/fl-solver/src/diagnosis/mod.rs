//! Why a problem has no plan, and what would do.
//!
//! A [`shortage`] needs no search. Otherwise searches with some rules dropped find the [`conflict`],
//! with an [`easing`] of each of its rules. A [`remedy`] is the optimum of the problem with a rule as
//! its objective. A network is first searched for a lack of [`supply`], and then narrowed to the
//! part of its [`horizon`] that fails.

mod conflict;
mod easing;
mod floors;
mod horizon;
mod remedy;
mod rule;
mod shortage;
mod supply;
mod trial;

pub(crate) use conflict::find_conflict;
pub(crate) use floors::with_best_floors;
pub(crate) use horizon::explain;
pub(crate) use remedy::with_remedies;
pub(crate) use shortage::find_shortage;
pub(crate) use supply::find_lack_of_supply;
