//! Where a problem comes from, and how its files are to be read.

use std::path::PathBuf;

use clap::ArgGroup;
use fl_core::Metric;
use fl_io::{DecimalMark, Format, Input, Tables};

use super::parsers::one_of;
use crate::cache::Cache;
use crate::error::Error;

#[derive(Debug, Clone, PartialEq, clap::Args)]
#[command(next_help_heading = "Input")]
#[command(group = ArgGroup::new("input").required(true).multiple(true))]
#[command(group = ArgGroup::new("pairs"))]
pub(crate) struct InputOptions {
    /// A benchmark file, in place of tables
    #[arg(group = "input", conflicts_with_all = ["sites", "clients", "pairs"])]
    file: Option<PathBuf>,
    /// The places that could open: CSV, TSV, GeoJSON or book.xlsx#Sheet [default: those in
    /// --costs, else one at each client]
    #[arg(long, value_name = "TABLE")]
    sites: Option<PathBuf>,
    /// Those to be served [default: those in --costs]
    #[arg(long, value_name = "TABLE", group = "input")]
    clients: Option<PathBuf>,
    /// Each allowed pair's distance or cost, long or wide [default: from coordinates]
    #[arg(long, value_name = "TABLE", groups = ["input", "pairs"])]
    costs: Option<PathBuf>,
    /// In place of --costs: serving is optional, and prizes less fixed costs are maximised
    #[arg(long, value_name = "TABLE", groups = ["input", "pairs"])]
    prizes: Option<PathBuf>,
    /// Which column is which, as in id=Name,fixed_cost=Rent
    #[arg(long, value_name = "LIST", requires = "sites")]
    site_columns: Vec<String>,
    /// Which column is which, as in id=NAME,demand=POP2000
    #[arg(long, value_name = "LIST", requires = "clients")]
    client_columns: Vec<String>,
    /// Which column is which, as in site=From,client=To,cost=Minutes
    #[arg(long, value_name = "LIST", requires = "pairs")]
    cost_columns: Vec<String>,
    /// The decimal mark, for tables in which 1.234 could be read either way
    #[arg(long, value_name = "MARK", conflicts_with = "file", value_parser = one_of(MARKS))]
    decimal: Option<DecimalMark>,
    /// The code page of tables that are not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME", conflicts_with = "file")]
    encoding: Option<String>,
    /// The benchmark file's layout [default: detected, where the file leaves no doubt]
    #[arg(long, requires = "file", conflicts_with_all = ["sites", "clients", "pairs"])]
    #[arg(value_parser = one_of(Format::ALL.iter().map(|&format| (format.name(), format))))]
    format: Option<Format>,
    /// How coordinates become distances [default: great-circle km for lat/lon, else euclidean]
    #[arg(long, value_parser = one_of(METRICS))]
    pub(super) metric: Option<Metric>,
}

const METRICS: [(&str, Metric); 4] = [
    ("great-circle", Metric::GreatCircle),
    ("euclidean", Metric::Euclidean),
    ("manhattan", Metric::Manhattan),
    ("chebyshev", Metric::Chebyshev),
];
const MARKS: [(&str, DecimalMark); 2] =
    [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];

impl InputOptions {
    pub(crate) fn read(&self, options: &fl_io::Options, cache: &Cache) -> Result<Input, Error> {
        let input = cache.get_or_make((self.clone(), options.clone()), || match &self.file {
            Some(file) => fl_io::read_benchmark(file, self.format, options),
            None => fl_io::read_tables(&self.tables(), options),
        })?;
        Ok(Input::clone(&input))
    }

    fn tables(&self) -> Tables {
        let mut tables = Tables::default()
            .with_site_columns(self.site_columns.join(","))
            .with_client_columns(self.client_columns.join(","))
            .with_cost_columns(self.cost_columns.join(","))
            .with_decimal_mark(self.decimal);
        tables = self.encoding.iter().fold(tables, Tables::with_encoding);
        tables = self.sites.iter().fold(tables, Tables::with_sites);
        tables = self.clients.iter().fold(tables, Tables::with_clients);
        tables = self.costs.iter().fold(tables, Tables::with_costs);
        self.prizes.iter().fold(tables, Tables::with_prizes)
    }
}
