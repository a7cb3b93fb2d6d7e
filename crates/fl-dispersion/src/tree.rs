//! The depth-first search for sites that are all more than a threshold apart.

use fixedbitset::FixedBitSet;
use fl_core::{Distances, Plan};
use fl_model::Store;
use fl_search::Clock;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::cells::{Cell, Node};
use crate::clusters::{Clusters, MOST_CLUSTERS, PAIR_WORK};
use crate::{SOURCE, threshold};

pub(crate) struct Tree<'a> {
    store: &'a Store,
    clusters: Clusters<'a>,
    waiting: Vec<Node>,
    work: usize,
}

impl<'a> Tree<'a> {
    /// Returns `None` if the clusters would be too many, or the clock is over.
    pub(crate) async fn new(
        store: &'a Store,
        distances: &'a Distances,
        threshold: f64,
        clock: &Clock,
        seed: u64,
    ) -> Option<Self> {
        let clusters = Clusters::new(&store.model, distances, threshold, clock).await?;
        let root =
            Node::root(&store.model, &clusters, clock, &mut ChaCha8Rng::seed_from_u64(seed)).await;
        Some(Self { store, clusters, waiting: vec![root], work: 0 })
    }

    /// Returns a distance that no plan's sites are all farther apart than. It gives up if the clock is over,
    /// the clusters are too many, or the threshold, which rises with the store's plan, passes `last`.
    pub(crate) async fn search(&mut self, clock: &Clock, last: f64) -> Option<f64> {
        while let Some(mut node) = self.waiting.pop() {
            clock.charge(std::mem::take(&mut self.work) as u64);
            clock.go_on().await.then_some(())?;
            let now = threshold(self.store);
            (now <= last.min(f64::MAX) && self.clusters.all.len() <= MOST_CLUSTERS).then_some(())?;
            if now > self.clusters.threshold {
                self.clusters.raise_threshold(now, clock);
            }
            self.store.count_nodes(1);
            node.refresh(&self.clusters, &mut self.work);
            if node.propagate(&self.store.model, &self.clusters, clock.stop(), &mut self.work)? {
                self.branch(node, clock);
            }
        }
        Some(self.clusters.threshold)
    }

    fn branch(&mut self, node: Node, clock: &Clock) {
        let model = &self.store.model;
        if node.chosen.len() < model.min_open {
            self.choose_cell(node);
        } else if let Some(at) = self.widest_cell(&node) {
            self.halve_cell(node, at);
        } else if self.try_centres(&node, clock) {
            self.waiting.push(node);
        } else if node.chosen.len() < model.max_open && !node.free.is_empty() {
            // Only the rows can need more sites than the count does.
            self.choose_cell(node);
        }
    }

    /// A free cell holds an open site, or it does not.
    fn choose_cell(&mut self, mut node: Node) {
        let size = |&at: &usize| node.core(at).count_ones(..);
        let at = (0..node.free.len()).min_by_key(size).expect("a cell is free");
        let core = node.take_core(at, &self.clusters, &mut self.work);
        self.waiting.push(node.clone());
        node.chosen.push(Cell::new(core, &self.clusters, &mut self.work));
        self.waiting.push(node);
    }

    /// The chosen cell that is widest, unless each is one cluster.
    fn widest_cell(&mut self, node: &Node) -> Option<usize> {
        let (clusters, work) = (&self.clusters, &mut self.work);
        let centre = |cluster: usize| clusters.all[cluster].centre;
        let widths = node.chosen.iter().enumerate().filter_map(|(at, cell)| {
            let members = Vec::from_iter(cell.members.ones());
            *work += 2 * PAIR_WORK as usize * members.len();
            let [from, to] = clusters.poles(&members, centre).map(centre);
            (members.len() > 1).then(|| (clusters.distance(from, to), at))
        });
        widths.max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }

    fn halve_cell(&mut self, node: Node, at: usize) {
        let members = Vec::from_iter(node.chosen[at].members.ones());
        for half in self.clusters.halves(&members, |cluster| self.clusters.all[cluster].centre) {
            let (mut child, mut members) =
                (node.clone(), FixedBitSet::with_capacity(self.clusters.all.len()));
            members.extend(half);
            child.chosen[at] = Cell::new(members, &self.clusters, &mut self.work);
            self.waiting.push(child);
        }
    }

    /// Each chosen cell is one cluster. Their centres are a better plan, or else the clusters at
    /// fault are split. Returns `false` if they are single sites that break a row.
    fn try_centres(&mut self, node: &Node, clock: &Clock) -> bool {
        let chosen = Vec::from_iter(node.chosen.iter().filter_map(|cell| cell.members.minimum()));
        let all = &self.clusters.all;
        let size = |cluster: usize| (all[cluster].radius, all[cluster].sites.len(), cluster);
        let is_at_fault = |&cluster: &usize| {
            let mut smaller = chosen.iter().filter(|&&other| size(other) < size(cluster));
            smaller.any(|&other| !self.clusters.are_apart(all[cluster].centre, all[other].centre))
        };
        let mut at_fault = Vec::from_iter(chosen.iter().copied().filter(is_at_fault));
        self.work += 2 * PAIR_WORK as usize * chosen.len().pow(2);
        if at_fault.is_empty() {
            let plan = Plan::new(chosen.iter().map(|&cluster| all[cluster].centre), []);
            if self.store.offer(plan, SOURCE).is_some() {
                return true;
            }
            at_fault.extend(chosen.into_iter().filter(|&cluster| all[cluster].sites.len() > 1));
        }
        at_fault.iter().for_each(|&cluster| self.clusters.split(cluster, clock));
        !at_fault.is_empty()
    }
}
