//! One cell as a figure of some kind.

use super::duration;
use super::numeral::{Numeral, parse};
use super::role::Kind;
use crate::Unit;
use crate::formats::Cell;

/// What R, pandas, SQL and GIS programs write for a value that is not there.
const MISSING: &str = "na n/a #n/a <na> nan nat null <null> none nil \\n";

#[derive(Debug, Clone, Copy)]
pub(super) enum Figure {
    /// NaN for an empty cell.
    Number(Numeral),
    /// As in `12,3 km` or `1 h 6 min`.
    Measured(Numeral, Unit),
    /// As in `12:30`, which is 12.5 hours or 12.5 minutes.
    Clock(f64),
    /// A word for no value.
    Missing,
}

impl Figure {
    pub(super) fn numeral(self) -> Option<Numeral> {
        match self {
            Self::Number(numeral) | Self::Measured(numeral, _) => Some(numeral),
            Self::Clock(_) | Self::Missing => None,
        }
    }
}

fn is_among(text: &str, words: &str) -> bool {
    words.split(' ').any(|word| word.eq_ignore_ascii_case(text))
}

pub(crate) fn is_missing(text: &str) -> bool {
    is_among(text, MISSING)
}

/// Whether the text seems to stand for an empty cell.
pub(super) fn is_placeholder(text: &str) -> bool {
    is_missing(text) || is_among(text, "- -- – — ? x")
}

/// Whether the text could be a cell of a matrix.
pub(crate) fn is_cost(text: &str) -> bool {
    figure(Cell { text, is_number: false }, Kind::Cost).is_some()
}

/// Whether the text is a number, with or without a unit.
pub(super) fn is_figure(text: &str) -> bool {
    figure(Cell { text, is_number: false }, Kind::Finite).is_some()
}

#[inline]
pub(super) fn figure(cell: Cell, kind: Kind) -> Option<Figure> {
    numeral(cell, kind).map(Figure::Number).or_else(|| match kind {
        Kind::Cost | Kind::Coordinate | Kind::Degrees(..) if is_missing(cell.text) => {
            Some(Figure::Missing)
        }
        Kind::Cost => measured(cell.text, Unit::is_distance),
        Kind::Finite | Kind::Limit => measured(cell.text, |_| true),
        _ => None,
    })
}

fn measured(text: &str, is_fit: impl Fn(Unit) -> bool) -> Option<Figure> {
    text.bytes().find(u8::is_ascii_digit)?;
    let with_unit = || {
        let (figure, word) = text.split_at(text.find(char::is_alphabetic)?);
        // An upper-case M is for millions as likely as not.
        let unit = Unit::named(&word.trim_end_matches('.').to_lowercase().replace('³', "3"));
        let unit = unit.filter(|&unit| is_fit(unit) && word != "M")?;
        Some(Figure::Measured(parse(figure.trim_end())?, unit))
    };
    let in_minutes = |minutes| Figure::Measured(Numeral::Plain(minutes), Unit::MINUTE);
    with_unit()
        .or_else(|| duration::in_two_parts(text).map(Figure::Clock))
        .or_else(|| duration::minutes(text).map(in_minutes))
}

#[inline]
fn numeral(Cell { text, is_number }: Cell, kind: Kind) -> Option<Numeral> {
    let infinity =
        || is_among(text, "inf +inf infinity unlimited ∞").then_some(Numeral::Plain(f64::INFINITY));
    let stored = || text.parse().ok().filter(|value: &f64| value.is_finite()).map(Numeral::Plain);
    match kind {
        _ if text.is_empty() => Some(Numeral::Plain(f64::NAN)),
        Kind::Limit | Kind::Cost => {
            if is_number { stored() } else { parse(text) }.or_else(infinity)
        }
        _ if is_number => stored(),
        Kind::Text | Kind::Finite | Kind::Coordinate => parse(text),
        Kind::Share => match text.strip_suffix('%') {
            Some(percent) => without_thousands(percent.trim_end(), |value| Some(value / 100.0)),
            None => parse(text),
        },
        Kind::Degrees(positive, negative) => degrees(text, positive, negative),
    }
}

/// A number too small to have thousands, passed through `convert`.
#[inline]
fn without_thousands(text: &str, convert: impl Fn(f64) -> Option<f64>) -> Option<Numeral> {
    Some(match parse(text)? {
        Numeral::Plain(value) => Numeral::Plain(convert(value)?),
        Numeral::Marked(value, mark) | Numeral::Ambiguous { small: value, sign: mark, .. } => {
            Numeral::Marked(convert(value)?, mark)
        }
    })
}

/// The two figures of `(40.4, -3.7)`, `40,4; -3,7` or `40°25'N 3°42'W`, as degrees of either axis.
pub(crate) fn two_degrees(text: &str) -> Option<[f64; 2]> {
    let text = text.trim_matches(['(', ')', '[', ']']).trim();
    let value = |text: &str, (positive, negative)| match degrees(text.trim(), positive, negative)? {
        Numeral::Plain(value) | Numeral::Marked(value, _) => Some(value),
        Numeral::Ambiguous { .. } => None,
    };
    let both = |(first, second)| Some([value(first, ('N', 'S'))?, value(second, ('E', 'W'))?]);
    let after_half = text.find(['N', 'S']).map(|at| text.split_at(at + 1));
    // Without points, a bare comma is a decimal one.
    let at_comma = text.split_once(',').filter(|_| text.contains('.'));
    let splits = [text.split_once(';'), text.split_once(", "), at_comma, after_half];
    splits.into_iter().chain([text.split_once(' ')]).flatten().find_map(both)
}

fn degrees(text: &str, positive: char, negative: char) -> Option<Numeral> {
    if text.ends_with(|last: char| last.is_ascii_digit()) {
        return without_thousands(text, Some);
    }
    let (half, rest) = match (text.strip_suffix(positive), text.strip_suffix(negative)) {
        (Some(rest), _) => (Some(1.0), rest),
        (_, Some(rest)) => (Some(-1.0), rest),
        _ => (None, text),
    };
    let (sign, rest) = match rest.strip_prefix(['-', '−']) {
        Some(_) if half.is_some() => return None,
        Some(rest) => (-1.0, rest),
        None => (half.unwrap_or(1.0), rest),
    };
    sexagesimal(rest.trim(), sign)
}

/// `40.42`, `40.42°`, `40° 25.2'` or `40° 25' 12"`: only the last part may have a fraction.
fn sexagesimal(text: &str, sign: f64) -> Option<Numeral> {
    const UNITS: [(&[char], f64); 3] =
        [(&['°', 'º'], 1.0), (&['\'', '′', '’'], 60.0), (&['"', '″', '”'], 3600.0)];
    let (mut rest, mut whole) = (text, 0.0);
    for (marks, parts) in UNITS {
        let (figure, after) = rest.split_once(marks).or((parts == 1.0).then_some((rest, "")))?;
        let add = |value: f64| {
            (value >= 0.0 && (parts == 1.0 || value < 60.0)).then_some(whole + value / parts)
        };
        if after.is_empty() {
            return without_thousands(figure.trim(), |value| Some(sign * add(value)?));
        }
        (whole, rest) = (add(figure.trim().parse::<u16>().ok()?.into())?, after);
    }
    None
}
