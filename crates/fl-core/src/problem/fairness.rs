//! The rules of access and fairness: how distance counts, who may serve whom, and how far apart
//! sites stand.

use std::sync::Arc;

use ndarray::Array2;

use super::builder::ProblemBuilder;
use super::definition::Problem;
use super::lanes::Lane;
use super::parts::{Client, Objective};
use super::rules::ServiceLevel;
use crate::distances::{Curve, Decay, Distances};

#[derive(Debug, Clone, Default)]
pub(super) struct Fairness {
    pub(super) service_levels: Arc<[ServiceLevel]>,
    pub(super) district_column: Option<Arc<str>>,
    pub(super) decay: Option<Decay>,
    pub(super) distance_power: Option<f64>,
    pub(super) is_nearest: bool,
    pub(super) min_spacing: Option<f64>,
    pub(super) site_distances: Option<Distances>,
}

/// One service level, for everyone or for one district.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Floor<'a> {
    /// The share of these clients' weight, and the distance.
    pub level: ServiceLevel,
    /// Their value in the [district column](Problem::district_column).
    pub district: Option<&'a str>,
    /// In ascending order.
    pub clients: Arc<[usize]>,
}

impl Problem {
    /// The service level, if there is just one and it is for all the clients together.
    /// [`floors`](Self::floors) has every case.
    pub fn service_level(&self) -> Option<ServiceLevel> {
        match (self.service_levels(), self.district_column()) {
            (&[level], None) => Some(level),
            _ => None,
        }
    }

    /// The shares of the weight that must be served from nearby.
    pub fn service_levels(&self) -> &[ServiceLevel] {
        &self.fairness.service_levels
    }

    /// The client column for each of whose values the service levels hold.
    pub fn district_column(&self) -> Option<&str> {
        self.fairness.district_column.as_deref()
    }

    /// Each service level, and within it each district. Clients with no value are in no district.
    pub fn floors(&self) -> Vec<Floor<'_>> {
        let districts: Vec<(Option<&str>, Arc<[usize]>)> =
            match self.district_column().and_then(|name| self.client_column(name)) {
                _ if self.service_levels().is_empty() => Vec::new(),
                Some(column) => {
                    let named = column.values().zip(column.members()).filter(|it| !it.0.is_empty());
                    named.map(|(name, clients)| (Some(name), clients.into())).collect()
                }
                None => vec![(None, (0..self.client_count()).collect())],
            };
        let floors = self.service_levels().iter().flat_map(|&level| {
            districts.iter().cloned().map(move |(district, clients)| Floor {
                level,
                district,
                clients,
            })
        });
        floors.collect()
    }

    /// How much less a client counts for, the farther it is.
    pub fn decay(&self) -> Option<Decay> {
        self.fairness.decay
    }

    /// The power of its distance that a trip to a client is charged for.
    pub fn distance_power(&self) -> f64 {
        self.fairness.distance_power.unwrap_or(1.0)
    }

    /// Whether a client is served only by the nearest of the open sites that may serve it, or by
    /// one that is tied with that.
    pub fn is_nearest_only(&self) -> bool {
        self.fairness.is_nearest
    }

    /// No two open sites are nearer than this, unless both are required.
    pub fn min_spacing(&self) -> Option<f64> {
        self.fairness.min_spacing
    }

    /// From each site to each other, the shorter way where the two differ: as they were given, or
    /// else from the coordinates that the clients are measured by.
    pub fn site_distances(&self) -> Option<Distances> {
        self.fairness.site_distances.clone().or_else(|| {
            let points = self.distances.geometry()?;
            Some(Distances::from_points(
                points.sites().to_vec(),
                points.sites().to_vec(),
                points.metric(),
            ))
        })
    }

    /// The [`site_distances`](Self::site_distances), if they were given.
    pub fn given_site_distances(&self) -> Option<&Distances> {
        self.fairness.site_distances.as_ref()
    }

    /// What serving all of `client` by `lane` adds to the minimised cost, before what the lane's
    /// start charges.
    #[inline]
    pub fn delivery_cost(&self, client: Client, lane: Lane) -> f64 {
        match self.is_attendance() {
            true => client.weight() * self.curve().at(lane.distance),
            false => self.haulage_multiple(client) * lane.cost,
        }
    }

    pub(super) fn is_attendance(&self) -> bool {
        self.objective == Objective::Coverage && self.decay().is_some()
    }

    #[inline]
    pub(super) fn curve(&self) -> Curve {
        match (self.decay().filter(|_| self.is_attendance()), self.fairness.distance_power) {
            (Some(Decay::Linear(full, none)), _) => Curve::Ramp(full, none),
            (Some(Decay::Exponential(half)), _) => Curve::Halving(half),
            (_, power) => power.map_or(Curve::Straight, Curve::Power),
        }
    }
}

impl ProblemBuilder {
    /// Replaces the service levels with this one, or with none, which is the default.
    pub fn service_level(self, level: impl Into<Option<ServiceLevel>>) -> Self {
        self.service_levels(level.into())
    }

    /// Replaces the service levels.
    pub fn service_levels(mut self, levels: impl IntoIterator<Item = ServiceLevel>) -> Self {
        self.draft.fairness.service_levels = levels.into_iter().collect();
        self
    }

    /// Makes each service level hold for each value of this [client column](Self::client_columns).
    pub fn service_level_by(mut self, column: Option<&str>) -> Self {
        self.draft.fairness.district_column = column.map(Arc::from);
        self
    }

    /// Sets how a client counts for less with distance, under `Coverage` or `MarketShare`.
    pub fn decay(mut self, decay: impl Into<Option<Decay>>) -> Self {
        self.draft.fairness.decay = decay.into();
        self
    }

    /// Under `Cost`, charges a trip to a client for its distance to this power. The default is 1.
    pub fn distance_power(mut self, power: f64) -> Self {
        self.draft.fairness.distance_power = Some(power).filter(|&power| power != 1.0);
        self
    }

    /// Sets [`Problem::is_nearest_only`]. The default is `false`.
    pub fn nearest_only(mut self, is_nearest: bool) -> Self {
        self.draft.fairness.is_nearest = is_nearest;
        self
    }

    /// Sets or clears [`Problem::min_spacing`]. The default is none.
    pub fn min_spacing(mut self, spacing: impl Into<Option<f64>>) -> Self {
        self.draft.fairness.min_spacing = spacing.into().filter(|&spacing| spacing != 0.0);
        self
    }

    /// Gives the distances between the sites, each size as one. A pair need be given only one way,
    /// and one that is absent both ways keeps any spacing.
    pub fn site_distances(mut self, distances: Distances) -> Self {
        self.draft.fairness.site_distances = Some(symmetric(distances));
        self
    }
}

/// A flawed table is left for validation to refuse.
fn symmetric(given: Distances) -> Distances {
    let count = given.site_count();
    let is_mirrored = given.geometry().is_some_and(|points| points.sites() == points.clients());
    if is_mirrored || given.flaw().is_some() || given.client_count() != count {
        return given;
    }
    let shorter = |from: usize, to: usize| match from == to {
        true => 0.0,
        false => [given.get(from, to), given.get(to, from)]
            .into_iter()
            .flatten()
            .fold(f64::INFINITY, f64::min),
    };
    if given.pair_count() >= count * count / 8 {
        return Distances::dense(Array2::from_shape_fn((count, count), |(from, to)| {
            shorter(from, to)
        }));
    }
    let mut pairs = Vec::from_iter((0..count).map(|site| (site, site)));
    (0..count).for_each(|from| {
        given.for_each_client(from, |to, _| pairs.extend([(from, to), (to, from)]))
    });
    pairs.sort_unstable();
    pairs.dedup();
    Distances::sparse(
        count,
        count,
        pairs.into_iter().map(|(from, to)| (from, to, shorter(from, to))),
    )
}
