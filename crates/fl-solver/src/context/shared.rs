use std::sync::atomic::{AtomicU64, Ordering};

use fl_core::transport::Transport;
use fl_core::{Error, Problem};

use super::incumbent::Incumbent;
use crate::bound::bound_at_zero_prices;
use crate::findings::Findings;
use crate::model::Model;
use crate::request::{Request, Standing};
use crate::threads::SharedFigure;

pub(crate) type Solver = fn(&Problem, Request) -> Result<Findings, Error>;

pub(crate) struct Context<'a> {
    pub(crate) model: &'a Model<'a>,
    pub(crate) request: Request<'a>,
    pub(crate) incumbent: Incumbent<'a>,
    /// Each thread starts from a clone.
    pub(crate) transport: Transport,
    /// The whole search, for heuristics that solve a part of the problem.
    pub(crate) solve_nested: Solver,
    pub(crate) nodes: AtomicU64,
    work: AtomicU64,
    known_bound: f64,
    /// As the tree last published them: the least bound of its open parts, and of all.
    open_bound: SharedFigure,
    tree_bound: SharedFigure,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        model: &'a Model<'a>,
        request: Request<'a>,
        solve_nested: Solver,
    ) -> Result<Self, Error> {
        Ok(Self {
            model,
            request,
            incumbent: Incumbent::new(model, request),
            transport: Transport::new(model.problem)?,
            solve_nested,
            nodes: AtomicU64::new(0),
            work: AtomicU64::new(0),
            known_bound: request.known_bound.max(bound_at_zero_prices(model)),
            open_bound: SharedFigure::new(f64::NEG_INFINITY),
            tree_bound: SharedFigure::new(f64::NEG_INFINITY),
        })
    }

    pub(crate) fn publish_bounds(&self, open: f64, overall: f64) {
        self.open_bound.set(open);
        self.tree_bound.set(overall);
    }

    /// Whether there is no time or no reason to go on.
    pub(crate) fn is_over(&self) -> bool {
        self.request.stop.is_due()
            || self.work.load(Ordering::Relaxed) > self.request.work_limit
            || self.open_bound.get().max(self.known_bound) >= self.incumbent.cutoff()
    }

    /// A bound on every plan that is better than the incumbent.
    pub(crate) fn bound(&self) -> f64 {
        self.incumbent.lift(self.tree_bound.get().max(self.known_bound))
    }

    pub(crate) fn report(&self) {
        // The bound is read first, as it may rest on a plan that has only just been found.
        let (bound, best) = (self.bound(), self.incumbent.best());
        let cost = best.as_ref().map_or(f64::INFINITY, |best| best.cost);
        let (nodes, plan) =
            (self.nodes.load(Ordering::Relaxed), best.as_ref().map(|best| &*best.plan));
        (self.request.report)(Standing { cost, bound: bound.min(cost), nodes, plan });
    }

    pub(crate) fn findings(&self) -> Findings {
        let (best, bound) = (self.incumbent.best(), self.bound());
        let is_complete = bound >= self.incumbent.cutoff();
        let bound = match &best {
            Some(best) if bound >= best.cost - best.rounding => best.cost,
            None if bound >= self.incumbent.unreachable => f64::INFINITY,
            _ => bound,
        };
        Findings {
            work: self.work.load(Ordering::Relaxed),
            ..Findings::new(best, bound, is_complete)
        }
    }
}

/// Passes one owner's count of work on to the search's total.
#[derive(Default)]
pub(crate) struct WorkMeter {
    passed_on: u64,
}

impl WorkMeter {
    /// Takes the owner's work so far, and says whether the search is over.
    pub(crate) fn must_stop(&mut self, context: &Context, work: u64) -> bool {
        context.work.fetch_add(work - self.passed_on, Ordering::Relaxed);
        self.passed_on = work;
        context.is_over()
    }
}
