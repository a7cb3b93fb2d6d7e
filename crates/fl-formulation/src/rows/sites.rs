//! The rules on the set of sites.

use std::ops::{Range, RangeInclusive};

use fl_model::{Name, Row};

use super::writer::Writer;
use crate::layout::Variable::Kept;
use crate::parts::Sense::{AtLeast, AtMost};

pub(super) fn rows<E>(out: &mut Writer<E>) -> Result<(), E> {
    let (layout, model) = (out.layout, &out.layout.model);
    out.count(0..model.site_count(), model.min_open..=model.max_open, |name| name)?;
    for (position, row) in model.rows.iter().enumerate() {
        out.decisions(row, 0, layout.find(Kept(position)), row.name)?;
        for &client in &row.waiving_clients {
            out.add(1.0, Kept(position)).less_served(1.0, client);
            out.finish(Name::new("if_kept", &[client]), AtLeast, 0.0)?;
        }
    }
    Ok(())
}

impl<E, L> Writer<'_, E, L> {
    /// Keeps the number of the columns `open` that are 1 within `limits`.
    pub(crate) fn count(
        &mut self,
        open: Range<usize>,
        limits: RangeInclusive<usize>,
        named: impl Fn(Name) -> Name,
    ) -> Result<(), E> {
        let (least, most) = limits.into_inner();
        let rows = [("min_open", AtLeast, least, 0), ("max_open", AtMost, most, usize::MAX)];
        for (stem, sense, count, _) in rows.into_iter().filter(|(.., count, none)| count != none) {
            self.add_columns(open.clone().map(|column| (1.0, column)));
            self.finish(named(Name::new(stem, &[])), sense, count as f64)?;
        }
        Ok(())
    }

    /// States `row` on the decisions whose columns start at `first`. With a column `kept`, it need
    /// hold only where that is 1.
    pub(crate) fn decisions(
        &mut self,
        row: &Row,
        first: usize,
        kept: Option<usize>,
        name: Name,
    ) -> Result<(), E> {
        // A limit reads better the way round that it was given.
        let is_limit = row.terms.iter().any(|&(_, coefficient)| coefficient < 0.0);
        let (sign, sense) = if is_limit { (-1.0, AtMost) } else { (1.0, AtLeast) };
        self.add_columns(row.terms.iter().map(|&(site, value)| (sign * value, first + site)));
        match kept {
            Some(kept) => self.add_columns([(-sign * row.side, kept)]).finish(name, sense, 0.0),
            None => self.finish(name, sense, sign * row.side + 0.0),
        }
    }
}
