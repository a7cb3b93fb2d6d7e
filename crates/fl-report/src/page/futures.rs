//! The spread of the objective over the futures, and what planning for all of them is worth.

use fl_core::{Account, MeanPlan, OPTIMAL_GAP, Objective, Status};
use serde::Serialize;

use super::Terms;
use super::figure::{Figure, MOST_ENTRIES, figure};
use crate::text::{counted, percent, whole};

#[derive(Serialize)]
pub(super) struct Spread {
    title: String,
    note: String,
    dots: Vec<Dot>,
    least: String,
    most: String,
    /// Where the expected value is on the line, in percent, if the objective is that.
    expected: Option<String>,
    mean_plan: Option<String>,
    entries: Vec<Figure>,
}

#[derive(Serialize)]
struct Dot {
    title: String,
    left: String,
    /// In pixels. Its area follows the probability.
    size: String,
}

impl Spread {
    /// `None` without futures.
    pub(super) fn new(
        Account { problem, assessment, .. }: Account,
        mean_plan: Option<&MeanPlan>,
    ) -> Option<Self> {
        let (terms, values) = (Terms::of(problem), assessment.future_objectives());
        let mut order = Vec::from_iter(0..problem.futures().len());
        order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        let (least, most) = (values[*order.first()?], values[*order.last()?]);
        let left = |value: f64| {
            format!(
                "{:.2}",
                if most > least { 100.0 * (value - least) / (most - least) } else { 50.0 }
            )
        };
        let likeliest = order.iter().map(|&at| problem.probability(at)).fold(0.0, f64::max);
        let (name, largest) =
            (|at: usize| problem.futures()[at].name(), if order.len() > 20 { 12.0 } else { 26.0 });
        let dot = |&at: &usize| Dot {
            title: format!("{}: {}", name(at), terms.amount(values[at])),
            left: left(values[at]),
            size: format!(
                "{:.1}",
                (largest * (problem.probability(at) / likeliest).sqrt()).max(5.0)
            ),
        };
        let entry = |&at: &usize| {
            figure(name(at), terms.amount(values[at])).with_unit(percent(problem.probability(at)))
        };

        let [low, high] = [least, most].map(|value| terms.amount(value));
        let expected =
            Some(assessment.objective()).filter(|_| problem.objective() != Objective::Center);
        let mut note = format!(
            "With the same sites in {}, from {low} to {high}",
            counted(order.len(), "future")
        );
        note +=
            &expected.map_or(".".into(), |value| format!("; {} is expected.", terms.amount(value)));
        note += " Each is listed with its probability.";
        if order.len() > MOST_ENTRIES {
            note += &format!(
                " These are an even {} of them, and futures.csv has all.",
                whole(MOST_ENTRIES)
            );
            order = (0..MOST_ENTRIES)
                .map(|at| order[at * (order.len() - 1) / (MOST_ENTRIES - 1)])
                .collect();
        }
        Some(Self {
            title: format!("{} in each future", terms.measure),
            note,
            dots: order.iter().map(dot).collect(),
            least: low,
            most: high,
            expected: expected.map(left),
            mean_plan: mean_plan.map(|it| worded(&terms, it, assessment.objective())),
            entries: order.iter().map(entry).collect(),
        })
    }
}

fn worded(terms: &Terms, mean_plan: &MeanPlan, own: f64) -> String {
    let which =
        if mean_plan.status == Status::Feasible { "The best plan found" } else { "The best plan" };
    match (mean_plan.objective, &mean_plan.reason) {
        (Some(value), _) if (value - own).abs() <= OPTIMAL_GAP * own.abs() => {
            format!("{which} for the mean demand does as well over these futures.")
        }
        (Some(value), _) => format!(
            "{which} for the mean demand would come to {} over these futures. Planning for all of them is worth {}.",
            terms.amount(value),
            terms.amount((value - own).abs())
        ),
        (None, Some(reason)) if mean_plan.status == Status::Infeasible => {
            format!("A plan made for the mean demand would fail: {reason}.")
        }
        (None, Some(_)) => "The mean demand has no plan to compare with.".into(),
        (None, None) => "The plan for the mean demand was not worked out in time.".into(),
    }
}
