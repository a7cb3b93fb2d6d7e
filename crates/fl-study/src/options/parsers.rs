//! Parsers of values that several topics share.

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// A parser for another crate's enum, which cannot derive one.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).map(move |given| {
        choices.iter().find(|(name, _)| *name == given).expect("clap checked the name").1
    })
}

pub(super) fn not_negative(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&value| value >= 0.0).ok_or("expected a number that is 0 or more")
}

pub(super) fn positive(text: &str) -> Result<f64, &'static str> {
    let is_fit = |value: &f64| *value > 0.0 && value.is_finite();
    text.parse().ok().filter(is_fit).ok_or("expected a number above 0")
}
