//! The coordinate system that all the tables share, and how distances are measured in it.

use fl_core::{DistanceUnit, Metric, Point};

use super::table::{Places, System};
use super::{mistakes, unnamed};
use crate::geometry::{Crs, is_placed};
use crate::join::reading::Reading;
use crate::{Error, Note, Span, Subject, Unit};

/// A projection that stretches a length by more than this share is not measured in, unless asked.
const MOST_STRETCH: f64 = 0.005;
/// Past this its unit is no length at all, and a limit in kilometres cannot be put into it.
const MOST_STRETCH_OF_A_UNIT: f64 = 0.025;

pub(in crate::join) struct Space {
    surface: Surface,
    /// The projected system that all the tables are in, even if their points have left it.
    crs: Option<Crs>,
    /// Why the points may be hundreds of metres from where they are on Earth, all alike.
    pub(in crate::join) doubt: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Surface {
    /// The tables' coordinates cannot be brought together, and no distance needs them.
    Unmapped,
    Globe,
    Plane(Option<DistanceUnit>),
}

impl Space {
    /// Brings the points of all the tables into one space: the plane that they share, else the globe.
    pub(in crate::join) fn common_to(
        mut all: Vec<&mut Places>,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        unnamed::settle(&mut all, reading)?;
        for places in all.iter_mut().filter(|places| places.system.is_geographic()) {
            mistakes::check_degrees(places, reading)?;
        }
        match Self::find(&mut all, reading) {
            Err(cause) if !reading.needs_places() => {
                reading.warn(format!("there will be no map: {cause}"));
                Ok(Self::on(Surface::Unmapped))
            }
            space => space,
        }
    }

    fn on(surface: Surface) -> Self {
        Self { surface, crs: None, doubt: None }
    }

    fn find(all: &mut [&mut Places], reading: &mut Reading) -> Result<Self, Error> {
        if all.iter().all(|places| matches!(places.system, System::Plane)) {
            return Ok(Self::on(Surface::Plane(None)));
        }
        let shared = shared_system(all);
        let wants_globe = reading.options.metric == Some(Metric::GreatCircle);
        let projection = shared.clone().filter(|crs| !crs.is_geographic() && !wants_globe);
        let plane = projection.as_ref().map(|crs| plane_of(all, crs, reading)).transpose()?;
        let (surface, doubt) = match (plane.flatten(), &projection) {
            (Some(plane), Some(crs)) => {
                let sample = Vec::from_iter(all.iter().filter_map(|places| places.placed().next()));
                let is_rough = crs.locate(&sample).is_some_and(|located| located.is_rough);
                (plane, is_rough.then(|| no_shift(all[all.len() - 1], crs)))
            }
            _ => (Surface::Globe, onto_globe(all, shared.is_some(), reading)?),
        };
        if let Some(doubt) = &doubt {
            reading.warn(format!("{doubt}; distances are right, but the map may be that far off"));
        }
        Ok(Self { surface, crs: projection, doubt })
    }

    pub(in crate::join) fn is_mapped(&self) -> bool {
        self.surface != Surface::Unmapped
    }

    pub(in crate::join) fn crs(&self) -> Option<&Crs> {
        self.crs.as_ref()
    }

    /// The system that the points are still in, if it is projected.
    pub(in crate::join) fn projection(&self) -> Option<&Crs> {
        self.crs().filter(|_| self.surface != Surface::Globe)
    }

    /// Whether two points are one place, as far as two files can be expected to agree.
    pub(in crate::join) fn coincide(&self, one: Point, other: Point) -> bool {
        let apart = (one.x - other.x).hypot(one.y - other.y);
        match self.surface {
            Surface::Globe => apart < 1e-4,
            _ => apart <= 1e-6 * one.x.hypot(one.y),
        }
    }

    /// The row and column of the square with this `side` that a point is in.
    pub(in crate::join) fn squares(
        &self,
        side: Span,
        flag: &str,
        reading: &Reading,
    ) -> Result<impl Fn(Point) -> [i64; 2] + use<>, Error> {
        let is_on_globe =
            self.surface == Surface::Globe || reading.options.metric == Some(Metric::GreatCircle);
        let given = reading.request.cost_unit.and_then(|unit| unit.convert(1.0, Unit::METRE));
        let metres = self.crs().and_then(Crs::metres_per_unit).or(given);
        let step = match metres {
            Some(metres) if is_on_globe => Some(side.in_degrees_from(metres)),
            None if is_on_globe => Some(side.in_degrees()),
            _ => side.on_plane(metres),
        };
        let step = step.ok_or_else(|| {
            Error::Usage(format!(
                "{flag} has a unit, but that of x and y is not known; give a bare number in theirs"
            ))
        })?;
        Ok(move |at: Point| {
            let row = (at.y / step).floor();
            let narrowing =
                if is_on_globe { ((row + 0.5) * step).min(90.0).to_radians().cos() } else { 1.0 };
            [row as i64, (at.x * narrowing / step).floor() as i64]
        })
    }

    /// How to measure, and the unit of what is measured.
    pub(in crate::join) fn metric(
        &self,
        reading: &mut Reading,
    ) -> Result<(Metric, Option<DistanceUnit>), Error> {
        let metres = self.crs().and_then(Crs::metres_per_unit);
        let (metric, unit) = match (self.surface, reading.options.metric, metres) {
            (Surface::Globe, None, Some(metres)) => {
                (Metric::GreatCircleIn { metres }, Some(DistanceUnit::Metres(metres)))
            }
            (Surface::Globe, None, None) | (_, Some(Metric::GreatCircle), _) => {
                (Metric::GreatCircle, None)
            }
            (Surface::Plane(unit), asked, _) => (asked.unwrap_or(Metric::Euclidean), unit),
            _ => {
                return Err(Error::Usage(
                    "this --metric needs x and y in one projected system or plane, and the tables \
                     are not; leave it out to measure on the globe"
                        .into(),
                ));
            }
        };
        let way = if metric.is_on_globe() { "great-circle " } else { "" };
        let told = match self.crs().map(Crs::title) {
            _ if metric == Metric::GreatCircle => "great-circle kilometres".into(),
            Some(title) if unit == Some(DistanceUnit::Metres(1.0)) => {
                format!("{way}metres in {title}")
            }
            Some(title) => format!("{way}lengths in the unit of {title}"),
            None => "in the unit of x and y".into(),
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
        let Some(degrees) = self.projection().and_then(|crs| crs.to_degrees(&all.concat())) else {
            return (all.map(<[Point]>::to_vec), self.surface == Surface::Globe);
        };
        let mut rest = degrees.into_iter();
        (all.map(|points| rest.by_ref().take(points.len()).collect()), true)
    }
}

/// The system that every table names, however each writes it.
fn shared_system(all: &[&mut Places]) -> Option<Crs> {
    let last = all.last()?;
    let (crs, sample) = (last.system.named()?, last.placed().next().unwrap_or_default());
    let agrees = |other: &Crs| crs.agrees_with(other, sample);
    all.iter().all(|places| places.system.named().is_some_and(agrees)).then(|| crs.clone())
}

/// The plane of a projected system, if that is true to the ground or is asked for.
fn plane_of(
    all: &[&mut Places],
    crs: &Crs,
    reading: &mut Reading,
) -> Result<Option<Surface>, Error> {
    let (roster, title) = (all[all.len() - 1].roster, crs.title());
    let (name, flag) = (roster.name(), reading.request.crs(roster.side).0);
    let (points, is_asked) =
        (all.iter().flat_map(|places| places.placed()), reading.options.metric.is_some());
    if crs.is_local() || !reading.needs_places() {
        return Ok(Some(Surface::Plane(None)));
    }
    let refused = |fault: String| {
        Err(Error::Usage(format!("{name}: {fault}, or --metric euclidean to measure on its plane")))
    };
    let is_by_flag = all.iter().any(|places| places.is_by_flag);
    if !is_asked && !is_by_flag && unnamed::look_like_degrees(points.clone()) {
        return refused(format!(
            "it names the projected system {title}, but its figures look like degrees; \
             give {flag} EPSG:4326 if they are"
        ));
    }
    let Some((metres, stretch)) = crs.metres_per_unit().zip(crs.stretch(points)) else {
        return match crs.is_understood() {
            _ if is_asked => Ok(Some(Surface::Plane(None))),
            // The conversion names the row that is outside it.
            true => Ok(None),
            false => refused(format!(
                "the system {title} is not known, nor how far it stretches lengths; {}, give the \
                 system's code with {flag} EPSG:CODE",
                all[all.len() - 1].saving()
            )),
        };
    };
    let stretches =
        format!("{name}: {title} stretches lengths here by up to {:.1}%", 1e2 * stretch);
    let note = match is_asked {
        _ if stretch <= MOST_STRETCH => None,
        true => Some(Note::warning(format!("{stretches}; without --metric they are true"))),
        false => Some(Note::remark(format!("{stretches}, so they are measured on the globe"))),
    };
    reading.notes.extend(note.map(|note| note.about(Subject::StraightLines)));
    let unit = (stretch <= MOST_STRETCH_OF_A_UNIT).then_some(DistanceUnit::Metres(metres));
    Ok((is_asked || stretch <= MOST_STRETCH).then_some(Surface::Plane(unit)))
}

/// Returns why the places on Earth are in doubt, which matters little if they are `all_alike`.
fn onto_globe(
    all: &mut [&mut Places],
    all_alike: bool,
    reading: &mut Reading,
) -> Result<Option<String>, Error> {
    let is_plane = |places: &Places| matches!(places.system, System::Plane);
    if let Some(plane) = all.iter().find(|places| is_plane(places))
        && let Some(other) = all.iter().find(|places| !is_plane(places))
    {
        let (flag, name) = (reading.request.crs(plane.roster.side).0, plane.roster.name());
        let own = match other.system.named() {
            Some(crs) => format!("are in {}", crs.title()),
            None => "have lat and lon".into(),
        };
        let remedy = match plane.could_be_degrees() {
            true => format!("if those are degrees, give {flag} EPSG:4326"),
            false => format!("give their system with {flag} EPSG:CODE"),
        };
        let noun = other.roster.side.noun();
        return Err(Error::Usage(format!("the {noun}s {own}, but {name} has x and y; {remedy}")));
    }
    let mut doubt = None;
    for places in all.iter_mut() {
        doubt = reproject(places, all_alike, reading)?.or(doubt);
    }
    mistakes::check_null_island(all, reading)?;
    mistakes::check_swapped(all, reading)?;
    Ok(doubt)
}

fn no_shift(places: &Places, crs: &Crs) -> String {
    format!(
        "{}: no shift from {} to WGS 84 is known for these places, so they may lie some hundreds \
         of metres from where they seem",
        places.roster.name(),
        crs.title()
    )
}

/// Turns points in a named system into degrees of WGS 84.
fn reproject(
    places: &mut Places,
    all_alike: bool,
    reading: &mut Reading,
) -> Result<Option<String>, Error> {
    let System::Named(crs) = std::mem::replace(&mut places.system, System::Degrees) else {
        return Ok(None);
    };
    let (table, title) = (places.roster.table, crs.title());
    let Some(located) = crs.locate(&places.points) else {
        let flag = reading.request.crs(places.roster.side).0;
        return Err(table.grid.error(format_args!(
            "the system {title} is not known; {}, or give the system's code with {flag} EPSG:CODE",
            places.saving()
        )));
    };
    let is_lost = |&row: &usize| is_placed(places.points[row]) && !is_placed(located.degrees[row]);
    if let Some(row) = (0..places.points.len()).find(is_lost) {
        let Point { x, y } = places.points[row];
        return Err(table.error(row, format_args!("x {x}, y {y} is outside the system {title}")));
    }
    let doubt = located.is_rough.then(|| no_shift(places, &crs));
    if let Some(doubt) = doubt.as_ref().filter(|_| !all_alike) {
        return Err(Error::Usage(format!("{doubt}; save all the tables in one system")));
    }
    if !crs.is_geographic() {
        let name = places.roster.name();
        let text = format!("{name}: converted from {title} to latitude and longitude");
        reading.notes.push(Note::remark(text));
    }
    places.former = Some((std::mem::replace(&mut places.points, located.degrees), *crs));
    Ok(doubt)
}
