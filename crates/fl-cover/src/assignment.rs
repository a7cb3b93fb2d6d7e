//! Branch and cut on the model with a column for each allowed pair.

use std::convert::Infallible;
use std::sync::{Mutex, MutexGuard, PoisonError};

use fl_core::transport::Transport;
use fl_core::{Feature, Plan, Problem, Sourcing, Stop, check};
use fl_formulation::{Domain, Formulation, Sense};
use fl_simplex::{Incumbent, Kind, Program};

use crate::findings::{Findings, signed};
use crate::settings::Settings;

/// The effort, for each column, that goes into the best assignments for a start's sites.
const START_EFFORT: u64 = 5_000;

/// Where fewer than one pair in so many is allowed, the implied row on the total capacity gives no
/// cuts, and would only tie independent parts together.
const SHORT_REACH: usize = 10;

struct Keeper<'a> {
    problem: &'a Problem,
    formulation: &'a Formulation<'a>,
    program: &'a Program,
    settings: &'a Settings<'a>,
    /// Any plan within it ends the search.
    radius: Option<f64>,
    best: Mutex<Best>,
}

struct Best {
    plan: Option<Plan>,
    cost: f64,
    /// The best solution of the program. A start may be a better plan.
    values: Option<Vec<f64>>,
    cost_of_values: f64,
}

pub(crate) fn solve(problem: &Problem, settings: &Settings) -> Findings {
    search(problem, &Formulation::new(problem), None, settings)
}

/// Looks for any plan that serves nobody from farther than `radius`.
pub(crate) fn find_within(problem: &Problem, radius: f64, settings: &Settings) -> Findings {
    search(problem, &Formulation::within(problem, radius), Some(radius), settings)
}

fn search(
    problem: &Problem,
    formulation: &Formulation,
    radius: Option<f64>,
    settings: &Settings,
) -> Findings {
    let program = &program_of(problem, formulation);
    let best =
        Best { plan: None, cost: f64::INFINITY, values: None, cost_of_values: f64::INFINITY };
    let keeper = Keeper { problem, formulation, program, settings, radius, best: Mutex::new(best) };
    if let Some(start) = settings.start {
        keeper.begin_at(start);
    }
    let found = fl_simplex::solve(program, &keeper, &settings.for_simplex());
    let mut best = keeper.lock();
    let (bound, is_complete) = (found.bound.min(best.cost), found.is_complete);
    Findings { best: best.plan.take(), bound, is_complete, effort: found.effort }
}

fn program_of(problem: &Problem, formulation: &Formulation) -> Program {
    let mut program = Program::new(0.0);
    let shares = problem.site_count()..formulation.shares_of(problem.site_count() - 1).end;
    // Whole shares leave each client wholly served or not at all.
    let is_all_whole = problem.sourcing() == Sourcing::Single && !problem.has(Feature::Suppliers);
    for (position, column) in formulation.columns().enumerate() {
        let (bounds, kind) = match column.domain {
            Domain::Fixed(value) => (value..=value, Kind::Decision),
            Domain::Binary if shares.contains(&position) => (0.0..=1.0, Kind::Consequence),
            Domain::Binary => (0.0..=1.0, Kind::Decision),
            Domain::UpTo(most) if is_all_whole => (0.0..=most, Kind::Consequence),
            Domain::UpTo(most) => (0.0..=most, Kind::Continuous),
            Domain::Free => unreachable!("only the worst distance is free, and it is bisected"),
        };
        program.add_column(column.cost, bounds, kind);
    }
    let is_reach_short = SHORT_REACH * shares.len() < problem.site_count() * problem.client_count();
    let Ok(()) = formulation.try_for_each_row(|row| {
        if is_reach_short && row.terms.len() > 2 && row.name.to_string() == "total_capacity" {
            return Ok(());
        }
        let limits = match row.sense {
            Sense::Equal => row.side..=row.side,
            Sense::AtMost => f64::NEG_INFINITY..=row.side,
            Sense::AtLeast => row.side..=f64::INFINITY,
        };
        program.add_row(limits, row.terms.iter().copied());
        Ok::<(), Infallible>(())
    });
    program
}

impl Keeper<'_> {
    fn lock(&self) -> MutexGuard<'_, Best> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Solves for the start's sites, which gives the heuristics values to search around.
    fn begin_at(&self, start: &Plan) {
        let mut program = self.program.clone();
        for site in 0..self.problem.site_count() {
            let value = f64::from(start.is_open(site));
            program.add_row(value..=value, [(site, 1.0)]);
        }
        let effort = (START_EFFORT * program.column_count() as u64).min(self.settings.effort_limit);
        fl_simplex::solve(
            &program,
            &Unreported(self),
            &self.settings.for_simplex().with_effort_limit(effort),
        );
        self.offer_plan(start.clone());
    }

    /// Returns whether the checker passed it.
    fn offer_plan(&self, plan: Plan) -> bool {
        let assessment = check(self.problem, &plan);
        if !assessment.is_feasible()
            || self.radius.is_some_and(|radius| assessment.objective() > radius)
        {
            return false;
        }
        let mut best = self.lock();
        let cost =
            self.radius.map_or(signed(self.problem, assessment.objective()), |_| f64::NEG_INFINITY);
        if cost < best.cost {
            self.settings.observer.improved(assessment.objective(), &|| plan.clone());
            (best.plan, best.cost) = (Some(plan), cost);
        }
        true
    }

    /// Exact shares for a plan's sites, where the simplex bent a row within its tolerance.
    fn exact_flows(&self, plan: &Plan) -> Option<Plan> {
        let mut transport = Transport::new(self.problem).ok()?;
        plan.open().iter().for_each(|&site| transport.open(site));
        Some(transport.solve(&Stop::never()).flows()?.plan())
    }
}

impl Incumbent for Keeper<'_> {
    fn cost(&self) -> f64 {
        self.lock().cost
    }

    fn values(&self) -> Option<Vec<f64>> {
        self.lock().values.clone()
    }

    fn offer(&self, values: &[f64]) {
        let cost = self.program.cost_of(values);
        if cost >= self.lock().cost_of_values {
            return;
        }
        let plan = self.formulation.plan(values);
        let is_mended = || {
            self.problem.sourcing() == Sourcing::Split
                && self.exact_flows(&plan).is_some_and(|it| self.offer_plan(it))
        };
        if self.offer_plan(plan.clone()) || is_mended() {
            let mut best = self.lock();
            if cost < best.cost_of_values {
                (best.values, best.cost_of_values) = (Some(values.to_vec()), cost);
            }
        }
    }

    fn report(&self, bound: f64, nodes: u64) {
        if self.radius.is_none() {
            self.settings.observer.bounded(signed(self.problem, bound.min(self.cost())), nodes);
        }
    }
}

/// For a search whose bounds hold only for some of the plans.
struct Unreported<'a>(&'a Keeper<'a>);

impl Incumbent for Unreported<'_> {
    fn cost(&self) -> f64 {
        self.0.cost()
    }

    fn values(&self) -> Option<Vec<f64>> {
        self.0.values()
    }

    fn offer(&self, values: &[f64]) {
        self.0.offer(values);
    }
}
