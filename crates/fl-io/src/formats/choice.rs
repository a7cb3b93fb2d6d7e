//! Which of a file's sheets or layers is meant.

use crate::Error;
use crate::error::{argument, listed, quoted};
use crate::file::folded;

/// The one of `parts` that is `wanted`, or else the only one. `noun` says what they are.
pub(super) fn choose<'a>(
    name: &str,
    noun: &str,
    parts: &'a [String],
    wanted: Option<&str>,
) -> Result<&'a String, Error> {
    let Some(wanted) = wanted else {
        return match parts {
            [] => Err(Error::at(name, format_args!("there is no {noun} in it"))),
            [only] => Ok(only),
            [first, ..] => Err(several(name, noun, parts, first)),
        };
    };
    let exact = parts.iter().find(|part| *part == wanted);
    exact.or_else(|| parts.iter().find(|part| folded(part) == folded(wanted))).ok_or_else(|| {
        let (wanted, parts) = (quoted(wanted), listed(parts, 20));
        Error::at(name, format_args!("there is no {noun} {wanted}; the {noun}s are {parts}"))
    })
}

pub(super) fn several(name: &str, noun: &str, parts: &[String], example: &str) -> Error {
    let (parts, example) = (listed(parts, 20), argument(&format!("{name}#{example}")));
    Error::at(name, format_args!("there are several {noun}s ({parts}); name one, as in {example}"))
}
