//! The objective, and the figures that hold for every site or client.

use fl_core::{Client, CostBasis, DistanceUnit, Objective, Problem, Site, Sourcing};

use super::distance::Distance;
use super::parsers::{one_of, positive};
use crate::error::Error;

const BASES: [(&str, CostBasis); 2] = [("unit", CostBasis::Unit), ("total", CostBasis::Total)];
const OBJECTIVES: [Objective; 7] = [
    Objective::Cost,
    Objective::Coverage,
    Objective::FewestSites,
    Objective::Center,
    Objective::Backup,
    Objective::Dispersion,
    Objective::MarketShare,
];

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Model")]
pub(crate) struct ModelOptions {
    /// Least cost (the default), most weight served, fewest sites, least worst distance, most
    /// weight with two sites in reach, sites farthest apart, or most weight won from competitors
    #[arg(long, value_parser = one_of(OBJECTIVES.map(|objective| (objective.name(), objective))))]
    objective: Option<Objective>,
    /// Serve each client from one site
    #[arg(long, conflicts_with = "split")]
    single_source: bool,
    /// Let sites share a client (the default, but for the holmberg format)
    #[arg(long)]
    split: bool,
    /// Every site's capacity, unless --existing gives one
    #[arg(long, value_name = "C", conflicts_with = "uncapacitated")]
    capacity: Option<f64>,
    /// Lift every capacity
    #[arg(long)]
    uncapacitated: bool,
    /// The least demand that any open site serves, unless --existing gives one
    #[arg(long, value_name = "Q")]
    min_load: Option<f64>,
    /// Every site's fixed cost, unless --existing gives one
    #[arg(long, value_name = "F")]
    fixed_cost: Option<f64>,
    /// Make every demand 1 and keep every pair's cost, so that loads count clients
    #[arg(long)]
    unit_demand: bool,
    /// Multiply every demand and weight by this
    #[arg(long, value_name = "F", value_parser = positive)]
    demand_factor: Option<f64>,
    /// The cost of one unit of distance [default: 1]
    #[arg(long, value_name = "R")]
    rate: Option<f64>,
    /// Whether costs and penalties are per unit of weight (the default) or for a whole client
    #[arg(long, value_name = "BASIS", value_parser = one_of(BASES))]
    cost_basis: Option<CostBasis>,
    /// Serve no client from farther than this; it may have a unit, as in 800m or 15min
    #[arg(long, value_name = "D")]
    pub(super) max_distance: Option<Distance>,
    /// The price of leaving demand unserved, for clients without one of their own
    #[arg(long, value_name = "P")]
    penalty: Option<f64>,
}

impl ModelOptions {
    /// The figures of a site are kept from the readers where they only describe new ones.
    pub(super) fn for_readers(&self, is_placing: bool) -> fl_io::Options {
        let of_all = |figure: Option<f64>| figure.filter(|_| !is_placing);
        let sourcing = self.single_source.then_some(Sourcing::Single);
        fl_io::Options::default()
            .with_objective(if self.is_dispersion() {
                Some(Objective::Coverage)
            } else {
                self.objective
            })
            .with_sourcing(sourcing.or(self.split.then_some(Sourcing::Split)))
            .with_capacity(of_all(self.capacity).or(self.uncapacitated.then_some(f64::INFINITY)))
            .with_min_load(of_all(self.min_load))
            .with_fixed_cost(of_all(self.fixed_cost))
            .with_unit_demand(self.unit_demand)
            .with_rate(self.rate)
            .with_cost_basis(self.cost_basis)
            .with_max_distance(self.max_distance.and_then(Distance::bare))
            .with_penalty(self.penalty)
    }

    pub(crate) fn is_dispersion(&self) -> bool {
        self.objective == Some(Objective::Dispersion)
    }

    /// `site`, with the figures that the flags give a site.
    pub(crate) fn describe(&self, site: Site) -> Site {
        site.with_capacity(self.capacity.or(site.capacity()))
            .with_min_load(self.min_load.unwrap_or(site.min_load()))
            .with_fixed_cost(self.fixed_cost.unwrap_or(site.fixed_cost()))
    }

    /// `--max-distance`, if it was given without a unit.
    pub(crate) fn bare_limit(&self) -> Option<f64> {
        self.max_distance.and_then(Distance::bare)
    }

    /// The limit on every client's distance, in `unit`. It is infinite if there is none.
    pub(crate) fn limit(&self, unit: Option<DistanceUnit>) -> Result<f64, Error> {
        self.max_distance.map_or(Ok(f64::INFINITY), |limit| limit.in_unit(unit, "--max-distance"))
    }

    /// Scales the demand, and sets a limit whose unit had to wait for that of the distances.
    pub(crate) fn apply(&self, problem: Problem) -> Result<Problem, Error> {
        let limit = self.max_distance.filter(|limit| limit.bare().is_none());
        if limit.is_none() && self.demand_factor.is_none() {
            return Ok(problem);
        }
        let limit = limit.map(|limit| limit.in_unit(problem.distance_unit(), "--max-distance"));
        let (limit, factor) = (limit.transpose()?, self.demand_factor.unwrap_or(1.0));
        let change = |_, client: Client| {
            client
                .with_demand(factor * client.demand())
                .with_weight(factor * client.weight())
                .with_max_distance(client.max_distance().into_iter().chain(limit).reduce(f64::min))
        };
        let mut draft = problem.to_builder().map_clients(change);
        if let Some(demands) = problem.demands().filter(|_| factor != 1.0) {
            let scaled =
                |amounts: &Vec<f64>| amounts.iter().map(|amount| factor * amount).collect();
            draft = draft.demands(demands.iter().map(scaled));
        }
        Ok(draft.build()?)
    }
}
