//! A suite's table, saved after each row.

use anyhow::Result;

use super::Bench;
use crate::files::write_whole;
use crate::table::{Table, fixed};

pub(super) struct Sheet {
    name: &'static str,
    table: Table,
    /// The lines under the table.
    pub(super) summary: String,
}

impl Sheet {
    pub(super) fn new<'a>(name: &'static str, columns: impl IntoIterator<Item = &'a str>) -> Self {
        Self { name, table: Table::new(columns), summary: String::new() }
    }

    pub(super) fn push(&mut self, bench: &mut Bench, row: Vec<String>) -> Result<()> {
        eprintln!("{}: {}", self.name, row.join(" | "));
        self.table.push(row);
        bench.rows += 1;
        let path = bench.out.join(self.name);
        write_whole(&path.with_extension("md"), self.markdown().as_bytes())?;
        write_whole(&path.with_extension("csv"), &self.table.to_csv()?)
    }

    pub(super) fn print(self) {
        println!("## {}\n\n{}", self.name, self.markdown());
    }

    fn markdown(&self) -> String {
        format!("{}\n{}", self.table.to_markdown(), self.summary).trim_end().to_owned() + "\n"
    }
}

/// A time or a ratio to three digits, which is all that a timing is good for.
pub(super) fn rounded(value: f64) -> String {
    // From 9.995 up, rounding adds a digit in front.
    let magnitude = (value / 0.9995).log10().floor();
    fixed(value, (2.0 - magnitude).clamp(0.0, 6.0) as usize)
}

pub(super) fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

pub(super) fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, f64::min)
}
