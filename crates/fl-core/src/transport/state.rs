//! Everything that a solve changes, and the steps of a solve.

use super::network::{Cost, Network, PROHIBITIVE, Pair};
use super::pivot::{Cycle, optimise, settle_loads};
use super::pricing::{Start, price_in};
use super::quantities::Bounds;
use super::shortfall::Cut;
use super::shortlist::Shortlist;
use super::tree::{NO_LINK, Tree};
use super::{Interrupted, Shared, watch};
use crate::Stop;

/// The toll grows by this factor each time that it fails to drive out an excess.
const TOLL_GROWTH: Cost = 64;

#[derive(Debug, Clone, Default)]
pub(super) struct State {
    /// The sites that the caller wants open.
    pub(super) is_open: Vec<bool>,
    /// The sites that are open in the tree; empty until there is a tree.
    is_open_in_tree: Vec<bool>,
    /// Prices to start the next solve from, in place of the tree.
    pub(super) suggestion: Option<Vec<f64>>,
    pub(super) tree: Tree,
    shortlist: Shortlist,
    /// The toll that was last enough.
    usual_toll: Cost,
    /// Whether the tree is optimal for the sites that are open in it.
    is_optimal: bool,
    cycle: Cycle,
}

impl State {
    pub(super) fn new(site_count: usize) -> Self {
        Self { is_open: vec![false; site_count], ..Self::default() }
    }

    /// As `clone_from`, reusing the buffers.
    pub(super) fn copy_from(&mut self, source: &Self) {
        self.is_open.clone_from(&source.is_open);
        self.is_open_in_tree.clone_from(&source.is_open_in_tree);
        self.suggestion.clone_from(&source.suggestion);
        self.tree.clone_from(&source.tree);
        self.shortlist.copy_from(&source.shortlist);
        (self.usual_toll, self.is_optimal) = (source.usual_toll, source.is_optimal);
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
        self.is_optimal = false;
        if self.is_open_in_tree.is_empty() || self.suggestion.is_some() {
            if let Some(cut) = self.start_afresh(shared, &open, stop)? {
                return Ok(Some(cut));
            }
        } else {
            self.seat_weightless(network, stop)?;
            self.resume(shared, &open, stop)?;
        }
        let cut = self.converge(shared, &open, stop)?;
        let cut = cut.or_else(|| Cut::of_unseated(&self.tree.seats, &network.weightless));
        self.is_optimal = cut.is_none();
        Ok(cut)
    }

    fn start_afresh(
        &mut self,
        shared: &Shared,
        open: &[u32],
        stop: &Stop,
    ) -> Result<Option<Cut>, Interrupted> {
        let network = &shared.network;
        let site_count = self.is_open.len();
        let prices = self.suggestion.clone().unwrap_or_else(|| vec![0.0; site_count + 1]);
        let start = Start::at_prices(shared, open, &prices, stop)?;
        let with_demand = (0..start.seats.len() as u32).filter(|&j| network.demand(j) > 0);
        if let Some(cut) = Cut::of_unseated(&start.seats, &with_demand.collect::<Vec<_>>()) {
            return Ok(Some(cut));
        }
        self.suggestion = None;
        self.usual_toll = start.toll();
        self.tree = Tree::star(site_count, start.seats, &network.quantities.demands);
        self.tree.toll = self.usual_toll;
        self.shortlist.pairs = start.shortlist;
        self.is_open_in_tree = vec![false; site_count];
        self.seat_weightless(network, stop).inspect_err(|_| self.is_open_in_tree.clear())?;
        self.apply_bounds(network);
        Ok(None)
    }

    fn resume(&mut self, shared: &Shared, open: &[u32], stop: &Stop) -> Result<(), Interrupted> {
        self.shortlist.trim(&self.tree, 2 * self.tree.seats.len());
        if self.tree.toll != self.usual_toll {
            self.tree.set_toll(self.usual_toll);
        }
        self.apply_bounds(&shared.network);
        self.shortlist.drop_closed(&self.tree);
        settle_loads(&mut self.tree, &mut self.shortlist, &mut self.cycle);
        price_in(shared, &self.tree, open, &mut self.shortlist.pairs, stop)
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
    fn converge(
        &mut self,
        shared: &Shared,
        open: &[u32],
        stop: &Stop,
    ) -> Result<Option<Cut>, Interrupted> {
        loop {
            optimise(&mut self.tree, &mut self.shortlist, &mut self.cycle, stop)?;
            let listed = self.shortlist.pairs.len();
            price_in(shared, &self.tree, open, &mut self.shortlist.pairs, stop)?;
            if self.shortlist.pairs.len() > listed {
                watch(stop)?;
            } else if self.tree.is_feasible() {
                self.usual_toll = self.tree.toll;
                return Ok(None);
            } else if self.tree.toll < PROHIBITIVE {
                self.tree.set_toll(PROHIBITIVE.min(self.tree.toll * TOLL_GROWTH));
            } else {
                return Ok(Some(Cut::from_prices(&shared.network, &self.tree, &self.is_open)));
            }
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
        let unseated = Pair { site: network.outlet(), whole: f64::INFINITY, ..NO_LINK };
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
                false => (network.exit(client).unwrap_or(unseated), &open),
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
