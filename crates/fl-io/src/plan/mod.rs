//! Reads a plan to check or to start from.

mod json;
mod locations;
mod table;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use fl_core::{Assignment, Plan, Problem};

use crate::answer::unguarded;
use crate::columns::{Index, Side};
use crate::error::quoted;
use crate::formats::{self, Contents, Sources};
use crate::{DecimalMark, Error, Note};
pub use locations::NewSite;

/// A plan as a file gives it. It has not been checked.
#[derive(Debug, Clone, PartialEq)]
pub struct GivenPlan {
    plan: Plan,
    has_assignments: bool,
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
        Ok(Self { contents, file, mark, notes })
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
        let Self { contents, file, mark, mut notes } = self;
        let site_ids: Vec<_> =
            (0..problem.site_count()).map(|site| problem.site_id(site)).collect();
        let client_ids: Vec<_> =
            (0..problem.client_count()).map(|client| problem.client_id(client)).collect();
        let known = Known { problem, sites: index(&site_ids)?, clients: index(&client_ids)?, mark };
        let Found { open, assignments } = match contents {
            Contents::Json { name, text } => json::read(&name, &text, &known)?,
            Contents::Grid(grid) => table::read(*grid, &known, &mut notes)?,
            matrix => table::read(formats::into_grid(matrix)?, &known, &mut notes)?,
        };
        let has_assignments = assignments.is_some();
        Ok(GivenPlan {
            plan: Plan::new(open, assignments.unwrap_or_default()),
            has_assignments,
            file,
            notes,
        })
    }
}

fn index<'a>(ids: &'a [Cow<str>]) -> Result<Index<'a>, Error> {
    Index::new(ids.iter().map(|id| &**id)).map_err(|(first, _)| {
        Error::Usage(format!(
            "no plan can be read: the problem has the id {} twice",
            quoted(&ids[first])
        ))
    })
}

struct Found {
    open: Vec<usize>,
    assignments: Option<Vec<Assignment>>,
}

/// The problem that a plan's ids must belong to, and the decimal mark given for its tables.
struct Known<'a> {
    problem: &'a Problem,
    sites: Index<'a>,
    clients: Index<'a>,
    mark: Option<DecimalMark>,
}

impl Known<'_> {
    fn position(&self, side: Side, id: &str) -> Result<usize, String> {
        let index = if side == Side::Site { &self.sites } else { &self.clients };
        index.get(id).ok_or_else(|| {
            format!("the problem has no {} {}{}", side.noun(), quoted(id), index.hint(id))
        })
    }

    /// As [`position`](Self::position), for a cell that may have been guarded against spreadsheets.
    fn position_in_cell(&self, side: Side, cell: &str) -> Result<usize, String> {
        let unguarded = unguarded(cell).and_then(|id| self.position(side, id).ok());
        unguarded.map_or_else(|| self.position(side, cell), Ok)
    }

    /// The share that a row gives outright or as an amount; all of the client if it does neither.
    fn share(&self, client: usize, share: Option<f64>, amount: Option<f64>) -> f64 {
        let demand = self.problem.demand(client);
        share.or(amount.filter(|_| demand > 0.0).map(|amount| amount / demand)).unwrap_or(1.0)
    }
}
