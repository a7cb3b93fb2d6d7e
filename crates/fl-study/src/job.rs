//! A problem that has been read, and what the tasks on it share.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use fl_core::{Distances, Outcome, Plan, Point, Problem, Stop};
use fl_io::{Input, Note, OutputFiles};

use crate::error::Error;
use crate::method::{Method, Search};
use crate::options::Settings;
use crate::routing::Routed;
use crate::session::Session;

/// A problem that has been read, with the options that say what to do with it. Its time limit
/// has been running since before the reading.
#[derive(Clone)]
pub struct Job {
    pub(crate) session: Session,
    pub(crate) settings: Settings,
    pub(crate) problem: Problem,
    pub(crate) notes: Vec<Note>,
    /// Every file read, which no output may replace.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) start: Option<Plan>,
    pub(crate) started: Instant,
    pub(crate) routed: Option<Arc<Routed>>,
    /// Whether pairs beyond the distance limit were left out of the problem.
    pub(crate) lacks_far_pairs: bool,
    /// The straight lines, and what `--detour` and `--speed` multiplied them by.
    pub(crate) stretched: Option<(Distances, f64)>,
    /// Those of `--bands`, in the unit of the distances.
    pub(crate) bands: Vec<f64>,
    pub(crate) placing: Placing,
    pub(crate) input: Input,
}

/// What a job knows of new sites that stand on no candidate.
#[derive(Clone, Default)]
pub(crate) struct Placing {
    /// Where a search starts from.
    pub(crate) start: Vec<Point>,
    /// How many of the problem's sites, the last ones, were placed.
    pub(crate) placed: usize,
    /// The problem as it was before they were.
    pub(crate) listed: Option<Problem>,
}

impl Job {
    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// How the files were understood, and warnings.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Whether the distances come from places, so that a site can be added at any.
    pub(crate) fn is_measured(&self) -> bool {
        self.input.problem().distances().geometry().is_some()
    }

    /// As [`Input::id_columns`].
    #[doc(hidden)]
    pub fn id_columns(&self) -> Vec<(String, Option<String>)> {
        let columns = self.input.id_columns();
        columns.map(|(table, heading)| (table.into(), heading.map(Into::into))).collect()
    }

    /// Starts from `plan`, if the method takes a start.
    #[must_use]
    pub fn with_start(self, plan: Plan) -> Self {
        Self { start: Some(plan), ..self }
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        self.notes.iter().filter(|note| note.is_warning()).map(Note::to_string).collect()
    }

    pub(crate) fn add_notes(&mut self, notes: impl IntoIterator<Item = Note>) {
        let known = self.notes.len();
        self.notes.extend(notes);
        self.session.tell(&self.notes[known..]);
    }

    /// An empty set of files that will replace nothing that this job read.
    pub(crate) fn output_files(&self) -> OutputFiles {
        OutputFiles::new(&self.files)
    }

    /// Stops at an interrupt or at the time limit.
    pub(crate) fn stop(&self) -> Stop {
        self.stop_before(Duration::ZERO)
    }

    /// The same, but this long before the time limit.
    pub(crate) fn stop_before(&self, reserve: Duration) -> Stop {
        let limit = self.settings.search.time_limit().saturating_sub(reserve);
        self.session.stop_after(limit.saturating_sub(self.started.elapsed()))
    }

    /// The report's what-ifs come on top of the time limit, so they get a small part of it.
    pub(crate) fn stop_for_report(&self) -> Stop {
        let (least, most) = (Duration::from_millis(100), Duration::from_secs(30));
        self.session.stop_after((self.settings.search.time_limit() / 10).clamp(least, most))
    }

    pub(crate) fn run(
        &self,
        method: Method,
        problem: &Problem,
        start: Option<Plan>,
        stop: Stop,
    ) -> Result<Outcome, Error> {
        self.search(problem, start, stop, |search| method.solve(search, None))
    }

    /// As [`run`](Self::run), for the job's own problem and with any alternatives.
    pub(crate) fn run_for_answer(
        &self,
        method: Method,
        start: Option<Plan>,
        stop: Stop,
    ) -> Result<Outcome, Error> {
        let best = self.settings.search.best.map(usize::from);
        self.search(&self.problem, start, stop, |search| method.solve(search, best))
    }

    /// Does `work` on the job's threads, in the observer's sight.
    pub(crate) fn search<T: Send>(
        &self,
        problem: &Problem,
        start: Option<Plan>,
        stop: Stop,
        work: impl FnOnce(&Search) -> Result<T, fl_core::Error> + Send,
    ) -> Result<T, Error> {
        let (options, observer) = (&self.settings.search, &self.session.observer);
        let search = Search {
            problem,
            stop,
            start,
            gap: options.gap,
            seed: options.seed,
            parameters: &options.parameters,
            observer,
        };
        observer.search_started();
        let found = self.session.on_threads(options.threads, || Ok(work(&search)?));
        observer.search_ended();
        found
    }
}
