//! One interface over the three homes of distances: a matrix, a list of pairs, and coordinates.

mod curve;
mod geometry;
mod metric;
mod sparse;

use std::sync::Arc;

use ndarray::Array2;

pub use curve::{Curve, Decay};
pub(crate) use geometry::FEW_SITES;
pub use geometry::Geometry;
pub use metric::{Metric, Point};
use sparse::Sparse;

/// The distance, cost or prize of each site–client pair. A clone shares the data.
///
/// Flaws in the data are reported by [`ProblemBuilder::build`](crate::ProblemBuilder::build),
/// which knows the ids.
#[derive(Debug, Clone)]
pub struct Distances(Arc<Shared>, View);

/// How a solver sees the shared figures.
#[derive(Debug, Clone, Default)]
struct View {
    curve: Curve,
    /// By site: any farther pair is absent.
    limits: Option<Arc<[f64]>>,
    widest_limit: Option<f64>,
}

#[derive(Debug)]
struct Shared {
    home: Home,
    shape: (usize, usize),
    survey: Survey,
}

#[derive(Debug)]
enum Home {
    Dense(Vec<f64>),
    Sparse(Sparse),
    Points(Geometry),
}

/// The least and greatest nonzero magnitudes among tabulated values.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Extremes {
    pub(crate) smallest: f64,
    pub(crate) largest: f64,
    pub(crate) largest_at: (usize, usize),
}

/// What one pass over the values found, kept so that variants of a problem validate quickly.
#[derive(Debug)]
struct Survey {
    extremes: Extremes,
    pairs: usize,
    flaw: Option<((usize, usize), &'static str)>,
}

impl Survey {
    fn new() -> Self {
        let extremes = Extremes { smallest: f64::INFINITY, largest: 0.0, largest_at: (0, 0) };
        Self { extremes, pairs: 0, flaw: None }
    }

    /// Most stretches of a matrix hold nothing new, which a loop without branches can tell.
    fn record_row(&mut self, site: usize, row: &[f64]) {
        const STRETCH: usize = 64;
        for (first, values) in (0..).step_by(STRETCH).zip(row.chunks(STRETCH)) {
            let Extremes { smallest, largest, .. } = self.extremes;
            let is_usual = |value: f64| (value.abs() >= smallest) & (value.abs() <= largest);
            if values.iter().fold(true, |all, &value| all & is_usual(value)) {
                self.pairs += values.len();
            } else {
                (first..)
                    .zip(values)
                    .for_each(|(client, &value)| self.record((site, client), value));
            }
        }
    }

    #[inline]
    fn record(&mut self, pair: (usize, usize), value: f64) {
        if value.is_finite() {
            self.pairs += 1;
            if value.abs() > self.extremes.largest {
                (self.extremes.largest, self.extremes.largest_at) = (value.abs(), pair);
            }
            if value != 0.0 && value.abs() < self.extremes.smallest {
                self.extremes.smallest = value.abs();
            }
        } else if value != f64::INFINITY {
            self.flaw.get_or_insert((pair, "the value is not a finite number"));
        }
    }
}

impl Distances {
    /// A sites × clients matrix, in which `f64::INFINITY` marks an absent pair.
    pub fn dense(matrix: Array2<f64>) -> Self {
        let shape = matrix.dim();
        let values = match matrix.is_standard_layout() {
            true => {
                let (mut values, offset) = matrix.into_raw_vec_and_offset();
                values.drain(..offset.unwrap_or(0));
                values.truncate(shape.0 * shape.1);
                values
            }
            false => matrix.iter().copied().collect(),
        };
        let mut survey = Survey::new();
        for (site, row) in values.chunks(shape.1.max(1)).enumerate() {
            survey.record_row(site, row);
        }
        Self(Arc::new(Shared { home: Home::Dense(values), shape, survey }), View::default())
    }

    /// A list of `(site, client, distance)`, in any order. Pairs left out are absent.
    pub fn sparse(
        site_count: usize,
        client_count: usize,
        pairs: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Self {
        let (shape, mut survey) = ((site_count, client_count), Survey::new());
        let mut kept = Vec::new();
        for (site, client, value) in pairs {
            if site >= site_count || client >= client_count {
                survey.flaw.get_or_insert(((site, client), "the problem has no such pair"));
                continue;
            }
            survey.record((site, client), value);
            if value.is_finite() {
                kept.push((site as u32, client as u32, value));
            }
        }
        let sparse = Sparse::new(shape, &kept);
        if let Some(pair) = sparse.repeated_pair() {
            survey.flaw.get_or_insert((pair, "the pair is given twice"));
        }
        Self(Arc::new(Shared { home: Home::Sparse(sparse), shape, survey }), View::default())
    }

    /// Distances measured on demand, so that no matrix is ever stored.
    pub fn from_points(sites: Vec<Point>, clients: Vec<Point>, metric: Metric) -> Self {
        Self::measured(Geometry::new(sites, clients, metric))
    }

    fn measured(geometry: Geometry) -> Self {
        let shape = (geometry.sites().len(), geometry.clients().len());
        let survey = Survey { pairs: shape.0.saturating_mul(shape.1), ..Survey::new() };
        Self(Arc::new(Shared { home: Home::Points(geometry), shape, survey }), View::default())
    }

    /// The same distances, of which a [`Layer`](crate::Layer) charges for `curve`.
    #[must_use]
    pub fn with_curve(&self, curve: Curve) -> Self {
        Self(self.0.clone(), View { curve, ..self.1.clone() })
    }

    /// The same distances, without the pairs that are beyond their site's limit.
    #[must_use]
    pub fn with_limits(&self, limits: impl IntoIterator<Item = f64>) -> Self {
        let limits: Arc<[f64]> = limits.into_iter().collect();
        let limits = limits.iter().any(|&limit| limit < f64::INFINITY).then_some(limits);
        let widest_limit = limits.as_ref().and_then(|all| all.iter().copied().reduce(f64::max));
        Self(self.0.clone(), View { limits, widest_limit, curve: self.curve() })
    }

    /// These distances, under the curve and the limits of `other`, which has the same sites.
    #[must_use]
    pub fn viewed_as(self, other: &Self) -> Self {
        Self(self.0, other.1.clone())
    }

    /// What a pair is charged for. Everything else here gives true distances.
    #[inline]
    pub fn curve(&self) -> Curve {
        self.1.curve
    }

    /// Any pair of `site` that is farther apart than this is absent.
    #[inline]
    pub fn limit(&self, site: usize) -> f64 {
        self.1.limits.as_ref().map_or(f64::INFINITY, |limits| limits[site])
    }

    /// The number of sites.
    pub fn site_count(&self) -> usize {
        self.0.shape.0
    }

    /// The number of clients.
    pub fn client_count(&self) -> usize {
        self.0.shape.1
    }

    /// The number of pairs that are not absent, before any [limits](Self::with_limits).
    pub fn pair_count(&self) -> usize {
        self.0.survey.pairs
    }

    /// The distance of a pair; `None` if it is absent.
    ///
    /// # Panics
    /// If a position is out of range.
    #[inline]
    pub fn get(&self, site: usize, client: usize) -> Option<f64> {
        let distance = match &self.0.home {
            Home::Dense(values) => self.row(values, site)[client],
            Home::Sparse(sparse) => sparse.get(site, client)?,
            Home::Points(geometry) => geometry.distance(site, client),
        };
        (distance < f64::INFINITY && distance <= self.limit(site)).then_some(distance)
    }

    /// The points and their metric, if the distances come from coordinates.
    pub fn geometry(&self) -> Option<&Geometry> {
        match &self.0.home {
            Home::Points(geometry) => Some(geometry),
            _ => None,
        }
    }

    /// Visits each site at most `radius` from `client`, with its distance, in no set order.
    #[inline]
    pub fn for_each_site_within(
        &self,
        client: usize,
        radius: f64,
        mut visit: impl FnMut(usize, f64),
    ) {
        let radius = radius.min(self.widest_limit()).min(f64::MAX);
        let offer = |(site, distance): (usize, f64)| {
            if distance <= radius && distance <= self.limit(site) {
                visit(site, distance);
            }
        };
        match &self.0.home {
            Home::Dense(values) => {
                let column = values[client..].iter().step_by(self.client_count());
                column.copied().enumerate().for_each(offer);
            }
            Home::Sparse(sparse) => sparse.sites_of(client).for_each(offer),
            Home::Points(geometry) => geometry.offer_sites_near(client, radius, offer),
        }
    }

    /// Visits each client paired with `site`, with its distance, in ascending order of client.
    #[inline]
    pub fn for_each_client(&self, site: usize, mut visit: impl FnMut(usize, f64)) {
        let limit = self.limit(site).min(f64::MAX);
        let mut offer = |(client, distance): (usize, f64)| {
            if distance <= limit {
                visit(client, distance);
            }
        };
        match &self.0.home {
            Home::Dense(values) => {
                self.row(values, site).iter().copied().enumerate().for_each(offer);
            }
            Home::Sparse(sparse) => sparse.clients_of(site).for_each(offer),
            Home::Points(geometry) => (0..self.client_count())
                .for_each(|client| offer((client, geometry.distance(site, client)))),
        }
    }

    #[inline]
    fn row<'a>(&self, values: &'a [f64], site: usize) -> &'a [f64] {
        &values[site * self.client_count()..][..self.client_count()]
    }

    /// A site's distances, if they are in a matrix, and are all charged for as they stand.
    pub(crate) fn dense_row(&self, site: usize) -> Option<&[f64]> {
        match &self.0.home {
            Home::Dense(values) if self.curve() == Curve::Straight && !self.has_limits() => {
                Some(self.row(values, site))
            }
            _ => None,
        }
    }

    /// The distances of these sites and clients alone, in these orders. A position may be
    /// repeated.
    ///
    /// # Panics
    /// If a position is out of range.
    pub fn select(&self, sites: &[usize], clients: &[usize]) -> Self {
        let shape = (sites.len(), clients.len());
        let selected = match &self.0.home {
            Home::Dense(values) => Self::dense(Array2::from_shape_fn(shape, |(site, client)| {
                self.row(values, sites[site])[clients[client]]
            })),
            Home::Sparse(sparse) => {
                // Sorted, so that a small selection takes no time for the sites left out.
                let mut positions: Vec<(usize, usize)> = sites.iter().copied().zip(0..).collect();
                positions.sort_unstable();
                let mut pairs = Vec::new();
                for (new_client, &client) in clients.iter().enumerate() {
                    for (site, value) in sparse.sites_of(client) {
                        let later = &positions[positions.partition_point(|it| it.0 < site)..];
                        let copies = later.iter().take_while(|it| it.0 == site);
                        pairs.extend(copies.map(|&(_, new)| (new, new_client, value)));
                    }
                }
                Self::sparse(shape.0, shape.1, pairs)
            }
            Home::Points(geometry) => Self::measured(geometry.select(sites, clients)),
        };
        selected.with_curve(self.curve()).with_limits(sites.iter().map(|&site| self.limit(site)))
    }

    /// The distances of these clients alone, in this order.
    pub(crate) fn of_clients(&self, clients: &[usize]) -> Self {
        self.select(&(0..self.site_count()).collect::<Vec<_>>(), clients)
    }

    /// Whether every pair is sure to have a distance.
    pub fn is_complete(&self) -> bool {
        let cells = self.site_count().saturating_mul(self.client_count());
        self.pair_count() == cells && !self.has_limits()
    }

    /// Whether some site has a [`limit`](Self::limit).
    pub fn has_limits(&self) -> bool {
        self.1.limits.is_some()
    }

    /// No pair is farther apart than this, for a query of the spatial index.
    pub(crate) fn widest_limit(&self) -> f64 {
        self.1.widest_limit.unwrap_or(f64::INFINITY)
    }

    /// No distance is greater in size. For coordinates it comes from the triangle inequality
    /// through the first pair.
    pub(crate) fn longest(&self) -> f64 {
        let Some(geometry) = self.geometry() else { return self.extremes().largest };
        let sites = (0..self.site_count()).map(|site| geometry.distance(site, 0));
        let clients = (0..self.client_count()).map(|client| geometry.distance(0, client));
        let sides =
            sites.fold(0.0, f64::max) + geometry.distance(0, 0) + clients.fold(0.0, f64::max);
        sides + 2.0 * geometry.metric().rounding()
    }

    pub(crate) fn extremes(&self) -> Extremes {
        self.0.survey.extremes
    }

    pub(crate) fn flaw(&self) -> Option<((usize, usize), &'static str)> {
        self.0.survey.flaw
    }
}
