use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// What ended a solve.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum StoppedBy {
    /// Optimality or infeasibility was proved.
    Proof,
    /// The gap that was asked for was reached.
    Gap,
    /// The time limit passed.
    Time,
    /// The caller raised the interrupt flag.
    Interrupt,
    /// The method had no step left that improves the plan or the bound.
    LocalOptimum,
}

impl StoppedBy {
    /// The name used in a plan file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proof => "proof",
            Self::Gap => "gap",
            Self::Time => "time",
            Self::Interrupt => "interrupt",
            Self::LocalOptimum => "local-optimum",
        }
    }
}

/// When a solver must hand back what it has. The default never stops it.
#[derive(Debug, Clone, Default)]
pub struct Stop {
    deadline: Option<Instant>,
    interrupt: Option<Arc<AtomicBool>>,
}

impl Stop {
    /// Lets the solver run to its end.
    pub fn never() -> Self {
        Self::default()
    }

    /// Stops once `limit` has passed, counted from this call.
    pub fn after(limit: Duration) -> Self {
        Self::never().within(limit)
    }

    /// Also stops when another thread sets `flag`.
    #[must_use]
    pub fn with_interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// This rule, tightened to at most `limit` from now.
    #[must_use]
    pub fn within(&self, limit: Duration) -> Self {
        let deadline = Instant::now().checked_add(limit).into_iter().chain(self.deadline).min();
        Self { deadline, interrupt: self.interrupt.clone() }
    }

    /// Why the solver must stop now, if it must.
    pub fn reason(&self) -> Option<StoppedBy> {
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(StoppedBy::Interrupt);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| StoppedBy::Time)
    }

    /// Whether the solver must stop now.
    pub fn is_due(&self) -> bool {
        self.reason().is_some()
    }

    /// The time left, if there is a limit.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}
