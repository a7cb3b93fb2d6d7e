//! How far everyone is from a site, whether the plan serves them or not.

use crate::nearest::Nearest;
use crate::plan::Plan;
use crate::problem::{Leg, Objective, Problem, Slice};
use crate::quantity::{Sum, fits, reaches, total};

/// Everyone counts, by weight: the served at their trips, and the rest at their nearest open site.
/// In a problem of slices, a weight is multiplied by its period's and by its future's probability.
/// The distances are `None` if nobody has one, or if the pairs' values are prizes.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Access {
    /// The weight of those who are counted.
    pub weight: f64,
    /// The mean distance.
    pub mean: Option<f64>,
    /// The least distance that half of the weight is within.
    pub median: Option<f64>,
    /// The same for 90% of it.
    pub p90: Option<f64>,
    /// The longest distance of a client that has demand or weight.
    pub worst: Option<f64>,
    /// The share of all weight that the plan serves; `None` if there is no weight.
    pub served: Option<f64>,
    /// The weight with no route to an open site, which the distances leave out.
    pub unreachable: f64,
    /// The weight that is served from farther than its nearest open site.
    pub past_nearest: f64,
    /// One for each of the [`Breakdown`]'s.
    pub bands: Vec<Band>,
    /// The same figures for each value of the [`Breakdown`]'s columns.
    pub by: Vec<District>,
    /// For each slice, the clients that the plan gives no site there and that never have demand or
    /// weight, in order.
    pub empty_clients: Vec<Vec<Nearest>>,
}

/// What is asked beyond the figures for everyone.
#[derive(Debug, Clone, Copy, Default)]
pub struct Breakdown<'a> {
    /// The distances within which to count the weight.
    pub bands: &'a [f64],
    /// Names of the problem's client columns. An empty list means all of them.
    pub columns: &'a [String],
}

/// How much of the weight is within a distance.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Band {
    /// The distance, which is included.
    pub within: f64,
    /// Of all the weight, with a route or not; `None` if there is none.
    pub share: Option<f64>,
}

/// The clients that have one value in a client column.
#[derive(Debug, Clone, PartialEq)]
pub struct District {
    /// The column's name.
    pub column: String,
    /// Empty for the clients that have none.
    pub value: String,
    /// Their figures.
    pub access: Access,
}

/// Some of a client's weight, and how far it is from a site.
#[derive(Clone, Copy)]
struct Trip {
    client: usize,
    /// Infinite where there is no route.
    distance: f64,
    weight: f64,
    is_served: bool,
    is_past_nearest: bool,
}

impl Access {
    /// That of `plan`, by the problem's own distances.
    pub fn of(problem: &Problem, plan: &Plan) -> Self {
        let measure =
            |open: &[usize], rest: &[usize]| Nearest::among(problem.distances(), open, rest);
        Self::measured(problem, plan, Breakdown::default(), measure)
    }

    /// For a problem that may lack its far pairs. `measure` is as for [`Nearest::in_each_slice`].
    pub fn measured(
        problem: &Problem,
        plan: &Plan,
        breakdown: Breakdown,
        measure: impl Fn(&[usize], &[usize]) -> Vec<Nearest>,
    ) -> Self {
        let (mut trips, mut empty_clients) = (Vec::new(), Vec::new());
        Nearest::in_each_slice(problem, plan, measure, |slice, plan, nearest| {
            empty_clients.push(add_trips(problem, (slice, plan), nearest, &mut trips));
        });
        let has_distances = problem.objective() != Objective::Profit;
        let figures = |trips: &[Trip]| match has_distances {
            true => Self::of_weights(trips).with_distances(trips, breakdown.bands),
            false => Self::of_weights(trips),
        };
        let mut by = Vec::new();
        for column in problem.client_columns() {
            if breakdown.columns.is_empty()
                || breakdown.columns.iter().any(|it| it == column.name())
            {
                let mut shares = Vec::from_iter(column.values().map(|_| Vec::new()));
                trips.iter().for_each(|&trip| shares[column.position(trip.client)].push(trip));
                by.extend(column.values().zip(shares).map(|(value, trips)| District {
                    column: column.name().into(),
                    value: value.into(),
                    access: figures(&trips),
                }));
            }
        }
        let empty_clients = if has_distances { empty_clients } else { Vec::new() };
        Self { by, empty_clients, ..figures(&trips) }
    }

    fn of_weights(trips: &[Trip]) -> Self {
        let weight = weight_of(trips, |_| true);
        let unserved = weight_of(trips, |trip| !trip.is_served);
        Self {
            weight,
            served: (weight > 0.0).then(|| (weight - unserved).max(0.0) / weight),
            unreachable: weight_of(trips, |trip| trip.distance.is_infinite()),
            ..Self::default()
        }
    }

    fn with_distances(self, trips: &[Trip], bands: &[f64]) -> Self {
        let mut routed = Vec::with_capacity(trips.len());
        let all = trips.iter().map(|trip| (trip.distance, trip.weight));
        routed.extend(all.filter(|(distance, _)| distance.is_finite()));
        let weight = Some(total(routed.iter().map(|it| it.1))).filter(|&weight| weight > 0.0);
        let band = |&within: &f64| {
            let share =
                weight_of(trips, |trip| trip.distance.is_finite() && trip.distance <= within)
                    / self.weight;
            Band { within, share: (self.weight > 0.0).then_some(share) }
        };
        Self {
            mean: weight.map(|all| total(routed.iter().map(|it| it.0 * it.1)) / all),
            median: weight.map(|all| least_holding(&mut routed, 0.5 * all)),
            p90: weight.map(|all| least_holding(&mut routed, 0.9 * all)),
            worst: routed.iter().map(|it| it.0).reduce(f64::max),
            past_nearest: weight_of(trips, |trip| trip.is_past_nearest),
            bands: bands.iter().map(band).collect(),
            ..self
        }
    }

    /// The share of the band that ends at `limit`, if there is one.
    pub fn share_within(&self, limit: f64) -> Option<f64> {
        self.bands.iter().find(|band| band.within == limit)?.share
    }

    /// Where the bands of any of several plans end, in order.
    pub fn band_limits<'a>(all: impl IntoIterator<Item = &'a Self>) -> Vec<f64> {
        let bands = all.into_iter().flat_map(|access| &access.bands);
        let mut limits = Vec::from_iter(bands.map(|band| band.within));
        limits.sort_by(f64::total_cmp);
        limits.dedup();
        limits
    }

    /// The figures of the clients that have `value` in `column`.
    pub fn district(&self, column: &str, value: &str) -> Option<&Self> {
        self.by.iter().find(|it| it.column == column && it.value == value).map(|it| &it.access)
    }

    /// Whether districts differ by the share served, and not only by their distances.
    pub fn leaves_some_out(&self) -> bool {
        self.mean.is_none() || self.served.is_some_and(|served| served < 1.0)
    }

    /// For each column, its districts with the worst off first: by the share served, and then by
    /// the mean distance. Those of no weight come last.
    pub fn ranked(&self) -> impl Iterator<Item = Vec<&District>> {
        let served = |of: &District| of.access.served.unwrap_or(f64::INFINITY);
        let mean = |of: &District| of.access.mean.unwrap_or(f64::INFINITY);
        self.by.chunk_by(|a, b| a.column == b.column).map(move |districts| {
            let mut ranked = Vec::from_iter(districts);
            ranked
                .sort_by(|a, b| served(a).total_cmp(&served(b)).then(mean(b).total_cmp(&mean(a))));
            ranked
        })
    }

    /// Each figure, under its name in an answer.
    pub fn figures(&self) -> [(&'static str, Option<f64>); 6] {
        [
            ("mean", self.mean),
            ("median", self.median),
            ("p90", self.p90),
            ("worst", self.worst),
            ("served", self.served),
            ("unreachable", Some(self.unreachable)),
        ]
    }
}

fn weight_of(trips: &[Trip], test: impl Fn(&Trip) -> bool) -> f64 {
    total(trips.iter().filter(|trip| test(trip)).map(|trip| trip.weight))
}

/// The least distance that the `wanted` weight is within, among pairs of distance and weight.
/// Halving them by selection spares a sort.
fn least_holding(mut trips: &mut [(f64, f64)], wanted: f64) -> f64 {
    let mut below = Sum::default();
    while trips.len() > 1 {
        let (half, mut within) = (trips.len() / 2, below);
        trips.select_nth_unstable_by(half, |a, b| a.0.total_cmp(&b.0));
        let (near, far) = trips.split_at_mut(half);
        near.iter().for_each(|trip| within += trip.1);
        (trips, below) =
            if reaches(within.value(), wanted) { (near, below) } else { (far, within) };
    }
    trips[0].0
}

/// Adds those of the clients that have demand or weight in `slice`, and returns the nearest sites of
/// the empty clients.
fn add_trips(
    problem: &Problem,
    (slice, plan): (Slice, &Plan),
    nearest: &[Option<Nearest>],
    trips: &mut Vec<Trip>,
) -> Vec<Nearest> {
    let factor = problem.period_weight(slice.period) * problem.probability(slice.future);
    let weight = |client: usize| {
        let terms = problem.client_in(slice, client);
        (terms.weight() > 0.0 || terms.demand() > 0.0).then(|| factor * terms.weight())
    };
    let least = |client: usize| nearest[client].map_or(f64::INFINITY, |it| it.distance);
    let [outbound, direct] =
        [Leg::Outbound, Leg::Direct].map(|leg| problem.routes(leg, slice.product));
    let by_site = plan.assignments().iter().map(|it| (Some(it.site), it.site, it.client, it.share));
    let by_supplier = plan.direct().iter().map(|it| (None, it.supplier, it.client, it.share));
    // Under market share, people choose among all the sites.
    let is_sent = problem.objective() != Objective::MarketShare;
    let mut shares = vec![0.0; problem.client_count()];
    trips.reserve(shares.len());
    for (site, from, client, share) in by_site.chain(by_supplier).filter(|part| part.3 > 0.0) {
        let routes = if site.is_some() { &outbound } else { &direct };
        let Some(distance) = routes.get(from, client).map(|lane| lane.distance) else { continue };
        shares[client] += share;
        let is_past_nearest = is_sent && site.is_some() && !fits(distance, least(client));
        let trip =
            |all| Trip { client, distance, weight: share * all, is_served: true, is_past_nearest };
        trips.extend(weight(client).map(trip));
    }

    let mut empty_clients = Vec::new();
    for (client, share) in shares.into_iter().enumerate().filter(|it| !reaches(it.1, 1.0)) {
        if let Some(all) = weight(client) {
            let (distance, weight) = (least(client), (1.0 - share) * all);
            trips.push(Trip { client, distance, weight, is_served: false, is_past_nearest: false });
        } else if share == 0.0 && problem.is_empty_client(client) {
            empty_clients.extend(nearest[client]);
        }
    }
    empty_clients
}
