//! Joins the existing sites to the candidates.

use fl_core::SiteStatus;

use super::List;
use crate::columns::{Role, role};
use crate::error::quoted;
use crate::geometry::{NOWHERE, is_placed};
use crate::join::places::Space;
use crate::join::reading::Reading;
use crate::options::{Filled, OwnFigures};
use crate::{Error, Note};

/// Sets an existing site's id apart from a candidate's.
const PREFIX: &str = "existing-";

impl<'a> List<'a> {
    /// An existing site with a candidate's id, and no other place, is that candidate. The rest
    /// follow the candidates.
    pub(in crate::join) fn with_existing(
        mut self,
        existing: Option<Self>,
        space: &Space,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let Some(mut existing) = existing else { return Ok(self) };
        let twins = self.twins(&mut existing, space, reading)?;
        let name = existing.roster.map_or("", |roster| roster.name());
        if let count @ 1.. = twins.iter().flatten().count() {
            let text =
                format!("{name}: those with the id of a candidate are that site ({count} in all)");
            reading.notes.push(Note::remark(text));
        }
        let is_unlimited =
            self.figure(&role::CAPACITY).is_some() && existing.figure(&role::CAPACITY).is_none();
        if is_unlimited && twins.contains(&None) && reading.options.capacity.is_none() {
            reading.warn(format!("{name}: no column is the capacity, so unlike the candidates these sites have no limit"));
        }
        self.refuse_figures_for_sizes(&existing, &twins)?;
        let mut fresh = self.len()..;
        let members: Vec<usize> =
            twins.into_iter().filter_map(|twin| twin.or_else(|| fresh.next())).collect();
        self.lay_over(&existing, &members, fresh.start);
        reading.existing = existing.filled_cells(members.iter().map(|&at| &*self.ids[at]));
        Ok(self)
    }

    /// Which figures these existing sites have, under the ids that they now go by.
    fn filled_cells<'i>(&self, ids: impl Iterator<Item = &'i str>) -> Filled {
        let (ids, sized) = (Vec::from_iter(ids), self.by_size());
        let rows = sized.as_ref().map_or(self, |(rows, _)| rows);
        let entry = |row: usize| {
            let site = sized.as_ref().map_or(row, |(_, owners)| owners[row]);
            let size = rows.text(&role::SIZE).filter(|_| self.has_sizes(site)).map(|all| all[row]);
            let has = |role| rows.figure(role).is_some_and(|cells| !cells[row].is_nan());
            let own = OwnFigures {
                capacity: has(&role::CAPACITY),
                min_load: has(&role::MIN_LOAD),
                fixed_cost: has(&role::FIXED_COST),
            };
            ((ids[site].into(), size.map(Into::into)), own)
        };
        (0..rows.len()).map(entry).collect()
    }

    /// For each site or size of the finished list, the figures that `--existing` gave it.
    pub(in crate::join) fn own_figures(&self, filled: &Filled) -> Vec<OwnFigures> {
        let own = |site: usize| {
            let of = |size: Option<&str>| {
                filled.get(&(self.ids[site].to_string(), size.map(Into::into)))
            };
            let size = self.text(&role::SIZE).map(|sizes| sizes[site]);
            of(size).or_else(|| of(None)).copied().unwrap_or_default()
        };
        if filled.is_empty() { Vec::new() } else { (0..self.len()).map(own).collect() }
    }

    /// One row of figures cannot stand for all of a candidate's sizes.
    fn refuse_figures_for_sizes(
        &self,
        existing: &Self,
        twins: &[Option<usize>],
    ) -> Result<(), Error> {
        let has_own = |site: usize| {
            existing.figures.iter().any(|(_, values)| !values[site].is_nan())
                || existing.text(&role::SIZE).is_some_and(|sizes| !sizes[site].is_empty())
        };
        let is_unclear = |&site: &usize| {
            twins[site].is_some_and(|twin| self.has_sizes(twin))
                && !existing.has_sizes(site)
                && has_own(site)
        };
        let Some(site) = (0..twins.len()).find(is_unclear) else { return Ok(()) };
        let id = quoted(&existing.ids[site]);
        Err(existing.error(site, format!(
            "the candidate {id} has several sizes; list the site in one table only, or give just its id here"
        )))
    }

    /// For each existing site, the candidate that it is. Renames those that only share an id with one.
    fn twins(
        &self,
        existing: &mut Self,
        space: &Space,
        reading: &mut Reading,
    ) -> Result<Vec<Option<usize>>, Error> {
        let (index, mut twins) = (self.index(), Vec::new());
        let is_numbered =
            existing.roster.is_some_and(|roster| roster.columns.get(&role::ID).is_none());
        let mut renamed = None;
        for site in 0..existing.len() {
            let id = existing.ids[site].clone();
            let twin = index.get(&id).filter(|_| !is_numbered);
            let places = twin.and_then(|twin| self.point(twin).zip(existing.point(site)));
            // Sites that only the costs name have borrowed their places from clients.
            let is_elsewhere = (self.roster.is_some() || reading.measures())
                && places.is_some_and(|(one, other)| !space.coincide(one, other));
            if is_elsewhere && !reading.measures() {
                let cause = format!(
                    "a candidate elsewhere has the id {} too, and the costs cannot tell them apart",
                    quoted(&id)
                );
                return Err(existing.error(site, cause));
            }
            if is_numbered || is_elsewhere {
                existing.ids[site] = format!("{PREFIX}{id}").into();
                renamed = renamed.or(is_elsewhere.then_some(site));
                if index.exactly(&existing.ids[site]).is_some() {
                    return Err(existing.error(
                        site,
                        format!("a candidate has the id {} too", quoted(&existing.ids[site])),
                    ));
                }
            }
            twins.push(twin.filter(|_| !is_elsewhere));
        }
        if let Some(site) = renamed {
            let (place, id) =
                (existing.place(site).unwrap_or_default(), quoted(&existing.ids[site]));
            reading.warn(format!("{place}: a candidate elsewhere has the same id, so this site is called {id}, and others likewise"));
        }
        Ok(twins)
    }

    /// Grows to `count` members, and writes the filled cells of `existing` over `members`.
    fn lay_over(&mut self, existing: &Self, members: &[usize], count: usize) {
        self.ids.resize(count, "".into());
        self.rows.resize(count, None);
        self.statuses.resize(count, SiteStatus::Required);
        self.were_open.resize(count, true);
        self.sizes.resize(count, Vec::new());
        for (site, &member) in members.iter().enumerate() {
            if self.ids[member].is_empty() {
                self.ids[member] = existing.ids[site].clone();
            }
            (self.rows[member], self.statuses[member]) =
                (existing.rows[site], SiteStatus::Required);
            self.were_open[member] = true;
            if existing.has_sizes(site) {
                self.sizes[member] = existing.sizes[site].clone();
            }
        }
        lay_columns(&mut self.figures, &existing.figures, (members, count), f64::NAN, |value| {
            !value.is_nan()
        });
        lay_columns(&mut self.texts, &existing.texts, (members, count), "", |text| {
            !text.is_empty()
        });
        if self.points.is_some() || existing.points.is_some() {
            let over = existing.points.as_deref().unwrap_or_default();
            let points = self.points.get_or_insert_default();
            points.resize(count, NOWHERE);
            lay_cells(points, over, members, is_placed);
        }
    }
}

fn lay_columns<T: Copy>(
    columns: &mut Vec<(Role, Vec<T>)>,
    over: &[(Role, Vec<T>)],
    (members, count): (&[usize], usize),
    empty: T,
    is_filled: impl Fn(T) -> bool,
) {
    for (role, _) in over {
        if columns.iter().all(|(own, _)| own != role) {
            columns.push((*role, Vec::new()));
        }
    }
    for (role, cells) in columns {
        cells.resize(count, empty);
        let over = over.iter().find(|(other, _)| other == role).map_or(&[][..], |(_, cells)| cells);
        lay_cells(cells, over, members, &is_filled);
    }
}

fn lay_cells<T: Copy>(
    cells: &mut [T],
    over: &[T],
    members: &[usize],
    is_filled: impl Fn(T) -> bool,
) {
    for (&member, &cell) in members.iter().zip(over).filter(|&(_, &cell)| is_filled(cell)) {
        cells[member] = cell;
    }
}
