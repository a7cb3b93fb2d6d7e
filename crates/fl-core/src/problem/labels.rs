//! What a problem carries for its readers, and no solver looks at.

use std::sync::Arc;

use crate::{Metric, Problem, ProblemBuilder};

/// What distances are counted in.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum DistanceUnit {
    /// A length of this many metres.
    Metres(f64),
    /// A time of this many seconds.
    Seconds(f64),
}

impl DistanceUnit {
    /// The unit of great-circle distances.
    pub const KILOMETRE: Self = Self::Metres(1000.0);
    /// The usual unit of travel times.
    pub const MINUTE: Self = Self::Seconds(60.0);
}

#[derive(Debug, Clone, Default)]
pub(super) struct Labels {
    site_names: Option<Arc<[String]>>,
    client_names: Option<Arc<[String]>>,
    distance_unit: Option<DistanceUnit>,
}

impl Problem {
    /// What people call a site, if it has a name beside its id.
    pub fn site_name(&self, site: usize) -> Option<&str> {
        name_at(self.labels.site_names.as_deref(), site)
    }

    /// What people call a client, if it has a name beside its id.
    pub fn client_name(&self, client: usize) -> Option<&str> {
        name_at(self.labels.client_names.as_deref(), client)
    }

    /// The unit of the distances, if it is known.
    pub fn distance_unit(&self) -> Option<DistanceUnit> {
        let metric = self.distances.geometry().map(|geometry| geometry.metric());
        let implied = (metric == Some(Metric::GreatCircle)).then_some(DistanceUnit::KILOMETRE);
        self.labels.distance_unit.or(implied)
    }
}

impl ProblemBuilder {
    /// Gives the sites names beside their ids. An empty name is none.
    pub fn site_names(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.draft.labels.site_names = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Gives the clients names beside their ids. An empty name is none.
    pub fn client_names(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.draft.labels.client_names = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Says what the distances are counted in. Great-circle distances are known to be kilometres.
    pub fn distance_unit(mut self, unit: impl Into<Option<DistanceUnit>>) -> Self {
        self.draft.labels.distance_unit = unit.into();
        self
    }
}

fn name_at(names: Option<&[String]>, position: usize) -> Option<&str> {
    names?.get(position).map(String::as_str).filter(|name| !name.is_empty())
}
