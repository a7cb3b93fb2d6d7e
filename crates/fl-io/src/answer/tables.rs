//! The plan as tables, a line to a column. Columns that not every problem has come last, so that
//! the others keep their places.

use std::rc::Rc;

use fl_core::{Assessment, CostToServe, Leg, Objective, Problem, Slice};

use super::clients::with_slices;
use super::rows::ends;
use super::{Answer, has_sizes};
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
    /// The plan's tables, each named as its file. Without a plan they have no rows.
    pub fn sheets(&self) -> Vec<Sheet<'a>> {
        let answer = *self;
        let sheet = |file: &str| {
            let sheet = match file.strip_suffix(".csv")? {
                "sites" => sites(answer),
                name @ "assignments" => flows(answer, name, Leg::Outbound),
                name @ "shipments" => flows(answer, name, Leg::Inbound),
                name @ "transfers" => flows(answer, name, Leg::Transfer),
                name @ "direct" => flows(answer, name, Leg::Direct),
                "unserved" => unserved(answer),
                "loads" => loads(answer),
                "periods" => periods(answer),
                "futures" => futures(answer),
                "cost_to_serve" => cost_to_serve(answer),
                _ => return None,
            };
            Some(sheet)
        };
        Self::file_names(self.problem).into_iter().filter_map(sheet).collect()
    }

    /// The answer's own figures and warnings, one to a row.
    pub(super) fn summary(&self) -> Sheet<'a> {
        let (outcome, found) = (self.outcome, self.assessment());
        let open = self.account.map(|it| it.plan.open().len() as f64);
        let if_any = |cost: fn(&Assessment) -> f64| found.map(cost).filter(|&c| c != 0.0).into();
        let mut rows: Vec<(&str, Entry)> = vec![
            ("status", outcome.status().name().into()),
            ("reason", outcome.infeasibility().map(ToString::to_string).into()),
            (self.problem.objective().name(), found.map(Assessment::objective).into()),
            ("bound", outcome.bound().into()),
            ("gap", outcome.gap().into()),
            ("open sites", open.into()),
            ("fixed costs", found.map(Assessment::fixed_cost).into()),
            ("service costs", found.map(Assessment::service_cost).into()),
            ("opening costs", if_any(Assessment::opening_cost)),
            ("closing costs", if_any(Assessment::closing_cost)),
            ("handling costs", if_any(Assessment::handling_cost)),
            ("inbound costs", if_any(Assessment::inbound_cost)),
            ("transfer costs", if_any(Assessment::transfer_cost)),
            ("penalties", found.map(Assessment::penalty_cost).into()),
            ("service share", found.and_then(Assessment::service_share).into()),
            ("plan for the mean demand", self.mean_plan.and_then(|it| it.objective).into()),
            ("plan for the mean demand", self.mean_plan.and_then(|it| it.reason.as_deref()).into()),
            ("method", self.method.into()),
            ("stopped by", outcome.stopped_by().name().into()),
        ];
        let measures =
            self.problem.measures().iter().zip(found.map_or(&[][..], Assessment::measures));
        rows.extend(measures.map(|(measure, &total)| (&*measure.name, total.into())));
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

/// A sheet in the making, whose columns are functions of its rows.
struct Listing<'a, T> {
    sheet: Sheet<'a>,
    rows: Rc<[T]>,
}

impl<'a, T: 'a> Listing<'a, T> {
    fn new(name: &str, rows: impl IntoIterator<Item = T>) -> Self {
        let rows = Rc::<[T]>::from_iter(rows);
        Self { sheet: Sheet::new(name, rows.len()), rows }
    }

    fn column<E: Into<Entry<'a>>>(self, heading: &str, entry: impl Fn(&T) -> E + 'a) -> Self {
        self.column_if(true, heading, entry)
    }

    fn column_if<E: Into<Entry<'a>>>(
        self,
        applies: bool,
        heading: &str,
        entry: impl Fn(&T) -> E + 'a,
    ) -> Self {
        let rows = Rc::clone(&self.rows);
        Self { sheet: self.sheet.column_if(applies, heading, move |row| entry(&rows[row])), ..self }
    }

    /// Ends with `period`, `future` and `product`, as far as the problem has them.
    fn by_slice(self, problem: &'a Problem, slice: fn(&T) -> Slice) -> Sheet<'a> {
        let Self { sheet, rows } = self;
        with_slices(sheet, problem, move |row| slice(&rows[row]))
    }
}

pub(super) fn sites(answer @ Answer { problem, .. }: Answer) -> Sheet {
    let mut listing = Listing::new("sites", answer.sites())
        .column("id", |row| problem.site_id(row.site))
        .column("open", |row| f64::from(row.is_open))
        .column("load", |row| row.load)
        .column("capacity", |row| problem.sites()[row.site].capacity())
        .column("fixed_cost", |row| problem.sites()[row.site].fixed_cost());
    // Projected points are drawn in degrees, and keep their own coordinates too.
    let is_on_globe = problem.locations().is_some_and(|places| places.is_geographic);
    if let Some(own) = answer.sites_on_plane().filter(|_| is_on_globe) {
        let (xs, ys): (Vec<f64>, Vec<f64>) = own.iter().map(|at| (at.x, at.y)).unzip();
        listing = listing.column("x", move |row| xs[row.site]).column("y", move |row| ys[row.site]);
    }
    if let Some(places) = problem.locations() {
        let [x, y] = if places.is_geographic { ["lon", "lat"] } else { ["x", "y"] };
        listing = listing
            .column(x, move |row| places.sites[row.site].x)
            .column(y, move |row| places.sites[row.site].y);
    }
    let has_unit_costs = problem.sites().iter().any(|site| site.unit_cost() != 0.0);
    let has_tiers = problem.sites().iter().any(|site| site.tier() > 1);
    let mut groups = vec![None; problem.site_count()];
    for group in problem.groups() {
        group.sites().iter().for_each(|&site| groups[site] = Some(group.name()));
    }
    listing
        .column_if(has_site_names(problem), "name", |row| problem.site_name(row.site))
        .column_if(has_sizes(problem), "size", |row| problem.size(row.site))
        .column_if(!problem.groups().is_empty(), "group", move |row| groups[row.site])
        .column_if(has_unit_costs, "unit_cost", |row| problem.sites()[row.site].unit_cost())
        .column_if(has_tiers, "tier", |row| problem.sites()[row.site].tier() as f64)
        .column_if(!problem.periods().is_empty(), "period", |row| {
            problem.periods()[row.period].name()
        })
        .sheet
}

pub(super) fn flows<'a>(
    answer @ Answer { problem, .. }: Answer<'a>,
    name: &str,
    leg: Leg,
) -> Sheet<'a> {
    let ([from, to], is_outbound) = (ends(leg), leg == Leg::Outbound);
    let has_prizes = leg.is_to_client() && problem.objective() == Objective::Profit;
    let names_clients = leg.is_to_client() && has_client_names(problem);
    Listing::new(name, answer.flows(leg))
        .column(from, |row| row.start_id())
        .column(to, |row| row.end_id())
        .column_if(leg.is_to_client(), "share", |row| row.flow.share)
        .column("amount", |row| row.flow.amount)
        .column("cost", |row| row.flow.cost)
        .column(if has_prizes { "prize" } else { "distance" }, |row| row.distance())
        .column_if(is_outbound && has_site_names(problem), "site_name", |row| {
            problem.site_name(row.flow.from)
        })
        .column_if(names_clients, "client_name", |row| problem.client_name(row.flow.to))
        .column_if(is_outbound && has_sizes(problem), "size", |row| problem.size(row.flow.from))
        .by_slice(problem, |row| row.slice)
}

fn unserved(answer @ Answer { problem, .. }: Answer) -> Sheet {
    Listing::new("unserved", answer.unserved())
        .column("client", |row| problem.client_id(row.client))
        .column("share", |row| row.share)
        .column("amount", |row| row.amount)
        .column_if(has_client_names(problem), "client_name", |row| problem.client_name(row.client))
        .by_slice(problem, |row| row.slice)
}

fn loads(answer @ Answer { problem, .. }: Answer) -> Sheet {
    Listing::new("loads", answer.loads())
        .column("site", |row| problem.site_id(row.site))
        .column("load", |row| row.load)
        .column_if(has_sizes(problem), "size", |row| problem.size(row.site))
        .by_slice(problem, |row| row.slice)
}

fn periods(answer @ Answer { problem, .. }: Answer) -> Sheet {
    let periods = answer.assessment().map_or(&[][..], Assessment::periods);
    let labels =
        |sites: &[usize]| Vec::from_iter(sites.iter().map(|&it| problem.site_label(it))).join("; ");
    Sheet::new("periods", periods.len())
        .column("period", |row| problem.periods()[row].name())
        .column("weight", |row| problem.period_weight(row))
        .column("objective", |row| periods[row].objective)
        .column("sites", |row| periods[row].open.len() as f64)
        .column("opened", move |row| labels(&periods[row].opened))
        .column("closed", move |row| labels(&periods[row].closed))
}

fn futures(answer @ Answer { problem, .. }: Answer) -> Sheet {
    let objectives = answer.assessment().map_or(&[][..], Assessment::future_objectives);
    Sheet::new("futures", objectives.len())
        .column("future", |row| problem.futures()[row].name())
        .column("probability", |row| problem.probability(row))
        .column("objective", |row| objectives[row])
}

fn cost_to_serve(answer @ Answer { problem, .. }: Answer) -> Sheet {
    let costs = answer.account.map(|account| account.cost_to_serve()).unwrap_or_default();
    let listing = Listing::new("cost_to_serve", costs.into_iter().enumerate())
        .column("client", |row| problem.client_id(row.0))
        .column("cost", |row| row.1.total())
        .column("amount", |row| row.1.amount)
        .column("per_unit", |row| row.1.per_unit());
    let parts = CostToServe::default().parts().into_iter().enumerate();
    parts
        .fold(listing, |all, (at, (name, _))| all.column(name, move |row| row.1.parts()[at].1))
        .column_if(problem.objective() == Objective::Profit, "profit", |row| -row.1.total())
        .column_if(has_client_names(problem), "client_name", |row| problem.client_name(row.0))
        .sheet
}

fn has_site_names(problem: &Problem) -> bool {
    (0..problem.site_count()).any(|site| problem.site_name(site).is_some())
}

fn has_client_names(problem: &Problem) -> bool {
    (0..problem.client_count()).any(|client| problem.client_name(client).is_some())
}
