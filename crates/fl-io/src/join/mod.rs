//! The last stage of reading: a planner's tables are joined by id into a problem.
//!
//! | Module | Makes |
//! | --- | --- |
//! | `roster` | the columns and ids of one table of sites or clients |
//! | `places` | the points of all those tables, in one coordinate system |
//! | `list` | the sites or the clients as plain columns, whichever tables they came from |
//! | `pairs` | the cost table, in its own ids |
//! | `direction` | which of its edges is the sites |
//! | `matching` | the cost table in the lists' positions |
//! | `assembly` | the problem |

mod assembly;
mod direction;
mod list;
mod matching;
mod pairs;
mod places;
mod reading;
mod request;
mod roster;

use std::path::Path;

use crate::columns::{Named, Side, Table};
use crate::{Error, Input, Note, Options};
use assembly::Parts;
use list::List;
use matching::Join;
use pairs::{CostTable, Pairs};
use places::{Places, Space};
use reading::Reading;
pub use request::Tables;
use roster::Roster;

/// Reads the tables and joins them by id.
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
    options.validate(tables.prizes.is_some())?;
    tables.refuse_misuse(options)?;
    let reading = &mut Reading::new(tables, options)?;

    let opened = open_rosters(reading)?;
    let mut rosters = on_each(opened.each_ref().map(Option::as_ref), |opened| {
        Roster::new(opened.side, &opened.table, &opened.named, opened.are_required, reading)
    })?;
    let costs = tables.pairs().map(|path| open_costs(path, &rosters, reading)).transpose()?;
    let known: Vec<&Roster> = rosters.iter().flatten().collect();
    let pairs = costs.as_ref().map(|costs| Pairs::read(costs, &known, reading)).transpose()?;
    if let Some(pairs) = &pairs {
        for roster in rosters.iter_mut().flatten() {
            roster.adopt_id_from(&pairs.ids_for(roster.side), &mut reading.notes);
        }
    }

    let (space, lists) = listed(rosters.each_ref().map(Option::as_ref), reading)?;
    let parts = match pairs {
        Some(pairs) => with_costs(lists, pairs, &space, reading)?,
        None => with_coordinates(lists, &space, reading)?,
    };
    parts.assemble(&space, reading)
}

/// One thing for each table that lists places: the sites, the existing sites, and the clients.
type Each<T> = [Option<T>; 3];

fn on_each<T, U>(
    each: Each<T>,
    mut step: impl FnMut(T) -> Result<U, Error>,
) -> Result<Each<U>, Error> {
    let mut step = |item: Option<T>| item.map(&mut step).transpose();
    let [sites, existing, clients] = each;
    Ok([step(sites)?, step(existing)?, step(clients)?])
}

struct Opened {
    side: Side,
    table: Table,
    named: Named,
    are_required: bool,
}

fn open_rosters(reading: &mut Reading) -> Result<Each<Opened>, Error> {
    let request = reading.request;
    let site_columns = ("--site-columns", &request.site_columns);
    let client_columns = ("--client-columns", &request.client_columns);
    let shares_columns = request.existing_columns.is_empty();
    let own_columns = ("--existing-columns", &request.existing_columns);
    let existing_columns = if shares_columns { site_columns } else { own_columns };
    let wanted = [
        request.sites.as_ref().map(|path| (path, Side::Site, site_columns, false)),
        request.existing.as_ref().map(|path| (path, Side::Site, existing_columns, true)),
        request.clients.as_ref().map(|path| (path, Side::Client, client_columns, false)),
    ];
    on_each(wanted, |(path, side, (flag, columns), are_required)| {
        let mut named = Named::parse(flag, columns, &roster::roles(side))?;
        let table = roster::open(path, side, &named, reading)?;
        if are_required && shares_columns && request.sites.is_some() {
            named = named.among(own_columns.0, &table.headings);
        }
        Ok(Opened { side, table, named, are_required })
    })
}

fn open_costs(
    path: &Path,
    rosters: &Each<Roster>,
    reading: &mut Reading,
) -> Result<CostTable, Error> {
    let sides = [Side::Site, Side::Client];
    let named =
        Named::parse("--cost-columns", &reading.request.cost_columns, &pairs::roles(sides))?;
    let contents = reading.contents(path)?;
    CostTable::new(contents, sides, named, &Vec::from_iter(rosters.iter().flatten()), reading)
}

/// The tables' rows as lists, with their points in one space.
fn listed<'a>(
    rosters: Each<&'a Roster<'a>>,
    reading: &mut Reading,
) -> Result<(Space, Each<List<'a>>), Error> {
    let mut lists = on_each(rosters, |roster| List::read(roster, reading))?;
    let mut places = on_each(rosters, |roster| Places::read(roster, reading))?.map(Option::flatten);
    let space = Space::common_to(places.iter_mut().flatten().collect(), reading)?;
    for (list, places) in lists.iter_mut().zip(places) {
        let Some(unplaced) = list.take() else { continue };
        let placed =
            unplaced.with_points(places.filter(|_| space.is_mapped()).map(Places::into_points));
        *list = Some(placed.with_repeats_summed(reading)?);
    }
    Ok((space, lists))
}

fn with_coordinates<'a>(
    [sites, existing, clients]: Each<List<'a>>,
    space: &Space,
    reading: &mut Reading,
) -> Result<Parts<'a>, Error> {
    let clients = clients.ok_or_else(|| Error::Usage("give --clients".into()))?;
    let clients = clients.placed(reading)?;
    let sites = sites.unwrap_or_else(|| {
        reading.notes.push(Note::remark("there is a site at each client".into()));
        clients.as_sites()
    });
    let sites = sites.with_existing(existing, space, reading)?.placed(reading)?;
    Ok(Parts { sites, clients, join: None })
}

fn with_costs<'a>(
    [sites, existing, clients]: Each<List<'a>>,
    pairs: Pairs<'a>,
    space: &Space,
    reading: &mut Reading,
) -> Result<Parts<'a>, Error> {
    let (sites, later) = match sites {
        Some(sites) => (Some(sites.with_existing(existing, space, reading)?), None),
        None => (None, existing),
    };
    let mut join = Join::new(pairs, [sites.as_ref(), clients.as_ref()], later.as_ref(), reading)?;
    let mut clients = clients.map_or_else(|| join.list(1), Ok)?;
    let mut sites = match sites {
        Some(sites) => sites,
        None => join.list(0)?.placed_among(&clients).with_existing(later, space, reading)?,
    };
    join.place([&mut sites, &mut clients], &mut reading.notes)?;
    Ok(Parts { sites, clients, join: Some(join) })
}
