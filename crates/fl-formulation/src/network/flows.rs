//! The rules on the flows of one period and future.

use fl_core::quantity::total;
use fl_model::Name;

use super::{Layout, Order, Out};
use crate::parts::Domain;
use crate::parts::Sense::{AtLeast, AtMost, Equal};

/// What a column takes out of a facility: so many units of a product.
#[derive(Clone, Copy)]
struct Outflow {
    column: usize,
    product: usize,
    units: f64,
}

pub(super) fn rows<E>(out: &mut Out<E>, case: usize) -> Result<(), E> {
    let layout = out.layout;
    for order in layout.orders_in(case).iter().filter(|order| !order.is_repeat) {
        serve(out, order)?;
        backup(out, order)?;
        worst_distance(out, order)?;
    }
    if layout.is_compact {
        return Ok(());
    }
    let outflows = outflows(layout, case);
    for (facility, outflows) in outflows.iter().enumerate() {
        limits(out, case, facility, outflows)?;
    }
    (0..layout.product_count()).try_for_each(|product| supply(out, case, product, &outflows))?;
    total_capacities(out, case)?;
    meters(out, case)
}

fn serve<E>(out: &mut Out<E>, order: &Order) -> Result<(), E> {
    let layout = out.layout;
    let (period, named) = (layout.period_of(order), |name| layout.name_for(name, order));
    out.add_columns(order.unserved.map(|column| (1.0, column)));
    if layout.is_compact {
        out.add_columns(layout.sources(order).into_iter().map(|it| (1.0, layout.open(period, it))));
        return out.finish(named(Name::new("cover", &[])), AtLeast, 1.0);
    }
    out.add_columns(order.shares.clone().map(|column| (1.0, column)));
    out.finish(named(Name::new("serve", &[])), Equal, 1.0)?;
    layout.shares(order).try_for_each(|(column, from)| {
        link(
            out,
            (column, 1.0),
            layout.open(period, from),
            named(layout.name_at(["link", "link_direct"], from)),
        )
    })
}

/// A column is at `most`, and zero unless the column `open` is 1.
fn link<E>(
    out: &mut Out<E>,
    (column, most): (usize, f64),
    open: usize,
    name: Name,
) -> Result<(), E> {
    match out.layout.domain(open) {
        Domain::Fixed(1.0) => Ok(()),
        _ => out.add_columns([(1.0, column), (-most, open)]).finish(name, AtMost, 0.0),
    }
}

/// The period's own rows see to the orders that must be served.
fn backup<E>(out: &mut Out<E>, order: &Order) -> Result<(), E> {
    let (layout, Some((kept, unserved))) = (out.layout, order.kept.zip(order.unserved)) else {
        return Ok(());
    };
    for (product, sites) in layout.backups(order) {
        out.add_columns(
            sites.into_iter().map(|it| (1.0, layout.open(layout.period_of(order), it))),
        );
        out.add_columns([(-(layout.network.sites_in_reach as f64), kept)]);
        let name =
            layout.name_in(Name::new("if_backed", &[order.client]), order.case, Some(product));
        out.finish(name, AtLeast, 0.0)?;
    }
    out.add_columns([(1.0, kept), (1.0, unserved)]);
    out.finish(layout.name_for(Name::new("if_kept", &[]), order), AtLeast, 1.0)
}

/// The worst distance is at least an order's average, and that of each lane in use.
fn worst_distance<E>(out: &mut Out<E>, order: &Order) -> Result<(), E> {
    let layout = out.layout;
    if !layout.network.is_minimax {
        return Ok(());
    }
    let (worst, named) = (layout.len() - 1, |name| layout.name_for(name, order));
    let distances = Vec::from_iter(layout.shares(order).map(|it| layout.distance(order, it.1)));
    out.add_columns(distances.iter().map(|distance| -distance).zip(order.shares.clone()));
    out.add_columns([(1.0, worst)]).finish(named(Name::new("reach", &[])), AtLeast, 0.0)?;
    let least = distances.iter().copied().fold(f64::MAX, f64::min);
    for ((share, from), distance) in
        layout.shares(order).zip(&distances).filter(|_| !layout.network.is_single)
    {
        let used = share + order.shares.len();
        link(out, (share, 1.0), used, named(layout.name_at(["use", "use_direct"], from)))?;
        out.add_columns([(least - distance, used), (1.0, worst)]);
        out.finish(named(layout.name_at(["reach_from", "reach_direct"], from)), AtLeast, least)?;
    }
    Ok(())
}

/// By facility. The outflows of one column stand together.
fn outflows(layout: &Layout, case: usize) -> Vec<Vec<Outflow>> {
    let mut outflows = vec![Vec::new(); layout.network.facility_count()];
    for order in layout.orders_in(case) {
        for (column, from) in layout.shares(order) {
            let items = layout.items(order);
            outflows[from].extend(items.map(|(product, it)| Outflow {
                column,
                product,
                units: it.demand(),
            }));
        }
    }
    for product in 0..layout.product_count() {
        for (column, (from, _)) in layout.ships(case, product) {
            outflows[from].push(Outflow { column, product, units: 1.0 });
        }
    }
    outflows
}

fn units_of(outflows: &[Outflow], product: usize) -> impl Iterator<Item = (f64, usize)> {
    outflows.iter().filter(move |it| it.product == product).map(|it| (it.units, it.column))
}

fn limits<E>(
    out: &mut Out<E>,
    case: usize,
    facility: usize,
    outflows: &[Outflow],
) -> Result<(), E> {
    let (layout, network) = (out.layout, &out.layout.network);
    let (node, open) =
        (&network.nodes[facility], layout.open(network.cases[case].period, facility));
    let named = |stems, product| layout.name_in(layout.name_at(stems, facility), case, product);
    let load_of = |it: &Outflow| it.units * network.problem.product_load(it.product);
    let columns = || outflows.chunk_by(|a, b| a.column == b.column);
    let load = || columns().map(|own| (total(own.iter().map(load_of)), own[0].column));
    let demand = |product| layout.demands[case * layout.product_count() + product];
    let all =
        total((0..layout.product_count()).map(|it| demand(it) * network.problem.product_load(it)));
    if node.capacity < all {
        out.add_columns(load()).add_columns([(-node.capacity, open)]);
        out.finish(named(["capacity", "supply"], None), AtMost, 0.0)?;
    }
    // Any minimum beyond the demand closes the site, so a huge one need not enter the matrix.
    let least = node.min_load.min(2.0 * all + 1.0);
    if least > 0.0 {
        out.add_columns(load()).add_columns([(-least, open)]);
        out.finish(named(["min_load", "min_supply"], None), AtLeast, 0.0)?;
    }
    for (product, most) in node.products.iter().enumerate() {
        if let Some(most) = most.filter(|&most| most < demand(product)) {
            out.add_columns(units_of(outflows, product)).add_columns([(-most, open)]);
            out.finish(named(["own_capacity", "own_supply"], Some(product)), AtMost, 0.0)?;
        }
    }
    Ok(())
}

/// What leaves a site is brought to it, from open facilities.
fn supply<E>(
    out: &mut Out<E>,
    case: usize,
    product: usize,
    outflows: &[Vec<Outflow>],
) -> Result<(), E> {
    let (layout, network) = (out.layout, &out.layout.network);
    let named = |name| layout.name_in(name, case, Some(product));
    let mut inflows = vec![Vec::new(); network.site_count()];
    for (column, (from, site)) in layout.ships(case, product) {
        inflows[site].push((-1.0, column));
        let Domain::UpTo(most) = layout.domain(column) else {
            unreachable!("a shipment is bounded")
        };
        let name = named(layout.name_at(["sender", "source"], from).then(site));
        link(out, (column, most), layout.open(network.cases[case].period, from), name)?;
    }
    for (site, inflows) in
        inflows.into_iter().enumerate().filter(|it| !network.nodes[it.0].is_source)
    {
        if network.nodes[site].products[product].is_some() {
            out.add_columns(units_of(&outflows[site], product)).add_columns(inflows);
            out.finish(named(Name::new("inflow", &[site])), Equal, 0.0)?;
        }
    }
    Ok(())
}

/// Sets of facilities, through each of which passes all that is served: those that reach clients,
/// then those that send to them, and so on for a few steps.
fn levels(layout: &Layout, case: usize) -> Vec<Vec<bool>> {
    const MOST_LEVELS: usize = 5;
    let nodes = &layout.network.nodes;
    let mut level = vec![false; nodes.len()];
    layout
        .orders_in(case)
        .iter()
        .flat_map(|it| layout.shares(it))
        .for_each(|it| level[it.1] = true);
    let mut levels = Vec::new();
    while levels.len() < MOST_LEVELS && !levels.contains(&level) {
        let mut above =
            Vec::from_iter(nodes.iter().zip(&level).map(|(it, &is_in)| is_in && it.is_source));
        let ships = (0..layout.product_count()).flat_map(|product| layout.ships(case, product));
        ships.for_each(|(_, (from, site))| above[from] |= level[site]);
        levels.push(std::mem::replace(&mut level, above));
    }
    levels
}

/// The other rows imply these, but solvers derive their best cuts from them.
fn total_capacities<E>(out: &mut Out<E>, case: usize) -> Result<(), E> {
    let (layout, network) = (out.layout, &out.layout.network);
    let has_own_limit = |&product: &usize| {
        network.nodes.iter().any(|node| node.products[product].is_some_and(f64::is_finite))
    };
    let shared = network.nodes.iter().any(|node| node.capacity.is_finite()).then_some(None);
    let products = || 0..layout.product_count();
    let sums = Vec::from_iter(shared.into_iter().chain(products().filter(has_own_limit).map(Some)));
    for (at, level) in levels(layout, case).into_iter().enumerate() {
        for &only in &sums {
            let counted = |product| match only {
                Some(only) => f64::from(product == only),
                None => network.problem.product_load(product),
            };
            let held = |facility: usize| {
                let held =
                    total(products().map(|it| counted(it) * layout.most_units(case, it, facility)));
                if only.is_some() { held } else { held.min(network.nodes[facility].capacity) }
            };
            let open = |facility| layout.open(network.cases[case].period, facility);
            out.add_columns(
                (0..level.len()).filter(|&it| level[it]).map(|it| (held(it), open(it))),
            );
            let wanted = |order| total(layout.items(order).map(|it| counted(it.0) * it.1.demand()));
            let orders = layout.orders_in(case).iter();
            out.add_columns(
                orders.clone().filter_map(|order| Some((wanted(order), order.unserved?))),
            );
            let name = Name::new(
                if only.is_some() { "total_own_capacity" } else { "total_capacity" },
                &[at],
            );
            out.finish(layout.name_in(name, case, only), AtLeast, total(orders.map(wanted)))?;
        }
    }
    Ok(())
}

fn meters<E>(out: &mut Out<E>, case: usize) -> Result<(), E> {
    let (layout, network) = (out.layout, &out.layout.network);
    for meter in &network.meters {
        let mut rows = vec![Vec::new(); meter.rows.len()];
        for order in layout.orders_in(case) {
            let terms =
                layout.shares(order).map(|it| (layout.delivery(meter.gauge, order, it.1), it.0));
            rows[meter.row_of(order.client) - meter.rows.start].extend(terms);
        }
        for product in (0..layout.product_count()).filter(|_| meter.parts.is_none()) {
            let ships = layout.ships(case, product);
            rows[0].extend(
                ships.map(|(column, ends)| (layout.shipment(meter.gauge, product, ends), column)),
            );
        }
        for (row, terms) in meter.rows.clone().zip(rows) {
            let name = layout.name_in(Name::new(meter.name, &[row]), case, None);
            out.add_columns(terms).finish(name, AtMost, network.cases[case].limits[row].side)?;
        }
    }
    Ok(())
}
