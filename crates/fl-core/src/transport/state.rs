//! Everything that a solve changes, and the steps of a solve.

use super::coarse;
use super::interrupt::{Interrupted, watch};
use super::network::{Cost, Network, PROHIBITIVE, Pair};
use super::pivot::{Cycle, optimise, settle_loads};
use super::pricing::price_in;
use super::quantities::Bounds;
use super::shared::Shared;
use super::shortfall::Cut;
use super::shortlist::{self, Shortlist};
use super::start::Start;
use super::tree::Tree;
use crate::Stop;

/// The toll grows by this factor each time that it fails to drive out an excess.
const TOLL_GROWTH: Cost = 64;

/// The leeway of anchored prices grows by this factor each time that it proves too small.
const LEEWAY_GROWTH: Cost = 3;

/// Where clients all favour the same sites, search after search would swell the list past this.
const MOST_PAIRS_PER_CLIENT: usize = 6;

/// A basis is worth less than a new start once one in this many of its sites has changed.
const SITES_PER_CHANGE: usize = 4;

#[derive(Debug, Clone, Default)]
pub(super) struct State {
    /// The sites that the caller wants open.
    pub(super) is_open: Vec<bool>,
    /// The sites that are open in the tree; empty until there is a tree.
    is_open_in_tree: Vec<bool>,
    /// Prices to start the next solve from, in place of the tree, in the user's units.
    pub(super) suggestion: Option<Vec<f64>>,
    pub(super) tree: Tree,
    shortlist: Shortlist,
    /// The toll that was last enough.
    usual_toll: Cost,
    /// Whether the tree is optimal for the sites that are open in it.
    is_optimal: bool,
    cycle: Cycle,
    /// The solve of a sample of the clients.
    sample: Option<Box<State>>,
}

impl State {
    pub(super) fn new(site_count: usize) -> Self {
        Self { is_open: vec![false; site_count], ..Self::default() }
    }

    /// As `clone_from`, reusing the buffers. The sample is only a guide, and stays as it is.
    pub(super) fn copy_from(&mut self, source: &Self) {
        self.is_open.clone_from(&source.is_open);
        self.is_open_in_tree.clone_from(&source.is_open_in_tree);
        self.suggestion.clone_from(&source.suggestion);
        self.tree.clone_from(&source.tree);
        self.shortlist.copy_from(&source.shortlist);
        (self.usual_toll, self.is_optimal) = (source.usual_toll, source.is_optimal);
    }

    pub(super) fn pivots(&self) -> u64 {
        self.cycle.pivots + self.sample.as_ref().map_or(0, |sample| sample.pivots())
    }

    /// Cuts the shortlist back to the pairs that are likely to matter again.
    pub(super) fn tidy(&mut self) {
        let room = shortlist::room(self.open_sites().count(), self.tree.seats.len());
        self.shortlist.trim(&self.tree, room);
    }

    pub(super) fn open_sites(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.is_open.len()).filter(|&site| self.is_open[site])
    }

    /// Makes the tree optimal, or finds the cut that shows why no flow fits.
    pub(super) fn solve(
        &mut self,
        shared: &Shared,
        stop: &Stop,
    ) -> Result<Option<Cut>, Interrupted> {
        if self.is_optimal && self.is_open == self.is_open_in_tree {
            self.suggestion = None;
            return Ok(None);
        }
        let network = &shared.network;
        if let Some(cut) = Cut::from_totals(network, self.open_sites()) {
            return Ok(Some(cut));
        }
        watch(stop)?;
        let can_serve = |&site: &usize| network.quantities.bounds[site].most > 0;
        let open: Vec<u32> = self.open_sites().filter(can_serve).map(|site| site as u32).collect();
        if let Some(cut) = self.approach(shared, &open, stop)? {
            return Ok(Some(cut));
        }
        let cut = self.converge(shared, &open, stop)?;
        let cut =
            cut.or_else(|| Cut::of_unseated(&self.tree.seats, network.weightless.iter().copied()));
        self.is_optimal = cut.is_none();
        Ok(cut)
    }

    /// Makes a tree for the open sites, and brings it near the optimum.
    fn approach(
        &mut self,
        shared: &Shared,
        open: &[u32],
        stop: &Stop,
    ) -> Result<Option<Cut>, Interrupted> {
        self.is_optimal = false;
        let changes =
            self.is_open.iter().zip(&self.is_open_in_tree).filter(|(a, b)| a != b).count();
        if changes * SITES_PER_CHANGE > open.len() || self.suggestion.is_some() {
            self.is_open_in_tree.clear();
        }
        let is_cold = self.is_open_in_tree.is_empty();
        if (is_cold || changes > 0) && coarse::is_worthwhile(&shared.network, open, is_cold) {
            self.estimate_from_sample(shared, open, stop)?;
        }
        if is_cold || self.suggestion.is_some() {
            if let Some(cut) = self.start_afresh(shared, open, stop)? {
                return Ok(Some(cut));
            }
        } else if changes > 0 {
            self.resume(shared, open, stop)?;
        }
        self.follow_anchors(shared, open, stop)?;
        Ok(None)
    }

    /// Solves a sample of the clients, perhaps from a sample of its own, and suggests its prices.
    fn estimate_from_sample(
        &mut self,
        shared: &Shared,
        open: &[u32],
        stop: &Stop,
    ) -> Result<(), Interrupted> {
        let Some(shared) = shared.sample(stop)? else { return Ok(()) };
        let sample = self.sample.get_or_insert_default();
        sample.is_open.clone_from(&self.is_open);
        sample.suggestion = self.suggestion.take();
        if sample.approach(shared, open, stop)?.is_none() {
            sample.optimise_at_toll(shared, open, stop)?;
            let prices = sample.tree.prices[..self.is_open.len()].iter();
            let scale = shared.network.price_scale;
            self.suggestion = Some(prices.map(|&price| price as f64 * scale).collect());
        }
        Ok(())
    }

    fn start_afresh(
        &mut self,
        shared: &Shared,
        open: &[u32],
        stop: &Stop,
    ) -> Result<Option<Cut>, Interrupted> {
        let network = &shared.network;
        let (site_count, client_count) = (self.is_open.len(), network.layer.client_count());
        let mut prices = vec![0.0; site_count + 1];
        for (price, estimate) in prices.iter_mut().zip(self.suggestion.iter().flatten()) {
            let most = PROHIBITIVE as f64 / 2.0;
            *price = (estimate / network.price_scale).clamp(-most, most);
        }
        let room = match self.suggestion {
            Some(_) => shortlist::room(open.len(), client_count),
            None => 2 * client_count,
        };
        let start = Start::at_prices(shared, open, &prices, room, stop)?;
        let with_demand = (0..client_count as u32).filter(|&j| network.demand(j) > 0);
        if let Some(cut) = Cut::of_unseated(&start.seats, with_demand) {
            return Ok(Some(cut));
        }
        self.suggestion = None;
        self.usual_toll = start.toll();
        let leeway = start.leeway();
        self.tree = Tree::star(site_count, start.seats, &network.quantities.demands);
        self.tree.toll = self.usual_toll;
        self.shortlist.pairs = start.shortlist;
        self.is_open_in_tree = vec![false; site_count];
        self.seat_weightless(network, stop).inspect_err(|_| self.is_open_in_tree.clear())?;
        self.apply_bounds(network);
        self.tree.anchor(prices.iter().map(|&price| price as Cost), leeway);
        Ok(None)
    }

    /// Tells the tree of the changes. The other sites' prices are anchored where they were.
    fn resume(&mut self, shared: &Shared, open: &[u32], stop: &Stop) -> Result<(), Interrupted> {
        self.seat_weightless(&shared.network, stop)?;
        self.tidy();
        if self.tree.is_feasible() {
            let regret = |pair: &Pair| self.tree.reduced_cost(pair);
            let leeway = shortlist::leeway(&self.shortlist.pairs, regret, self.usual_toll);
            self.tree.anchor(self.tree.prices.clone(), leeway);
        } else {
            self.tree.set_toll(self.usual_toll);
        }
        self.apply_bounds(&shared.network);
        self.shortlist.drop_closed(&self.tree);
        self.relist(shared, open, stop)
    }

    fn relist(&mut self, shared: &Shared, open: &[u32], stop: &Stop) -> Result<(), Interrupted> {
        settle_loads(&mut self.tree, &mut self.shortlist, &mut self.cycle);
        price_in(shared, &self.tree, open, &mut self.shortlist.pairs, stop)
    }

    /// Moves the anchors after the prices, with more leeway each time, until they hold none back.
    fn follow_anchors(
        &mut self,
        shared: &Shared,
        open: &[u32],
        stop: &Stop,
    ) -> Result<(), Interrupted> {
        // Where the list has a pair for most clients, it lasts for two moves.
        let clients = self.tree.seats.len();
        let moves_per_search = if shortlist::room(open.len(), clients) > clients { 2 } else { 1 };
        let mut moves = 0;
        while self.tree.leeway > 0 {
            optimise(&mut self.tree, &mut self.shortlist, &mut self.cycle, stop)?;
            if self.tree.is_balanced() {
                let prices = self.tree.prices.iter().map(|price| price.abs());
                self.usual_toll = prices.fold(self.usual_toll, Cost::max).min(PROHIBITIVE);
                self.tree.set_toll(self.usual_toll);
            } else if self.tree.leeway >= self.usual_toll {
                self.tree.set_toll(self.usual_toll);
            } else {
                let leeway = self.usual_toll.min(self.tree.leeway * LEEWAY_GROWTH);
                self.tree.anchor(self.tree.prices.clone(), leeway);
                moves += 1;
                if moves % moves_per_search == 0 {
                    self.tidy();
                    self.relist(shared, open, stop)?;
                }
            }
        }
        Ok(())
    }

    fn apply_bounds(&mut self, network: &Network) {
        for (site, &is_open) in self.is_open.iter().enumerate() {
            if std::mem::replace(&mut self.is_open_in_tree[site], is_open) != is_open {
                let bounds = if is_open { network.quantities.bounds[site] } else { Bounds::CLOSED };
                self.tree.set_bounds(site as u32, bounds);
            }
        }
    }

    /// Alternates pivots on the shortlist with searches of all pairs, until a search finds nothing.
    fn optimise_at_toll(
        &mut self,
        shared: &Shared,
        open: &[u32],
        stop: &Stop,
    ) -> Result<(), Interrupted> {
        loop {
            optimise(&mut self.tree, &mut self.shortlist, &mut self.cycle, stop)?;
            if self.shortlist.pairs.len() > MOST_PAIRS_PER_CLIENT * self.tree.seats.len() {
                self.tidy();
            }
            let listed = self.shortlist.pairs.len();
            price_in(shared, &self.tree, open, &mut self.shortlist.pairs, stop)?;
            if self.shortlist.pairs.len() == listed {
                return Ok(());
            }
            watch(stop)?;
        }
    }

    /// Raises the toll until no load is out of bounds, or no toll could move it.
    fn converge(
        &mut self,
        shared: &Shared,
        open: &[u32],
        stop: &Stop,
    ) -> Result<Option<Cut>, Interrupted> {
        loop {
            self.optimise_at_toll(shared, open, stop)?;
            if self.tree.is_feasible() {
                self.usual_toll = self.tree.toll;
                return Ok(None);
            } else if self.tree.toll == PROHIBITIVE {
                return Ok(Some(Cut::from_prices(&shared.network, &self.tree, &self.is_open)));
            }
            self.tree.set_toll(PROHIBITIVE.min(self.tree.toll * TOLL_GROWTH));
        }
    }

    /// Seats each client without demand at its cheapest open site, or leaves it unserved. Call it
    /// before the tree learns of the changes: a seat that stays open only meets the new sites.
    fn seat_weightless(&mut self, network: &Network, stop: &Stop) -> Result<(), Interrupted> {
        if network.weightless.is_empty() {
            return Ok(());
        }
        let open: Vec<usize> = self.open_sites().collect();
        let new: Vec<usize> = open.iter().copied().filter(|&i| !self.is_open_in_tree[i]).collect();
        let mut seats = Vec::with_capacity(network.weightless.len());
        for (count, &client) in network.weightless.iter().enumerate() {
            if count % 256 == 255 {
                watch(stop)?;
            }
            let seat = self.tree.seats[client as usize];
            let stays = seat.whole < f64::INFINITY
                && self.is_open.get(seat.site as usize).is_none_or(|&is_open| is_open);
            let (first, rivals) = match stays {
                true => (seat, &new),
                false => (network.exit(client).unwrap_or(network.no_seat()), &open),
            };
            let pairs = rivals.iter().filter_map(|&site| network.pair(site as u32, client));
            // On a tie, being served beats going unserved.
            let rank = |pair: &Pair| (pair.whole, pair.site);
            seats.push(pairs.fold(first, |a, b| if rank(&b) < rank(&a) { b } else { a }));
        }
        for (&client, seat) in network.weightless.iter().zip(seats) {
            self.tree.seats[client as usize] = seat;
        }
        Ok(())
    }
}
