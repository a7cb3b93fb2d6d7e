//! What an exhibit found, and the files that hold it.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;

use super::{Claim, Estimate, Table, row};
use crate::files::write_whole;

pub(super) const CLAIM_COLUMNS: [&str; 4] = ["The paper's claim", "Threshold", "Found", "Verdict"];

pub(super) struct Report {
    parts: Vec<Part>,
    claims: Vec<(Claim, Estimate)>,
}

enum Part {
    Text(String),
    Table(Table),
    Figure { caption: String, svg: String },
}

impl Report {
    /// `sample` states, in sentences, what was run: which instances, how many, under what limits.
    pub(super) fn new(sample: impl Into<String>) -> Self {
        Self { parts: vec![Part::Text(sample.into())], claims: Vec::new() }
    }

    /// Adds a paragraph. Paragraphs, tables and figures stay in the order given.
    pub(super) fn note(&mut self, text: impl Into<String>) {
        self.parts.push(Part::Text(text.into()));
    }

    pub(super) fn table(&mut self, table: Table) {
        self.parts.push(Part::Table(table));
    }

    pub(super) fn figure(&mut self, caption: impl Into<String>, svg: String) {
        self.parts.push(Part::Figure { caption: caption.into(), svg });
    }

    /// Gives the measure of one of the exhibit's claims. The claim draws the verdict.
    pub(super) fn judge(&mut self, claim: &Claim, found: Estimate) {
        self.claims.push((*claim, found));
    }

    pub(super) fn has_judged(&self, claims: &[Claim]) -> bool {
        self.claims.iter().map(|(claim, _)| claim.text).eq(claims.iter().map(|claim| claim.text))
    }

    /// A row of [`CLAIM_COLUMNS`] for each claim.
    pub(super) fn verdicts(&self) -> impl Iterator<Item = Vec<String>> {
        self.claims.iter().map(|&(claim, found)| {
            row![claim.text, claim.test(), claim.describe(found), claim.verdict(found).name()]
        })
    }

    /// Writes `NAME.md`, `NAME.csv`, `NAME.svg` and `NAME-claims.csv`, and returns the Markdown.
    /// A second table or figure is `NAME-2`.
    pub(super) fn write(&self, directory: &Path, name: &str, heading: &str) -> Result<String> {
        let file_name = |count: &mut usize, extension: &str| {
            *count += 1;
            match *count {
                1 => format!("{name}.{extension}"),
                count => format!("{name}-{count}.{extension}"),
            }
        };
        let (mut tables, mut figures) = (0, 0);
        let mut blocks = vec![format!("## {heading}\n")];
        for part in &self.parts {
            blocks.push(match part {
                Part::Text(text) => format!("{text}\n"),
                Part::Table(table) => {
                    write_whole(&directory.join(file_name(&mut tables, "csv")), &table.to_csv()?)?;
                    table.to_markdown()
                }
                Part::Figure { caption, svg } => {
                    let file = file_name(&mut figures, "svg");
                    write_whole(&directory.join(&file), svg.as_bytes())?;
                    format!("![{caption}]({file})\n")
                }
            });
        }
        if !self.claims.is_empty() {
            let mut claims = Table::new(CLAIM_COLUMNS);
            self.verdicts().for_each(|verdict| claims.push(verdict));
            write_whole(&directory.join(format!("{name}-claims.csv")), &claims.to_csv()?)?;
            blocks.push(claims.to_markdown());
            let caveats: BTreeSet<_> =
                self.claims.iter().filter_map(|(claim, _)| claim.caveat()).collect();
            blocks.extend(caveats.into_iter().map(|caveat| caveat + "\n"));
        }
        let markdown = blocks.join("\n");
        write_whole(&directory.join(format!("{name}.md")), markdown.as_bytes())?;
        Ok(markdown)
    }
}
