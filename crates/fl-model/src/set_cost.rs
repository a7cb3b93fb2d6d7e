//! Costs that the set of open sites decides by itself, and that are no sum over pairs.

use std::sync::Arc;

use fl_core::quantity::total;
use fl_core::{Assignment, Decay, Distances};
use rayon::prelude::*;

/// Stands for the logarithm of an infinite draw. No finite one comes near it, and attractions
/// still tell such sites apart.
const AT_THE_DOOR: f64 = 2e4;

/// A plan lists no smaller share of a client.
const LEAST_SHARE: f64 = 1e-9;

/// What a plan costs in a model that has no clients of its own.
#[derive(Debug, Clone)]
pub enum SetCost {
    /// Minus the least distance between two open sites. These are symmetric and complete.
    Dispersion(Distances),
    /// Minus the weight that the open sites capture.
    Capture(Arc<Market>),
}

impl SetCost {
    /// The cost of opening `sites`.
    pub fn of(&self, sites: &[usize]) -> f64 {
        match self {
            Self::Dispersion(distances) => {
                let from = |(at, &site): (usize, &usize)| {
                    sites[..at].iter().filter_map(move |&other| distances.get(site, other))
                };
                -sites.iter().enumerate().flat_map(from).fold(f64::INFINITY, f64::min)
            }
            Self::Capture(market) => {
                let captured = |client| {
                    let parts = market.shares(sites, client).into_iter().map(|it| it.share);
                    market.weights[client] * parts.sum::<f64>()
                };
                let clients = (0..market.weights.len()).into_par_iter().with_min_len(1024);
                -total(clients.map(captured).collect::<Vec<f64>>())
            }
        }
    }
}

/// Clients that are shared out among the sites, in proportion to each one's *draw*. Draws are kept
/// as logarithms, as only their ratios matter and a steep decay would underflow them.
#[derive(Debug)]
pub struct Market {
    /// By client.
    pub weights: Vec<f64>,
    /// By client: the logarithm of all the competitors' draw.
    pub rivals: Vec<f64>,
    /// From the sites to the clients.
    pub distances: Distances,
    /// By client: no farther site draws it.
    pub reaches: Vec<f64>,
    /// By site, as logarithms.
    pub attractions: Vec<f64>,
    /// Without one, distance matters only through reach.
    pub decay: Option<Decay>,
}

impl Market {
    /// The logarithm of a site's draw on a client; minus infinity if it has none.
    #[inline]
    pub fn draw(&self, site: usize, client: usize) -> f64 {
        match self.distances.get(site, client).filter(|&it| it <= self.reaches[client]) {
            Some(distance) => {
                let decay = self.decay.map_or(0.0, |decay| decay.log_at(distance));
                self.attractions[site] + decay.min(AT_THE_DOOR)
            }
            None => f64::NEG_INFINITY,
        }
    }

    /// The logarithm of the draw of all of `sites` on a client.
    pub fn joint_draw(&self, sites: &[usize], client: usize) -> f64 {
        let draws = Vec::from_iter(sites.iter().map(|&site| self.draw(site, client)));
        match draws.iter().copied().fold(f64::NEG_INFINITY, f64::max) {
            f64::NEG_INFINITY => f64::NEG_INFINITY,
            most => most + draws.iter().map(|draw| (draw - most).exp()).sum::<f64>().ln(),
        }
    }

    /// What each of `sites` gets of a client, unless it has no draw.
    fn shares(&self, sites: &[usize], client: usize) -> Vec<Assignment> {
        let drawn =
            sites.iter().map(|&site| Assignment::new(site, client, self.draw(site, client)));
        let mut parts = Vec::from_iter(drawn.filter(|it| it.share > f64::NEG_INFINITY));
        let most = parts.iter().map(|it| it.share).fold(self.rivals[client], f64::max);
        parts.iter_mut().for_each(|it| it.share = (it.share - most).exp());
        let all = (self.rivals[client] - most).exp() + parts.iter().map(|it| it.share).sum::<f64>();
        parts.iter_mut().for_each(|it| it.share /= all);
        parts
    }

    /// What each of `sites` gets of each client, unless that is next to nothing.
    pub fn assignments(&self, sites: &[usize]) -> Vec<Assignment> {
        let clients = (0..self.weights.len()).into_par_iter().with_min_len(1024);
        let shares = clients.flat_map_iter(|client| self.shares(sites, client));
        shares.filter(|it| it.share >= LEAST_SHARE).collect()
    }
}
