//! From options to a job: reading the tables, applying the options, and reading any plan.

use std::path::Path;
use std::time::Instant;

use fl_core::Stop;
use fl_io::{GivenPlan, Note, PlanFile, Subject};

use crate::between_sites::without_positions;
use crate::cautions;
use crate::error::Error;
use crate::job::{Job, Placing};
use crate::options::{Options, Settings, Task};
use crate::session::Session;

impl Session {
    /// Reads the problem that `options` describe.
    ///
    /// # Errors
    /// If the options do not fit `task`, each other or the files, or a file cannot be read.
    pub fn prepare(&self, task: Task, options: &Options) -> Result<Job, Error> {
        self.prepare_settled(options.settle(task)?)
    }

    /// As [`Job::id_columns`], from the tables alone. A range among the options is passed over.
    #[doc(hidden)]
    pub fn id_columns(&self, options: &Options) -> Result<Vec<(String, Option<String>)>, Error> {
        let swept = options.range().ok();
        let options = swept.iter().fold(options.clone(), |all, range| all.without(range.option));
        Ok(Job::read(self, options.settle(Task::Solve)?, Instant::now())?.id_columns())
    }

    /// As [`prepare`](Self::prepare), for options that have been parsed.
    #[doc(hidden)]
    pub fn prepare_settled(&self, settings: Settings) -> Result<Job, Error> {
        let started = Instant::now();
        settings.search.validate()?;
        settings.method()?;
        settings.input.validate()?;
        self.on_threads(settings.search.threads, || {
            let mut job = Job::read(self, settings.clone(), started)?;
            job.apply_options()?;
            if let Some(path) = &settings.search.start {
                job.read_start(path)?;
            }
            Ok(job)
        })
    }
}

impl Job {
    fn read(session: &Session, mut settings: Settings, started: Instant) -> Result<Self, Error> {
        let between = &settings.fairness;
        let as_costs = between.site_distances.clone().filter(|table| {
            settings.model.is_dispersion()
                && settings.input.or_with_costs(table, &between.site_distance_columns)
        });
        let stop = Stop::after(settings.time_for_reading());
        let input = settings.input.read(&settings.for_readers(), session, &stop);
        let mut input =
            input.map_err(|it| as_costs.as_deref().into_iter().fold(it, without_positions))?;
        // A plan may be a frame too, even beside a benchmark file.
        for (name, frame) in &session.frames {
            input = input.with_frame(name, frame.clone());
        }
        let applies = |note: &&Note| match note.subject() {
            Subject::StraightLines => !settings.travel.is_asked(),
            Subject::SiteCount => {
                settings.task != Task::Matrix
                    && !settings.fairness.has_spacing()
                    && !settings.model.is_dispersion()
            }
            _ => true,
        };
        let notes: Vec<Note> = input.notes().iter().filter(applies).cloned().collect();
        session.tell(&notes);
        Ok(Self {
            session: session.clone(),
            settings,
            problem: input.problem().clone(),
            notes,
            files: input.files().to_vec(),
            start: None,
            started,
            placing: Placing::default(),
            routed: None,
            stretched: None,
            lacks_far_pairs: false,
            bands: Vec::new(),
            input,
        })
    }

    /// What the readers leave to be done, a topic to a line. Distances come first, since limits
    /// are stated in their unit, and counts last, since they depend on which sites are required.
    fn apply_options(&mut self) -> Result<(), Error> {
        let settings = &self.settings.clone();
        let mut remarks = Vec::new();
        let mut problem = settings.candidates.apply(&self.input, &settings.model, &mut remarks)?;
        problem = self.with_lines_between_sites(problem)?;
        problem = self.measure_travel(problem)?;
        problem = settings.rounding.apply(problem, self.input.problem())?;
        problem = settings.model.apply(problem)?;
        problem = settings.rules.apply(problem)?;
        problem = settings.sites.apply(problem, &mut remarks)?;
        problem = settings.periods.apply(problem)?;
        problem = self.with_site_distances(problem)?;
        problem = settings.fairness.apply(problem, settings.model.is_dispersion())?;
        self.add_notes(cautions::idle_power(&problem));
        problem = self.without_unreachable(problem)?;
        self.problem = self.describe_new_sites(problem)?;
        self.bands = settings.access.bands(&self.problem)?;
        self.add_notes(remarks);
        let idle = cautions::idle_limit(&self.problem, settings.model.bare_limit());
        self.add_notes(idle.filter(|_| !self.lacks_far_pairs));
        self.add_notes(cautions::idle_rules(&self.problem, self.lacks_far_pairs));
        Ok(())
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
}
