//! The answer as JSON, as tables and as a map layer.

mod access;
mod clients;
mod fairness;
mod geojson;
mod json;
mod layers;
mod locations;
mod rows;
mod tables;

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use fl_core::{Access, Account, Assessment, Leg, MeanPlan, Objective, Outcome, Problem};

pub use access::access_json;
pub use clients::FarPairs;
pub use json::{costs_json, horizon_json, mean_plan_json, violations_json};
pub use layers::{Layer, Layers};
pub(crate) use rows::ends;
pub use tables::ACCESS_COLUMNS;

pub(crate) use crate::sheet::unguarded;
use crate::sheet::{Entry, Sheet, write_workbook};
use crate::{Error, Input, Note, OutputFiles, parallel};

/// The versions of the plan file, which later versions go on reading. The second is for slices,
/// transfers and direct deliveries, which a reader of the first would take for another plan.
pub(crate) const FORMATS: [u32; 2] = [1, 2];

/// About how many cells all the files have for each client.
const CELLS_PER_CLIENT: usize = 50;

/// The outcome of a solve, ready to be written.
#[derive(Debug, Clone, Copy)]
pub struct Answer<'a> {
    problem: &'a Problem,
    outcome: &'a Outcome,
    account: Option<Account<'a>>,
    method: &'a str,
    seconds: f64,
    access: Option<&'a Access>,
    mean_plan: Option<&'a MeanPlan>,
    new_sites: Option<usize>,
    notes: &'a [Note],
    lists_clients: bool,
    name: Option<&'a str>,
    input: Option<&'a Input>,
    far_pairs: Option<&'a dyn FarPairs>,
}

impl<'a> Answer<'a> {
    /// What `method` found for `problem` in `seconds`.
    pub fn new(problem: &'a Problem, outcome: &'a Outcome, method: &'a str, seconds: f64) -> Self {
        Self {
            problem,
            outcome,
            account: Account::of(problem, outcome),
            method,
            seconds,
            access: None,
            mean_plan: None,
            new_sites: None,
            notes: &[],
            lists_clients: true,
            name: None,
            input: None,
            far_pairs: None,
        }
    }

    /// Writes a given plan that breaks a rule, which no outcome can hold, with its `violations`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_rejected(self, rejected: Option<Account<'a>>) -> Self {
        Self { account: self.account.or(rejected), ..self }
    }

    /// Says that the method itself placed the problem's last `count` sites, which adds `locations`.
    #[must_use]
    pub fn with_new_sites(self, count: impl Into<Option<usize>>) -> Self {
        Self { new_sites: count.into(), ..self }
    }

    /// Gives the plan's access, where that is known already or the problem lacks its far pairs.
    #[must_use]
    pub fn with_access(self, access: Option<&'a Access>) -> Self {
        Self { access, ..self }
    }

    /// Adds how the best plan for the mean demand fares over the futures.
    #[must_use]
    pub fn with_mean_plan(self, mean_plan: Option<&'a MeanPlan>) -> Self {
        Self { mean_plan, ..self }
    }

    /// Adds the warnings among `notes`, so that they stay with the answer.
    #[must_use]
    pub fn with_notes(self, notes: &'a [Note]) -> Self {
        Self { notes, ..self }
    }

    /// Names the scenario that it answers, in the JSON.
    #[must_use]
    pub fn with_name(self, name: &'a str) -> Self {
        Self { name: Some(name), ..self }
    }

    /// Leaves `assignments`, `unserved` and `direct`, which may be millions, out of the JSON.
    #[must_use]
    pub fn without_clients(self) -> Self {
        Self { lists_clients: false, ..self }
    }

    /// The name of every file that [`add_files`](Self::add_files) may write.
    pub const FILES: &'static [&'static str] = &[
        "plan.json",
        "plan.xlsx",
        "sites.csv",
        "assignments.csv",
        "unserved.csv",
        "clients.csv",
        "access.csv",
        "shipments.csv",
        "transfers.csv",
        "direct.csv",
        "loads.csv",
        "periods.csv",
        "futures.csv",
        "cost_to_serve.csv",
        "plan.geojson",
        "plan.gpkg",
    ];

    /// Those that it writes for `problem`.
    pub fn file_names(problem: &Problem) -> Vec<&'static str> {
        let is_written = |name: &&str| match *name {
            "access.csv" => !problem.client_columns().is_empty(),
            "plan.geojson" => problem.locations().is_some_and(|locations| locations.is_geographic),
            "plan.gpkg" => cfg!(feature = "gis") && problem.locations().is_some(),
            "shipments.csv" => problem.has_leg(Leg::Inbound),
            "transfers.csv" => problem.has_leg(Leg::Transfer),
            "direct.csv" => problem.has_leg(Leg::Direct),
            "loads.csv" => !(problem.futures().is_empty() && problem.products().is_empty()),
            "periods.csv" => !problem.periods().is_empty(),
            "futures.csv" => !problem.futures().is_empty(),
            "cost_to_serve.csv" => {
                matches!(problem.objective(), Objective::Cost | Objective::Profit)
            }
            _ => true,
        };
        Self::FILES.iter().copied().filter(is_written).collect()
    }

    /// Writes the JSON answer and a line break. Give it a buffered writer.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        json::write(self, &mut out)
    }

    /// Adds the plan's files to a set, in the [output folder](OutputFiles::claim) `folder`. Without
    /// a plan the tables have no rows.
    ///
    /// # Errors
    /// As [`OutputFiles::add`].
    pub fn add_files(
        &self,
        folder: impl AsRef<Path>,
        files: &mut OutputFiles,
    ) -> Result<(), Error> {
        let (names, path) =
            (Self::file_names(self.problem), |name: &str| folder.as_ref().join(name));
        files.claim(&folder);
        names.iter().try_for_each(|name| files.check(path(name)))?;
        let access = self.access();
        let answer = Answer { access: access.as_deref(), ..*self };
        // The workbook takes about as long as all the other files.
        let pack = || {
            let (mut sheets, mut bytes) = (answer.sheets_with_access(), Vec::new());
            sheets.insert(0, answer.summary());
            write_workbook(&sheets, &mut bytes).map(|()| bytes)
        };
        let cells = CELLS_PER_CLIENT * self.problem.client_count();
        let (added, workbook) =
            parallel::both(cells, || answer.add_plain_files(folder.as_ref(), files), pack);
        added.and_then(|()| files.add(path("plan.xlsx"), |out| out.write_all(&workbook?)))
    }

    fn sheets_with_access(&self) -> Vec<Sheet<'a>> {
        let mut sheets = self.sheets();
        sheets.extend(Sheet::of_access(None, self.access.map(|it| (Entry::Empty, it))));
        sheets
    }

    /// All but the workbook.
    fn add_plain_files(&self, folder: &Path, files: &mut OutputFiles) -> Result<(), Error> {
        let (names, path) = (Self::file_names(self.problem), |name: &str| folder.join(name));
        files.add(path("plan.json"), |out| json::write(self, out))?;
        for sheet in self.sheets_with_access() {
            let name = format!("{}.csv", sheet.name());
            if names.contains(&&*name) {
                files.add(path(&name), |out| sheet.write_csv(out))?;
            }
        }
        files.add(path("clients.csv"), |out| self.clients().write_csv(out))?;
        if names.contains(&"plan.geojson") {
            files.add(path("plan.geojson"), |out| geojson::write(self, out))?;
        }
        #[cfg(feature = "gis")]
        if let Some(layers) = self.layers() {
            files.add(path("plan.gpkg"), |out| layers.write_geopackage(out))?;
        }
        Ok(())
    }

    fn access(&self) -> Option<Cow<'a, Access>> {
        let own = || Some(Cow::Owned(Access::of(self.problem, self.account?.plan)));
        self.access.map(Cow::Borrowed).or_else(own)
    }

    fn warnings(&self) -> impl Iterator<Item = String> {
        self.notes.iter().filter(|note| note.is_warning()).map(Note::to_string)
    }

    fn assessment(&self) -> Option<&'a Assessment> {
        self.account.map(|account| account.assessment)
    }
}

fn has_sizes(problem: &Problem) -> bool {
    (0..problem.site_count()).any(|site| problem.size(site).is_some())
}
