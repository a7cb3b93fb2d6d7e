//! Which column holds the ids, and which the names.

use std::borrow::Cow;

use super::Roster;
use crate::columns::{IdRank, Index, Side, first_repeat, role};
use crate::error::quoted;
use crate::join::reading::Reading;
use crate::{Error, Note};

impl<'a> Roster<'a> {
    fn is_unique(&self, column: usize) -> bool {
        self.first_gap(column).is_none() && first_repeat(self.table, column).is_none()
    }

    /// A GIS gives each new layer a column `id`, and leaves it empty or 0.
    fn is_unused(&self, column: usize) -> bool {
        let is_blank = |text| str::is_empty(text) || (text == "0" && self.table.len() > 1);
        self.table.texts(column).all(is_blank)
    }

    fn first_gap(&self, column: usize) -> Option<usize> {
        (0..self.table.len()).find(|&row| self.table.is_empty(row, column))
    }

    pub(super) fn choose_id(&mut self, reading: &mut Reading) {
        if self.columns.is_open(&role::ID) {
            let rank =
                |column: usize| Some((self.side.id_rank(&self.columns.words[column])?, column));
            let mut ranked: Vec<_> = self.columns.spare().filter_map(rank).collect();
            ranked.retain(|&(_, column)| !self.is_unused(column));
            ranked.sort_unstable();
            // Two places may share a name, which does no harm unless a cost table refers to them.
            let is_sure =
                |rank: IdRank| rank.is_sure() && (rank != IdRank::Name || !reading.measures());
            let is_fit = |&&(rank, column): &&(IdRank, usize)| {
                self.may_repeat || is_sure(rank) || self.is_unique(column)
            };
            let chosen = ranked.iter().find(is_fit);
            if let (None, Some(&(_, column))) = (chosen, ranked.first()) {
                let (name, title) = (self.name(), self.table.title(column));
                reading.warn(format!("{name}: the column {title} has repeats or gaps, so the rows are numbered instead"));
            }
            self.is_id_sure = chosen.is_some_and(|(rank, _)| rank.is_sure());
            self.columns.set(&role::ID, chosen.map(|&(_, column)| column));
        }
        self.choose_name();
    }

    /// Chooses again, as rows may not share an id after all.
    pub(super) fn choose_id_of_single_rows(&mut self, reading: &mut Reading) {
        self.may_repeat = false;
        if !self.columns.named.has(&role::ID) {
            self.columns.set(&role::ID, None);
            if !self.columns.named.has(&role::NAME) {
                self.columns.set(&role::NAME, None);
            }
        }
        self.choose_id(reading);
    }

    fn choose_name(&mut self) {
        if !self.columns.named.has(&role::NAME) {
            self.columns.set(&role::NAME, None);
            let rank =
                |column: usize| Some((self.side.name_rank(&self.columns.words[column])?, column));
            let best = self.columns.spare().filter_map(rank).min();
            self.columns.set(&role::NAME, best.map(|(_, column)| column));
        }
    }

    fn ids_in(&self, column: Option<usize>) -> Vec<Cow<'a, str>> {
        match column {
            Some(column) => self.table.texts(column).map(Cow::Borrowed).collect(),
            None => (0..self.table.len()).map(|row| self.table.default_id(row)).collect(),
        }
    }

    pub(in crate::join) fn ids(&self) -> Vec<Cow<'a, str>> {
        self.ids_in(self.columns.get(&role::ID))
    }

    /// The cells of the id column, if there is one.
    pub(in crate::join) fn index(&self) -> Index<'a> {
        let table = self.table;
        Index::of_first(
            self.columns.get(&role::ID).into_iter().flat_map(|column| table.texts(column)),
        )
    }

    /// Where the cost table knows none of the ids, turns to the one column that holds all those of
    /// one of its `edges`.
    pub(in crate::join) fn adopt_id_from(&mut self, edges: &[&[Cow<str>]], notes: &mut Vec<Note>) {
        let holds = |column, test: &dyn Fn(&Index, &[Cow<str>]) -> bool| {
            let ids = self.ids_in(column);
            let ids = ids.iter().map(|id| &**id);
            let index = if self.may_repeat { Ok(Index::of_first(ids)) } else { Index::new(ids) };
            index.is_ok_and(|index| edges.iter().any(|edge| test(&index, edge)))
        };
        let some = |index: &Index, edge: &[Cow<str>]| edge.iter().any(|id| index.get(id).is_some());
        if edges.is_empty()
            || self.columns.named.has(&role::ID)
            || holds(self.columns.get(&role::ID), &some)
        {
            return;
        }
        // The existing sites are only some of those that the costs name.
        let all = |index: &Index, edge: &[Cow<str>]| {
            let found = edge.iter().filter(|id| index.exactly(id).is_some()).count();
            found == if self.are_required { self.table.len() } else { edge.len() }
        };
        let may_hold = |&column: &usize| {
            let is_first =
                |text| edges.iter().any(|edge| edge.first().is_some_and(|id| id == text));
            self.are_required
                || self.table.texts(column).take_while(|text| !text.is_empty()).any(is_first)
        };
        let offered = self.columns.spare().chain(self.columns.get(&role::NAME)).filter(may_hold);
        // An unnamed column is often a row count, so it is the last resort but for row numbers.
        let (labelled, bare): (Vec<_>, Vec<_>) =
            offered.partition(|&column| !self.table.headings[column].is_empty());
        let fitting = |columns: Vec<usize>| -> Vec<Option<usize>> {
            columns.into_iter().map(Some).filter(|&column| holds(column, &all)).collect()
        };
        let mut found = fitting(labelled);
        if found.is_empty() && !self.is_id_sure {
            found = fitting(bare);
            if found.is_empty() && !self.are_required && holds(None, &all) {
                found.push(None);
            }
        }
        let [column] = found[..] else { return };
        if let (true, Some(column)) = (self.is_id_sure, column) {
            notes.push(Note::warning(format!(
                "{}: the column {} is read as the id, because the cost table uses its values",
                self.name(),
                self.table.title(column)
            )));
        }
        self.columns.set(&role::ID, column);
        self.choose_name();
    }

    pub(super) fn is_one_place(&self, one: usize, other: usize) -> bool {
        let axes = [role::LAT, role::LON, role::X, role::Y, role::GEOMETRY];
        let mut axes = axes.iter().filter_map(|axis| self.columns.get(axis));
        axes.all(|axis| self.table.cell(one, axis).text == self.table.cell(other, axis).text)
    }

    /// Refuses a gap in the ids, and a repeat unless rows may share an id.
    pub(in crate::join) fn refuse_unfit_ids(&self) -> Result<(), Error> {
        let Some(column) = self.columns.get(&role::ID) else { return Ok(()) };
        let (table, flag) = (self.table, self.columns.named.flag);
        let remedy = format!("if another column holds the ids, give {flag} id=COLUMN");
        if let Some(row) = self.first_gap(column) {
            return Err(table.lacking_id(row, column, &format!("; {remedy}")));
        }
        let repeat = if self.may_repeat { None } else { first_repeat(table, column) };
        let Some((first, row)) = repeat else { return Ok(()) };
        let (id, label) = (quoted(table.cell(row, column).text), table.label(first));
        let is_one_place = self.is_one_place(first, row);
        let sum = match self.side {
            Side::Client if is_one_place => "if such rows are one client, give --sum-repeated; ",
            Side::Site if is_one_place => {
                "if such rows are the sizes of one site, add a column size; "
            }
            Side::Supplier if self.columns.get(&role::PRODUCT).is_some() => {
                "list a supplier's several products in a table for --supplier-products; "
            }
            _ => "",
        };
        Err(table.error(row, format_args!("the id {id} is repeated from {label}; {sum}{remedy}")))
    }
}
