//! Numbers and lists as they appear in messages.

use crate::problem::{DistanceUnit, Problem};
use crate::quantity::tidied;

pub(crate) fn number(value: f64) -> String {
    let rounded = tidied(value);
    if rounded == 0.0 || (1e-6..1e15).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// "site A", "sites A and B", or the first few and a count of the rest.
pub(crate) fn named(noun: &str, members: &[usize], id: impl Fn(usize) -> String) -> String {
    const SHOWN: usize = 8;
    let mut ids: Vec<String> = members.iter().take(SHOWN).map(|&member| id(member)).collect();
    if members.len() > SHOWN {
        ids.push(format!("{} more", members.len() - SHOWN));
    }
    match ids.as_slice() {
        [] => format!("no {noun}"),
        [only] => format!("{noun} {only}"),
        [first @ .., last] => format!("{noun}s {} and {last}", first.join(", ")),
    }
}

/// "1 site" or "3 sites".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Problem {
    /// A distance for a message, with its unit if that is known: "12.5 km".
    pub fn distance_in_words(&self, distance: f64) -> String {
        match self.distance_unit().and_then(DistanceUnit::symbol) {
            Some(symbol) => format!("{} {symbol}", number(distance)),
            None => number(distance),
        }
    }

    /// The same, rounded up to five digits, for advice that would not work if it were rounded down.
    pub fn limit_in_words(&self, limit: f64) -> String {
        let nearest = format!("{limit:.4e}").parse().unwrap_or(limit);
        let step = 10f64.powf(limit.abs().log10().floor() - 4.0);
        self.distance_in_words(if nearest < limit { nearest + step } else { nearest })
    }
}
