//! Candidates that are in no table, such as those clicked on the live map.

use std::collections::HashSet;
use std::fmt;
use std::str::FromStr;

use fl_core::{Distances, Geometry, Leg, Locations, Metric, Point, Problem, Site, SiteStatus};
use fl_io::{Input, Note};

use super::model::ModelOptions;
use crate::error::Error;

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Which sites")]
pub(crate) struct CandidateOptions {
    /// One more candidate, as in id=Port,lat=43.3,lon=-3; its fixed_cost, capacity and other
    /// figures are the nearest site's unless given
    #[arg(long, value_name = "FIELDS", conflicts_with_all = ["costs", "prizes"])]
    pub(crate) candidate: Vec<Candidate>,
}

type Setter = fn(Site, f64) -> Site;

/// The figures that a candidate may have of its own.
const FIGURES: [(&str, Setter); 8] = [
    ("fixed_cost", Site::with_fixed_cost),
    ("capacity", Site::with_capacity),
    ("min_load", Site::with_min_load),
    ("unit_cost", Site::with_unit_cost),
    ("opening_cost", Site::with_opening_cost),
    ("closing_cost", Site::with_closing_cost),
    ("rate", |site, rate| site.with_rate(Some(rate).filter(|rate| !rate.is_nan()))),
    ("tier", |site, tier| site.with_tier(if tier.fract() == 0.0 { tier as usize } else { 0 })),
];

const TIER: usize = 7;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Candidate {
    pub(crate) id: String,
    point: Point,
    is_geographic: bool,
    /// In the order of [`FIGURES`].
    figures: [Option<f64>; FIGURES.len()],
}

impl Candidate {
    pub(crate) fn new(id: String, point: Point, is_geographic: bool) -> Self {
        Self { id, point, is_geographic, figures: [None; FIGURES.len()] }
    }

    /// With all the figures of `site`.
    pub(crate) fn like(self, site: Site) -> Self {
        let capacity = site.capacity().unwrap_or(f64::INFINITY);
        let (rate, tier) = (site.rate().unwrap_or(f64::NAN), site.tier() as f64);
        let (opening, closing) = (site.opening_cost(), site.closing_cost());
        let figures = [
            site.fixed_cost(),
            capacity,
            site.min_load(),
            site.unit_cost(),
            opening,
            closing,
            rate,
            tier,
        ]
        .map(Some);
        Self { figures, ..self }
    }

    /// Its point for measuring and its point on the map, which differ in a projected system.
    fn points(
        &self,
        input: &Input,
        measured: &Geometry,
        drawn: Locations,
    ) -> Result<[Point; 2], Error> {
        let (point, is_projected) = (self.point, measured.sites() != drawn.sites);
        let found = match (is_projected, self.is_geographic) {
            (false, _) if self.is_geographic == drawn.is_geographic => Some([point, point]),
            // Projected tables may be measured on the globe.
            (false, false) if let Some(degrees) = input.to_degrees(&[point]) => {
                Some([degrees[0]; 2])
            }
            (false, _) => {
                let axes = if drawn.is_geographic { "lat and lon" } else { "x and y" };
                let id = &self.id;
                return Err(Error::Usage(format!(
                    "--candidate {id:?} needs {axes}, as the tables have"
                )));
            }
            (true, true) => input.to_projected(&[point]).map(|found| [found[0], point]),
            (true, false) => input.to_degrees(&[point]).map(|degrees| [point, degrees[0]]),
        };
        found.ok_or_else(|| {
            Error::Usage(format!(
                "--candidate {:?} is outside the tables' coordinate system",
                self.id
            ))
        })
    }
}

fn nearest(points: &[Point], to: Point, metric: Metric) -> Option<usize> {
    let distance = |at: usize| metric.distance(points[at], to);
    (0..points.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
}

impl FromStr for Candidate {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const FORM: &str =
            "expected an id and a place, as in id=Port,lat=43.3,lon=-3 or id=A,x=1,y=2";
        let (mut id, mut place, mut figures) = (None, [None; 4], [None; FIGURES.len()]);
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
    /// Appends the candidates. Each starts as a copy of the nearest site, and so joins its group.
    /// The figures that `model` gives every site come before that site's.
    pub(crate) fn apply(
        &self,
        input: &Input,
        model: &ModelOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Problem, Error> {
        let problem = input.problem().clone();
        if self.candidate.is_empty() {
            return Ok(problem);
        }
        let geometry = problem.distances().geometry();
        let geometry =
            geometry.ok_or(Error::usage("--candidate needs distances from coordinates"))?;
        let listed = problem.site_count();
        let (mut copied, mut points) = (Vec::from_iter(0..listed), geometry.sites().to_vec());
        let drawn = problem.locations().expect("a problem with coordinates can be drawn");
        let mut places = drawn.sites.to_vec();
        for candidate in &self.candidate {
            let [point, place] = candidate.points(input, geometry, drawn)?;
            let nearest = nearest(geometry.sites(), point, geometry.metric());
            let nearest = nearest.ok_or(Error::usage("--candidate needs a site to take after"))?;
            if candidate.figures[..4].contains(&None) {
                let (id, model) = (&candidate.id, problem.site_title(nearest));
                notes.push(Note::remark(format!("{id} takes after the nearest site, {model}")));
            }
            copied.push(nearest);
            points.push(point);
            places.push(place);
        }
        let terms = |site: usize, copy: Site| match site.checked_sub(listed) {
            None => copy,
            Some(added) => {
                let given = FIGURES.iter().zip(self.candidate[added].figures);
                given.fold(
                    model.describe(copy).with_status(SiteStatus::Candidate).with_open_before(false),
                    |site, ((_, set), value)| value.map_or(site, |value| set(site, value)),
                )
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
        let is_above =
            |candidate: &Candidate| candidate.figures[TIER].is_some_and(|tier| tier > 1.0);
        if problem.lanes().any(|(leg, ..)| leg == Leg::Transfer)
            || self.candidate.iter().any(is_above)
        {
            let transfers =
                Distances::from_points(points.clone(), points.clone(), geometry.metric());
            draft = draft.lanes(Leg::Transfer, None, transfers);
        }
        let distances =
            Distances::from_points(points, geometry.clients().into(), geometry.metric());
        let draft = draft.distances(distances);
        Ok(draft.locations(places, drawn.clients.into(), drawn.is_geographic).build()?)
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
