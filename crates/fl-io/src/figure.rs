//! One figure that was typed, read as a table's cell is.

use std::path::Path;

use crate::columns::{Figures, Kind, Table};
use crate::formats::{self, Sources};
use crate::{Column, DecimalMark, Error, Frame};

/// Without a `mark`, 1,200 is over a thousand, as facloc itself writes it.
pub(crate) fn read(name: &str, text: &str, mark: Option<DecimalMark>) -> Result<f64, Error> {
    let (frame, notes) =
        (Frame::default().with_column(name, Column::texts([Some(text)])), &mut Vec::new());
    let sources = Sources { frames: vec![(name.into(), frame)], ..Sources::default() };
    let grid = formats::into_grid(sources.load(Path::new(name), notes)?.0)?;
    let table = Table::new(grid, 0, |_| false, notes)?;
    let figures =
        Figures { table: &table, witnesses: Vec::new(), mark: mark.or(Some(DecimalMark::Point)) };
    let read = figures.read(0, Kind::Limit, notes).ok().and_then(|values| values.first().copied());
    read.filter(|value| !value.is_nan())
        .ok_or_else(|| Error::Usage(format!("{name} cannot be {text:?}: expected a number")))
}
