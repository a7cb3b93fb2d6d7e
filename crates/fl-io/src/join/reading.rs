//! What holds for all the tables, and what is gathered while reading them.

use std::path::{Path, PathBuf};

use super::request::Tables;
use crate::columns::{Figures, Kind, Table};
use crate::formats::{self, Contents, Grid, Sources};
use crate::{Error, Note, Options};

pub(super) struct Reading<'a> {
    pub(super) request: &'a Tables,
    pub(super) options: &'a Options,
    pub(super) sources: Sources,
    pub(super) notes: Vec<Note>,
    pub(super) files: Vec<PathBuf>,
    pub(super) existing: crate::options::Filled,
    pub(super) id_columns: Vec<(String, Option<String>)>,
}

impl<'a> Reading<'a> {
    pub(super) fn new(request: &'a Tables, options: &'a Options) -> Result<Self, Error> {
        let code_page = request.encoding.as_ref().map(|label| {
            formats::code_page(label).ok_or_else(|| {
                Error::Usage(format!(
                    "--encoding {label} is unknown; try windows-1250 or shift_jis"
                ))
            })
        });
        let sources = Sources { frames: request.frames.clone(), code_page: code_page.transpose()? };
        Ok(Self {
            request,
            options,
            sources,
            notes: Vec::new(),
            files: Vec::new(),
            existing: Default::default(),
            id_columns: Vec::new(),
        })
    }

    pub(super) fn contents(&mut self, path: &Path) -> Result<Contents, Error> {
        let (contents, files) = self.sources.load(path, &mut self.notes)?;
        self.files.extend(files);
        Ok(contents)
    }

    pub(super) fn grid(&mut self, path: &Path) -> Result<Grid, Error> {
        formats::into_grid(self.contents(path)?)
    }

    /// A reader of the table's numbers. The `witnesses` are its columns that show the decimal mark.
    pub(super) fn figures<'t>(
        &self,
        table: &'t Table,
        witnesses: Vec<(usize, Kind)>,
    ) -> Figures<'t> {
        Figures { table, witnesses, mark: self.request.decimal_mark }
    }

    /// Whether distances come from coordinates, which are otherwise only for the map.
    pub(super) fn measures(&self) -> bool {
        self.request.pairs().is_none()
    }

    /// Whether any distance comes from coordinates: to the clients, or from the suppliers.
    pub(super) fn needs_places(&self) -> bool {
        self.measures() || (self.request.suppliers.is_some() && self.request.inbound.is_none())
    }

    pub(super) fn warn(&mut self, text: String) {
        self.notes.push(Note::warning(text));
    }
}
