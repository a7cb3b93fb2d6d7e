//! `facloc generate pq-active`.

use fl_core::{Error, Problem};

#[derive(clap::Args)]
pub(crate) struct Flags {
    /// The cost structure
    #[arg(long, value_name = "NAME", default_value = "standard")]
    kind: Kind,
    /// The number of sites
    #[arg(long, value_name = "N", default_value_t = 100)]
    sites: usize,
    /// The number of clients
    #[arg(long, value_name = "N", default_value_t = 500)]
    clients: usize,
    /// The number of sites to open
    #[arg(long, value_name = "P", default_value_t = 5)]
    open: usize,
    /// The fewest clients that an open site serves
    #[arg(long, value_name = "Q", default_value_t = 95)]
    min_load: usize,
    /// Draw the points in clusters, of the paper's type 0 to 14
    #[arg(long, value_name = "TYPE", conflicts_with_all = ["kind", "cost_ratio"])]
    clusters: Option<usize>,
    /// The ratio of fixed to service costs [default: 1]
    #[arg(long, value_name = "K", conflicts_with = "kind")]
    cost_ratio: Option<f64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// Uniform points, Euclidean distances
    Standard,
    /// Distances in the 1-norm
    #[value(name = "norm-1")]
    Norm1,
    /// Distances in the 1.5-norm
    #[value(name = "norm-1.5")]
    Norm1AndAHalf,
    /// Distances in the maximum norm
    NormMax,
    /// Clients of weights from 1 to 1000
    Weighted,
    /// Independent uniform costs
    Random,
}

impl super::Recipe for Flags {
    #[cfg(feature = "cbc")]
    fn draw(&self, seed: u64) -> Result<Problem, Error> {
        use pq_active::{Family, Norm, Recipe};

        let varied = self.clusters.map(Family::Clustered).or(self.cost_ratio.map(Family::Ratio));
        let family = match self.kind {
            Kind::Standard => varied.unwrap_or(Family::Standard),
            Kind::Norm1 => Family::Norm(Norm::One),
            Kind::Norm1AndAHalf => Family::Norm(Norm::OneAndAHalf),
            Kind::NormMax => Family::Norm(Norm::Infinity),
            Kind::Weighted => Family::Weighted,
            Kind::Random => Family::Random,
        };
        let recipe = Recipe::new(family, self.sites, self.clients);
        recipe.with_open(self.open).with_min_load(self.min_load).generate(seed)
    }

    #[cfg(not(feature = "cbc"))]
    fn draw(&self, _: u64) -> Result<Problem, Error> {
        Err(fl_study::needs_cbc("pq-active"))
    }
}
