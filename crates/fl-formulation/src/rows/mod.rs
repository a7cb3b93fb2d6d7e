//! The constraints, one kind to a function. They are made as they are visited, and never stored.

mod clients;
mod loads;
mod nearest;
mod sites;
mod writer;

pub(crate) use writer::Writer;

use crate::layout::Layout;
use crate::parts::Row;

pub(crate) fn visit<E>(
    layout: &Layout,
    visit: &mut dyn FnMut(Row) -> Result<(), E>,
) -> Result<(), E> {
    let out = &mut Writer::new(layout, visit);
    if layout.is_compact {
        clients::cover(out)?;
    } else {
        clients::serve(out)?;
        loads::limits(out)?;
        loads::supply(out)?;
    }
    sites::rows(out)?;
    clients::flow_row(out)?;
    nearest::rows(out)?;
    clients::worst_distance(out)?;
    clients::links(out)
}
