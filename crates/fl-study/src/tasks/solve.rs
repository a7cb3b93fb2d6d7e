//! Finds the best plan.

use std::path::{Path, PathBuf};

use fl_core::{Outcome, Point, Problem};
use fl_io::{Answer, Note, OutputFiles};
use fl_report::Report;

use crate::error::Error;
use crate::job::Job;
use crate::options::required_count;

const REPORT: &str = "report.html";

/// What a solve found.
#[derive(Clone)]
pub struct Solved {
    pub(crate) job: Job,
    pub(crate) outcome: Outcome,
    pub(crate) method: String,
    pub(crate) seconds: f64,
    pub(crate) location: Option<Point>,
}

impl Job {
    /// Searches until there is a proof, the time limit passes or the session is interrupted.
    ///
    /// # Errors
    /// If the method cannot take the problem.
    pub fn solve(mut self) -> Result<Solved, Error> {
        let method = self.settings.method()?;
        let (outcome, location) = match self.settings.placing.is_asked() {
            true => self.place()?,
            false => (self.run(method, &self.problem, self.start.clone(), self.stop())?, None),
        };
        Ok(Solved { location, ..self.answered(outcome, &method.name()) })
    }

    pub(crate) fn answered(self, outcome: Outcome, method: &str) -> Solved {
        let seconds = self.started.elapsed().as_secs_f64();
        Solved { job: self, outcome, method: method.into(), seconds, location: None }
    }

    /// The job's problem becomes the one that has the new site.
    fn place(&mut self) -> Result<(Outcome, Option<Point>), Error> {
        if !self.settings.sites.has_count() {
            let count = required_count(&self.problem) + 1;
            self.problem = self.problem.to_builder().open(count).build()?;
        }
        let grid = self.settings.placing.grid;
        let placement =
            self.search(&self.problem, None, self.stop(), |search| search.place(grid))?;
        let (point, (problem, outcome)) = (placement.point(), placement.into_parts());
        self.problem = problem;
        Ok((outcome, point))
    }

    /// Finds out, before a long solve, whether [`Solved::save`] could write into `folder`.
    ///
    /// # Errors
    /// If it could not.
    pub fn check_folder(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        self.try_folder(folder.as_ref(), &self.output_files())
    }

    pub(crate) fn try_folder(&self, folder: &Path, files: &OutputFiles) -> Result<(), Error> {
        let names = Answer::file_names(&self.problem).iter().chain([&REPORT]);
        Ok(files.try_out(folder, names)?)
    }
}

impl Solved {
    /// The problem that the outcome answers. It includes any site that the method placed.
    pub fn problem(&self) -> &Problem {
        &self.job.problem
    }

    /// The plan, its bound and its status.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// How the files were understood, and warnings.
    pub fn notes(&self) -> &[Note] {
        &self.job.notes
    }

    /// The time taken, reading included.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// Where the method put a new site.
    pub fn location(&self) -> Option<Point> {
        self.location
    }

    /// The answer, to be written as JSON or as tables.
    pub fn answer(&self) -> Answer<'_> {
        Answer::new(self.problem(), &self.outcome, &self.method, self.seconds)
            .with_location(self.location)
            .with_notes(self.notes())
    }

    /// The report, as one HTML page. Its what-ifs may take a tenth of the time limit.
    ///
    /// # Errors
    /// If the threads cannot be started.
    pub fn report(&self) -> Result<String, Error> {
        let (job, stop) = (&self.job, self.job.stop_for_report());
        job.session.on_threads(job.settings.search.threads, || Ok(self.as_report().render(&stop)))
    }

    pub(crate) fn as_report(&self) -> Report<'_> {
        Report::new(self.problem(), &self.outcome, &self.method).with_warnings(self.job.warnings())
    }

    /// Writes the plan's files and the report into `folder`, and returns the report's path.
    ///
    /// # Errors
    /// If a file cannot be written, or would replace an input. Then none is written.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<PathBuf, Error> {
        let mut files = self.job.output_files();
        self.add_files(folder.as_ref(), &mut files)?;
        files.commit()?;
        Ok(folder.as_ref().join(REPORT))
    }

    pub(crate) fn add_files(&self, folder: &Path, files: &mut OutputFiles) -> Result<(), Error> {
        let report = self.report()?;
        self.answer().add_files(folder, files)?;
        Ok(files.add(folder.join(REPORT), |out| out.write_all(report.as_bytes()))?)
    }
}
