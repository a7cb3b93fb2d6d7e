//! `facloc generate adi-sinha`.

use adi_sinha::FixedCosts;
use fl_core::{Error, Problem};

#[derive(clap::Args)]
pub(crate) struct Flags {
    /// The paper's type of fixed cost
    #[arg(long, value_name = "TYPE", default_value = "1")]
    kind: Kind,
    /// The number of sites
    #[arg(long, value_name = "N", default_value_t = 100)]
    sites: usize,
    /// The number of clients
    #[arg(long, value_name = "N", default_value_t = 250)]
    clients: usize,
    /// Total capacity over total demand
    #[arg(long, value_name = "CR", default_value_t = 4.0)]
    capacity_ratio: f64,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// Grows with the capacity
    #[value(name = "1")]
    Proportional,
    /// Grows with its square root
    #[value(name = "2")]
    SquareRoot,
    /// The same for every site
    #[value(name = "3")]
    Constant,
}

impl super::Recipe for Flags {
    fn draw(&self, seed: u64) -> Result<Problem, Error> {
        let fixed_costs = match self.kind {
            Kind::Proportional => FixedCosts::Proportional,
            Kind::SquareRoot => FixedCosts::SquareRoot,
            Kind::Constant => FixedCosts::Constant,
        };
        adi_sinha::generate(fixed_costs, self.sites, self.clients, self.capacity_ratio, seed)
    }
}
