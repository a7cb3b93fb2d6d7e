//! The lanes that one product may take, and the linear figures on its flows.

use fl_core::{Client, CostBasis, Lane, Leg, Routes};

use super::Network;

/// A linear function of the flows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Gauge {
    /// Zero.
    Nothing,
    /// The costs that the problem's objective minimises.
    Cost,
    /// The clients' distances by weight, and the objective's penalties times this figure.
    Travel(f64),
    /// The weight that is not served from within this distance, less the weight that need not be
    /// served at all.
    Far(f64),
    /// One of the problem's measures.
    Measure(usize),
}

/// The arcs of one product. They start at facilities, and statuses play no part.
#[derive(Debug, Clone, Copy)]
pub struct Arcs<'a> {
    network: &'a Network,
    product: usize,
    /// From sites and from suppliers.
    to_clients: [Routes<'a>; 2],
    to_sites: [Routes<'a>; 2],
}

impl Network {
    /// The arcs of `product`.
    pub fn arcs(&self, product: usize) -> Arcs<'_> {
        let routes = |leg| self.problem.routes(leg, product);
        let to_clients = [Leg::Outbound, Leg::Direct].map(routes);
        Arcs {
            network: self,
            product,
            to_clients,
            to_sites: [Leg::Transfer, Leg::Inbound].map(routes),
        }
    }

    /// What leaving all of a client unserved adds to `gauge`; `None` if it must be served.
    pub fn unserved(&self, gauge: Gauge, client: Client) -> Option<f64> {
        let penalty = self.problem.penalty_of(client)?;
        Some(match gauge {
            Gauge::Cost => penalty,
            Gauge::Travel(emphasis) => emphasis * penalty,
            Gauge::Nothing | Gauge::Far(_) | Gauge::Measure(_) => 0.0,
        })
    }

    /// Whether the two products have the same lanes to clients, and [haulage](Arcs::haulage) in
    /// proportion to their [scales](Arcs::scale).
    pub fn have_like_lanes(&self, one: usize, other: usize) -> bool {
        let is_usual = |product| {
            self.problem.product_load(product) > 0.0
                && self
                    .problem
                    .lanes()
                    .all(|(leg, own, _)| own != Some(product) || !leg.is_to_client())
        };
        one == other || is_usual(one) && is_usual(other)
    }
}

impl Arcs<'_> {
    /// Whether `facility` has this product. The lanes to clients leave that to their user.
    pub fn is_handled_by(&self, facility: usize) -> bool {
        self.network.nodes[facility].products[self.product].is_some()
    }

    /// The lane from `facility` to `client`, if it is within reach.
    #[inline]
    pub fn lane_to(&self, facility: usize, client: usize) -> Option<Lane> {
        let (tier, from) = self.split(facility);
        self.to_clients[tier].get(from, client).filter(|lane| lane.distance <= self.reach(client))
    }

    /// Visits each facility that has a [lane to](Self::lane_to) `client`, in no set order.
    #[inline]
    pub fn for_each_lane_to(&self, client: usize, mut visit: impl FnMut(usize, Lane)) {
        for (routes, first) in self.to_clients.iter().zip([0, self.network.site_count()]) {
            routes
                .for_each_start(client, self.reach(client), |from, lane| visit(first + from, lane));
        }
    }

    /// Visits each facility that may send this product to `site`, in no set order.
    pub fn for_each_sender(&self, site: usize, mut visit: impl FnMut(usize, Lane)) {
        let firsts =
            [0, self.network.site_count()].into_iter().filter(|_| self.is_handled_by(site));
        for (routes, first) in self.to_sites.iter().zip(firsts) {
            routes.for_each_start(site, f64::INFINITY, |from, lane| {
                if self.is_handled_by(first + from) {
                    visit(first + from, lane);
                }
            });
        }
    }

    /// The lane from `facility` to `site`.
    pub fn lane_between(&self, facility: usize, site: usize) -> Option<Lane> {
        let (tier, from) = self.split(facility);
        self.to_sites[tier].get(from, site)
    }

    /// What a unit adds to `gauge` by leaving `facility`, wherever it goes.
    pub fn origin(&self, gauge: Gauge, facility: usize) -> f64 {
        let (problem, (tier, at)) = (&self.network.problem, self.split(facility));
        let load = problem.product_load(self.product);
        match gauge {
            Gauge::Cost => {
                let (shared, own) = match tier {
                    0 => (problem.sites()[at].unit_cost(), problem.site_handling(at, self.product)),
                    _ => (
                        problem.suppliers()[at].unit_cost(),
                        problem.supplier_handling(at, self.product),
                    ),
                };
                problem.if_costs_count(shared * load + own.map_or(0.0, |it| it.unit_cost))
            }
            Gauge::Measure(measure) => problem.measures()[measure].at(tier == 1, at).amount * load,
            Gauge::Nothing | Gauge::Travel(_) | Gauge::Far(_) => 0.0,
        }
    }

    /// What bringing all of a client, whose `terms` these are, adds to `gauge` on the `lane` from
    /// `facility`. Its [origin](Self::origin) is not included.
    #[inline]
    pub fn haulage(
        &self,
        gauge: Gauge,
        (facility, client): (usize, usize),
        lane: Lane,
        terms: Client,
    ) -> f64 {
        let problem = &self.network.problem;
        match gauge {
            Gauge::Nothing => 0.0,
            Gauge::Cost => problem.delivery_cost(terms, lane),
            Gauge::Travel(_) if problem.cost_basis() == CostBasis::Total => lane.distance,
            Gauge::Travel(_) => lane.distance * terms.weight(),
            Gauge::Far(radius) => {
                let is_optional = problem.penalty_of(terms).is_some();
                terms.weight() * (f64::from(lane.distance > radius) - f64::from(is_optional))
            }
            Gauge::Measure(measure) => {
                let (tier, from) = self.split(facility);
                self.to_clients[tier].measure(measure, from, client) * terms.demand()
            }
        }
    }

    /// What a unit adds to `gauge` on the `lane` from `facility` to `site`, without its origin.
    pub fn shipping(&self, gauge: Gauge, (facility, site): (usize, usize), lane: Lane) -> f64 {
        let (tier, from) = self.split(facility);
        match gauge {
            Gauge::Cost => self.network.problem.if_costs_count(lane.cost),
            Gauge::Measure(measure) => self.to_sites[tier].measure(measure, from, site),
            Gauge::Nothing | Gauge::Travel(_) | Gauge::Far(_) => 0.0,
        }
    }

    /// What this product's haulage is in proportion to, among those with
    /// [like lanes](Network::have_like_lanes).
    pub fn scale(&self, gauge: Gauge) -> f64 {
        match gauge {
            Gauge::Cost if self.network.problem.decay().is_some() => 1.0,
            Gauge::Cost | Gauge::Measure(_) => self.network.problem.product_load(self.product),
            Gauge::Nothing | Gauge::Travel(_) | Gauge::Far(_) => 1.0,
        }
    }

    #[inline]
    fn reach(&self, client: usize) -> f64 {
        let own = self.network.problem.clients()[client].max_distance();
        own.map_or(self.network.radius, |own| own.min(self.network.radius))
    }

    /// 0 and a site, or 1 and a supplier.
    #[inline]
    fn split(&self, facility: usize) -> (usize, usize) {
        facility
            .checked_sub(self.network.site_count())
            .map_or((0, facility), |supplier| (1, supplier))
    }
}
