//! The tests and messages that every kind of figure shares.

use crate::distances::Point;
use crate::error::Error;
use crate::problem::definition::Problem;

/// Products of three figures, and sums of those, stay finite below this.
pub(super) const LARGEST: f64 = 1e80;

#[inline]
pub(super) fn fault(name: &str, value: f64, may_be_negative: bool) -> Option<String> {
    let least = if may_be_negative { -LARGEST } else { 0.0 };
    (!(least..=LARGEST).contains(&value)).then(|| out_of_range(name, value))
}

#[cold]
fn out_of_range(name: &str, value: f64) -> String {
    if !value.is_finite() {
        format!("{name} is {value}, not a finite number")
    } else if value.abs() > LARGEST {
        format!("{name} {value:e} is out of range: the largest is {LARGEST:e}")
    } else {
        format!("{name} {value} is negative")
    }
}

/// Whether `value` is like 1e30 beside an ordinary `least`: any sum with it loses the others.
pub(super) fn is_stand_in(value: f64, least: f64) -> bool {
    value >= 1e20 && value > 1e15 * least
}

pub(super) fn too_large(name: &str, value: f64, remedy: &str) -> String {
    format!("{name} {value:e} is too large to add to the other figures; {remedy}")
}

/// Takes the name, the length if the list was given, and the length that it should have.
pub(super) fn wrong_length(lengths: &[(&str, Option<usize>, usize)]) -> Result<(), Error> {
    for &(name, found, expected) in lengths {
        if let Some(found) = found.filter(|&found| found != expected) {
            return Err(Error::Invalid(format!("there are {found} {name}, not {expected}")));
        }
    }
    Ok(())
}

/// The first of `points` that is nowhere, and why.
pub(super) fn misplaced(points: &[Point], is_geographic: bool) -> Option<(usize, String)> {
    points.iter().enumerate().find_map(|(position, &Point { x, y })| {
        let off_the_globe = is_geographic && (y.abs() > 90.0 || x.abs() > 360.0);
        fault("a coordinate", x, true)
            .or_else(|| fault("a coordinate", y, true))
            .or_else(|| {
                off_the_globe.then(|| format!("latitude {y}, longitude {x} is not on Earth"))
            })
            .map(|cause| (position, cause))
    })
}

pub(super) fn site_error(problem: &Problem, site: usize, cause: String) -> Error {
    Error::Site { site, id: problem.site_id(site).into_owned(), cause }
}

pub(super) fn client_error(problem: &Problem, client: usize, cause: String) -> Error {
    Error::Client { client, id: problem.client_id(client).into_owned(), cause }
}

pub(super) fn pair_error(problem: &Problem, pair: (usize, usize), cause: String) -> Error {
    let (site, client) = pair;
    let site_id = problem.site_id(site).into_owned();
    let client_id = problem.client_id(client).into_owned();
    Error::Pair { site, client, site_id, client_id, cause }
}
