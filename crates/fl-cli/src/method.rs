//! From a `--method` to the crate that implements it.

use clap::ValueEnum;
use fl_core::{Error, Outcome, Plan, Problem, Stop};

use crate::flags::SearchFlags;
use crate::show::ProgressLine;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Method {
    /// The default engine: any problem, with a proved bound
    Auto,
}

/// Everything that a method may need.
pub(crate) struct Job<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) stop: Stop,
    pub(crate) start: Option<Plan>,
    pub(crate) flags: &'a SearchFlags,
    pub(crate) progress: Option<&'a ProgressLine>,
}

impl Method {
    pub(crate) fn name(self) -> String {
        self.to_possible_value().expect("no method is hidden").get_name().to_owned()
    }

    pub(crate) fn ensure_installed(self) -> Result<(), Error> {
        Ok(())
    }

    pub(crate) fn solve(self, job: Job) -> Result<Outcome, Error> {
        match self {
            Self::Auto => auto(job),
        }
    }
}

fn auto(Job { problem, stop, start, flags, progress }: Job) -> Result<Outcome, Error> {
    let mut settings =
        fl_solver::Settings::default().with_stop(stop).with_gap(flags.gap).with_seed(flags.seed);
    if let Some(plan) = start {
        settings = settings.with_start(plan);
    }
    if let Some(line) = progress {
        settings = settings.with_progress(line.observer());
    }
    fl_solver::solve(problem, &settings)
}
