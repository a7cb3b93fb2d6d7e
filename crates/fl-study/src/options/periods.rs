//! Periods and futures: their tables, and the rules on change.

use std::path::PathBuf;

use fl_core::{Period, Problem};
use fl_io::Tables;

use crate::error::Error;

const HEADING: &str = "Periods and futures";

#[derive(Debug, Clone, PartialEq, clap::Args)]
#[command(next_help_heading = HEADING)]
pub(super) struct PeriodTables {
    /// The demand, in place of the clients' own: columns client, demand and any of period, future
    /// and product
    #[arg(long, value_name = "TABLE", conflicts_with = "file")]
    demand: Option<PathBuf>,
    /// Which column is which, as in client=Store,period=FY,demand=Pallets
    #[arg(long, value_name = "LIST", requires = "demand")]
    demand_columns: Vec<String>,
    /// The demand has a column for each period, as in Demand 2027 and Demand 2028
    #[arg(long, conflicts_with = "file")]
    periods_across: bool,
    /// The periods from first to last: columns period and weight [default: by their names]
    #[arg(long, value_name = "TABLE", conflicts_with = "file")]
    periods: Option<PathBuf>,
    /// How likely each future is: columns future and probability [default: all alike]
    #[arg(long, value_name = "TABLE", conflicts_with = "file")]
    futures: Option<PathBuf>,
}

impl PeriodTables {
    pub(super) fn add_to(&self, mut tables: Tables) -> Tables {
        tables = self.demand.iter().fold(tables, Tables::with_demand);
        tables = self.periods.iter().fold(tables, Tables::with_periods);
        tables = self.futures.iter().fold(tables, Tables::with_futures);
        tables
            .with_demand_columns(self.demand_columns.join(","))
            .with_periods_across(self.periods_across)
    }
}

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = HEADING)]
pub(crate) struct PeriodOptions {
    /// Each period counts this much less than the one before, as in 8%
    #[arg(long, value_name = "RATE", value_parser = discount, allow_hyphen_values = true)]
    discount: Option<Discount>,
    /// The most sites that open in any period
    #[arg(long, value_name = "N")]
    max_openings: Option<usize>,
    /// The most sites that close in any period
    #[arg(long, value_name = "N")]
    max_closings: Option<usize>,
    /// No site closes, once it is open
    #[arg(long, conflicts_with = "max_closings")]
    never_close: bool,
}

#[derive(Debug, Clone, Copy)]
struct Discount(f64);

fn discount(text: &str) -> Result<Discount, &'static str> {
    let percent = text.trim().strip_suffix('%');
    let figure = percent.unwrap_or(text).trim().parse().ok();
    match figure.filter(|figure| (0.0..f64::INFINITY).contains(figure)) {
        None => Err("expected a rate of 0 or more, as in 8%"),
        Some(figure) if percent.is_some() => Ok(Discount(figure / 100.0)),
        Some(1.0..) => Err("a percentage needs its sign, as in 8%"),
        Some(figure) => Ok(Discount(figure)),
    }
}

impl PeriodOptions {
    pub(super) fn for_readers(&self, options: fl_io::Options) -> fl_io::Options {
        let closings = self.max_closings.or(self.never_close.then_some(0));
        options.with_max_openings(self.max_openings).with_max_closings(closings)
    }

    pub(crate) fn apply(&self, problem: Problem) -> Result<Problem, Error> {
        let Some(Discount(rate)) = self.discount else { return Ok(problem) };
        if problem.periods().is_empty() {
            return Err(Error::usage(
                "--discount needs periods: give the demand a column period, or give --periods",
            ));
        }
        let discounted = |(period, earlier): (&Period, i32)| {
            period.clone().with_weight(period.weight() / (1.0 + rate).powi(earlier))
        };
        Ok(problem
            .to_builder()
            .periods(problem.periods().iter().zip(0..).map(discounted))
            .build()?)
    }
}

/// Opens exactly `counts` sites, one for each period. A problem without periods gains as many of
/// equal demand, in which no site closes. `flag` gave the counts.
pub(super) fn with_counts(
    problem: &Problem,
    counts: &[usize],
    flag: &str,
) -> Result<Problem, Error> {
    let (mut draft, mut periods) = (problem.to_builder(), problem.periods().to_vec());
    if periods.is_empty() {
        let closings = problem.max_closings().unwrap_or(0);
        if closings == 0 && !counts.is_sorted() {
            return Err(Error::Usage(format!(
                "{flag}: each count includes the sites that were built before, so none may fall"
            )));
        }
        periods = (1..=counts.len()).map(|number| Period::new(number.to_string())).collect();
        if let Some(demands) = problem.demands() {
            draft = draft.demands(counts.iter().flat_map(|_| demands.iter().cloned()));
        }
        draft = draft.max_closings(closings);
    } else if periods.len() != counts.len() {
        let (given, wanted) = (counts.len(), periods.len());
        let are = if wanted == 1 { "is 1 period".into() } else { format!("are {wanted} periods") };
        return Err(Error::Usage(format!(
            "{flag} gives {given} counts, but there {are}; give one for each, or one for all"
        )));
    }
    let counted =
        |(period, &count): (Period, &usize)| period.with_min_open(count).with_max_open(count);
    let (least, most) = (counts.iter().copied().min(), counts.iter().copied().max());
    let draft = draft.min_open(least.unwrap_or(0)).max_open(most);
    Ok(draft.periods(periods.into_iter().zip(counts).map(counted)).build()?)
}
