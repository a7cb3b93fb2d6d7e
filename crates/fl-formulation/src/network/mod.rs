//! A [`Network`] as columns and rows: the plain program for each period and future, on that
//! period's decisions.

mod choices;
mod columns;
mod flows;
mod solution;

use std::ops::Range;

use fl_core::{Client, Lane, Leg};
use fl_model::network::Gauge;
use fl_model::{Name, Network};

use crate::parts::Row;
use crate::rows::Writer;

/// A facility is `from`. The figures are 32 bits wide because there may be millions of these.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Variable {
    Open {
        period: u32,
        facility: u32,
    },
    /// Whether a place goes from one of its states to another at the start of a period.
    Change {
        period: u32,
        place: u32,
        states: [u16; 2],
    },
    Share {
        order: u32,
        from: u32,
    },
    /// Whether there is any such share. A sliver counts in full towards the worst distance.
    Used {
        order: u32,
        from: u32,
    },
    Unserved {
        order: u32,
    },
    /// Whether an order that may go unserved has its backup.
    Kept {
        order: u32,
    },
    /// Units, to a site. The slice is by case and then by product.
    Ship {
        slice: u32,
        from: u32,
        site: u32,
    },
    Worst,
}

/// What a client wants in one case: a product, or under single sourcing all of them.
#[derive(Debug, Clone)]
struct Order {
    case: usize,
    client: usize,
    /// It may not want each of these.
    products: Range<usize>,
    /// The `used` columns, if there are any, follow these in the same order.
    shares: Range<usize>,
    unserved: Option<usize>,
    kept: Option<usize>,
    /// In the compact model, whether an order of an earlier future has its rows and columns.
    is_repeat: bool,
}

/// The first columns are `open`, by period and then by facility.
#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) network: Network,
    pub(crate) is_compact: bool,
    /// With their costs.
    columns: Vec<(Variable, f64)>,
    /// By period: the columns of its changes, by place.
    changes: Vec<Range<usize>>,
    /// By case, and then by client.
    orders: Vec<Order>,
    /// By slice: the columns of what is sent to sites.
    ships: Vec<Range<usize>>,
    /// By slice, in units.
    demands: Vec<f64>,
}

type Out<'a, E> = Writer<'a, E, Layout>;

impl Layout {
    pub(crate) fn len(&self) -> usize {
        self.columns.len()
    }

    pub(crate) fn visit<E>(&self, visit: &mut dyn FnMut(Row) -> Result<(), E>) -> Result<(), E> {
        let out = &mut Writer::new(self, visit);
        for period in 0..self.network.stages.len() {
            choices::rows(out, period)?;
            self.network.cases_of(period).try_for_each(|case| flows::rows(out, case))?;
        }
        Ok(())
    }

    fn product_count(&self) -> usize {
        self.network.problem.product_count()
    }

    /// The column that says whether `facility` is open in `period`.
    fn open(&self, period: usize, facility: usize) -> usize {
        period * self.network.facility_count() + facility
    }

    fn period_of(&self, order: &Order) -> usize {
        self.network.cases[order.case].period
    }

    fn orders_in(&self, case: usize) -> &[Order] {
        let later = &self.orders[self.orders.partition_point(|it| it.case < case)..];
        &later[..later.partition_point(|it| it.case == case)]
    }

    /// The products that are wanted, each with the client's terms.
    fn items(&self, order: &Order) -> impl Iterator<Item = (usize, Client)> + Clone {
        let (case, client) = (&self.network.cases[order.case], order.client);
        order
            .products
            .clone()
            .filter_map(move |it| Some((it, self.network.client(case, it, client)?)))
    }

    /// An order's `share` columns, each with its facility.
    fn shares(&self, order: &Order) -> impl Iterator<Item = (usize, usize)> + Clone {
        order.shares.clone().map(|column| match self.columns[column].0 {
            Variable::Share { from, .. } => (column, from as usize),
            other => unreachable!("{other:?} is among the shares"),
        })
    }

    /// The `ship` columns of a product in a case, each with its two ends.
    fn ships(&self, case: usize, product: usize) -> impl Iterator<Item = (usize, (usize, usize))> {
        let columns = self.ships[case * self.product_count() + product].clone();
        columns.map(|column| match self.columns[column].0 {
            Variable::Ship { from, site, .. } => (column, (from as usize, site as usize)),
            other => unreachable!("{other:?} is among the shipments"),
        })
    }

    /// The facilities that have `product` and a lane for it to `client`, in ascending order.
    fn in_reach(&self, product: usize, client: usize) -> Vec<usize> {
        let (arcs, mut facilities) = (self.network.arcs(product), Vec::new());
        arcs.for_each_lane_to(client, |it, _| {
            facilities.extend(arcs.is_handled_by(it).then_some(it))
        });
        facilities.sort_unstable();
        facilities
    }

    /// The facilities that are in reach for all of an order, in ascending order.
    fn sources(&self, order: &Order) -> Vec<usize> {
        let reaches = self.items(order).map(|(product, _)| self.in_reach(product, order.client));
        let both = |mut some: Vec<usize>, others: Vec<usize>| {
            some.retain(|facility| others.binary_search(facility).is_ok());
            some
        };
        reaches.reduce(both).unwrap_or_default()
    }

    /// By product of the order: the sites that count as its backup. A bound on the distance that
    /// is used takes none away.
    fn backups(&self, order: &Order) -> impl Iterator<Item = (usize, Vec<usize>)> {
        let (network, client) = (&self.network, order.client);
        self.items(order).map(move |(product, terms)| {
            let (mut sites, arcs) = (Vec::new(), network.arcs(product));
            let limit = terms.max_distance().unwrap_or(f64::INFINITY);
            let routes = network.problem.routes(Leg::Outbound, product);
            routes.for_each_start(client, limit, |it, _| {
                sites.extend(arcs.is_handled_by(it).then_some(it))
            });
            (product, sites)
        })
    }

    fn lane(&self, product: usize, from: usize, client: usize) -> Lane {
        self.network.arcs(product).lane_to(from, client).expect("a source has a lane")
    }

    /// The longest lane that an order takes from one of its sources.
    fn distance(&self, order: &Order, from: usize) -> f64 {
        let lanes = self.items(order).map(|(product, _)| self.lane(product, from, order.client));
        lanes.map(|lane| lane.distance).fold(f64::MIN, f64::max)
    }

    /// What all of an order adds to `gauge` by coming from one of its sources.
    fn delivery(&self, gauge: Gauge, order: &Order, from: usize) -> f64 {
        let of_item = |(product, terms): (usize, Client)| {
            let (arcs, lane) = (self.network.arcs(product), self.lane(product, from, order.client));
            arcs.haulage(gauge, (from, order.client), lane, terms)
                + arcs.origin(gauge, from) * terms.demand()
        };
        self.items(order).map(of_item).sum()
    }

    /// What a unit adds to `gauge` on its way to a site.
    fn shipment(&self, gauge: Gauge, product: usize, (from, site): (usize, usize)) -> f64 {
        let arcs = self.network.arcs(product);
        let lane = arcs.lane_between(from, site).expect("a sender has a lane");
        arcs.shipping(gauge, (from, site), lane) + arcs.origin(gauge, from)
    }

    /// The most units of `product` that can leave `facility` in `case`. Nothing is gained by going
    /// round a circle, so that is no more than the demand.
    fn most_units(&self, case: usize, product: usize, facility: usize) -> f64 {
        let (node, load) =
            (&self.network.nodes[facility], self.network.problem.product_load(product));
        let shared = if load > 0.0 { node.capacity / load } else { f64::INFINITY };
        let demand = self.demands[case * self.product_count() + product];
        node.products[product].map_or(0.0, |own| own.min(shared).min(demand))
    }

    /// `name`, then each of these that is given and that the problem has.
    fn name(&self, name: Name, [period, future, product]: [Option<usize>; 3]) -> Name {
        let problem = &self.network.problem;
        let parts = [
            period.filter(|_| !problem.periods().is_empty()),
            future.filter(|_| !problem.futures().is_empty()),
            product.filter(|_| !problem.products().is_empty()),
        ];
        parts.into_iter().flatten().fold(name, Name::then)
    }

    fn name_in(&self, name: Name, case: usize, product: Option<usize>) -> Name {
        let case = &self.network.cases[case];
        self.name(name, [Some(case.period), Some(case.future), product])
    }

    fn name_for(&self, name: Name, order: &Order) -> Name {
        let product = (!self.network.is_single).then_some(order.products.start);
        self.name_in(name.then(order.client), order.case, product)
    }

    /// A name that starts with a site's number, or with a supplier's under the other stem.
    fn name_at(&self, [at_site, at_supplier]: [&'static str; 2], facility: usize) -> Name {
        match facility.checked_sub(self.network.site_count()) {
            Some(supplier) => Name::new(at_supplier, &[supplier]),
            None => Name::new(at_site, &[facility]),
        }
    }
}
