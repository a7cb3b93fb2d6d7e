use std::path::{Path, PathBuf};
use std::sync::Arc;

use fl_core::{Measure, Point, Problem, ProblemBuilder};

use crate::formats::Sources;
use crate::geometry::Crs;
use crate::legs::Legs;
use crate::options::unlimited_opening;
use crate::records::Records;
use crate::{
    DecimalMark, Error, Frame, GivenPlan, LinkTable, Note, Options, PlanFile, RoadLayer, Speeds,
    Subject, roads, speeds,
};

/// What the files say, before the options change it.
#[derive(Debug)]
pub(crate) struct Draft {
    pub(crate) problem: ProblemBuilder,
    pub(crate) has_prizes: bool,
    pub(crate) legs: Legs,
    /// For each site, unless none is an existing one.
    pub(crate) own_figures: Vec<crate::options::OwnFigures>,
    pub(crate) notes: Vec<Note>,
    pub(crate) files: Vec<PathBuf>,
    pub(crate) id_columns: Vec<(String, Option<String>)>,
    pub(crate) sources: Sources,
    pub(crate) mark: Option<DecimalMark>,
    /// The projected system that the tables share, if distances come from their coordinates.
    pub(crate) crs: Option<Crs>,
    pub(crate) doubt_of_place: Option<String>,
    pub(crate) links: Option<LinkTable>,
    pub(crate) records: Records,
    /// Those that the options limit, in their order.
    pub(crate) measures: Vec<Measure>,
    /// Whether the demand differs by period, future or product.
    pub(crate) is_sliced: bool,
    pub(crate) are_lanes_measured: Option<bool>,
}

impl Draft {
    pub(crate) fn new(problem: ProblemBuilder, notes: Vec<Note>, files: Vec<PathBuf>) -> Self {
        Self {
            problem,
            has_prizes: false,
            legs: Legs::default(),
            own_figures: Vec::new(),
            notes,
            files,
            id_columns: Vec::new(),
            sources: Sources::default(),
            mark: None,
            crs: None,
            doubt_of_place: None,
            links: None,
            records: Records::default(),
            measures: Vec::new(),
            is_sliced: false,
            are_lanes_measured: None,
        }
    }
}

/// A problem, and what its reader has to say about how the files were understood.
#[derive(Debug, Clone)]
pub struct Input {
    problem: Problem,
    notes: Vec<Note>,
    draft: Arc<Draft>,
    /// Where a plan may come from.
    sources: Sources,
}

impl Input {
    /// `traced` finds the place of what the model refuses.
    pub(crate) fn new(
        draft: Arc<Draft>,
        options: &Options,
        traced: impl FnOnce(fl_core::Error) -> Error,
    ) -> Result<Self, Error> {
        let mut notes = draft.notes.clone();
        let problem = draft.legs.apply(draft.problem.clone(), options, &mut notes)?;
        let problem = options.apply(problem, draft.has_prizes, &draft.own_figures);
        let problem = options.apply_to_network(problem, &draft)?;
        let problem = problem.build().map_err(traced)?;
        notes.extend(unlimited_opening(&problem).map(|note| note.about(Subject::SiteCount)));
        Ok(Self { problem, notes, sources: draft.sources.clone(), draft })
    }

    /// The same files under other options, without reading them again. The metric stays.
    ///
    /// # Errors
    /// If the options do not fit each other or the problem.
    pub fn with_options(&self, options: &Options) -> Result<Self, Error> {
        options.validate(self.draft.has_prizes)?;
        Self::new(Arc::clone(&self.draft), options, |error| Error::Usage(error.to_string()))
    }

    /// Lets [`read_plan`](Self::read_plan) find one more frame by its name.
    #[must_use]
    #[doc(hidden)]
    pub fn with_frame(mut self, name: impl AsRef<Path>, frame: Frame) -> Self {
        self.sources.frames.push((name.as_ref().into(), frame));
        self
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The problem alone.
    pub fn into_problem(self) -> Problem {
        self.problem
    }

    /// Which column was read as what, which were ignored, and warnings.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The name of each table that lists places, and the heading of its ids if a column has them.
    #[doc(hidden)]
    pub fn id_columns(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.draft.id_columns.iter().map(|(table, heading)| (&**table, heading.as_deref()))
    }

    /// The files that were read, which no output may replace.
    pub fn files(&self) -> &[PathBuf] {
        &self.draft.files
    }

    /// The longitudes and latitudes of further points, where the tables are in a projected
    /// system. Those of the sites and clients are the problem's [locations](Problem::locations).
    #[doc(hidden)]
    pub fn to_degrees(&self, points: &[Point]) -> Option<Vec<Point>> {
        self.draft.crs.as_ref()?.to_degrees(points)
    }

    /// The reverse of [`to_degrees`](Self::to_degrees).
    #[doc(hidden)]
    pub fn to_projected(&self, degrees: &[Point]) -> Option<Vec<Point>> {
        self.draft.crs.as_ref()?.projected(degrees)
    }

    /// Why the locations may be hundreds of metres off, all alike, if they may. That leaves their
    /// distances right, but not their roads.
    #[doc(hidden)]
    pub fn doubt_of_place(&self) -> Option<&str> {
        self.draft.doubt_of_place.as_deref()
    }

    /// Reads one figure, such as `13,000,000`, as a table's cell is read.
    ///
    /// # Errors
    /// If it is not a number. The message calls it `name`.
    #[doc(hidden)]
    pub fn read_figure(&self, name: &str, text: &str) -> Result<f64, Error> {
        crate::figure::read(name, text, self.draft.mark)
    }

    pub(crate) fn records(&self) -> &Records {
        &self.draft.records
    }

    /// The table of `--links`, along which the problem's distances are yet to be found.
    #[doc(hidden)]
    pub fn links(&self) -> Option<&LinkTable> {
        self.draft.links.as_ref()
    }

    /// If there is a table of lanes, whether all their distances are straight lines.
    #[doc(hidden)]
    pub fn are_lanes_measured(&self) -> Option<bool> {
        self.draft.are_lanes_measured
    }

    /// Reads a layer of lines, as the other tables were read.
    ///
    /// # Errors
    /// If it is unreadable or malformed, or cannot be placed on Earth.
    #[doc(hidden)]
    pub fn read_roads(&self, path: &Path, columns: &str) -> Result<RoadLayer, Error> {
        roads::read(path, columns, (&self.draft.sources, self.draft.mark, self.draft.crs.as_ref()))
    }

    /// Reads a table of `highway` and `kmh`, as the other tables were read.
    ///
    /// # Errors
    /// If it is unreadable or malformed, or gives a class of road twice.
    #[doc(hidden)]
    pub fn read_speeds(&self, path: impl AsRef<Path>) -> Result<Speeds, Error> {
        speeds::read(path.as_ref(), &self.draft.sources, self.draft.mark)
    }

    /// As [`read_plan`](crate::read_plan), with the frames, decimal mark and code page given for
    /// the tables.
    ///
    /// # Errors
    /// If the file is unreadable or malformed, or has an id that the problem does not.
    pub fn read_plan(&self, path: impl AsRef<Path>) -> Result<GivenPlan, Error> {
        self.open_plan(path)?.read(&self.problem)
    }

    /// The first half of [`read_plan`](Self::read_plan), for a plan of a problem made from this one.
    ///
    /// # Errors
    /// If the file is unreadable.
    #[doc(hidden)]
    pub fn open_plan(&self, path: impl AsRef<Path>) -> Result<PlanFile, Error> {
        PlanFile::open(path.as_ref(), &self.sources, self.draft.mark)
    }
}
