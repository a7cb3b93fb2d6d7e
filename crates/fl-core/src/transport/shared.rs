//! What never changes, and so is shared by the clones of a solver.

use std::sync::OnceLock;

use super::network::Network;
use super::search::Search;
use super::{Interrupted, coarse, order};
use crate::{Error, Problem, Stop};

/// The costly parts are made on first use, where the clock can be watched.
#[derive(Debug)]
pub(super) struct Shared {
    pub(super) network: Network,
    pub(super) search: Search,
    order: OnceLock<Vec<u32>>,
    sample: OnceLock<Option<Box<Shared>>>,
}

impl Shared {
    pub(super) fn new(problem: &Problem) -> Result<Self, Error> {
        let network = Network::new(problem)?;
        let search = Search::new(&network);
        Ok(Self { network, search, order: OnceLock::new(), sample: OnceLock::new() })
    }

    /// The clients with demand, neighbours together.
    pub(super) fn order(&self, stop: &Stop) -> Result<&[u32], Interrupted> {
        if let Some(order) = self.order.get() {
            return Ok(order);
        }
        let order = order::order(&self.network, stop)?;
        Ok(self.order.get_or_init(|| order))
    }

    /// The same for a sample of the clients, unless that puts a figure out of range.
    pub(super) fn sample(&self, stop: &Stop) -> Result<Option<&Self>, Interrupted> {
        let order = self.order(stop)?;
        let make = || coarse::sample(&self.network.problem, order).and_then(|p| Self::new(&p));
        Ok(self.sample.get_or_init(|| make().ok().map(Box::new)).as_deref())
    }
}
