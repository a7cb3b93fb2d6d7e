//! Rows of text, as Markdown that also reads well in a terminal, and as CSV.

use anyhow::Result;

/// What a cell shows for a figure that is missing.
const MISSING: &str = "-";

/// Units belong in the columns' names, so that a program can read the cells as numbers.
pub(crate) struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

/// Cells from values of any types that can be displayed.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;

impl Table {
    pub(crate) fn new(columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { header: columns.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    pub(crate) fn push(&mut self, row: Vec<String>) {
        assert_eq!(row.len(), self.header.len(), "{row:?} does not fit {:?}", self.header);
        self.rows.push(row);
    }

    /// Leaves out the columns in which every figure is missing.
    pub(crate) fn without_empty_columns(mut self) -> Self {
        for column in (0..self.header.len()).rev() {
            if self.rows.iter().all(|row| row[column] == MISSING) {
                for row in self.rows.iter_mut().chain([&mut self.header]) {
                    row.remove(column);
                }
            }
        }
        self
    }

    pub(crate) fn to_markdown(&self) -> String {
        let mut lines = vec![String::from("|"); self.rows.len() + 2];
        for (column, name) in self.header.iter().enumerate() {
            let mut cells: Vec<String> =
                self.rows.iter().map(|row| row[column].replace('|', "\\|")).collect();
            let is_numeric =
                cells.iter().all(|cell| cell == MISSING || cell.parse::<f64>().is_ok());
            cells.insert(0, name.replace('|', "\\|"));
            let width = cells.iter().map(|cell| cell.chars().count()).fold(3, usize::max);
            cells.insert(1, "-".repeat(width - 1) + if is_numeric { ":" } else { "-" });
            for (line, cell) in lines.iter_mut().zip(cells) {
                *line += &if is_numeric {
                    format!(" {cell:>width$} |")
                } else {
                    format!(" {cell:<width$} |")
                };
            }
        }
        lines.join("\n") + "\n"
    }

    pub(crate) fn to_csv(&self) -> Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(&self.header)?;
        for row in &self.rows {
            writer.write_record(row.iter().map(|cell| if cell == MISSING { "" } else { cell }))?;
        }
        Ok(writer.into_inner()?)
    }
}

/// `value` to `digits` decimal places, or a dash if it is missing or not finite.
pub(crate) fn fixed(value: impl Into<Option<f64>>, digits: usize) -> String {
    let Some(value) = value.into().filter(|value| value.is_finite()) else { return MISSING.into() };
    let text = format!("{value:.digits$}");
    let is_zero = text.parse() == Ok(0.0);
    if is_zero { text.replace('-', "") } else { text }
}

/// A fraction as a number of per cent, without the `%`.
pub(crate) fn percent(fraction: impl Into<Option<f64>>, digits: usize) -> String {
    fixed(fraction.into().map(|fraction| 100.0 * fraction), digits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_align_right_and_missing_ones_are_empty_in_csv() {
        let mut table = Table::new(["Name", "Gap %"]);
        table.push(row!["a|b, c", percent(-1e-9, 1)]);
        table.push(row!["d", fixed(f64::NAN, 1)]);
        let markdown = "| Name    | Gap % |\n| ------- | ----: |\n\
                        | a\\|b, c |   0.0 |\n| d       |     - |\n";
        assert_eq!(table.to_markdown(), markdown);
        assert_eq!(table.to_csv().unwrap(), b"Name,Gap %\n\"a|b, c\",0.0\nd,\n");
    }
}
