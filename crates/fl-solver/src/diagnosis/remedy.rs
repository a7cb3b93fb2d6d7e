//! The count, the budget or the service level that would give a plan with every other rule as it is.

use fl_core::ndarray::Array2;
use fl_core::quantity::tidied;
use fl_core::{
    Demand, Distances, Infeasibility, Layer, OPTIMAL_GAP, Problem, ProblemBuilder,
    find_obvious_infeasibility,
};
use fl_model::Model;
use fl_search::{Clock, Goal};

use super::trial::trial;
use crate::job::Options;
use crate::presolve::Presolved;

/// For each remedy.
const WORK: u64 = 1_000_000_000;

/// The best service level takes a table of every pair.
const MOST_CELLS: usize = 1 << 24;

struct Remedies<'a> {
    problem: &'a Problem,
    clock: &'a Clock,
    options: &'a Options,
}

pub(crate) fn with_remedies(
    problem: &Problem,
    reason: Infeasibility,
    clock: &Clock,
    options: &Options,
) -> Infeasibility {
    let remedies = Remedies { problem, clock, options };
    let (budget, level) = (remedies.least_budget(), remedies.best_service_level());
    // A share that can be reached replaces the looser one that distances alone gave.
    let reason = match &level {
        Some(level) if reason.is_level_out_of_reach() && !reason.to_string().contains(level) => {
            let far = problem.name_clients(reason.clients());
            Infeasibility::new(format!("{level}, and no site is that near to {far}"))
                .with_clients(reason.clients().into())
        }
        _ => reason,
    };
    let others = [budget, level].into_iter().flatten();
    // The reason may have said as much already.
    let stated = reason.to_string();
    let reason = others.filter(|remedy| !stated.contains(remedy)).fold(reason, Infeasibility::and);
    remedies.with_fewest_sites(&reason).unwrap_or(reason)
}

impl Remedies<'_> {
    /// The search of `loosened` for the objective that `restate` gives it, if that finds a plan.
    fn solve(
        &self,
        loosened: ProblemBuilder,
        restate: impl FnOnce(Model) -> Model,
    ) -> Option<Presolved> {
        let loosened = loosened.build().ok().filter(|_| !self.clock.is_over())?;
        find_obvious_infeasibility(&loosened).is_none().then_some(())?;
        let model = restate(Model::compile_within(&loosened, self.clock.stop())?);
        let found = trial(model, Goal::within(OPTIMAL_GAP), &self.clock.part(WORK), self.options);
        found.store.has_plan().then_some(found)
    }

    /// What the rules ask of a plan, as the end of "the least that …".
    fn purpose(&self, verbs: [&str; 2]) -> String {
        let problem = self.problem;
        let is_optional = |j| problem.penalty(j).is_some() && !problem.is_empty_client(j);
        match (0..problem.client_count()).any(is_optional) || problem.service_level().is_some() {
            true => format!("{} the other rules", verbs[1]),
            false => format!("{} everyone", verbs[0]),
        }
    }

    fn with_fewest_sites(&self, reason: &Infeasibility) -> Option<Infeasibility> {
        let (problem, mut reason) = (self.problem, reason.clone());
        problem.max_open().filter(|&most| most >= problem.min_open())?;
        let found = self.solve(problem.to_builder().max_open(None), |it| it.counting_sites())?;
        let required = Vec::from_iter((0..problem.site_count()).filter(|&i| problem.must_open(i)));
        let is_cut_off = |&client: &usize| {
            problem.penalty(client).is_none()
                && required.iter().all(|&site| problem.cost(site, client).is_none())
        };
        let cut_off = Vec::from_iter((0..problem.client_count()).filter(is_cut_off));
        if !required.is_empty() && !cut_off.is_empty() && reason.clients().is_empty() {
            let clause = format!("no required site can reach {}", problem.name_clients(&cut_off));
            reason = reason.and(clause).with_clients(cut_off);
        }
        let (count, purpose) = (found.cost(), self.purpose(["serve", "keep"]));
        let clause = match (count, found.store.is_closed()) {
            (1.0, _) => "1 site would do".into(),
            (_, true) => format!("{count} sites are the fewest that {purpose}"),
            (_, false) => format!("{count} sites {purpose}"),
        };
        Some(reason.and(clause).with_enough_sites(count as usize))
    }

    fn least_budget(&self) -> Option<String> {
        let (problem, given) = (self.problem, self.problem.budget()?);
        let change = |site, to| problem.change_cost(problem.size_before(site), to);
        let today = (0..problem.site_count()).filter(|&it| problem.sites()[it].is_open_before());
        let closing_all: f64 = today.map(|site| change(site, None)).sum();
        let found = self.solve(problem.to_builder().budget(None), |model| {
            let mut model = model.without_costs();
            for (site, cost) in model.costs.iter_mut().enumerate().take(problem.site_count()) {
                *cost = problem.sites()[site].fixed_cost() + change(site, Some(site))
                    - change(site, None);
            }
            model
        })?;
        let (budget, purpose) =
            (tidied(found.cost() + closing_all), self.purpose(["serves", "keeps"]));
        let least = tidied((found.bound() + closing_all).max(given));
        Some(match found.store.is_closed() {
            true => format!("a budget of {budget} is the least that {purpose}"),
            false => format!("a budget of {budget} {purpose}, and none below {least} does"),
        })
    }

    /// Each unit of weight that is not served from nearby costs one.
    fn best_service_level(&self) -> Option<String> {
        let (problem, level) = (self.problem, self.problem.service_level()?);
        let shape = (problem.site_count(), problem.client_count());
        (level.share() > 0.0 && shape.0.saturating_mul(shape.1) <= MOST_CELLS).then_some(())?;
        // The table below no longer says which site is the nearest.
        (!problem.is_nearest_only()).then_some(())?;
        let found = self.solve(problem.to_builder().service_level(None), |model| {
            let model = model.without_costs();
            let is_far = Array2::from_shape_fn(shape, |(site, client)| {
                let distance = model.layer.allowed_distance(site, client);
                distance.map_or(f64::INFINITY, |distance| f64::from(distance > level.distance()))
            });
            let demands =
                model.layer.demands().iter().zip(problem.clients()).map(|(demand, it)| {
                    let penalty = demand.penalty + it.weight();
                    Demand { rate: it.weight(), penalty, reach: f64::INFINITY, ..*demand }
                });
            let layer =
                Layer::new(model.layer.bins().into(), demands.collect(), Distances::dense(is_far));
            Model { layer, ..model }
        })?;
        let hundredths = |far: f64| 1e4 * (1.0 - far / problem.total_weight());
        // Rounded down, so that it works as advice.
        let reached = tidied((hundredths(found.cost()) + 1e-8).floor() / 100.0);
        let most = tidied((hundredths(found.bound()).ceil() / 100.0).min(100.0 * level.share()));
        let distance = problem.distance_in_words(level.distance());
        Some(match found.store.is_closed() {
            true => format!("at most {reached}% can be served within {distance}"),
            false => {
                format!("{reached}% can be served within {distance}, and no more than {most}%")
            }
        })
    }
}
