//! The tree, lowest bound first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::pin::Pin;
use std::sync::Arc;

use fl_model::{Claim, State, Store};
use fl_search::Clock;

use crate::volume::Volume;
use crate::{Method, Relaxation};

/// Past this much memory in waiting nodes, the search goes depth first.
const MOST_BYTES: usize = 300 << 20;

/// Of the volume algorithm, at one node.
const MOST_ROUNDS: usize = 60;

/// The steps of a round, and the share of the gap that it must close for another to follow: at the
/// root, and below it.
const ROOT_ROUND: (usize, f64) = (25, 0.03);
const NODE_ROUND: (usize, f64) = (8, 0.2);

/// The root goes on until this many rounds in a row have failed.
const ROOT_STALLS: usize = 3;

/// Steps aim this share beyond the best plan's cost, so that a bound can pass it.
const OVERSHOOT: f64 = 0.002;

struct Node<Start> {
    bound: f64,
    states: Vec<State>,
    /// The method's multipliers, and those of the rows.
    start: Arc<(Start, Vec<f64>)>,
    depth: usize,
}

impl<Start> Ord for Node<Start> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.depth.cmp(&other.depth))
    }
}

impl<Start> PartialOrd for Node<Start> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<Start> PartialEq for Node<Start> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<Start> Eq for Node<Start> {}

struct Tree<'a, M: Method> {
    store: &'a Store,
    method: &'a M,
    clock: &'a Clock,
    waiting: BinaryHeap<Node<M::Start>>,
    stack: Vec<Node<M::Start>>,
    /// The least bound of what was dropped.
    dropped: f64,
    /// The work on the clock at which plans were last looked for, and the share that they get.
    plans: (u64, f64),
}

/// Searches the store's model, from the multipliers `start`, until its goal is met or `clock` is over.
pub fn search<'a, M: Method>(
    store: &'a Store,
    method: &'a M,
    start: M::Start,
    clock: &'a Clock,
) -> Pin<Box<dyn Future<Output = ()> + Send + 'a>> {
    // Boxed, as the compiler cannot see through a caller's lifetimes that it is `Send`.
    Box::pin(explore_all(store, method, start, clock))
}

async fn explore_all<M: Method>(store: &Store, method: &M, start: M::Start, clock: &Clock) {
    let model = &store.model;
    let (states, start) = (
        model.states[..model.site_count()].to_vec(),
        Arc::new((start, vec![0.0; model.rows.len()])),
    );
    let waiting = [Node { bound: store.bound(), states, start, depth: 0 }].into();
    let mut tree = Tree {
        store,
        method,
        clock,
        waiting,
        stack: Vec::new(),
        dropped: f64::INFINITY,
        plans: (clock.work(), 1.0),
    };
    while let Some(node) = tree.stack.pop().or_else(|| tree.waiting.pop()) {
        tree.report(node.bound);
        if !(tree.go_on().await && tree.explore(node).await) {
            return;
        }
    }
    tree.report(f64::INFINITY);
}

impl<M: Method> Tree<'_, M> {
    async fn go_on(&self) -> bool {
        !self.store.is_closed() && self.clock.go_on().await
    }

    /// `in_hand` bounds the node that is being explored.
    fn report(&self, in_hand: f64) {
        let waiting = self.stack.iter().chain(self.waiting.peek()).map(|node| node.bound);
        let bound = waiting.fold(in_hand.min(self.dropped), f64::min);
        if bound > self.store.bound() {
            self.store.raise(Claim::OnBetter(bound), M::NAME);
        }
    }

    /// Drops the plans with these `states`, and `also` one more, if `bound` leaves none worth finding.
    fn drops(&mut self, bound: f64, states: &[State], also: Option<(usize, bool)>) -> bool {
        let bound = if bound > self.method.ceiling() { f64::INFINITY } else { bound };
        let is_dropped = bound >= self.store.cutoff();
        if is_dropped {
            self.dropped = self.dropped.min(bound);
            self.store.audit(M::NAME, bound, |plan| {
                let mut fixed = states.iter().enumerate();
                fixed.all(|(site, &state)| state != State::fixed(!plan.is_open(site)))
                    && also.is_none_or(|(site, is_open)| plan.is_open(site) == is_open)
            });
        }
        is_dropped
    }

    fn target(&self, bound: f64) -> f64 {
        match (
            self.store.cutoff().max(self.store.cost().min(self.store.goal.ceiling)),
            self.method.ceiling(),
        ) {
            (cost @ ..f64::INFINITY, _) if cost != 0.0 => cost + OVERSHOOT * cost.abs(),
            (_, 0.0) if bound == 0.0 => 1.0,
            (_, ceiling) => bound + 0.1 * bound.abs().max(0.01 * ceiling.abs()),
        }
    }

    /// Returns `false` if the search must end.
    async fn explore(
        &mut self,
        Node { mut bound, mut states, start, depth }: Node<M::Start>,
    ) -> bool {
        let (store, method) = (self.store, self.method);
        if self.drops(bound, &states, None)
            || !method.propagate(&mut states)
            || !store.model.propagate(&mut states)
        {
            return true;
        }
        store.count_nodes(1);
        let open = Vec::from_iter((0..states.len()).filter(|&site| states[site] == State::Open));
        let relaxation = method.relax(&states, &start.0);
        let mut volume =
            Volume::new(&store.model, &states, self.clock, relaxation, start.1.clone(), None);
        if !states.contains(&State::Free) {
            if !self.drops(volume.choice.bound, &states, None) {
                self.dropped = self.dropped.min(method.settle(&open).max(bound));
            }
            return true;
        }
        let (steps, progress) = if depth == 0 { ROOT_ROUND } else { NODE_ROUND };
        let mut stalls = 0;
        for round in 0..MOST_ROUNDS {
            let before = volume.choice.bound;
            for _ in 0..steps {
                bound = bound.max(volume.choice.bound);
                self.report(bound);
                if self.drops(bound, &states, None) {
                    return true;
                } else if !self.go_on().await {
                    return false;
                }
                volume.step(self.target(volume.choice.bound));
            }
            self.look_for_plans(&open, &volume);
            let gap = store.cutoff().min(self.target(before)) - before;
            stalls = if volume.choice.bound - before <= progress * gap { stalls + 1 } else { 0 };
            if stalls == if depth == 0 { ROOT_STALLS } else { 1 } {
                break;
            } else if depth == 0 && round % 4 == 1 {
                // A method may lay out only what its start makes likely to matter.
                let relaxation = method.relax(&states, &volume.relaxation.start().0);
                volume = Volume::new(
                    &store.model,
                    &states,
                    self.clock,
                    relaxation,
                    volume.prices,
                    Some(volume.boldness),
                );
            }
        }
        method.try_sites(&Vec::from_iter(open.iter().copied().chain(volume.choice.sites())));
        bound = bound.max(volume.choice.bound);
        if !self.drops(bound, &states, None) {
            self.branch(bound, &states, depth + 1, volume);
        }
        true
    }

    /// Plans get a share of the work that falls while they do not improve.
    fn look_for_plans(&mut self, open: &[usize], volume: &Volume<M::Relaxation>) {
        let (since, share) = self.plans;
        let (work, before) = (self.clock.work() - since, self.store.cost());
        if work < since / 16 {
            return;
        }
        let mut sites = Vec::from_iter(volume.choice.ranking.iter().map(|it| it.1));
        sites.sort_by(|&a, &b| volume.usage[b].total_cmp(&volume.usage[a]));
        sites.truncate(3 * volume.choice.taken + 20);
        let count = sites.iter().map(|&site| volume.usage[site]).sum::<f64>().round() as usize;
        let start = Vec::from_iter(open.iter().chain(&sites[..count]).copied());
        self.method.improve(&start, &sites, (share * work as f64) as u64);
        let share = match self.store.cost() {
            f64::INFINITY => 3.0,
            cost if cost < before => 1.0,
            _ => (0.9 * share).clamp(0.2, 1.0),
        };
        self.plans = (self.clock.work(), share);
    }

    /// Fixes the sites that the bound decides, and branches on the one that is most in doubt.
    fn branch(
        &mut self,
        bound: f64,
        states: &[State],
        depth: usize,
        volume: Volume<M::Relaxation>,
    ) {
        let (mut fixed, mut chosen) = (states.to_vec(), None);
        for (rank, &(_, site)) in volume.choice.ranking.iter().enumerate() {
            let ([closed, open], usage) = (volume.choice.children(rank), volume.usage[site]);
            let score = usage * (2.0 * M::BRANCHING_POINT - usage);
            if self.drops(open, states, Some((site, true))) {
                fixed[site] = State::Closed;
            } else if self.drops(closed, states, Some((site, false))) {
                fixed[site] = State::Open;
            } else if chosen.is_none_or(|(best, _, _)| score > best) {
                chosen = Some((score, site, [closed, open]));
            }
        }
        let (own, bytes) = volume.relaxation.start();
        let bytes = bytes + 8 * volume.prices.len() + states.len();
        let start = Arc::new((own, volume.prices));
        let Some((_, site, bounds)) = chosen else {
            return self.stack.push(Node { bound, states: fixed, start, depth });
        };
        for (state, own) in [State::Closed, State::Open].into_iter().zip(bounds) {
            fixed[site] = state;
            let node =
                Node { bound: bound.max(own), states: fixed.clone(), start: start.clone(), depth };
            match self.waiting.len() * bytes < MOST_BYTES && self.stack.is_empty() {
                true => self.waiting.push(node),
                false => self.stack.push(node),
            }
        }
    }
}
