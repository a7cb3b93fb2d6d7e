//! From options to a problem, and what the tasks on it share.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use fl_core::{Outcome, Plan, Point, Problem, Stop};
use fl_io::{GivenPlan, Input, Note, OutputFiles, PlanFile, Subject};

use crate::cautions;
use crate::error::Error;
use crate::method::{Method, Search};
use crate::options::{Options, Settings, Task};
use crate::session::Session;
use crate::travel::Routed;

/// A problem that has been read, with the options that say what to do with it. Its time limit
/// has been running since before the reading.
#[derive(Clone)]
pub struct Job {
    pub(crate) session: Session,
    pub(crate) options: Options,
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

impl Session {
    /// Reads the problem that `options` describe.
    ///
    /// # Errors
    /// If the options do not fit `task`, each other or the files, or a file cannot be read.
    pub fn prepare(&self, task: Task, options: &Options) -> Result<Job, Error> {
        let started = Instant::now();
        let settings = options.settle(task)?;
        settings.search.validate()?;
        settings.method()?;
        settings.input.validate()?;
        self.on_threads(settings.search.threads, || {
            let mut job = Job::read(self, task, options, settings.clone(), started)?;
            job.apply_options()?;
            if let Some(path) = &settings.search.start {
                job.read_start(path)?;
            }
            Ok(job)
        })
    }
}

impl Job {
    fn read(
        session: &Session,
        task: Task,
        options: &Options,
        settings: Settings,
        started: Instant,
    ) -> Result<Self, Error> {
        let stop = Stop::after(options.time_for_reading());
        let (cache, frames) = (&session.cache, &session.frames);
        let mut input = settings.input.read(&settings.for_readers(), frames, cache, &stop)?;
        // A plan may be a frame too, even beside a benchmark file.
        for (name, frame) in frames {
            input = input.with_frame(name, frame.clone());
        }
        let applies = |note: &&Note| match note.subject() {
            Subject::StraightLines => !settings.travel.is_asked(),
            Subject::SiteCount => task != Task::Matrix,
            _ => true,
        };
        let notes: Vec<Note> = input.notes().iter().filter(applies).cloned().collect();
        session.tell(&notes);
        Ok(Self {
            session: session.clone(),
            options: options.clone(),
            settings,
            problem: input.problem().clone(),
            notes,
            files: input.files().to_vec(),
            start: None,
            started,
            placing: Placing::default(),
            routed: None,
            lacks_far_pairs: false,
            input,
        })
    }

    /// What the readers leave to be done, a topic to a line. Distances come first, since limits
    /// are stated in their unit, and counts last, since they depend on which sites are required.
    fn apply_options(&mut self) -> Result<(), Error> {
        let settings = &self.settings.clone();
        let mut remarks = Vec::new();
        let mut problem = settings.candidates.apply(&self.input, &mut remarks)?;
        problem = self.measure_travel(problem)?;
        problem = settings.rounding.apply(problem, self.input.problem())?;
        problem = settings.model.apply(problem)?;
        problem = settings.rules.apply(problem)?;
        problem = settings.sites.apply(problem)?;
        self.problem = self.describe_new_sites(problem)?;
        self.add_notes(remarks);
        self.add_notes(cautions::idle_limit(&self.problem).filter(|_| !self.lacks_far_pairs));
        self.add_notes(cautions::idle_rules(&self.problem, self.lacks_far_pairs));
        Ok(())
    }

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
    pub fn id_columns(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.input.id_columns()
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

    /// Reads a plan to price. Any sites that it places itself join the problem.
    pub(crate) fn read_plan(&mut self, path: &Path) -> Result<GivenPlan, Error> {
        let file = self.input.open_plan(path)?;
        self.add_new_sites(&file.new_sites()?)?;
        self.match_ids(file)
    }

    fn read_start(&mut self, path: &Path) -> Result<(), Error> {
        let file = self.input.open_plan(path)?;
        let new_sites = file.new_sites()?;
        if !self.settings.placing.is_asked() {
            self.start = Some(self.match_ids(file)?.plan().clone());
        } else if new_sites.is_empty() {
            let given = self.match_ids(file)?;
            self.placing.start = self.chosen_points(given.plan());
        } else {
            self.placing.start = self.points_of(&new_sites)?;
            self.files.push(file.file().to_owned());
        }
        Ok(())
    }

    fn match_ids(&mut self, file: PlanFile) -> Result<GivenPlan, Error> {
        let given = file.read(&self.problem)?;
        self.add_notes(given.notes().iter().cloned());
        self.files.push(given.file().to_owned());
        Ok(given)
    }

    /// An empty set of files that will replace nothing that this job read.
    pub(crate) fn output_files(&self) -> OutputFiles {
        OutputFiles::new(&self.files)
    }

    /// Stops at an interrupt or at the time limit.
    pub(crate) fn stop(&self) -> Stop {
        let limit = self.settings.search.time_limit();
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
        self.search(problem, start, stop, |search| method.solve(search))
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
