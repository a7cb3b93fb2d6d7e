//! The plain values that a problem is made of.

use crate::distances::Point;

/// Whether the choice of opening a site, or a supplier, is free.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SiteStatus {
    /// May open.
    #[default]
    Candidate,
    /// Must open, in one of its sizes: see [`Problem::must_open`](crate::Problem::must_open).
    Required,
    /// Must not open.
    Forbidden,
}

/// A place where a facility could open.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Site {
    opening_cost: f64,
    closing_cost: f64,
    is_open_before: bool,
    rate: Option<f64>,
    tier: Option<usize>,
    fixed_cost: f64,
    capacity: Option<f64>,
    min_load: f64,
    unit_cost: f64,
    status: SiteStatus,
    max_distance: Option<f64>,
    attraction: Option<f64>,
    is_competitor: bool,
}

impl Site {
    /// A candidate with no limits on its load.
    pub fn new(fixed_cost: f64) -> Self {
        Self { fixed_cost, ..Self::default() }
    }

    /// Sets the cost of being open for one period.
    #[must_use]
    pub fn with_fixed_cost(self, fixed_cost: f64) -> Self {
        Self { fixed_cost, ..self }
    }

    /// Sets the most demand that the site serves. `None` and infinity mean no limit.
    #[must_use]
    pub fn with_capacity(self, capacity: impl Into<Option<f64>>) -> Self {
        Self { capacity: capacity.into().filter(|&capacity| capacity != f64::INFINITY), ..self }
    }

    /// Sets the least demand that the site serves if it opens.
    #[must_use]
    pub fn with_min_load(self, min_load: f64) -> Self {
        Self { min_load, ..self }
    }

    /// Sets the cost of each unit of load, whatever the rate and the cost basis.
    #[must_use]
    pub fn with_unit_cost(self, unit_cost: f64) -> Self {
        Self { unit_cost, ..self }
    }

    /// Requires or forbids the site.
    #[must_use]
    pub fn with_status(self, status: SiteStatus) -> Self {
        Self { status, ..self }
    }

    /// Sets the cost that is paid in each period that the site opens. A change of size pays the
    /// rise in it, if any.
    #[must_use]
    pub fn with_opening_cost(self, opening_cost: f64) -> Self {
        Self { opening_cost, ..self }
    }

    /// Sets the cost that is paid in each period that the site closes from this size.
    #[must_use]
    pub fn with_closing_cost(self, closing_cost: f64) -> Self {
        Self { closing_cost, ..self }
    }

    /// Says whether the site is open, in this size, before the first period.
    #[must_use]
    pub fn with_open_before(self, is_open_before: bool) -> Self {
        Self { is_open_before, ..self }
    }

    /// Replaces the problem's rates on the lanes that leave the site.
    #[must_use]
    pub fn with_rate(self, rate: impl Into<Option<f64>>) -> Self {
        Self { rate: rate.into(), ..self }
    }

    /// Puts the site in a tier. Where any is above 1, goods go from the suppliers to the highest
    /// tier, and down by [transfers](crate::Leg::Transfer) to tier 1, which serves the clients.
    #[must_use]
    pub fn with_tier(self, tier: usize) -> Self {
        Self { tier: Some(tier).filter(|&tier| tier != 1), ..self }
    }

    /// Serves nobody farther away. `None` and infinity mean no limit.
    #[must_use]
    pub fn with_max_distance(self, limit: impl Into<Option<f64>>) -> Self {
        Self { max_distance: limit.into().filter(|&limit| limit != f64::INFINITY), ..self }
    }

    /// Sets how strongly the site draws clients under [`Objective::MarketShare`]. The default is 1.
    #[must_use]
    pub fn with_attraction(self, attraction: f64) -> Self {
        Self { attraction: Some(attraction).filter(|&it| it != 1.0), ..self }
    }

    /// Makes the site a competitor's: it is forbidden, and yet draws clients under
    /// [`Objective::MarketShare`].
    #[must_use]
    pub fn as_competitor(self) -> Self {
        Self { is_competitor: true, status: SiteStatus::Forbidden, ..self }
    }

    /// The farthest that a client of the site may be.
    pub fn max_distance(&self) -> Option<f64> {
        self.max_distance
    }

    /// How strongly the site draws clients.
    pub fn attraction(&self) -> f64 {
        self.attraction.unwrap_or(1.0)
    }

    /// Whether the site is a competitor's, and has been given no other status since.
    pub fn is_competitor(&self) -> bool {
        self.is_competitor && self.status == SiteStatus::Forbidden
    }

    /// The cost that is paid in each period that the site opens.
    pub fn opening_cost(&self) -> f64 {
        self.opening_cost
    }

    /// The cost that is paid in each period that the site closes from this size.
    pub fn closing_cost(&self) -> f64 {
        self.closing_cost
    }

    /// Whether the site is open, in this size, before the first period.
    pub fn is_open_before(&self) -> bool {
        self.is_open_before
    }

    /// The rate on the lanes that leave the site, if it has its own.
    pub fn rate(&self) -> Option<f64> {
        self.rate
    }

    /// The site's tier; 1 by default.
    pub fn tier(&self) -> usize {
        self.tier.unwrap_or(1)
    }

    /// The cost of being open for one period.
    pub fn fixed_cost(&self) -> f64 {
        self.fixed_cost
    }

    /// The most demand that the site serves.
    pub fn capacity(&self) -> Option<f64> {
        self.capacity
    }

    /// The least demand that the site serves if it opens.
    pub fn min_load(&self) -> f64 {
        self.min_load
    }

    /// The cost of each unit of load.
    pub fn unit_cost(&self) -> f64 {
        self.unit_cost
    }

    /// Whether the site may, must or must not open.
    pub fn status(&self) -> SiteStatus {
        self.status
    }
}

/// Someone to be served.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Client {
    demand: f64,
    weight: f64,
    penalty: Option<f64>,
    max_distance: Option<f64>,
}

impl Client {
    /// A client that must be served, from any distance, and whose weight is its demand.
    pub fn new(demand: f64) -> Self {
        Self { demand, weight: demand, penalty: None, max_distance: None }
    }

    /// Sets the demand and leaves the weight, and so every cost, as it is.
    #[must_use]
    pub fn with_demand(self, demand: f64) -> Self {
        Self { demand, ..self }
    }

    /// Sets the weight.
    #[must_use]
    pub fn with_weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// Lets the client go unserved at this price, on the problem's [`CostBasis`].
    #[must_use]
    pub fn with_penalty(self, penalty: impl Into<Option<f64>>) -> Self {
        Self { penalty: penalty.into(), ..self }
    }

    /// Allows only sites at most this far away. `None` and infinity mean no limit.
    #[must_use]
    pub fn with_max_distance(self, limit: impl Into<Option<f64>>) -> Self {
        Self { max_distance: limit.into().filter(|&limit| limit != f64::INFINITY), ..self }
    }

    /// The load that the client puts on the sites that serve it.
    pub fn demand(&self) -> f64 {
        self.demand
    }

    /// What the client counts for in costs and in coverage.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The price of going unserved, as given. [`Problem::penalty`](crate::Problem::penalty) has
    /// it for the whole client.
    pub fn penalty(&self) -> Option<f64> {
        self.penalty
    }

    /// The farthest that a serving site may be.
    pub fn max_distance(&self) -> Option<f64> {
        self.max_distance
    }
}

/// Whether a client may be shared between sites.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sourcing {
    /// Any shares.
    #[default]
    Split,
    /// All from one site, or nothing.
    Single,
}

/// What distances and penalties are quoted for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CostBasis {
    /// One unit of a client's weight.
    #[default]
    Unit,
    /// The whole client.
    Total,
}

/// What makes one plan better than another.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The least sum of all costs and penalties.
    #[default]
    Cost,
    /// The most prizes less all costs and penalties. The problem's distances are the prizes,
    /// and serving is optional.
    Profit,
    /// The most weight served, times any decay of its trips. Serving is optional, and costs play no part.
    Coverage,
    /// The fewest sites that serve everyone.
    FewestSites,
    /// The least worst distance, with everyone served.
    Center,
    /// The most weight with two open sites in reach, with everyone served.
    Backup,
    /// The greatest least distance between two open sites. Serving is optional.
    Dispersion,
    /// The most weight captured, where each client is shared among the open sites and the
    /// competitors in proportion to attraction × decay.
    MarketShare,
}

impl Objective {
    /// Whether more is better.
    pub fn is_maximised(self) -> bool {
        !matches!(self, Self::Cost | Self::FewestSites | Self::Center)
    }

    /// The name used in a plan file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cost => "cost",
            Self::Profit => "profit",
            Self::Coverage => "coverage",
            Self::FewestSites => "fewest-sites",
            Self::Center => "center",
            Self::Backup => "backup",
            Self::Dispersion => "dispersion",
            Self::MarketShare => "market-share",
        }
    }
}

/// Where the sites and clients are, for drawing.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Locations<'a> {
    /// One point per site.
    pub sites: &'a [Point],
    /// One point per client.
    pub clients: &'a [Point],
    /// Whether `x` is longitude and `y` latitude.
    pub is_geographic: bool,
}
