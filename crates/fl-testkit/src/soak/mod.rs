//! A long run of seeded problems through a solver, each held against enumeration or a peer.

mod coverage;
pub(crate) mod shrink;
mod trial;

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

pub use coverage::Coverage;
use fl_core::Status;
use trial::{Pools, Solvers};
pub use trial::{Solver, Trial};

/// Which solver is tested, and against what.
#[derive(Debug, Clone)]
#[must_use]
pub struct Soak {
    solvers: Solvers,
    jobs: usize,
    duration: Duration,
    has_only_networks: bool,
}

/// A wrong answer, an error, a panic, or a search that did not end.
#[derive(Debug, Clone)]
pub struct Failure {
    /// The seed that gives it again.
    pub seed: u64,
    /// What was wrong.
    pub fault: String,
}

impl Soak {
    /// Tests `solver` against enumeration, one problem at a time.
    pub fn new(solver: Solver) -> Self {
        let solvers = Solvers { tested: solver, peer: None, patience: Duration::from_secs(20) };
        Self { solvers, jobs: 1, duration: Duration::MAX, has_only_networks: false }
    }

    /// Holds one seed in fifty against `peer`, on a problem too large to enumerate. Without a peer
    /// those seeds are left out.
    pub fn with_peer(mut self, peer: Solver) -> Self {
        self.solvers.peer = Some(peer);
        self
    }

    /// Sets how long a search may take before that is a failure. The default is 20 s.
    pub fn with_patience(mut self, patience: Duration) -> Self {
        self.solvers.patience = patience;
        self
    }

    /// Draws periods, futures, products or lanes for every seed, and not just for three in
    /// fourteen.
    pub fn only_networks(self) -> Self {
        Self { has_only_networks: true, ..self }
    }

    /// Works on this many problems at once.
    pub fn with_jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Starts no problem after this long.
    pub fn with_duration(self, duration: Duration) -> Self {
        Self { duration, ..self }
    }

    /// Tries each seed, and tells `report` of each failure as it happens.
    pub fn run(&self, seeds: Range<u64>, report: impl Fn(&Failure) + Sync) -> Coverage {
        let (next, started) = (AtomicU64::new(seeds.start), Instant::now());
        let coverage = Mutex::new(Coverage::default());
        let work = || {
            let pools = Pools::new();
            let mine = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let mine =
                mine.take_while(|&seed| seed < seeds.end && started.elapsed() < self.duration);
            for trial in
                mine.map(|seed| self.trial(seed)).filter(|trial| self.solvers.can_judge(trial))
            {
                let verdict: Result<Status, String> = self.solvers.judge(&trial, &pools);
                if let Err(fault) = &verdict {
                    report(&Failure { seed: trial.seed, fault: fault.clone() });
                }
                coverage.lock().unwrap_or_else(PoisonError::into_inner).add(&trial, verdict.ok());
            }
        };
        std::thread::scope(|scope| (0..self.jobs).for_each(|_| _ = scope.spawn(work)));
        coverage.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// The least problem that is found to fail as that of `seed` does, written out with its fault.
    /// `None` if the seed passes.
    pub fn shrink(&self, seed: u64) -> Option<String> {
        let (trial, pools) = (self.trial(seed), Pools::new());
        let fault_in = |trial: &Trial| self.solvers.judge(trial, &pools).err();
        let fault =
            Some(&trial).filter(|trial| self.solvers.can_judge(trial)).and_then(fault_in)?;
        let (trial, fault) = shrink::shrink(trial, fault, fault_in);
        Some(format!("{fault}\n{trial}"))
    }

    fn trial(&self, seed: u64) -> Trial {
        Trial::new(seed, self.has_only_networks || matches!(seed % 14, 4 | 11 | 12))
    }
}

#[cfg(test)]
mod tests {
    use fl_core::{Infeasibility, Outcome};

    use super::*;

    #[test]
    fn a_wrong_solver_is_caught_and_its_problem_shrunk() {
        let soak = Soak::new(|_, _| Ok(Outcome::infeasible(Infeasibility::exhausted_search())));
        let seeds = Mutex::new(Vec::new());
        let coverage = soak.run(0..12, |failure| seeds.lock().unwrap().push(failure.seed));
        let seeds = seeds.into_inner().unwrap();
        assert!(!seeds.is_empty() && coverage.failures() == seeds.len() as u64);
        let shrunk = soak.shrink(seeds[0]).unwrap();
        assert!(shrunk.starts_with("a false proof") && !shrunk.contains("client 1:"), "{shrunk}");
    }

    #[test]
    fn a_panic_is_a_failure() {
        let coverage = Soak::new(|_, _| panic!("on purpose")).run(0..2, |_| {});
        assert_eq!((coverage.problems(), coverage.failures()), (2, 2));
    }
}
