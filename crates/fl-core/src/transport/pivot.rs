//! The simplex method on the shortlist.

use super::interrupt::{Interrupted, watch};
use super::network::Pair;
use super::quantities::{Amount, UNBOUNDED};
use super::shortlist::Shortlist;
use super::tree::{NO_LINK, NONE, Tree};
use crate::Stop;

/// The clock is read each time that about this many pairs have been.
const WORK_PER_LOOK: usize = 1 << 15;

/// Pivots until no listed pair and no load can lower the cost.
pub(super) fn optimise(
    tree: &mut Tree,
    shortlist: &mut Shortlist,
    cycle: &mut Cycle,
    stop: &Stop,
) -> Result<(), Interrupted> {
    loop {
        let mut work = 0;
        while work < WORK_PER_LOOK {
            // Loads go first: a site at a wrong price misleads every pair that it has.
            let entering = most_restless(tree)
                .or_else(|| shortlist.take_attractive(tree, &mut work).map(Entering::Pair));
            let Some(entering) = entering else { return Ok(()) };
            pivot(tree, shortlist, cycle, entering);
            work += 1 + tree.restless.len();
        }
        watch(stop)?;
    }
}

/// Moves only the loads, so that prices reflect new bounds before any pair is judged by them.
pub(super) fn settle_loads(tree: &mut Tree, shortlist: &mut Shortlist, cycle: &mut Cycle) {
    while let Some(entering) = most_restless(tree) {
        pivot(tree, shortlist, cycle, entering);
    }
}

#[inline]
fn pivot(tree: &mut Tree, shortlist: &mut Shortlist, cycle: &mut Cycle, entering: Entering) {
    cycle.pivots += 1;
    cycle.trace(tree, entering);
    let (leaving, amount) = cycle.find_leaving(tree, entering);
    cycle.push_flow(tree, entering, amount);
    let dropped = exchange(tree, entering, leaving, amount);
    shortlist.take_back(tree, dropped);
}

/// An arc outside the tree along which flow gets cheaper.
#[derive(Debug, Clone, Copy)]
enum Entering {
    Pair(Pair),
    MoreLoad(u32),
    LessLoad(u32),
}

/// The arc that blocks the cycle, named by its lower end.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Leaving {
    /// The entering load reaches a bound itself, and the tree stays.
    Entering,
    /// On the way down from the apex.
    Falling(End),
    /// On the way back up.
    Rising(End),
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum End {
    Site(u32),
    Client(u32),
}

#[inline]
fn most_restless(tree: &mut Tree) -> Option<Entering> {
    if tree.restless.is_empty() {
        return None;
    }
    let mut sites = std::mem::take(&mut tree.restless);
    sites.retain(|&site| tree.pressure(site) != 0);
    let site = sites.iter().copied().max_by_key(|&site| tree.pressure(site).abs());
    tree.restless = sites;
    site.map(|site| match tree.pressure(site) > 0 {
        true => Entering::MoreLoad(site),
        false => Entering::LessLoad(site),
    })
}

/// The cycle that an entering arc closes. Flow runs from the apex down the falling side, over
/// the entering arc and up the rising side. Both sides list their sites from the bottom.
#[derive(Debug, Clone, Default)]
pub(super) struct Cycle {
    falling: Vec<u32>,
    rising: Vec<u32>,
    /// How many cycles it has been.
    pub(super) pivots: u64,
}

impl Cycle {
    #[inline]
    fn trace(&mut self, tree: &Tree, entering: Entering) {
        let (mut from, mut to) = match entering {
            Entering::Pair(pair) => (tree.seats[pair.client as usize].site, pair.site),
            Entering::MoreLoad(site) => (site, tree.outlet()),
            Entering::LessLoad(site) => (tree.outlet(), site),
        };
        self.falling.clear();
        self.rising.clear();
        while from != to {
            let (left, right) = (&tree.kin[from as usize], &tree.kin[to as usize]);
            if left.depth >= right.depth {
                self.falling.push(std::mem::replace(&mut from, left.parent));
            }
            if right.depth >= left.depth {
                self.rising.push(std::mem::replace(&mut to, right.parent));
            }
        }
    }

    /// Of the arcs that allow the least flow, the first that the flow meets from the apex. That
    /// choice keeps the tree strongly feasible.
    #[inline]
    fn find_leaving(&self, tree: &Tree, entering: Entering) -> (Leaving, Amount) {
        let mut first = (Leaving::Entering, Amount::MAX);
        let mut meet = |arc: Leaving, room: Amount| {
            if room < first.1 {
                first = (arc, room);
            }
        };
        // If both sides end at one client, that client is the apex and its seat is not on the cycle.
        let apex = self.rising.last().map_or(NONE, |&top| tree.nodes[top as usize].link.client);
        let seat_room =
            |client: u32| if client == apex { UNBOUNDED } else { tree.seat_flows[client as usize] };
        for &site in self.falling.iter().rev() {
            let node = &tree.nodes[site as usize];
            match node.link.client {
                NONE => meet(Leaving::Falling(End::Site(site)), node.below().length),
                client => meet(Leaving::Falling(End::Client(client)), seat_room(client)),
            }
        }
        match entering {
            Entering::Pair(Pair { client, .. }) => {
                meet(Leaving::Falling(End::Client(client)), seat_room(client));
            }
            Entering::MoreLoad(site) => {
                meet(Leaving::Entering, tree.nodes[site as usize].above().length);
            }
            Entering::LessLoad(site) => {
                meet(Leaving::Entering, tree.nodes[site as usize].below().length);
            }
        }
        for &site in &self.rising {
            let node = &tree.nodes[site as usize];
            let room = if node.is_linked() { node.link_flow } else { node.headroom() };
            meet(Leaving::Rising(End::Site(site)), room);
        }
        first
    }

    #[inline]
    fn push_flow(&self, tree: &mut Tree, entering: Entering, amount: Amount) {
        if amount == 0 {
            return;
        }
        match entering {
            Entering::Pair(pair) => tree.seat_flows[pair.client as usize] -= amount,
            Entering::MoreLoad(site) => tree.add_load(site, amount),
            Entering::LessLoad(site) => tree.add_load(site, -amount),
        }
        for (side, upward) in [(&self.falling, -amount), (&self.rising, amount)] {
            for &site in side {
                let node = &mut tree.nodes[site as usize];
                if node.is_linked() {
                    node.link_flow -= upward;
                    tree.seat_flows[node.link.client as usize] += upward;
                } else {
                    tree.add_load(site, upward);
                }
            }
        }
    }
}

/// Hangs the subtree that `leaving` cuts off from the entering arc, and reprices it. Returns the
/// pair that left the tree, or [`NO_LINK`] if a load did.
#[inline]
fn exchange(tree: &mut Tree, entering: Entering, leaving: Leaving, amount: Amount) -> Pair {
    let (top, last, arc) = match (entering, leaving) {
        (_, Leaving::Entering) => return NO_LINK,
        (Entering::Pair(pair), Leaving::Falling(last)) => {
            (End::Client(pair.client), last, (pair, amount))
        }
        (Entering::Pair(pair), Leaving::Rising(last)) => {
            (End::Site(pair.site), last, (pair, amount))
        }
        (
            Entering::MoreLoad(site) | Entering::LessLoad(site),
            Leaving::Falling(last) | Leaving::Rising(last),
        ) => (End::Site(site), last, (NO_LINK, 0)),
    };
    let dropped = reverse_path(tree, top, last, arc);
    match top {
        End::Site(site) => tree.reprice(site),
        End::Client(client) => tree.reprice_below(client),
    }
    dropped
}

/// Each node from `end` up to `last` takes the arc below it as its own, and passes its old one on.
#[inline]
fn reverse_path(tree: &mut Tree, mut end: End, last: End, mut arc: (Pair, Amount)) -> Pair {
    loop {
        arc = match end {
            End::Site(site) => tree.relink(site, arc.0, arc.1),
            End::Client(_) => tree.reseat(arc.0, arc.1),
        };
        end = match end {
            _ if end == last => return arc.0,
            End::Site(_) => End::Client(arc.0.client),
            End::Client(_) => End::Site(arc.0.site),
        };
    }
}
