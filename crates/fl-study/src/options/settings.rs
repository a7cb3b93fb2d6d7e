//! All the topics together, and which of them each task takes.

use clap::{Arg, Args, Command};

use super::candidates::CandidateOptions;
use super::input::InputOptions;
use super::model::ModelOptions;
use super::placing::PlacingOptions;
use super::plan::PlanOptions;
use super::rounding::RoundingOptions;
use super::rules::RuleOptions;
use super::search::SearchOptions;
use super::sites::SiteOptions;
use super::travel::TravelOptions;
use crate::error::Error;
use crate::method::Method;

/// Options that have been found to fit each other, with their values parsed.
#[derive(Debug, Clone, clap::Parser)]
pub(crate) struct Settings {
    #[command(flatten)]
    pub(crate) plan: PlanOptions,
    #[command(flatten)]
    pub(crate) input: InputOptions,
    #[command(flatten)]
    pub(crate) sites: SiteOptions,
    #[command(flatten)]
    pub(crate) candidates: CandidateOptions,
    #[command(flatten)]
    pub(crate) model: ModelOptions,
    #[command(flatten)]
    pub(crate) rules: RuleOptions,
    #[command(flatten)]
    pub(crate) travel: TravelOptions,
    #[command(flatten)]
    pub(crate) rounding: RoundingOptions,
    #[command(flatten)]
    pub(crate) placing: PlacingOptions,
    #[command(flatten)]
    pub(crate) search: SearchOptions,
}

impl Settings {
    /// The changes that the readers make themselves, so that they can name a row at fault.
    pub(crate) fn for_readers(&self) -> fl_io::Options {
        let options = self.model.for_readers(self.is_placing_freely());
        let options = self.sites.for_readers(options, self.placing.is_asked());
        self.rules.for_readers(options).with_metric(self.input.metric)
    }

    /// Whether new sites go anywhere in any number, and not one by the paper's method alone.
    pub(crate) fn is_placing_freely(&self) -> bool {
        self.placing.anywhere && self.search.method == Method::Auto
    }

    pub(crate) fn method(&self) -> Result<Method, Error> {
        match self.search.method {
            method if !self.placing.is_asked() => Ok(method),
            method @ (Method::Auto | Method::LimitedDistance) => Ok(method),
            _ => Err(Error::usage("only limited-distance and auto place new sites")),
        }
    }
}

/// What is asked about a problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// Find the best plan.
    Solve,
    /// Price a given plan.
    Check,
    /// Solve for each value in a range.
    Sweep,
    /// Only write the problem out.
    Export,
    /// Only list the distances.
    Matrix,
}

impl Task {
    /// The name of the task's command.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solve => "solve",
            Self::Check => "check",
            Self::Sweep => "sweep",
            Self::Export => "export",
            Self::Matrix => "matrix",
        }
    }

    /// Adds the task's options to a command line, for [`Options::from_matches`] to read.
    ///
    /// [`Options::from_matches`]: super::Options::from_matches
    pub fn augment(self, mut command: Command) -> Command {
        if self == Self::Check {
            command = PlanOptions::augment_args(command).mut_arg("plan", |arg| arg.required(true));
        }
        command = InputOptions::augment_args(command);
        command = SiteOptions::augment_args(command);
        command = CandidateOptions::augment_args(command);
        command = ModelOptions::augment_args(command);
        command = RuleOptions::augment_args(command);
        command = TravelOptions::augment_args(command);
        command = RoundingOptions::augment_args(command);
        if matches!(self, Self::Solve | Self::Check | Self::Sweep) {
            command = PlacingOptions::augment_args(command);
        }
        if self != Self::Export {
            command = SearchOptions::augment_args(command);
        }
        if self == Self::Matrix {
            // The others are still taken, so that a solve's options serve as they are.
            command =
                command.mut_args(|arg| if changes_pairs(&arg) { arg } else { arg.hide(true) });
        }
        if self == Self::Sweep { command.mut_args(super::range::widen) } else { command }
    }
}

/// Whether a flag bears on the pairs of sites and clients, or on how they are listed.
fn changes_pairs(arg: &Arg) -> bool {
    let id = arg.get_id().as_str();
    match arg.get_help_heading() {
        Some("Input") => !["group", "supplier", "inbound"].iter().any(|it| id.starts_with(it)),
        None | Some("Distances" | "Output") => true,
        _ => ["max_distance", "candidate", "threads"].contains(&id),
    }
}
