//! Which format a file is in. Three of them hold the same count of bare numbers, and lines may
//! wrap anywhere, so line breaks only ever make a suggestion.

use super::{Format, Tokens};
use crate::{Error, Note};

pub(super) fn settle(
    name: &str,
    tokens: &Tokens,
    given: Option<Format>,
    notes: &mut Vec<Note>,
) -> Result<Format, Error> {
    let suggested = suggested(tokens.clone());
    let Some(format) = given else {
        return certain(tokens).ok_or_else(|| Error::at(name, doubt(tokens, suggested)));
    };
    let has_lookalikes = matches!(format, Format::Orlib | Format::Holmberg | Format::Avella);
    if let Some(other) = suggested.filter(|&other| has_lookalikes && other != format) {
        notes.push(Note::warning(format!(
            "{name}: read as {format}, but its line breaks suggest --format {other}"
        )));
    }
    Ok(format)
}

fn doubt(tokens: &Tokens, suggested: Option<Format>) -> String {
    if tokens.clone().number("").is_err() {
        return format!(
            "this is no known benchmark file; give a table as --sites, --clients or --costs, \
             or give --format ({})",
            Format::names()
        );
    }
    let hint = suggested.map(|format| format!("; its line breaks suggest --format {format}"));
    format!(
        "the format cannot be told from the numbers alone: give --format ({}){}",
        Format::names(),
        hint.unwrap_or_default()
    )
}

fn certain(tokens: &Tokens) -> Option<Format> {
    let first_line = tokens.clone().line()?.to_ascii_uppercase();
    match first_line.split(':').next()?.trim() {
        "[CFLP-PROBLEMFILE]" | "[DEPOTS]" => Some(Format::Klose),
        "FILE" => Some(Format::Ufllib),
        "NAME" | "TYPE" | "COMMENT" | "DIMENSION" => Some(Format::Tsplib),
        _ => certain_from_numbers(tokens.clone(), first_line.split_ascii_whitespace().count()),
    }
}

fn certain_from_numbers(mut tokens: Tokens, header_width: usize) -> Option<Format> {
    let (first, second) = (tokens.count("", 1).ok()?, tokens.count("", 0).ok()?);
    if tokens.word()?.eq_ignore_ascii_case("capacity") {
        return Some(Format::Orlib);
    }
    let total = 3 + tokens.surplus();
    let as_matrix = first.checked_add(1)?.checked_mul(second.checked_add(2)?)?;
    let as_graph = second.checked_add(1)?.checked_mul(3)?;
    (header_width == 3 && total == as_graph && total != as_matrix).then_some(Format::Pmed)
}

fn suggested(mut tokens: Tokens) -> Option<Format> {
    let sites = tokens.clone().count("", 2).ok()?;
    let mut widths = std::iter::from_fn(|| Some(tokens.line()?.split_ascii_whitespace().count()));
    if widths.next()? != 2 {
        return None;
    }
    if widths.next()? > 2 {
        return Some(Format::Avella);
    }
    if !widths.by_ref().take(sites - 1).all(|width| width == 2) {
        return None;
    }
    match (widths.next()?, widths.next()?) {
        (1, 2..) => Some(Format::Orlib),
        (demands @ 3.., _) if demands - 1 != sites => Some(Format::Holmberg),
        _ => None,
    }
}
