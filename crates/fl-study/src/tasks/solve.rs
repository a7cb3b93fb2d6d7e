//! Finds the best plan.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use fl_core::{Access, MeanPlan, Outcome, Problem};
use fl_io::{Answer, Cells, Note, OutputFiles};
use fl_report::findings::Priced;
use fl_report::{Grid, Report, RoadMap};

use super::check::Checked;
use crate::error::Error;
use crate::job::Job;
use crate::what_if::what_ifs;

const REPORT: &str = "report.html";

/// What a solve found.
#[derive(Clone)]
pub struct Solved {
    pub(crate) job: Job,
    pub(crate) outcome: Outcome,
    pub(crate) method: String,
    pub(crate) seconds: f64,
    pub(crate) mean_plan: Option<MeanPlan>,
    /// A given plan that breaks a rule. It has a price, though no [`Outcome`] can hold it.
    pub(crate) rejected: Option<Arc<Checked>>,
    access: OnceLock<Option<Access>>,
    /// Made when a page first needs them.
    road_map: OnceLock<Option<RoadMap>>,
    grid: OnceLock<Option<Grid>>,
}

impl Job {
    /// Searches until there is a proof, the time limit passes or the session is interrupted.
    ///
    /// # Errors
    /// If the method cannot take the problem.
    pub fn solve(mut self) -> Result<Solved, Error> {
        let method = self.settings.method()?;
        let stop = self.stop_before(self.time_for_mean_plan().unwrap_or_default());
        let (outcome, method) = match self.settings.placing.is_asked() {
            true => self.place(1, stop)?,
            false => (self.run_for_answer(method, self.start.clone(), stop)?, method),
        };
        let (outcome, mean_plan) = self.mean_plan(outcome)?;
        let outcome = self.settings.sites.with_advice(&self.problem, outcome);
        Ok(Solved { mean_plan, ..self.answered(outcome, &method.name()) }.with_warning_of_detours())
    }

    pub(crate) fn answered(self, outcome: Outcome, method: &str) -> Solved {
        let seconds = self.started.elapsed().as_secs_f64();
        let outcome = self.with_offer_to_skip(outcome);
        let (mean_plan, rejected, access, road_map, grid) = Default::default();
        Solved {
            job: self,
            outcome,
            method: method.into(),
            seconds,
            mean_plan,
            rejected,
            access,
            road_map,
            grid,
        }
    }

    /// Finds out, before a long solve, whether [`Solved::save`] could write into `folder`.
    ///
    /// # Errors
    /// If it could not.
    pub fn check_folder(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let names = Answer::file_names(&self.problem).into_iter().chain([REPORT]);
        let inputs = self.files.iter().chain(&self.settings.plan.plan);
        Ok(OutputFiles::new(inputs).try_out(folder, names)?)
    }
}

impl Solved {
    /// The problem that the outcome answers. It includes any site that the method placed.
    pub fn problem(&self) -> &Problem {
        &self.job.problem
    }

    /// What was asked.
    pub fn job(&self) -> &Job {
        &self.job
    }

    /// The plan, its bound and its status.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// How far everyone is from a site, if there is a plan.
    pub fn access(&self) -> Option<&Access> {
        let own = self.access.get_or_init(|| Some(self.job.access(self.outcome.plan()?)));
        own.as_ref().or_else(|| self.rejected.as_ref()?.access())
    }

    pub(crate) fn rejected(&self) -> Option<Priced<'_>> {
        let given = self.rejected.as_ref()?;
        let priced = Priced::new(given.problem(), given.plan(), given.assessment()?);
        Some(Priced { placed: self.new_sites().len(), ..priced })
    }

    /// With futures, how the best plan for the mean demand would fare over them.
    pub fn mean_plan(&self) -> Option<&MeanPlan> {
        self.mean_plan.as_ref()
    }

    /// How the files were understood, and warnings.
    pub fn notes(&self) -> &[Note] {
        &self.job.notes
    }

    /// The time taken, reading included.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The positions, in the [`problem`](Self::problem), of the sites that the method placed.
    pub fn new_sites(&self) -> Range<usize> {
        self.job.new_sites()
    }

    /// The answer, to be written as JSON or as tables.
    pub fn answer(&self) -> Answer<'_> {
        Answer::new(self.problem(), &self.outcome, &self.method, self.seconds)
            .with_rejected(self.rejected().map(Priced::account))
            .with_new_sites(self.job.settings.placing.is_asked().then(|| self.new_sites().len()))
            .with_access(self.access())
            .with_far_pairs(&self.job)
            .with_mean_plan(self.mean_plan())
            .with_system_of(&self.job.input)
            .with_notes(self.notes())
    }

    /// The report, as one HTML page. Its what-ifs may take a tenth of the time limit.
    ///
    /// # Errors
    /// If the threads cannot be started.
    pub fn report(&self) -> Result<String, Error> {
        self.render(&self.as_report())
    }

    fn render(&self, report: &Report) -> Result<String, Error> {
        let (job, stop) = (&self.job, self.job.stop_for_report());
        let render = || report.render(what_ifs(self.problem(), &self.outcome, &stop).as_ref());
        job.session.on_threads(job.settings.search.threads, || Ok(render()))
    }

    pub(crate) fn as_report(&self) -> Report<'_> {
        let roads = self.road_map.get_or_init(|| self.job.road_map(&self.outcome));
        let grid = self.grid.get_or_init(|| {
            let Cells { centres, size, latitude } = self.job.input.cells(self.problem())?;
            Some(Grid { centres, size, latitude })
        });
        Report::new(self.problem(), &self.outcome, &self.method)
            .with_rejected(self.rejected())
            .with_access(self.access())
            .with_new_sites(self.job.settings.placing.is_asked().then(|| self.new_sites().len()))
            .with_mean_plan(self.mean_plan())
            .with_inputs(&self.job.files)
            .with_roads(roads.as_ref())
            .with_zones(self.job.input.zone_outlines())
            .with_grid(grid.as_ref())
            .with_date(chrono::Local::now().date_naive())
            .with_warnings(self.job.warnings())
    }

    /// Writes the plan's files and the report into `folder`, and returns the report's path.
    ///
    /// # Errors
    /// If a file cannot be written, or would replace an input. Then none is written.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<PathBuf, Error> {
        let (folder, mut files) = (folder.as_ref(), self.job.output_files());
        self.add_files(folder, &self.as_report(), &mut files)?;
        files.commit()?;
        Ok(folder.join(REPORT))
    }

    pub(crate) fn add_files(
        &self,
        folder: &Path,
        report: &Report,
        files: &mut OutputFiles,
    ) -> Result<(), Error> {
        let report = self.render(report)?;
        let add = || Ok(self.answer().add_files(folder, files)?);
        self.job.session.on_threads(self.job.settings.search.threads, add)?;
        Ok(files.add(folder.join(REPORT), |out| out.write_all(report.as_bytes()))?)
    }
}
