//! Which columns a network has, and what each is.

use std::collections::HashMap;
use std::ops::Range;

use fl_core::quantity::{fits, total};
use fl_model::network::Node;
use fl_model::{Name, Network, State};

use super::{Layout, Order, Variable};
use crate::parts::{Column, Domain};

impl Layout {
    pub(crate) fn new(network: Network) -> Self {
        let (columns, changes, ships) = (Vec::new(), Vec::new(), Vec::new());
        let (orders, demands) = (orders(&network), demands(&network));
        let mut layout =
            Self { network, is_compact: false, columns, changes, orders, ships, demands };
        layout.is_compact = layout.only_reach_matters();
        layout.add_decisions();
        layout.add_orders();
        layout.add_ships();
        layout.columns.extend(layout.network.is_minimax.then_some((Variable::Worst, 1.0)));
        layout
    }

    fn penalty(&self, order: &Order) -> Option<f64> {
        self.items(order).map(|(_, terms)| self.network.unserved(self.network.gauge, terms)).sum()
    }

    fn only_reach_matters(&self) -> bool {
        let network = &self.network;
        let is_unlimited = |node: &Node| {
            let mut limits = node.products.iter().flatten().chain([&node.capacity]);
            node.is_source && node.min_load == 0.0 && limits.all(|&most| most == f64::INFINITY)
        };
        let is_free = |order: &Order| {
            self.penalty(order).is_none_or(|penalty| penalty >= 0.0)
                && self
                    .sources(order)
                    .iter()
                    .all(|&it| self.delivery(network.gauge, order, it) == 0.0)
        };
        !network.is_minimax
            && network.meters.is_empty()
            && network.nodes.iter().all(is_unlimited)
            && self.orders.iter().all(is_free)
    }

    /// Returns the new column's position.
    fn add(&mut self, variable: Variable, cost: f64) -> usize {
        self.columns.push((variable, cost));
        self.len() - 1
    }

    fn add_decisions(&mut self) {
        let network = &self.network;
        for (period, stage) in (0..).zip(&network.stages) {
            let open = |(facility, &cost)| (Variable::Open { period, facility }, cost);
            self.columns.extend((0..).zip(&stage.costs).map(open));
        }
        for (period, stage) in (0..).zip(&network.stages) {
            let first = self.columns.len();
            for (place, terms) in (0..).zip(&*network.places).filter(|_| network.has_changes()) {
                let states = 0..=terms.sizes.len();
                for from in states.clone().filter(|&from| period > 0 || from == terms.before) {
                    let costs = network.change_costs.as_ref().map(|it| &it[place as usize][from]);
                    self.columns.extend(states.clone().map(|to| {
                        let states = [from as u16, to as u16];
                        let cost = costs.map_or(0.0, |costs| stage.weight * costs[to]);
                        (Variable::Change { period, place, states }, cost)
                    }));
                }
            }
            self.changes.push(first..self.columns.len());
        }
    }

    fn add_orders(&mut self) {
        // In the compact model, the first order of a period for each client and set of products.
        let mut firsts: HashMap<(usize, usize, Vec<usize>), usize> = HashMap::new();
        for at in 0..self.orders.len() {
            let (mut order, number) = (self.orders[at].clone(), at as u32);
            let weight = self.network.cases[order.case].weight;
            let penalty = self.penalty(&order).map(|penalty| weight * penalty);
            if self.is_compact {
                let products = self.items(&order).map(|(product, _)| product).collect();
                let first =
                    *firsts.entry((self.period_of(&order), order.client, products)).or_insert(at);
                if first < at {
                    self.orders[at].is_repeat = true;
                    let shared = self.orders[first].unserved.zip(penalty);
                    shared.into_iter().for_each(|(column, cost)| self.columns[column].1 += cost);
                    continue;
                }
            } else {
                order.shares = self.add_shares(&order, number);
            }
            order.unserved =
                penalty.map(|cost| self.add(Variable::Unserved { order: number }, cost));
            let may_lack_backup = penalty.is_some() && self.network.sites_in_reach > 1;
            order.kept = may_lack_backup.then(|| self.add(Variable::Kept { order: number }, 0.0));
            self.orders[at] = order;
        }
    }

    fn add_shares(&mut self, order: &Order, number: u32) -> Range<usize> {
        let (network, first) = (&self.network, self.len());
        let case = &network.cases[order.case];
        let load =
            total(self.items(order).map(|it| it.1.demand() * network.problem.product_load(it.0)));
        let mut sources = self.sources(order);
        sources.retain(|&from| {
            network.stages[case.period].states[from] != State::Closed
                && (!network.is_single || fits(load, network.nodes[from].capacity))
        });
        let share = |&from: &usize| {
            let cost = case.weight * self.delivery(network.gauge, order, from);
            (Variable::Share { order: number, from: from as u32 }, cost)
        };
        let shares = Vec::from_iter(sources.iter().map(share));
        self.columns.extend(shares);
        let used =
            sources.iter().map(|&from| (Variable::Used { order: number, from: from as u32 }, 0.0));
        self.columns.extend(used.filter(|_| network.is_minimax && !network.is_single));
        first..first + sources.len()
    }

    fn add_ships(&mut self) {
        for slice in 0..self.demands.len() {
            let (case, product) = (slice / self.product_count(), slice % self.product_count());
            let (network, mut ships) = (&self.network, Vec::new());
            let states = &network.stages[network.cases[case].period].states;
            let may_send =
                |it: usize| states[it] != State::Closed && self.most_units(case, product, it) > 0.0;
            for site in (0..network.site_count()).filter(|&site| may_send(site)) {
                network.arcs(product).for_each_sender(site, |from, _| {
                    ships.extend(may_send(from).then_some((from, site)));
                });
            }
            ships.sort_unstable();
            let ships = Vec::from_iter(ships.into_iter().map(|(from, site)| {
                let cost = network.cases[case].weight
                    * self.shipment(network.gauge, product, (from, site));
                (Variable::Ship { slice: slice as u32, from: from as u32, site: site as u32 }, cost)
            }));
            self.ships.push(self.len()..self.len() + ships.len());
            self.columns.extend(ships);
        }
    }

    pub(crate) fn column(&self, column: usize) -> Column {
        let (variable, cost) = self.columns[column];
        Column { name: self.name_of(variable), cost, domain: self.domain(column) }
    }

    fn name_of(&self, variable: Variable) -> Name {
        let in_period = |name, period: u32| self.name(name, [Some(period as usize), None, None]);
        let at = |stems, facility: u32| self.name_at(stems, facility as usize);
        let of = |name, order: u32| self.name_for(name, &self.orders[order as usize]);
        match variable {
            Variable::Open { period, facility } => {
                in_period(at(["open", "supplier"], facility), period)
            }
            Variable::Change { period, place, states } => {
                let sizes = &self.network.places[place as usize].sizes;
                let name = match states.map(|state| Some(sizes[usize::from(state.checked_sub(1)?)]))
                {
                    [None, None] => Name::new("stays_closed", &sizes[..1]),
                    [None, Some(to)] => Name::new("opens", &[to]),
                    [Some(from), None] => Name::new("closes", &[from]),
                    [Some(from), Some(to)] if from == to => Name::new("stays_open", &[to]),
                    [Some(from), Some(to)] => Name::new("becomes", &[from, to]),
                };
                in_period(name, period)
            }
            Variable::Share { order, from } => of(at(["share", "direct"], from), order),
            Variable::Used { order, from } => of(at(["used", "used_direct"], from), order),
            Variable::Unserved { order } => of(Name::new("unserved", &[]), order),
            Variable::Kept { order } => of(Name::new("kept", &[]), order),
            Variable::Ship { slice, from, site } => {
                let (name, products) = (at(["transfer", "ship"], from), self.product_count());
                let (case, product) = (slice as usize / products, slice as usize % products);
                self.name_in(name.then(site as usize), case, Some(product))
            }
            Variable::Worst => Name::new("worst_distance", &[]),
        }
    }

    pub(super) fn domain(&self, column: usize) -> Domain {
        let (variable, cost) = self.columns[column];
        match variable {
            Variable::Open { period, facility } => {
                let is_supplier = facility as usize >= self.network.site_count();
                match self.network.stages[period as usize].states[facility as usize] {
                    // Nothing is saved by leaving it closed.
                    State::Free if is_supplier && cost == 0.0 => Domain::Fixed(1.0),
                    State::Free => Domain::Binary,
                    state => Domain::Fixed(f64::from(state == State::Open)),
                }
            }
            Variable::Share { .. } if self.network.is_single => Domain::Binary,
            Variable::Used { .. } | Variable::Kept { .. } => Domain::Binary,
            Variable::Change { .. } | Variable::Share { .. } | Variable::Unserved { .. } => {
                Domain::UpTo(1.0)
            }
            Variable::Ship { slice, from, site } => {
                let (slice, products) = (slice as usize, self.product_count());
                let most =
                    |it: u32| self.most_units(slice / products, slice % products, it as usize);
                Domain::UpTo(most(from).min(most(site)))
            }
            Variable::Worst => Domain::Free,
        }
    }
}

/// The orders, as yet with no columns.
fn orders(network: &Network) -> Vec<Order> {
    let (products, mut orders) = (network.problem.product_count(), Vec::new());
    let together = if network.is_single { products } else { 1 };
    for case in 0..network.cases.len() {
        for client in 0..network.problem.client_count() {
            let is_wanted =
                |product| network.client(&network.cases[case], product, client).is_some();
            let bundles = (0..products).step_by(together).map(|first| first..first + together);
            orders.extend(bundles.filter(|it| it.clone().any(is_wanted)).map(|products| Order {
                case,
                client,
                products,
                shares: 0..0,
                unserved: None,
                kept: None,
                is_repeat: false,
            }));
        }
    }
    orders
}

fn demands(network: &Network) -> Vec<f64> {
    let problem = &network.problem;
    let of =
        |slice| total((0..problem.client_count()).map(|it| problem.client_in(slice, it).demand()));
    problem.slices().map(of).collect()
}
