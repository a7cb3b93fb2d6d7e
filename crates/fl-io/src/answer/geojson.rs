//! The plan as GeoJSON: a line per assignment and shipment, under a point per client, site and
//! supplier.

use std::borrow::Cow;
use std::io::{self, Write};

use fl_core::Point;
use serde::Serialize;

use super::Answer;
use super::json::{Served, Shipped, list};

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    properties: Properties<'a>,
    geometry: Geometry,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Properties<'a> {
    Assignment(Served<'a>),
    Shipment(Shipped<'a>),
    Supplier {
        id: Cow<'a, str>,
        open: bool,
        load: f64,
        capacity: Option<f64>,
    },
    /// `site` is the one that serves the largest share.
    Client {
        id: Cow<'a, str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        name: Option<&'a str>,
        demand: f64,
        site: Option<Cow<'a, str>>,
        served: f64,
    },
    Site {
        id: Cow<'a, str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        name: Option<&'a str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        size: Option<&'a str>,
        open: bool,
        load: f64,
        capacity: Option<f64>,
        fixed_cost: f64,
    },
}

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point([f64; 2]),
    LineString([[f64; 2]; 2]),
    MultiLineString([[[f64; 2]; 2]; 2]),
}

pub(super) fn write(answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
    let problem = answer.problem;
    let (site_points, client_points) = match problem.locations() {
        Some(locations) if answer.outcome.plan().is_some() => (locations.sites, locations.clients),
        _ => (&[][..], &[][..]),
    };
    let lines = answer.assignments().map(|row| Feature {
        properties: Properties::Assignment(Served::new(answer, &row)),
        geometry: line(position(site_points[row.site]), position(client_points[row.client])),
    });
    let mut rows = answer.assignments().peekable();
    let clients = client_points.iter().enumerate().map(|(client, &point)| {
        let (mut served, mut largest, mut site) = (0.0, 0.0, None);
        while let Some(row) = rows.next_if(|row| row.client == client) {
            served += row.share;
            if row.share > largest {
                (largest, site) = (row.share, Some(problem.site_id(row.site)));
            }
        }
        let (id, demand) = (problem.client_id(client), problem.demand(client));
        let properties =
            Properties::Client { id, name: problem.client_name(client), demand, site, served };
        Feature { properties, geometry: Geometry::Point(position(point)) }
    });
    let sites = answer.sites().zip(site_points).map(|(row, &point)| Feature {
        properties: Properties::Site {
            id: problem.site_id(row.site),
            name: problem.site_name(row.site),
            size: problem.size(row.site),
            open: row.is_open,
            load: row.load,
            capacity: problem.sites()[row.site].capacity(),
            fixed_cost: problem.sites()[row.site].fixed_cost(),
        },
        geometry: Geometry::Point(position(point)),
    });
    out.write_all(b"{\n  \"type\": \"FeatureCollection\"")?;
    list(out, "features", lines.chain(clients).chain(sites).chain(supply(answer)))?;
    out.write_all(b"\n}\n")
}

/// The shipments and the suppliers, if those have places.
fn supply<'a>(answer: &Answer<'a>) -> Vec<Feature<'a>> {
    let (problem, outcome) = (answer.problem, answer.outcome);
    let places = problem.supplier_locations().zip(problem.locations());
    let Some(((points, places), (plan, found))) =
        places.zip(outcome.plan().zip(outcome.assessment()))
    else {
        return Vec::new();
    };
    let lines = answer.shipments().map(|(shipment, cost)| Feature {
        properties: Properties::Shipment(Shipped::new(answer, shipment, cost)),
        geometry: line(position(points[shipment.supplier]), position(places.sites[shipment.site])),
    });
    let suppliers = points.iter().enumerate().map(|(supplier, &point)| Feature {
        properties: Properties::Supplier {
            id: problem.supplier_id(supplier),
            open: plan.open_suppliers().contains(&supplier),
            load: found.supplier_loads()[supplier],
            capacity: problem.suppliers()[supplier].capacity(),
        },
        geometry: Geometry::Point(position(point)),
    });
    lines.chain(suppliers).collect()
}

/// Longitudes may have been given from 0 to 360.
fn position(Point { x, y }: Point) -> [f64; 2] {
    [if x.abs() > 180.0 { x - 360f64.copysign(x) } else { x }, y]
}

/// A line over the antimeridian is cut there, or it would be drawn the long way round.
fn line(from: [f64; 2], to: [f64; 2]) -> Geometry {
    if (from[0] - to[0]).abs() <= 180.0 {
        return Geometry::LineString([from, to]);
    }
    let edge = 180f64.copysign(from[0]);
    let (before, after) = (180.0 - from[0].abs(), 180.0 - to[0].abs());
    let latitude = from[1] + (to[1] - from[1]) * before / (before + after).max(f64::MIN_POSITIVE);
    Geometry::MultiLineString([[from, [edge, latitude]], [[-edge, latitude], to]])
}
