//! The best path through the periods, each of whose steps is a set of sites.

use fl_core::{Objective, Plan, SiteStatus};

use super::figures::Figures;
use super::flows::Case;
use crate::enumeration::sets::{members, open_today, sets_in, spending, subsets};

/// The best way to a set of sites, with the plans of every slice so far.
struct Path {
    open: Vec<usize>,
    cost: f64,
    slices: Vec<Plan>,
}

/// The least cost with no client served from beyond `radius`; `None` if there is no plan.
pub(super) fn least_cost(figures: &Figures, radius: f64) -> Option<(f64, Plan)> {
    let problem = figures.problem;
    let mut paths = vec![Path { open: open_today(problem), cost: 0.0, slices: Vec::new() }];
    for period in 0..problem.period_count() {
        let weight = problem.periods().get(period).map_or(1.0, |it| it.weight());
        let reach = |open: Vec<usize>| {
            let step = |path| Some((Path::cost_to(path, &open, weight, figures)?, path));
            let (cost, path) = cheapest(paths.iter().filter_map(step))?;
            let (service, slices) = service(figures, period, &open, radius)?;
            let slices = [&path.slices[..], &slices].concat();
            Some(Path { open, cost: cost + weight * service, slices })
        };
        paths = sets_in(problem, period).map(|open| members(&open)).filter_map(reach).collect();
    }
    let (cost, slices) = cheapest(paths.into_iter().map(|path| (path.cost, path.slices)))?;
    Some((cost, Plan::of_slices(slices)))
}

fn cheapest<T>(choices: impl Iterator<Item = (f64, T)>) -> Option<(f64, T)> {
    choices.min_by(|a, b| a.0.total_cmp(&b.0))
}

impl Path {
    /// Its cost with one more period of the sites `open`, but for their flows, if it may go there.
    fn cost_to(&self, open: &[usize], weight: f64, figures: &Figures) -> Option<f64> {
        let spent = spending(figures.problem, &self.open, open)?;
        let cost = match figures.problem.objective() {
            Objective::FewestSites => open.len() as f64,
            _ => figures.if_costs_count(spent),
        };
        Some(self.cost + weight * cost)
    }
}

/// The least that the suppliers and the expected flows of one period cost, with its plans.
fn service(
    figures: &Figures,
    period: usize,
    sites: &[usize],
    radius: f64,
) -> Option<(f64, Vec<Plan>)> {
    let problem = figures.problem;
    let fixed_cost = |&at: &usize| figures.if_costs_count(problem.suppliers()[at].fixed_cost());
    let is_sensible = |open: &Vec<usize>| {
        let fixed = problem.fixed_suppliers(period);
        // One that costs nothing to open is never left closed.
        let keeps_status = |at: usize| match problem.suppliers()[at].status() {
            SiteStatus::Forbidden => !open.contains(&at),
            SiteStatus::Candidate if fixed.is_some() || fixed_cost(&at) > 0.0 => true,
            _ => open.contains(&at),
        };
        fixed.is_none_or(|fixed| fixed == open) && (0..problem.suppliers().len()).all(keeps_status)
    };
    let odds = |future: usize| problem.futures().get(future).map_or(1.0, |it| it.probability());
    let all_odds: f64 = (0..problem.future_count()).map(odds).sum();
    let with = |suppliers: Vec<usize>| {
        let (mut cost, mut slices) = (suppliers.iter().map(fixed_cost).sum::<f64>(), Vec::new());
        for future in 0..problem.future_count() {
            let number = period * problem.future_count() + future;
            let case = Case { figures, number, sites, suppliers: &suppliers, radius };
            let (flows, plans) = case.least_cost()?;
            cost += odds(future) / all_odds * flows;
            slices.extend(plans);
        }
        Some((cost, slices))
    };
    let sets = subsets(problem.suppliers().len()).map(|open| members(&open));
    cheapest(sets.filter(is_sensible).filter_map(with))
}
