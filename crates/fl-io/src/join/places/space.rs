//! The coordinate system that all the tables share, and how distances are measured in it.

use fl_core::{DistanceUnit, Metric, Point};

use super::mistakes;
use super::table::{Places, System};
use crate::geometry::{Crs, is_placed};
use crate::join::reading::Reading;
use crate::{Error, Note, Subject};

/// A projection that stretches lengths by more than this is not fit to measure in. Those made for
/// a country stay within half of it.
const MOST_STRETCH: f64 = 0.025;

pub(in crate::join) enum Space {
    /// The tables' coordinates cannot be brought together, and no distance needs them.
    Unmapped,
    Globe,
    Plane {
        crs: Option<Box<Crs>>,
        unit: Option<DistanceUnit>,
    },
}

impl Space {
    /// Brings the points of all the tables into one space: the plane that they share, else the globe.
    pub(in crate::join) fn common_to(
        mut all: Vec<&mut Places>,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        guess_unnamed(&mut all, reading);
        for places in &mut all {
            if matches!(&places.system, System::Named(crs) if crs.is_geographic()) {
                mistakes::check_degrees(places, reading)?;
                reproject(places, reading)?;
            } else if matches!(places.system, System::Degrees) {
                mistakes::check_degrees(places, reading)?;
            }
        }
        let space = match shared_plane(&all, reading) {
            Some(space) => Ok(space),
            None => onto_globe(&mut all, reading),
        };
        match space {
            Err(cause) if !reading.measures() => {
                reading.warn(format!("there will be no map: {cause}"));
                Ok(Self::Unmapped)
            }
            space => space,
        }
    }

    pub(in crate::join) fn is_mapped(&self) -> bool {
        !matches!(self, Self::Unmapped)
    }

    pub(in crate::join) fn crs(&self) -> Option<&Crs> {
        match self {
            Self::Plane { crs, .. } => crs.as_deref(),
            _ => None,
        }
    }

    /// Whether two points are one place, as far as two files can be expected to agree.
    pub(in crate::join) fn coincide(&self, one: Point, other: Point) -> bool {
        let apart = (one.x - other.x).hypot(one.y - other.y);
        match self {
            Self::Globe => apart < 1e-4,
            _ => apart <= 1e-6 * one.x.hypot(one.y),
        }
    }

    /// How to measure, and the unit of what is measured.
    pub(in crate::join) fn metric(
        &self,
        reading: &mut Reading,
    ) -> Result<(Metric, Option<DistanceUnit>), Error> {
        let (metric, unit) = match (self, reading.options.metric) {
            (Self::Globe, None) | (_, Some(Metric::GreatCircle)) => (Metric::GreatCircle, None),
            (Self::Plane { unit, .. }, asked) => (asked.unwrap_or(Metric::Euclidean), *unit),
            _ => {
                return Err(Error::Usage(
                    "this --metric needs x and y in one system, and the tables have lat and lon; to \
                     measure in degrees, name them as x and y with --site-columns and --client-columns"
                        .into(),
                ));
            }
        };
        let told = match (metric, self.crs()) {
            (Metric::GreatCircle, _) => "great-circle kilometres".into(),
            (_, Some(crs)) if unit == Some(DistanceUnit::Metres(1.0)) => {
                format!("metres in {}", crs.title())
            }
            (_, Some(crs)) => format!("in the unit of {}", crs.title()),
            (_, None) => "in the unit of x and y".into(),
        };
        reading
            .notes
            .push(Note::remark(format!("distances are {told}")).about(Subject::StraightLines));
        Ok((metric, unit))
    }

    /// The points as the map shows them, and whether those are degrees.
    pub(in crate::join) fn drawn<const N: usize>(
        &self,
        all: [&[Point]; N],
    ) -> ([Vec<Point>; N], bool) {
        let degrees = self.crs().and_then(|crs| crs.to_degrees(&all.concat()));
        let Some(degrees) = degrees.filter(|degrees| degrees.iter().copied().all(is_placed)) else {
            return (all.map(<[Point]>::to_vec), matches!(self, Self::Globe));
        };
        let mut rest = degrees.into_iter();
        (all.map(|points| rest.by_ref().take(points.len()).collect()), true)
    }
}

/// Shapes that name no system are degrees if their figures and the other tables suggest so.
fn guess_unnamed(all: &mut [&mut Places], reading: &mut Reading) {
    let is_unnamed = |places: &Places| matches!(places.system, System::Unnamed);
    let unnamed = || all.iter().filter(|places| is_unnamed(places));
    let is_in_doubt =
        unnamed().all(|places| places.could_be_degrees()) && reading.options.metric.is_none();
    let are_degrees = is_in_doubt
        && !all.iter().any(|places| matches!(places.system, System::Plane))
        && all.iter().any(|places| !is_unnamed(places) || mistakes::have_fractions(places));
    let remedy = match are_degrees {
        _ if !is_in_doubt || !reading.measures() => None,
        true if unnamed().count() < all.len() => Some("longitude and latitude".into()),
        true => {
            Some("longitude and latitude; if they are on a plane, give --metric euclidean".into())
        }
        false if all.iter().all(|places| places.could_be_degrees()) => Some(format!(
            "a plane; if they are degrees, give {}",
            mistakes::as_degrees(all, reading)
        )),
        false => None,
    };
    for places in all.iter_mut().filter(|places| is_unnamed(places)) {
        places.system = if are_degrees { System::Degrees } else { System::Plane };
        if let Some(remedy) = &remedy {
            let name = places.roster.name();
            reading.warn(format!(
                "{name}: no coordinate system is named, so the shapes are read as {remedy}"
            ));
        }
    }
}

/// The plane that all the tables are on, if there is one and it is wanted.
fn shared_plane(all: &[&mut Places], reading: &mut Reading) -> Option<Space> {
    let mut named: Vec<(&Places, &Crs)> = Vec::new();
    for places in all {
        match &places.system {
            System::Degrees => return None,
            System::Named(crs) => named.push((places, crs)),
            System::Plane | System::Unnamed => {}
        }
    }
    let Some(&(first, crs)) = named.last() else {
        if reading.measures() && reading.options.metric.is_none() {
            reading.notes.extend(mistakes::degrees_on_a_plane(all, reading).map(Note::warning));
        }
        return Some(Space::Plane { crs: None, unit: None });
    };
    let sample = first.placed().next().unwrap_or_default();
    let is_shared = named.iter().all(|(_, other)| crs.agrees_with(other, sample));
    if !is_shared || reading.options.metric == Some(Metric::GreatCircle) {
        return None;
    }
    let title = crs.title();
    for places in all.iter().filter(|places| matches!(places.system, System::Plane)) {
        let (name, flag) = (places.roster.name(), reading.request.crs(places.roster.side).0);
        let other = if places.could_be_degrees() { "4326" } else { "CODE" };
        reading.warn(format!(
            "{name}: no coordinate system is named, so it is taken to be {title}; \
             if it is another, give {flag} EPSG:{other}"
        ));
    }
    let unit = unit_of(first, crs, named.len() == all.len(), reading);
    Some(Space::Plane { crs: Some(Box::new(crs.clone())), unit })
}

/// The unit of a projected system, if it is true to the ground at the table's places.
fn unit_of(
    places: &Places,
    crs: &Crs,
    can_convert: bool,
    reading: &mut Reading,
) -> Option<DistanceUnit> {
    let (name, title) = (places.roster.name(), crs.title());
    let by_northing = |one: &Point, other: &Point| one.y.total_cmp(&other.y);
    let ends = [places.placed().min_by(by_northing)?, places.placed().max_by(by_northing)?];
    let Some((metres, on_ground)) = crs.metres_per_unit().zip(crs.metres_on_ground(&ends)) else {
        let fault =
            if crs.is_understood() { "does not reach these places" } else { "is not known" };
        reading.warn(format!(
            "{name}: the system {title} {fault}, so its coordinates are read as x and y on a plane"
        ));
        return None;
    };
    let is_true = (on_ground / metres - 1.0).abs() <= MOST_STRETCH;
    if !is_true && reading.measures() {
        let remedy =
            if can_convert { "; for true kilometres, give --metric great-circle" } else { "" };
        let unit = if metres == 1.0 { "a metre" } else { "what it is called" };
        let text = format!(
            "{name}: distances are in the unit of {title}, which here is not {unit} but {on_ground:.2} m{remedy}"
        );
        reading.notes.push(Note::warning(text).about(Subject::StraightLines));
    }
    is_true.then_some(DistanceUnit::Metres(metres))
}

fn onto_globe(all: &mut [&mut Places], reading: &mut Reading) -> Result<Space, Error> {
    let is_plane = |places: &Places| matches!(places.system, System::Plane);
    if let Some(plane) = all.iter().find(|places| is_plane(places))
        && let Some(other) = all.iter().find(|places| !is_plane(places))
    {
        let own = match &other.system {
            System::Named(crs) => format!("are in {}", crs.title()),
            _ => "have lat and lon".into(),
        };
        let (flag, name) = (reading.request.crs(plane.roster.side).0, plane.roster.name());
        let remedy = match plane.could_be_degrees() {
            true => format!("if those are degrees, give {flag} EPSG:4326"),
            false => format!("give their system with {flag} EPSG:CODE"),
        };
        let noun = other.roster.side.noun();
        return Err(Error::Usage(format!("the {noun}s {own}, but {name} has x and y; {remedy}")));
    }
    for places in all.iter_mut() {
        if let System::Named(crs) = &places.system {
            let (name, title) = (places.roster.name(), crs.title());
            reading.notes.push(Note::remark(format!(
                "{name}: converted from {title} to latitude and longitude"
            )));
            reproject(places, reading)?;
        }
    }
    if let [first, .., last] = all {
        reading.notes.extend(mistakes::swapped_in_range(first, last).map(Note::warning));
    }
    if reading.measures() {
        let warnings = all.iter().filter_map(|places| mistakes::limits_not_in_kilometres(places));
        reading
            .notes
            .extend(warnings.map(|text| Note::warning(text).about(Subject::StraightLines)));
    }
    Ok(Space::Globe)
}

/// Turns points in a named system into degrees of WGS 84.
fn reproject(places: &mut Places, reading: &Reading) -> Result<(), Error> {
    let System::Named(crs) = std::mem::replace(&mut places.system, System::Degrees) else {
        return Ok(());
    };
    let (table, title) = (places.roster.table, crs.title());
    let degrees = match crs.to_degrees(&places.points) {
        Some(degrees) => degrees,
        // Degrees on a datum that is not known are off by a few hundred metres at most.
        None if crs.is_geographic() => return Ok(()),
        None => {
            let flag = reading.request.crs(places.roster.side).0;
            return Err(table.grid.error(format_args!(
                "the system {title} is not known, and the other tables are not in it; \
                 give its code with {flag} EPSG:CODE, or save the table in EPSG:4326"
            )));
        }
    };
    if let Some(row) =
        (0..degrees.len()).find(|&row| is_placed(places.points[row]) && !is_placed(degrees[row]))
    {
        let Point { x, y } = places.points[row];
        return Err(table.error(row, format_args!("x {x}, y {y} is outside the system {title}")));
    }
    places.points = degrees;
    Ok(())
}
