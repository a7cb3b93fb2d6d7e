//! Rows that share an id, as the sizes of one site. A list holds such a site as one member while
//! it is joined with other tables, and gives each size a member of its own at the end.

use fl_core::SiteStatus;

use super::List;
use crate::Error;
use crate::columns::{Distinct, Index, Role, Table, role};
use crate::error::quoted;
use crate::file::folded;

/// What one of a site's rows has to itself.
#[derive(Clone)]
pub(super) struct Size<'a> {
    label: &'a str,
    figures: Vec<(Role, f64)>,
    row: Option<(&'a Table, usize)>,
    was_open: bool,
}

impl<'a> List<'a> {
    /// One member for each id. The figures of a site of several sizes are empty.
    pub(in crate::join) fn with_sizes_gathered(self) -> Result<Self, Error> {
        let Some(labels) = self.text(&role::SIZE) else { return Ok(self) };
        let Distinct { first_rows, positions } = Distinct::of(self.ids.iter().map(|id| &**id));
        self.refuse_two_spellings(&first_rows)?;
        let mut sizes: Vec<Vec<Size>> = vec![Vec::new(); first_rows.len()];
        let mut statuses =
            Vec::from_iter(first_rows.iter().map(|&row| (self.statuses[row], self.were_open[row])));
        for (row, site) in positions.into_iter().map(|site| site as usize).enumerate() {
            self.refuse_disagreement(first_rows[site], row)?;
            let figures = self.figures.iter().map(|(role, values)| (*role, values[row])).collect();
            sizes[site].push(Size {
                label: labels[row],
                figures,
                row: self.rows[row],
                was_open: self.were_open[row],
            });
            let status = &mut statuses[site];
            *status = self.status_beside(first_rows[site], row, *status)?;
        }
        let mut sites =
            Self { statuses: statuses.iter().map(|it| it.0).collect(), ..self.select(&first_rows) };
        for (site, sizes) in sizes.iter_mut().enumerate() {
            sites.were_open[site] = sizes.iter().any(|size| size.was_open);
            match sizes.len() {
                1 => sizes.clear(),
                _ => sites.figures.iter_mut().for_each(|(_, values)| values[site] = f64::NAN),
            }
        }
        Ok(Self { sizes, ..sites })
    }

    /// The sizes of one site would be two sites, which could both open, and the slices of one
    /// client two clients.
    pub(super) fn refuse_two_spellings(&self, rows: &[usize]) -> Result<(), Error> {
        let plain: Vec<String> = rows.iter().map(|&row| folded(&self.ids[row])).collect();
        let Err((first, second)) = Index::new(plain.iter().map(String::as_str)) else {
            return Ok(());
        };
        let [one, other] = [first, second].map(|at| quoted(&self.ids[rows[at]]));
        let noun = self.side.noun();
        let cause =
            format!("{one} and {other} may be one {noun}; spell them alike, or more unlike");
        Err(self.error(rows[second], cause))
    }

    /// The status of a site, and whether it is open today, once `row` has joined its others.
    /// `existing` may stand on the row of today's size alone.
    fn status_beside(
        &self,
        first: usize,
        row: usize,
        so_far: (SiteStatus, bool),
    ) -> Result<(SiteStatus, bool), Error> {
        use SiteStatus::{Candidate, Required};
        match (so_far, (self.statuses[row], self.were_open[row])) {
            ((one, was_open), (other, is_too)) if one == other => Ok((one, was_open || is_too)),
            ((Required, true), (Candidate, false)) | ((Candidate, false), (Required, true)) => {
                Ok((Required, true))
            }
            _ => Err(self.disagreement("status", first, row)),
        }
    }

    fn refuse_disagreement(&self, first: usize, row: usize) -> Result<(), Error> {
        let bits = |at: usize| {
            self.points.as_ref().map(|all| [all[at].x, all[at].y].map(|it| (it + 0.0).to_bits()))
        };
        let group = |at: usize| self.text(&role::GROUP).map(|cells| folded(cells[at]));
        match () {
            () if bits(first) != bits(row) => Err(self.disagreement("place", first, row)),
            () if group(first) != group(row) => Err(self.disagreement("group", first, row)),
            () => Ok(()),
        }
    }

    fn disagreement(&self, what: &str, first: usize, row: usize) -> Error {
        let (id, above) =
            (quoted(&self.ids[row]), self.rows[first].map(|(table, row)| table.label(row)));
        let cause = format!(
            "the sizes of the site {id} disagree on its {what}, here and in {}; \
             rows that share an id are one site",
            above.unwrap_or_default()
        );
        self.error(row, cause)
    }

    /// Leaves one size of each site that is open today marked as today's. Where the tables do not
    /// say which, any will do for a site that must stay open and changes size for nothing.
    pub(in crate::join) fn settle_sizes_of_today(&mut self) -> Result<(), Error> {
        for site in (0..self.sizes.len()).filter(|&site| self.were_open[site]) {
            let sizes = &self.sizes[site];
            if sizes.is_empty() || sizes.iter().filter(|size| size.was_open).count() == 1 {
                continue;
            }
            let cost = |size: &Size| {
                let own = size.figures.iter().find(|(own, _)| *own == role::OPENING_COST);
                own.map(|it| it.1).filter(|cost| !cost.is_nan()).unwrap_or(0.0)
            };
            if self.statuses[site] != SiteStatus::Required
                || sizes.iter().any(|size| cost(size) != cost(&sizes[0]))
            {
                let id = quoted(&self.ids[site]);
                return Err(self.error(site, format!(
                    "the site {id} is open today, but in which size? Give the status on that size's \
                     row alone, or where sizes stand side by side, name it in a column size"
                )));
            }
            self.sizes[site].iter_mut().enumerate().for_each(|(at, size)| size.was_open = at == 0);
        }
        Ok(())
    }

    pub(super) fn has_sizes(&self, site: usize) -> bool {
        self.sizes.get(site).is_some_and(|sizes| !sizes.is_empty())
    }

    /// A member for each size, and the site that each is a size of; `None` if no site has several.
    pub(in crate::join) fn by_size(&self) -> Option<(Self, Vec<usize>)> {
        (0..self.len()).find(|&site| self.has_sizes(site))?;
        let members = |site: usize| std::iter::repeat_n(site, self.sizes[site].len().max(1));
        let owners: Vec<usize> = (0..self.len()).flat_map(members).collect();
        let mut all = Self { sizes: Vec::new(), ..self.select(&owners) };
        let mut first = 0;
        for sizes in &self.sizes {
            (first..).zip(sizes).for_each(|(member, size)| all.take_size(member, size));
            first += sizes.len().max(1);
        }
        Some((all, owners))
    }

    fn take_size(&mut self, member: usize, size: &Size<'a>) {
        (self.rows[member], self.were_open[member]) = (size.row, size.was_open);
        for (_, cells) in self.texts.iter_mut().filter(|(own, _)| *own == role::SIZE) {
            cells[member] = size.label;
        }
        for (role, values) in &mut self.figures {
            if let Some(&(_, value)) = size.figures.iter().find(|(own, _)| own == role) {
                values[member] = value;
            }
        }
    }
}
