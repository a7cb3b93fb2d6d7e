//! Numbers and lists as they appear in messages.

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

/// As [`number`], for advice that would not work if it were rounded down.
pub(crate) fn number_at_least(value: f64) -> String {
    let shown = number(value);
    if shown.parse().is_ok_and(|shown: f64| shown >= value) { shown } else { value.to_string() }
}
