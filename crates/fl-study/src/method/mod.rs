//! From a `--method` to the crate that implements it.

#[cfg(feature = "cbc")]
mod cbc;
mod parameters;

use std::sync::Arc;

use clap::ValueEnum;
use fl_core::{Error, Outcome, Plan, Problem, Stop};
use limited_distance::Placement;

use crate::observer::Observer;
use parameters::Move;
pub(crate) use parameters::Parameters;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Method {
    /// The default engine: any problem, with a proved bound
    Auto,
    /// Sinha's add-drop-interchange heuristic, Method 2
    AdiSinha,
    /// The same paper's Method 1
    #[value(name = "adi-sinha-1")]
    AdiSinha1,
    /// The local search of Bansal, Garg and Gupta
    #[value(name = "cflp-5approx")]
    Cflp5Approx,
    /// One site, exactly, under distance limits and load bounds
    LimitedDistance,
    /// LP, fit and swaps, for p sites of at least q clients (cbc feature)
    PqActive,
    /// Prize-collecting local search that assigns greedily (cbc feature)
    PcflHeur,
    /// The same, assigning partly greedily and partly exactly (cbc feature)
    PcflMix,
    /// The same, assigning exactly (cbc feature)
    PcflOpt,
    /// The whole model in CBC (cbc feature)
    Mip,
}

/// Everything that a method may need.
pub(crate) struct Search<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) stop: Stop,
    /// Left aside by the methods that make their own start.
    pub(crate) start: Option<Plan>,
    pub(crate) gap: f64,
    pub(crate) seed: u64,
    pub(crate) parameters: &'a Parameters,
    pub(crate) observer: &'a Arc<dyn Observer>,
}

impl Method {
    pub(crate) fn name(self) -> String {
        self.to_possible_value().expect("no method is hidden").get_name().to_owned()
    }

    pub(crate) fn takes_start(self) -> bool {
        matches!(self, Self::Auto | Self::Mip)
    }

    fn moves(self) -> &'static [Move] {
        use Move::{Add, Drop, Fractional, InsertRemove, Mclose, Mmulti, Mopen, Support, Swap};
        match self {
            Self::AdiSinha | Self::AdiSinha1 => &[Add, Drop, Swap, Move::None],
            Self::Cflp5Approx => &[Add, Mopen, Mclose, Mmulti, Drop, Swap, Move::None],
            Self::PqActive => &[Swap, Support, Fractional, Move::None],
            Self::PcflHeur | Self::PcflMix | Self::PcflOpt => &[InsertRemove, Swap, Move::None],
            Self::Auto | Self::LimitedDistance | Self::Mip => &[],
        }
    }

    /// Why the method cannot take `given`, if one of them belongs to another.
    pub(crate) fn objection_to(self, given: &Parameters) -> Option<String> {
        let (name, moves) = (self.name(), self.moves());
        let is_pcfl = moves.contains(&Move::InsertRemove);
        let flags = [
            ("--neighbourhood", !given.neighbourhood.is_empty(), !moves.is_empty()),
            ("--epsilon", given.epsilon.is_some(), self == Self::Cflp5Approx),
            ("--half-full-filter", given.half_full_filter, self == Self::Cflp5Approx),
            ("--random-start", given.random_start, self == Self::Cflp5Approx),
            ("--alpha", given.alpha.is_some(), self == Self::PcflMix),
            ("--max-changes", given.max_changes.is_some(), is_pcfl),
            ("--window-floor", given.window_floor.is_some(), is_pcfl),
            ("--window-ceiling", given.window_ceiling.is_some(), is_pcfl),
        ];
        if let Some((flag, ..)) = flags.iter().find(|&&(_, is_given, is_own)| is_given && !is_own) {
            return Some(format!("--method {name} cannot take {flag}"));
        }
        let foreign = given.neighbourhood.iter().find(|kind| !moves.contains(kind))?.name();
        let own: Vec<String> = moves.iter().map(|kind| kind.name()).collect();
        Some(format!(
            "{name} has no move called {foreign}; --neighbourhood takes {}",
            own.join(", ")
        ))
    }

    pub(crate) fn ensure_installed(self) -> Result<(), Error> {
        use Method::{Mip, PcflHeur, PcflMix, PcflOpt, PqActive};
        match self {
            PqActive | PcflHeur | PcflMix | PcflOpt | Mip if !cfg!(feature = "cbc") => {
                Err(needs_cbc(&self.name()))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn solve(self, search: &Search, best: Option<usize>) -> Result<Outcome, Error> {
        match self {
            Self::Auto => search.auto(best),
            Self::AdiSinha => search.add_drop_interchange(adi_sinha::Method::Two),
            Self::AdiSinha1 => search.add_drop_interchange(adi_sinha::Method::One),
            Self::Cflp5Approx => search.knapsack_search(),
            Self::LimitedDistance => limited_distance::solve(search.problem, &search.one_site()),
            #[cfg(feature = "cbc")]
            _ => cbc::solve(self, search),
            #[cfg(not(feature = "cbc"))]
            _ => Err(needs_cbc(&self.name())),
        }
    }
}

/// The refusal of `what`, a method or a generator, in a build without the `cbc` feature.
pub fn needs_cbc(what: &str) -> Error {
    Error::Invalid(format!(
        "{what} needs CBC, which this build leaves out; in a clone of the repository, run: \
         cargo install --locked --path crates/fl-cli --features cbc"
    ))
}

impl Search<'_> {
    /// Puts one new site at the best crossing of a grid, or without one at the best point.
    pub(crate) fn place(&self, grid: Option<usize>) -> Result<Placement, Error> {
        match grid {
            Some(cells) => limited_distance::solve_on_grid(self.problem, cells, &self.one_site()),
            None => limited_distance::solve_anywhere(self.problem, &self.one_site()),
        }
    }

    fn auto(&self, best: Option<usize>) -> Result<Outcome, Error> {
        let settings = fl_solver::Settings::default().with_stop(self.stop.clone());
        let mut settings = settings.with_gap(self.gap).with_seed(self.seed).with_best(best);
        if let Some(plan) = &self.start {
            settings = settings.with_start(plan.clone());
        }
        let observer = Arc::clone(self.observer);
        settings = settings.with_progress(move |progress| observer.progress(progress));
        if self.observer.wants_plans() {
            let observer = Arc::clone(self.observer);
            settings = settings.with_plans(move |plan| observer.plan(plan));
        }
        fl_solver::solve(self.problem, &settings)
    }

    fn add_drop_interchange(&self, method: adi_sinha::Method) -> Result<Outcome, Error> {
        use adi_sinha::Operation::{Add, Drop, Interchange};
        let mut settings = adi_sinha::Settings::default().with_stop(self.stop.clone());
        let names = [(Move::Add, Add), (Move::Drop, Drop), (Move::Swap, Interchange)];
        if let Some(operations) = self.parameters.chosen(&names) {
            settings = settings.with_operations(operations);
        }
        adi_sinha::solve(self.problem, &settings.with_method(method))
    }

    fn knapsack_search(&self) -> Result<Outcome, Error> {
        use cflp_5approx::Operation::{Add, Drop, Mclose, Mmulti, Mopen, Swap};
        let given = self.parameters;
        let settings = cflp_5approx::Settings::default().with_stop(self.stop.clone());
        let mut settings = settings.with_half_full_filter(given.half_full_filter);
        let names = [
            (Move::Add, Add),
            (Move::Mopen, Mopen),
            (Move::Mclose, Mclose),
            (Move::Mmulti, Mmulti),
            (Move::Drop, Drop),
            (Move::Swap, Swap),
        ];
        if let Some(operations) = given.chosen(&names) {
            settings = settings.with_operations(operations);
        }
        if let Some(epsilon) = given.epsilon {
            settings = settings.with_epsilon(epsilon);
        }
        if given.random_start {
            settings = settings.with_start(cflp_5approx::Start::Random).with_seed(self.seed);
        }
        cflp_5approx::solve(self.problem, &settings)
    }

    fn one_site(&self) -> limited_distance::Settings {
        limited_distance::Settings::default().with_stop(self.stop.clone()).with_gap(self.gap)
    }
}
