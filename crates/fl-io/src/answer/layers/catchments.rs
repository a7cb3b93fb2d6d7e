//! The area that each site serves: its clients' own polygons as one, or else their convex hull.

use std::collections::BTreeMap;
use std::rc::Rc;

use fl_core::quantity::total;
use fl_core::{Problem, Slice};
use geo::orient::Direction;
use geo::{Area, BoundingRect, ConvexHull, Coord, Geometry, LineString, Orient, Polygon};

use super::{Layer, Placing};
use crate::answer::clients::{ClientRow, with_slices};
use crate::sheet::{Entry, Sheet};

/// Points in a row have no area, so they are widened by this share of the extent of all the clients.
const MARGIN: f64 = 0.002;

/// A client that is shared counts with the site that serves the most of it.
struct Catchment {
    slice: Slice,
    site: usize,
    clients: Vec<usize>,
    demand: f64,
    mean: Option<f64>,
    worst: Option<f64>,
}

pub(super) fn layer<'a>(
    problem: &'a Problem,
    rows: &[ClientRow],
    placing: &Rc<Placing<'a>>,
) -> Layer<'a> {
    let mut by_site: BTreeMap<(usize, usize), Vec<&ClientRow>> = BTreeMap::new();
    for row in rows {
        let key = row.site.map(|site| (problem.slice_position(row.slice), site));
        key.into_iter().for_each(|key| by_site.entry(key).or_default().push(row));
    }
    let catchment = |((_, site), rows): (_, Vec<&ClientRow>)| {
        let terms = |row: &ClientRow| problem.client_in(row.slice, row.client);
        let trips = || rows.iter().filter_map(|row| Some((row.distance?, terms(row).weight())));
        let mean = total(trips().map(|trip| trip.0 * trip.1)) / total(trips().map(|trip| trip.1));
        Catchment {
            slice: rows[0].slice,
            site,
            clients: rows.iter().map(|row| row.client).collect(),
            demand: total(rows.iter().map(|row| terms(row).demand())),
            mean: Some(mean).filter(|mean| mean.is_finite()),
            worst: trips().map(|trip| trip.0).reduce(f64::max),
        }
    };
    let all: Rc<[Catchment]> = by_site.into_iter().map(catchment).collect();
    let column = |entry: fn(&'a Problem, &Catchment) -> Entry<'a>| {
        let all = Rc::clone(&all);
        move |row: usize| entry(problem, &all[row])
    };
    let has_names = all.iter().any(|it| problem.site_name(it.site).is_some());
    let sheet = Sheet::new("catchments", all.len())
        .column("site", column(|of, it| of.site_id(it.site).into()))
        .column_if(has_names, "site_name", column(|of, it| of.site_name(it.site).into()))
        .column("clients", column(|_, it| (it.clients.len() as f64).into()))
        .column("demand", column(|_, it| it.demand.into()))
        .column("mean_distance", column(|_, it| it.mean.into()))
        .column("worst_distance", column(|_, it| it.worst.into()));
    let some = (0..problem.client_count()).step_by(1 + problem.client_count() / 1000);
    let extent = LineString::from_iter(some.filter_map(|at| placing.client(at))).bounding_rect();
    let margin = extent.map_or(0.0, |extent| MARGIN * extent.width().max(extent.height()));
    let shapes = Vec::from_iter(all.iter().map(|it| outline(it, placing, margin.max(1e-5))));
    let sheet = with_slices(sheet, problem, move |row| all[row].slice);
    Layer::new(sheet, move |row| shapes[row].clone())
}

fn outline(catchment: &Catchment, placing: &Placing, margin: f64) -> Option<Geometry> {
    let polygons = |&client: &usize| match placing.client_shape(client)? {
        Geometry::Polygon(polygon) => Some(polygon.orient(Direction::Default).into()),
        Geometry::MultiPolygon(polygons) => Some(polygons.orient(Direction::Default)),
        _ => None,
    };
    let polygons: Option<Vec<geo::MultiPolygon>> = catchment.clients.iter().map(polygons).collect();
    if let Some(polygons) = polygons {
        return Some(geo::unary_union(&polygons).into());
    }
    let site = placing.site(catchment.site)?;
    let clients = catchment.clients.iter().filter_map(|&client| placing.client(client));
    let points = LineString::from_iter(clients.map(|at| placing.beside(site, at)).chain([site]));
    let hull: Polygon = points.convex_hull();
    if hull.unsigned_area() > margin * margin {
        return Some(hull.into());
    }
    let steps = [(margin, 0.0), (0.0, margin), (-margin, 0.0), (0.0, -margin)];
    let widened = points.coords().flat_map(|&at| steps.map(|step| at + Coord::from(step)));
    Some(LineString::from_iter(widened).convex_hull().into())
}
