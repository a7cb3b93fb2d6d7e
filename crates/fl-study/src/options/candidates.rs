//! Candidates that are in no table, such as those clicked on the live map.

use std::collections::HashSet;
use std::fmt;
use std::str::FromStr;

use fl_core::{Distances, Geometry, Point, Problem, Site, SiteStatus};
use fl_io::Note;

use crate::error::Error;

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Which sites")]
pub(crate) struct CandidateOptions {
    /// One more candidate, as in id=Port,lat=43.3,lon=-3; its fixed_cost, capacity, min_load and
    /// unit_cost are the nearest site's unless given
    #[arg(long, value_name = "FIELDS", conflicts_with_all = ["costs", "prizes"])]
    candidate: Vec<Candidate>,
}

/// The figures that a candidate may have of its own.
const FIGURES: [(&str, fn(Site, f64) -> Site); 4] = [
    ("fixed_cost", Site::with_fixed_cost),
    ("capacity", Site::with_capacity),
    ("min_load", Site::with_min_load),
    ("unit_cost", Site::with_unit_cost),
];

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Candidate {
    pub(crate) id: String,
    point: Point,
    is_geographic: bool,
    /// In the order of [`FIGURES`].
    figures: [Option<f64>; 4],
}

impl Candidate {
    pub(crate) fn new(id: String, point: Point, is_geographic: bool) -> Self {
        Self { id, point, is_geographic, figures: [None; 4] }
    }

    /// With all the figures of `site`.
    pub(crate) fn like(self, site: Site) -> Self {
        let capacity = site.capacity().unwrap_or(f64::INFINITY);
        let figures = [site.fixed_cost(), capacity, site.min_load(), site.unit_cost()].map(Some);
        Self { figures, ..self }
    }

    /// Where it is in the terms that distances are measured in.
    fn measured_point(&self, problem: &Problem, geometry: &Geometry) -> Result<Point, Error> {
        let is_on_globe = geometry.metric() == fl_core::Metric::GreatCircle;
        let is_drawn_so =
            problem.locations().is_some_and(|drawn| drawn.is_geographic == is_on_globe);
        match self.is_geographic == is_on_globe && is_drawn_so {
            true => Ok(self.point),
            false => Err(Error::Usage(format!(
                "--candidate {:?} needs {}, as the tables have",
                self.id,
                if is_on_globe { "lat and lon" } else { "x and y" }
            ))),
        }
    }
}

impl FromStr for Candidate {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const FORM: &str =
            "expected an id and a place, as in id=Port,lat=43.3,lon=-3 or id=A,x=1,y=2";
        let (mut id, mut place, mut figures) = (None, [None; 4], [None; 4]);
        for field in text.split(',') {
            let (name, value) = field.split_once('=').ok_or(FORM)?;
            let (name, value) = (name.trim(), value.trim());
            let axis = ["lon", "lat", "x", "y"].iter().position(|&axis| axis == name);
            let slot = match (axis, FIGURES.iter().position(|figure| figure.0 == name)) {
                _ if name == "id" => {
                    id = Some(value.to_owned()).filter(|id| !id.is_empty());
                    continue;
                }
                (Some(axis), _) => &mut place[axis],
                (_, Some(figure)) => &mut figures[figure],
                _ => return Err(format!("a candidate has no field {name:?}")),
            };
            *slot = Some(value.parse::<f64>().map_err(|_| format!("{name} is not a number"))?);
        }
        match (id, place) {
            (Some(id), [Some(x), Some(y), None, None] | [None, None, Some(x), Some(y)]) => {
                let (point, is_geographic) = (Point::new(x, y), place[0].is_some());
                Ok(Self { id, point, is_geographic, figures })
            }
            _ => Err(FORM.into()),
        }
    }
}

impl fmt::Display for Candidate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (id, Point { x, y }) = (&self.id, self.point);
        match self.is_geographic {
            true => write!(formatter, "id={id},lat={y},lon={x}")?,
            false => write!(formatter, "id={id},x={x},y={y}")?,
        }
        let mut given =
            FIGURES.iter().zip(self.figures).filter_map(|(f, value)| Some((f.0, value?)));
        given.try_for_each(|(name, value)| write!(formatter, ",{name}={value}"))
    }
}

impl CandidateOptions {
    pub(crate) fn given(&self) -> &[Candidate] {
        &self.candidate
    }

    /// Appends the candidates. Each starts as a copy of the nearest site, and so joins its group.
    pub(crate) fn apply(&self, problem: Problem, notes: &mut Vec<Note>) -> Result<Problem, Error> {
        if self.candidate.is_empty() {
            return Ok(problem);
        }
        let geometry = problem.distances().geometry();
        let geometry =
            geometry.ok_or(Error::usage("--candidate needs distances from coordinates"))?;
        let listed = problem.site_count();
        let (mut copied, mut points) = (Vec::from_iter(0..listed), geometry.sites().to_vec());
        for candidate in &self.candidate {
            let point = candidate.measured_point(&problem, geometry)?;
            let distance = |site: usize| geometry.metric().distance(points[site], point);
            let nearest = (0..listed).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            let nearest = nearest.ok_or(Error::usage("--candidate needs a site to take after"))?;
            if candidate.figures.contains(&None) {
                let (id, model) = (&candidate.id, problem.site_title(nearest));
                notes.push(Note::remark(format!("{id} takes after the nearest site, {model}")));
            }
            copied.push(nearest);
            points.push(point);
        }
        let terms = |site: usize, copy: Site| match site.checked_sub(listed) {
            None => copy,
            Some(added) => {
                let given = FIGURES.iter().zip(self.candidate[added].figures);
                given.fold(copy.with_status(SiteStatus::Candidate), |site, ((_, set), value)| {
                    value.map_or(site, |value| set(site, value))
                })
            }
        };
        let names = (0..copied.len()).map(|site| (site < listed).then(|| problem.site_name(site)));
        let mut draft = problem
            .subproblem(&copied, &Vec::from_iter(0..problem.client_count()))
            .site_ids(self.ids_after(&problem)?)
            .site_names(names.map(|name| name.flatten().unwrap_or_default()))
            .map_sites(terms);
        if let Some(inbound) = problem.inbound().and_then(Distances::geometry) {
            let (from, metric) = (inbound.sites().to_vec(), inbound.metric());
            let inbound = Distances::from_points(from, points.clone(), metric);
            draft = draft.suppliers(problem.suppliers().to_vec(), inbound);
        }
        let drawn = problem.locations().expect("a problem with coordinates can be drawn");
        let places = drawn.sites.iter().copied().chain(self.candidate.iter().map(|c| c.point));
        let distances =
            Distances::from_points(points, geometry.clients().into(), geometry.metric());
        let draft = draft.distances(distances);
        Ok(draft.locations(places.collect(), drawn.clients.into(), drawn.is_geographic).build()?)
    }

    /// The ids of the problem's sites, and then those of the candidates.
    fn ids_after(&self, problem: &Problem) -> Result<Vec<String>, Error> {
        let mut ids: Vec<String> =
            (0..problem.site_count()).map(|site| problem.site_id(site).into()).collect();
        let mut taken: HashSet<_> = ids.iter().cloned().collect();
        for Candidate { id, .. } in &self.candidate {
            if !taken.insert(id.clone()) {
                return Err(Error::Usage(format!("--candidate: a site has the id {id:?} already")));
            }
            ids.push(id.clone());
        }
        Ok(ids)
    }
}
