//! Shares the tree between threads, each with its own copy of the root.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::root::{Next, Root};
use super::tree::{Frontier, Worker};

/// The effort between two reports of the bound.
const SLICE: u64 = 10_000_000;

/// Heuristics get this many times more on every second thread: where no proof is in reach, plans
/// are what count.
const SECOND_THREAD: f64 = 4.0;

/// A restart throws the tree away, so it must come before this multiple of the root's effort.
const LATEST_RESTART: u64 = 10;

struct Team {
    frontier: Frontier,
    nodes: AtomicU64,
    /// Why the workers must leave the tree.
    ending: OnceLock<Next>,
    /// The threads at work. A worker nested in another would wait for the other's node for ever.
    threads: Mutex<Vec<Option<usize>>>,
    restart_before: u64,
}

/// Searches the tree, and leaves its bound in `root`. Returns what comes next, and the nodes.
pub(super) fn branch(root: &mut Root) -> (Next, u64) {
    let team = Team {
        frontier: Frontier::new(root.bound),
        nodes: AtomicU64::new(0),
        ending: OnceLock::new(),
        threads: Mutex::default(),
        restart_before: LATEST_RESTART * root.relaxation.effort(),
    };
    let mut others: Vec<Root> = (1..root.task.threads).map(|at| copy_for(root, at)).collect();
    if others.is_empty() {
        team.work(root);
    } else {
        rayon::scope(|scope| {
            others.iter_mut().for_each(|other| scope.spawn(|_| team.work(other)));
            team.work(root);
        });
    }
    let next = team.ending.get().copied().unwrap_or(Next::Done);
    if next == Next::Restart {
        // Another thread may have been the one to see it coming.
        let next = if root.bound.is_finite() { root.fix().err() } else { Some(Next::Done) };
        return (next.unwrap_or(Next::Restart), team.nodes.into_inner());
    }
    others.iter().for_each(|other| root.relaxation.discard(other.relaxation.discarded));
    root.bound = if next == Next::Done { f64::INFINITY } else { team.frontier.bound() };
    (next, team.nodes.into_inner())
}

fn copy_for<'a>(root: &Root<'a>, position: usize) -> Root<'a> {
    let mut copy = root.clone();
    copy.relaxation.random = ChaCha8Rng::seed_from_u64(root.task.seed ^ ((position as u64) << 32));
    if position % 2 == 1 {
        copy.schedule.multiply_share(SECOND_THREAD);
    }
    copy
}

impl Team {
    fn work(&self, root: &mut Root) {
        let mut threads = self.threads.lock().unwrap_or_else(PoisonError::into_inner);
        if threads.contains(&rayon::current_thread_index()) {
            return;
        }
        threads.push(rayon::current_thread_index());
        drop(threads);
        let mut worker = Worker::new(root.relaxation.domain.lower.len());
        while self.ending.get().is_none() && !self.frontier.is_exhausted() {
            if let Err(next) = self.take_turn(root, &mut worker) {
                self.ending.get_or_init(|| next);
            }
        }
    }

    fn take_turn(&self, root: &mut Root, worker: &mut Worker) -> Result<(), Next> {
        let slice = SLICE.min(root.relaxation.effort() / 4).min(root.task.effort_limit / 4);
        let nodes = worker.explore(&mut root.relaxation, &self.frontier, slice.max(100_000));
        let nodes = nodes + self.nodes.fetch_add(nodes, Ordering::Relaxed);
        root.report(self.frontier.bound(), nodes);
        if self.frontier.is_exhausted() {
            return Ok(());
        }
        if root.task.is_over(root.relaxation.effort()) {
            return Err(Next::Stopped);
        }
        root.schedule.note_relaxed(root.relaxation.simplex.values());
        root.schedule.run_next(&mut root.relaxation, root.task, false);
        root.fix()?;
        match root.relaxation.effort() < self.restart_before && root.is_worth_restarting() {
            true => Err(Next::Restart),
            false => Ok(()),
        }
    }
}
