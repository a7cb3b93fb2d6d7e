//! The proof that no flow fits the open sites.

use super::network::{Network, PROHIBITIVE, Pair};
use super::tree::Tree;
use crate::quantity::{exceeds, total};
use crate::text::{named, number};
use crate::{Infeasibility, Layer};

/// Which rule the open sites cannot keep.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShortfallKind {
    /// The clients must be served, and their demand exceeds the capacity of the sites, which
    /// include every open site in their reach. If there are no sites, the demand may be zero.
    Capacity,
    /// The sites' minimum loads exceed the demand of the clients, which include every client
    /// with demand in their reach.
    MinLoad,
    /// The one site has a minimum load above its own capacity.
    Contradiction,
}

/// The sites and clients at fault.
#[derive(Debug, Clone)]
pub(super) struct Cut {
    kind: ShortfallKind,
    sites: Vec<usize>,
    clients: Vec<usize>,
}

impl Cut {
    /// The cuts that need no flow: one site against itself, and all sites against all clients.
    pub(super) fn from_totals(
        network: &Network,
        open: impl Iterator<Item = usize> + Clone,
    ) -> Option<Self> {
        let layer = &network.layer;
        let (mut least, mut most) = (0, 0);
        for site in open.clone() {
            if layer.min_load(site) > layer.capacity(site) {
                let kind = ShortfallKind::Contradiction;
                return Some(Self { kind, sites: vec![site], clients: Vec::new() });
            }
            let bounds = network.quantities.bounds[site];
            least = bounds.least.max(0).saturating_add(least);
            most = bounds.most.saturating_add(most);
        }
        let clients = (0..layer.client_count()).filter(|&client| layer.demand(client) > 0.0);
        if most < network.firm_demand {
            let clients = clients.filter(|&client| layer.penalty(client).is_none()).collect();
            return Some(Self { kind: ShortfallKind::Capacity, sites: open.collect(), clients });
        }
        (least > network.total_demand).then(|| Self {
            kind: ShortfallKind::MinLoad,
            sites: open.filter(|&site| layer.min_load(site) > 0.0).collect(),
            clients: clients.collect(),
        })
    }

    /// Those of `clients` that found no arc at all.
    pub(super) fn of_unseated(seats: &[Pair], clients: impl Iterator<Item = u32>) -> Option<Self> {
        let clients = clients.map(|client| client as usize);
        let clients: Vec<usize> = clients.filter(|&j| seats[j].whole == f64::INFINITY).collect();
        let kind = ShortfallKind::Capacity;
        (!clients.is_empty()).then_some(Self { kind, sites: Vec::new(), clients })
    }

    /// In a tree that is optimal under the prohibitive toll, the nodes whose prices carry that
    /// toll have no arc that could relieve them.
    pub(super) fn from_prices(network: &Network, tree: &Tree, is_open: &[bool]) -> Self {
        let is_overloaded = tree.sites().iter().any(|node| node.load > node.bounds.most);
        let (kind, sign) =
            if is_overloaded { (ShortfallKind::Capacity, 1) } else { (ShortfallKind::MinLoad, -1) };
        let carries_toll = |site: usize| sign * tree.prices[site] > PROHIBITIVE / 2;
        let is_at_fault = |&client: &usize| {
            network.demand(client as u32) > 0 && carries_toll(tree.seats[client].site as usize)
        };
        Self {
            kind,
            sites: (0..is_open.len()).filter(|&site| is_open[site] && carries_toll(site)).collect(),
            clients: (0..tree.seats.len()).filter(is_at_fault).collect(),
        }
    }

    /// What is needed, and what is there.
    fn sides(&self, layer: &Layer) -> (f64, f64) {
        let demand = || total(self.clients.iter().map(|&client| layer.demand(client)));
        let capacity = || total(self.sites.iter().map(|&site| layer.capacity(site)));
        let min_load = || total(self.sites.iter().map(|&site| layer.min_load(site)));
        match self.kind {
            ShortfallKind::Capacity => (demand(), capacity()),
            ShortfallKind::MinLoad => (min_load(), demand()),
            ShortfallKind::Contradiction => (min_load(), capacity()),
        }
    }

    /// Whether the checker might accept loads that this cut rules out.
    pub(super) fn is_within_tolerance(&self, layer: &Layer) -> bool {
        let (needed, available) = self.sides(layer);
        available > 0.0 && !exceeds(needed, available)
    }

    /// Sites of no capacity are never searched, but a capacity cut must name those in reach.
    fn add_empty_sites(&mut self, layer: &Layer, open: impl Iterator<Item = usize>) {
        let is_in_reach = |site| self.clients.iter().any(|&j| layer.cost(site, j).is_some());
        self.sites.extend(open.filter(|&site| layer.capacity(site) == 0.0 && is_in_reach(site)));
        self.sites.sort_unstable();
        self.sites.dedup();
    }
}

/// A set of sites and a set of clients that cannot be matched, whatever the others do.
#[derive(Debug, Clone)]
pub struct Shortfall<'a> {
    layer: &'a Layer,
    cut: Cut,
}

impl<'a> Shortfall<'a> {
    pub(super) fn new(layer: &'a Layer, mut cut: Cut, open: impl Iterator<Item = usize>) -> Self {
        if cut.kind == ShortfallKind::Capacity {
            cut.add_empty_sites(layer, open);
        }
        Self { layer, cut }
    }

    /// Which rule cannot be kept.
    pub fn kind(&self) -> ShortfallKind {
        self.cut.kind
    }

    /// The open sites at fault, in ascending order.
    pub fn sites(&self) -> &[usize] {
        &self.cut.sites
    }

    /// The clients at fault, in ascending order.
    pub fn clients(&self) -> &[usize] {
        &self.cut.clients
    }

    /// By how much what is needed exceeds what is there, in units of demand.
    pub fn amount(&self) -> f64 {
        let (needed, available) = self.cut.sides(self.layer);
        needed - available
    }

    /// The reason in a planner's words, with ids.
    pub fn explain(&self) -> Infeasibility {
        let layer = self.layer;
        let sites = named("site", self.sites(), |site| layer.site_id(site).into_owned());
        let clients = named("client", self.clients(), |j| layer.client_id(j).into_owned());
        let (needed, available) = self.cut.sides(self.layer);
        // Cancellation leaves the last digits of the difference as noise.
        let excess = format!("{:.7e}", needed - available).parse().unwrap_or(needed - available);
        let [needed, available, excess] = [needed, available, excess].map(number);
        let message = match self.kind() {
            ShortfallKind::Capacity if self.sites().is_empty() => {
                format!("no open site can reach {clients}")
            }
            ShortfallKind::Capacity => format!(
                "{clients} can only be served by {sites}: \
                 demand {needed} exceeds capacity {available} by {excess}"
            ),
            ShortfallKind::MinLoad => format!(
                "{sites} can serve {}{clients}: \
                 minimum load {needed} exceeds demand {available} by {excess}",
                if self.clients().is_empty() { "" } else { "only " },
            ),
            ShortfallKind::Contradiction => {
                format!("{sites} has minimum load {needed}, above its capacity {available}")
            }
        };
        Infeasibility::new(message)
            .with_sites(self.sites().to_vec())
            .with_clients(self.clients().to_vec())
    }
}
