//! What an exhibit found, and the files that hold it.

use std::path::Path;

use anyhow::Result;

use super::verdict::Judgement;
use super::{Claim, Estimate, Table};
use crate::files::write_whole;

pub(super) struct Report {
    parts: Vec<Part>,
    pub(super) claims: Vec<Judgement>,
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
        self.claims.push(Judgement { claim: *claim, found });
    }

    pub(super) fn has_judged(&self, claims: &[Claim]) -> bool {
        self.claims.iter().map(|one| one.claim.text).eq(claims.iter().map(|claim| claim.text))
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
            let mut claims = Table::new(Judgement::COLUMNS);
            self.claims.iter().for_each(|one| claims.push(one.cells()));
            write_whole(&directory.join(format!("{name}-claims.csv")), &claims.to_csv()?)?;
            blocks.push(self.claims_with_caveats());
        }
        let markdown = blocks.join("\n");
        write_whole(&directory.join(format!("{name}.md")), markdown.as_bytes())?;
        Ok(markdown)
    }

    /// The table of claims in Markdown, with each caveat as a numbered note.
    fn claims_with_caveats(&self) -> String {
        let (mut table, mut caveats) = (Table::new(Judgement::COLUMNS), Vec::new());
        for one in &self.claims {
            let mut cells = one.cells();
            if let Some(caveat) = one.claim.caveat() {
                if !caveats.contains(&caveat) {
                    caveats.push(caveat.clone());
                }
                let before = caveats.iter().take_while(|&other| *other != caveat).count();
                cells[0] += &format!(" ({})", before + 1);
            }
            table.push(cells);
        }
        let notes = (1..).zip(caveats).map(|(number, caveat)| format!("\n({number}) {caveat}\n"));
        table.to_markdown() + &notes.collect::<String>()
    }
}
