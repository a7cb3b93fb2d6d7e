//! Four methods on each instance.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use fl_core::{Problem, Status, Stop, StoppedBy};
use fl_io::{Format, Options, read_benchmark};
use pcfl::{Assign, Class, Settings};
use rayon::ThreadPoolBuilder;
use serde::{Deserialize, Serialize};

use super::clock::cpu_limited;
use crate::reproduce::{Design, Job, published};

pub(super) const XI: f64 = 2.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Method {
    Heur,
    Mix,
    Ilp,
    Engine,
}

/// A stopped CBC takes a moment to end, which must not be charged to the quickest method.
pub(super) const METHODS: [Method; 4] = [Method::Heur, Method::Mix, Method::Ilp, Method::Engine];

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
            Method::Mix => pcfl::solve(problem, &settings.with_assign(Assign::Mix)),
            Method::Ilp => pcfl::solve_ilp(problem, &settings),
            Method::Engine => {
                fl_solver::solve(problem, &fl_solver::Settings::default().with_stop(stop))
            }
        }
    };
    let one_thread = ThreadPoolBuilder::new().num_threads(1).build()?;
    let (outcome, seconds) = one_thread.install(|| cpu_limited(limit, solve));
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

fn jobs(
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

fn every_nth_class(design: &Design, step: usize) -> Result<Vec<Job>> {
    let mut all = Vec::new();
    for class in Class::all().step_by(step) {
        for number in 1..=design.pick(1, 10) {
            let name = format!("class{}/{number}", class.number());
            let seed = design.seed_of(&name);
            let draw = move || Ok(class.generate(seed)?);
            all.extend(jobs(design, class.number().to_string(), &name, draw, &METHODS));
        }
    }
    Ok(all)
}

/// Every fourth class meets each of the 13 kinds once, and each of the sizes.
pub(super) fn sampled(design: &Design) -> Result<Vec<Job>> {
    every_nth_class(design, design.pick(4, 1))
}

pub(super) fn classes(design: &Design) -> Result<Vec<Job>> {
    every_nth_class(design, 1)
}

pub(super) fn read_holmberg(path: &Path) -> Result<Problem> {
    Ok(read_benchmark(path, Some(Format::Holmberg), &Options::default())?.into_problem())
}

fn derived(design: &Design, names: Vec<String>, methods: &[Method]) -> Result<Vec<Job>> {
    let mut all = Vec::new();
    for name in names {
        let path = design.data_file(&format!("holmberg/{name}"))?;
        let derive = move || Ok(pcfl::derive(&read_holmberg(&path)?, XI)?);
        all.extend(jobs(design, name.clone(), &name, derive, methods));
    }
    Ok(all)
}

pub(super) fn holmberg(design: &Design) -> Result<Vec<Job>> {
    derived(design, (1..=71).map(|number| format!("p{number}")).collect(), &METHODS)
}

#[derive(Deserialize)]
pub(super) struct Known {
    pub(super) instance: String,
    pub(super) factor: Option<f64>,
    pub(super) optimum: f64,
}

pub(super) fn known_optima() -> Result<Vec<Known>> {
    published(include_str!("../../../../data/published/pcfl/optima.csv"))
}

pub(super) fn known(design: &Design) -> Result<Vec<Job>> {
    let names = known_optima()?.into_iter().map(|known| known.instance).collect();
    derived(design, names, &[Method::Ilp, Method::Engine])
}
