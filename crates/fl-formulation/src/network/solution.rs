//! From the values of the columns to a plan, and back.

use fl_core::quantity::total;
use fl_core::{Assignment, Direct, Plan, Shipment, Transfer};
use fl_model::State;

use super::{Layout, Order, Variable};
use crate::parts::Domain;
use crate::solution::{NOISE, cleaned_share};

/// So much of a product between two places: a share to a client, or units to a site.
type Flow = (usize, usize, f64);

impl Layout {
    pub(crate) fn plan(&self, values: &[f64]) -> Plan {
        let mut slices = Vec::new();
        for (case, period) in self.network.cases.iter().map(|case| case.period).enumerate() {
            let facilities = 0..self.network.facility_count();
            let is_open = Vec::from_iter(facilities.map(|it| values[self.open(period, it)] > 0.5));
            let mut deliveries = vec![Vec::new(); self.product_count()];
            for order in self.orders_in(case) {
                let shares = self.cleaned_shares(order, &is_open, values);
                self.items(order).for_each(|(product, _)| deliveries[product].extend(&shares));
            }
            for (product, deliveries) in deliveries.iter().enumerate() {
                let ships = self.cleaned_ships((case, product), deliveries, &is_open, values);
                slices.push(self.slice(period, &is_open, deliveries, &ships));
            }
        }
        Plan::of_slices(slices)
    }

    fn slice(&self, period: usize, is_open: &[bool], deliveries: &[Flow], ships: &[Flow]) -> Plan {
        let sites = self.network.site_count();
        let split = |flows: &[Flow]| -> (Vec<Flow>, Vec<Flow>) {
            flows.iter().partition(|it| it.0 < sites)
        };
        let ((assignments, direct), (transfers, shipments)) = (split(deliveries), split(ships));
        let states = self.network.stages[period].states[sites..].iter().enumerate();
        let required = states.filter(|it| *it.1 == State::Open).map(|(supplier, _)| supplier);
        let assignments =
            assignments.into_iter().map(|(site, client, it)| Assignment::new(site, client, it));
        Plan::new((0..sites).filter(|&site| is_open[site]), assignments)
            .with_shipments(
                required,
                shipments.into_iter().map(|(k, to, it)| Shipment::new(k - sites, to, it)),
            )
            .with_transfers(transfers.into_iter().map(|(from, to, it)| Transfer::new(from, to, it)))
            .with_direct(direct.into_iter().map(|(k, to, it)| Direct::new(k - sites, to, it)))
    }

    fn has_backup(&self, order: &Order, is_open: impl Fn(usize) -> bool) -> bool {
        let needed = self.network.sites_in_reach;
        needed == 1
            || self
                .backups(order)
                .all(|it| it.1.into_iter().filter(|&it| is_open(it)).count() >= needed)
    }

    /// An order's shares, stretched to add up to exactly what is not unserved. In the compact model
    /// it all comes from the nearest open source.
    fn cleaned_shares(&self, order: &Order, is_open: &[bool], values: &[f64]) -> Vec<Flow> {
        if !self.has_backup(order, |site| is_open[site]) {
            return Vec::new();
        }
        if self.is_compact {
            let open = self.sources(order).into_iter().filter(|&from| is_open[from]);
            let nearest =
                open.map(|it| (self.distance(order, it), it)).min_by(|a, b| a.0.total_cmp(&b.0));
            return Vec::from_iter(nearest.map(|(_, from)| (from, order.client, 1.0)));
        }
        let share = |(column, from): (usize, usize)| {
            (from, order.client, cleaned_share(values[column], self.network.is_single))
        };
        let mut shares =
            Vec::from_iter(self.shares(order).map(share).filter(|it| is_open[it.0] && it.2 > 0.0));
        let served = total(shares.iter().map(|it| it.2));
        if served > 1.0 || order.unserved.is_none_or(|column| values[column] < NOISE) {
            shares.iter_mut().for_each(|it| it.2 /= served);
        }
        shares
    }

    /// What is sent to each site, stretched to add up to exactly what leaves it. That changes what
    /// leaves its senders, so the stretching is repeated until it has climbed every tier.
    fn cleaned_ships(
        &self,
        (case, product): (usize, usize),
        deliveries: &[Flow],
        is_open: &[bool],
        values: &[f64],
    ) -> Vec<Flow> {
        let noise = NOISE * self.demands[case * self.product_count() + product];
        let ships =
            self.ships(case, product).map(|(column, (from, site))| (from, site, values[column]));
        let mut ships = Vec::from_iter(ships.filter(|it| is_open[it.0] && it.2 > noise));
        let mut delivered = vec![0.0; is_open.len()];
        for &(from, client, share) in deliveries {
            let terms = self.network.client(&self.network.cases[case], product, client);
            delivered[from] += share * terms.map_or(0.0, |terms| terms.demand());
        }
        for _ in 0..=self.network.site_count() {
            let (mut leaving, mut entering) = (delivered.clone(), vec![0.0; is_open.len()]);
            for &(from, site, amount) in &ships {
                leaving[from] += amount;
                entering[site] += amount;
            }
            if ships
                .iter()
                .all(|it| (leaving[it.1] - entering[it.1]).abs() <= 1e-14 * entering[it.1])
            {
                break;
            }
            ships.iter_mut().for_each(|it| it.2 *= leaving[it.1] / entering[it.1]);
            ships.retain(|it| it.2 > 0.0);
        }
        ships
    }

    pub(crate) fn values(&self, plan: &Plan) -> Vec<f64> {
        let (network, sites) = (&self.network, self.network.site_count());
        let schedule = network.schedule_of(plan);
        let is_open =
            |period: usize, facility: usize| schedule[period].binary_search(&facility).is_ok();
        let befores = [None].into_iter().chain(schedule.iter().map(|open| Some(&open[..])));
        let states = Vec::from_iter(befores.map(|open| network.states_of(open)));
        let sources = |order: &Order| {
            let (product, _) = self.items(order).next().expect("an order is for something");
            let plan = &plan.slices()[order.case * self.product_count() + product];
            let direct =
                &plan.direct()[plan.direct().partition_point(|it| it.client < order.client)..];
            let client = order.client;
            let direct = direct.iter().take_while(move |it| it.client == client);
            let assigned = plan.assignments_of(client).iter().map(|it| (it.site, it.share));
            assigned.chain(direct.map(move |it| (sites + it.supplier, it.share)))
        };
        let share = |order: u32, from: u32| {
            sources(&self.orders[order as usize])
                .find(|it| it.0 == from as usize)
                .map_or(0.0, |it| it.1)
        };
        let value = |(column, &(variable, _)): (usize, &(Variable, f64))| match variable {
            Variable::Open { period, facility } => match self.domain(column) {
                Domain::Fixed(value) => value,
                _ => f64::from(is_open(period as usize, facility as usize)),
            },
            Variable::Change { period, place, states: change } => {
                let made = [period, period + 1].map(|it| states[it as usize][place as usize]);
                f64::from(made == change.map(usize::from))
            }
            Variable::Share { order, from } => share(order, from),
            Variable::Used { order, from } => f64::from(share(order, from) > 0.0),
            Variable::Unserved { order } => {
                let order = &self.orders[order as usize];
                let is_open = |facility| is_open(self.period_of(order), facility);
                let served = match self.is_compact {
                    // The column stands for every future, in each of which serving is no worse.
                    true => f64::from(
                        self.has_backup(order, is_open)
                            && self.sources(order).into_iter().any(is_open),
                    ),
                    false => total(sources(order).map(|it| it.1)),
                };
                (1.0 - served).max(0.0)
            }
            Variable::Kept { order } => {
                let order = &self.orders[order as usize];
                f64::from(self.has_backup(order, |site| is_open(self.period_of(order), site)))
            }
            Variable::Ship { slice, from, site } => {
                let (plan, ends) = (&plan.slices()[slice as usize], (from as usize, site as usize));
                let (transfers, shipments) = (plan.transfers(), plan.shipments());
                let transfer = transfers.binary_search_by_key(&ends, |it| (it.from, it.to));
                let shipment =
                    shipments.binary_search_by_key(&ends, |it| (sites + it.supplier, it.site));
                transfer
                    .map(|at| transfers[at].amount)
                    .or(shipment.map(|at| shipments[at].amount))
                    .unwrap_or(0.0)
            }
            Variable::Worst => {
                let distances = self
                    .orders
                    .iter()
                    .flat_map(|it| sources(it).map(|(from, _)| self.distance(it, from)));
                distances.fold(f64::MIN, f64::max)
            }
        };
        self.columns.iter().enumerate().map(value).collect()
    }
}
