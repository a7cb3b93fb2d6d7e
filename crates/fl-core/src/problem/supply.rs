//! The tier above the sites.

use std::sync::Arc;

use super::parts::SiteStatus;
use super::texts::Texts;
use crate::distances::{Distances, Point};

/// A plant or port from which goods come to the sites.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Supplier {
    capacity: Option<f64>,
    unit_cost: f64,
    fixed_cost: f64,
    status: SiteStatus,
    rate: Option<f64>,
}

impl Supplier {
    /// A candidate that ships any amount, at this cost for each unit.
    pub fn new(unit_cost: f64) -> Self {
        Self { unit_cost, ..Self::default() }
    }

    /// Sets the most that the supplier ships. `None` and infinity mean no limit.
    #[must_use]
    pub fn with_capacity(self, capacity: impl Into<Option<f64>>) -> Self {
        Self { capacity: capacity.into().filter(|&capacity| capacity != f64::INFINITY), ..self }
    }

    /// Sets the cost of each unit shipped, before haulage.
    #[must_use]
    pub fn with_unit_cost(self, unit_cost: f64) -> Self {
        Self { unit_cost, ..self }
    }

    /// Sets the cost that is paid if the supplier ships or is required.
    #[must_use]
    pub fn with_fixed_cost(self, fixed_cost: f64) -> Self {
        Self { fixed_cost, ..self }
    }

    /// Requires or forbids the supplier.
    #[must_use]
    pub fn with_status(self, status: SiteStatus) -> Self {
        Self { status, ..self }
    }

    /// Replaces the problem's rates on the lanes that leave the supplier.
    #[must_use]
    pub fn with_rate(self, rate: impl Into<Option<f64>>) -> Self {
        Self { rate: rate.into(), ..self }
    }

    /// The rate on the lanes that leave the supplier, if it has its own.
    pub fn rate(&self) -> Option<f64> {
        self.rate
    }

    /// The most that the supplier ships.
    pub fn capacity(&self) -> Option<f64> {
        self.capacity
    }

    /// The cost of each unit shipped, before haulage.
    pub fn unit_cost(&self) -> f64 {
        self.unit_cost
    }

    /// The cost that is paid if the supplier ships or is required.
    pub fn fixed_cost(&self) -> f64 {
        self.fixed_cost
    }

    /// Whether the supplier may, must or must not open.
    pub fn status(&self) -> SiteStatus {
        self.status
    }
}

/// The suppliers and all that is known of them. The default is none.
#[derive(Debug, Clone, Default)]
pub(super) struct Supply {
    pub(super) suppliers: Vec<Supplier>,
    pub(super) inbound: Option<Distances>,
    pub(super) ids: Option<Arc<Texts>>,
    pub(super) points: Option<Arc<[Point]>>,
    pub(super) rate: Option<f64>,
}
