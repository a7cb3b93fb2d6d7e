//! The problem in the paper's terms: a cost for each unit of demand.

use std::cell::Cell;

use fl_core::ndarray::{Array1, Array2};
use fl_core::{Client, Error, Feature, Objective, Problem, Stop};

use crate::grid::Grid;

const METHOD: &str = "cflp-5approx";
/// The search holds a few figures for every pair.
pub(crate) const MOST_PAIRS: usize = 25_000_000;

pub(crate) struct Instance<'a> {
    pub(crate) problem: &'a Problem,
    /// Sites × clients; zero for a client of no demand.
    unit_costs: Array2<f64>,
    total_demand: f64,
    /// Whether demands and capacities are whole numbers, and so every optimal flow.
    is_whole: bool,
    resolution: usize,
    /// The knapsacks and flows solved so far.
    work: Cell<u64>,
}

impl<'a> Instance<'a> {
    /// `None` if `stop` comes first.
    pub(crate) fn new(
        problem: &'a Problem,
        resolution: usize,
        stop: &Stop,
    ) -> Result<Option<Self>, Error> {
        refuse_other_problems(problem)?;
        let Some(mut unit_costs) = problem.cost_matrix_within(stop) else { return Ok(None) };
        let mut idle = (0..problem.client_count()).filter(|&client| problem.demand(client) == 0.0);
        if let Some(client) = idle.find(|&j| unit_costs.column(j).iter().any(|&cost| cost != 0.0)) {
            let part =
                format!("client {}, which has costs but no demand", problem.client_id(client));
            return Err(Error::Unsupported { method: METHOD, part });
        }
        let divisor = |client: &Client| if client.demand() > 0.0 { client.demand() } else { 1.0 };
        unit_costs /= &Array1::from_iter(problem.clients().iter().map(divisor));
        let demands = problem.clients().iter().map(|client| client.demand());
        let capacities = problem.sites().iter().filter_map(|site| site.capacity());
        let is_whole = demands.chain(capacities).all(|amount| amount.fract() == 0.0);
        let (total_demand, work) = (problem.total_demand(), Cell::new(0));
        Ok(Some(Self { problem, unit_costs, total_demand, is_whole, resolution, work }))
    }

    /// Counts one knapsack or flow.
    pub(crate) fn count_solve(&self) {
        self.work.update(|work| work + 1);
    }

    pub(crate) fn work(&self) -> u64 {
        self.work.get()
    }

    /// By client.
    pub(crate) fn unit_costs(&self, site: usize) -> &[f64] {
        self.unit_costs.row(site).to_slice().expect("the matrix is stored by rows")
    }

    /// As much of the capacity as could be used.
    pub(crate) fn capacity(&self, site: usize) -> f64 {
        self.problem.capacity(site).min(self.total_demand)
    }

    /// By duality, opening `site` gains no more than it could undercut `unit_prices` by, less its
    /// fixed cost.
    pub(crate) fn most_gain_of_opening(&self, site: usize, unit_prices: &[f64]) -> f64 {
        let prices = unit_prices.iter().zip(self.unit_costs(site));
        let margins = prices.map(|(price, cost)| price - cost).enumerate();
        let mut margins: Vec<(usize, f64)> = margins.filter(|&(_, margin)| margin > 0.0).collect();
        margins.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
        let (mut room, mut bound) = (self.capacity(site), -self.problem.fixed_cost(site));
        for (client, margin) in margins {
            let amount = self.problem.demand(client).min(room);
            room -= amount;
            bound += amount * margin;
        }
        bound
    }

    /// Steps of one unit where that is exact and they are few enough.
    pub(crate) fn grid(&self, total: f64) -> Grid {
        let units = if self.is_whole { total.round() as usize } else { usize::MAX };
        Grid::new(total, units.min(self.resolution))
    }
}

fn refuse_other_problems(problem: &Problem) -> Result<(), Error> {
    if problem.site_count().saturating_mul(problem.client_count()) > MOST_PAIRS {
        let part = format!("more than {MOST_PAIRS} pairs of a site and a client");
        return Err(Error::Unsupported { method: METHOD, part });
    }
    let objective = Some(problem.objective()).filter(|&objective| objective != Objective::Cost);
    problem.refuse(METHOD, objective.map(Feature::Objective).as_slice())?;
    let rules = [Feature::SingleSourcing, Feature::SiteCounts, Feature::SiteStatuses];
    problem.refuse(METHOD, &rules)?;
    problem.refuse(METHOD, &[Feature::MinimumLoads, Feature::Penalties, Feature::AbsentPairs])
}
