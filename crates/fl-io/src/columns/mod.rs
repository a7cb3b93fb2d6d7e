//! The second stage of reading: a grid gets its header, its columns get their roles, and their
//! cells become numbers, ids and yes or no. Nothing here looks at more than one table.

mod cell;
mod chosen;
mod duration;
mod figures;
mod header;
mod ids;
mod measure;
mod named;
mod numeral;
mod oneway;
mod outlines;
pub(crate) mod role;
mod side;
mod surroundings;
mod table;
mod total;
mod words;

pub(crate) use cell::{is_cost, is_missing, two_degrees};
pub(crate) use chosen::Columns;
pub(crate) use figures::Figures;
pub(crate) use header::{header_of_list, header_of_matrix, is_headless};
pub use ids::Index;
pub(crate) use ids::{Distinct, first_repeat};
pub(crate) use measure::{Measure, Stated};
pub(crate) use named::Named;
pub use numeral::DecimalMark;
pub(crate) use numeral::is_numeral;
pub(crate) use oneway::directions;
pub(crate) use outlines::Outlines;
pub(crate) use role::{Counts, Kind, Role};
pub(crate) use side::{IdRank, Side, end_rank, is_end};
pub(crate) use table::Table;
pub(crate) use total::{is_total, total_cause};
pub(crate) use words::{Fit, Words, has, yes_or_no};
