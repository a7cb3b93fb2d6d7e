//! The rules on one period's facilities, and on the changes that lead to them.
//!
//! A place's changes are one unit of flow from its state in one period to its state in the next, as
//! in Jena, Cordeau and Gendron (2015). For one place that has whole corners, whatever changes cost.

use fl_model::Name;

use super::{Out, Variable};
use crate::parts::Sense::{AtMost, Equal};

pub(super) fn rows<E>(out: &mut Out<E>, period: usize) -> Result<(), E> {
    let layout = out.layout;
    let (network, first) = (&layout.network, layout.open(period, 0));
    let stage = &network.stages[period];
    let named = |name| layout.name(name, [Some(period), None, None]);
    out.count(first..first + network.site_count(), stage.min_open..=stage.max_open, named)?;
    stage.rows.iter().try_for_each(|row| out.decisions(row, first, None, named(row.name)))?;

    let changes =
        Vec::from_iter(layout.changes[period].clone().map(
            |column| match layout.columns[column].0 {
                Variable::Change { place, states, .. } => {
                    (column, place as usize, states.map(usize::from))
                }
                other => unreachable!("{other:?} is among the changes"),
            },
        ));
    for own in changes.chunk_by(|a, b| a.1 == b.1) {
        let sizes = &network.places[own[0].1].sizes;
        out.add_columns(own.iter().map(|&(column, ..)| (1.0, column)));
        out.finish(named(Name::new("one_change", &sizes[..1])), Equal, 1.0)?;
        let sides = [("was_open", period.checked_sub(1)), ("is_open", Some(period))];
        for (side, (stem, when)) in sides.into_iter().enumerate() {
            for (when, (state, &size)) in
                when.iter().flat_map(|&it| (1..).zip(sizes).map(move |size| (it, size)))
            {
                out.add_columns(own.iter().filter(|it| it.2[side] == state).map(|it| (1.0, it.0)));
                out.add_columns([(-1.0, layout.open(when, size))]);
                out.finish(named(Name::new(stem, &[size])), Equal, 0.0)?;
            }
        }
    }
    network.change_rows.iter().try_for_each(|row| {
        out.add_columns(
            changes.iter().map(|&(column, place, [from, to])| (row.terms[place][from][to], column)),
        );
        out.finish(named(row.name), AtMost, row.side)
    })
}
