//! One search of a network: its root, and then the tree and the heuristics in turns.

use fl_core::Error;
use fl_model::{Claim, Network, Store};
use fl_search::{Clock, Scheduler};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::bound::Dual;
use super::bounder::{Bounder, Context};
use super::layout::Layout;
use super::neighbourhood::Neighbourhoods;
use super::root::Root;
use super::rounding::dive;
use super::tree::{Node, Tree};

/// Threads that find no node wait for the others, so they meet after this much work.
const SHORTEST_TURN: u64 = 2_000_000;
const LONGEST_TURN: u64 = 300_000_000;

/// A search that has done this much may never end, and then its plan matters most. So the heuristics'
/// shares grow by this factor.
const LONG_SEARCH: u64 = 2_000_000_000;
const LATE_FAVOUR: u64 = 3;

/// How slowly a method's successes are forgotten.
const MEMORY: f64 = 0.97;

/// Searches until the store's goal is met, or `clock` is over.
pub(super) async fn search(store: &Store<Network>, clock: &Clock, seed: u64) -> Result<(), Error> {
    let Some(layout) = &Layout::new(&store.model, clock.stop())? else { return Ok(()) };
    let dual = &Dual::new(layout);
    let context = &Context::new(store, clock, dual, seed);
    let Some(mut root) = Root::new(context) else {
        store.raise(Claim::OnAll(f64::INFINITY), "propagation");
        return Ok(());
    };
    store.note("method: Lagrangean branch and bound over the network");
    let (node, opening) = root.solve().await;
    let tree = &Tree::whole(context, node.clone(), root.elsewhere);
    let threads = if layout.is_large() { 1 } else { rayon::current_num_threads() };
    let (mut workers, mut turn) = (vec![Worker::new(root.bounder, 0)], SHORTEST_TURN);
    workers[0].bounder.relaxation.is_wide &= threads == 1;
    while !tree.is_done() && !workers[0].bounder.must_stop() && clock.go_on().await {
        workers.par_iter_mut().for_each(|worker| worker.take_turn(tree, (&node, &opening), turn));
        turn = (clock.work() / 8).clamp(SHORTEST_TURN, LONGEST_TURN);
        if !tree.is_done() {
            let others = Vec::from_iter(
                (workers.len()..threads)
                    .map(|thread| Worker::new(workers[0].bounder.fork(), thread)),
            );
            workers.extend(others);
        }
    }
    Ok(())
}

/// The ways in which a thread spends its time, and their shares of it.
#[derive(Clone, Copy)]
enum Method {
    Tree,
    Neighbourhood,
    Dive,
}

const METHODS: [(Method, f64); 3] =
    [(Method::Tree, 1.0), (Method::Neighbourhood, 0.25), (Method::Dive, 0.03)];

struct Worker<'a> {
    bounder: Bounder<'a>,
    scheduler: Scheduler,
    neighbourhoods: Neighbourhoods,
    random: ChaCha8Rng,
}

impl<'a> Worker<'a> {
    fn new(bounder: Bounder<'a>, thread: usize) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(bounder.context.seed);
        random.set_stream(thread as u64);
        let shares = METHODS.map(|it| it.1);
        Self {
            bounder,
            scheduler: Scheduler::new(shares, MEMORY),
            neighbourhoods: Neighbourhoods::new(),
            random,
        }
    }

    fn take_turn(&mut self, tree: &Tree, root: (&Node, &[f32]), turn: u64) {
        let (store, end) = (self.bounder.context.store, self.bounder.work() + turn);
        while self.bounder.work() < end && !self.bounder.must_stop() {
            let (work, cost) = (self.bounder.work(), store.cost());
            let usable = (0..METHODS.len())
                .filter(|&it| store.has_plan() || !matches!(METHODS[it].0, Method::Neighbourhood));
            let Some(chosen) = self.scheduler.choose(usable.map(|it| (it, SHORTEST_TURN))) else {
                return;
            };
            match METHODS[chosen].0 {
                Method::Tree if tree.plunge(&mut self.bounder).is_none() => return,
                Method::Tree => {}
                Method::Neighbourhood => {
                    self.neighbourhoods.search(&mut self.bounder, root, &mut self.random)
                }
                Method::Dive => {
                    dive(&mut self.bounder, root.0, || self.random.random_range(0.6..1.2))
                }
            }
            let is_cheap = chosen > 0 && self.bounder.context.clock.work() > LONG_SEARCH;
            let spent = (self.bounder.work() - work) / if is_cheap { LATE_FAVOUR } else { 1 };
            self.scheduler.record(chosen, spent + 1000, store.cost() < cost);
        }
    }
}
