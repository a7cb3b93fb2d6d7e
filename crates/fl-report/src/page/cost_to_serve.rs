//! The clients that cost most to serve.

use std::borrow::Cow;

use fl_core::{Account, CostToServe, Feature, Objective};
use serde::Serialize;

use crate::text::{Column, counted, whole};

const MOST_ROWS: usize = 300;
/// For each of [`CostToServe::parts`].
const PARTS: [&str; 6] = ["Sites", "Delivery", "Penalty", "Handling", "Supply", "Between sites"];

#[derive(Serialize)]
pub(super) struct Costs<'a> {
    note: String,
    headings: Vec<&'static str>,
    rows: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    id: Cow<'a, str>,
    figures: Vec<String>,
}

/// By client, where cost is the objective and a client's own trip tells only part of it.
pub(super) fn shown(account @ Account { problem, .. }: Account) -> Option<Vec<CostToServe>> {
    let counts_costs = matches!(problem.objective(), Objective::Cost | Objective::Profit);
    let is_traced = problem.is_network() || problem.has(Feature::Suppliers);
    (counts_costs && is_traced).then(|| account.cost_to_serve())
}

impl<'a> Costs<'a> {
    pub(super) fn new(account @ Account { problem, .. }: Account<'a>) -> Option<Self> {
        let costs = shown(account)?;
        // A client that costs something and gets nothing is the dearest of all.
        let rank = |at: usize| match (costs[at].per_unit(), costs[at].total()) {
            (Some(unit), _) => unit,
            (None, total) => {
                if total > 0.0 {
                    f64::INFINITY
                } else {
                    f64::NEG_INFINITY
                }
            }
        };
        let mut order = Vec::from_iter((0..costs.len()).map(|at| (rank(at), at)));
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        order.truncate(MOST_ROWS);
        let listed = || order.iter().map(|&(_, at)| &costs[at]);

        let mut columns: Vec<(_, Vec<Option<f64>>)> = vec![
            ("For a unit", listed().map(CostToServe::per_unit).collect()),
            ("In all", listed().map(|cost| Some(cost.total())).collect()),
        ];
        for (at, name) in PARTS.into_iter().enumerate() {
            let figures = listed().map(|cost| Some(cost.parts()[at].1));
            columns.extend(
                costs.iter().any(|it| it.parts()[at].1 != 0.0).then(|| (name, figures.collect())),
            );
        }
        let formats =
            Vec::from_iter(columns.iter().map(|it| Column::of(it.1.iter().flatten().copied())));
        let row = |(row, &(_, client)): (usize, &(f64, usize))| {
            let figures = columns.iter().zip(&formats).map(|((_, figures), format)| {
                figures[row].map_or("–".into(), |figure| format.show(figure))
            });
            Row { id: problem.client_title(client), figures: figures.collect() }
        };

        let mut note = String::from(
            "Each cost follows the goods to the clients, and fixed costs are shared out by load.",
        );
        if problem.period_count() * problem.future_count() > 1 {
            note += " Periods count by their weights, and futures by their probabilities.";
        }
        if problem.objective() == Objective::Profit {
            note += " A prize is a negative cost.";
        }
        if costs.len() > MOST_ROWS {
            let all = counted(costs.len(), "client");
            note += &format!(
                " These are the {} dearest for a unit, and cost_to_serve.csv has all {all}.",
                whole(MOST_ROWS)
            );
        }
        let rows = order.iter().enumerate().map(row).collect();
        Some(Self { note, headings: columns.iter().map(|column| column.0).collect(), rows })
    }
}
