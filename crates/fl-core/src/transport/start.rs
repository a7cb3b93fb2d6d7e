//! The first tree: each client's cheapest arc at some prices, and the next best as a shortlist.

use super::interrupt::Interrupted;
use super::network::{Cost, Network, PROHIBITIVE, Pair};
use super::search::{Market, Seeker};
use super::shared::Shared;
use super::shortlist::{leeway, value_at_rank};
use crate::Stop;

pub(super) struct Start<'a> {
    network: &'a Network,
    /// For each site and the outlet.
    prices: &'a [f64],
    pub(super) seats: Vec<Pair>,
    pub(super) shortlist: Vec<Pair>,
    /// About how many pairs to list.
    room: usize,
    /// The length at which the list is next cut back to that.
    brim: usize,
    /// No pair that costs this much more than its client's seat is listed.
    margin: f64,
    /// The greatest magnitude of a unit cost seen.
    dearest: f64,
}

impl<'a> Start<'a> {
    pub(super) fn at_prices(
        shared: &'a Shared,
        open: &[u32],
        prices: &'a [f64],
        room: usize,
        stop: &Stop,
    ) -> Result<Self, Interrupted> {
        let network = &shared.network;
        let mut start = Self {
            network,
            prices,
            seats: vec![network.no_seat(); network.layer.client_count()],
            shortlist: Vec::new(),
            room,
            brim: 2 * room,
            margin: f64::INFINITY,
            dearest: 0.0,
        };
        shared.search(&Market::new(open, prices), &mut start, stop)?;
        network.exits.iter().for_each(|exit| start.consider(exit.site, exit.client, exit.whole));
        Ok(start)
    }

    /// A toll that usually drives out every excess, yet leaves prices on the scale of the costs.
    pub(super) fn toll(&self) -> Cost {
        match self.dearest as Cost {
            0 => PROHIBITIVE,
            dearest => PROHIBITIVE.min(16 * dearest),
        }
    }

    pub(super) fn leeway(&self) -> Cost {
        leeway(&self.shortlist, |pair| self.regret(pair) as Cost, self.toll())
    }

    #[inline]
    fn value(&self, site: u32, client: u32, whole: f64) -> f64 {
        self.network.rough(client, whole) + self.prices[site as usize]
    }

    #[inline]
    fn seat_value(&self, client: u32) -> f64 {
        let seat = &self.seats[client as usize];
        self.value(seat.site, client, seat.whole)
    }

    fn regret(&self, pair: &Pair) -> f64 {
        self.value(pair.site, pair.client, pair.whole) - self.seat_value(pair.client)
    }

    #[inline]
    fn consider(&mut self, site: u32, client: u32, whole: f64) {
        self.dearest = self.dearest.max(self.network.rough(client, whole).abs());
        let regret = self.value(site, client, whole) - self.seat_value(client);
        if regret > self.margin {
            return;
        }
        let mut pair = self.network.costing(site, client, whole);
        if regret < 0.0 {
            std::mem::swap(&mut self.seats[client as usize], &mut pair);
        }
        if pair.whole < f64::INFINITY {
            self.shortlist.push(pair);
            if self.shortlist.len() > self.brim {
                self.narrow();
            }
        }
    }

    #[cold]
    fn narrow(&mut self) {
        let mut pairs = std::mem::take(&mut self.shortlist);
        self.margin = value_at_rank(&pairs, self.room, |pair| self.regret(pair) as Cost) as f64;
        pairs.retain(|pair| self.regret(pair) <= self.margin);
        self.brim = self.brim.max(2 * pairs.len());
        self.shortlist = pairs;
    }
}

impl Seeker for Start<'_> {
    fn limit(&self, _: u32) -> f64 {
        f64::INFINITY
    }

    #[inline]
    fn offer(&mut self, site: u32, client: u32) -> bool {
        let whole = self.network.layer.cost(site as usize, client as usize);
        whole.map(|whole| self.consider(site, client, whole)).is_some()
    }
}
