//! The file formats of the public benchmark sets.

mod detection;
mod klose;
mod matrices;
mod mauri;
mod pmed;
mod tokens;
mod tsplib;

use std::fmt;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use fl_core::ndarray::Array2;
use fl_core::{Client, Distances, Problem, ProblemBuilder, Site, Stop};

use crate::formats::packed;
use crate::input::Draft;
use crate::{Error, Input, Note, Options, file, limits};
use tokens::Tokens;

/// The layout of a benchmark file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// OR-Library's warehouse files: each client's demand, then its costs.
    Orlib,
    /// Holmberg's and Yang's files: all demands, then a row of costs per site. Single sourcing.
    Holmberg,
    /// Klose and Görtz's bracketed sections.
    Klose,
    /// Avella and Boccia's files, whose costs are per unit of demand.
    Avella,
    /// OR-Library's p-median graphs.
    Pmed,
    /// UflLib's simple format, without capacities.
    Ufllib,
    /// TSPLIB: every point is a site and a client of demand 1.
    Tsplib,
    /// Mauri et al.'s files, with suppliers and products.
    Mauri,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Orlib,
        Self::Holmberg,
        Self::Klose,
        Self::Avella,
        Self::Pmed,
        Self::Ufllib,
        Self::Tsplib,
        Self::Mauri,
    ];

    /// The name that `--format` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Orlib => "orlib",
            Self::Holmberg => "holmberg",
            Self::Klose => "klose",
            Self::Avella => "avella",
            Self::Pmed => "pmed",
            Self::Ufllib => "ufllib",
            Self::Tsplib => "tsplib",
            Self::Mauri => "mauri",
        }
    }

    fn names() -> String {
        Self::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| {
            Error::Usage(format!("there is no format {name}; the formats are {}", Self::names()))
        })
    }
}

/// Reads a benchmark file. Without a `format`, it is detected where the file leaves no doubt.
///
/// # Errors
/// If the file is unreadable, malformed or of uncertain format, or the options do not fit it.
pub fn read_benchmark(
    path: impl AsRef<Path>,
    format: Option<Format>,
    options: &Options,
) -> Result<Input, Error> {
    read_benchmark_until(path, format, options, &Stop::never())
}

/// As [`read_benchmark`], but gives up at `stop` where distances have to be computed, which may
/// take seconds.
///
/// # Errors
/// As [`read_benchmark`], and [`Error::Stopped`].
pub fn read_benchmark_until(
    path: impl AsRef<Path>,
    format: Option<Format>,
    options: &Options,
    stop: &Stop,
) -> Result<Input, Error> {
    options.validate(false)?;
    let path = path.as_ref();
    let (name, mut notes) = (path.display().to_string(), Vec::new());
    let bytes = file::read_bytes(path)?;
    let bytes = if packed::is_gzip(&bytes) { packed::gunzip(&name, &bytes)? } else { bytes };
    let (whole, _) = file::decode(bytes, None);
    let text = whole.trim_end_matches(['\0', '\x1a', ' ', '\t', '\r', '\n']);
    if text.is_empty() {
        return Err(Error::at(name, "the file is empty"));
    }
    if whole[text.len()..].contains('\0') {
        notes.push(Note::warning(format!("{name}: ignored the NUL bytes at the end of the file")));
    }
    let tokens = &mut Tokens::new(&name, text);
    let format = detection::settle(&name, tokens, format, &mut notes)?;
    let draft = match format {
        Format::Orlib => matrices::orlib(tokens, options, &mut notes),
        Format::Holmberg => matrices::holmberg(tokens, options, &mut notes),
        Format::Klose => klose::read(tokens),
        Format::Avella => matrices::avella(tokens),
        Format::Pmed => pmed::read(tokens, stop),
        Format::Ufllib => matrices::ufllib(tokens),
        Format::Tsplib => tsplib::read(tokens, options.metric, stop),
        Format::Mauri => mauri::read(tokens),
    }?;
    let draft = Arc::new(Draft::new(draft, notes, vec![path.to_owned()]));
    let input = Input::new(draft, options, |error| Error::at(&name, error))?;
    if options.metric.is_some() && input.problem().distances().geometry().is_none() {
        return Err(Error::at(name, "--metric does not apply: the file gives its own distances"));
    }
    Ok(input)
}

/// Gives up on a matrix of `count` rows if `stop` is due. A small one is always finished: it takes
/// hundredths of a second, and lets even the shortest time limit end in an answer.
fn keep_time(stop: &Stop, count: usize) -> Result<(), Error> {
    const SMALL: usize = 1000;
    stop.reason().filter(|_| count > SMALL).map_or(Ok(()), |reason| Err(Error::Stopped(reason)))
}

/// Wraps `values`, which run site by site.
fn dense(sites: usize, clients: usize, values: Vec<f64>) -> Distances {
    let matrix = Array2::from_shape_vec((sites, clients), values);
    Distances::dense(matrix.expect("the reader made room for sites × clients"))
}

/// Every vertex is a site that costs nothing and a client of demand 1.
fn median_problem(distances: Distances) -> ProblemBuilder {
    let count = distances.site_count();
    Problem::builder(vec![Site::new(0.0); count], vec![Client::new(1.0); count], distances)
}

/// Refuses a matrix that a small file could make enormous.
fn expect_computable(tokens: &Tokens, vertices: usize) -> Result<(), Error> {
    match limits::COMPUTED_CELLS.isqrt() {
        most if vertices > most => Err(tokens.error(format_args!(
            "{vertices} vertices are past the limit of {most} for a computed matrix"
        ))),
        _ => Ok(()),
    }
}
