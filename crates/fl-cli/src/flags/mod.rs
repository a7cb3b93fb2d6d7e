//! The groups of flags that several commands share.

mod problem;
mod search;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use fl_io::Format;
pub(crate) use problem::{METRICS, ProblemFlags};
pub(crate) use search::SearchFlags;

pub(crate) fn format_names() -> impl TypedValueParser<Value = Format> {
    one_of(Format::ALL.iter().map(|&format| (format.name(), format)))
}

/// A parser for another crate's enum, which cannot derive one.
fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).map(move |given| {
        choices.iter().find(|(name, _)| *name == given).expect("clap checked the name").1
    })
}
