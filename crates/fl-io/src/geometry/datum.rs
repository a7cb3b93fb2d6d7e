//! From degrees on a datum to degrees of WGS 84, by the shifts that the EPSG publishes.

use std::sync::LazyLock;

use fl_core::{Metric, Point};
use proj_core::{
    AreaOfUse, Coord, CoordinateOperation, CoordinateOperationId, Datum, SelectionOptions,
    Transform,
};

const WGS84: u32 = 6326;
/// A shift that states a greater error than this many metres does not place a point.
const COARSEST_METRES: f64 = 25.0;
/// No datum lies farther than this many kilometres from WGS 84. A few shifts in the registry do.
const FARTHEST_KM: f64 = 3.0;
/// The most that a satellite-age datum lies from WGS 84.
const MODERN_KM: f64 = 0.005;

/// The registry's operations that need no grid file. The box around one for the sea takes in land
/// where it does not hold, so those are left out.
static OPERATIONS: LazyLock<Vec<CoordinateOperation>> = LazyLock::new(|| {
    let all =
        (1000..20_000).filter_map(|id| proj_core::lookup_operation(CoordinateOperationId(id)));
    let is_at_sea =
        |area: &AreaOfUse| ["- offshore", " basins"].iter().any(|sea| area.name.contains(sea));
    let is_usable = |operation: &CoordinateOperation| {
        !(operation.deprecated
            || operation.uses_grids()
            || operation.areas_of_use.iter().any(is_at_sea))
    };
    all.filter(is_usable).collect()
});

/// A datum has different shifts in different regions, so each point takes the best that holds it.
pub(super) struct Shifts {
    /// The best first.
    shifts: Vec<Shift>,
    /// Its figure is that of WGS 84, or a sphere, on which maps put WGS 84's own degrees.
    has_modern_figure: bool,
}

struct Shift {
    /// Each with the areas where it holds. None are stated for one that a definition gives.
    steps: Vec<(Transform, &'static [AreaOfUse])>,
    metres: f64,
}

impl Shifts {
    /// `code` is that of the datum as counted from Greenwich.
    pub(super) fn of(datum: &Datum, code: u32) -> Self {
        let figure = datum.ellipsoid();
        let has_modern_figure = figure.flattening() == 0.0
            || ((figure.semi_major_axis() - 6_378_137.0).abs() < 1.5
                && (figure.inverse_flattening() - 298.257).abs() < 0.002);
        let shifts = match declared(datum) {
            Some(transform) => vec![Shift { steps: vec![(transform, &[])], metres: 0.0 }],
            None if code == WGS84 => Vec::new(),
            None => published(code),
        };
        Self { shifts, has_modern_figure }
    }

    /// `None` where nothing says how far the datum lies from WGS 84.
    pub(super) fn apply(&self, at: Point) -> Option<Point> {
        let usable = self.shifts.iter().filter(|shift| shift.holds(at));
        match usable.filter_map(|shift| Some((shift.apply(at)?, shift.metres))).next() {
            Some((moved, metres)) => (metres <= COARSEST_METRES).then_some(moved),
            None => {
                let is_slight = |moved| Metric::GreatCircle.distance(at, moved) < MODERN_KM;
                let best = self.shifts.first().and_then(|shift| shift.apply(at));
                (self.has_modern_figure && best.is_none_or(is_slight)).then_some(at)
            }
        }
    }
}

impl Shift {
    fn holds(&self, at: Point) -> bool {
        let contains = |area: &AreaOfUse| area.contains_point(Coord::new(at.x, at.y));
        self.steps.iter().all(|(_, areas)| areas.is_empty() || areas.iter().any(contains))
    }

    fn apply(&self, at: Point) -> Option<Point> {
        let moved = self.steps.iter().try_fold(at, |at, (step, _)| converted(step, at))?;
        (Metric::GreatCircle.distance(at, moved) < FARTHEST_KM).then_some(moved)
    }
}

pub(super) fn converted(transform: &Transform, at: Point) -> Option<Point> {
    let (x, y) = transform.convert((at.x, at.y)).ok()?;
    (x.is_finite() && y.is_finite()).then_some(Point::new(x, y))
}

/// The shift that a definition gives itself, as `TOWGS84`.
fn declared(datum: &Datum) -> Option<Transform> {
    let shift = datum.helmert_to_wgs84().filter(|_| datum.declares_shift())?;
    let figures =
        [shift.dx(), shift.dy(), shift.dz(), shift.rx(), shift.ry(), shift.rz(), shift.ds()];
    let figures = figures.map(|figure| figure.to_string()).join(",");
    let (a, b) = (datum.ellipsoid().semi_major_axis(), datum.ellipsoid().b());
    let degrees = format!("+proj=longlat +a={a} +b={b} +towgs84={figures}");
    proj_wkt::transform_from_crs_strings(&degrees, "EPSG:4326").ok()
}

/// The shifts straight to WGS 84 or, if there are none, those by way of another datum.
fn published(datum: u32) -> Vec<Shift> {
    let direct = |datum| Step::from(datum).filter(|step| step.datum == WGS84);
    let mut routes = Vec::from_iter(direct(datum).map(|step| vec![step]));
    if routes.is_empty() {
        let onward = |first: Step| direct(first.datum).map(move |second| vec![first, second]);
        routes.extend(Step::from(datum).flat_map(onward));
    }
    // Of two that are as good, the current one comes first, and then that for the smaller region.
    let rank = |route: &Vec<Step>| {
        let size = |area: &AreaOfUse| {
            (area.east - area.west).rem_euclid(360.0) * (area.north - area.south)
        };
        let is_superseded = route.iter().any(|step| step.operation.superseded);
        (
            error_of(route),
            is_superseded,
            route[0].operation.areas_of_use.iter().map(size).sum::<f64>(),
        )
    };
    routes.sort_by(|one, other| rank(one).partial_cmp(&rank(other)).expect("ranks are finite"));
    let shift = |route: &Vec<Step>| {
        let steps = route.iter().map(Step::compiled).collect::<Option<_>>()?;
        Some(Shift { steps, metres: error_of(route) })
    };
    routes.iter().filter_map(shift).collect()
}

/// In metres. A step that states none is the last to be trusted.
fn error_of(route: &[Step]) -> f64 {
    let error =
        |step: &Step| step.operation.accuracy.map_or(COARSEST_METRES, |stated| stated.meters);
    route.iter().map(error).sum()
}

/// A published operation, either way round.
#[derive(Clone, Copy)]
struct Step {
    operation: &'static CoordinateOperation,
    /// The codes of the systems that it goes from and to, and of the datum that it ends on.
    systems: [u32; 2],
    datum: u32,
}

impl Step {
    fn from(start: u32) -> impl Iterator<Item = Self> {
        OPERATIONS.iter().filter_map(move |operation| {
            let (source, target) = (operation.source_crs_epsg?, operation.target_crs_epsg?);
            let (systems, datum) =
                match (operation.source_datum_epsg?, operation.target_datum_epsg?) {
                    (from, to) if from == start => ([source, target], to),
                    (from, to) if to == start => ([target, source], from),
                    _ => return None,
                };
            Some(Self { operation, systems, datum })
        })
    }

    fn compiled(&self) -> Option<(Transform, &'static [AreaOfUse])> {
        let [from, to] = self.systems.map(|code| {
            proj_core::lookup_epsg(code)?.horizontal_crs().filter(|system| system.is_geographic())
        });
        let chosen = SelectionOptions::new().with_operation(self.operation.id?);
        let transform =
            Transform::from_crs_defs_with_selection_options(&from?, &to?, chosen).ok()?;
        Some((transform, &self.operation.areas_of_use))
    }
}
