//! The independent checker. It works from the problem's own figures, and shares no logic with
//! any solver: not even [`Problem::cost`].

mod assessment;
mod choices;
mod clients;
mod fairness;
mod flows;
mod loads;

use std::mem::take;

pub use assessment::{Assessment, PeriodAssessment, Violation};

use crate::plan::Plan;
use crate::problem::{Objective, Problem, Slice};
use crate::text::counted;

/// Prices `plan` from the problem's own figures and lists every rule that it breaks.
///
/// A very large plan is shared between the threads of the current rayon pool. The result does not
/// depend on their number.
pub fn check(problem: &Problem, plan: &Plan) -> Assessment {
    let mut whole = Assessment::default();
    let (given, wanted) = (plan.slices().len(), problem.slices().len());
    if given != wanted {
        let given = counted(given, "table");
        whole
            .breach(None, format!("the plan has {given} of flows, but the problem needs {wanted}"));
        return whole;
    }
    whole.future_objectives = vec![0.0; problem.future_count()];
    for (period, plans) in plan.slices().chunks(given / problem.period_count()).enumerate() {
        check_period(problem, period, plans, &mut whole);
    }
    if problem.objective() == Objective::Center {
        // A case with no demand has no distance, and others may be below zero.
        whole.objective = whole.worst_distance.unwrap_or(0.0);
    }
    whole.service_share = problem.service_level().map(|_| whole.floor_shares[0]);
    if !problem.is_sliced() {
        let only = take(&mut whole.slices).swap_remove(0);
        let Assessment {
            assignment_costs,
            shipment_costs,
            transfer_costs,
            direct_costs,
            unserved,
            ..
        } = only;
        return Assessment {
            assignment_costs,
            shipment_costs,
            transfer_costs,
            direct_costs,
            unserved,
            ..whole
        };
    }
    whole
}

fn check_period(problem: &Problem, period: usize, plans: &[Plan], whole: &mut Assessment) {
    let mut of_choices = Assessment::default();
    let mut chosen = choices::check(problem, period, whole.periods.last(), plans, &mut of_choices);
    fairness::check_spacing(problem, &chosen.open, &mut of_choices);
    let weight = problem.period_weight(period);
    let paid = chosen.fixed_cost + chosen.opening_cost + chosen.closing_cost + chosen.supplier_cost;
    let is_center = problem.objective() == Objective::Center;
    let add = |sum: &mut f64, factor: f64, value: f64, is_first: bool| match is_center {
        true => *sum = if is_first { value } else { sum.max(value) },
        false => *sum += factor * value,
    };
    for (future, plans) in plans.chunks(problem.product_count()).enumerate() {
        let case = check_case(problem, Slice { period, future, product: 0 }, plans, whole);
        let (objective, magnitude) = match problem.objective() {
            Objective::Cost => (paid + case.flow_cost(), of_choices.magnitude + case.magnitude),
            Objective::Profit => {
                (0.0 - (paid + case.flow_cost()), of_choices.magnitude + case.magnitude)
            }
            Objective::Coverage if problem.decay().is_some() => {
                (case.weights.attending, case.weights.all)
            }
            Objective::Backup => (fairness::backed_weight(problem, &plans[0]), case.weights.all),
            Objective::Dispersion => [fairness::dispersion(problem, &chosen.open); 2].into(),
            Objective::MarketShare => {
                [fairness::captured_weight(problem, &plans[0], whole); 2].into()
            }
            Objective::Coverage => (case.weights.served, case.weights.all),
            Objective::FewestSites => (chosen.open.len() as f64, chosen.open.len() as f64),
            Objective::Center => {
                let worst = case.worst_distance.unwrap_or(0.0);
                (worst, worst.abs())
            }
        };
        let probability = problem.probability(future);
        add(&mut chosen.objective, probability, objective, future == 0);
        add(&mut whole.future_objectives[future], weight, objective, period == 0);
        add(&mut whole.magnitude, weight * probability, magnitude, false);
        add_costs(whole, &case, weight * probability);
        keep_extremes(whole, &case);
    }
    whole.objective += weight * chosen.objective;
    whole.fixed_cost += weight * chosen.fixed_cost;
    whole.opening_cost += weight * chosen.opening_cost;
    whole.closing_cost += weight * chosen.closing_cost;
    whole.inbound_cost += weight * chosen.supplier_cost;
    report(whole, &mut of_choices, || problem.name_slice([Some(period), None, None]));
    whole.periods.push(chosen);
}

/// Checks one period in one future, from the plans of its products, and returns their sum.
fn check_case(
    problem: &Problem,
    first: Slice,
    plans: &[Plan],
    whole: &mut Assessment,
) -> Assessment {
    let (period, future) = (Some(first.period), Some(first.future));
    let mut case = Assessment {
        loads: vec![0.0; problem.site_count()],
        supplier_loads: vec![0.0; problem.suppliers().len()],
        measures: vec![0.0; problem.measures().len()],
        ..Assessment::default()
    };
    for (product, plan) in plans.iter().enumerate() {
        let (slice, mut found) = (Slice { product, ..first }, Assessment::default());
        clients::check(problem, slice, plan, &mut found);
        flows::check(problem, slice, plan, &mut found);
        if problem.is_nearest_only() {
            fairness::check_nearest(problem, plan, &mut found);
        }
        report(whole, &mut found, || problem.name_slice([period, future, Some(product)]));
        let add = |sums: &mut [f64], terms: &[f64], factor: f64| {
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
        };
        add(&mut case.loads, &found.loads, problem.product_load(product));
        add(&mut case.supplier_loads, &found.supplier_loads, problem.product_load(product));
        add(&mut case.measures, &found.measures, 1.0);
        add_costs(&mut case, &found, 1.0);
        case.magnitude += found.magnitude;
        case.credits += found.credits;
        case.worst_distance = either(case.worst_distance, found.worst_distance, f64::max);
        whole.slices.push(found);
    }
    fairness::check_floors(problem, first, plans, &mut case);
    loads::check(problem, first, plans, &mut case);
    report(whole, &mut case, || problem.name_slice([period, future, None]));
    case
}

fn add_costs(sum: &mut Assessment, part: &Assessment, factor: f64) {
    sum.service_cost += factor * part.service_cost;
    sum.penalty_cost += factor * part.penalty_cost;
    sum.handling_cost += factor * part.handling_cost;
    sum.inbound_cost += factor * part.inbound_cost;
    sum.transfer_cost += factor * part.transfer_cost;
    sum.weights.all += factor * part.weights.all;
    sum.weights.served += factor * part.weights.served;
    sum.weights.attending += factor * part.weights.attending;
}

fn keep_extremes(whole: &mut Assessment, case: &Assessment) {
    let keep = |most: &mut Vec<f64>, values: &[f64]| {
        most.resize(values.len(), f64::NEG_INFINITY);
        most.iter_mut().zip(values).for_each(|(most, &value)| *most = most.max(value));
    };
    keep(&mut whole.loads, &case.loads);
    keep(&mut whole.supplier_loads, &case.supplier_loads);
    keep(&mut whole.measures, &case.measures);
    whole.worst_distance = either(whole.worst_distance, case.worst_distance, f64::max);
    whole.floor_shares.resize(case.floor_shares.len(), f64::INFINITY);
    whole
        .floor_shares
        .iter_mut()
        .zip(&case.floor_shares)
        .for_each(|(least, &it)| *least = least.min(it));
}

fn either(one: Option<f64>, other: Option<f64>, choose: fn(f64, f64) -> f64) -> Option<f64> {
    one.into_iter().chain(other).reduce(choose)
}

/// Moves the violations of `part` to `whole`, with the words that say where they are.
fn report(whole: &mut Assessment, part: &mut Assessment, place: impl FnOnce() -> String) {
    if !part.violations.is_empty() {
        let place = place();
        whole.violations.extend(take(&mut part.violations).into_iter().map(|it| it.within(&place)));
    }
}
