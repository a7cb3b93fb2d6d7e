//! A sheet as CSV.

use std::borrow::Cow;
use std::io::{self, Write};

use super::{Entry, Sheet};
use crate::number::Exact;

impl Sheet<'_> {
    /// Writes the sheet as CSV. Text that a spreadsheet would run gets an apostrophe in front.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_csv(&self, out: impl Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(self.headings.iter().map(|heading| guarded(heading).into_owned()))?;
        for row in 0..self.row_count {
            for column in &self.columns {
                match column(row) {
                    Entry::Empty => writer.write_field("")?,
                    Entry::Text(text) => writer.write_field(guarded(&text).as_bytes())?,
                    Entry::Number(value) => Exact(value).spelled(|it| writer.write_field(it))?,
                }
            }
            writer.write_record(None::<&[u8]>)?;
        }
        writer.flush()
    }
}

fn guarded(text: &str) -> Cow<'_, str> {
    if looks_like_formula(text) { format!("'{text}").into() } else { text.into() }
}

/// Apostrophes already in front count too, which makes the guard reversible.
fn looks_like_formula(id: &str) -> bool {
    id.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// The id in `cell`, if it bears the apostrophe that keeps a spreadsheet from running it.
pub(crate) fn unguarded(cell: &str) -> Option<&str> {
    cell.strip_prefix('\'').filter(|id| looks_like_formula(id))
}
