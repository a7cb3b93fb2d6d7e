//! What holds for all the tables, and what is gathered while reading them.

use std::path::{Path, PathBuf};

use fl_core::Objective;

use super::request::Tables;
use crate::columns::{Figures, Kind, Role, Table, role};
use crate::error::quoted;
use crate::file::folded;
use crate::formats::{self, Contents, Grid, Sources};
use crate::{Error, Note, Options};

pub(super) struct Reading<'a> {
    pub(super) request: &'a Tables,
    pub(super) options: &'a Options,
    pub(super) sources: Sources,
    pub(super) notes: Vec<Note>,
    pub(super) files: Vec<PathBuf>,
    /// The place of each empty demand or fixed cost, and which it is.
    pub(super) gaps: Vec<(String, &'static str)>,
    /// The headings that `--ignore` has been found to name.
    ignored: Vec<String>,
    pub(super) existing: crate::options::Filled,
    pub(super) id_columns: Vec<(String, Option<String>)>,
    pub(super) own: super::own::Own,
    /// Whether a table other than the demand's speaks of products.
    pub(super) has_products: bool,
    pub(super) has_tiers: bool,
    /// Whether a lane lacks a distance of its own.
    pub(super) measures_lanes: bool,
    /// Whether the trips to clients are held against a limit, or are the objective.
    pub(super) tests_distances: bool,
    /// The second measures that some column gives, and whether any gives a rate.
    pub(super) measured: Vec<usize>,
    pub(super) has_measure_rates: bool,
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
        let sources = Sources {
            frames: request.frames.clone(),
            code_page: code_page.transpose()?,
            hidden_rows: request.hidden_rows,
            sums_repeats: request.sum_repeated,
            cell_size: request.cell_size,
            zones: None,
            watcher: request.watcher.clone(),
        };
        Ok(Self {
            request,
            options,
            sources,
            notes: Vec::new(),
            files: Vec::new(),
            gaps: Vec::new(),
            ignored: Vec::new(),
            existing: Default::default(),
            id_columns: Vec::new(),
            own: Default::default(),
            has_products: [&request.products, &request.site_products, &request.supplier_products]
                .iter()
                .any(|table| table.is_some()),
            has_tiers: false,
            measures_lanes: false,
            tests_distances: options.has_limit() || options.objective == Some(Objective::Center),
            measured: Vec::new(),
            has_measure_rates: false,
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

    /// Marks the table's columns that `--ignore` names.
    pub(super) fn with_ignored(&mut self, mut table: Table) -> Table {
        if !self.request.ignored.is_empty() {
            let wanted = between_commas(&self.request.ignored);
            let headings = table.headings.iter().map(|heading| between_commas(heading));
            for (column, heading) in headings.enumerate().filter(|(_, it)| wanted.contains(it)) {
                table.ignored.push(column);
                self.ignored.push(heading);
            }
        }
        table
    }

    /// Refuses what can only be known once all the tables are read.
    pub(super) fn refuse_leftovers(&self) -> Result<(), Error> {
        const MOST_NAMED: usize = 20;
        self.refuse_limits_on_nothing()?;
        let is_found =
            |piece: &&str| self.ignored.iter().any(|it| it.contains(&between_commas(piece)));
        let mut pieces = self.request.ignored.split(',').filter(|piece| !piece.trim().is_empty());
        if let Some(piece) = pieces.find(|piece| !is_found(piece)) {
            return Err(Error::Usage(format!("--ignore: no table has a column {}", quoted(piece))));
        }
        let Some(((place, role), others)) = self.gaps.split_first() else { return Ok(()) };
        let named = others
            .iter()
            .take(MOST_NAMED)
            .map(|(place, role)| format!("; so is the {role} in {place}"));
        let rest = match others.len().saturating_sub(MOST_NAMED) {
            0 => String::new(),
            count => format!(", and {count} more"),
        };
        let named: String = named.collect();
        Err(Error::at(
            place,
            format_args!(
                "the {role} is empty{named}{rest}; fill in every one, or give --empty-as-zero"
            ),
        ))
    }

    /// An empty demand or fixed cost beside filled ones may be 0, or may not be known yet. `place`
    /// gives that of a value, unless its row does not count.
    pub(super) fn settle_gaps(
        &mut self,
        role: &Role,
        values: &mut [f64],
        place: impl Fn(usize) -> Option<String>,
    ) {
        let matters = *role == role::DEMAND
            || (*role == role::FIXED_COST && self.options.needs_fixed_costs())
            || (*role == role::OPENING_COST && self.options.counts_costs());
        if !matters || values.iter().all(|value| value.is_nan()) {
            return;
        }
        for (at, value) in values.iter_mut().enumerate().filter(|(_, value)| value.is_nan()) {
            match self.request.empty_as_zero {
                true => *value = 0.0,
                false => self.gaps.extend(place(at).map(|place| (place, role.name))),
            }
        }
    }

    /// Refuses a table that is cut off before its `last` column in use, and warns of a short row.
    pub(super) fn settle_short_rows(
        &mut self,
        table: &Table,
        last: Option<usize>,
    ) -> Result<(), Error> {
        let Some(row) = last.and_then(|column| table.first_row_short_of(column)) else {
            return Ok(());
        };
        if table.is_cut_off_in(row) {
            let cause = "the file stops in the middle of this row; if it is whole, end the line";
            return Err(table.error(row, cause));
        }
        let place = table.place(row);
        self.warn(format!(
            "{place}: the row is shorter than the header; the missing cells count as empty"
        ));
        Ok(())
    }

    /// Does `step` without its notes, which another step gives.
    pub(super) fn quietly<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        let (noted, done) = (self.notes.len(), step(self));
        self.notes.truncate(noted);
        done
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
            && self.request.links.is_none()
            && self.request.lanes.is_none()
    }

    /// Whether any distance comes from coordinates: to the clients, or above them.
    pub(super) fn needs_places(&self) -> bool {
        let Tables { suppliers, inbound, links, lanes, .. } = self.request;
        let is_above = self.has_tiers || (suppliers.is_some() && inbound.is_none());
        self.measures() || self.measures_lanes || (is_above && links.is_none() && lanes.is_none())
    }

    pub(super) fn warn(&mut self, text: String) {
        self.notes.push(Note::warning(text));
    }
}

/// A heading may have commas of its own, so it is looked for in the whole list, as `,a,b,`.
fn between_commas(list: &str) -> String {
    format!(",{},", Vec::from_iter(list.split(',').map(folded)).join(","))
}
