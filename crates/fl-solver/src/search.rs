//! One least-cost search: a model, a tree, and workers on rayon's threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use fl_core::{Error, Problem};

use crate::context::Context;
use crate::findings::Findings;
use crate::heuristics::Guide;
use crate::model::Model;
use crate::request::Request;
use crate::threads::lock;
use crate::tree::{Tree, Worker};

const MANY_NODES: u64 = 100_000;

/// No inbound cost may be negative.
pub(crate) fn minimise(problem: &Problem, request: Request) -> Result<Findings, Error> {
    let Some(model) = Model::new(problem, request.side_rows, request.thresholds, request.stop)
    else {
        return Ok(Findings::from_starts(problem, request));
    };
    let context = Context::new(&model, request, minimise)?;
    let tree = Tree::new(&context);
    let prices = explore(&context, &tree).map(|guide| Arc::clone(&guide.prices));
    if context.nodes.load(Ordering::Relaxed) > MANY_NODES {
        tree.free_in_background();
    }
    Ok(Findings { prices, ..context.findings() })
}

fn explore<'a>(context: &Context, tree: &'a Tree<'a>) -> Option<Guide> {
    let mut first = Worker::new(tree, 0);
    let guide = first.solve_root()?;
    if first.must_stop() {
        return Some(guide);
    }
    let threads = if context.request.is_nested { 1 } else { rayon::current_num_threads() };
    let idle_threads = AtomicUsize::new(threads - 1);
    let crew = Crew { tree, guide, idle_threads, resting: Mutex::new(Vec::new()) };
    rayon::in_place_scope(|scope| {
        // Without loads a large descent is mostly estimates of moves, which idle threads share.
        if context.model.has_loads() || !context.model.is_large {
            crew.recruit(scope);
        }
        first.follow_root(&crew.guide);
        crew.recruit(scope);
        crew.work(scope, first);
    });
    Some(crew.guide)
}

/// No worker ever waits: one that finds no node leaves, and whoever queues a node calls one back.
/// So a search is safe inside a caller's own parallel loop.
struct Crew<'a> {
    tree: &'a Tree<'a>,
    guide: Guide,
    idle_threads: AtomicUsize,
    resting: Mutex<Vec<Worker<'a>>>,
}

impl<'a> Crew<'a> {
    fn work<'s>(&'s self, scope: &rayon::Scope<'s>, mut worker: Worker<'a>) {
        worker.explore_tree(&self.guide, || self.recruit(scope));
        lock(&self.resting).push(worker);
        self.idle_threads.fetch_add(1, Ordering::Relaxed);
    }

    fn recruit<'s>(&'s self, scope: &rayon::Scope<'s>) {
        let take_one = |count: usize| count.checked_sub(1);
        if let Ok(thread) =
            self.idle_threads.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take_one)
        {
            scope.spawn(move |scope| {
                let rested = lock(&self.resting).pop();
                self.work(
                    scope,
                    rested.unwrap_or_else(|| Worker::join(self.tree, thread, &self.guide)),
                );
            });
        }
    }
}
