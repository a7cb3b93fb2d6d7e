//! What the readers of GeoJSON and of plans share.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::file::line_at;
use crate::{Error, limits, parallel};

/// Parses a whole file, which should be `what`.
pub(crate) fn parse<'a, T: Deserialize<'a>>(
    name: &str,
    text: &'a str,
    what: &str,
) -> Result<T, Error> {
    // The parser has a limit of its own, so it need not wait for ours.
    let (parsed, too_deep_at) =
        parallel::both(text.len() / 8, || serde_json::from_str(text), || too_deep_at(text));
    if let Some(offset) = too_deep_at {
        let cause = format!("the nesting is past the limit of {} levels", limits::NESTING);
        return Err(Error::at(format_args!("{name}, line {}", line_at(text, offset)), cause));
    }
    parsed.map_err(|error| {
        let place = format!("{name}, line {}, column {}", error.line(), error.column());
        Error::at(place, format_args!("this is not {what}: {}", cause(&error)))
    })
}

/// The message without its position.
pub(crate) fn cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    cause.chars().take(200).collect()
}

fn too_deep_at(text: &str) -> Option<usize> {
    let (mut depth, mut is_in_string, mut is_escaped) = (0usize, false, false);
    text.bytes().position(|byte| {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = true,
            b'"' => is_in_string = !is_in_string,
            b'[' | b'{' if !is_in_string => depth += 1,
            b']' | b'}' if !is_in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > limits::NESTING
    })
}

/// A string's contents, nothing for null, and anything else as it was typed.
pub(crate) fn text_of(value: &RawValue) -> Cow<'_, str> {
    let raw = value.get();
    match raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(plain) if !plain.contains('\\') => plain.into(),
        Some(escaped) => serde_json::from_str::<String>(raw).map_or(escaped.into(), Cow::Owned),
        None if raw == "null" => "".into(),
        None => raw.into(),
    }
}
