//! Prices in the pairs that the shortlist lacks.

use super::interrupt::Interrupted;
use super::network::{Network, Pair};
use super::search::{Market, Seeker, limit_for};
use super::shared::Shared;
use super::tree::Tree;
use crate::Stop;

/// Lists pairs with a negative reduced cost: some, if there are any.
pub(super) fn price_in(
    shared: &Shared,
    tree: &Tree,
    open: &[u32],
    shortlist: &mut Vec<Pair>,
    stop: &Stop,
) -> Result<(), Interrupted> {
    let network = &shared.network;
    let mut prices = vec![0.0; tree.nodes.len()];
    for (price, &exact) in prices.iter_mut().zip(&tree.prices).filter(|(_, exact)| **exact != 0) {
        *price = exact as f64;
    }
    shortlist.extend(network.exits.iter().filter(|exit| tree.reduced_cost(exit) < 0));
    let market = Market::new(open, &prices);
    let mut seeker = Improver { network, tree, prices: &prices, shortlist };
    shared.search(&market, &mut seeker, stop)
}

struct Improver<'a> {
    network: &'a Network,
    tree: &'a Tree,
    prices: &'a [f64],
    shortlist: &'a mut Vec<Pair>,
}

impl Seeker for Improver<'_> {
    #[inline]
    fn limit(&self, client: u32) -> f64 {
        let seat = &self.tree.seats[client as usize];
        limit_for(self.network.rough(client, seat.whole), self.prices[seat.site as usize])
    }

    #[inline(always)]
    fn offer(&mut self, site: u32, client: u32) -> bool {
        self.tree.seats[client as usize].site != site && self.list_if_attractive(site, client)
    }
}

impl Improver<'_> {
    #[inline(never)]
    fn list_if_attractive(&mut self, site: u32, client: u32) -> bool {
        if self.tree.nodes[site as usize].link.client == client {
            return false;
        }
        let pair = self.network.pair(site, client);
        let attractive = pair.filter(|pair| self.tree.reduced_cost(pair) < 0);
        self.shortlist.extend(attractive);
        attractive.is_some()
    }
}
