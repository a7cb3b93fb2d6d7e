//! What each client gets, and from how far.

use fl_core::Feature;

use super::writer::Writer;
use crate::layout::Variable::{Backed, Near, Open, Share, Used, Worst};
use crate::parts::Name;
use crate::parts::Sense::{AtLeast, AtMost, Equal};

pub(super) fn serve<E>(out: &mut Writer<E>) -> Result<(), E> {
    let layout = out.layout;
    (0..layout.problem.client_count()).try_for_each(|client| {
        out.add_all(layout.pairs.of_client(client).map(|pair| (1.0, Share(pair))));
        out.less_served(1.0, client).finish(Name::new("serve", &[client]), Equal, 0.0)
    })
}

pub(super) fn links<E>(out: &mut Writer<E>) -> Result<(), E> {
    let layout = out.layout;
    for pair in 0..layout.shares.len() {
        let site = layout.pairs.site(pair);
        if !layout.problem.must_open(site) {
            out.add(1.0, Share(pair)).add(-1.0, Open(site));
            out.finish(layout.pair_name("link", pair), AtMost, 0.0)?;
        }
    }
    Ok(())
}

pub(super) fn cover<E>(out: &mut Writer<E>) -> Result<(), E> {
    let layout = out.layout;
    // The backup rows then say more.
    if layout.problem.has(Feature::SitesInReach) && layout.radius.is_none() {
        return Ok(());
    }
    (0..layout.problem.client_count()).try_for_each(|client| {
        out.add_open(layout.pairs.of_client(client).map(|pair| layout.pairs.site(pair)));
        out.less_served(1.0, client).finish(Name::new("cover", &[client]), AtLeast, 0.0)
    })
}

/// A site in reach counts even if it is too small or too far to be the one that serves.
pub(super) fn backup<E>(out: &mut Writer<E>) -> Result<(), E> {
    let (layout, problem) = (out.layout, out.layout.problem);
    let needed = problem.sites_in_reach() as f64;
    for client in (0..problem.client_count()).filter(|_| needed > 1.0) {
        problem.for_each_site(client, |site, _| _ = out.add(1.0, Open(site)));
        let name = Name::new("backup", &[client]);
        if layout.find(Backed(client)).is_none() {
            out.finish(name, AtLeast, needed)?;
            continue;
        }
        out.add(-needed, Backed(client)).finish(name, AtLeast, 0.0)?;
        out.add(1.0, Backed(client)).less_served(1.0, client);
        out.finish(Name::new("if_backed", &[client]), AtLeast, 0.0)?;
    }
    Ok(())
}

pub(super) fn service_level<E>(out: &mut Writer<E>) -> Result<(), E> {
    let (layout, problem, pairs) = (out.layout, out.layout.problem, &out.layout.pairs);
    let Some(level) = problem.service_level().filter(|it| it.share() > 0.0) else { return Ok(()) };
    let is_near = |&pair: &usize| layout.distance(pair) <= level.distance();
    if layout.is_compact {
        for client in 0..problem.client_count() {
            out.add_open(pairs.of_client(client).filter(is_near).map(|pair| pairs.site(pair)));
            out.add(-1.0, Near(client)).finish(Name::new("if_near", &[client]), AtLeast, 0.0)?;
            if layout.find(Backed(client)).is_some() {
                out.add(1.0, Near(client)).less_served(1.0, client);
                out.finish(Name::new("if_served", &[client]), AtMost, 0.0)?;
            }
        }
        out.add_all((0..problem.client_count()).map(|j| (layout.weight(j), Near(j))));
    } else {
        let near = (0..pairs.len()).filter(is_near);
        out.add_all(near.map(|pair| (layout.weight(pairs.client(pair)), Share(pair))));
    }
    out.finish(Name::new("service_level", &[]), AtLeast, level.share() * problem.total_weight())
}

/// The worst distance is at least each client's average, and that of each pair in use.
pub(super) fn worst_distance<E>(out: &mut Writer<E>) -> Result<(), E> {
    let layout = out.layout;
    if layout.find(Worst).is_none() {
        return Ok(());
    }
    for client in 0..layout.problem.client_count() {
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
