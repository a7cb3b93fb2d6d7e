//! New sites as a problem and an outcome that can be checked and reported like any other.

use std::collections::HashSet;

use fl_core::{
    Assignment, Distances, Error, Outcome, Plan, Point, Problem, Shipment, Site, SiteStatus,
    StoppedBy,
};

use crate::model::{self, sites_with, unsupported};

/// Where the new sites go, and what is proved about it.
#[derive(Debug, Clone)]
pub struct Placement {
    points: Vec<Point>,
    problem: Problem,
    outcome: Outcome,
}

impl Placement {
    /// In `plan` the required sites come first, and then one at each of `points`.
    pub(crate) fn new(
        given: &Problem,
        new_site: Site,
        points: &[Point],
        plan: &Plan,
        bound: Option<f64>,
        stopped_by: StoppedBy,
    ) -> Result<Self, Error> {
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_by(|&a, &b| {
            points[a].x.total_cmp(&points[b].x).then(points[a].y.total_cmp(&points[b].y))
        });
        let required = plan.open().len() - points.len();
        let mut position: Vec<usize> = (0..plan.open().len()).collect();
        for (rank, &site) in order.iter().enumerate() {
            position[required + site] = required + rank;
        }
        let plan = renumbered(plan, |site| position[site]);
        let points: Vec<Point> = order.iter().map(|&site| points[site]).collect();
        let problem = with_new_sites(given, new_site, &points)?;
        let outcome = Outcome::solved(&problem, plan, bound, stopped_by)?;
        Ok(Self { points, problem, outcome })
    }

    pub(crate) fn without_plan(given: &Problem, outcome: Outcome) -> Self {
        Self { points: Vec::new(), problem: given.clone(), outcome }
    }

    /// Where the new sites go, from west to east. On the globe `x` is the longitude.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The given problem [with the new sites](with_new_sites). If there is no plan, it is the
    /// given problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The plan for [`problem`](Self::problem). Its bound holds for any points.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// The problem and the outcome.
    pub fn into_parts(self) -> (Problem, Outcome) {
        (self.problem, self.outcome)
    }
}

/// The same plan, with its open sites at the first positions, each at its `position`.
pub(crate) fn renumbered(plan: &Plan, position: impl Fn(usize) -> usize) -> Plan {
    let served =
        plan.assignments().iter().map(|it| Assignment::new(position(it.site), it.client, it.share));
    let shipments =
        plan.shipments().iter().map(|it| Shipment::new(it.supplier, position(it.site), it.amount));
    Plan::new(0..plan.open().len(), served)
        .with_shipments(plan.open_suppliers().iter().copied(), shipments)
}

/// The costs and limits that all the candidates share. With no candidates, a new site is free and
/// unlimited.
///
/// # Errors
/// [`Error::Unsupported`] if two candidates differ.
pub fn new_site_of(problem: &Problem) -> Result<Site, Error> {
    let (sites, candidates) = (problem.sites(), sites_with(problem, SiteStatus::Candidate));
    let Some(&first) = candidates.first() else { return Ok(Site::default()) };
    match candidates.iter().find(|&&site| sites[site] != sites[first]) {
        None => Ok(sites[first]),
        Some(&other) => Err(unsupported(format!(
            "sites {} and {} as the pattern for a new site, since their costs or loads differ",
            problem.site_label(first),
            problem.site_label(other),
        ))),
    }
}

/// The problem of `given`'s clients and rules, whose sites are its required ones and then a
/// candidate like `new_site` at each of `points`. With neither, it is `given`.
///
/// The new sites have the ids `new-1`, `new-2` and so on. An id that a required site has already
/// gains a `+`.
///
/// # Errors
/// As [`solve`](crate::solve), and if a point is not a place.
pub fn with_new_sites(given: &Problem, new_site: Site, points: &[Point]) -> Result<Problem, Error> {
    model::refuse(given)?;
    let required = sites_with(given, SiteStatus::Required);
    if required.is_empty() && points.is_empty() {
        return Ok(given.clone());
    }
    let mut ids: Vec<String> = required.iter().map(|&site| given.site_id(site).into()).collect();
    let taken: HashSet<String> = ids.iter().cloned().collect();
    ids.extend((1..=points.len()).map(|number| {
        let mut id = format!("new-{number}");
        while taken.contains(&id) {
            id.push('+');
        }
        id
    }));
    let clients = || 0..given.client_count();
    let mut draft = model::draft(given, &required, new_site, points)?
        .site_ids(ids)
        .client_ids(clients().map(|client| given.client_id(client)))
        .distance_unit(given.distance_unit())
        .min_open(given.min_open())
        .max_open(given.max_open())
        .service_level(given.service_level())
        .budget(given.budget());
    if let Some((inbound, outbound)) =
        given.inbound().and_then(Distances::geometry).zip(given.distances().geometry())
    {
        let sites =
            required.iter().map(|&site| outbound.sites()[site]).chain(points.iter().copied());
        let lines =
            Distances::from_points(inbound.sites().to_vec(), sites.collect(), inbound.metric());
        let suppliers = 0..given.suppliers().len();
        draft =
            draft.suppliers(given.suppliers().to_vec(), lines).inbound_rate(given.inbound_rate());
        draft = draft.supplier_ids(suppliers.map(|supplier| given.supplier_id(supplier)));
        draft = draft.supplier_locations(given.supplier_locations().unwrap_or_default().to_vec());
    }
    if required.iter().any(|&site| given.site_name(site).is_some()) {
        let names = required.iter().map(|&site| given.site_name(site).unwrap_or_default());
        draft = draft.site_names(names.chain(points.iter().map(|_| "")));
    }
    if clients().any(|client| given.client_name(client).is_some()) {
        draft = draft.client_names(clients().map(|j| given.client_name(j).unwrap_or_default()));
    }
    let all = Vec::from_iter(clients());
    draft.client_columns(given.client_columns().iter().map(|column| column.select(&all))).build()
}
