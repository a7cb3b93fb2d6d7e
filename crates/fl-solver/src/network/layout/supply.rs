//! The lanes between facilities for one product, and the cheapest way to bring it to each.

use fl_model::Network;
use fl_model::network::Gauge;

pub(in crate::network) struct Supply {
    /// What a unit counts as in a shared capacity.
    pub(in crate::network) load: f64,
    /// By facility and gauge: what a unit adds by leaving it.
    pub(in crate::network) origins: Vec<Vec<f64>>,
    /// By site: the lanes into it, cheapest first.
    pub(in crate::network) inlets: Vec<Vec<Inlet>>,
    /// By facility: whether it has a lane to a site.
    pub(in crate::network) sends: Vec<bool>,
    /// No path to a client's last facility costs more, with that facility's origin.
    pub(super) dearest: f64,
    /// Whether some lane lowers a meter.
    has_credits: bool,
    /// The facilities that have the product, each after its senders but for circles.
    order: Vec<usize>,
    has_circles: bool,
    is_source: Vec<bool>,
}

pub(in crate::network) struct Inlet {
    pub(in crate::network) from: usize,
    pub(in crate::network) cost: f64,
    /// By meter.
    pub(in crate::network) figures: Box<[f64]>,
}

/// How a unit is brought to a facility.
#[derive(Debug, Clone, Copy)]
pub(in crate::network) struct Route {
    /// What it has cost when it leaves; infinite if it cannot be had.
    pub(in crate::network) price: f64,
    /// Its position among the facility's inlets, unless that is a source.
    pub(in crate::network) inlet: Option<u32>,
}

impl Route {
    pub(in crate::network) const NONE: Self = Self { price: f64::INFINITY, inlet: None };
}

impl Supply {
    pub(super) fn new(network: &Network, product: usize, gauges: &[Gauge]) -> Self {
        let (arcs, facilities) = (network.arcs(product), 0..network.facility_count());
        let inlets_of = |site: usize| {
            let mut inlets = Vec::new();
            arcs.for_each_sender(site, |from, lane| {
                let figure = |&gauge: &Gauge| arcs.shipping(gauge, (from, site), lane);
                inlets.push(Inlet {
                    from,
                    cost: figure(&gauges[0]),
                    figures: gauges[1..].iter().map(figure).collect(),
                });
            });
            inlets.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(a.from.cmp(&b.from)));
            inlets
        };
        let mut inlets = Vec::from_iter((0..network.site_count()).map(inlets_of));
        inlets.resize_with(facilities.len(), Vec::new);
        let origins = Vec::from_iter(
            facilities
                .clone()
                .map(|at| Vec::from_iter(gauges.iter().map(|&it| arcs.origin(it, at)))),
        );
        let mut sends = vec![false; facilities.len()];
        inlets.iter().flatten().for_each(|inlet| sends[inlet.from] = true);
        let step = |at: usize| {
            origins[at][0].abs() + inlets[at].iter().map(|it| it.cost.abs()).fold(0.0, f64::max)
        };
        let relays = facilities.clone().filter(|&at| sends[at]).map(step).sum::<f64>();
        let (order, has_circles) = senders_first(&inlets);
        Self {
            load: network.problem.product_load(product),
            dearest: relays + facilities.map(step).fold(0.0, f64::max),
            has_credits: inlets
                .iter()
                .flatten()
                .any(|it| it.figures.iter().any(|&figure| figure < 0.0)),
            order: order.into_iter().filter(|&at| arcs.is_handled_by(at)).collect(),
            is_source: network.nodes.iter().map(|node| node.is_source).collect(),
            origins,
            inlets,
            sends,
            has_circles,
        }
    }

    /// Sets each facility's cheapest route, where a unit pays `tolls` for what it adds to the meters
    /// and `charge` for leaving a facility. An infinite charge closes it. Returns the work done.
    pub(in crate::network) fn route(
        &self,
        tolls: &[f64],
        charge: impl Fn(usize) -> f64,
        routes: &mut [Route],
    ) -> u64 {
        let toll = |figures: &[f64]| {
            figures.iter().zip(tolls).map(|(figure, toll)| figure * toll).sum::<f64>()
        };
        routes.fill(Route::NONE);
        // No sender's price is below this, so the dearer lanes need no look.
        let (mut least, mut work) =
            (if self.has_credits { f64::NEG_INFINITY } else { f64::INFINITY }, 0);
        // No circle gains anything, so a cheapest path has each facility at most once.
        for _ in 0..self.order.len() {
            let mut has_changed = false;
            for &at in &self.order {
                let charge = charge(at);
                if charge == f64::INFINITY {
                    continue;
                }
                let mut best = Route {
                    price: if self.is_source[at] { 0.0 } else { f64::INFINITY },
                    inlet: None,
                };
                for (position, inlet) in (0..).zip(&self.inlets[at]) {
                    if inlet.cost + least >= best.price {
                        break;
                    }
                    let price = inlet.cost + routes[inlet.from].price + toll(&inlet.figures);
                    if price < best.price {
                        best = Route { price, inlet: Some(position) };
                    }
                    work += 2;
                }
                best.price += charge + self.origins[at][0] + toll(&self.origins[at][1..]);
                if best.price < routes[at].price {
                    (routes[at], has_changed) = (best, true);
                    least = if self.sends[at] { least.min(best.price) } else { least };
                }
                work += 8;
            }
            if !(has_changed && self.has_circles) {
                break;
            }
        }
        work
    }

    /// Visits each lane of the route to `facility`, from the last to the first.
    pub(in crate::network) fn trace(
        &self,
        routes: &[Route],
        mut facility: usize,
        mut visit: impl FnMut(&Inlet),
    ) {
        // Rounding could close a circle of no cost.
        for _ in 0..self.order.len() {
            let Some(position) = routes[facility].inlet else { return };
            let inlet = &self.inlets[facility][position as usize];
            visit(inlet);
            facility = inlet.from;
        }
    }
}

/// A depth-first order, and whether a circle keeps some facility from following all of its senders.
fn senders_first(inlets: &[Vec<Inlet>]) -> (Vec<usize>, bool) {
    let (mut order, mut has_circles) = (Vec::new(), false);
    let (mut is_seen, mut is_done) = (vec![false; inlets.len()], vec![false; inlets.len()]);
    for start in 0..inlets.len() {
        let mut path = Vec::from_iter(
            (!std::mem::replace(&mut is_seen[start], true)).then(|| (start, inlets[start].iter())),
        );
        while let Some((at, rest)) = path.last_mut() {
            match rest.next().map(|inlet| inlet.from) {
                Some(from) if is_seen[from] => has_circles |= !is_done[from],
                Some(from) => {
                    is_seen[from] = true;
                    path.push((from, inlets[from].iter()));
                }
                None => {
                    is_done[*at] = true;
                    order.push(*at);
                    path.pop();
                }
            }
        }
    }
    (order, has_circles)
}
