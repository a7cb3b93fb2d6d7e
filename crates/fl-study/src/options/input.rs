//! Where a problem comes from, and how its files are to be read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ArgGroup;
use fl_core::{Metric, Stop};
use fl_io::{DecimalMark, Format, Frame, HiddenRows, Input, Span, Tables, Unit, Watcher};

use super::distance::span;
use super::network::NetworkTables;
use super::parsers::one_of;
use super::periods::PeriodTables;
use crate::error::Error;
use crate::session::Session;

#[derive(Debug, Clone, PartialEq, clap::Args)]
#[command(next_help_heading = "Input")]
#[command(group = ArgGroup::new("input").required(true).multiple(true))]
#[command(group = ArgGroup::new("places").multiple(true))]
#[command(group = ArgGroup::new("pairs"))]
#[command(group = ArgGroup::new("network"))]
pub(crate) struct InputOptions {
    /// A benchmark file, in place of tables
    #[arg(group = "input", conflicts_with_all = ["places", "clients", "pairs"])]
    file: Option<PathBuf>,
    /// The places that could open: CSV, book.xlsx#Sheet, a GIS layer or Parquet [default: those
    /// in --costs, else one at each client]
    #[arg(long, value_name = "TABLE", groups = ["input", "places"])]
    sites: Option<PathBuf>,
    /// More sites, which all must stay open
    #[arg(long, value_name = "TABLE", group = "places")]
    existing: Option<PathBuf>,
    /// Those to be served [default: those in --costs]
    #[arg(long, value_name = "TABLE", group = "input")]
    clients: Option<PathBuf>,
    /// Each allowed pair's distance or cost, long or wide [default: from coordinates]
    #[arg(long, value_name = "TABLE", groups = ["input", "pairs"])]
    costs: Option<PathBuf>,
    /// In place of --costs: serving is optional, and prizes less fixed costs are maximised
    #[arg(long, value_name = "TABLE", groups = ["input", "pairs"])]
    prizes: Option<PathBuf>,
    /// In place of --costs: links between ids, with the columns from, to, cost and oneway
    #[arg(long, value_name = "TABLE", group = "network", requires = "clients")]
    #[arg(conflicts_with_all = ["costs", "prizes", "metric", "rounding", "detour", "speed", "candidate"])]
    links: Option<PathBuf>,
    /// Sum the clients, of a GeoTIFF or a table, into squares of about this side, as in 1km
    #[arg(long, value_name = "D", requires = "clients", value_parser = span)]
    #[arg(conflicts_with_all = ["costs", "prizes", "links"])]
    cell_size: Option<Span>,
    /// Without --sites: a candidate at the heaviest client of each square of about this side
    #[arg(long, value_name = "D", requires = "clients", value_parser = span)]
    #[arg(conflicts_with_all = ["sites", "costs", "prizes", "links"])]
    candidates_every: Option<Span>,
    /// Polygons, such as districts, that give each client the column zone by where it lies
    #[arg(long, value_name = "LAYER", requires = "clients")]
    zones: Option<PathBuf>,
    /// The least and the most open sites in each group: columns group, min_open and max_open
    #[arg(long, value_name = "TABLE", conflicts_with = "file")]
    groups: Option<PathBuf>,
    /// The plants or ports that the sites' goods come from [default: those in --inbound]
    #[arg(long, value_name = "TABLE", conflicts_with = "file")]
    suppliers: Option<PathBuf>,
    /// Each allowed supplier and site's distance or cost, long or wide [default: from coordinates]
    #[arg(long, value_name = "TABLE", conflicts_with = "file")]
    inbound: Option<PathBuf>,
    /// Which column is which, as in id=Name,fixed_cost=Rent
    #[arg(long, value_name = "LIST", requires = "places")]
    site_columns: Vec<String>,
    /// Which column is which, where --existing is headed otherwise than --sites
    #[arg(long, value_name = "LIST", requires = "existing")]
    existing_columns: Vec<String>,
    /// Which column is which, as in id=NAME,demand=POP2000
    #[arg(long, value_name = "LIST", requires = "clients")]
    client_columns: Vec<String>,
    /// Which column is which, as in site=From,client=To,cost=Minutes
    #[arg(long, value_name = "LIST", requires = "pairs")]
    cost_columns: Vec<String>,
    /// Which column is which, as in from=A,to=B,cost=Length
    #[arg(long, value_name = "LIST", requires = "links")]
    link_columns: Vec<String>,
    /// Which column names the zones, as in name=ADM2_EN
    #[arg(long, value_name = "LIST", requires = "zones")]
    zone_columns: Vec<String>,
    /// Which column is which, as in group=Country,min_open=Least
    #[arg(long, value_name = "LIST", requires = "groups")]
    group_columns: Vec<String>,
    /// Which column is which, as in id=Plant,capacity=Output
    #[arg(long, value_name = "LIST", requires = "suppliers")]
    supplier_columns: Vec<String>,
    /// Which column is which, as in supplier=From,site=To,cost=Km
    #[arg(long, value_name = "LIST", requires = "inbound")]
    inbound_columns: Vec<String>,
    /// The matrix has no ids, or has them along one edge: it follows the tables' order
    #[arg(long, requires = "pairs")]
    costs_by_position: bool,
    /// The costs' rows, or the first of each pair's two ids, are the sites
    #[arg(long, requires = "pairs", conflicts_with = "sites_across")]
    sites_down: bool,
    /// The costs' columns, or the second of each pair's two ids, are the sites
    #[arg(long, requires = "pairs")]
    sites_across: bool,
    /// What the costs are counted in, such as km, min or money; or x and y of no known system
    #[arg(long, value_name = "UNIT", conflicts_with = "file")]
    cost_unit: Option<Unit>,
    /// An empty demand or fixed cost is 0
    #[arg(long, conflicts_with = "file")]
    empty_as_zero: bool,
    /// Leave out the columns of these headings, in any table
    #[arg(long, value_name = "COLUMNS", conflicts_with = "file")]
    ignore: Vec<String>,
    /// What becomes of the rows that a workbook hides or filters out
    #[arg(long, value_name = "CHOICE", conflicts_with = "file", value_parser = one_of(HIDDEN_ROWS))]
    hidden_rows: Option<HiddenRows>,
    /// Client rows that share an id are one client, and a plan's rows for one pair add up
    #[arg(long, conflicts_with = "file")]
    sum_repeated: bool,
    /// Leave out the rows that have no coordinates, and list them
    #[arg(long, conflicts_with = "file")]
    skip_unplaced: bool,
    /// Leave out the clients that no site may serve, and list them
    #[arg(long)]
    pub(crate) skip_unreachable: bool,
    /// The coordinate system of sites whose table names none, as in EPSG:27700
    #[arg(long, value_name = "CRS", requires = "places")]
    site_crs: Option<String>,
    /// The coordinate system of clients whose table names none
    #[arg(long, value_name = "CRS", requires = "clients")]
    client_crs: Option<String>,
    /// The decimal mark, for tables in which 1.234 could be read either way
    #[arg(long, value_name = "MARK", conflicts_with = "file", value_parser = one_of(MARKS))]
    decimal: Option<DecimalMark>,
    /// The encoding of tables that are not UTF-8, as in windows-1251 [default: detected]
    #[arg(long, value_name = "NAME", conflicts_with = "file")]
    encoding: Option<String>,
    /// The benchmark file's layout [default: detected, where the file leaves no doubt]
    #[arg(long, requires = "file", conflicts_with_all = ["places", "clients", "pairs"])]
    #[arg(value_parser = one_of(Format::ALL.iter().map(|&format| (format.name(), format))))]
    format: Option<Format>,
    /// How coordinates become distances [default: great-circle km for lat/lon; else euclidean,
    /// unless the projection stretches lengths]
    #[arg(long, value_parser = one_of(METRICS))]
    pub(super) metric: Option<Metric>,
    #[command(flatten)]
    periods: PeriodTables,
    #[command(flatten)]
    supply: NetworkTables,
}

const METRICS: [(&str, Metric); 4] = [
    ("great-circle", Metric::GreatCircle),
    ("euclidean", Metric::Euclidean),
    ("manhattan", Metric::Manhattan),
    ("chebyshev", Metric::Chebyshev),
];
const HIDDEN_ROWS: [(&str, HiddenRows); 2] =
    [("keep", HiddenRows::Keep), ("skip", HiddenRows::Skip)];
const MARKS: [(&str, DecimalMark); 2] =
    [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];

impl InputOptions {
    pub(crate) fn validate(&self) -> Result<(), Error> {
        match self.file.as_ref().filter(|file| file.extension().is_some_and(|end| end == "toml")) {
            Some(file) => Err(Error::Usage(format!(
                "{} is a study file: give it to facloc run or facloc explore",
                file.display()
            ))),
            None => Ok(()),
        }
    }

    /// Reads the files, unless they have been read under options that serve.
    pub(crate) fn read(
        &self,
        options: &fl_io::Options,
        session: &Session,
        stop: &Stop,
    ) -> Result<Input, Error> {
        let (cache, observer) = (&session.cache, Arc::clone(&session.observer));
        let tell = move |done, all| observer.routing("reading the raster", done, all);
        let serves = |(files, first): &(Self, fl_io::Options)| {
            files == self && first.reading_serves(options)
        };
        if let Some(input) = cache.find::<_, Input>(serves) {
            return Ok(input.with_options(options)?);
        }
        let input = cache.get_or_make((self.clone(), options.clone()), || match &self.file {
            Some(file) => fl_io::read_benchmark_until(file, self.format, options, stop),
            None => {
                let tables = self.tables(&session.frames).with_watcher(Watcher(Arc::new(tell)));
                fl_io::read_tables(&tables, options)
            }
        });
        session.observer.routing_ended();
        Ok(Input::clone(&*input?))
    }

    /// Lets a table of the distances between sites name the places, where nothing else does.
    /// Returns whether it does.
    pub(crate) fn or_with_costs(&mut self, table: &Path, columns: &[String]) -> bool {
        let others = [&self.file, &self.clients, &self.costs, &self.prizes];
        let is_alone = others.iter().all(|it| it.is_none());
        if is_alone {
            (self.costs, self.cost_columns, self.sites_down) =
                (Some(table.into()), columns.to_vec(), true);
        }
        is_alone
    }

    /// A table of pairs whose direction does not matter, to be read as the other tables are.
    pub(crate) fn for_pairs_alone(
        &self,
        frames: &[(PathBuf, Frame)],
        path: &Path,
        columns: &str,
    ) -> Tables {
        let tables =
            Tables::default().with_costs(path).with_cost_columns(columns).with_sites_down(true);
        let tables = tables.with_hidden_rows(self.hidden_rows).with_decimal_mark(self.decimal);
        let tables = self.encoding.iter().fold(tables, Tables::with_encoding);
        frames.iter().fold(tables, |tables, (name, frame)| tables.with_frame(name, frame.clone()))
    }

    fn tables(&self, frames: &[(PathBuf, Frame)]) -> Tables {
        let mut tables = Tables::default()
            .with_site_columns(self.site_columns.join(","))
            .with_client_columns(self.client_columns.join(","))
            .with_cost_columns(self.cost_columns.join(","))
            .with_existing_columns(self.existing_columns.join(","))
            .with_group_columns(self.group_columns.join(","))
            .with_supplier_columns(self.supplier_columns.join(","))
            .with_inbound_columns(self.inbound_columns.join(","))
            .with_costs_by_position(self.costs_by_position)
            .with_cost_unit(self.cost_unit)
            .with_empty_as_zero(self.empty_as_zero)
            .with_ignored(self.ignore.join(","))
            .with_hidden_rows(self.hidden_rows)
            .with_sites_down(self.sites_down)
            .with_sites_across(self.sites_across)
            .with_sum_repeated(self.sum_repeated)
            .with_skip_unplaced(self.skip_unplaced)
            .with_cell_size(self.cell_size)
            .with_candidates_every(self.candidates_every)
            .with_decimal_mark(self.decimal);
        for (name, frame) in frames {
            tables = tables.with_frame(name, frame.clone());
        }
        tables = self.site_crs.iter().fold(tables, Tables::with_site_crs);
        tables = self.client_crs.iter().fold(tables, Tables::with_client_crs);
        if let Some(links) = &self.links {
            tables = tables.with_links(links, self.link_columns.join(","));
        }
        if let Some(zones) = &self.zones {
            tables = tables.with_zones(zones, self.zone_columns.join(","));
        }
        tables = self.supply.add_to(self.periods.add_to(tables));
        tables = self.groups.iter().fold(tables, Tables::with_groups);
        tables = self.suppliers.iter().fold(tables, Tables::with_suppliers);
        tables = self.inbound.iter().fold(tables, Tables::with_inbound);
        tables = self.existing.iter().fold(tables, Tables::with_existing);
        tables = self.encoding.iter().fold(tables, Tables::with_encoding);
        tables = self.sites.iter().fold(tables, Tables::with_sites);
        tables = self.clients.iter().fold(tables, Tables::with_clients);
        tables = self.costs.iter().fold(tables, Tables::with_costs);
        self.prizes.iter().fold(tables, Tables::with_prizes)
    }
}
