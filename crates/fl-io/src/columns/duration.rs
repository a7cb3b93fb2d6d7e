//! A length of time as a spreadsheet, a router or a data frame writes it.

use crate::Unit;

/// The 1.5 in `1:30`, which does not say what it counts.
pub(super) fn in_two_parts(text: &str) -> Option<f64> {
    let (whole, part) = text.split_once(':')?;
    Some(unsigned(whole)? + sixtieths(part)? / 60.0)
}

/// The minutes in `01:30:00`, `0 days 01:30:00`, `PT1H30M` or `1 hour 30 mins`.
pub(super) fn minutes(text: &str) -> Option<f64> {
    match text.rsplit_once(' ') {
        Some((days, time)) if time.contains(':') => {
            Some(in_units(days.trim_end_matches(','))? + on_clock(time)?)
        }
        _ if text.contains(':') => on_clock(text),
        _ => match text.strip_prefix('P') {
            // Before the T, an M would be months.
            Some(iso) => iso
                .split_once('T')
                .filter(|(days, _)| !days.contains('M'))
                .and_then(|(days, time)| in_units(&format!("{days}{}", time.replace('M', "min")))),
            None => in_units(text),
        },
    }
}

fn unsigned(text: &str) -> Option<f64> {
    text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.').then(|| text.parse().ok())?
}

fn sixtieths(text: &str) -> Option<f64> {
    unsigned(text).filter(|&value| text.len() >= 2 && value < 60.0)
}

/// Hours, minutes, and perhaps seconds.
fn on_clock(text: &str) -> Option<f64> {
    match text.split(':').collect::<Vec<_>>()[..] {
        [hours, minutes] => Some(60.0 * unsigned(hours)? + sixtieths(minutes)?),
        [hours, minutes, seconds] => {
            Some(60.0 * unsigned(hours)? + sixtieths(minutes)? + sixtieths(seconds)? / 60.0)
        }
        _ => None,
    }
}

/// Numbers, each followed by its unit. A bare `m` counts only beside another unit: alone, it is metres.
fn in_units(text: &str) -> Option<f64> {
    let (mut rest, mut total, mut units) = (text, 0.0, Vec::new());
    while !rest.is_empty() {
        let (figure, after) = rest.split_at(rest.find(char::is_alphabetic)?);
        let (unit, after) =
            after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
        let named = match unit.to_lowercase().as_str() {
            "d" => Unit::named("days"),
            "m" => Some(Unit::MINUTE),
            word => Unit::named(word),
        };
        total += named?.convert(unsigned(figure.trim())?, Unit::MINUTE)?;
        units.push(unit);
        rest = after;
    }
    (!matches!(units[..], [] | ["m" | "M"])).then_some(total)
}
