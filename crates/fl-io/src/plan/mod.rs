//! Reads a plan to check or to start from.

mod json;
mod locations;
mod sizes;
mod table;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use fl_core::{Assignment, Plan, Problem, Shipment};

use crate::answer::unguarded;
use crate::columns::{Index, Side};
use crate::error::quoted;
use crate::formats::{self, Contents, Sources};
use crate::{DecimalMark, Error, Note};
pub use locations::NewSite;
use sizes::Sizes;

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

    /// False where the file does not say what the suppliers ship.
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
        let site_ids: Vec<_> =
            (0..problem.site_count()).map(|site| problem.site_id(site)).collect();
        let client_ids: Vec<_> =
            (0..problem.client_count()).map(|client| problem.client_id(client)).collect();
        let supplier_ids: Vec<_> =
            (0..problem.suppliers().len()).map(|at| problem.supplier_id(at)).collect();
        let sites = match problem.size_sets() {
            [] => index(&site_ids)?,
            _ => Index::of_first(site_ids.iter().map(|id| &**id)),
        };
        let (clients, suppliers) = (index(&client_ids)?, index(&supplier_ids)?);
        let known = Known { problem, sites, clients, suppliers, mark, sums_repeats };
        let mut found = match contents {
            Contents::Json { name, text } => json::read(&name, &text, &known)?,
            Contents::Grid(grid) => table::read(*grid, &known, &mut notes)?,
            matrix => table::read(formats::into_grid(matrix)?, &known, &mut notes)?,
        };
        // An answer lists a client of no demand with its nearest site, even one beyond its limit.
        let is_a_trip = |part: &Assignment| {
            !problem.is_empty_client(part.client)
                || problem.allowed_distance(part.site, part.client).is_some()
        };
        found.assignments.iter_mut().for_each(|parts| parts.retain(is_a_trip));
        let assignments = found.assignments.as_deref().unwrap_or_default();
        let sites_without_size = found.sizes.fill_in(problem, &found.open, assignments);
        if let Some(&site) = sites_without_size.first().filter(|_| found.assignments.is_some()) {
            let (name, label) = (file.display(), problem.site_label(site));
            notes.push(Note::remark(format!(
                "{name}: a site without a size has the cheapest that suits its load, as in {label}"
            )));
        }
        Ok(GivenPlan {
            has_assignments: found.assignments.is_some(),
            has_shipments: found.shipments.is_some(),
            may_omit_idle_sites: found.assignments.is_some() && !found.lists_open,
            plan: found.into_plan(),
            sites_without_size,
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

/// A site of several sizes stands at its first, and `sizes` says which is meant.
#[derive(Default)]
struct Found {
    open: Vec<usize>,
    /// Whether `open` was given beside the assignments.
    lists_open: bool,
    assignments: Option<Vec<Assignment>>,
    sizes: Sizes,
    open_suppliers: Vec<usize>,
    shipments: Option<Vec<Shipment>>,
}

impl Found {
    fn into_plan(self) -> Plan {
        let built = |site| self.sizes.of(site);
        let assignments = self
            .assignments
            .iter()
            .flatten()
            .map(|it| Assignment::new(built(it.site), it.client, it.share));
        let shipments = self
            .shipments
            .iter()
            .flatten()
            .map(|it| Shipment::new(it.supplier, built(it.site), it.amount));
        Plan::new(self.open.iter().copied().map(built), assignments)
            .with_shipments(self.open_suppliers.iter().copied(), shipments)
    }
}

/// The problem that a plan's ids must belong to, and the decimal mark given for its tables.
struct Known<'a> {
    problem: &'a Problem,
    sites: Index<'a>,
    clients: Index<'a>,
    suppliers: Index<'a>,
    mark: Option<DecimalMark>,
    sums_repeats: bool,
}

impl Known<'_> {
    fn position(&self, side: Side, id: &str) -> Result<usize, String> {
        let index = match side {
            Side::Site => &self.sites,
            Side::Client => &self.clients,
            Side::Supplier => &self.suppliers,
        };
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
