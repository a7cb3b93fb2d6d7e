//! The plan as tables, a line to a column. Columns that not every problem has come last, so that
//! the others keep their places.

use std::rc::Rc;

use fl_core::{Assessment, Feature, Objective, Plan, Problem};

use super::{Answer, AssignmentRow, has_sizes};
use crate::sheet::{Entry, Sheet};

/// The headings of [`Access::figures`](fl_core::Access::figures) in a table.
pub const ACCESS_COLUMNS: [&str; 6] = [
    "mean_distance",
    "median_distance",
    "p90_distance",
    "worst_distance",
    "weight_share_served",
    "weight_unreachable",
];

impl<'a> Answer<'a> {
    /// The plan's tables: `sites`, `assignments`, `unserved`, and `shipments` if there are
    /// suppliers. Without a plan they have no rows.
    pub fn sheets(&self) -> Vec<Sheet<'a>> {
        let mut sheets = vec![sites(*self), assignments(*self), unserved(*self)];
        sheets.extend(self.problem.has(Feature::Suppliers).then(|| shipments(*self)));
        sheets
    }

    /// The answer's own figures and warnings, one to a row.
    pub(super) fn summary(&self) -> Sheet<'a> {
        let (outcome, found) = (self.outcome, self.outcome.assessment());
        let open = outcome.plan().map(|plan| plan.open().len() as f64);
        let mut rows: Vec<(&str, Entry)> = vec![
            ("status", outcome.status().name().into()),
            ("reason", outcome.infeasibility().map(ToString::to_string).into()),
            (self.problem.objective().name(), outcome.objective().into()),
            ("bound", outcome.bound().into()),
            ("gap", outcome.gap().into()),
            ("open sites", open.into()),
            ("fixed costs", found.map(Assessment::fixed_cost).into()),
            ("service costs", found.map(Assessment::service_cost).into()),
            ("handling costs", found.map(Assessment::handling_cost).filter(|&c| c != 0.0).into()),
            ("inbound costs", found.map(Assessment::inbound_cost).filter(|&c| c != 0.0).into()),
            ("penalties", found.map(Assessment::penalty_cost).into()),
            ("service share", found.and_then(Assessment::service_share).into()),
            ("method", self.method.into()),
            ("stopped by", outcome.stopped_by().name().into()),
        ];
        let access = self.access().into_iter().flat_map(|access| access.figures());
        rows.extend(ACCESS_COLUMNS.into_iter().zip(access.map(|(_, figure)| figure.into())));
        rows.extend(self.warnings().map(|text| ("warning", text.into())));
        let (names, values): (Vec<_>, Vec<_>) =
            rows.into_iter().filter(|row| row.1 != Entry::Empty).unzip();
        Sheet::new("summary", names.len())
            .column("item", move |row| names[row])
            .column("value", move |row| values[row].clone())
    }
}

fn sites(answer @ Answer { problem, outcome, .. }: Answer) -> Sheet {
    let loads = outcome.assessment().map_or(&[][..], Assessment::loads);
    let is_open = move |site| outcome.plan().is_some_and(|plan| plan.is_open(site));
    let mut sheet = Sheet::new("sites", loads.len())
        .column("id", |site| problem.site_id(site))
        .column("open", move |site| f64::from(is_open(site)))
        .column("load", |site| loads[site])
        .column("capacity", |site| problem.sites()[site].capacity())
        .column("fixed_cost", |site| problem.sites()[site].fixed_cost());
    // Projected points are drawn in degrees, and keep their own coordinates too.
    let is_on_globe = problem.locations().is_some_and(|places| places.is_geographic);
    if let Some(own) = answer.sites_on_plane().filter(|_| is_on_globe) {
        let (xs, ys): (Vec<f64>, Vec<f64>) = own.iter().map(|at| (at.x, at.y)).unzip();
        sheet = sheet.column("x", move |site| xs[site]).column("y", move |site| ys[site]);
    }
    if let Some(places) = problem.locations() {
        let [x, y] = if places.is_geographic { ["lon", "lat"] } else { ["x", "y"] };
        sheet = sheet
            .column(x, move |site| places.sites[site].x)
            .column(y, move |site| places.sites[site].y);
    }
    let has_unit_costs = problem.sites().iter().any(|site| site.unit_cost() != 0.0);
    let mut groups = vec![None; problem.site_count()];
    for group in problem.groups() {
        group.sites().iter().for_each(|&site| groups[site] = Some(group.name()));
    }
    sheet
        .column_if(has_site_names(problem), "name", |site| problem.site_name(site))
        .column_if(has_sizes(problem), "size", |site| problem.size(site))
        .column_if(!problem.groups().is_empty(), "group", move |site| groups[site])
        .column_if(has_unit_costs, "unit_cost", |site| problem.sites()[site].unit_cost())
}

fn assignments<'a>(answer: Answer<'a>) -> Sheet<'a> {
    let (problem, rows) = (answer.problem, Rc::new(Vec::from_iter(answer.assignments())));
    let column = |entry: fn(&'a Problem, &AssignmentRow) -> Entry<'a>| {
        let rows = Rc::clone(&rows);
        move |row: usize| entry(problem, &rows[row])
    };
    let given = if problem.objective() == Objective::Profit { "prize" } else { "distance" };
    let distance =
        column(|of, row| row.distance.or_else(|| of.distances().get(row.site, row.client)).into());
    let site_name = column(|of, row| of.site_name(row.site).into());
    let client_name = column(|of, row| of.client_name(row.client).into());
    Sheet::new("assignments", rows.len())
        .column("site", column(|of, row| of.site_id(row.site).into()))
        .column("client", column(|of, row| of.client_id(row.client).into()))
        .column("share", column(|_, row| row.share.into()))
        .column("amount", column(|_, row| row.amount.into()))
        .column("cost", column(|_, row| row.cost.into()))
        .column(given, distance)
        .column_if(has_site_names(problem), "site_name", site_name)
        .column_if(has_client_names(problem), "client_name", client_name)
        .column_if(has_sizes(problem), "size", column(|of, row| of.size(row.site).into()))
}

fn shipments(Answer { problem, outcome, .. }: Answer) -> Sheet {
    let parts = outcome.plan().map_or(&[][..], Plan::shipments);
    let costs = outcome.assessment().map_or(&[][..], Assessment::shipment_costs);
    Sheet::new("shipments", parts.len())
        .column("supplier", |row| problem.supplier_id(parts[row].supplier))
        .column("site", |row| problem.site_id(parts[row].site))
        .column("amount", |row| parts[row].amount)
        .column("cost", |row| costs[row])
        .column("distance", |row| problem.inbound()?.get(parts[row].supplier, parts[row].site))
}

fn unserved(Answer { problem, outcome, .. }: Answer) -> Sheet {
    let short = outcome.assessment().map_or(&[][..], Assessment::unserved);
    Sheet::new("unserved", short.len())
        .column("client", |row| problem.client_id(short[row].0))
        .column("share", |row| short[row].1)
        .column("amount", |row| short[row].1 * problem.demand(short[row].0))
        .column_if(has_client_names(problem), "client_name", |row| {
            problem.client_name(short[row].0)
        })
}

fn has_site_names(problem: &Problem) -> bool {
    (0..problem.site_count()).any(|site| problem.site_name(site).is_some())
}

fn has_client_names(problem: &Problem) -> bool {
    (0..problem.client_count()).any(|client| problem.client_name(client).is_some())
}
