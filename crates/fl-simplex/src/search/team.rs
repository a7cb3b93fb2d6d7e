//! Shares the tree between threads, each with its own copy of the root.

use std::sync::{Mutex, OnceLock};

use fl_search::lock;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::root::{Next, Root};
use super::tree::{Frontier, Worker};

/// The work between two reports of the bound.
const SLICE: u64 = 10_000_000;

/// Heuristics get this many times more on every second thread: where no proof is in reach, plans
/// are what count.
const SECOND_THREAD: f64 = 4.0;

/// A restart throws the tree away, so it must come before this multiple of the root's work.
const LATEST_RESTART: u64 = 10;

struct Team {
    frontier: Frontier,
    /// Why the workers must leave the tree.
    ending: OnceLock<Next>,
    /// The threads at work. A worker nested in another would wait for the other's node for ever.
    threads: Mutex<Vec<Option<usize>>>,
    restart_before: u64,
}

/// Searches the tree, and leaves its bound in `root`. Returns what comes next.
pub(super) async fn branch(root: &mut Root<'_>) -> Next {
    let team = Team {
        frontier: Frontier::new(root.bound),
        ending: OnceLock::new(),
        threads: Mutex::default(),
        restart_before: LATEST_RESTART * root.relaxation.work(),
    };
    let width = root.relaxation.domain.lower.len();
    let mut first = Worker::new(width);
    let mut others = Vec::new();
    for position in 1..root.request.threads {
        others.push((copy_for(root, position), Worker::new(width)));
    }
    while team.has_work() {
        if !root.request.clock.go_on().await {
            team.ending.get_or_init(|| Next::Stopped);
        }
        lock(&team.threads).clear();
        rayon::in_place_scope(|scope| {
            for (other, worker) in &mut others {
                scope.spawn(|_| team.work(other, worker));
            }
            team.work(root, &mut first);
        });
    }
    let next = team.ending.get().copied().unwrap_or(Next::Done);
    if next == Next::Restart {
        // Another thread may have been the one to see it coming.
        let next = if root.bound.is_finite() { root.fix().err() } else { Some(Next::Done) };
        return next.unwrap_or(Next::Restart);
    }
    others.iter().for_each(|(other, _)| root.relaxation.discard(other.relaxation.discarded));
    root.bound = if next == Next::Done { f64::INFINITY } else { team.frontier.bound() };
    next
}

fn copy_for<'a>(root: &Root<'a>, position: usize) -> Root<'a> {
    let mut copy = root.clone();
    let seed = root.request.seed ^ ((position as u64) << 32);
    copy.relaxation.random = ChaCha8Rng::seed_from_u64(seed);
    if position % 2 == 1 {
        copy.schedule.multiply_share(SECOND_THREAD);
    }
    copy
}

impl Team {
    fn has_work(&self) -> bool {
        self.ending.get().is_none() && !self.frontier.is_exhausted()
    }

    /// Works until the end of the turn.
    fn work(&self, root: &mut Root, worker: &mut Worker) {
        let mut threads = lock(&self.threads);
        if threads.contains(&rayon::current_thread_index()) {
            return;
        }
        threads.push(rayon::current_thread_index());
        drop(threads);
        while self.has_work() && !root.request.clock.is_turn_over() {
            if let Err(next) = self.take_slice(root, worker) {
                self.ending.get_or_init(|| next);
            }
        }
    }

    fn take_slice(&self, root: &mut Root, worker: &mut Worker) -> Result<(), Next> {
        let slice = SLICE.min(root.relaxation.work() / 4).min(root.request.clock.work_left() / 2);
        let nodes = worker.explore(&mut root.relaxation, &self.frontier, slice.max(100_000));
        root.report(self.frontier.bound(), nodes);
        if self.frontier.is_exhausted() {
            return Ok(());
        }
        if root.must_stop() {
            return Err(Next::Stopped);
        }
        root.schedule.note_relaxed(root.relaxation.simplex.values());
        root.run_heuristic(false);
        root.fix()?;
        match root.relaxation.work() < self.restart_before && root.is_worth_restarting() {
            true => Err(Next::Restart),
            false => Ok(()),
        }
    }
}
