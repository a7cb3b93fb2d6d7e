use crate::{Error, Objective, Problem, SiteStatus, Sourcing};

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
}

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
            Feature::AbsentPairs => {
                !self.distances.is_complete()
                    || (0..self.client_count()).any(|client| {
                        self.clients[client].max_distance().is_some()
                            && (0..self.site_count()).any(|site| self.cost(site, client).is_none())
                    })
            }
            Feature::SingleSourcing => self.sourcing == Sourcing::Single,
            Feature::Objective(objective) => self.objective == objective,
        }
    }

    /// Lets a method turn down the parts of the model that it cannot take.
    ///
    /// # Errors
    /// [`Error::Unsupported`], naming the first of `features` that the problem has.
    pub fn refuse(&self, method: &'static str, features: &[Feature]) -> Result<(), Error> {
        let Some(feature) = features.iter().find(|&&feature| self.has(feature)) else {
            return Ok(());
        };
        let part = match feature {
            Feature::Capacities => "capacities".into(),
            Feature::MinimumLoads => "minimum loads".into(),
            Feature::SiteCounts => "a limit on the number of open sites".into(),
            Feature::SiteStatuses => "required or forbidden sites".into(),
            Feature::Penalties => "penalties for unserved demand".into(),
            Feature::AbsentPairs => "absent pairs or distance limits".into(),
            Feature::SingleSourcing => "single sourcing".into(),
            Feature::Objective(objective) => format!("the {} objective", objective.name()),
        };
        Err(Error::Unsupported { method, part })
    }
}
