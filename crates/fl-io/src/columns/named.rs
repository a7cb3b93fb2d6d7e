//! The columns that the user names.

use super::role::{Kind, Role};
use super::words::Words;
use crate::Error;
use crate::error::quoted;
use crate::file::folded;

/// A column option, such as `--client-columns id=NAME,demand=POP2000`.
#[derive(Debug, Clone)]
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

    pub(super) fn close(&mut self, role: &Role) {
        self.headings.retain(|(name, _)| *name != role.name);
        self.headings.push((role.name, String::new()));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.headings.is_empty()
    }

    /// Each role that is given a column, with that column's heading.
    pub(super) fn given(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let given = self.headings.iter().filter(|(_, heading)| !heading.is_empty());
        given.map(|(role, heading)| (*role, heading.as_str()))
    }

    pub(crate) fn heading(&self, role: &Role) -> Option<&str> {
        self.given().find(|&(name, _)| name == role.name).map(|(_, heading)| heading)
    }

    /// Whether the option names `one` before `other`.
    pub(crate) fn has_in_order(&self, one: &Role, other: &Role) -> bool {
        let at = |role: &Role| self.given().position(|(name, _)| name == role.name);
        at(one) < at(other)
    }

    /// If every column is named by its position, those that hold numbers.
    pub(crate) fn positions_of_figures(&self, roles: &[Role]) -> Option<Vec<usize>> {
        let position = |text: &str| text.strip_prefix('#')?.parse::<usize>().ok()?.checked_sub(1);
        self.given().try_for_each(|(_, heading)| position(heading).map(drop))?;
        self.given().next()?;
        let numeric = roles.iter().filter(|role| role.kind != Kind::Text);
        Some(numeric.filter_map(|role| position(self.heading(role)?)).collect())
    }

    /// For a second table, with its own `flag`: the option as far as `headings` allow.
    pub(crate) fn among(&self, flag: &'static str, headings: &[String]) -> Self {
        let is_there =
            |wanted: &str| headings.iter().any(|heading| folded(heading) == folded(wanted));
        let kept = self.headings.iter().filter(|(_, wanted)| wanted.is_empty() || is_there(wanted));
        Self { flag, headings: kept.cloned().collect() }
    }

    pub(crate) fn has(&self, role: &Role) -> bool {
        self.headings.iter().any(|(name, _)| *name == role.name)
    }

    pub(crate) fn mentions(&self, heading: &str) -> bool {
        self.headings.iter().any(|(_, named)| folded(named) == folded(heading))
    }
}
