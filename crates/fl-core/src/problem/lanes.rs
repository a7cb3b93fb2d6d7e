//! The lanes that goods may take, and what a unit costs on each.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::builder::ProblemBuilder;
use super::definition::Problem;
use crate::distances::Distances;

/// What a lane joins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Leg {
    /// A site to a client.
    Outbound,
    /// A supplier to a site.
    Inbound,
    /// A site to another site.
    Transfer,
    /// A supplier to a client.
    Direct,
}

impl Leg {
    /// Each of them.
    pub const ALL: [Self; 4] = [Self::Outbound, Self::Inbound, Self::Transfer, Self::Direct];

    /// Whether it starts at a supplier, and not at a site.
    pub fn is_from_supplier(self) -> bool {
        matches!(self, Self::Inbound | Self::Direct)
    }

    /// Whether it ends at a client, and not at a site.
    pub fn is_to_client(self) -> bool {
        matches!(self, Self::Outbound | Self::Direct)
    }
}

/// The lanes of one leg. In each table the starts take the place of sites and the ends that of
/// clients, with a position for each size of a site.
#[derive(Debug, Clone)]
pub struct Lanes {
    /// Only these lanes exist. Limits and service levels test their distances.
    pub distances: Distances,
    /// The cost of a unit. A lane that has none costs its rate times its distance.
    pub costs: Option<Distances>,
    /// For each of the problem's [measures](Problem::measures) in order, what a unit adds to it.
    pub measures: Vec<Option<Distances>>,
}

impl From<Distances> for Lanes {
    fn from(distances: Distances) -> Self {
        Self { distances, costs: None, measures: Vec::new() }
    }
}

/// One lane, for one product.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Lane {
    /// What limits and service levels test.
    pub distance: f64,
    /// The cost of carrying a unit of the product, without what its start charges.
    pub cost: f64,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Network {
    /// The problem's own distances and inbound distances replace those that are kept here.
    pub(super) lanes: Arc<BTreeMap<(Leg, Option<usize>), Lanes>>,
    pub(super) min_charge: Option<f64>,
}

/// The lanes of one leg as one product sees them: its own, and otherwise those for all products.
/// Tiers and a site's own reach are applied, but not statuses, the clients' distance limits or who
/// handles the product.
#[derive(Debug, Clone, Copy)]
pub struct Routes<'a> {
    problem: &'a Problem,
    leg: Leg,
    load: f64,
    own: Option<&'a Lanes>,
    shared: Option<&'a Lanes>,
    shared_distances: Option<&'a Distances>,
}

impl<'a> Routes<'a> {
    /// The lane, if there is one.
    #[inline]
    pub fn get(&self, from: usize, to: usize) -> Option<Lane> {
        let (distance, lanes, scale) = self.find(from, to)?;
        if self.leg == Leg::Outbound
            && self.problem.sites[from].max_distance().is_some_and(|it| distance > it)
        {
            return None;
        }
        let cost = match lanes.and_then(|lanes| lanes.costs.as_ref()?.get(from, to)) {
            Some(cost) => cost * scale,
            None => {
                let power =
                    self.problem.fairness.distance_power.filter(|_| self.leg.is_to_client());
                let haulage = self.rate(from) * power.map_or(distance, |it| distance.powf(it));
                self.load * self.problem.min_charge().map_or(haulage, |least| haulage.max(least))
            }
        };
        Some(Lane { distance, cost })
    }

    /// What a unit adds to a measure on a lane that exists, without what passing through its start
    /// adds.
    pub fn measure(&self, measure: usize, from: usize, to: usize) -> f64 {
        let Some((distance, lanes, scale)) = self.find(from, to) else { return 0.0 };
        let own = lanes.and_then(|lanes| lanes.measures.get(measure)?.as_ref()?.get(from, to));
        let rate = self.problem.measures()[measure].at(self.leg.is_from_supplier(), from).rate;
        own.unwrap_or(0.0) * scale + rate * distance * self.load
    }

    /// The cost of a unit of load over a unit of distance, on the lanes that leave `from`.
    pub fn rate(&self, from: usize) -> f64 {
        let own = match self.leg.is_from_supplier() {
            true => self.problem.suppliers()[from].rate(),
            false => self.problem.sites[from].rate(),
        };
        let usual = || match self.leg.is_to_client() {
            true => self.problem.rate,
            false => self.problem.inbound_rate(),
        };
        own.unwrap_or_else(usual)
    }

    /// Visits the start of each lane that ends at `to` and is at most `radius` long, in no set order.
    #[inline]
    pub fn for_each_start(&self, to: usize, radius: f64, mut visit: impl FnMut(usize, Lane)) {
        let mut offer = |from| self.get(from, to).into_iter().for_each(|lane| visit(from, lane));
        let own = self.own.map(|lanes| &lanes.distances);
        own.inspect(|own| own.for_each_site_within(to, radius, |from, _| offer(from)));
        self.shared_distances.inspect(|shared| {
            shared.for_each_site_within(to, radius, |from, _| {
                if own.is_none_or(|own| own.get(from, to).is_none()) {
                    offer(from);
                }
            });
        });
    }

    /// The distance, the tables that hold the lane, and what makes their figures a unit's.
    #[inline]
    fn find(&self, from: usize, to: usize) -> Option<(f64, Option<&'a Lanes>, f64)> {
        let (problem, tier) = (self.problem, |site: usize| self.problem.sites[site].tier());
        let top = problem.summary.top_tier;
        let is_allowed = match self.leg {
            Leg::Outbound => top == 1 || tier(from) == 1,
            Leg::Inbound => tier(to) == top,
            Leg::Transfer if top > 1 => tier(from) == tier(to) + 1,
            Leg::Transfer => problem.first_size(from) != problem.first_size(to),
            Leg::Direct => true,
        };
        is_allowed.then_some(())?;
        match self.own.and_then(|lanes| lanes.distances.get(from, to)) {
            Some(distance) => Some((distance, self.own, 1.0)),
            None => Some((self.shared_distances?.get(from, to)?, self.shared, self.load)),
        }
    }
}

impl Problem {
    /// The lanes of `leg` for `product`.
    pub fn routes(&self, leg: Leg, product: usize) -> Routes<'_> {
        let shared = self.network.lanes.get(&(leg, None));
        let shared_distances = match leg {
            Leg::Outbound => Some(&self.distances),
            Leg::Inbound => self.inbound(),
            Leg::Transfer | Leg::Direct => shared.map(|lanes| &lanes.distances),
        };
        let (own, load) =
            (self.network.lanes.get(&(leg, Some(product))), self.product_load(product));
        Routes { problem: self, leg, load, own, shared, shared_distances }
    }

    /// One of the [`routes`](Self::routes), which are quicker for many.
    pub fn lane(&self, leg: Leg, product: usize, from: usize, to: usize) -> Option<Lane> {
        self.routes(leg, product).get(from, to)
    }

    /// Each table of lanes that was given, with its leg and its product.
    pub fn lanes(&self) -> impl Iterator<Item = (Leg, Option<usize>, Lanes)> {
        self.network.lanes.iter().map(|(&(leg, product), lanes)| {
            let own = self.routes(leg, 0).shared_distances.filter(|_| product.is_none());
            (
                leg,
                product,
                Lanes { distances: own.unwrap_or(&lanes.distances).clone(), ..lanes.clone() },
            )
        })
    }

    /// Whether there is a table of lanes for `leg`.
    pub fn has_leg(&self, leg: Leg) -> bool {
        match leg {
            Leg::Outbound => true,
            Leg::Inbound => !self.suppliers().is_empty(),
            Leg::Transfer | Leg::Direct => self.network.lanes.keys().any(|key| key.0 == leg),
        }
    }

    /// The least that a unit of load costs on a lane whose cost comes from a rate.
    pub fn min_charge(&self) -> Option<f64> {
        self.network.min_charge
    }

    /// The numbers of starts and of ends that `leg` has.
    pub fn leg_shape(&self, leg: Leg) -> (usize, usize) {
        let starts =
            if leg.is_from_supplier() { self.suppliers().len() } else { self.site_count() };
        (starts, if leg.is_to_client() { self.client_count() } else { self.site_count() })
    }

    /// Whether goods are at `site` for nothing: there are no suppliers, and no lane enters it.
    pub fn makes_goods(&self, site: usize) -> bool {
        let is_entered = |product| {
            let mut is_entered = false;
            let routes = self.routes(Leg::Transfer, product);
            routes.for_each_start(site, f64::INFINITY, |_, _| is_entered = true);
            is_entered
        };
        self.suppliers().is_empty() && !(0..self.product_count()).any(is_entered)
    }
}

impl ProblemBuilder {
    /// Replaces the lanes of `leg`, for one product or for all. A product's lane replaces, for
    /// that product, the lane for all. The outbound and inbound lanes for all products replace the
    /// problem's distances and inbound distances, so give the suppliers first.
    pub fn lanes(mut self, leg: Leg, product: Option<usize>, lanes: impl Into<Lanes>) -> Self {
        let lanes = lanes.into();
        match (leg, product) {
            (Leg::Outbound, None) => self = self.distances(lanes.distances.clone()),
            (Leg::Inbound, None) => self.draft.supply.inbound = Some(lanes.distances.clone()),
            _ => {}
        }
        Arc::make_mut(&mut self.draft.network.lanes).insert((leg, product), lanes);
        self
    }

    /// Sets the least that a unit of load costs on a lane whose cost comes from a rate.
    pub fn min_charge(mut self, charge: impl Into<Option<f64>>) -> Self {
        self.draft.network.min_charge = charge.into();
        self
    }
}
