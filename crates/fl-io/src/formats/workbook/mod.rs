//! One sheet of a workbook.

mod cells;
mod looks;
mod sheets;
mod whole;
mod xlsx;

pub(crate) use cells::UNCALCULATED;
pub use looks::HiddenRows;
pub(super) use whole::{read_ods, read_xls};
pub(super) use xlsx::read as read_xlsx;

/// The sheet that is asked for, and what is to become of its hidden rows.
pub(super) type Wanted<'a> = (Option<&'a str>, Option<HiddenRows>);
