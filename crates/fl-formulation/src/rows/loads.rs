//! What the sites carry, and where it comes from.

use fl_model::Name;

use super::writer::Writer;
use crate::layout::Variable::{Open, Share, Ship, Supplier};
use crate::layout::{Layout, Variable};
use crate::parts::Sense::{AtLeast, AtMost, Equal};

fn load(layout: &Layout, site: usize) -> impl Iterator<Item = (f64, Variable)> {
    let demand = |pair| layout.model.layer.demand(layout.pairs.client(pair));
    layout.pairs.of_site(site).map(move |pair| (demand(pair), Share(pair)))
}

pub(super) fn limits<E>(out: &mut Writer<E>) -> Result<(), E> {
    let (layout, layer) = (out.layout, &out.layout.model.layer);
    for (site, &in_reach) in layout.demand_in_reach.iter().enumerate() {
        if layer.capacity(site) < in_reach {
            out.add_all(load(layout, site)).add(-layer.capacity(site), Open(site));
            out.finish(Name::new("capacity", &[site]), AtMost, 0.0)?;
        }
        // Any minimum beyond reach closes the site, so a huge one need not enter the matrix.
        let least = layer.min_load(site).min(2.0 * in_reach + 1.0);
        if least > 0.0 {
            out.add_all(load(layout, site)).add(-least, Open(site));
            out.finish(Name::new("min_load", &[site]), AtLeast, 0.0)?;
        }
    }
    if layer.has_capacities() {
        out.add_all((0..layer.site_count()).map(|site| (layout.most_load(site), Open(site))));
        cover_demand(out, "total_capacity")?;
    }
    Ok(())
}

/// The other rows imply such a row, but solvers derive their best cuts from it.
fn cover_demand<E>(out: &mut Writer<E>, name: &'static str) -> Result<(), E> {
    let layer = &out.layout.model.layer;
    (0..layer.client_count()).for_each(|j| _ = out.less_served(layer.demand(j), j));
    out.finish(Name::new(name, &[]), AtLeast, 0.0)
}

pub(super) fn supply<E>(out: &mut Writer<E>) -> Result<(), E> {
    let (layout, model) = (out.layout, &out.layout.model);
    let (suppliers, sites) = (0..model.suppliers().len(), 0..model.site_count());
    if suppliers.is_empty() {
        return Ok(());
    }
    for site in sites.clone() {
        out.add_all(load(layout, site)).add_all(suppliers.clone().map(|k| (-1.0, Ship(k, site))));
        out.finish(Name::new("inflow", &[site]), Equal, 0.0)?;
    }
    let capacity = |supplier| layout.most_supplied(supplier);
    for supplier in suppliers.clone().filter(|&k| layout.find(Supplier(k)).is_some()) {
        out.add_all(sites.clone().map(|site| (1.0, Ship(supplier, site))));
        out.add(-capacity(supplier), Supplier(supplier));
        out.finish(Name::new("supply", &[supplier]), AtMost, 0.0)?;
        let is_linked = |&site: &usize| layout.find(Ship(supplier, site)).is_some();
        for site in sites.clone().filter(|_| layout.is_a_choice(supplier)).filter(is_linked) {
            out.add(1.0, Ship(supplier, site));
            out.add(-layout.most_shipped(supplier, site), Supplier(supplier));
            out.finish(Name::new("source", &[supplier, site]), AtMost, 0.0)?;
        }
    }
    out.add_all(suppliers.map(|supplier| (capacity(supplier), Supplier(supplier))));
    cover_demand(out, "total_supply")
}
