//! Gives each of the sizes that stand side by side a row of its own.

use super::List;
use crate::Error;
use crate::columns::{Role, role};
use crate::error::{listed, quoted};
use crate::file::folded;
use crate::join::reading::Reading;

impl List<'_> {
    /// A site is not offered in a size whose cells are all empty. A column `size` names today's.
    pub(in crate::join) fn with_sizes_unfolded(
        mut self,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let Some(roster) = self.roster.filter(|roster| !roster.sizes.is_empty()) else {
            return Ok(self);
        };
        let is_sized = |(role, _): &mut (Role, _)| role.part.is_some() && !role.is_second_measure();
        let sized = Vec::from_iter(self.figures.extract_if(.., is_sized));
        let (mut rows, mut sizes, mut were_open) = (Vec::new(), Vec::new(), Vec::new());
        for row in 0..self.len() {
            let is_offered = |&size: &usize| {
                sized.iter().any(|(role, values)| role.part == Some(size) && !values[row].is_nan())
            };
            let offered = Vec::from_iter((0..roster.sizes.len()).filter(is_offered));
            let today = self.text(&role::SIZE).map(|cells| cells[row]).filter(|it| !it.is_empty());
            let is_today = |size: usize| today.is_none_or(|it| folded(it) == roster.sizes[size]);
            if let Some(today) = today.filter(|_| !self.were_open[row] && !roster.are_required) {
                let cause = format!(
                    "the size {} is today's, but the site is not current or existing",
                    quoted(today)
                );
                return Err(self.error(row, cause));
            } else if let Some(today) =
                today.filter(|_| !offered.iter().any(|&size| is_today(size)))
            {
                let names = listed(offered.iter().map(|&size| &roster.sizes[size]), 10);
                return Err(self.error(
                    row,
                    format!("the size {} is none of this site's: {names}", quoted(today)),
                ));
            }
            for size in
                offered.iter().map(|&size| Some(size)).chain(offered.is_empty().then_some(None))
            {
                rows.push(row);
                sizes.push(size);
                were_open
                    .push((self.were_open[row] || today.is_some()) && size.is_none_or(is_today));
            }
        }
        let mut all = Self { were_open, ..self.select(&rows) };
        all.texts.retain(|(role, _)| *role != role::SIZE);
        let names = sizes.iter().map(|size| size.map_or("", |size| roster.sizes[size].as_str()));
        all.texts.push((role::SIZE, names.collect()));
        for (role, values) in &sized {
            let own = all.figure_mut(role.whole());
            for at in
                (0..rows.len()).filter(|&at| sizes[at] == role.part && !values[rows[at]].is_nan())
            {
                own[at] = values[rows[at]];
            }
        }
        for role in [role::FIXED_COST, role::OPENING_COST] {
            if !roster.are_required && sized.iter().any(|(own, _)| own.whole() == role) {
                let counts = |&at: &usize| role == role::FIXED_COST || !self.were_open[rows[at]];
                let place = |at| Some(at).filter(counts).map(|at| roster.table.place(rows[at]));
                reading.settle_gaps(&role, all.figure_mut(role), place);
            }
        }
        Ok(all)
    }
}
