//! `facloc generate pcfl`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use fl_core::{Error, Problem};
use fl_io::Format;

#[derive(clap::Args)]
pub(crate) struct Flags {
    /// One of our classes, from 1 to 52
    #[arg(long, value_name = "N", default_value_t = 31)]
    class: usize,
    /// The number of sites [default: the class's]
    #[arg(long, value_name = "N")]
    sites: Option<usize>,
    /// The number of clients [default: the class's]
    #[arg(long, value_name = "N")]
    clients: Option<usize>,
    /// Draw nothing, but derive the instance from this benchmark file, whose costs become prizes
    #[arg(long, value_name = "FILE", conflicts_with_all = ["class", "sites", "clients", "seed"])]
    from: Option<PathBuf>,
    /// That file's format [default: detected, where it leaves no doubt]
    #[arg(long, requires = "from", value_parser = format_names())]
    format: Option<Format>,
    /// The paper's ξ: what enough sites cost, over the average prize of serving everyone
    #[arg(long, value_name = "XI", requires = "from", default_value_t = 2.0)]
    xi: f64,
}

impl super::Recipe for Flags {
    #[cfg(feature = "cbc")]
    fn draw(&self, seed: u64) -> Result<Problem, Error> {
        if let Some(file) = &self.from {
            let source = fl_io::read_benchmark(file, self.format, &fl_io::Options::default())
                .map_err(|error| Error::Invalid(error.to_string()))?;
            crate::show::notes(source.notes());
            return pcfl::derive(source.problem(), self.xi);
        }
        let class = pcfl::Class::numbered(self.class)?;
        let sites = self.sites.unwrap_or(class.site_count());
        class.with_size(sites, self.clients.unwrap_or(class.client_count())).generate(seed)
    }

    #[cfg(not(feature = "cbc"))]
    fn draw(&self, _: u64) -> Result<Problem, Error> {
        Err(fl_study::needs_cbc("pcfl"))
    }
}

fn format_names() -> impl TypedValueParser<Value = Format> {
    let names = PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()));
    names.try_map(|name| name.parse::<Format>())
}
