//! One sheet of a workbook.

mod cells;
mod sheets;
mod whole;
mod xlsx;

pub(crate) use cells::UNCALCULATED;
pub(super) use whole::{read_ods, read_xls};
pub(super) use xlsx::read as read_xlsx;
