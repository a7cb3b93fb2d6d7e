//! Tables that name no coordinate system: what their figures and the other tables settle.

use fl_core::Point;

use super::table::{Places, System};
use crate::columns::Side;
use crate::geometry::is_on_globe;
use crate::join::reading::Reading;
use crate::{Error, Note};

/// Drawn points start within this share of their spread from the origin.
const NEAR_ORIGIN: f64 = 0.25;
/// Points on both sides of the origin that span more than this are a map of the world.
const WIDEST_DRAWING: f64 = 200.0;
/// Two tables of one study may lie this far apart, however small each is.
const NEARBY_METRES: f64 = 100_000.0;

/// Leaves no table [`System::Unnamed`]. One that stays a plane beside a named one is at fault.
pub(super) fn settle(all: &mut [&mut Places], reading: &mut Reading) -> Result<(), Error> {
    match all.iter().rposition(|places| places.names_system()) {
        Some(named) => beside_named(all, named, reading),
        None => alone(all, reading)?,
    }
    Ok(())
}

fn alone(all: &mut [&mut Places], reading: &mut Reading) -> Result<(), Error> {
    let points = || all.iter().flat_map(|places| places.placed());
    let is_in_doubt = reading.options.metric.is_none() && points().all(is_on_globe);
    let are_shapes = all.iter().all(|places| matches!(places.system, System::Unnamed));
    let is_fine = |at: Point| (10.0 * at.x).fract() != 0.0 || (10.0 * at.y).fract() != 0.0;
    // Shapes come from a GIS, where degrees are the rule.
    let are_fine_shapes = are_shapes && points().any(is_fine);
    let are_degrees = is_in_doubt && are_fine_shapes && !are_drawn(points());
    let is_refused =
        is_in_doubt && !are_degrees && (are_fine_shapes || look_like_degrees(points()));
    if let Some(last) = all.last().filter(|_| is_refused && reading.needs_places()) {
        let (name, flag) = (last.roster.name(), flag_for_all(all, reading));
        return Err(Error::Usage(format!(
            "{name}: no coordinate system is named, and x and y could be degrees or lie on a plane; \
             for degrees give {flag} EPSG:4326; for a plane give --metric euclidean"
        )));
    }
    for places in all {
        places.system = if are_degrees { System::Degrees } else { System::Plane };
        if are_degrees {
            reading.notes.push(as_degrees(places));
        }
    }
    Ok(())
}

fn beside_named(all: &mut [&mut Places], named: usize, reading: &mut Reading) {
    let (system, extent) = (all[named].system.clone(), Extent::of(all[named].placed()));
    let (noun, is_by_flag) = (all[named].roster.side.noun(), all[named].is_by_flag);
    let (projection, is_tiny) = (system.projection(), all[named].could_be_degrees());
    for places in all.iter_mut().filter(|places| !places.names_system()) {
        let is_shapes = matches!(places.system, System::Unnamed);
        let (name, flag) = (places.roster.name(), reading.request.crs(places.roster.side).0);
        let is_near = |metres_per_unit: Option<f64>| {
            let own = Extent::of(places.placed());
            let reach = own.diagonal().max(extent.diagonal());
            own.gap_to(&extent) <= reach.max(NEARBY_METRES / metres_per_unit.unwrap_or(1.0))
        };
        places.system = match projection {
            None if is_by_flag && places.could_be_degrees() => system.clone(),
            Some(crs)
                if (is_tiny || !look_like_degrees(places.placed()))
                    && is_near(crs.metres_per_unit()) =>
            {
                reading.warn(format!(
                    "{name}: no coordinate system is named, so it is taken to be {}, where it lies \
                     among the {noun}s; if it is another, give {flag} EPSG:CODE",
                    crs.title()
                ));
                system.clone()
            }
            _ if is_shapes && places.could_be_degrees() && projection.is_none() => {
                reading.notes.push(as_degrees(places));
                System::Degrees
            }
            _ => System::Plane,
        };
    }
}

fn as_degrees(places: &Places) -> Note {
    let name = places.roster.name();
    Note::remark(format!("{name}: the shapes name no system, and are longitudes and latitudes"))
}

/// The flag of one table names the system of those beside it too.
fn flag_for_all(all: &[&mut Places], reading: &Reading) -> &'static str {
    let has_clients = all.iter().any(|places| places.roster.side == Side::Client);
    reading.request.crs(if has_clients { Side::Client } else { Side::Site }).0
}

/// Whether `x` and `y` in no system would be refused as degrees: all are in range and most have
/// fractions, and they do not spread from about the origin.
pub fn look_like_degrees(points: impl Iterator<Item = Point> + Clone) -> bool {
    let fractional = points.clone().filter(|at| at.x.fract() != 0.0 || at.y.fract() != 0.0);
    points.clone().all(is_on_globe)
        && 2 * fractional.count() > points.clone().count()
        && !are_drawn(points)
}

fn are_drawn(points: impl Iterator<Item = Point>) -> bool {
    let Extent { low, high } = Extent::of(points);
    let starts_near = |low: f64, high: f64| low.max(-high) <= NEAR_ORIGIN * (high - low);
    starts_near(low.x, high.x) && starts_near(low.y, high.y) && high.x - low.x <= WIDEST_DRAWING
}

/// The box around some points.
struct Extent {
    low: Point,
    high: Point,
}

impl Extent {
    fn of(points: impl Iterator<Item = Point>) -> Self {
        let [low, high] = [f64::INFINITY, f64::NEG_INFINITY].map(|far| Point::new(far, far));
        points.fold(Self { low, high }, |Self { low, high }, Point { x, y }| Self {
            low: Point::new(low.x.min(x), low.y.min(y)),
            high: Point::new(high.x.max(x), high.y.max(y)),
        })
    }

    fn diagonal(&self) -> f64 {
        (self.high.x - self.low.x).hypot(self.high.y - self.low.y)
    }

    fn gap_to(&self, other: &Self) -> f64 {
        let gap = |of: fn(Point) -> f64| {
            (of(self.low) - of(other.high)).max(of(other.low) - of(self.high)).max(0.0)
        };
        gap(|at| at.x).hypot(gap(|at| at.y))
    }
}
