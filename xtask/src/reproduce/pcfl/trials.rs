//! Several methods on each instance.

use std::time::Duration;

use anyhow::Result;
use fl_core::{Problem, Status, Stop, StoppedBy};
use pcfl::{Assign, Class, Reading, Settings};
use serde::{Deserialize, Serialize};

use crate::reproduce::clock::cpu_limited;
use crate::reproduce::{Design, Job};

/// In a list of methods Heur comes first: a stopped CBC takes a moment to end, which must not be
/// charged to the quickest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Method {
    Heur,
    /// Heur with a floor of 0 in place of the paper's 0.8, so that any site may be removed.
    NoFloor,
    /// With `α` in per cent.
    Mix(u8, Reading),
    Opt,
    Ilp,
    Engine,
}

/// Mix-Assign as the crate reads it.
pub(super) const fn mix(alpha: u8) -> Method {
    Method::Mix(alpha, Reading::OfRanked)
}

/// The Mix-Assign of the paper's tables.
pub(super) const MIX: Method = mix(75);

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Run {
    /// The class, or the name of a public instance.
    pub(super) group: String,
    pub(super) profit: Option<f64>,
    pub(super) bound: Option<f64>,
    pub(super) is_proved: bool,
    pub(super) is_stopped: bool,
    pub(super) seconds: f64,
}

/// The processor time that each method gets for each instance.
pub(super) fn time_limit(design: &Design) -> Duration {
    design.time_limit_or(design.pick(2.0, 60.0))
}

fn run(method: Method, problem: &Problem, limit: Duration, group: String) -> Result<Run> {
    let solve = |stop: Stop| {
        let settings = Settings::default().with_stop(stop.clone());
        match method {
            Method::Heur => pcfl::solve(problem, &settings),
            Method::NoFloor => pcfl::solve(problem, &settings.with_window(0.0, 1.2)),
            Method::Mix(alpha, reading) => {
                let settings = settings.with_assign(Assign::Mix).with_reading(reading);
                pcfl::solve(problem, &settings.with_greedy_share(f64::from(alpha) / 100.0))
            }
            Method::Opt => pcfl::solve(problem, &settings.with_assign(Assign::Opt)),
            Method::Ilp => pcfl::solve_ilp(problem, &settings),
            Method::Engine => {
                fl_solver::solve(problem, &fl_solver::Settings::default().with_stop(stop))
            }
        }
    };
    let (outcome, seconds) = cpu_limited(limit, solve)?;
    let outcome = outcome?;
    Ok(Run {
        group,
        profit: outcome.objective(),
        bound: outcome.bound(),
        is_proved: outcome.status() == Status::Optimal,
        is_stopped: outcome.stopped_by() == StoppedBy::Interrupt,
        seconds,
    })
}

pub(super) fn jobs(
    design: &Design,
    group: String,
    name: &str,
    problem: impl Fn() -> Result<Problem> + Clone + Send + Sync + 'static,
    methods: &[Method],
) -> Vec<Job> {
    let limit = time_limit(design);
    let job = |&method: &Method| {
        let (group, problem) = (group.clone(), problem.clone());
        let work = move || run(method, &problem()?, limit, group.clone());
        Job::new(format!("{method:?}/{name}"), work).alone()
    };
    methods.iter().map(job).collect()
}

/// Every fourth class meets each of the 13 kinds once, and each of the sizes.
pub(super) fn sampled(design: &Design, methods: &[Method]) -> Vec<Job> {
    every_nth_class(design, design.pick(4, 1), methods)
}

pub(super) fn every_nth_class(design: &Design, step: usize, methods: &[Method]) -> Vec<Job> {
    let mut all = Vec::new();
    for class in Class::all().step_by(step) {
        for number in 1..=design.draws(1, 10) {
            let name = format!("class{}/{number}", class.number());
            let seed = design.seed_of(&name);
            let draw = move || Ok(class.generate(seed)?);
            all.extend(jobs(design, class.number().to_string(), &name, draw, methods));
        }
    }
    all
}
