//! Where a problem comes from, and the changes made to it.

use std::path::PathBuf;

use anyhow::Result;
use clap::ArgGroup;
use fl_core::{CostBasis, Metric, Objective, Sourcing};
use fl_io::{DecimalMark, Format, Input, Options, Tables};

use super::{format_names, one_of};
use crate::show;

/// `Open` is what `--open` takes: a count, or for `sweep` a range.
#[derive(clap::Args)]
pub(crate) struct ProblemFlags<Open: clap::Args = OpenFlag> {
    #[command(flatten)]
    source: Source,
    #[command(flatten, next_help_heading = "Model")]
    pub(crate) count: Open,
    #[command(flatten)]
    rules: Rules,
}

#[derive(clap::Args)]
pub(crate) struct OpenFlag {
    /// Open exactly this many sites, required ones included
    #[arg(long, value_name = "N")]
    pub(crate) open: Option<usize>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
#[command(group = ArgGroup::new("input").required(true).multiple(true))]
#[command(group = ArgGroup::new("pairs"))]
struct Source {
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
    #[arg(value_parser = format_names())]
    format: Option<Format>,
    /// How coordinates become distances [default: great-circle km for lat/lon, else euclidean]
    #[arg(long, value_parser = one_of(METRICS))]
    metric: Option<Metric>,
}

pub(crate) const METRICS: [(&str, Metric); 4] = [
    ("great-circle", Metric::GreatCircle),
    ("euclidean", Metric::Euclidean),
    ("manhattan", Metric::Manhattan),
    ("chebyshev", Metric::Chebyshev),
];
const MARKS: [(&str, DecimalMark); 2] =
    [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
const BASES: [(&str, CostBasis); 2] = [("unit", CostBasis::Unit), ("total", CostBasis::Total)];
const OBJECTIVES: [Objective; 4] =
    [Objective::Cost, Objective::Coverage, Objective::FewestSites, Objective::Center];

#[derive(clap::Args)]
#[command(next_help_heading = "Model")]
struct Rules {
    /// Least cost (the default), most weight served, fewest sites, or least worst distance
    #[arg(long, value_parser = one_of(OBJECTIVES.map(|objective| (objective.name(), objective))))]
    objective: Option<Objective>,
    /// Open at least this many sites
    #[arg(long, value_name = "N", conflicts_with = "open")]
    min_open: Option<usize>,
    /// Open at most this many sites
    #[arg(long, value_name = "N", conflicts_with = "open")]
    max_open: Option<usize>,
    /// Serve each client from one site
    #[arg(long, conflicts_with = "split")]
    single_source: bool,
    /// Let sites share a client (the default, but for the holmberg format)
    #[arg(long)]
    split: bool,
    /// Every site's capacity
    #[arg(long, value_name = "C", conflicts_with = "uncapacitated")]
    capacity: Option<f64>,
    /// Lift every capacity
    #[arg(long)]
    uncapacitated: bool,
    /// The least demand that any open site serves
    #[arg(long, value_name = "Q")]
    min_load: Option<f64>,
    /// Every site's fixed cost
    #[arg(long, value_name = "F")]
    fixed_cost: Option<f64>,
    /// Make every demand 1 and keep every pair's cost, so that loads count clients
    #[arg(long)]
    unit_demand: bool,
    /// The cost of one unit of distance [default: 1]
    #[arg(long, value_name = "R")]
    rate: Option<f64>,
    /// Whether costs and penalties are per unit of weight (the default) or for a whole client
    #[arg(long, value_name = "BASIS", value_parser = one_of(BASES))]
    cost_basis: Option<CostBasis>,
    /// Serve no client from farther than this
    #[arg(long, value_name = "D")]
    max_distance: Option<f64>,
    /// The price of leaving demand unserved, for clients without one of their own
    #[arg(long, value_name = "P")]
    penalty: Option<f64>,
}

impl ProblemFlags {
    /// Reads the problem, and says on standard error how its files were understood.
    pub(crate) fn read(&self) -> Result<Input> {
        self.read_with_open(self.count.open)
    }
}

impl<Open: clap::Args> ProblemFlags<Open> {
    pub(crate) fn read_with_open(&self, open: Option<usize>) -> Result<Input> {
        let options = self.rules.options().with_open(open).with_metric(self.source.metric);
        let input = match &self.source.file {
            Some(file) => fl_io::read_benchmark(file, self.source.format, &options),
            None => fl_io::read_tables(&self.source.tables(), &options),
        }?;
        show::notes(input.notes());
        Ok(input)
    }
}

impl Source {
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

impl Rules {
    fn options(&self) -> Options {
        let sourcing = self.single_source.then_some(Sourcing::Single);
        Options::default()
            .with_objective(self.objective)
            .with_min_open(self.min_open)
            .with_max_open(self.max_open)
            .with_sourcing(sourcing.or(self.split.then_some(Sourcing::Split)))
            .with_capacity(self.capacity.or(self.uncapacitated.then_some(f64::INFINITY)))
            .with_min_load(self.min_load)
            .with_fixed_cost(self.fixed_cost)
            .with_unit_demand(self.unit_demand)
            .with_rate(self.rate)
            .with_cost_basis(self.cost_basis)
            .with_max_distance(self.max_distance)
            .with_penalty(self.penalty)
    }
}
