//! Every client with its site and its nearest one, beside the user's own columns.

use std::rc::Rc;

use fl_core::quantity::{fits, reaches};
use fl_core::{Leg, Nearest, Objective, Plan, Problem, Slice};

use super::Answer;
use crate::join::ZONE;
use crate::records::{as_read, with_own_columns};
use crate::sheet::{Entry, Sheet};

/// Measures the pairs that a problem lacks, as one by road does those beyond its distance limit.
pub trait FarPairs: Sync {
    /// As [`Nearest::among`].
    fn nearest(&self, sites: &[usize], clients: &[usize]) -> Vec<Nearest>;
}

impl std::fmt::Debug for dyn FarPairs + '_ {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("FarPairs")
    }
}

pub(super) struct ClientRow {
    pub(super) slice: Slice,
    pub(super) client: usize,
    /// Whichever of the two serves the largest share.
    pub(super) site: Option<usize>,
    supplier: Option<usize>,
    /// `None` too where the pairs' values are prizes.
    pub(super) distance: Option<f64>,
    /// `None` if the client wants nothing in this slice.
    served: Option<f64>,
    nearest: Option<Nearest>,
}

impl<'a> Answer<'a> {
    /// Lets the unserved be measured to sites with which the problem does not pair them.
    #[must_use]
    #[doc(hidden)]
    pub fn with_far_pairs(self, far_pairs: &'a dyn FarPairs) -> Self {
        Self { far_pairs: Some(far_pairs), ..self }
    }

    /// The table `clients`: each with its `site`, `distance`, share `served`, `nearest_site` and
    /// `nearest_distance`, and the columns of the user's table. It has a row for each slice, and
    /// none without a plan.
    pub fn clients(&self) -> Sheet<'a> {
        self.sheet_of_clients(&self.client_rows(), true)
    }

    /// By slice, and then by client.
    pub(super) fn client_rows(&self) -> Rc<[ClientRow]> {
        let (problem, far_pairs, mut rows) = (self.problem, self.far_pairs, Vec::new());
        let measure = |sites: &[usize], clients: &[usize]| match far_pairs {
            Some(far_pairs) => far_pairs.nearest(sites, clients),
            None => Nearest::among(problem.distances(), sites, clients),
        };
        if let Some(plan) = self.account.map(|account| account.plan) {
            Nearest::in_each_slice(problem, plan, measure, |slice, plan, nearest| {
                rows.extend(rows_in(problem, slice, plan, nearest));
            });
        }
        rows.into()
    }

    /// A layer has its own shapes, and needs no coordinates.
    pub(super) fn sheet_of_clients(&self, rows: &Rc<[ClientRow]>, has_axes: bool) -> Sheet<'a> {
        let problem = self.problem;
        let column = |entry: fn(&'a Problem, &ClientRow) -> Entry<'a>| {
            let rows = Rc::clone(rows);
            move |row: usize| entry(problem, &rows[row])
        };
        let has_names = (0..problem.client_count()).any(|at| problem.client_name(at).is_some());
        let has_direct = rows.iter().any(|row| row.supplier.is_some());
        let has_weights = problem.clients().iter().any(|it| it.weight() != it.demand());
        let weight = column(|of, row| of.client_in(row.slice, row.client).weight().into());
        let mut sheet = Sheet::new("clients", rows.len())
            .column("id", column(|of, row| of.client_id(row.client).into()))
            .column_if(has_names, "name", column(|of, row| of.client_name(row.client).into()))
            .column("demand", column(|of, row| of.client_in(row.slice, row.client).demand().into()))
            .column_if(has_weights, "weight", weight)
            .column("site", column(|of, row| row.site.map(|site| of.site_id(site)).into()))
            .column_if(
                has_direct,
                "supplier",
                column(|of, row| row.supplier.map(|at| of.supplier_id(at)).into()),
            )
            .column("distance", column(|_, row| row.distance.into()))
            .column("served", column(|_, row| row.served.into()))
            .column(
                "nearest_site",
                column(|of, row| row.nearest.map(|it| of.site_id(it.site)).into()),
            )
            .column("nearest_distance", column(|_, row| row.nearest.map(|it| it.distance).into()));
        let all = Rc::clone(rows);
        sheet = with_slices(sheet, problem, move |row| all[row].slice);
        if let Some(places) = problem.locations().filter(|_| has_axes) {
            let [x, y] = if places.is_geographic { ["lon", "lat"] } else { ["x", "y"] };
            let [east, north] = [Rc::clone(rows), Rc::clone(rows)];
            sheet = sheet
                .column(x, move |row| places.clients[east[row].client].x)
                .column(y, move |row| places.clients[north[row].client].y);
        }
        let records = self.input.map(|input| input.records());
        let table = records.and_then(|records| records.clients.as_ref());
        let has_zones = records.is_some_and(|records| records.zones.is_some());
        // The other client columns are among the user's own.
        let is_ours = |name: &str| table.is_none() || (has_zones && name == ZONE);
        for kept in problem.client_columns().iter().filter(|column| is_ours(column.name())) {
            let rows = Rc::clone(rows);
            sheet = sheet.column(kept.name(), move |row| {
                Some(kept.value(rows[row].client)).filter(|value| !value.is_empty())
            });
        }
        let Some(table) = table else { return sheet };
        let positions = self.clients_as_read();
        let members = rows.iter().map(|row| positions[row.client]).collect();
        with_own_columns(sheet, std::slice::from_ref(table), members)
    }

    pub(super) fn clients_as_read(&self) -> Vec<Option<usize>> {
        as_read(self.problem, self.input.map_or(self.problem, |input| input.problem()))
    }
}

fn rows_in(
    problem: &Problem,
    slice: Slice,
    plan: &Plan,
    nearest: &[Option<Nearest>],
) -> Vec<ClientRow> {
    let has_distances = problem.objective() != Objective::Profit;
    let row = |(client, nearest): (usize, &Option<Nearest>)| ClientRow {
        slice,
        client,
        site: None,
        supplier: None,
        distance: None,
        served: None,
        nearest: nearest.filter(|_| has_distances),
    };
    let mut rows = Vec::from_iter(nearest.iter().enumerate().map(row));
    let mut largest = vec![0.0; rows.len()];
    let by_site = plan.assignments().iter().map(|it| (Leg::Outbound, it.site, it.client, it.share));
    let by_supplier =
        plan.direct().iter().map(|it| (Leg::Direct, it.supplier, it.client, it.share));
    let [outbound, direct] =
        [Leg::Outbound, Leg::Direct].map(|leg| problem.routes(leg, slice.product));
    for (leg, from, client, share) in by_site.chain(by_supplier) {
        let (row, is_direct) = (&mut rows[client], leg == Leg::Direct);
        *row.served.get_or_insert(0.0) += share;
        if share > largest[client] {
            let lane = if is_direct { &direct } else { &outbound }.get(from, client);
            (row.site, row.supplier) = ((!is_direct).then_some(from), is_direct.then_some(from));
            row.distance = lane.filter(|_| has_distances).map(|lane| lane.distance);
            largest[client] = share;
        }
    }
    for row in &mut rows {
        let terms = problem.client_in(slice, row.client);
        match (row.site.zip(row.distance), &mut row.nearest) {
            (Some((site, own)), Some(nearest)) if fits(own, nearest.distance) => {
                (nearest.site, nearest.distance) = (site, own);
            }
            (_, Some(nearest)) if row.served.is_none() && problem.is_empty_client(row.client) => {
                (row.site, row.distance, row.served) =
                    (Some(nearest.site), Some(nearest.distance), Some(1.0));
            }
            _ => {}
        }
        let served = row.served.or((terms.demand() > 0.0 || terms.weight() > 0.0).then_some(0.0));
        row.served = served.map(|share| if reaches(share, 1.0) { 1.0 } else { share });
    }
    rows
}

/// Adds the columns `period`, `future` and `product`, as far as the problem has them.
pub(super) fn with_slices<'a>(
    sheet: Sheet<'a>,
    problem: &'a Problem,
    slice_of: impl Fn(usize) -> Slice + Clone + 'a,
) -> Sheet<'a> {
    let (periods, futures, products) = (problem.periods(), problem.futures(), problem.products());
    let [one, two, three] = [slice_of.clone(), slice_of.clone(), slice_of];
    sheet
        .column_if(!periods.is_empty(), "period", move |row| periods[one(row).period].name())
        .column_if(!futures.is_empty(), "future", move |row| futures[two(row).future].name())
        .column_if(!products.is_empty(), "product", move |row| products[three(row).product].name())
}
