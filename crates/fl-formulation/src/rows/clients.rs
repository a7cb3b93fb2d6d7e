//! What each client gets, and from how far.

use fl_model::{Name, State};

use super::writer::Writer;
use crate::layout::Variable::{Near, Open, Share, Used, Worst};
use crate::parts::Sense::{AtLeast, AtMost, Equal};

pub(super) fn serve<E>(out: &mut Writer<E>) -> Result<(), E> {
    let layout = out.layout;
    (0..layout.model.layer.client_count()).try_for_each(|client| {
        out.add_all(layout.pairs.of_client(client).map(|pair| (1.0, Share(pair))));
        out.less_served(1.0, client).finish(Name::new("serve", &[client]), Equal, 0.0)
    })
}

pub(super) fn links<E>(out: &mut Writer<E>) -> Result<(), E> {
    let layout = out.layout;
    for pair in 0..layout.shares.len() {
        let site = layout.pairs.site(pair);
        if layout.model.states[site] != State::Open {
            out.add(1.0, Share(pair)).add(-1.0, Open(site));
            out.finish(layout.pair_name("link", pair), AtMost, 0.0)?;
        }
    }
    Ok(())
}

pub(super) fn cover<E>(out: &mut Writer<E>) -> Result<(), E> {
    let layout = out.layout;
    (0..layout.model.layer.client_count()).try_for_each(|client| {
        out.add_open(layout.pairs.of_client(client).map(|pair| layout.pairs.site(pair)));
        out.less_served(1.0, client).finish(Name::new("cover", &[client]), AtLeast, 0.0)
    })
}

pub(super) fn flow_row<E>(out: &mut Writer<E>) -> Result<(), E> {
    let (layout, pairs) = (out.layout, &out.layout.pairs);
    let Some(row) = &layout.model.flow_row else { return Ok(()) };
    let is_near = |&pair: &usize| layout.distance(pair) <= row.radius;
    if layout.is_compact {
        for client in 0..row.weights.len() {
            out.add_open(pairs.of_client(client).filter(is_near).map(|pair| pairs.site(pair)));
            out.add(-1.0, Near(client)).finish(Name::new("if_near", &[client]), AtLeast, 0.0)?;
            if layout.waived_rows.contains_key(&client) {
                out.add(1.0, Near(client)).less_served(1.0, client);
                out.finish(Name::new("if_served", &[client]), AtMost, 0.0)?;
            }
        }
        out.add_all(row.weights.iter().enumerate().map(|(client, &weight)| (weight, Near(client))));
    } else {
        let near = (0..pairs.len()).filter(is_near);
        out.add_all(near.map(|pair| (row.weights[pairs.client(pair)], Share(pair))));
    }
    out.finish(row.name, AtLeast, row.side)
}

/// The worst distance is at least each client's average, and that of each pair in use.
pub(super) fn worst_distance<E>(out: &mut Writer<E>) -> Result<(), E> {
    let layout = out.layout;
    if layout.find(Worst).is_none() {
        return Ok(());
    }
    for client in layout.model.mandatory_clients() {
        out.add_all(
            layout.pairs.of_client(client).map(|pair| (-layout.distance(pair), Share(pair))),
        );
        out.add(1.0, Worst).finish(Name::new("reach", &[client]), AtLeast, 0.0)?;
    }
    let least = (0..layout.used.len()).map(|pair| layout.distance(pair)).fold(0.0, f64::min);
    for pair in 0..layout.used.len() {
        out.add(1.0, Share(pair)).add(-1.0, Used(pair));
        out.finish(layout.pair_name("use", pair), AtMost, 0.0)?;
        out.add(least - layout.distance(pair), Used(pair)).add(1.0, Worst);
        out.finish(layout.pair_name("reach", pair), AtLeast, least)?;
    }
    Ok(())
}
