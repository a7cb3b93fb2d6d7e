//! The rules on the set of open sites, in one type: [`SiteRules`].
//!
//! | Question | Answered by |
//! | --- | --- |
//! | What are the rules? | The model's rows, and each [`tier`]'s count and capacity |
//! | Is this set allowed, and which allowed set is near it? | [`tally`] |
//! | What does a decision imply? | [`scope`] |
//! | Which set is best at these values? | [`selection`], and [`logistic`] when smoothed |
//! | What is left for a region? | [`SiteRules::rows_left_for`] |
//!
//! Suppliers open and close as sites do, and are numbered after them. A *facility* is either.

mod decisions;
mod knapsack_table;
mod logistic;
mod loss_table;
mod scope;
mod selection;
mod site_rules;
mod tally;
mod tier;

pub(crate) use decisions::{Decisions, PairDecision};
pub(crate) use logistic::LogisticChoice;
pub(crate) use scope::Scope;
pub(crate) use selection::{ReducedCost, Selection, nearest_allowed};
pub(crate) use site_rules::SiteRules;
pub(crate) use tally::Tally;
