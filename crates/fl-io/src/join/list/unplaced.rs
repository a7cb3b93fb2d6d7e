//! Rows without coordinates, as a geocoder leaves behind.

use super::List;
use crate::Error;
use crate::columns::role;
use crate::error::{listed, quoted};
use crate::join::reading::Reading;

impl List<'_> {
    fn is_placed(&self, member: usize) -> bool {
        self.point(member).is_some()
    }

    /// The members that have places, where distances need them.
    pub(in crate::join) fn placed(self, reading: &mut Reading) -> Result<Self, Error> {
        if let Some(kept) = self.kept(reading)? {
            return Ok(self.select(&kept));
        }
        let Some((member, cause)) = self.first_gap() else { return Ok(self) };
        let remedy = match (0..self.len()).any(|member| self.is_placed(member)) {
            true => "; to leave such rows out, give --skip-unplaced",
            false => "",
        };
        Err(self.error(member, format!("{cause}{remedy}")))
    }

    /// The first member that has no place, and what to say of it.
    pub(in crate::join) fn first_gap(&self) -> Option<(usize, String)> {
        let mut gaps = (0..self.len()).filter(|&member| !self.is_placed(member));
        let (member, count) = (gaps.next()?, 1 + gaps.count());
        let point = self.points.as_ref().map(|points| points[member]);
        let has = |role| self.roster.is_some_and(|roster| roster.columns.get(role).is_some());
        let lacking = match point.map(|point| (point.x.is_nan(), point.y.is_nan())) {
            Some((false, true)) => {
                if has(&role::LAT) {
                    "lat"
                } else {
                    "y"
                }
            }
            Some((true, false)) => {
                if has(&role::LON) {
                    "lon"
                } else {
                    "x"
                }
            }
            _ => "coordinates",
        };
        let (noun, id) = (self.side.noun(), quoted(&self.ids[member]));
        Some((member, format!("the {noun} {id} has no {lacking} ({count} in all)")))
    }

    /// The members to keep, if the user has asked to skip the unplaced and there are any.
    pub(in crate::join) fn kept(&self, reading: &mut Reading) -> Result<Option<Vec<usize>>, Error> {
        if !reading.request.skip_unplaced || self.points.is_none() {
            return Ok(None);
        }
        // A site that only the costs name has no row to lack coordinates.
        let is_kept = |&member: &usize| self.is_placed(member) || self.rows[member].is_none();
        let (kept, skipped): (Vec<usize>, Vec<usize>) = (0..self.len()).partition(is_kept);
        let (Some(&first), noun) = (skipped.first(), self.side.noun()) else { return Ok(None) };
        if kept.is_empty() {
            return Err(self.error(first, format!("no {noun} has coordinates")));
        }
        let (count, ids) =
            (skipped.len(), listed(skipped.iter().map(|&member| &self.ids[member]), 50));
        let (place, plural) =
            (self.place(first).unwrap_or_default(), if count == 1 { "" } else { "s" });
        reading
            .warn(format!("{place}: left out {count} {noun}{plural} without coordinates: {ids}"));
        Ok(Some(kept))
    }
}
