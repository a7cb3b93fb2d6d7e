//! Where a problem comes from, and the changes made to it.

use std::path::PathBuf;

use anyhow::Result;
use fl_core::{CostBasis, Metric, Objective, Sourcing};
use fl_io::{Format, Input, Options};

use super::one_of;
use crate::show;

#[derive(clap::Args)]
pub(crate) struct ProblemFlags {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    rules: Rules,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
struct Source {
    /// A benchmark file, in place of tables
    file: PathBuf,
    /// The benchmark file's layout [default: detected, where the file leaves no doubt]
    #[arg(long, requires = "file")]
    #[arg(value_parser = one_of(Format::ALL.iter().map(|&format| (format.name(), format))))]
    format: Option<Format>,
    /// How coordinates become distances [default: great-circle km for lat/lon, else euclidean]
    #[arg(long, value_parser = one_of(METRICS))]
    metric: Option<Metric>,
}

const METRICS: [(&str, Metric); 4] = [
    ("great-circle", Metric::GreatCircle),
    ("euclidean", Metric::Euclidean),
    ("manhattan", Metric::Manhattan),
    ("chebyshev", Metric::Chebyshev),
];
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
    /// Reads the problem, and says on standard error how its files were understood. `--open`
    /// comes from the command, because `sweep` takes a range there.
    pub(crate) fn read(&self, open: Option<usize>) -> Result<Input> {
        let options = self.rules.options().with_open(open).with_metric(self.source.metric);
        let input = fl_io::read_benchmark(&self.source.file, self.source.format, &options)?;
        for note in input.notes() {
            let label = if note.is_warning() { "warning: " } else { "" };
            show::remark(format_args!("{label}{note}"));
        }
        Ok(input)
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
