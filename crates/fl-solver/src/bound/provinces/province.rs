//! One province as a model of its own, in which each client pays its price and need not be served.

use std::sync::Arc;

use fl_core::quantity::total;
use fl_core::{Bin, Demand, Distances, Layer, Plan};
use fl_model::{Model, Name, Row, State, Store};
use fl_search::Goal;

use super::bundle::Planes;
use super::links::{Links, Pair};

/// Covers the rounding of the costs that a province is given.
const ROUNDING: f64 = 1e-14;

/// Searches a store's model, with a limit on the work.
pub(crate) type Search<'a> = &'a (dyn Fn(&Arc<Store>) + Sync);

/// How to solve the provinces.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    /// How far a bound may stay below its plan.
    pub(crate) slack: f64,
    /// Good sites, for a first search.
    pub(crate) start: &'a [usize],
    pub(crate) search: Search<'a>,
}

/// Its least cost is at least `bound`, and the plan that opens `open` costs `cost`.
#[derive(Debug, Clone, Default)]
pub(super) struct Solved {
    pub(super) bound: f64,
    pub(super) cost: f64,
    pub(super) open: Vec<usize>,
}

#[derive(Clone)]
pub(super) struct Province {
    /// In ascending order.
    pub(super) sites: Vec<usize>,
    /// Each client with a pair here, and those pairs, by the sites' places.
    clients: Arc<[(usize, Vec<Pair>)]>,
    /// The rows that lie within it, and those that are priced with their axes.
    own_rows: Vec<Arc<Row>>,
    priced_rows: Vec<(usize, Row)>,
    pub(super) planes: Planes,
    /// The last solve, and the multipliers on its axes then.
    pub(super) last: Option<(Vec<f64>, Solved)>,
}

/// A province at some multipliers.
struct Priced {
    model: Model,
    /// What its cost counts from.
    constant: f64,
    /// By client of the model: its place among the province's.
    members: Vec<usize>,
}

impl Province {
    /// `is_shared` says which axes other provinces have too.
    pub(super) fn new(
        links: &Links,
        sites: Vec<usize>,
        (clients, rows): (&[usize], &[usize]),
        is_shared: &[bool],
    ) -> Self {
        let place = |site: usize| sites.binary_search(&site).ok();
        let here = |&client: &usize| {
            let pairs = links.pairs[client].iter();
            (
                client,
                Vec::from_iter(pairs.filter_map(|it| Some(Pair { site: place(it.site)?, ..*it }))),
            )
        };
        let rows =
            rows.iter().map(|&at| (links.row_axis(at), links.rows[at].renumbered(place, Some)));
        let (priced_rows, own): (Vec<_>, Vec<_>) = rows.partition(|it| is_shared[it.0]);
        let shared = clients.iter().copied().filter(|&client| is_shared[client]);
        let axes = shared.chain(priced_rows.iter().map(|it| it.0)).chain(links.common_axes());
        Self {
            clients: clients.iter().map(here).collect(),
            own_rows: own.into_iter().map(|it| Arc::new(it.1)).collect(),
            planes: Planes::on(axes.collect()),
            priced_rows,
            sites,
            last: None,
        }
    }

    fn priced(&self, links: &Links, point: &[f64], states: &[State]) -> Priced {
        let (layout, sites) = (links.layout, || self.sites.iter().copied());
        let states = Vec::from_iter(sites().map(|site| states[site]));
        let mut costs = Vec::from_iter(sites().map(|site| layout.model.costs[site]));
        for (axis, row) in &self.priced_rows {
            row.terms.iter().for_each(|&(site, term)| costs[site] -= point[*axis] * term);
        }
        let inflow = Vec::from_iter(sites().map(|site| links.inflow(site, point).0));
        let (mut demands, mut members, mut pairs, mut gains) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut size: f64 = costs.iter().map(|cost| cost.abs()).sum();
        for (member, (client, own)) in self.clients.iter().enumerate() {
            let (amount, price) = (layout.layer.demand(*client), point[*client]);
            let cost = |it: &Pair| {
                let inbound = if amount > 0.0 { amount * inflow[it.site] } else { 0.0 };
                (it.site, it.cost + inbound + point[links.flow_axis()] * it.slope)
            };
            let attracted =
                || own.iter().map(cost).filter(|it| it.1 < price && states[it.0] != State::Closed);
            let Some(least) = attracted().map(|it| it.1).reduce(f64::min) else { continue };
            pairs.extend(attracted().map(|(site, cost)| (site, members.len(), cost - least)));
            demands.push(Demand {
                amount,
                rate: 1.0,
                penalty: price - least,
                reach: f64::INFINITY,
            });
            members.push(member);
            gains.push(price - least);
            size += price.abs() + least.abs();
        }
        // A model needs a client.
        let nobody = Demand { amount: 1.0, rate: 1.0, penalty: 0.0, reach: f64::INFINITY };
        demands.extend(members.is_empty().then_some(nobody));
        let bins = sites().map(|site| Bin { unit_cost: 0.0, ..layout.layer.bins()[site] });
        let distances = Distances::sparse(self.sites.len(), demands.len(), pairs);
        let model = Model {
            costs,
            states,
            places: sites().map(|site| layout.model.places[site]).collect(),
            min_open: 0,
            max_open: usize::MAX,
            rows: self.own_rows.clone(),
            layer: Layer::new(bins.collect(), demands.into(), distances),
            supply: None,
            flow_row: None,
            is_single: links.is_single,
            is_nearest: false,
            has_whole_flows: false,
            is_minimax: false,
            set_cost: None,
            offset: 0.0,
        };
        Priced { model, constant: -total(gains) - ROUNDING * size, members }
    }

    /// Solves it, and adds what that shows to its planes. Returns `None` if the
    /// search gives no plan.
    pub(super) fn solve(
        &mut self,
        links: &Links,
        (point, states): (&[f64], &[State]),
        Terms { slack, start, search }: Terms,
    ) -> Option<Solved> {
        let prices = Vec::from_iter(self.planes.axes.iter().map(|&axis| point[axis]));
        if let Some((_, solved)) =
            self.last.as_ref().filter(|it| it.0 == prices && it.1.cost - it.1.bound <= slack)
        {
            return Some(solved.clone());
        }
        let Priced { model, constant, members } = self.priced(links, point, states);
        let store = Arc::new(Store::new(model, Goal::within(0.0).with_slack(slack)));
        let start = self.last.as_ref().map_or(start, |it| &it.1.open);
        store.hint(Arc::new(Plan::new(
            start.iter().filter_map(|it| self.sites.binary_search(it).ok()),
            [],
        )));
        search(&store);
        let best = store.best()?;
        let solved = Solved {
            bound: constant + store.bound(),
            cost: constant + best.cost,
            open: best.plan.open().iter().map(|&place| self.sites[place]).collect(),
        };
        self.planes.add(
            point,
            solved.cost,
            self.slopes(links, point, &best.plan, &members),
            solved.open.clone(),
        );
        self.last = Some((prices, solved.clone()));
        Some(solved)
    }

    fn slopes(&self, links: &Links, point: &[f64], plan: &Plan, members: &[usize]) -> Vec<f64> {
        let mut slopes = vec![0.0; self.planes.axes.len()];
        let mut add = |axis: usize, slope: f64| {
            self.planes.axes.binary_search(&axis).into_iter().for_each(|at| slopes[at] += slope);
        };
        for it in plan.assignments() {
            let (client, pairs) = &self.clients[members[it.client]];
            add(*client, -it.share);
            let pair = pairs.iter().filter(|pair| pair.site == it.site);
            pair.for_each(|pair| add(links.flow_axis(), it.share * pair.slope));
            let supplier = links.inflow(self.sites[it.site], point).1.into_iter();
            supplier.for_each(|axis| add(axis, it.share * links.layout.layer.demand(*client)));
        }
        self.priced_rows
            .iter()
            .for_each(|(axis, row)| add(*axis, -row.sum(|site| plan.is_open(site))));
        slopes
    }

    /// The free sites that are as `solved` has them in every plan that costs less than `ceiling`, and
    /// what any other plan costs at least. It looks for plans that differ in them until none is left.
    pub(super) fn settled_sites(
        &self,
        links: &Links,
        (point, states): (&[f64], &[State]),
        solved: &Solved,
        ceiling: f64,
        search: Search,
    ) -> Option<(Vec<usize>, f64)> {
        let Priced { model, constant, .. } = self.priced(links, point, states);
        let is_open = |place: usize| solved.open.contains(&self.sites[place]);
        let mut settled =
            Vec::from_iter((0..self.sites.len()).filter(|&it| model.states[it] == State::Free));
        let mut goal = Goal::ANY;
        goal.ceiling = ceiling - constant;
        while !settled.is_empty() {
            let terms =
                settled.iter().map(|&place| (place, if is_open(place) { -1.0 } else { 1.0 }));
            let side = 1.0 - settled.iter().filter(|&&place| is_open(place)).count() as f64;
            let mut model = model.clone();
            model.rows.push(Arc::new(Row::at_least(Name::new("differs", &[]), terms, side)));
            let store = Arc::new(Store::new(model, goal));
            search(&store);
            let Some(other) = store.best().filter(|it| it.cost <= goal.ceiling) else {
                let sites = settled.into_iter().map(|place| self.sites[place]).collect();
                return store.is_closed().then(|| (sites, constant + store.bound()));
            };
            settled.retain(|&place| other.plan.is_open(place) == is_open(place));
        }
        None
    }
}
