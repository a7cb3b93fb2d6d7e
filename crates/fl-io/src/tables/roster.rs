//! The table of sites or of clients: its columns, its ids, and the checks that both need.

use std::borrow::Cow;

use super::ids::Index;
use super::points::{self, Points};
use super::{Reading, totals};
use crate::error::quoted;
use crate::table::headings::{self as role, Role, Side, Words, id_rank};
use crate::table::{Columns, Figures, Kind, Named, Table, header_of_list};
use crate::{Error, Note};

const PLACE_ROLES: [Role; 5] = [role::ID, role::LAT, role::LON, role::X, role::Y];

/// The roles that are neither id nor place.
pub(super) fn own_roles(side: Side) -> [Role; 4] {
    side.pick(
        [role::FIXED_COST, role::MIN_LOAD, role::CAPACITY, role::STATUS],
        [role::WEIGHT, role::PENALTY, role::MAX_DISTANCE, role::DEMAND],
    )
}

pub(super) fn roles(side: Side) -> Vec<Role> {
    [&PLACE_ROLES[..], &own_roles(side)].concat()
}

pub(super) fn open(
    path: &std::path::Path,
    side: Side,
    named: &Named,
    reading: &mut Reading,
) -> Result<Table, Error> {
    let (grid, roles) = (reading.grid(path)?, roles(side));
    let is_known = |heading: &str| {
        let words = Words::new(heading);
        named.mentions(heading) || words.is_any_of(&roles) || id_rank(&words, side).is_some()
    };
    let header = header_of_list(&grid, is_known).ok_or_else(|| {
        let example = side.pick("id,lat,lon,fixed_cost", "id,lat,lon,demand");
        Error::at(grid.place(0), format_args!("there is no header; add one, such as {example}"))
    })?;
    Table::new(grid, header, &mut reading.notes)
}

pub(super) struct Roster<'a> {
    pub(super) side: Side,
    pub(super) table: &'a Table,
    pub(super) columns: Columns<'a>,
    /// Whether the heading or the option leaves no doubt that the id column is one.
    is_id_sure: bool,
}

impl<'a> Roster<'a> {
    pub(super) fn new(
        side: Side,
        table: &'a Table,
        named: &'a Named,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let mut columns = Columns::new(table, named)?;
        points::choose_axes(table, &mut columns, reading.prefers_plane)?;
        columns.recognise(&own_roles(side))?;
        let mut roster = Self { side, table, columns, is_id_sure: true };
        if roster.columns.is_open(&role::ID) {
            roster.choose_id(&mut reading.notes);
        }
        Ok(roster)
    }

    fn is_unique(&self, column: usize) -> bool {
        self.table.texts(column).all(|id| !id.is_empty())
            && Index::new(self.table.texts(column)).is_ok()
    }

    fn choose_id(&mut self, notes: &mut Vec<Note>) {
        let rank = |column: usize| Some((id_rank(&self.columns.words[column], self.side)?, column));
        let mut ranked: Vec<_> = self.columns.spare().filter_map(rank).collect();
        ranked.sort_unstable();
        let chosen =
            ranked.iter().find(|&&((_, is_sure), column)| is_sure || self.is_unique(column));
        if let (None, Some(&(_, column))) = (chosen, ranked.first()) {
            notes.push(Note::warning(format!(
                "{}: the column {} has repeats or gaps, so it is not the id",
                self.table.grid.name,
                self.table.title(column)
            )));
        }
        self.is_id_sure = chosen.is_some_and(|&((_, is_sure), _)| is_sure);
        self.columns.set(&role::ID, chosen.map(|&(_, column)| column));
    }

    fn ids_in(&self, column: Option<usize>) -> Vec<Cow<'a, str>> {
        match column {
            Some(column) => self.table.texts(column).map(Cow::Borrowed).collect(),
            None => (1..=self.table.len()).map(|number| number.to_string().into()).collect(),
        }
    }

    pub(super) fn ids(&self) -> Vec<Cow<'a, str>> {
        self.ids_in(self.columns.get(&role::ID))
    }

    pub(super) fn has_id(&self, id: &str) -> bool {
        self.columns
            .get(&role::ID)
            .is_some_and(|column| self.table.texts(column).any(|own| own == id))
    }

    /// Where the cost table knows none of the ids, turns to the one column that holds all those of
    /// one of its `edges`.
    pub(super) fn adopt_id_from(&mut self, edges: &[&[&str]], notes: &mut Vec<Note>) {
        let holds = |column, test: &dyn Fn(&Index, &[&str]) -> bool| {
            let ids = self.ids_in(column);
            let index = Index::new(ids.iter().map(|id| &**id));
            index.map(|index| edges.iter().any(|edge| test(&index, edge)))
        };
        let some = |index: &Index, edge: &[&str]| edge.iter().any(|id| index.get(id).is_some());
        if self.columns.named.has(&role::ID)
            || holds(self.columns.get(&role::ID), &some) == Ok(true)
        {
            return;
        }
        let all = |index: &Index, edge: &[&str]| edge.iter().all(|id| index.exactly(id).is_some());
        let is_labelled = |&column: &usize| !self.table.headings[column].is_empty();
        let has_first = |&column: &usize| {
            self.table
                .texts(column)
                .take_while(|text| !text.is_empty())
                .any(|text| edges.iter().any(|edge| edge.first() == Some(&text)))
        };
        // An unnamed column is often a row count, so it is the last resort but for row numbers.
        let (labelled, bare): (Vec<_>, Vec<_>) =
            self.columns.spare().filter(has_first).partition(is_labelled);
        let fitting = |columns: Vec<usize>| -> Vec<Option<usize>> {
            columns
                .into_iter()
                .map(Some)
                .filter(|&column| holds(column, &all) == Ok(true))
                .collect()
        };
        let mut found = fitting(labelled);
        if found.is_empty() && !self.is_id_sure {
            found = fitting(bare);
            if found.is_empty() && holds(None, &all) == Ok(true) {
                found.push(None);
            }
        }
        if let [column] = found[..] {
            if let (true, Some(column)) = (self.is_id_sure, column) {
                notes.push(Note::warning(format!(
                    "{}: the column {} is read as the id, because the cost table uses its values",
                    self.table.grid.name,
                    self.table.title(column)
                )));
            }
            self.columns.set(&role::ID, column);
        }
    }

    /// Indexes `ids`, which are this table's own, refusing a total, a gap or a repeat.
    pub(super) fn index<'i>(
        &self,
        ids: &'i [Cow<str>],
        reading: &mut Reading,
    ) -> Result<Index<'i>, Error> {
        totals::refuse_in(self, reading)?;
        let remedy = || {
            let flag = self.columns.named.flag;
            format!("if another column holds the ids, give {flag} id=COLUMN")
        };
        if let (Some(row), Some(column)) =
            (ids.iter().position(|id| id.is_empty()), self.columns.get(&role::ID))
        {
            let cause =
                format!("the id in the column {} is empty; {}", self.table.title(column), remedy());
            return Err(self.table.error(row, cause));
        }
        Index::new(ids.iter().map(|id| &**id)).map_err(|(first, row)| {
            let (id, label) = (quoted(&ids[row]), self.table.label(first));
            self.table
                .error(row, format_args!("the id {id} is repeated from {label}; {}", remedy()))
        })
    }

    /// The numbers in the column that has `role`, with NaN where a cell is empty.
    pub(super) fn figures(
        &self,
        role: &Role,
        reading: &mut Reading,
    ) -> Result<Option<Vec<f64>>, Error> {
        let Some(column) = self.columns.get(role) else { return Ok(None) };
        let numeric = roles(self.side)
            .into_iter()
            .filter_map(|role| Some((self.columns.get(&role)?, kind(&role)?)));
        let figures =
            Figures { table: self.table, columns: numeric.collect(), mark: reading.locale.mark };
        figures
            .read(column..column + 1, kind(role).unwrap_or(Kind::Finite), &mut reading.notes)
            .map(Some)
    }

    /// Says how the table was read, and what about it is suspect.
    pub(super) fn describe(&self, notes: &mut Vec<Note>) {
        let (count, noun) = (self.table.len(), self.side.noun());
        let plural = if count == 1 { "" } else { "s" };
        let numbered = if self.columns.get(&role::ID).is_none() { ", numbered from 1" } else { "" };
        notes.push(self.columns.describe(&format!("{count} {noun}{plural}{numbered}")));
        self.columns.warn_of_rivals(&own_roles(self.side), notes);
        let last = roles(self.side).iter().filter_map(|role| self.columns.get(role)).max();
        if let Some(row) = last.and_then(|column| self.table.first_row_short_of(column)) {
            notes.push(Note::warning(format!(
                "{}: the row is shorter than the header; the missing cells count as empty",
                self.table.place(row)
            )));
        }
    }

    pub(super) fn points(
        &self,
        is_needed: bool,
        reading: &mut Reading,
    ) -> Result<Option<Points>, Error> {
        points::read(self, is_needed, reading)
    }
}

fn kind(role: &Role) -> Option<Kind> {
    match role.name {
        "id" | "status" => None,
        "lat" => Some(Kind::Degrees('N', 'S')),
        "lon" => Some(Kind::Degrees('E', 'W')),
        "capacity" | "max_distance" => Some(Kind::Limit),
        _ => Some(Kind::Finite),
    }
}
