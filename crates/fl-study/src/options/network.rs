//! Products and lanes: their tables, the minimum charge, and limits on second measures.

use std::path::PathBuf;

use fl_io::{Tables, Unit};

use super::parsers::not_negative;

const HEADING: &str = "Products and lanes";

#[derive(Debug, Clone, PartialEq, clap::Args)]
#[command(next_help_heading = HEADING)]
pub(super) struct NetworkTables {
    /// What a unit of each product counts as: columns product and load [default: 1 each]
    #[arg(long, value_name = "TABLE", conflicts_with = "file")]
    products: Option<PathBuf>,
    /// The only products that a site handles: columns site, product, capacity and unit_cost
    #[arg(long, value_name = "TABLE", conflicts_with = "file")]
    site_products: Option<PathBuf>,
    /// The only products that a supplier makes: columns supplier, product, capacity and unit_cost
    #[arg(long, value_name = "TABLE", conflicts_with = "file")]
    supplier_products: Option<PathBuf>,
    /// In place of --costs and --inbound, the only lanes between suppliers, sites and clients:
    /// columns from, to, cost, distance and product
    #[arg(long, value_name = "TABLE", group = "input")]
    #[arg(conflicts_with_all = ["file", "costs", "prizes", "inbound", "links"])]
    #[arg(conflicts_with_all = ["cell_size", "candidates_every", "candidate", "rounding"])]
    lanes: Option<PathBuf>,
    /// Which column is which, as in from=Origin,to=Destination,cost=Tariff,distance=Miles
    #[arg(long, value_name = "LIST", requires = "lanes")]
    lane_columns: Vec<String>,
}

impl NetworkTables {
    pub(super) fn add_to(&self, mut tables: Tables) -> Tables {
        tables = self.products.iter().fold(tables, Tables::with_products);
        tables = self.site_products.iter().fold(tables, Tables::with_site_products);
        tables = self.supplier_products.iter().fold(tables, Tables::with_supplier_products);
        tables = self.lanes.iter().fold(tables, Tables::with_lanes);
        tables.with_lane_columns(self.lane_columns.join(","))
    }
}

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = HEADING)]
pub(crate) struct NetworkOptions {
    /// The least that a unit costs on a lane whose cost comes from a rate
    #[arg(long, value_name = "C", value_parser = not_negative, allow_negative_numbers = true)]
    min_charge: Option<f64>,
    /// The most, in any period and future, of the columns NAME and NAME_rate, as in co2=5000 or
    /// co2=5t. Repeat it for more measures
    #[arg(long, value_name = "NAME=MOST", value_parser = limits, conflicts_with = "file")]
    limit: Vec<Limits>,
}

/// A study file's `{ co2 = 5, water = 9 }` comes as one item, with commas between.
#[derive(Debug, Clone)]
struct Limits(Vec<(String, f64, Option<Unit>)>);

fn limits(text: &str) -> Result<Limits, &'static str> {
    let limit = |text: &str| {
        let (name, most) = text.split_once('=')?;
        let (name, most) = (name.trim(), most.trim());
        let with_unit = || {
            let (figure, unit) = most.split_at(most.trim_end_matches(char::is_alphabetic).len());
            Some((figure.trim().parse().ok()?, Some(unit.parse().ok()?)))
        };
        let (most, unit): (f64, _) =
            most.parse().ok().map(|most| (most, None)).or_else(with_unit)?;
        (most > f64::NEG_INFINITY && name.contains(char::is_alphanumeric))
            .then(|| (name.into(), most, unit))
    };
    let all = text.split(',').map(limit).collect::<Option<_>>();
    all.map(Limits).ok_or("expected a column's name and a number, as in co2=5000")
}

impl NetworkOptions {
    pub(super) fn for_readers(&self, options: fl_io::Options) -> fl_io::Options {
        let limits = self.limit.iter().flat_map(|limits| &limits.0);
        limits.fold(options.with_min_charge(self.min_charge), |options, (name, most, unit)| {
            options.with_limit(name, *most, *unit)
        })
    }
}
