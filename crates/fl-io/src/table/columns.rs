//! Decides which column is read as what.

use super::Table;
use super::headings::{Fit, Role, Words};
use crate::error::{listed, quoted};
use crate::file::folded;
use crate::{Error, Note};

/// A column option, such as `--client-columns id=NAME,demand=POP2000`.
#[derive(Debug)]
pub(crate) struct Named {
    pub(crate) flag: &'static str,
    /// An empty heading says that no column has the role.
    headings: Vec<(&'static str, String)>,
}

impl Named {
    pub(crate) fn parse(flag: &'static str, text: &str, roles: &[Role]) -> Result<Self, Error> {
        let mut headings: Vec<(&str, String)> = Vec::new();
        for piece in text.split(',').filter(|piece| !piece.trim().is_empty()) {
            let split = piece.split_once('=');
            if let (None, Some((_, heading))) = (split, headings.last_mut()) {
                // The comma was part of a heading.
                *heading = format!("{heading},{}", piece.trim_end());
                continue;
            }
            let key = Words::new(split.map_or("", |(key, _)| key));
            let role = roles.iter().find(|role| key.joined() == role.name.replace('_', ""));
            let role = role.or_else(|| roles.iter().find(|&&role| key.is_any_of(&[role])));
            let (Some(role), Some((_, heading))) = (role, split) else {
                let names: Vec<&str> = roles.iter().map(|role| role.name).collect();
                return Err(Error::Usage(format!(
                    "{flag}: {} is not NAME=COLUMN, where NAME is one of {}",
                    quoted(piece),
                    names.join(", ")
                )));
            };
            if headings.iter().any(|(name, _)| *name == role.name) {
                return Err(Error::Usage(format!("{flag} names {} twice", role.name)));
            }
            headings.push((role.name, heading.trim().into()));
        }
        Ok(Self { flag, headings })
    }

    /// For a table that has no column option.
    pub(crate) fn none() -> Self {
        Self { flag: "", headings: Vec::new() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.headings.is_empty()
    }

    pub(crate) fn has(&self, role: &Role) -> bool {
        self.headings.iter().any(|(name, _)| *name == role.name)
    }

    pub(crate) fn mentions(&self, heading: &str) -> bool {
        self.headings.iter().any(|(_, named)| folded(named) == folded(heading))
    }
}

/// The roles given to a table's columns so far.
pub(crate) struct Columns<'a> {
    table: &'a Table,
    pub(crate) named: &'a Named,
    pub(crate) words: Vec<Words>,
    taken: Vec<(&'static str, usize)>,
}

impl<'a> Columns<'a> {
    /// Starts with the columns that the option names.
    pub(crate) fn new(table: &'a Table, named: &'a Named) -> Result<Self, Error> {
        table.grid.within(table.headings.len(), crate::limits::NAMED_COLUMNS, "named columns")?;
        let words = table.headings.iter().map(|heading| Words::new(heading)).collect();
        let mut columns = Self { table, named, words, taken: Vec::new() };
        for (role, heading) in named.headings.iter().filter(|(_, heading)| !heading.is_empty()) {
            columns.taken.push((role, columns.find(role, heading)?));
        }
        Ok(columns)
    }

    fn find(&self, role: &str, wanted: &str) -> Result<usize, Error> {
        let (headings, flag) = (&self.table.headings, self.named.flag);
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
                "several columns are called {wanted}; give a position, as in {flag} {role}=#{}",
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

    /// The columns that have no role.
    pub(crate) fn spare(&self) -> impl Iterator<Item = usize> {
        (0..self.words.len()).filter(|&column| self.taken.iter().all(|&(_, taken)| taken != column))
    }

    /// Gives an open role to the one spare column whose heading passes `is_match`.
    pub(crate) fn claim(
        &mut self,
        role: &Role,
        is_match: impl Fn(&Words) -> bool,
    ) -> Result<(), Error> {
        if !self.is_open(role) {
            return Ok(());
        }
        let found: Vec<usize> =
            self.spare().filter(|&column| is_match(&self.words[column])).collect();
        if let [first, second, ..] = found[..] {
            let (one, other) = (self.table.title(first), self.table.title(second));
            let choice = if one == other { format!("#{}", first + 1) } else { one.clone() };
            return Err(self.table.grid.error(format_args!(
                "the columns {one} and {other} could both be the {}; {}",
                role.name,
                self.remedy(role, &choice)
            )));
        }
        self.set(role, found.first().copied());
        Ok(())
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
                self.claim(role, |words| words.fit(role) == Some(fit))?;
            }
        }
        Ok(())
    }

    /// Warns of each ignored column that might have been meant for one of `roles`.
    pub(crate) fn warn_of_rivals(&self, roles: &[Role], notes: &mut Vec<Note>) {
        for role in roles.iter().filter(|role| !self.named.has(role)) {
            let is_rival = |&column: &usize| match (self.words[column].fit(role), self.get(role)) {
                (Some(Fit::Possible), Some(_)) => role.name == "cost",
                (fit, Some(_)) => fit == Some(Fit::Loose),
                (fit, None) => fit == Some(Fit::Near),
            };
            if let Some(column) = self.spare().find(is_rival) {
                let (name, title) = (&self.table.grid.name, self.table.title(column));
                notes.push(Note::warning(format!(
                    "{name}: the column {title} is ignored; if it is the {}, give {} {}={title}",
                    role.name, self.named.flag, role.name
                )));
            }
        }
    }

    /// Which column was read as what, in the order of the file, and which were ignored.
    pub(crate) fn describe(&self, contents: &str) -> Note {
        let mut taken = self.taken.clone();
        taken.sort_by_key(|&(_, column)| column);
        let read =
            taken.iter().map(|&(role, column)| format!("{role} = {}", self.table.title(column)));
        let mut parts = vec![contents.to_owned(), read.collect::<Vec<_>>().join(", ")];
        let is_there = |&column: &usize| {
            !self.table.headings[column].is_empty() || !self.table.cell(0, column).text.is_empty()
        };
        let ignored: Vec<String> =
            self.spare().filter(is_there).map(|column| self.table.title(column)).collect();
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
