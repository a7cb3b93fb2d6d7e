//! Decides which column is read as what.

use super::named::Named;
use super::role::Role;
use super::side::{Side, end_rank};
use super::table::Table;
use super::words::{Fit, Words};
use crate::error::{listed, quoted};
use crate::file::folded;
use crate::{Error, Note, limits};

/// The roles given to a table's columns so far.
pub(crate) struct Columns<'a> {
    pub(crate) table: &'a Table,
    pub(crate) named: Named,
    pub(crate) words: Vec<Words>,
    taken: Vec<(&'static str, usize)>,
}

impl<'a> Columns<'a> {
    /// Starts with the columns that the option names.
    pub(crate) fn new(table: &'a Table, named: &Named) -> Result<Self, Error> {
        limits::within(
            &table.grid.name,
            table.headings.len(),
            limits::NAMED_COLUMNS,
            "named columns",
        )?;
        let words = table.headings.iter().map(|heading| Words::new(heading)).collect();
        let mut columns = Self { table, named: named.clone(), words, taken: Vec::new() };
        for (role, heading) in named.given() {
            columns.taken.push((role, columns.find(named.flag, &format!("{role}="), heading)?));
        }
        Ok(columns)
    }

    /// Finds the column that `flag` names by itself, and counts it as read.
    pub(crate) fn keep(&mut self, flag: &'static str, heading: &str) -> Result<usize, Error> {
        let column = self.find(flag, "", heading)?;
        self.taken.push((flag.trim_start_matches('-'), column));
        Ok(column)
    }

    /// The user wrote `flag`, then `key`, and then the `wanted` heading.
    fn find(&self, flag: &str, key: &str, wanted: &str) -> Result<usize, Error> {
        let headings = &self.table.headings;
        let matching = |is_match: &dyn Fn(&str) -> bool| {
            let found: Vec<usize> =
                (0..headings.len()).filter(|&at| is_match(&headings[at])).collect();
            Some(found).filter(|found| !found.is_empty())
        };
        let position = wanted.strip_prefix('#').and_then(|number| number.parse::<usize>().ok());
        let found = matching(&|heading| heading == wanted)
            .or_else(|| matching(&|heading| folded(heading) == folded(wanted)))
            .or_else(|| Some(vec![position.filter(|at| (1..=headings.len()).contains(at))? - 1]));
        let wanted = quoted(wanted);
        match found.as_deref() {
            Some(&[only]) => Ok(only),
            Some(&[first, ..]) => Err(self.table.grid.error(format_args!(
                "several columns are called {wanted}; give a position, as in {flag} {key}#{}",
                first + 1
            ))),
            _ => Err(self.table.grid.error(format_args!(
                "{flag} asks for a column {wanted}, but the columns are {}",
                listed(headings.iter().filter(|heading| !heading.is_empty()), 40)
            ))),
        }
    }

    pub(crate) fn get(&self, role: &Role) -> Option<usize> {
        self.taken.iter().find(|(name, _)| *name == role.name).map(|&(_, column)| column)
    }

    /// Whether neither the option nor an earlier choice has settled the role.
    pub(crate) fn is_open(&self, role: &Role) -> bool {
        !self.named.has(role) && self.get(role).is_none()
    }

    pub(crate) fn set(&mut self, role: &Role, column: Option<usize>) {
        self.taken.retain(|(name, _)| *name != role.name);
        self.taken.extend(column.map(|column| (role.name, column)));
    }

    /// Lets no column have the role, as if the option had said so.
    pub(crate) fn close(&mut self, role: &Role) {
        self.set(role, None);
        self.named.close(role);
    }

    /// Marks one of several columns that are read as `what`.
    pub(crate) fn take(&mut self, what: &'static str, column: usize) {
        self.taken.push((what, column));
    }

    /// The columns that are read, from left to right.
    pub(crate) fn in_use(&self) -> Vec<usize> {
        let mut all = Vec::from_iter(self.taken.iter().map(|&(_, column)| column));
        all.sort_unstable();
        all
    }

    /// The columns that have no role, and that the user does not leave out.
    pub(crate) fn spare(&self) -> impl Iterator<Item = usize> {
        self.unread().filter(|column| !self.table.ignored.contains(column))
    }

    fn unread(&self) -> impl Iterator<Item = usize> {
        (0..self.words.len()).filter(|&column| self.taken.iter().all(|&(_, taken)| taken != column))
    }

    /// Gives an open role to the spare column of the lowest `rank`, which must be the only one.
    pub(crate) fn claim<Rank: Ord>(
        &mut self,
        role: &Role,
        rank: impl Fn(&Words, usize) -> Option<Rank>,
    ) -> Result<(), Error> {
        if !self.is_open(role) {
            return Ok(());
        }
        let mut found: Vec<(Rank, usize)> = self
            .spare()
            .filter_map(|column| Some((rank(&self.words[column], column)?, column)))
            .collect();
        found.sort();
        if found.len() > 1 {
            // A GIS exports many columns that nobody has filled in.
            found.retain(|&(_, column)| self.table.sample(column).next().is_some());
        }
        if let [(best, first), (next, second), ..] = &found[..]
            && best == next
        {
            return Err(self.table.grid.error(format_args!(
                "the columns {} and {} could both be the {}; {}",
                self.table.title(*first),
                self.table.title(*second),
                role.name,
                self.remedy(role, &self.table.argument(*first))
            )));
        }
        self.set(role, found.first().map(|&(_, column)| column));
        Ok(())
    }

    /// Gives an open role to the column whose heading is no more than a usual spelling of it.
    pub(crate) fn claim_exactly(&mut self, role: &Role) -> Result<(), Error> {
        self.claim(role, |words, _| words.is_just(role.usual).then_some(()))
    }

    /// Gives the roles of a pair's two `sides` by their headings, and says whether those tell which
    /// is which. Of rivals such as `site_id` and `site_name`, one that `holds_ids` is meant, else the id.
    pub(crate) fn claim_ends(
        &mut self,
        sides: [Side; 2],
        holds_ids: impl Fn(usize) -> bool,
    ) -> Result<bool, Error> {
        for side in sides {
            self.claim(&side.role(), |words, column| {
                side.id_rank(words)
                    .filter(|_| side.is_named_by(words))
                    .map(|rank| (!holds_ids(column), rank))
            })?;
        }
        let is_directed = sides.iter().any(|side| self.get(&side.role()).is_some());
        for (end, side) in sides.into_iter().enumerate() {
            self.claim(&side.role(), |words, column| {
                end_rank(words, end).map(|rank| (!holds_ids(column), rank))
            })?;
        }
        Ok(is_directed)
    }

    /// The option that reads `column` in the role, as it would be typed.
    pub(crate) fn option(&self, role: &Role, column: usize) -> String {
        format!("{} {}={}", self.named.flag, role.name, self.table.argument(column))
    }

    /// How to say that `column` has the role.
    pub(crate) fn remedy(&self, role: &Role, column: &str) -> String {
        match self.named.flag {
            "" => format!("call the right one {}, and no other", role.name),
            flag => format!("say which with {flag} {}={column}", role.name),
        }
    }

    /// Gives out roles by their spellings, the surest first.
    pub(crate) fn recognise(&mut self, roles: &[Role]) -> Result<(), Error> {
        for fit in [Fit::Usual, Fit::Loose, Fit::Possible] {
            for role in roles {
                self.claim(role, |words, _| (words.fit(role) == Some(fit)).then_some(()))?;
            }
        }
        Ok(())
    }

    /// Which column was read as what, in the order of the file, and which were ignored.
    pub(crate) fn describe(&self, contents: &str) -> Note {
        let mut taken = self.taken.clone();
        taken.sort_by_key(|&(_, column)| column);
        let read = taken.chunk_by(|one, next| one.0 == next.0).map(|run| {
            let titles = Vec::from_iter(run.iter().map(|&(_, column)| self.table.title(column)));
            format!("{} = {}", run[0].0, titles.join(" "))
        });
        let mut parts = vec![contents.to_owned(), read.collect::<Vec<_>>().join(", ")];
        let is_there = |&column: &usize| {
            !self.table.headings[column].is_empty() || !self.table.cell(0, column).text.is_empty()
        };
        let ignored: Vec<String> = self
            .unread()
            .filter(|&column| !self.table.is_geometry(column))
            .filter(is_there)
            .map(|column| self.table.title(column))
            .collect();
        match ignored.len() {
            0 => {}
            1..=40 => parts.push(format!("ignored {}", ignored.join(", "))),
            count => {
                parts.push(format!("ignored {} and {} more", ignored[..30].join(", "), count - 30))
            }
        }
        parts.retain(|part| !part.is_empty());
        Note::remark(format!("{}: {}", self.table.grid.name, parts.join("; ")))
    }
}
