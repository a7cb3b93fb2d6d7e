//! What never changes, and so is shared by the clones of a solver.

use std::sync::OnceLock;

use super::interrupt::Interrupted;
use super::network::Network;
use super::search::{Market, Search, Seeker};
use super::{coarse, order};
use crate::quantity::TOLERANCE;
use crate::{Bin, Error, Layer, Stop};

/// The costly parts are made on first use, where the clock can be watched.
#[derive(Debug)]
pub(super) struct Shared {
    pub(super) network: Network,
    search: Search,
    order: OnceLock<Vec<u32>>,
    sample: OnceLock<Option<Box<Shared>>>,
    lenient: OnceLock<Option<Box<Shared>>>,
}

impl Shared {
    pub(super) fn new(layer: &Layer) -> Result<Self, Error> {
        let network = Network::new(layer)?;
        let search = Search::new(&network);
        let (order, sample, lenient) = Default::default();
        Ok(Self { network, search, order, sample, lenient })
    }

    /// Offers `seeker` the cheapest pairs of each client with demand.
    pub(super) fn search(
        &self,
        market: &Market,
        seeker: &mut impl Seeker,
        stop: &Stop,
    ) -> Result<(), Interrupted> {
        self.search.run(&self.network, || self.order(stop), market, seeker, stop)
    }

    /// The same under limits that give way by the checker's tolerance, less room for rounding.
    pub(super) fn lenient(&self) -> Option<&Self> {
        const GIVE: f64 = 0.98 * TOLERANCE;
        let make = || {
            let loosened = self.network.layer.map_bins(|_, bin| Bin {
                capacity: bin.capacity * (1.0 + GIVE),
                min_load: bin.min_load * (1.0 - GIVE),
                ..bin
            });
            let mut shared = Self::new(&loosened).ok()?;
            shared.network.quantities.may_seep = false;
            Some(Box::new(shared))
        };
        self.lenient.get_or_init(make).as_deref()
    }

    /// The clients with demand, neighbours together.
    fn order(&self, stop: &Stop) -> Result<&[u32], Interrupted> {
        if let Some(order) = self.order.get() {
            return Ok(order);
        }
        let order = order::order(&self.network, stop)?;
        Ok(self.order.get_or_init(|| order))
    }

    /// The same for a sample of the clients, unless that puts a figure out of range.
    pub(super) fn sample(&self, stop: &Stop) -> Result<Option<&Self>, Interrupted> {
        let order = self.order(stop)?;
        let make = || Self::new(&coarse::sample(&self.network.layer, order));
        Ok(self.sample.get_or_init(|| make().ok().map(Box::new)).as_deref())
    }
}
