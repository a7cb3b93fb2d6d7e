//! The last stage of reading: a planner's tables are joined by id into a problem.
//!
//! | Module | Makes |
//! | --- | --- |
//! | `roster` | the columns and ids of one table of sites, clients or suppliers |
//! | `demand` | the periods, futures and products, and the amounts in each |
//! | `places` | the points of all those tables, in one coordinate system |
//! | `list` | the sites or the clients as plain columns, whichever tables they came from |
//! | `units`, `conversion` | the figures of all the tables, in the demand's unit |
//! | `pairs` | the cost table, in its own ids |
//! | `direction` | which of its edges is the sites, for which `routed` reads a router's points |
//! | `matching` | the cost table in the lists' positions |
//! | `links` | the table of links, with a node for each member |
//! | `supply` | the suppliers, and their distances to the sites |
//! | `lanes` | the table of lanes, in the lists' positions |
//! | `handling` | the terms of sites and suppliers for each product |
//! | `measures` | the columns that `--limit` names |
//! | `network` | the problem's lanes or tiers, terms and measures |
//! | `groups` | the limits on groups of sites |
//! | `zones` | the zone that each client lies in |
//! | `own` | the client columns, and the rows behind each site and client |
//! | `assembly` | the problem |

mod assembly;
mod conversion;
mod demand;
mod direction;
mod groups;
mod handling;
mod lanes;
mod links;
mod list;
mod listing;
mod matching;
mod measures;
mod network;
mod own;
mod pairs;
mod places;
mod reading;
mod request;
mod roster;
mod routed;
mod supply;
mod units;
mod zones;

use std::path::Path;
use std::sync::Arc;

use crate::columns::{Named, Side, Table, Words, role};
use crate::error::listed;
use crate::{Error, Input, Note, Options};
use assembly::Parts;
use conversion::{convert_rates, in_one_unit};
use demand::Demand;
use lanes::LaneTable;
pub use links::LinkTable;
use list::List;
use matching::Join;
use pairs::{Asked, CostTable, Layout, Pairs};
pub use places::look_like_degrees;
use places::{Places, Space};
use reading::Reading;
pub use request::Tables;
use roster::Roster;
use supply::Supply;
pub(crate) use zones::ZONE;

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

    let zones = tables.zones.as_ref().map(|path| zones::read(path, reading)).transpose()?;
    reading.sources.zones = zones.map(Arc::new);
    let opened = open_rosters(reading)?;
    let (demand, lanes) = (demand::open(reading)?, lanes::open(reading)?);
    let lanes = lanes.as_ref().map(|opened| LaneTable::read(opened, reading)).transpose()?;
    reading.has_products |= opened[SUPPLIERS].as_ref().is_some_and(Opened::has_products);
    let mut rosters = on_each(opened.each_ref().map(Option::as_ref), |opened| {
        Roster::new(opened.side, &opened.table, &opened.named, opened.are_required, reading)
    })?;
    if rosters.iter().flatten().any(Roster::is_in_esri_layout) {
        rosters[CLIENTS].iter_mut().for_each(Roster::take_weight_as_demand);
    }
    if let [sites, existing, Some(clients), _] = &mut rosters {
        sites.iter_mut().chain(existing).for_each(|roster| roster.leave_radius_to(clients));
    }
    let costs = open_pairs(tables.pairs(), OUTBOUND, &rosters, reading)?;
    let inbound = open_pairs(tables.inbound.as_deref(), INBOUND, &rosters, reading)?;
    let mut pairs = read_pairs(costs.as_ref(), OUTBOUND, &mut rosters, reading)?;
    let mut inbound = read_pairs(inbound.as_ref(), INBOUND, &mut rosters, reading)?;
    let demand = Demand::read(demand.as_ref(), rosters[CLIENTS].as_ref(), reading)?;
    let has_periods = demand.period_count() > 1 || options.later.has_periods;
    let mut both = Vec::from_iter(pairs.iter_mut().chain(&mut inbound));
    for roster in rosters.iter().flatten().filter(|roster| roster.side != Side::Client) {
        demand.refuse_names_in_roster(roster)?;
    }
    lanes.iter().try_for_each(|lanes| lanes.refuse_conditions(&demand))?;
    for pairs in &both {
        if let Layout::Long { columns, .. } = &pairs.layout {
            demand.refuse_names_in(columns)?;
        }
    }
    roster::opening::settle(&mut rosters, &mut both, has_periods)?;

    reading.keep_columns(rosters[CLIENTS].as_mut())?;
    let rosters = rosters.each_ref().map(Option::as_ref);
    let mut lists = on_each(rosters, |roster| {
        roster.review(rosters[CLIENTS], reading)?;
        List::read(roster, reading)
    })?;
    let (mut units, limits) = in_one_unit(&mut lists, &mut both, &demand, reading)?;
    let (space, mut lists) = placed(lists, rosters, reading)?;
    let tabled = [pairs.as_ref(), inbound.as_ref()].map(|it| it.map(|pairs| pairs.measure.unit));
    let tabled = lanes.as_ref().and_then(LaneTable::unit).map_or(tabled, |it| [Some(Some(it)); 2]);
    convert_rates(&mut lists, tabled, &space, reading)?;
    let [sites, existing, clients, suppliers] = on_each(lists, |list| {
        list.with_repeats_summed(reading)?.with_sizes_unfolded(reading)?.with_sizes_gathered()
    })?;
    let lists = [sites, existing, clients];
    let mut parts = match (pairs, &lanes) {
        (Some(pairs), _) => with_costs(lists, pairs, &demand, &space, reading)?,
        (_, Some(lanes)) => {
            with_lanes(lists, (lanes, suppliers.as_ref()), &demand, &space, reading)?
        }
        _ => with_coordinates(lists, &demand, &space, reading)?,
    };
    parts.supply = Supply::new(suppliers, inbound, &mut parts.sites, &space, reading)?;
    parts.assemble((&demand, lanes), (&mut units, limits), &space, reading)
}

/// Who serves, and who is served, in the two tables of pairs.
const OUTBOUND: [Side; 2] = [Side::Site, Side::Client];
const INBOUND: [Side; 2] = [Side::Supplier, Side::Site];

/// One thing for each table that lists places: the sites, the existing sites, the clients, and
/// the suppliers.
type Each<T> = [Option<T>; 4];
const CLIENTS: usize = 2;
const SUPPLIERS: usize = 3;

fn on_each<T, U>(
    each: Each<T>,
    mut step: impl FnMut(T) -> Result<U, Error>,
) -> Result<Each<U>, Error> {
    let mut step = |item: Option<T>| item.map(&mut step).transpose();
    let [sites, existing, clients, suppliers] = each;
    Ok([step(sites)?, step(existing)?, step(clients)?, step(suppliers)?])
}

struct Opened {
    side: Side,
    table: Arc<Table>,
    named: Named,
    are_required: bool,
}

impl Opened {
    fn has_products(&self) -> bool {
        let Self { table, named, .. } = self;
        let is_called = |at: usize| Words::new(&table.headings[at]).is_just(role::PRODUCT.usual);
        let is_read = |at| is_called(at) && !table.ignored.contains(&at);
        named.heading(&role::PRODUCT).is_some()
            || (!named.has(&role::PRODUCT) && (0..table.headings.len()).any(is_read))
    }
}

fn open_rosters(reading: &mut Reading) -> Result<Each<Opened>, Error> {
    let request = reading.request;
    let site_columns = ("--site-columns", &request.site_columns);
    let client_columns = ("--client-columns", &request.client_columns);
    let supplier_columns = ("--supplier-columns", &request.supplier_columns);
    let shares_columns = request.existing_columns.is_empty();
    let own_columns = ("--existing-columns", &request.existing_columns);
    let existing_columns = if shares_columns { site_columns } else { own_columns };
    let wanted = [
        request.sites.as_ref().map(|path| (path, Side::Site, site_columns, false)),
        request.existing.as_ref().map(|path| (path, Side::Site, existing_columns, true)),
        request.clients.as_ref().map(|path| (path, Side::Client, client_columns, false)),
        request.suppliers.as_ref().map(|path| (path, Side::Supplier, supplier_columns, false)),
    ];
    on_each(wanted, |(path, side, (flag, columns), are_required)| {
        let mut named = Named::parse(flag, columns, &roster::roles(side))?;
        let table = Arc::new(roster::open(path, side, &named, reading)?);
        reading.own.tables.push(Arc::clone(&table));
        if are_required && shares_columns && request.sites.is_some() {
            named = named.among(own_columns.0, &table.headings);
        }
        Ok(Opened { side, table, named, are_required })
    })
}

fn on_sides<'r, 'a>(sides: [Side; 2], rosters: &'r Each<Roster<'a>>) -> Vec<&'r Roster<'a>> {
    rosters.iter().flatten().filter(|roster| sides.contains(&roster.side)).collect()
}

fn open_pairs(
    path: Option<&Path>,
    sides: [Side; 2],
    rosters: &Each<Roster>,
    reading: &mut Reading,
) -> Result<Option<CostTable>, Error> {
    let Some(path) = path else { return Ok(None) };
    let (flag, columns) = match sides {
        INBOUND => ("--inbound-columns", &reading.request.inbound_columns),
        _ => ("--cost-columns", &reading.request.cost_columns),
    };
    let named = Named::parse(flag, columns, &pairs::roles(sides))?;
    let contents = reading.contents(path)?;
    let asked = Asked::new(sides, rosters[CLIENTS].as_ref(), reading);
    CostTable::new(contents, sides, named, asked, &on_sides(sides, rosters), reading).map(Some)
}

/// Also lets the pairs' ids settle which column holds those of each roster.
fn read_pairs<'a>(
    table: Option<&'a CostTable>,
    sides: [Side; 2],
    rosters: &mut Each<Roster<'a>>,
    reading: &mut Reading,
) -> Result<Option<Pairs<'a>>, Error> {
    let Some(table) = table else { return Ok(None) };
    let pairs = Pairs::read(table, &on_sides(sides, rosters), reading)?;
    // The sites' ids are not taken from the inbound table once the costs have been joined by them.
    let is_free = |side: Side| sides == OUTBOUND || side == Side::Supplier || reading.measures();
    let free: Vec<Side> = sides.into_iter().filter(|&side| is_free(side)).collect();
    for roster in rosters.iter_mut().flatten().filter(|roster| free.contains(&roster.side)) {
        roster.adopt_id_from(&pairs.ids_for(roster.side), &mut reading.notes);
    }
    Ok(Some(pairs))
}

/// The lists, with their points in one space.
fn placed<'a>(
    mut lists: Each<List<'a>>,
    rosters: Each<&'a Roster<'a>>,
    reading: &mut Reading,
) -> Result<(Space, Each<List<'a>>), Error> {
    let mut places = on_each(rosters, |roster| Places::read(roster, reading))?.map(Option::flatten);
    let space = Space::common_to(places.iter_mut().flatten().collect(), reading)?;
    for ((list, mut places), roster) in lists.iter_mut().zip(places).zip(rosters) {
        let Some(roster) = roster else { continue };
        reading.keep_table(roster, places.as_mut())?;
        let points = places.filter(|_| space.is_mapped()).map(Places::into_points);
        *list = list.take().map(|list| list.with_points(points));
    }
    Ok((space, lists))
}

fn with_coordinates<'a>(
    [sites, existing, clients]: [Option<List<'a>>; 3],
    demand: &Demand,
    space: &Space,
    reading: &mut Reading,
) -> Result<Parts<'a>, Error> {
    let Some(mut clients) = clients else {
        let (sites, existing) = if sites.is_some() { (sites, existing) } else { (existing, None) };
        let sites = sites.ok_or_else(|| Error::Usage("give --clients".into()))?;
        let sites = sites.with_existing(existing, space, reading)?.placed(reading)?;
        return Ok(Parts { clients: sites.as_clients(), sites, join: None, supply: None });
    };
    demand.give_to(&mut clients, reading)?;
    // Links need no coordinates.
    let placed = |list: List<'a>, reading: &mut Reading| {
        if reading.measures() { list.placed(reading) } else { Ok(list) }
    };
    let clients = placed(clients, reading)?.in_cells(space, reading)?;
    let sites = sites.map_or_else(|| clients.as_candidates(space, reading), Ok)?;
    let sites = placed(sites.with_existing(existing, space, reading)?, reading)?;
    Ok(Parts { sites, clients, join: None, supply: None })
}

/// A side that has no table is the places that the demand or the lanes name.
fn with_lanes<'a>(
    [sites, existing, clients]: [Option<List<'a>>; 3],
    (lanes, suppliers): (&LaneTable<'a>, Option<&List>),
    demand: &Demand<'a>,
    space: &Space,
    reading: &mut Reading,
) -> Result<Parts<'a>, Error> {
    let is_listed = sites.is_some() && clients.is_some();
    let [mut starts, mut ends] = if is_listed { Default::default() } else { lanes.places()? };
    for list in [&sites, &existing].into_iter().flatten() {
        let index = list.index();
        ends.retain(|id| index.get(id).is_none());
    }
    if let Some(index) = suppliers.map(List::index) {
        starts.retain(|id| index.get(id).is_none());
    }
    let mut named = |side: Side, ids: Vec<_>| {
        let (noun, names) = (side.noun(), listed(&ids, 5));
        if ids.is_empty() {
            return Err(Error::Usage(format!(
                "the lanes do not show which places are {noun}s; give --{noun}s"
            )));
        }
        reading.notes.push(Note::remark(format!("the {noun}s are {names}")));
        Ok(List::of_ids(side, ids))
    };
    let mut clients =
        clients.map_or_else(|| named(Side::Client, demand.client_ids().unwrap_or(ends)), Ok)?;
    let sites = match sites {
        Some(sites) => sites,
        None => named(Side::Site, starts)?.placed_among(&clients),
    };
    demand.give_to(&mut clients, reading)?;
    let sites = sites.with_existing(existing, space, reading)?;
    let mut kept = |list: List<'a>| {
        Ok::<_, Error>(list.kept(reading)?.map(|kept| list.select(&kept)).unwrap_or(list))
    };
    Ok(Parts { sites: kept(sites)?, clients: kept(clients)?, join: None, supply: None })
}

fn with_costs<'a>(
    [sites, existing, clients]: [Option<List<'a>>; 3],
    pairs: Pairs<'a>,
    demand: &Demand,
    space: &Space,
    reading: &mut Reading,
) -> Result<Parts<'a>, Error> {
    let (sites, later) = match sites {
        Some(sites) => (Some(sites.with_existing(existing, space, reading)?), None),
        None => (None, existing),
    };
    let mut join =
        Join::new(pairs, [sites.as_ref(), clients.as_ref()], later.as_ref(), space, reading)?;
    let mut clients = clients.map_or_else(|| join.list(1), Ok)?;
    demand.give_to(&mut clients, reading)?;
    let mut sites = match sites {
        Some(sites) => sites,
        None => join.list(0)?.placed_among(&clients).with_existing(later, space, reading)?,
    };
    join.place([&mut sites, &mut clients], reading)?;
    Ok(Parts { sites, clients, join: Some(join), supply: None })
}
