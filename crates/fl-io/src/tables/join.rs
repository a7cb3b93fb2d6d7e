//! Matches the ids of the cost table with those of the sites and clients.

use fl_core::Distances;

use super::pairs::{Layout, Pairs, as_wide};
use super::{Index, Listed, totals};
use crate::error::{listed, quoted};
use crate::table::headings::{self as role, Fit, Side, Words};
use crate::{Error, Note};

const SIDES: [Side; 2] = [Side::Site, Side::Client];

/// A cost table whose ids have been placed. Arrays hold sites, then clients.
pub(super) struct Join<'a> {
    pairs: Pairs<'a>,
    /// Which of the table's edges each side is.
    edge_of: [usize; 2],
    /// For each id along a side's edge, its position in the problem.
    positions: [Vec<usize>; 2],
}

impl<'a> Join<'a> {
    pub(super) fn new(
        pairs: Pairs<'a>,
        lists: [Option<&Listed>; 2],
        notes: &mut Vec<Note>,
    ) -> Result<Self, Error> {
        let (straight, turned) = (misfit(&pairs, lists, [0, 1]), misfit(&pairs, lists, [1, 0]));
        if pairs.is_directed && straight.0 > 0 && turned.0 == 0 && lists.iter().all(Option::is_some)
        {
            return Err(pairs.table.grid.error(
                "the site column holds clients' ids, and the client column sites'; \
                 swap them with --cost-columns site=…,client=…",
            ));
        }
        let edge_of = if !pairs.is_directed && turned < straight { [1, 0] } else { [0, 1] };
        let mut join = Self { pairs, edge_of, positions: Default::default() };
        join.describe(straight == turned, notes);
        for (side, list) in lists.into_iter().enumerate() {
            join.positions[side] = match list {
                Some(list) => join.place_in(side, list, notes),
                None => join.place_alone(side),
            }
            .map_err(|error| match join.pairs.layout {
                Layout::Wide { .. } => as_wide(error, join.pairs.table),
                Layout::Long { .. } => error,
            })?;
        }
        Ok(join)
    }

    /// The ids that the table has for a side.
    pub(super) fn ids(&self, side: usize) -> &[&'a str] {
        &self.pairs.edges[self.edge_of[side]].ids
    }

    fn error(&self, side: usize, position: usize, cause: String) -> Error {
        Error::at(self.pairs.place(self.edge_of[side], position), cause)
    }

    /// With no table to check them against, ids must not be the margins of a textbook's tableau.
    fn place_alone(&self, side: usize) -> Result<Vec<usize>, Error> {
        let figures = [role::DEMAND, role::CAPACITY, role::FIXED_COST, role::LAT, role::LON];
        let is_figure = |id: &str| {
            let words = Words::new(id);
            words.joined() == "supply"
                || figures.iter().any(|role| words.fit(role) == Some(Fit::Usual))
        };
        let ids = self.ids(side);
        for (position, id) in ids.iter().enumerate() {
            let is_margin = position < 3 || position + 3 >= ids.len();
            if totals::is_total(id) {
                return Err(self.error(side, position, totals::cause(id)));
            } else if is_margin && matches!(&*id.to_lowercase(), "average" | "avg" | "mean") {
                let cause = format!("{} looks like a summary; delete or rename it", quoted(id));
                return Err(self.error(side, position, cause));
            } else if is_margin && !id.contains(char::is_numeric) && is_figure(id) {
                let (id, noun) = (quoted(id), SIDES[side].noun());
                let cause =
                    format!("{id} is not a {noun}: such figures belong in --sites or --clients");
                return Err(self.error(side, position, cause));
            }
        }
        Ok((0..ids.len()).collect())
    }

    fn place_in(
        &self,
        side: usize,
        list: &Listed,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<usize>, Error> {
        let (noun, name, ids) = (SIDES[side].noun(), &list.roster.table.grid.name, self.ids(side));
        let (mut positions, mut spellings) = (Vec::new(), vec![None; list.ids.len()]);
        for (at, &id) in ids.iter().enumerate() {
            let found = list.index.get(id);
            let position = found.ok_or_else(|| self.error(side, at, unknown(id, noun, list)))?;
            if let Some(other) = spellings[position].replace(id) {
                let cause = format!(
                    "{} and {} are the same {noun}; spell them alike",
                    quoted(other),
                    quoted(id)
                );
                return Err(self.error(side, at, cause));
            }
            positions.push(position);
        }
        if let Some(at) = (0..ids.len()).find(|&at| ids[at] != list.ids[positions[at]]) {
            notes.push(Note::warning(format!(
                "{}: {} is taken to be {} of {name}, though it is typed differently",
                self.pairs.place(self.edge_of[side], at),
                quoted(ids[at]),
                quoted(&list.ids[positions[at]])
            )));
        }
        if ids.len() < list.ids.len() {
            let absent = list.ids.iter().zip(&spellings).filter(|(_, spelling)| spelling.is_none());
            notes.push(Note::warning(format!(
                "{}: there is no pair for the {noun} {}",
                self.pairs.table.grid.name,
                listed(absent.map(|(id, _)| id), 5)
            )));
        }
        Ok(positions)
    }

    fn describe(&mut self, is_by_default: bool, notes: &mut Vec<Note>) {
        let (table, is_turned) = (self.pairs.table, self.edge_of[0] == 1);
        let (name, count) = (&table.grid.name, table.len());
        let (sites, clients) = (self.ids(0).len(), self.ids(1).len());
        let how = match is_by_default && !self.pairs.is_directed {
            true => " (the ids do not tell which is which)",
            false => "",
        };
        match &mut self.pairs.layout {
            Layout::Long { columns, .. } => {
                let (site, client) = (columns.get(&role::SITE), columns.get(&role::CLIENT));
                if is_turned {
                    columns.set(&role::SITE, client);
                    columns.set(&role::CLIENT, site);
                }
                notes.push(columns.describe(&format!("{count} pairs{how}")));
                columns.warn_of_rivals(&[role::COST], notes);
            }
            Layout::Wide { corner } => {
                let (site_line, client_line) =
                    if is_turned { ("columns", "rows") } else { ("rows", "columns") };
                notes.push(Note::remark(format!(
                    "{name}: a wide table; {site_line} are sites ({sites}), {client_line} are clients ({clients}){how}"
                )));
                if is_by_default && Side::Client.is_named_by(&Words::new(&table.headings[*corner]))
                {
                    notes.push(Note::warning(format!(
                        "{name}: rows are read as sites although the corner says {}; \
                         transpose the table, or give --sites or --clients with ids that settle it",
                        table.title(*corner)
                    )));
                }
            }
        }
    }

    fn pair_of(&self, ends: [usize; 2]) -> (usize, usize) {
        (self.positions[0][ends[self.edge_of[0]]], self.positions[1][ends[self.edge_of[1]]])
    }

    pub(super) fn distances(&self, shape: (usize, usize)) -> Result<Distances, Error> {
        self.pairs.distances(shape, |ends| self.pair_of(ends))
    }

    /// The file and row that give a pair.
    pub(super) fn place_of(&self, pair: (usize, usize)) -> Option<String> {
        let (row, ..) = self.pairs.entries().find(|&(_, ends, _)| self.pair_of(ends) == pair)?;
        Some(self.pairs.table.place(row))
    }
}

/// With the edges taken this way round: how many of their ids are unknown, and how many known ids
/// they leave out.
fn misfit(pairs: &Pairs, lists: [Option<&Listed>; 2], edge_of: [usize; 2]) -> (usize, usize) {
    let (mut unknown, mut absent) = (0, 0);
    for (list, edge) in
        lists.into_iter().zip(edge_of).filter_map(|(list, edge)| Some((list?, edge)))
    {
        let (ids, index): (_, &Index) = (&pairs.edges[edge].ids, &list.index);
        let known = ids.iter().filter(|id| index.get(id).is_some()).count();
        unknown += ids.len() - known;
        absent += list.ids.len().saturating_sub(known);
    }
    // An edge that matches nothing is the wrong one, however short it is.
    (if unknown > 0 { unknown + absent } else { 0 }, absent)
}

fn unknown(id: &str, noun: &str, list: &Listed) -> String {
    if totals::is_total(id) {
        return totals::cause(id);
    }
    let (roster, ids) = (&list.roster, listed(list.ids.iter(), 3));
    let source = match roster.columns.get(&role::ID) {
        Some(column) => format!("from the column {}", roster.table.title(column)),
        None => "row numbers".into(),
    };
    format!(
        "the {noun} {} is not in {}, whose ids are {ids} ({source}; {} id=COLUMN chooses another){}",
        quoted(id),
        roster.table.grid.name,
        roster.columns.named.flag,
        list.index.hint(id)
    )
}
