//! One search by prices: a layout, a tree, and workers on rayon's threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use fl_search::lock;

use super::provinces::Turns;
use super::shared::Tree;
use super::worker::Worker;
use crate::context::Context;
use crate::heuristics::Guide;
use crate::job::Job;
use crate::layout::Layout;

/// Searches a presolved model that is not minimax.
pub(crate) async fn minimise(job: Job) {
    if !job.go_on().await {
        return;
    }
    let Some(layout) = Layout::new(job.model(), job.options.thresholds, job.clock.stop()) else {
        return;
    };
    match Context::new(&layout, &job, minimise_now) {
        Ok(context) => {
            explore(&context, &Tree::new(&context)).await;
            context.report();
        }
        Err(error) => {
            job.store.note(format_args!("the Lagrangean tree cannot run: {error}"));
            job.options.error.get_or_init(|| error);
        }
    }
}

fn minimise_now(job: &Job) {
    job.task(minimise).finish();
}

async fn explore<'a>(context: &Context<'_>, tree: &'a Tree<'a>) {
    let mut first = Worker::new(tree, 0);
    let Some(guide) = first.solve_root().await else { return };
    *lock(&context.job.root_prices) = Some(Arc::clone(&guide.prices));
    let threads = if context.job.is_nested { 1 } else { rayon::current_num_threads() };
    let idle_threads = AtomicUsize::new(threads - 1);
    let crew = Crew { tree, guide, idle_threads, resting: Mutex::new(Vec::new()) };
    let (mut is_first_turn, mut provinces) = (true, Turns::new(tree, &crew.guide));
    while !first.must_stop() {
        rayon::in_place_scope(|scope| {
            if std::mem::take(&mut is_first_turn) {
                // Without loads a large descent is mostly estimates, which idle threads share.
                if context.layout.has_loads() || !context.layout.is_large {
                    crew.recruit(scope);
                }
                first.follow_root(&crew.guide);
            }
            crew.recruit(scope);
            crew.work(scope, &mut first);
        });
        // This thread has left the crew, and now comes back to it.
        crew.idle_threads.fetch_sub(1, Ordering::Relaxed);
        context.pause().await;
        if tree.owes_turn() && !first.must_stop() {
            provinces.take(&mut first);
            context.pause().await;
        }
    }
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
    fn work<'s>(&'s self, scope: &rayon::Scope<'s>, worker: &mut Worker<'a>) {
        worker.explore_tree(&self.guide, || self.recruit(scope));
        self.idle_threads.fetch_add(1, Ordering::Relaxed);
    }

    fn recruit<'s>(&'s self, scope: &rayon::Scope<'s>) {
        let take_one = |count: usize| count.checked_sub(1);
        if let Ok(thread) =
            self.idle_threads.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take_one)
        {
            scope.spawn(move |scope| {
                let rested = lock(&self.resting).pop();
                let mut worker =
                    rested.unwrap_or_else(|| Worker::join(self.tree, thread, &self.guide));
                self.work(scope, &mut worker);
                lock(&self.resting).push(worker);
            });
        }
    }
}
