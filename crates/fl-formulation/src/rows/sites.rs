//! The rules on the set of sites.

use fl_model::Name;

use super::writer::Writer;
use crate::layout::Variable::{Kept, Open};
use crate::parts::Sense::{AtLeast, AtMost};

pub(super) fn count<E>(out: &mut Writer<E>) -> Result<(), E> {
    let model = &out.layout.model;
    let sites = || 0..model.site_count();
    if model.min_open > 0 {
        out.add_open(sites()).finish(Name::new("min_open", &[]), AtLeast, model.min_open as f64)?;
    }
    if model.max_open < usize::MAX {
        out.add_open(sites()).finish(Name::new("max_open", &[]), AtMost, model.max_open as f64)?;
    }
    Ok(())
}

pub(super) fn rows<E>(out: &mut Writer<E>) -> Result<(), E> {
    for (position, row) in out.layout.model.rows.iter().enumerate() {
        // A limit reads better the way round that it was given.
        let is_limit = row.terms.iter().any(|&(_, coefficient)| coefficient < 0.0);
        let (sign, sense) = if is_limit { (-1.0, AtMost) } else { (1.0, AtLeast) };
        out.add_all(row.terms.iter().map(|&(site, value)| (sign * value, Open(site))));
        match row.is_waivable() {
            true => out.add(-sign * row.side, Kept(position)).finish(row.name, sense, 0.0)?,
            false => out.finish(row.name, sense, sign * row.side + 0.0)?,
        }
        for &client in &row.waiving_clients {
            out.add(1.0, Kept(position)).less_served(1.0, client);
            out.finish(Name::new("if_kept", &[client]), AtLeast, 0.0)?;
        }
    }
    Ok(())
}
