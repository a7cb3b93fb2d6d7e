//! The best plan and the best bound for one model, whichever method found them.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use fl_core::Plan;
use fl_search::{Goal, SharedFigure, fault, lock};

use crate::evaluate::Solution;
use crate::model::Model;

/// A plan may gain this many times its rounding from the checker's tolerances. A bound that passes
/// its cost by more is false.
const TOLERATED_ROUNDINGS: f64 = 1e6;

/// Terms that cancel in a bound leave this share of their size in doubt.
const CANCELLING: f64 = 1e-12;

/// An objective of zero has no relative gap, so it is proved to this share of the gains on offer.
const GAP_AT_ZERO: f64 = 1e-11;

/// A better bound is logged once it has closed this share of the gap.
const LOGGED_RISE: f64 = 0.01;

/// A lower bound on the cost, and which plans it is about.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Claim {
    /// No plan costs less. It is a fault if one does.
    OnAll(f64),
    /// No plan that is better than the incumbent costs less. A tree that has pruned by the
    /// incumbent says this, and may well pass its cost.
    OnBetter(f64),
}

#[derive(Default)]
struct Findings {
    best: Option<Solution>,
    /// The best plan of each of the best sets of sites, where several are wanted; the cheapest first.
    listed: Vec<Solution>,
    /// Each source's best bound; `None` once one of them has proved false.
    bounds: Vec<(&'static str, Option<f64>)>,
    hints: Vec<Arc<Plan>>,
    logged_bound: Option<f64>,
}

/// What a store needs to know of a model.
pub trait Searched: Send + Sync {
    /// Returns `None` if `plan` breaks a rule.
    fn evaluate(&self, plan: Arc<Plan>) -> Option<Solution>;
    /// A plan's cost plus this is the objective, negated if that is maximised.
    fn offset(&self) -> f64;
    /// Whether some best plan costs a whole number.
    fn has_whole_optimum(&self) -> bool;
    /// The size of the fixed costs and penalties, which may cancel in a bound.
    fn size(&self) -> f64;
    /// The sum of the negative costs that a plan could have. It may take a pass over the pairs.
    fn gains(&self) -> f64;
}

type Listener<M> = Box<dyn Fn(&Store<M>) + Send + Sync>;

/// What the methods that search one model share. A plan counts only if the model's rules pass it,
/// and each plan and bound names its source.
pub struct Store<M = Model> {
    /// What is searched.
    pub model: M,
    /// When the search has done enough.
    pub goal: Goal,
    nodes: AtomicU64,
    findings: Mutex<Findings>,
    cost: SharedFigure,
    bound: SharedFigure,
    cutoff: SharedFigure,
    known: Option<Solution>,
    /// The number of sets of sites that are wanted.
    length: usize,
    /// Of the terms that may cancel in a bound.
    size: f64,
    gains: OnceLock<f64>,
    /// What turns the model's costs into the user's objective, if findings are to be logged.
    logged_sign: Option<f64>,
    listener: OnceLock<Listener<M>>,
}

impl<M: Searched> Store<M> {
    /// A store with no plan and no bound.
    pub fn new(model: M, goal: Goal) -> Self {
        let step = f64::from(u8::from(goal.gap.is_finite() && model.has_whole_optimum()));
        let mut goal = goal.on_lattice(0.0, step);
        goal.offset = model.offset();
        Self {
            size: model.size(),
            gains: OnceLock::new(),
            model,
            goal,
            nodes: 0.into(),
            findings: Mutex::default(),
            cost: SharedFigure::new(f64::INFINITY),
            bound: SharedFigure::new(f64::NEG_INFINITY),
            cutoff: SharedFigure::new(goal.cutoff(f64::INFINITY)),
            known: None,
            length: 1,
            logged_sign: None,
            listener: OnceLock::new(),
        }
    }

    /// Carries `plan` through the search, if it is one of this model's. Any step that would lose it
    /// wrongly is then a [`fault`]. No method is led by it.
    #[must_use]
    pub fn audited_by(self, plan: Option<impl Into<Arc<Plan>>>) -> Self {
        Self { known: plan.and_then(|plan| self.model.evaluate(plan.into())), ..self }
    }

    /// Keeps the `length` best sets of sites. The incumbent is then the last of a full list, and a
    /// bound is about the sets that are not listed. It is for a search that drops a set only for a bound.
    #[must_use]
    pub fn listing(self, length: usize) -> Self {
        Self { length, ..self }
    }

    /// Whether `sites` are on a [list](Self::listing) at a cost that `bound` leaves nothing to gain on.
    pub fn has_listed(&self, sites: &[usize], bound: f64) -> bool {
        let is_it = |it: &Solution| {
            it.plan.open() == sites && bound + it.rounding >= self.goal.cutoff(it.cost)
        };
        lock(&self.findings).listed.iter().any(is_it)
    }

    /// The plans that are kept, the cheapest first.
    pub fn listed(&self) -> Vec<Solution> {
        let findings = lock(&self.findings);
        if self.length > 1 {
            findings.listed.clone()
        } else {
            Vec::from_iter(findings.best.clone())
        }
    }

    /// Logs each better plan and bound, as `sign × (cost + offset)`.
    #[must_use]
    pub fn logged(self, sign: f64) -> Self {
        Self { logged_sign: Some(sign), ..self }
    }

    /// Calls `listener`, from any thread, at each better plan and bound from now on.
    pub fn listen(&self, listener: impl Fn(&Self) + Send + Sync + 'static) {
        self.listener.get_or_init(|| Box::new(listener));
    }

    /// Says in the log what runs. Searches within others show only at the level `debug`.
    pub fn note(&self, event: impl std::fmt::Display) {
        let level = if self.logged_sign.is_some() { log::Level::Info } else { log::Level::Debug };
        log::log!(level, "{event}");
    }

    /// The incumbent.
    pub fn best(&self) -> Option<Solution> {
        lock(&self.findings).best.clone()
    }

    /// The incumbent's cost; infinite until there is one.
    pub fn cost(&self) -> f64 {
        self.cost.get()
    }

    /// What a plan must cost less than to be of any use, with the model's offset; minus infinity
    /// once the goal is met.
    pub fn objective_to_beat(&self) -> f64 {
        match self.is_closed() {
            true => f64::NEG_INFINITY,
            false => self.cost().min(self.goal.ceiling.next_up()) + self.model.offset(),
        }
    }

    /// Whether there is an incumbent.
    pub fn has_plan(&self) -> bool {
        self.cost().is_finite()
    }

    /// No plan costs less. It is infinite if there is proved to be none.
    pub fn bound(&self) -> f64 {
        self.bound.get()
    }

    /// A part of the search space with at least this bound is not worth searching.
    pub fn cutoff(&self) -> f64 {
        self.cutoff.get()
    }

    /// Whether the goal is met.
    pub fn is_closed(&self) -> bool {
        self.bound() >= self.cutoff()
    }

    /// Whether a plan of this cost would be a real improvement.
    pub fn is_beaten_by(&self, cost: f64) -> bool {
        cost + 1e-12 * cost.abs() < self.cost()
    }

    /// Keeps `plan` if it is the best so far. Returns its cost, unless it breaks a rule.
    pub fn offer(&self, plan: impl Into<Arc<Plan>>, source: &'static str) -> Option<f64> {
        let solution = self.model.evaluate(plan.into())?;
        let cost = solution.cost;
        self.update(|findings| {
            let is_better = cost < self.cost();
            if is_better && self.length > 1 {
                let listed = &mut findings.listed;
                listed.retain(|it| it.cost <= cost || it.plan.open() != solution.plan.open());
                if listed.iter().all(|it| it.plan.open() != solution.plan.open()) {
                    listed.insert(listed.partition_point(|it| it.cost <= cost), solution);
                }
                listed.truncate(self.length);
                findings.best = listed.get(self.length - 1).cloned();
            } else if is_better {
                self.log("plan", cost, source);
                findings.best = Some(solution);
            }
            is_better
        });
        Some(cost)
    }

    /// Leaves a plan whose sites are worth trying, whether or not it keeps the rules.
    pub fn hint(&self, plan: Arc<Plan>) {
        lock(&self.findings).hints.push(plan);
    }

    /// The hints, after the first `skipped`.
    pub fn hints(&self, skipped: usize) -> Vec<Arc<Plan>> {
        lock(&self.findings).hints.iter().skip(skipped).cloned().collect()
    }

    /// Takes a bound.
    pub fn raise(&self, claim: Claim, source: &'static str) {
        let bound = match claim {
            Claim::OnAll(bound) => bound,
            Claim::OnBetter(bound) => bound.min(self.cost()),
        };
        self.audit(source, bound, |_| true);
        self.update(|findings| {
            let position = findings.bounds.iter().position(|it| it.0 == source);
            match position.map(|at| &mut findings.bounds[at].1) {
                None => findings.bounds.push((source, Some(bound))),
                Some(Some(own)) => *own = own.max(bound),
                Some(None) => {}
            }
            let rounded = self.goal.round_up(bound);
            let rise = |logged: f64| (rounded - logged) / (self.cost().min(f64::MAX) - logged);
            let is_better = rounded > self.bound();
            let is_news =
                |logged| rise(logged) > LOGGED_RISE || !self.has_plan() || rounded >= self.cutoff();
            if is_better && findings.logged_bound.is_none_or(is_news) {
                self.log("bound", rounded.min(self.cost()), source);
                findings.logged_bound = Some(rounded);
            }
            is_better
        });
    }

    /// Counts `nodes` more as explored by a tree, and returns the count before.
    pub fn count_nodes(&self, nodes: u64) -> u64 {
        self.nodes.fetch_add(nodes, Ordering::Relaxed)
    }

    /// The plan that audits the search.
    pub fn known(&self) -> Option<&Solution> {
        self.known.as_ref()
    }

    /// The step called `culprit` says that no plan which passes `is_among` costs less than `bound`.
    /// That is a [`fault`] if the known plan does.
    pub fn audit(&self, culprit: &str, bound: f64, is_among: impl FnOnce(&Plan) -> bool) {
        if let Some(known) = self.known().filter(|it| self.refutes(it, bound) && is_among(&it.plan))
        {
            fault(
                culprit,
                format_args!("lost the known plan of {}, by a bound of {bound}", known.cost),
            );
        }
    }

    fn gains(&self) -> f64 {
        *self.gains.get_or_init(|| self.model.gains())
    }

    fn refutes(&self, solution: &Solution, bound: f64) -> bool {
        let excess = bound - solution.cost - TOLERATED_ROUNDINGS * solution.rounding;
        // The gains take a pass over the pairs, so they are asked for last.
        excess > CANCELLING * self.size && excess > CANCELLING * self.gains()
    }

    /// Makes a change, which says whether it is an improvement, and then brings the figures up to
    /// date. A source whose bound the incumbent refutes is trusted no more.
    fn update(&self, change: impl FnOnce(&mut Findings) -> bool) {
        let mut findings = lock(&self.findings);
        if !change(&mut findings) {
            return;
        }
        let Findings { best, bounds, .. } = &mut *findings;
        let is_false = |bound: &mut f64| best.as_ref().is_some_and(|it| self.refutes(it, *bound));
        let refuted: Vec<_> =
            bounds.iter_mut().filter_map(|it| Some((it.0, it.1.take_if(is_false)?))).collect();
        let bound = bounds.iter().filter_map(|it| it.1).fold(f64::NEG_INFINITY, f64::max);
        let (bound, mut goal) = (self.goal.round_up(bound), self.goal);
        let (cost, rounding) =
            best.as_ref().map_or((f64::INFINITY, 0.0), |it| (it.cost, it.rounding));
        let is_zero = (cost + self.model.offset()).abs() <= rounding && bound.is_finite();
        let gains = || self.model.offset().abs() + if bound < 0.0 { self.gains() } else { 0.0 };
        let rounding = if is_zero { rounding.max(GAP_AT_ZERO * gains()) } else { rounding };
        goal.noise = rounding;
        self.cost.set(cost);
        self.bound.set(if bound >= cost - rounding { cost } else { bound });
        self.cutoff.set(goal.cutoff(cost));
        drop(findings);
        for (source, bound) in refuted {
            fault(source, format_args!("gave a bound of {bound}, but a plan costs {cost}"));
        }
        self.listener.get().inspect(|listener| listener(self));
    }

    fn log(&self, what: &str, cost: f64, source: &str) {
        if let Some(sign) = self.logged_sign {
            log::info!("{what} {} from {source}", sign * (cost + self.model.offset()) + 0.0);
        }
    }
}
