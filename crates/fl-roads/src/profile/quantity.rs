//! Speeds, sizes and durations as mappers write them. What cannot be read is `None`.

const KM_PER_MILE: f64 = 1.609_344;
const METRES_PER_INCH: f64 = 0.0254;
/// What traffic takes as the limit where there is none.
const UNLIMITED_KMH: f64 = 140.0;

/// The positive number that starts `text`, and what follows it. A decimal comma is common.
fn number_and_unit(text: &str) -> Option<(f64, &str)> {
    let text = text.split([';', '|']).next()?.trim();
    let end =
        text.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',').unwrap_or(text.len());
    let digits = &text[..end];
    let number: f64 = digits.parse().or_else(|_| digits.replace(',', ".").parse()).ok()?;
    (number > 0.0).then(|| (number, text[end..].trim()))
}

pub(super) fn kmh(text: &str) -> Option<f64> {
    let kmh = match number_and_unit(text) {
        Some((number, "" | "km/h" | "kmh" | "kph")) => number,
        Some((number, "mph" | "mp/h")) => number * KM_PER_MILE,
        Some((number, "knots")) => number * 1.852,
        Some(_) => return None,
        None if text == "none" => UNLIMITED_KMH,
        None if text == "walk" => 7.0,
        None => zone_kmh(text)?,
    };
    (1.0..=200.0).contains(&kmh).then_some(kmh)
}

/// The legal limit in each kind of zone, where it is not the usual one.
const ZONES: [(&str, &str, f64); 22] = [
    ("urban", "BE-BRU", 30.0),
    ("urban", "AR PH", 40.0),
    ("urban", "BY RU ZA", 60.0),
    ("urban", "GB UK", 30.0 * KM_PER_MILE),
    ("rural", "BE-BRU BE-VLG SE", 70.0),
    ("rural", "CA-ON CH DK FI FR NL NO PH", 80.0),
    ("rural", "AT DE ZA", 100.0),
    ("rural", "AR", 110.0),
    ("rural", "GB UK", 60.0 * KM_PER_MILE),
    ("trunk", "ES", 90.0),
    ("trunk", "AT CH NL RO", 100.0),
    ("expressway", "PL", 120.0),
    ("motorway", "PH", 100.0),
    ("motorway", "BY NO RU SE", 110.0),
    ("motorway", "BE CH ES FI PT ZA", 120.0),
    ("motorway", "BG PL", 140.0),
    ("motorway", "DE", UNLIMITED_KMH),
    ("motorway", "GB UK", 70.0 * KM_PER_MILE),
    ("nsl_dual", "GB UK", 70.0 * KM_PER_MILE),
    ("nsl_single", "GB UK", 60.0 * KM_PER_MILE),
    ("nsl_restricted", "GB UK", 30.0 * KM_PER_MILE),
    ("living_street", "BE BY CH CZ ES FI FR LV PL PT RU UA", 20.0),
];

/// A legal default such as `DE:rural`, `BE-VLG:rural` or `FR:zone30`.
fn zone_kmh(text: &str) -> Option<f64> {
    let (region, zone) = text.split_once(':')?;
    let country = region.split('-').next()?;
    let is_in = |codes: &str| {
        codes
            .split(' ')
            .any(|code| code.eq_ignore_ascii_case(region) || code.eq_ignore_ascii_case(country))
    };
    if let Some(known) = ZONES.iter().find(|known| known.0 == zone && is_in(known.1)) {
        return Some(known.2);
    }
    Some(match zone {
        "urban" => 50.0,
        "rural" => 90.0,
        "expressway" => 100.0,
        "trunk" => 110.0,
        "motorway" => 130.0,
        "living_street" | "walk" => 7.0,
        "bicycle_road" | "cyclestreet" => 30.0,
        _ => {
            let number: f64 =
                zone.trim_start_matches("zone").trim_start_matches(':').parse().ok()?;
            if is_in("GB UK US") { number * KM_PER_MILE } else { number }
        }
    })
}

pub(super) fn metres(text: &str) -> Option<f64> {
    let (number, unit) = number_and_unit(text)?;
    match unit {
        "" | "m" => Some(number),
        "ft" => Some(12.0 * number * METRES_PER_INCH),
        _ => {
            let inches = number_and_unit(unit.strip_prefix('\'')?).map_or(0.0, |inches| inches.0);
            Some((12.0 * number + inches) * METRES_PER_INCH)
        }
    }
}

pub(super) fn tonnes(text: &str) -> Option<f64> {
    match number_and_unit(text)? {
        (number, "" | "t" | "T") => Some(number),
        (number, "kg") => Some(number / 1e3),
        (number, "st") => Some(number * 0.907_185),
        (number, "lbs") => Some(number * 0.000_453_592),
        _ => None,
    }
}

/// `mm`, `hh:mm`, `hh:mm:ss`, or ISO 8601's `PT1H30M`. Over ten days is taken as a slip.
pub(super) fn seconds(text: &str) -> Option<f64> {
    let number = |part: &str| part.trim().parse::<f64>().ok();
    let seconds = match (text.strip_prefix('P'), &text.split(':').collect::<Vec<_>>()[..]) {
        (Some(period), _) => iso_seconds(period)?,
        (_, [minutes]) => 60.0 * number(minutes.trim_end_matches("min"))?,
        (_, [hours, minutes]) => 3600.0 * number(hours)? + 60.0 * number(minutes)?,
        (_, [hours, minutes, seconds]) => {
            3600.0 * number(hours)? + 60.0 * number(minutes)? + number(seconds)?
        }
        _ => return None,
    };
    (1.0..=864_000.0).contains(&seconds).then_some(seconds)
}

fn iso_seconds(period: &str) -> Option<f64> {
    let units = [('D', 86_400.0), ('H', 3600.0), ('M', 60.0), ('S', 1.0)];
    let part = |part: &str| {
        let (letter, seconds) = units.into_iter().find(|unit| part.ends_with(unit.0))?;
        Some(seconds * part.trim_start_matches('T').trim_end_matches(letter).parse::<f64>().ok()?)
    };
    period.split_inclusive(units.map(|unit| unit.0)).map(part).sum()
}
