//! All the topics together, and which of them each task takes.

use std::time::Duration;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};

use super::access::AccessOptions;
use super::candidates::CandidateOptions;
use super::distance::Distance;
use super::fairness::FairnessOptions;
use super::input::InputOptions;
use super::model::ModelOptions;
use super::network::NetworkOptions;
use super::periods::PeriodOptions;
use super::placing::PlacingOptions;
use super::plan::PlanOptions;
use super::rounding::RoundingOptions;
use super::rules::RuleOptions;
use super::search::SearchOptions;
use super::sites::SiteOptions;
use super::travel::TravelOptions;
use crate::error::Error;
use crate::method::Method;

/// A task and its options, parsed and found to fit each other. Whatever front end they came from,
/// this is all that a job knows of them.
#[derive(Debug, Clone)]
pub struct Settings {
    pub(crate) task: Task,
    pub(crate) plan: PlanOptions,
    pub(crate) input: InputOptions,
    pub(crate) sites: SiteOptions,
    pub(crate) candidates: CandidateOptions,
    pub(crate) model: ModelOptions,
    pub(crate) rules: RuleOptions,
    pub(crate) fairness: FairnessOptions,
    pub(crate) periods: PeriodOptions,
    pub(crate) network: NetworkOptions,
    pub(crate) access: AccessOptions,
    pub(crate) travel: TravelOptions,
    pub(crate) rounding: RoundingOptions,
    pub(crate) placing: PlacingOptions,
    pub(crate) search: SearchOptions,
}

impl Settings {
    /// Those on a command line that [`Task::augment`] made.
    pub fn from_matches(task: Task, matches: &ArgMatches) -> Self {
        let no_search = || SearchOptions::augment_args(Command::new("")).get_matches_from([""]);
        let matches = &mut matches.clone();
        Self {
            task,
            plan: if task == Task::Check { topic(matches) } else { PlanOptions::default() },
            input: topic(matches),
            sites: topic(matches),
            candidates: topic(matches),
            model: topic(matches),
            rules: topic(matches),
            fairness: topic(matches),
            periods: topic(matches),
            network: topic(matches),
            access: topic(matches),
            travel: topic(matches),
            rounding: topic(matches),
            placing: if task.places_sites() { topic(matches) } else { PlacingOptions::default() },
            search: if task == Task::Export { topic(&mut no_search()) } else { topic(matches) },
        }
    }

    /// The name of the method that was asked for.
    pub fn method_name(&self) -> String {
        self.search.method.name()
    }

    /// How long the reading may take: the time limit, if one was given. A limit of 0 asks for no
    /// search, not for no reading, and a `start` is a plan that must not be lost.
    pub fn time_for_reading(&self) -> Duration {
        let limit = self.search.time_limit.filter(|limit| !limit.is_zero());
        limit.filter(|_| self.search.start.is_none()).unwrap_or(Duration::MAX)
    }

    /// The changes that the readers make themselves, so that they can name a row at fault.
    pub(crate) fn for_readers(&self) -> fl_io::Options {
        let options = self.model.for_readers(self.is_placing_freely());
        let options = self.sites.for_readers(options, self.placing.is_asked());
        let options = self.network.for_readers(self.periods.for_readers(options));
        let limits = self
            .model
            .max_distance
            .into_iter()
            .chain(self.rules.promised())
            .chain(self.fairness.distances());
        let later = fl_io::Later {
            road_unit: self.travel.road_unit().and_then(fl_io::Unit::of_distances),
            has_speed: self.travel.speed.is_some(),
            limits: limits.map(Distance::unit).collect(),
            has_inbound_rate: self.rules.inbound_rate.is_some(),
            has_periods: self.sites.has_counts_by_period(),
            client_columns: self.access.columns().chain(self.rules.column()).collect(),
            needs_no_clients: self.model.is_dispersion(),
        };
        self.rules.for_readers(options).with_metric(self.input.metric).with_later(later)
    }

    /// Whether new sites go anywhere in any number, and not one by the paper's method alone.
    pub(crate) fn is_placing_freely(&self) -> bool {
        self.placing.anywhere && self.search.method == Method::Auto
    }

    pub(crate) fn method(&self) -> Result<Method, Error> {
        match self.search.method {
            _ if self.search.best.is_some() && self.placing.is_asked() => Err(Error::usage(
                "--best lists sets of candidates, so it cannot take a site placed anywhere",
            )),
            method if !self.placing.is_asked() => Ok(method),
            method @ (Method::Auto | Method::LimitedDistance) => Ok(method),
            _ => Err(Error::usage("only limited-distance and auto place new sites")),
        }
    }
}

/// Takes its values out of `matches`.
fn topic<T: FromArgMatches>(matches: &mut ArgMatches) -> T {
    T::from_arg_matches_mut(matches).expect("clap has parsed every value")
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

    fn places_sites(self) -> bool {
        matches!(self, Self::Solve | Self::Check | Self::Sweep)
    }

    /// Adds the task's options to a command line.
    #[doc(hidden)]
    pub fn augment(self, mut command: Command) -> Command {
        if self == Self::Check {
            command = PlanOptions::augment_args(command).mut_arg("plan", |arg| arg.required(true));
        }
        command = InputOptions::augment_args(command);
        command = SiteOptions::augment_args(command);
        command = CandidateOptions::augment_args(command);
        command = ModelOptions::augment_args(command);
        command = RuleOptions::augment_args(command);
        command = FairnessOptions::augment_args(command);
        command = PeriodOptions::augment_args(command);
        command = NetworkOptions::augment_args(command);
        command = AccessOptions::augment_args(command);
        command = TravelOptions::augment_args(command);
        command = RoundingOptions::augment_args(command);
        if self.places_sites() {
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
