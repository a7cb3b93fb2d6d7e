use super::definition::Problem;
use super::lanes::Leg;
use super::parts::{Objective, SiteStatus, Sourcing};
use crate::error::Error;

/// A part of the model that not every method can take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    /// A site's capacity is below the total demand.
    Capacities,
    /// A site has a minimum load.
    MinimumLoads,
    /// The number of open sites is limited, from either side.
    SiteCounts,
    /// A site is required or forbidden.
    SiteStatuses,
    /// A client may go unserved at a price.
    Penalties,
    /// A pair is missing, or beyond a client's distance limit.
    AbsentPairs,
    /// Each client is served by one site.
    SingleSourcing,
    /// The objective is this one.
    Objective(Objective),
    /// A site has a cost for each unit of load, and the objective counts costs.
    UnitCosts,
    /// A site has several sizes.
    Sizes,
    /// The number of open sites in a group is limited, from either side.
    Groups,
    /// The open sites' fixed costs are limited.
    Budget,
    /// A share of the weight must be served from nearby.
    ServiceLevel,
    /// A client needs more than one open site in reach.
    SitesInReach,
    /// The sites' loads come from suppliers.
    Suppliers,
    /// It costs something to open or close a site, or the number that do is limited.
    Changes,
    /// The problem names periods, or fixes the sites or suppliers of each.
    Periods,
    /// The problem names futures.
    Futures,
    /// The problem names products.
    Products,
    /// There are transfers, direct lanes or tiers, or a lane's cost is not the one rate times its
    /// distance.
    Lanes,
    /// There is a second measure.
    Limits,
    /// There are several service levels, or they hold for each district.
    Floors,
    /// A client counts for less with distance.
    Decay,
    /// A trip is charged for a power of its distance.
    DistancePower,
    /// A site has a distance limit of its own.
    SiteReach,
    /// A client is served only by its nearest open site.
    NearestOnly,
    /// Open sites keep a distance from each other.
    Spacing,
}

/// The features that a method refuses without having to know of them. Every new one belongs here.
const EXTENSIONS: [Feature; 22] = [
    Feature::UnitCosts,
    Feature::Sizes,
    Feature::Groups,
    Feature::Budget,
    Feature::ServiceLevel,
    Feature::SitesInReach,
    Feature::Suppliers,
    Feature::Changes,
    Feature::Periods,
    Feature::Futures,
    Feature::Products,
    Feature::Lanes,
    Feature::Limits,
    Feature::Floors,
    Feature::Decay,
    Feature::DistancePower,
    Feature::SiteReach,
    Feature::NearestOnly,
    Feature::Spacing,
    Feature::Objective(Objective::Backup),
    Feature::Objective(Objective::Dispersion),
    Feature::Objective(Objective::MarketShare),
];

/// The features that one [`Layer`](crate::Layer) cannot state.
const NETWORK: [Feature; 6] = [
    Feature::Periods,
    Feature::Futures,
    Feature::Products,
    Feature::Lanes,
    Feature::Limits,
    Feature::Floors,
];

impl Problem {
    /// Whether the problem makes use of `feature`.
    pub fn has(&self, feature: Feature) -> bool {
        let mut sites = self.sites.iter();
        match feature {
            Feature::Capacities => {
                let demand = self.total_demand();
                sites.any(|site| site.capacity().is_some_and(|capacity| capacity < demand))
            }
            Feature::MinimumLoads => sites.any(|site| site.min_load() > 0.0),
            Feature::SiteCounts => {
                self.min_open > 0 || self.max_open.is_some_and(|most| most < self.site_count())
            }
            Feature::SiteStatuses => sites.any(|site| site.status() != SiteStatus::Candidate),
            Feature::Penalties => self.clients.iter().any(|client| client.penalty().is_some()),
            Feature::AbsentPairs => self.layer().has_absent_pairs(),
            Feature::SingleSourcing => self.sourcing == Sourcing::Single,
            Feature::Objective(objective) => self.objective == objective,
            Feature::UnitCosts => (0..self.site_count()).any(|site| self.unit_cost(site) != 0.0),
            Feature::Sizes => !self.size_sets().is_empty(),
            Feature::Groups => self.groups.iter().any(|group| {
                group.min_open() > 0 || group.max_open().is_some_and(|n| n < group.sites().len())
            }),
            Feature::Budget => self.budget.is_some(),
            Feature::ServiceLevel => self.service_level().is_some_and(|level| level.share() > 0.0),
            Feature::SitesInReach => self.sites_in_reach > 1,
            Feature::Suppliers => !self.suppliers().is_empty(),
            Feature::Changes => {
                self.max_openings().or(self.max_closings()).is_some()
                    || sites.any(|site| site.opening_cost() != 0.0 || site.closing_cost() != 0.0)
            }
            Feature::Periods => {
                !self.periods().is_empty()
                    || self.fixed_sites(0).or(self.fixed_suppliers(0)).is_some()
            }
            Feature::Futures => !self.futures().is_empty(),
            Feature::Products => !self.products().is_empty(),
            Feature::Lanes => {
                let is_own_leg = |leg| matches!(leg, Leg::Transfer | Leg::Direct);
                self.lanes().any(|(leg, product, it)| {
                    is_own_leg(leg) || product.is_some() || it.costs.is_some()
                }) || self.min_charge().is_some()
                    || sites.any(|site| site.rate().is_some() || site.tier() > 1)
                    || self.suppliers().iter().any(|supplier| supplier.rate().is_some())
            }
            Feature::Limits => !self.measures().is_empty(),
            Feature::Floors => self.service_level().is_none() && !self.service_levels().is_empty(),
            Feature::Decay => self.decay().is_some(),
            Feature::DistancePower => self.distance_power() != 1.0,
            Feature::SiteReach => sites.any(|site| site.max_distance().is_some()),
            Feature::NearestOnly => self.is_nearest_only(),
            Feature::Spacing => self.min_spacing().is_some(),
        }
    }

    /// Whether the problem has slices, lanes, second measures or floors. If so, its [`layer`](Self::layer)
    /// and its minimised terms do not state it.
    pub fn is_network(&self) -> bool {
        NETWORK.into_iter().any(|feature| self.has(feature))
    }

    /// Lets a method turn down the parts of the model that it cannot take: `features`, and
    /// whatever the model has beyond sites, clients and counts, from [`Feature::UnitCosts`] on. So a
    /// method never ignores a rule that is newer than itself.
    ///
    /// # Errors
    /// [`Error::Unsupported`], naming the first such feature that the problem has.
    pub fn refuse(&self, method: &'static str, features: &[Feature]) -> Result<(), Error> {
        self.refuse_but(method, features, &[])
    }

    /// As [`refuse`](Self::refuse), for a method that does take the extensions in `taken`.
    ///
    /// # Errors
    /// [`Error::Unsupported`], naming the first feature that the method cannot take.
    pub fn refuse_but(
        &self,
        method: &'static str,
        features: &[Feature],
        taken: &[Feature],
    ) -> Result<(), Error> {
        let unknown = EXTENSIONS.iter().filter(|feature| !taken.contains(feature));
        self.refuse_only(method, &features.iter().chain(unknown).copied().collect::<Vec<_>>())
    }

    /// Turns down `features` and no others.
    ///
    /// # Errors
    /// [`Error::Unsupported`], naming the first of `features` that the problem has.
    pub fn refuse_only(&self, method: &'static str, features: &[Feature]) -> Result<(), Error> {
        let Some(feature) = features.iter().find(|&&feature| self.has(feature)) else {
            return Ok(());
        };
        Err(Error::Unsupported { method, part: feature.described() })
    }
}

impl Feature {
    /// The objectives that are no linear function of the sites and the flows.
    pub const NONLINEAR: [Self; 2] =
        [Self::Objective(Objective::Dispersion), Self::Objective(Objective::MarketShare)];

    /// What a message calls it.
    pub fn described(self) -> String {
        match self {
            Feature::Capacities => "capacities".into(),
            Feature::MinimumLoads => "minimum loads".into(),
            Feature::SiteCounts => "a limit on the number of open sites".into(),
            Feature::SiteStatuses => "required or forbidden sites".into(),
            Feature::Penalties => "penalties for unserved demand".into(),
            Feature::AbsentPairs => "absent pairs or distance limits".into(),
            Feature::SingleSourcing => "single sourcing".into(),
            Feature::Objective(objective) => format!("the {} objective", objective.name()),
            Feature::UnitCosts => "unit costs at sites".into(),
            Feature::Sizes => "sites of several sizes".into(),
            Feature::Groups => "limits on groups of sites".into(),
            Feature::Budget => "a budget".into(),
            Feature::ServiceLevel => "a service level".into(),
            Feature::SitesInReach => "more than one site in reach of each client".into(),
            Feature::Suppliers => "suppliers".into(),
            Feature::Changes => "costs or limits of opening and closing".into(),
            Feature::Periods => "periods".into(),
            Feature::Futures => "futures".into(),
            Feature::Products => "products".into(),
            Feature::Lanes => "lanes, tiers or tariffs".into(),
            Feature::Limits => "a limit on a second measure".into(),
            Feature::Floors => "several service levels, or one for each district".into(),
            Feature::Decay => "a decay".into(),
            Feature::DistancePower => "a power of distance".into(),
            Feature::SiteReach => "a site's own distance limit".into(),
            Feature::NearestOnly => "serving from the nearest site only".into(),
            Feature::Spacing => "a least spacing".into(),
        }
    }
}
