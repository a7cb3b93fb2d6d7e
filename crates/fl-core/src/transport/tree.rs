//! The basis: a spanning tree that hangs from the outlet.
//!
//! Every client hangs from one site, its *seat*. Every site hangs either from the outlet, by its
//! own load, or from a client that it shares with another site, its *link*. Only sites are kept
//! in child lists and only sites store a price, so moving a subtree never touches its clients.
//!
//! The tree is strongly feasible: more flow could be sent from the outlet down to any node. That
//! rules out cycling, and it means that a seat always carries flow.

use super::network::{Cost, PROHIBITIVE, Pair};
use super::quantities::{Amount, Bounds, UNBOUNDED};

/// No site, or no client.
pub(super) const NONE: u32 = u32::MAX;

/// The link of a site that hangs from the outlet.
pub(super) const NO_LINK: Pair = Pair { unit: 0, whole: 0.0, site: NONE, client: NONE };

/// A site's place among the sites: its parent is the seat of its link.
#[derive(Debug, Clone, Copy)]
pub(super) struct Kin {
    pub(super) parent: u32,
    pub(super) depth: u32,
    child: u32,
    next: u32,
    previous: u32,
}

/// A site's arcs.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub(super) link: Pair,
    pub(super) link_flow: Amount,
    pub(super) load: Amount,
    pub(super) bounds: Bounds,
    /// An estimate of the site's price, which then stays within the leeway of it.
    anchor: Option<Cost>,
}

/// A stretch of load over which each unit costs the same: a toll outside the bounds, else nothing.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stretch {
    /// The sign of the toll.
    sign: i8,
    pub(super) length: Amount,
}

impl Node {
    pub(super) fn is_linked(&self) -> bool {
        self.link.client != NONE
    }

    /// The stretch that the load enters by falling.
    #[inline]
    pub(super) fn below(&self) -> Stretch {
        match self.bounds {
            Bounds { most, .. } if self.load > most => {
                Stretch { sign: 1, length: self.load - most }
            }
            Bounds { least, .. } if self.load > least => {
                Stretch { sign: 0, length: self.load - least }
            }
            _ => Stretch { sign: -1, length: UNBOUNDED },
        }
    }

    /// The stretch that the load enters by rising.
    #[inline]
    pub(super) fn above(&self) -> Stretch {
        match self.bounds {
            Bounds { least, .. } if self.load < least => {
                Stretch { sign: -1, length: least - self.load }
            }
            Bounds { most, .. } if self.load < most => {
                Stretch { sign: 0, length: most - self.load }
            }
            _ => Stretch { sign: 1, length: UNBOUNDED },
        }
    }

    /// How far the load can rise at its present price.
    #[inline]
    pub(super) fn headroom(&self) -> Amount {
        let above = self.above();
        if above.sign == self.below().sign { above.length } else { 0 }
    }

    /// Whether the last unit of load sits at or under the minimum.
    pub(super) fn is_subsidised(&self) -> bool {
        self.below().sign < 0
    }
}

#[derive(Debug, Default)]
pub(super) struct Tree {
    /// By site, then the outlet.
    pub(super) nodes: Vec<Node>,
    pub(super) kin: Vec<Kin>,
    pub(super) prices: Vec<Cost>,
    /// The least and the greatest price at which the load stays where it is.
    calm: Vec<(Cost, Cost)>,
    /// By client.
    pub(super) seats: Vec<Pair>,
    pub(super) seat_flows: Vec<Amount>,
    link_counts: Vec<u32>,
    /// The cost of each unit of load outside a site's bounds.
    pub(super) toll: Cost,
    /// How far a price may be from its anchor; zero if there are no anchors.
    pub(super) leeway: Cost,
    /// Holds every site whose load wants to move at its price, and perhaps others.
    pub(super) restless: Vec<u32>,
    /// Sixteen times a running mean of the number of sites that a pivot reprices.
    work: usize,
    queue: Vec<u32>,
}

impl Clone for Tree {
    fn clone(&self) -> Self {
        let mut tree = Self::default();
        tree.clone_from(self);
        tree
    }

    /// Reuses the buffers, which is what makes a checkpoint cheap.
    fn clone_from(&mut self, source: &Self) {
        self.nodes.clone_from(&source.nodes);
        self.kin.clone_from(&source.kin);
        self.prices.clone_from(&source.prices);
        self.calm.clone_from(&source.calm);
        self.work = source.work;
        self.seats.clone_from(&source.seats);
        self.seat_flows.clone_from(&source.seat_flows);
        self.link_counts.clone_from(&source.link_counts);
        (self.toll, self.leeway) = (source.toll, source.leeway);
        self.restless.clone_from(&source.restless);
        self.queue.resize(source.queue.len(), NONE);
    }
}

impl Tree {
    /// Seats each client whole and hangs each site from the outlet, all of them closed.
    pub(super) fn star(site_count: usize, seats: Vec<Pair>, demands: &[Amount]) -> Self {
        let node =
            Node { link: NO_LINK, link_flow: 0, load: 0, bounds: Bounds::CLOSED, anchor: None };
        let kin = Kin { parent: NONE, depth: 0, child: NONE, next: NONE, previous: NONE };
        let mut tree = Self {
            nodes: vec![node; site_count + 1],
            kin: vec![kin; site_count + 1],
            prices: vec![0; site_count + 1],
            calm: vec![(0, 0); site_count + 1],
            work: 0,
            seat_flows: demands.to_vec(),
            link_counts: vec![0; seats.len()],
            seats,
            toll: PROHIBITIVE,
            leeway: 0,
            restless: Vec::new(),
            queue: vec![NONE; site_count + 2],
        };
        for (seat, &demand) in tree.seats.iter().zip(demands).filter(|&(_, &demand)| demand > 0) {
            tree.nodes[seat.site as usize].load += demand;
        }
        for site in 0..tree.outlet() {
            tree.attach(site, tree.outlet());
            tree.kin[site as usize].depth = 1;
        }
        tree
    }

    #[inline]
    pub(super) fn outlet(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }

    /// The sites' nodes, without the outlet's.
    pub(super) fn sites(&self) -> &[Node] {
        &self.nodes[..self.nodes.len() - 1]
    }

    /// Whether every load is within its bounds.
    pub(super) fn is_feasible(&self) -> bool {
        self.sites().iter().all(|node| (node.bounds.least..=node.bounds.most).contains(&node.load))
    }

    /// What a unit of `client` pays at its seat.
    #[inline]
    pub(super) fn client_price(&self, client: u32) -> Cost {
        let seat = &self.seats[client as usize];
        seat.unit + self.prices[seat.site as usize]
    }

    /// What moving a unit onto `pair` adds to the cost.
    #[inline]
    pub(super) fn reduced_cost(&self, pair: &Pair) -> Cost {
        pair.unit + self.prices[pair.site as usize] - self.client_price(pair.client)
    }

    /// Whether `client` has an arc in the tree besides its seat.
    #[inline]
    pub(super) fn is_shared(&self, client: u32) -> bool {
        self.link_counts[client as usize] > 0
    }

    /// Whether every load is within its bounds, and at the bound that its price calls for.
    pub(super) fn is_balanced(&self) -> bool {
        let agrees = |(node, &price): (&Node, &Cost)| {
            (price <= 0 || node.load == node.bounds.most)
                && (price >= 0 || node.load == node.bounds.least)
        };
        self.is_feasible() && self.sites().iter().zip(&self.prices).all(agrees)
    }

    /// About how many sites the last few pivots have each repriced.
    #[inline]
    pub(super) fn recent_work(&self) -> usize {
        self.work / 16
    }

    /// How far the price of `site` is above (positive) or below what its load justifies.
    #[inline]
    pub(super) fn pressure(&self, site: u32) -> Cost {
        let ((floor, ceiling), price) = (self.calm[site as usize], self.prices[site as usize]);
        price - price.max(floor).min(ceiling)
    }

    #[inline]
    pub(super) fn add_load(&mut self, site: u32, amount: Amount) {
        self.nodes[site as usize].load += amount;
        self.update_calm(site);
    }

    /// A load rests at any price between the cost of its last unit and that of its next.
    #[inline]
    fn update_calm(&mut self, site: u32) {
        let node = &self.nodes[site as usize];
        let (low, high) = match node.anchor {
            Some(anchor) => (anchor - self.leeway, anchor + self.leeway),
            None => (-self.toll, self.toll),
        };
        let slope =
            |stretch: Stretch| [low, low.max(0).min(high), high][(stretch.sign + 1) as usize];
        self.calm[site as usize] = (slope(node.below()), slope(node.above()));
    }

    /// Flows stay as they are: a load that is now out of bounds pays the toll until pivots move it.
    pub(super) fn set_bounds(&mut self, site: u32, bounds: Bounds) {
        self.nodes[site as usize].bounds = bounds;
        self.nodes[site as usize].anchor = None;
        self.update_calm(site);
        self.reprice(site);
    }

    /// Keeps each open site's price near its anchor, as in the boxstep method. A load may then
    /// leave its bounds for little, so only pairs of small reduced cost are drawn in.
    pub(super) fn anchor(&mut self, anchors: impl IntoIterator<Item = Cost>, leeway: Cost) {
        for (node, anchor) in self.nodes.iter_mut().zip(anchors) {
            let anchor = anchor.clamp(-PROHIBITIVE / 2, PROHIBITIVE / 2);
            node.anchor = (node.bounds.most > 0).then_some(anchor);
        }
        self.leeway = leeway;
        self.reprice_all();
    }

    /// Also drops the anchors.
    pub(super) fn set_toll(&mut self, toll: Cost) {
        self.nodes.iter_mut().for_each(|node| node.anchor = None);
        (self.toll, self.leeway) = (toll, 0);
        self.reprice_all();
    }

    fn reprice_all(&mut self) {
        (0..self.outlet()).for_each(|site| self.update_calm(site));
        let mut site = self.kin[self.outlet() as usize].child;
        while site != NONE {
            self.reprice(site);
            site = self.kin[site as usize].next;
        }
    }

    /// Gives a client a new seat, and returns the old one with its flow.
    #[inline]
    pub(super) fn reseat(&mut self, seat: Pair, flow: Amount) -> (Pair, Amount) {
        let client = seat.client as usize;
        let old = std::mem::replace(&mut self.seats[client], seat);
        let mut site = self.kin[old.site as usize].child;
        for _ in 0..self.link_counts[client] {
            site = self.next_linked(site, seat.client);
            let next = self.kin[site as usize].next;
            self.detach(site);
            self.attach(site, seat.site);
            site = next;
        }
        (old, std::mem::replace(&mut self.seat_flows[client], flow))
    }

    /// Gives `site` a new link, or [`NO_LINK`], and returns the old one with its flow.
    #[inline]
    pub(super) fn relink(&mut self, site: u32, link: Pair, flow: Amount) -> (Pair, Amount) {
        let node = &mut self.nodes[site as usize];
        let old = (node.link, node.link_flow);
        (node.link, node.link_flow) = (link, flow);
        if old.0.client != NONE {
            self.link_counts[old.0.client as usize] -= 1;
        }
        let mut parent = self.outlet();
        if link.client != NONE {
            self.link_counts[link.client as usize] += 1;
            parent = self.seats[link.client as usize].site;
        }
        self.detach(site);
        self.attach(site, parent);
        old
    }

    /// Brings prices and depths up to date for the sites that hang from `client`.
    #[inline]
    pub(super) fn reprice_below(&mut self, client: u32) {
        let mut site = self.kin[self.seats[client as usize].site as usize].child;
        for _ in 0..self.link_counts[client as usize] {
            site = self.next_linked(site, client);
            self.reprice(site);
            site = self.kin[site as usize].next;
        }
    }

    /// Brings prices and depths up to date from `top` down.
    pub(super) fn reprice(&mut self, top: u32) {
        let node = &self.nodes[top as usize];
        let price = match node.is_linked() {
            true => self.client_price(node.link.client) - node.link.unit,
            false => self.calm[top as usize].0,
        };
        let change = price - self.prices[top as usize];
        let (kin, queue) = (&mut self.kin[..], &mut self.queue[..]);
        let (prices, calm) = (&mut self.prices[..kin.len()], &self.calm[..kin.len()]);
        let (mut site, mut head, mut tail) = (top, 0, 0);
        loop {
            kin[site as usize].depth = kin[kin[site as usize].parent as usize].depth + 1;
            let (kin, price) = (&kin[site as usize], &mut prices[site as usize]);
            *price += change;
            let (floor, ceiling) = calm[site as usize];
            if (*price < floor) | (*price > ceiling) {
                self.restless.push(site);
            }
            // Children and siblings are queued without a branch, which would be unpredictable.
            queue[tail] = kin.child;
            tail += usize::from(kin.child != NONE);
            queue[tail] = kin.next;
            tail += usize::from((kin.next != NONE) & (site != top));
            if head == tail {
                break;
            }
            site = queue[head];
            head += 1;
        }
        self.work = self.work - self.work / 16 + tail;
    }

    /// The first site linked to `client`, from `site` on along its siblings.
    #[inline]
    fn next_linked(&self, mut site: u32, client: u32) -> u32 {
        while self.nodes[site as usize].link.client != client {
            site = self.kin[site as usize].next;
        }
        site
    }

    #[inline]
    fn detach(&mut self, site: u32) {
        let Kin { parent, next, previous, .. } = self.kin[site as usize];
        match previous {
            NONE => self.kin[parent as usize].child = next,
            _ => self.kin[previous as usize].next = next,
        }
        if next != NONE {
            self.kin[next as usize].previous = previous;
        }
    }

    #[inline]
    fn attach(&mut self, site: u32, parent: u32) {
        let next = std::mem::replace(&mut self.kin[parent as usize].child, site);
        let kin = &mut self.kin[site as usize];
        (kin.parent, kin.next, kin.previous) = (parent, next, NONE);
        if next != NONE {
            self.kin[next as usize].previous = site;
        }
    }
}
