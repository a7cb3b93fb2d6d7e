//! Seeded studies in towns, of any size, for measuring speed.

mod demand;
mod supply;
mod towns;

use std::fmt;

use fl_core::{Client, Distances, Future, Leg, Metric, Period, Point, Problem, Product, Site};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
pub use towns::Towns;

/// The sites of a tier hold this many times the mean load.
const CAPACITY_RATIO: f64 = 5.0;
/// What a unit of each product counts as, in turn.
const LOADS: [f64; 5] = [1.0, 2.0, 0.5, 1.5, 1.0];
/// The rates from a plant, and from a regional depot. That to a client is 1.
const TRUNK_RATES: [f64; 2] = [0.3, 0.5];

/// A kind of study, of which each seed gives one. A count of 0 leaves that part out.
///
/// ```
/// let problem = fl_testkit::Study::products(5, 50, 300, 5).draw(1);
/// assert_eq!((problem.suppliers().len(), problem.slices().len()), (5, 5));
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Study {
    /// Plants, each of which makes only some of any products.
    pub suppliers: usize,
    /// Sites of tier 2.
    pub regional: usize,
    /// The sites that serve the clients.
    pub sites: usize,
    /// The clients.
    pub clients: usize,
    /// Years, discounted by 8%. Each region grows at its own pace, and a fifth of the sites are
    /// open today.
    pub periods: usize,
    /// Equally likely futures, in each of which each region has its own luck.
    pub futures: usize,
    /// Products, which share every capacity.
    pub products: usize,
}

impl Study {
    /// A network that is built over years.
    pub const fn periods(sites: usize, clients: usize, periods: usize) -> Self {
        Self { suppliers: 0, regional: 0, sites, clients, periods, futures: 0, products: 0 }
    }

    /// One plan for many futures.
    pub const fn futures(sites: usize, clients: usize, futures: usize) -> Self {
        Self { futures, ..Self::periods(sites, clients, 0) }
    }

    /// Plants, sites and products.
    pub const fn products(suppliers: usize, sites: usize, clients: usize, products: usize) -> Self {
        Self { suppliers, products, ..Self::periods(sites, clients, 0) }
    }

    /// Plants, regional depots and local ones.
    pub const fn tiers(suppliers: usize, regional: usize, sites: usize, clients: usize) -> Self {
        Self { suppliers, regional, ..Self::periods(sites, clients, 0) }
    }

    /// The problem of this seed.
    pub fn draw(&self, seed: u64) -> Problem {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let towns = Towns::new(rng);
        let places = towns.points(self.sites + self.regional, rng);
        let homes = towns.points(self.clients, rng);
        let demands = demand::by_slice(self, &homes, rng);
        let product = |at| Product::new(format!("product{}", at + 1), LOADS[at % LOADS.len()]);
        let period =
            |at| Period::new(format!("{}", 2030 + at)).with_weight(1.08f64.powi(-(at as i32)));
        let (sites, clients) =
            (vec![Site::default(); places.len()], vec![Client::new(0.0); homes.len()]);
        let sliced = Problem::builder(sites, clients, between(&places, &homes))
            .periods((0..self.periods).map(period))
            .futures((1..=self.futures).map(|at| Future::new(format!("future{at}"), 1.0)))
            .products((0..self.products).map(product))
            .demands(demands)
            .build()
            .expect("the demands are valid");
        let mut builder =
            sliced.to_builder().map_sites(|at, _| self.site(at, sliced.total_demand(), rng));
        if self.suppliers > 0 {
            let plants = towns.clustered(false).points(self.suppliers, rng);
            let (suppliers, products) = supply::plants(&sliced, self.suppliers, rng);
            builder = builder.suppliers(suppliers, between(&plants, &places));
            builder = builder.supplier_products(products).inbound_rate(TRUNK_RATES[0]);
        }
        if self.regional > 0 {
            builder = builder.lanes(Leg::Transfer, None, between(&places, &places));
        }
        builder.build().expect("the figures are valid")
    }

    /// A site costs about as much as carrying its share of `load` to the next one.
    fn site(&self, at: usize, load: f64, rng: &mut ChaCha8Rng) -> Site {
        let is_regional = at >= self.sites;
        let (count, rate) =
            if is_regional { (self.regional, TRUNK_RATES[1]) } else { (self.sites, 1.0) };
        let (share, spacing) = (load / count as f64, Towns::SIDE / (count as f64).sqrt());
        let size: f64 = rng.random_range(0.4..1.6);
        let fixed_cost = share * spacing * rate * size.sqrt() * rng.random_range(0.8..1.2);
        let mut site =
            Site::new(fixed_cost.round()).with_capacity((CAPACITY_RATIO * share * size).round());
        if is_regional {
            site = site.with_tier(2).with_rate(rate);
        }
        if self.periods > 0 {
            site = site
                .with_opening_cost((fixed_cost * rng.random_range(1.0..2.0)).round())
                .with_closing_cost((fixed_cost * rng.random_range(0.2..0.5)).round())
                .with_open_before(rng.random_bool(0.2));
        }
        site
    }
}

fn between(from: &[Point], to: &[Point]) -> Distances {
    Distances::from_points(from.to_vec(), to.to_vec(), Metric::Euclidean)
}

/// A name such as `5x50x300-5-products`.
impl fmt::Display for Study {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let upper = [self.suppliers, self.regional].into_iter().filter(|&count| count > 0);
        upper.chain([self.sites]).try_for_each(|count| write!(out, "{count}x"))?;
        write!(out, "{}", self.clients)?;
        let slices =
            [(self.periods, "periods"), (self.futures, "futures"), (self.products, "products")];
        slices
            .iter()
            .filter(|it| it.0 > 0)
            .try_for_each(|(count, noun)| write!(out, "-{count}-{noun}"))
    }
}
