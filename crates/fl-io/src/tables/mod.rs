//! A planner's tables, joined by id into a problem.

mod assembly;
mod ids;
mod join;
mod members;
mod pairs;
mod points;
mod request;
mod roster;
mod totals;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use fl_core::{Metric, Objective, Problem};

use crate::grid::{self, Grid};
use crate::input::Locale;
use crate::options::unlimited_opening;
use crate::table::headings::Side;
use crate::table::{Named, Table};
use crate::{Error, Input, Note, Options};
pub(crate) use ids::Index;
use join::Join;
use pairs::Pairs;
pub(crate) use pairs::{claim_ends, is_end};
pub use request::Tables;
use roster::Roster;

/// What holds for all the tables, and what is gathered while reading them.
struct Reading {
    locale: Locale,
    /// Whether `x` and `y` go before `lat` and `lon` in a table that has both.
    prefers_plane: bool,
    notes: Vec<Note>,
    files: Vec<PathBuf>,
}

impl Reading {
    fn new(tables: &Tables, options: &Options) -> Result<Self, Error> {
        let code_page = tables.encoding.as_ref().map(|label| {
            Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                Error::Usage(format!(
                    "--encoding {label} is unknown; try windows-1250 or shift_jis"
                ))
            })
        });
        Ok(Self {
            locale: Locale { mark: tables.decimal_mark, code_page: code_page.transpose()? },
            prefers_plane: options.metric.is_some_and(|metric| metric != Metric::GreatCircle),
            notes: Vec::new(),
            files: Vec::new(),
        })
    }

    fn grid(&mut self, path: &Path) -> Result<Grid, Error> {
        let (file, contents) = grid::load(path, self.locale.code_page, &mut self.notes)?;
        self.files.push(file);
        let grid = contents.into_grid(&mut self.notes)?;
        if grid.len() == 0 { Err(grid.error("the table is empty")) } else { Ok(grid) }
    }
}

/// A table of sites or clients whose ids are settled.
struct Listed<'a> {
    roster: &'a Roster<'a>,
    ids: &'a [Cow<'a, str>],
    index: Index<'a>,
}

/// Reads up to three tables and joins them by id.
///
/// ```
/// use fl_io::{Options, Tables, read_tables};
///
/// let folder = tempfile::tempdir()?;
/// let towns = folder.path().join("towns.csv");
/// std::fs::write(&towns, "Name;Latitude;Longitude;Demand (t)\nLugo;43,01;-7,56;1.250\n")?;
///
/// let input = read_tables(&Tables::default().with_clients(towns), &Options::default())?;
/// assert_eq!(input.problem().site_id(0), "Lugo");
/// assert_eq!(input.problem().demand(0), 1250.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a table is unreadable, malformed or ambiguous, or the tables and options do not fit together.
pub fn read_tables(tables: &Tables, options: &Options) -> Result<Input, Error> {
    options.validate()?;
    refuse_misuse(tables, options)?;
    let options = match tables.prizes {
        Some(_) => &options.clone().with_objective(Objective::Profit),
        None => options,
    };
    let mut reading = Reading::new(tables, options)?;
    let problem = read(tables, options, &mut reading)?;
    reading.notes.extend(unlimited_opening(&problem));
    Ok(Input { problem, notes: reading.notes, files: reading.files, locale: reading.locale })
}

fn refuse_misuse(tables: &Tables, options: &Options) -> Result<(), Error> {
    let has_pairs = tables.costs.is_some() || tables.prizes.is_some();
    let is_about_money =
        matches!(options.objective, None | Some(Objective::Cost | Objective::Profit));
    let faults = [
        (tables.costs.is_some() && tables.prizes.is_some(), "give --costs or --prizes, not both"),
        (tables.clients.is_none() && !has_pairs, "give --clients, or --costs that name them"),
        (tables.prizes.is_some() && !is_about_money, "--prizes go with no other --objective"),
        (
            tables.prizes.is_some() && options.max_distance.is_some(),
            "--max-distance cannot apply to --prizes",
        ),
        (
            options.metric.is_some() && has_pairs,
            "--metric does not apply beside --costs or --prizes",
        ),
        (tables.sites.is_none() && !tables.site_columns.is_empty(), "--site-columns needs --sites"),
        (
            tables.clients.is_none() && !tables.client_columns.is_empty(),
            "--client-columns needs --clients",
        ),
        (!has_pairs && !tables.cost_columns.is_empty(), "--cost-columns needs --costs or --prizes"),
    ];
    match faults.into_iter().find(|&(is_at_fault, _)| is_at_fault) {
        Some((_, cause)) => Err(Error::Usage(cause.into())),
        None => Ok(()),
    }
}

/// Applies `step` for the sites, then the clients, where there is a table of them.
fn on_both<T, U>(
    [sites, clients]: [Option<T>; 2],
    mut step: impl FnMut(Side, T) -> Result<U, Error>,
) -> Result<[Option<U>; 2], Error> {
    let sites = sites.map(|sites| step(Side::Site, sites)).transpose()?;
    Ok([sites, clients.map(|clients| step(Side::Client, clients)).transpose()?])
}

fn refs<T>(both: &[Option<T>; 2]) -> [Option<&T>; 2] {
    both.each_ref().map(Option::as_ref)
}

fn read(request: &Tables, options: &Options, reading: &mut Reading) -> Result<Problem, Error> {
    let site_names =
        Named::parse("--site-columns", &request.site_columns, &roster::roles(Side::Site))?;
    let client_names =
        Named::parse("--client-columns", &request.client_columns, &roster::roles(Side::Client))?;
    let cost_names = Named::parse("--cost-columns", &request.cost_columns, &pairs::ROLES)?;
    let names = |side: Side| side.pick(&site_names, &client_names);

    let paths = [request.sites.as_deref(), request.clients.as_deref()];
    let tables = on_both(paths, |side, path| roster::open(path, side, names(side), reading))?;
    let mut rosters =
        on_both(refs(&tables), |side, table| Roster::new(side, table, names(side), reading))?;
    let path = request.costs.as_deref().or(request.prizes.as_deref());
    let costs = path.map(|path| open_costs(path, &cost_names, &rosters, reading)).transpose()?;
    let pairs = costs.as_ref().map(|(table, is_wide)| match is_wide {
        true => Pairs::wide(table, reading),
        false => Pairs::long(table, &cost_names, reading),
    });
    let pairs = pairs.transpose()?;
    if let Some(pairs) = &pairs {
        let edges = pairs.edges.each_ref().map(|edge| &edge.ids[..]);
        for roster in rosters.iter_mut().flatten() {
            let own =
                if pairs.is_directed { roster.side.pick(&edges[..1], &edges[1..]) } else { &edges };
            roster.adopt_id_from(own, &mut reading.notes);
        }
    }

    let ids = on_both(refs(&rosters), |_, roster| Ok((roster, roster.ids())))?;
    let lists = on_both(refs(&ids), |_, (roster, ids)| {
        roster.describe(&mut reading.notes);
        Ok(Listed { roster, ids, index: roster.index(ids, reading)? })
    })?;
    let join = pairs.map(|pairs| Join::new(pairs, refs(&lists), &mut reading.notes)).transpose()?;
    assembly::assemble(refs(&lists), join.as_ref(), options, reading)
}

fn open_costs(
    path: &Path,
    named: &Named,
    rosters: &[Option<Roster>; 2],
    reading: &mut Reading,
) -> Result<(Table, bool), Error> {
    let is_id = |heading: &str| rosters.iter().flatten().any(|roster| roster.has_id(heading));
    pairs::open(reading.grid(path)?, named, is_id, &mut reading.notes)
}
