//! What the default engine is asked: to choose among candidate points, or to assign whole clients.

use fl_core::{Error, Objective, Outcome, Plan, Point, Problem, SiteStatus, Stop};

use super::layout::Layout;
use crate::model::Model;
use crate::placement::renumbered;
use crate::turns::Turns;

/// Up to this many clients the engine is left to prove its answers, which is nearly always quick.
const FEW_CLIENTS: usize = 40;
const TURNS_FOR_FEW: u32 = 8;
/// Otherwise it stops at this gap, since moving the sites afterwards changes the cost by more.
const GAP: f64 = 1e-3;

/// About a minute's. It ends a turn that has no time limit.
const MOST_WORK: u64 = 60_000_000_000;

pub(crate) struct Engine {
    seed: u64,
    turns: Turns,
}

impl Engine {
    pub(crate) fn new(seed: u64) -> Self {
        Self { seed, turns: Turns::from_now() }
    }

    /// `stop`, tightened to a turn.
    pub(crate) fn turn(&self, model: &Model, stop: &Stop) -> Stop {
        self.turns.take(if model.clients.len() <= FEW_CLIENTS { TURNS_FOR_FEW } else { 1 }, stop)
    }

    /// The best choice among the new sites of `known` and `candidates`.
    pub(super) fn choose(
        &self,
        model: &Model,
        known: Option<&Layout>,
        candidates: &[Point],
        stop: &Stop,
    ) -> Result<Option<Layout>, Error> {
        let points = [known.map_or(&[][..], |layout| &layout.points), candidates].concat();
        if points.is_empty() {
            return Ok(None);
        }
        let required = model.required.len();
        // A count that reach implies would only be one more row for the engine to keep.
        let least = Some(model.count.least).filter(|&least| least > model.apart.len());
        let draft = model.with_candidates(&points)?.min_open(required + least.unwrap_or(0));
        let problem = draft.max_open(required.saturating_add(model.count.most)).build()?;
        self.solve(model, &problem, &points, known.map(|layout| &layout.plan), stop)
    }

    /// The best assignments with a new site at each of `points`.
    pub(super) fn assign(
        &self,
        model: &Model,
        points: Vec<Point>,
        known: Option<&Plan>,
        stop: &Stop,
    ) -> Result<Option<Layout>, Error> {
        let draft = model.with_candidates(&points)?;
        let problem = draft.map_sites(|_, site| site.with_status(SiteStatus::Required)).build()?;
        self.solve(model, &problem, &points, known, &self.turn(model, stop))
    }

    pub(crate) fn outcome(
        &self,
        problem: &Problem,
        start: Option<&Plan>,
        stop: &Stop,
    ) -> Result<Outcome, Error> {
        let mut settings = fl_solver::Settings::default().with_seed(self.seed);
        settings = settings.with_stop(stop.clone()).with_work_limit(MOST_WORK);
        if problem.client_count() > FEW_CLIENTS {
            settings = settings.with_gap(GAP);
        }
        if let Some(plan) = start {
            settings = settings.with_start(plan.clone());
        }
        fl_solver::solve(problem, &settings)
    }

    fn solve(
        &self,
        model: &Model,
        problem: &Problem,
        points: &[Point],
        start: Option<&Plan>,
        stop: &Stop,
    ) -> Result<Option<Layout>, Error> {
        let outcome = self.outcome(problem, start, stop)?;
        let (Some(plan), Some(objective)) = (outcome.plan(), outcome.objective()) else {
            return Ok(None);
        };
        let (open, required) = (plan.open(), model.required.len());
        let is_covering = problem.objective() == Objective::Coverage;
        Ok(Some(Layout {
            points: open[required..].iter().map(|&site| points[site - required]).collect(),
            plan: renumbered(plan, |site| open.partition_point(|&other| other < site)),
            cost: if is_covering { problem.total_weight() - objective } else { objective },
        }))
    }
}
