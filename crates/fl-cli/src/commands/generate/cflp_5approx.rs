//! `facloc generate cflp-5approx`.

use fl_core::{Error, Problem};

#[derive(clap::Args)]
pub(crate) struct Flags {
    /// The paper's type of instance
    #[arg(long, value_name = "TYPE", default_value = "a", ignore_case = true)]
    kind: Kind,
    /// The number of sites
    #[arg(long, value_name = "N", default_value_t = 100)]
    sites: usize,
    /// The number of clients; beyond about four a site, demand exceeds capacity
    #[arg(long, value_name = "N", default_value_t = 100)]
    clients: usize,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// Fixed costs dominate
    A,
    /// Distance costs 10 times as much
    B,
    /// Distance costs 100 times as much, and dominates
    C,
}

impl super::Recipe for Flags {
    fn draw(&self, seed: u64) -> Result<Problem, Error> {
        let kind = match self.kind {
            Kind::A => cflp_5approx::Kind::A,
            Kind::B => cflp_5approx::Kind::B,
            Kind::C => cflp_5approx::Kind::C,
        };
        cflp_5approx::generate(kind, self.sites, self.clients, seed)
    }
}
