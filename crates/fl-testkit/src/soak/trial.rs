//! One seed: its problem, how it is solved, and who judges the answer.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use fl_core::{Error, Feature, Outcome, Plan, Status, Stop};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::draw::{Dice, Drawn, FAIRNESS, Family, NETWORK, RULES};
use crate::verdict::refutation;

/// One seed in this many is too large to enumerate.
const PEER_PERIOD: u64 = 50;

/// Solves a trial's problem, with as many of its settings as the solver has.
pub type Solver = fn(&Trial, Stop) -> Result<Outcome, Error>;

/// A problem, and the settings to solve it with.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Trial {
    /// What it was drawn from. It also seeds the search.
    pub seed: u64,
    /// The problem.
    pub drawn: Drawn,
    /// Whether what is meant for large problems is to be used on this small one.
    pub has_low_thresholds: bool,
    /// Sites to start from, which may break any rule.
    pub start: Option<Plan>,
    /// An optimal plan, for the solver to audit its steps with.
    pub known: Option<Plan>,
    pub(super) has_two_threads: bool,
    pub(super) needs_peer: bool,
}

impl Trial {
    pub(super) fn new(seed: u64, is_network: bool) -> Self {
        // Another stream than the problem's own.
        let mut dice = Dice::new(!seed);
        let needs_peer = seed % PEER_PERIOD == PEER_PERIOD - 1;
        let family = match dice.count(0..=9) {
            _ if is_network && needs_peer => Family::new(6..=9, 8..=14).with_network(&NETWORK),
            0 | 1 if is_network => Family::new(3..=5, 5..=10).split_only().with_network(&NETWORK),
            _ if is_network => Family::new(1..=4, 1..=5).with_network(&NETWORK),
            _ if needs_peer => Family::new(8..=14, 14..=30),
            0 | 1 => Family::new(3..=6, 7..=20).split_only(),
            _ => Family::new(1..=5, 1..=6),
        };
        let drawn = match dice.count(0..=9) {
            0..=2 => family,
            3..=5 => family.with_rules(&[dice.pick(&RULES)]),
            _ => family.with_rules(&RULES),
        };
        // The peer solves only what is linear.
        let can_be_judged = |it: &Feature| !needs_peer || !Feature::NONLINEAR.contains(it);
        let fairness = Vec::from_iter(FAIRNESS.into_iter().filter(can_be_judged));
        let drawn = if seed % 7 == 5 { drawn.with_fairness(&fairness) } else { drawn };
        let drawn = drawn.draw(seed);
        let sites = 0..drawn.problem.site_count();
        let start = dice.chance(0.2).then(|| Plan::new(sites.filter(|_| dice.chance(0.5)), []));
        let (has_low_thresholds, has_two_threads) = (dice.chance(0.5), dice.chance(0.1));
        Self { seed, drawn, has_low_thresholds, start, known: None, has_two_threads, needs_peer }
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { seed, drawn, has_low_thresholds: low, has_two_threads: two, .. } = self;
        let start = self.start.as_ref().map(Plan::open);
        writeln!(
            formatter,
            "seed {seed}, low thresholds {low}, two threads {two}, start {start:?}"
        )?;
        write!(formatter, "{drawn}")
    }
}

/// One thread, and two.
pub(super) struct Pools([ThreadPool; 2]);

impl Pools {
    pub(super) fn new() -> Self {
        let pool = |threads| ThreadPoolBuilder::new().num_threads(threads).build();
        Self([1, 2].map(|threads| pool(threads).expect("threads can be started")))
    }
}

#[derive(Debug, Clone)]
pub(super) struct Solvers {
    pub(super) tested: Solver,
    pub(super) peer: Option<Solver>,
    pub(super) patience: Duration,
}

impl Solvers {
    pub(super) fn can_judge(&self, trial: &Trial) -> bool {
        self.peer.is_some() || !trial.needs_peer
    }

    /// What was proved, or else the fault. A fault starts with its kind and a colon.
    pub(super) fn judge(&self, trial: &Trial, pools: &Pools) -> Result<Status, String> {
        let pool = &pools.0[usize::from(trial.has_two_threads)];
        let outcome = pool.install(|| self.attempt(self.tested, trial))?;
        let theirs = self.peer.filter(|_| trial.needs_peer).map(|peer| self.attempt(peer, trial));
        let theirs = theirs.transpose().map_err(|fault| format!("the peer had {fault}"))?;
        let judge = |outcome: &Outcome| match &theirs {
            Some(theirs) => agree(trial, outcome, theirs),
            None => trial.drawn.judge(outcome),
        };
        judge(&outcome)?;
        if let Some(plan) = outcome.plan() {
            // The other methods now search, under the audit of the plan that has been judged.
            let (known, has_low_thresholds) = (Some(plan.clone()), !trial.has_low_thresholds);
            let audited = Trial { known, has_low_thresholds, ..trial.clone() };
            judge(&pool.install(|| self.attempt(self.tested, &audited))?)?;
        }
        Ok(outcome.status())
    }

    fn attempt(&self, solver: Solver, trial: &Trial) -> Result<Outcome, String> {
        match catch_unwind(AssertUnwindSafe(|| solver(trial, Stop::after(self.patience)))) {
            Ok(solved) => solved.map_err(|error| format!("an error: {error}")),
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let text = text.or(panic.downcast_ref::<&str>().copied());
                Err(format!("a panic: {}", text.unwrap_or_default()))
            }
        }
    }
}

/// Only a checked plan counts as evidence, so a false proof of `theirs` convicts nobody.
fn agree(trial: &Trial, outcome: &Outcome, theirs: &Outcome) -> Result<(), String> {
    if let Some(fault) = refutation(&trial.drawn.problem, theirs, outcome) {
        return Err(format!("a false proof: {fault}"));
    }
    match outcome.status() {
        Status::Optimal | Status::Infeasible => Ok(()),
        status => Err(format!(
            "no proof: {status:?} {:?}, bound {:?}; the peer has {:?} {:?}",
            outcome.objective(),
            outcome.bound(),
            theirs.status(),
            theirs.objective()
        )),
    }
}
