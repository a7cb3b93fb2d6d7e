//! A site that need not stand on a candidate: the paper's grid, and the certified optimum.

use fl_core::{
    Distances, Error, Feature, Geometry, Infeasibility, Objective, Outcome, Point, Problem, Site,
    SiteStatus, Stop, StoppedBy,
};

use crate::cell::{self, Rectangle};
use crate::finding::{Finding, Watch};
use crate::model::{Candidate, FEW_COSTS, Model, Terms, admit, sites_with, unsupported};
use crate::progress::Progress;
use crate::regions::Patch;
use crate::search::Search;
use crate::settings::{Algorithm, Settings};
use crate::{candidates, shortage};

/// Every crossing is held in memory, and this many cells a side make four million.
const FINEST_GRID: usize = 2000;

/// A new site, with a problem and an outcome that can be checked and reported like any other.
#[derive(Debug, Clone)]
pub struct Placement {
    point: Option<Point>,
    problem: Problem,
    outcome: Outcome,
}

impl Placement {
    fn nowhere(problem: &Problem, outcome: Outcome) -> Self {
        Self { point: None, problem: problem.clone(), outcome }
    }

    /// Where the site goes, if a place was found. On the globe `x` is its longitude.
    pub fn point(&self) -> Option<Point> {
        self.point
    }

    /// The given problem's clients and required sites, and last the new site, with the id `new-1`.
    /// If no place was found, it is the given problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The plan for [`problem`](Self::problem). Its bound, if it has one, holds for every point.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// The problem and the outcome.
    pub fn into_parts(self) -> (Problem, Outcome) {
        (self.problem, self.outcome)
    }
}

/// Finds the best point for one new site, in the plane or on the globe, and proves a bound.
///
/// The problem's required sites stay open. Its candidates only say what the new site is like, so
/// they must agree in fixed cost and loads; with no candidates it is free and unlimited.
///
/// Where the only good places are single points, as where two limits just touch, rounding may hide
/// them. The outcome is then feasible or unknown, and its bound is still true.
///
/// # Errors
/// As [`solve`](crate::solve); and [`Error::Unsupported`] for distances that come from a table or
/// are rounded, for prizes, and for candidates that differ.
pub fn solve_anywhere(problem: &Problem, settings: &Settings) -> Result<Placement, Error> {
    if !(0.0..f64::INFINITY).contains(&settings.gap) {
        return Err(Error::Invalid(format!("the gap is {}, but must be 0 or more", settings.gap)));
    }
    let request = match Request::new(problem, &settings.stop)? {
        Ok(request) => request,
        Err(reason) => return Ok(Placement::nowhere(problem, Outcome::unknown(None, reason))),
    };
    if !cell::is_unrounded(request.geometry.metric()) {
        return Err(unsupported("rounded distances for a site anywhere, but only on a grid"));
    }
    let Request { model, terms, .. } = &request;
    let known = request.price(settings.start_point)?;
    let mut progress = Progress::among_points(model, settings);
    let finding = request.search_plane(model, *terms, known, settings, &mut |f| progress.note(f));
    let placement = request.conclude(finding, Some(finding.bound()), || {
        let search = |model: &Model| {
            request.search_plane(model, Terms::FREE, Finding::default(), settings, &mut |_| ())
        };
        shortage::explain(model, &[*terms], "point", |c| request.name(c), search)
    })?;
    progress.end(&placement.outcome);
    Ok(placement)
}

/// Values one point for the new site, taking the problem as [`solve_on_grid`] does. The outcome
/// has no bound, and an infeasible one speaks only of that point.
///
/// # Errors
/// As [`solve_on_grid`]; and [`Error::Invalid`] for a point that is no place.
pub fn evaluate_at(problem: &Problem, point: Point) -> Result<Placement, Error> {
    let request = Request::new(problem, &Stop::never())?.expect("nothing stops it");
    request.conclude(request.price(Some(point))?, None, || {
        let (alone, name) = (at_points([point], request.terms), |c: &Candidate| request.name(c));
        shortage::among(&request.model, &alone, &Stop::never(), "given point", name)
    })
}

/// The paper's grid search: the best crossing of `cells` × `cells` cells over the clients.
///
/// It takes the problem as [`solve_anywhere`] does. A point off the grid may be better, so the
/// outcome has no bound; and an infeasible one speaks only of the grid.
///
/// # Errors
/// As [`solve_anywhere`], but rounded distances are taken; and [`Error::Invalid`] unless `cells`
/// is from 1 to 2,000.
pub fn solve_on_grid(
    problem: &Problem,
    cells: usize,
    settings: &Settings,
) -> Result<Placement, Error> {
    if !(1..=FINEST_GRID).contains(&cells) {
        let message = format!("a grid has from 1 to {FINEST_GRID} cells a side, not {cells}");
        return Err(Error::Invalid(message));
    }
    let request = match Request::new(problem, &settings.stop)? {
        Ok(request) => request,
        Err(reason) => return Ok(Placement::nowhere(problem, Outcome::unknown(None, reason))),
    };
    let mut cut_short = None;
    let in_time = (1..).zip(crossings(request.geometry, cells)).take_while(|&(number, _)| {
        cut_short = (number % FEW_COSTS == 0).then(|| settings.stop.reason()).flatten();
        cut_short.is_none()
    });
    let mut crossings = at_points(in_time.map(|(_, point)| point), request.terms);
    let (model, mut known) = (&request.model, request.price(settings.start_point)?);
    cut_short.into_iter().for_each(|reason| known.give_up(f64::NEG_INFINITY, reason));
    let mut progress = Progress::among_points(model, settings);
    let watch = &mut |finding: &Finding| progress.note(finding);
    let finding = candidates::search(model, &mut crossings, known, settings, watch);
    let placement = request.conclude(finding, None, || {
        let name = |candidate: &Candidate| request.name(candidate);
        shortage::among(model, &crossings, &settings.stop, "point of the grid", name)
    })?;
    progress.end(&placement.outcome);
    Ok(placement)
}

fn crossings(geometry: &Geometry, cells: usize) -> impl Iterator<Item = Point> {
    let clients = || geometry.clients().iter().copied();
    let mut frame = Rectangle::around(clients());
    let is_globe = geometry.metric().is_on_globe();
    if is_globe {
        // Clients on both sides of the date line are near each other.
        let turned = Rectangle::around(clients().map(|p| Point::new(p.x.rem_euclid(360.0), p.y)));
        if turned.high.x - turned.low.x < frame.high.x - frame.low.x - 1e-9 {
            frame = turned;
        }
    }
    let Rectangle { low, high } = frame;
    let line = move |from: f64, to: f64, step: usize| {
        if step == cells { to } else { from + (to - from) * step as f64 / cells as f64 }
    };
    (0..=cells).flat_map(move |row| {
        (0..=cells).map(move |column| {
            let x = line(low.x, high.x, column);
            Point::new(if is_globe && x > 180.0 { x - 360.0 } else { x }, line(low.y, high.y, row))
        })
    })
}

fn at_points(points: impl IntoIterator<Item = Point>, terms: Terms) -> Vec<Candidate> {
    points.into_iter().enumerate().map(|(index, at)| Candidate { index, at, terms }).collect()
}

/// A problem read as the placing of one new site.
struct Request<'a> {
    model: Model<'a>,
    geometry: &'a Geometry,
    site: Site,
    terms: Terms,
}

impl<'a> Request<'a> {
    /// The inner error says why there was no time to read it.
    fn new(problem: &'a Problem, stop: &Stop) -> Result<Result<Self, StoppedBy>, Error> {
        admit(problem)?;
        problem.refuse("limited-distance", &[Feature::Objective(Objective::Profit)])?;
        let geometry = problem.distances().geometry().ok_or_else(|| {
            unsupported("a table of distances for a site off the candidates: it needs coordinates")
        })?;
        let existing = sites_with(problem, SiteStatus::Required);
        let count = existing.len() + 1;
        if !(problem.min_open()..=problem.max_open().unwrap_or(usize::MAX)).contains(&count) {
            let part = format!("any number of open sites but {count}: it places one new site");
            return Err(unsupported(part));
        }
        let site = common_site(problem)?;
        Ok(match Model::within(problem, existing, stop)? {
            Ok(model) => Ok(Self { terms: model.terms(&site)?, model, geometry, site }),
            Err(reason) => Err(reason),
        })
    }

    fn price(&self, point: Option<Point>) -> Result<Finding, Error> {
        let is_globe = self.geometry.metric().is_on_globe();
        if let Some(Point { x, y }) = point
            && !(x.is_finite() && y.is_finite() && (!is_globe || y.abs() <= 90.0))
        {
            return Err(Error::Invalid(format!("the point ({x}, {y}) is no place for a site")));
        }
        Ok(candidates::price_all(&self.model, &at_points(point, self.terms), &Stop::never()))
    }

    fn search_plane(
        &self,
        model: &Model,
        terms: Terms,
        known: Finding,
        settings: &Settings,
        watch: Watch,
    ) -> Finding {
        if terms.least > terms.most {
            return Finding::default();
        }
        let (clients, metric) = (self.geometry.clients(), self.geometry.metric());
        // The optimum is often exactly on a client, which halving would only approach.
        let mut on_clients = at_points(clients.iter().copied(), terms);
        let fast = settings.clone().with_algorithm(Algorithm::Fast);
        let Finding { mut best, work, cut_short, .. } =
            candidates::search(model, &mut on_clients, known, &fast, watch);
        best.iter_mut().for_each(|best| best.candidate.index = 0);
        let known = Finding { best, work, ..Finding::default() };
        if cut_short.is_some() {
            return Finding { floor: f64::NEG_INFINITY, cut_short, ..known };
        }
        let search = Search { model, metric, stop: &settings.stop, gap: settings.gap, known };
        let finding = search.run(Patch::covering(clients, metric, terms), watch);
        watch(&finding);
        finding
    }

    fn name(&self, Candidate { at: Point { x, y }, .. }: &Candidate) -> String {
        match self.geometry.metric() {
            metric if metric.is_on_globe() => format!("latitude {y}, longitude {x}"),
            _ => format!("x {x}, y {y}"),
        }
    }

    fn conclude(
        &self,
        finding: Finding,
        bound: Option<f64>,
        shortage: impl FnOnce() -> Infeasibility,
    ) -> Result<Placement, Error> {
        let (model, given) = (&self.model, self.model.problem);
        let bound = bound.map(|bound| given.objective_from_cost(bound));
        let Some(candidate) = finding.best.map(|best| best.candidate) else {
            let outcome = match finding.cut_short {
                Some(reason) => Outcome::unknown(bound, reason),
                None => Outcome::infeasible(shortage()),
            };
            return Ok(Placement::nowhere(given, outcome));
        };
        let problem = self.problem_with_site_at(candidate.at)?;
        let new = (model.existing.len(), candidates::served(model, &candidate));
        let plan = model.plan(Some(new), |site| model.existing.partition_point(|&i| i < site));
        let finished = if bound.is_some() { StoppedBy::Gap } else { StoppedBy::LocalOptimum };
        let outcome =
            Outcome::solved(&problem, plan, bound, finding.cut_short.unwrap_or(finished))?;
        Ok(Placement { point: Some(candidate.at), problem, outcome })
    }

    fn problem_with_site_at(&self, point: Point) -> Result<Problem, Error> {
        let (given, existing) = (self.model.problem, || self.model.existing.iter().copied());
        let sites = existing().map(|site| given.sites()[site]).chain([self.site]).collect();
        let points = existing().map(|site| self.geometry.sites()[site]).chain([point]).collect();
        let mut ids: Vec<String> = existing().map(|site| given.site_id(site).into()).collect();
        let mut id = String::from("new-1");
        while ids.contains(&id) {
            id.push('+');
        }
        ids.push(id);
        let (clients, metric) = (self.geometry.clients().to_vec(), self.geometry.metric());
        let distances = Distances::from_points(points, clients, metric);
        Problem::builder(sites, given.clients().to_vec(), distances)
            .open(ids.len())
            .site_ids(ids)
            .client_ids((0..given.client_count()).map(|client| given.client_id(client)))
            .sourcing(given.sourcing())
            .objective(given.objective())
            .rate(given.rate())
            .cost_basis(given.cost_basis())
            .build()
    }
}

/// The fixed cost and loads that all the candidates share.
fn common_site(problem: &Problem) -> Result<Site, Error> {
    let candidates = sites_with(problem, SiteStatus::Candidate);
    let Some(&first) = candidates.first() else { return Ok(Site::default()) };
    match candidates.iter().find(|&&site| problem.sites()[site] != problem.sites()[first]) {
        None => Ok(problem.sites()[first]),
        Some(&other) => Err(unsupported(format!(
            "sites {} and {} as the pattern for a new site, since their fixed costs or loads differ",
            problem.site_id(first),
            problem.site_id(other),
        ))),
    }
}
