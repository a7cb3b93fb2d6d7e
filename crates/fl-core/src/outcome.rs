use crate::checker::{Assessment, check};
use crate::error::Error;
use crate::infeasibility::Infeasibility;
use crate::plan::Plan;
use crate::problem::Problem;
use crate::stop::StoppedBy;

/// The largest proved relative gap at which a plan is called optimal.
pub const OPTIMAL_GAP: f64 = 1e-6;

/// What is known about a problem after a solve.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// There is a plan, proved to be within [`OPTIMAL_GAP`] of the best.
    Optimal,
    /// There is a plan, and a better one may exist.
    Feasible,
    /// It is proved that no plan exists.
    Infeasible,
    /// The solver stopped with neither a plan nor a proof.
    Unknown,
}

impl Status {
    /// The name used in a plan file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        }
    }
}

/// A solver's answer. Its plan has passed the checker, and its status follows from its bound:
/// no solver can set either.
#[derive(Debug, Clone)]
pub struct Outcome {
    finding: Finding,
    bound: Option<f64>,
    stopped_by: StoppedBy,
    alternatives: Vec<Alternative>,
    is_list_open: bool,
}

/// One of the best sets of sites.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Alternative {
    /// As the checker computed it.
    pub objective: f64,
    /// In ascending order.
    pub open: Vec<usize>,
}

#[derive(Debug, Clone)]
enum Finding {
    Plan(Plan, Box<Assessment>),
    Infeasible(Infeasibility),
    Nothing,
}

impl Outcome {
    /// An answer with a plan. `bound` is in the objective's own terms, so it is an upper bound
    /// where the objective is maximised.
    ///
    /// # Errors
    /// [`Error::Internal`] if the plan fails the checker or is better than the bound.
    pub fn solved(
        problem: &Problem,
        plan: Plan,
        bound: Option<f64>,
        stopped_by: StoppedBy,
    ) -> Result<Self, Error> {
        let assessment = check(problem, &plan);
        if let Some(violation) = assessment.violations().first() {
            return Err(Error::Internal(format!("a plan failed the checker: {violation}")));
        }
        let bound = bound
            .filter(|bound| bound.is_finite())
            .map(|bound| reconcile(problem, &assessment, bound))
            .transpose()?;
        let finding = Finding::Plan(plan, Box::new(assessment));
        let mut outcome = Self::new(finding, bound, stopped_by);
        outcome.stopped_by = match (outcome.status(), stopped_by) {
            (Status::Optimal, _) => StoppedBy::Proof,
            (_, StoppedBy::Proof) => StoppedBy::LocalOptimum,
            (_, other) => other,
        };
        Ok(outcome)
    }

    /// A proof that no plan exists.
    pub fn infeasible(reason: Infeasibility) -> Self {
        Self::new(Finding::Infeasible(reason), None, StoppedBy::Proof)
    }

    /// A stop with neither a plan nor a proof.
    pub fn unknown(bound: Option<f64>, stopped_by: StoppedBy) -> Self {
        let bound = bound.filter(|bound| bound.is_finite());
        Self::new(Finding::Nothing, bound, stopped_by)
    }

    fn new(finding: Finding, bound: Option<f64>, stopped_by: StoppedBy) -> Self {
        Self { finding, bound, stopped_by, alternatives: Vec::new(), is_list_open: false }
    }

    /// Lists this outcome's plan and then the `others`, in order of merit, as its
    /// [`alternatives`](Self::alternatives). Unless that search was `stopped_by` a proof that no other
    /// set of sites belongs in the list, the status is not optimal.
    ///
    /// # Errors
    /// [`Error::Internal`] if a plan fails the checker.
    pub fn with_alternatives(
        self,
        problem: &Problem,
        others: impl IntoIterator<Item = Plan>,
        stopped_by: StoppedBy,
    ) -> Result<Self, Error> {
        let listed = |it: &Self| Some((it.objective()?, it.plan()?.open().to_vec()));
        let mut list = Vec::from_iter(listed(&self));
        for plan in others {
            list.extend(listed(&Self::solved(problem, plan, None, stopped_by)?));
        }
        Ok(self.with_stated_alternatives(list, stopped_by))
    }

    /// The same from the objectives and sites of a stored answer, which are taken on trust.
    #[doc(hidden)]
    #[must_use]
    pub fn with_stated_alternatives(
        mut self,
        list: Vec<(f64, Vec<usize>)>,
        stopped_by: StoppedBy,
    ) -> Self {
        self.alternatives =
            list.into_iter().map(|(objective, open)| Alternative { objective, open }).collect();
        if stopped_by != StoppedBy::Proof && !self.alternatives.is_empty() {
            (self.is_list_open, self.stopped_by) = (true, stopped_by);
        }
        self
    }

    /// The best sets of sites in order, if several were asked for. The first is the plan's.
    pub fn alternatives(&self) -> &[Alternative] {
        &self.alternatives
    }

    /// The sites that all the [`alternatives`](Self::alternatives) open.
    pub fn shared_sites(&self) -> Vec<usize> {
        let is_shared =
            |site: &usize| self.alternatives.iter().all(|it| it.open.binary_search(site).is_ok());
        self.alternatives
            .iter()
            .take(1)
            .flat_map(|first| first.open.iter().copied())
            .filter(is_shared)
            .collect()
    }

    /// What is known.
    pub fn status(&self) -> Status {
        match self.finding {
            Finding::Plan(..) if self.is_list_open => Status::Feasible,
            Finding::Plan(..) if self.gap().is_some_and(|gap| gap <= OPTIMAL_GAP) => {
                Status::Optimal
            }
            Finding::Plan(..) => Status::Feasible,
            Finding::Infeasible(_) => Status::Infeasible,
            Finding::Nothing => Status::Unknown,
        }
    }

    /// What ended the solve.
    pub fn stopped_by(&self) -> StoppedBy {
        self.stopped_by
    }

    /// The best plan found.
    pub fn plan(&self) -> Option<&Plan> {
        match &self.finding {
            Finding::Plan(plan, _) => Some(plan),
            _ => None,
        }
    }

    /// The checker's account of the plan: its cost by part, loads and unserved clients.
    pub fn assessment(&self) -> Option<&Assessment> {
        match &self.finding {
            Finding::Plan(_, assessment) => Some(assessment),
            _ => None,
        }
    }

    /// The plan's objective, as the checker computed it.
    pub fn objective(&self) -> Option<f64> {
        self.assessment().map(Assessment::objective)
    }

    /// A value that no plan improves on, if the method proves one.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// `|objective − bound| / |objective|`; 1 where only the objective is zero.
    pub fn gap(&self) -> Option<f64> {
        let (objective, bound) = (self.objective()?, self.bound?);
        let scale = if objective == 0.0 { bound } else { objective };
        Some(if objective == bound { 0.0 } else { ((objective - bound) / scale).abs() })
    }

    /// Why no plan exists, if that was proved.
    pub fn infeasibility(&self) -> Option<&Infeasibility> {
        match &self.finding {
            Finding::Infeasible(reason) => Some(reason),
            _ => None,
        }
    }
}

/// Makes a bound that differs from the objective only by rounding equal to it.
fn reconcile(problem: &Problem, assessment: &Assessment, bound: f64) -> Result<f64, Error> {
    let objective = assessment.objective();
    let room =
        if problem.objective().is_maximised() { bound - objective } else { objective - bound };
    let magnitude = assessment.magnitude();
    // A solver counts a closing as paid, and takes it off again for each site that stays.
    let avoided = problem.sites().iter().map(|site| site.closing_cost().abs()).sum::<f64>();
    if room < -OPTIMAL_GAP * magnitude - 1e-12 * avoided {
        return Err(Error::Internal(format!("a plan of {objective} beats the bound {bound}")));
    }
    Ok(if room <= 16.0 * f64::EPSILON * magnitude { objective } else { bound })
}
