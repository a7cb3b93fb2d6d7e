//! Reads a plan to check or to start from.

mod found;
mod json;
mod known;
mod locations;
mod sizes;
mod table;

use std::path::{Path, PathBuf};

use fl_core::{Plan, Problem};

use crate::formats::{self, Contents, Sources};
use crate::{DecimalMark, Error, Note};
use found::Found;
use known::{Ids, Known};
pub use locations::NewSite;

/// A plan as a file gives it. It has not been checked.
#[derive(Debug, Clone, PartialEq)]
pub struct GivenPlan {
    plan: Plan,
    has_assignments: bool,
    has_shipments: bool,
    may_omit_idle_sites: bool,
    sites_without_size: Vec<usize>,
    file: PathBuf,
    notes: Vec<Note>,
}

impl GivenPlan {
    /// The open sites, and the assignments if there are any.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// False for a mere list of sites, whose best assignments are still to be found.
    pub fn has_assignments(&self) -> bool {
        self.has_assignments
    }

    /// Whether the open sites are only known from the assignments.
    pub fn may_omit_idle_sites(&self) -> bool {
        self.may_omit_idle_sites
    }

    /// False where the file does not say how the goods come to the sites.
    pub fn has_shipments(&self) -> bool {
        self.has_shipments
    }

    /// The open sites that have several sizes, of which the file gives none. Each stands at the
    /// cheapest size that suits its load in the file.
    pub fn sites_without_size(&self) -> &[usize] {
        &self.sites_without_size
    }

    /// The file that was read.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// Which column was read as what, and warnings.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

/// Reads a JSON answer, a table of assignments or a list of sites, in the ids of `problem`.
///
/// # Errors
/// If the file is unreadable or malformed, or has an id that the problem does not.
pub fn read_plan(path: impl AsRef<Path>, problem: &Problem) -> Result<GivenPlan, Error> {
    PlanFile::open(path.as_ref(), &Sources::default(), None)?.read(problem)
}

/// A plan's file, before its ids are matched: the problem may first need the plan's new sites.
pub struct PlanFile {
    contents: Contents,
    file: PathBuf,
    mark: Option<DecimalMark>,
    sums_repeats: bool,
    notes: Vec<Note>,
}

impl PlanFile {
    pub(crate) fn open(
        path: &Path,
        sources: &Sources,
        mark: Option<DecimalMark>,
    ) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let (contents, files) = sources.load(path, &mut notes)?;
        let file = files.into_iter().next().unwrap_or_else(|| path.to_owned());
        Ok(Self { contents, file, mark, sums_repeats: sources.sums_repeats, notes })
    }

    /// The file that was read.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// The sites that a JSON answer places itself.
    ///
    /// # Errors
    /// If its `locations` are malformed.
    pub fn new_sites(&self) -> Result<Vec<NewSite>, Error> {
        match &self.contents {
            Contents::Json { name, text } => locations::read(name, text),
            _ => Ok(Vec::new()),
        }
    }

    /// The plan, in the ids of `problem`.
    ///
    /// # Errors
    /// If the file is malformed, or has an id that the problem does not.
    pub fn read(self, problem: &Problem) -> Result<GivenPlan, Error> {
        let Self { contents, file, mark, sums_repeats, mut notes } = self;
        let ids = Ids::of(problem);
        let known = Known::new(problem, &ids, mark, sums_repeats)?;
        let mut found = match contents {
            Contents::Json { name, text } => json::read(&name, &text, &known)?,
            Contents::Grid(grid) => table::read(*grid, &known, &mut notes)?,
            matrix => table::read(formats::into_grid(matrix)?, &known, &mut notes)?,
        };
        let sites_without_size = found.fill_in_sizes();
        if let Some(&site) = sites_without_size.first().filter(|_| found.has_assignments) {
            let (name, label) = (file.display(), problem.site_label(site));
            notes.push(Note::remark(format!(
                "{name}: a site without a size has the cheapest that suits its load, as in {label}"
            )));
        }
        Ok(GivenPlan {
            has_assignments: found.has_assignments,
            has_shipments: found.has_shipments,
            may_omit_idle_sites: found.has_assignments && !found.lists_open,
            plan: found.into_plan(),
            sites_without_size,
            file,
            notes,
        })
    }
}
