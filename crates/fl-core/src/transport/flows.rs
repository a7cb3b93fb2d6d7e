//! An optimal flow and its prices, in the user's units.

use std::sync::OnceLock;

use super::network::{Cost, Network, Pair};
use super::quantities::Amount;
use super::state::State;
use super::tree::Tree;
use crate::{Assignment, Plan};

/// Rounded bounds give way a little, and flow seeps into the gap. A part of a client this many
/// times smaller than the client is such seepage.
const SEEPAGE: Amount = 1 << 34;

/// The cheapest way to serve the clients from the open sites.
///
/// The prices prove it: for each open site and each client that it may serve,
/// `cost + demand × site_price ≥ client_price`, with equality where there is flow.
#[derive(Debug, Clone)]
pub struct Flows<'a> {
    network: &'a Network,
    state: &'a State,
    site_prices: OnceLock<Vec<f64>>,
}

impl<'a> Flows<'a> {
    pub(super) fn new(network: &'a Network, state: &'a State) -> Self {
        Self { network, state, site_prices: OnceLock::new() }
    }

    /// The cost of service plus the penalties, from the problem's own figures. It has no fixed
    /// costs in it.
    pub fn cost(&self) -> f64 {
        let tree = &self.state.tree;
        let seats = (0..).zip(&tree.seats).map(|(client, seat)| match tree.is_shared(client) {
            true => seat.whole * self.share(seat, tree.seat_flows[client as usize]),
            false => seat.whole,
        });
        let links = self.links().map(|(link, flow)| link.whole * self.share(&link, flow));
        seats.sum::<f64>() + links.sum::<f64>()
    }

    /// Who serves whom, by client. What a client's shares leave short of 1 is unserved.
    pub fn shipments(&self) -> impl Iterator<Item = Assignment> + use<> {
        let tree = &self.state.tree;
        let mut links: Vec<(Pair, Amount)> = self.links().collect();
        links.sort_by_key(|(link, _)| link.client);
        let mut links = links.into_iter().peekable();
        let (mut shipments, mut parts) = (Vec::with_capacity(tree.seats.len()), Vec::new());
        for (client, &seat) in tree.seats.iter().enumerate() {
            parts.push((seat, tree.seat_flows[client]));
            while let Some(link) = links.next_if(|(link, _)| link.client as usize == client) {
                parts.push(link);
            }
            self.drop_seepage(&mut parts);
            let total: Amount = parts.iter().map(|&(_, flow)| flow).sum();
            for (pair, flow) in parts.drain(..).filter(|(pair, _)| pair.site != tree.outlet()) {
                let share = if flow == total { 1.0 } else { flow as f64 / total as f64 };
                shipments.push(Assignment::new(pair.site as usize, client, share));
            }
        }
        shipments.into_iter()
    }

    /// The open sites and the shipments.
    pub fn plan(&self) -> Plan {
        Plan::new(self.state.open_sites(), self.shipments())
    }

    /// The demand that `site` serves.
    pub fn load(&self, site: usize) -> f64 {
        let load = self.state.tree.sites()[site].load as f64 / self.network.quantities.scale;
        load.min(self.network.layer.capacity(site))
    }

    /// What the whole of `client` pays: its cost plus its demand at the price of the site. It is
    /// never above the client's penalty.
    pub fn client_price(&self, client: usize) -> f64 {
        let (layer, seat) = (&self.network.layer, &self.state.tree.seats[client]);
        let price = seat.whole + layer.demand(client) * self.site_prices()[seat.site as usize];
        layer.penalty(client).map_or(price, |penalty| price.min(penalty))
    }

    /// The price of a unit of load at `site`: positive only if its capacity binds, negative only
    /// if its minimum load does, and zero if it is closed.
    pub fn site_price(&self, site: usize) -> f64 {
        if self.state.is_open[site] { self.site_prices()[site] } else { 0.0 }
    }

    fn links(&self) -> impl Iterator<Item = (Pair, Amount)> {
        let nodes = self.state.tree.sites().iter();
        nodes.filter(|node| node.link_flow > 0).map(|node| (node.link, node.link_flow))
    }

    fn share(&self, pair: &Pair, flow: Amount) -> f64 {
        flow as f64 / self.network.demand(pair.client) as f64
    }

    /// Drops the seepage among one client's parts, if no load then moves by more than it does.
    fn drop_seepage(&self, parts: &mut Vec<(Pair, Amount)>) {
        if parts.len() > 1 && self.network.quantities.may_seep {
            let allowance =
                self.network.demand(parts[0].0.client) / SEEPAGE / parts.len() as Amount;
            let tree = &self.state.tree;
            parts.retain(|&(pair, flow)| {
                flow > allowance || tree.nodes[pair.site as usize].bounds.least > 0
            });
        }
    }

    fn site_prices(&self) -> &[f64] {
        self.site_prices.get_or_init(|| {
            let mut prices = self.state.tree.prices.clone();
            self.lift_subsidised(&mut prices);
            self.price_empty_sites(&mut prices);
            prices.iter().map(|&price| price as f64 * self.network.price_scale).collect()
        })
    }

    /// Where minimum loads take up all the demand in reach, prices hang from the toll, which is
    /// valid but arbitrary. This raises them together as far as they can go.
    fn lift_subsidised(&self, prices: &mut [Cost]) {
        let (network, tree) = (self.network, &self.state.tree);
        if !tree.sites().iter().any(|node| !node.is_linked() && node.is_subsidised()) {
            return;
        }
        let is_low: Vec<bool> = (0..=tree.outlet()).map(|i| hangs_from_subsidy(tree, i)).collect();
        let (low, others): (Vec<usize>, Vec<usize>) =
            self.state.open_sites().partition(|&site| is_low[site]);
        let to_zero = low.iter().filter(|&&site| prices[site] <= 0).map(|&site| -prices[site]);
        let mut lift = to_zero.min().unwrap_or(0);
        for (client, seat) in (0..).zip(&tree.seats) {
            if is_low[seat.site as usize] && network.demand(client) > 0 {
                let usable = others.iter().filter(|&&site| tree.nodes[site].bounds.most > 0);
                let pairs = usable.filter_map(|&site| network.pair(site as u32, client));
                let slacks = pairs.chain(network.exit(client)).map(|pair| tree.reduced_cost(&pair));
                lift = slacks.fold(lift, Cost::min);
            }
        }
        low.into_iter().for_each(|site| prices[site] += lift);
    }

    /// An open site of no capacity takes no part in the flow. Its price must keep everyone away.
    fn price_empty_sites(&self, prices: &mut [Cost]) {
        let (network, tree) = (self.network, &self.state.tree);
        for site in self.state.open_sites().filter(|&site| tree.nodes[site].bounds.most == 0) {
            let seats = (0..).zip(&tree.seats).filter(|&(client, _)| network.demand(client) > 0);
            let gains = seats.filter_map(|(client, seat)| {
                Some(
                    seat.unit + prices[seat.site as usize]
                        - network.pair(site as u32, client)?.unit,
                )
            });
            prices[site] = gains.fold(0, Cost::max);
        }
    }
}

fn hangs_from_subsidy(tree: &Tree, mut site: u32) -> bool {
    while tree.nodes[site as usize].is_linked() {
        site = tree.kin[site as usize].parent;
    }
    site != tree.outlet() && tree.nodes[site as usize].is_subsidised()
}
