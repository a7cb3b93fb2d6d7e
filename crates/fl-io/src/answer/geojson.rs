//! The plan as GeoJSON: a line per flow, under a point per client, site and supplier. Lines and
//! clients come once for each slice, and sites and suppliers once for each period.

use std::borrow::Cow;
use std::io::{self, Write};

use fl_core::{Account, Leg, Point};
use serde::Serialize;

use super::Answer;
use super::json::list;
use super::rows::{FlowRow, When};

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    properties: Properties<'a>,
    geometry: Geometry,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Properties<'a> {
    Assignment(FlowRow<'a>),
    Shipment(FlowRow<'a>),
    Transfer(FlowRow<'a>),
    Direct(FlowRow<'a>),
    Supplier {
        id: Cow<'a, str>,
        open: bool,
        load: f64,
        capacity: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        period: Option<&'a str>,
    },
    /// `site` is the one that serves the largest share.
    Client {
        id: Cow<'a, str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        name: Option<&'a str>,
        demand: f64,
        site: Option<Cow<'a, str>>,
        served: f64,
        #[serde(flatten)]
        when: When<'a>,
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
        #[serde(skip_serializing_if = "Option::is_none")]
        period: Option<&'a str>,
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
    let [to_clients, others] = [&Leg::ALL[..1], &Leg::ALL[1..]]
        .map(|legs| legs.iter().flat_map(|&leg| answer.flows(leg)).filter_map(flow));
    let suppliers = answer.account().into_iter().flat_map(suppliers);
    let points = clients(answer).chain(sites(answer));
    out.write_all(b"{\n  \"type\": \"FeatureCollection\"")?;
    list(out, "features", to_clients.chain(points).chain(others).chain(suppliers))?;
    out.write_all(b"\n}\n")
}

/// `None` from a supplier that has no place.
fn flow(row: FlowRow) -> Option<Feature> {
    let (places, leg) = (row.problem.locations()?, row.leg);
    let starts =
        if leg.is_from_supplier() { row.problem.supplier_locations()? } else { places.sites };
    let ends = if leg.is_to_client() { places.clients } else { places.sites };
    let geometry = line(position(starts[row.flow.from]), position(ends[row.flow.to]));
    let properties = match leg {
        Leg::Outbound => Properties::Assignment(row),
        Leg::Inbound => Properties::Shipment(row),
        Leg::Transfer => Properties::Transfer(row),
        Leg::Direct => Properties::Direct(row),
    };
    Some(Feature { properties, geometry })
}

fn clients<'a>(answer: &Answer<'a>) -> impl Iterator<Item = Feature<'a>> {
    let problem = answer.problem;
    let points = problem.locations().map_or(&[][..], |places| places.clients);
    let slices = answer.account().into_iter().flat_map(Account::slices).map(|part| part.slice);
    let mut flows = [Leg::Outbound, Leg::Direct].map(|leg| answer.flows(leg).peekable());
    let each = slices.flat_map(|slice| points.iter().enumerate().map(move |point| (slice, point)));
    each.map(move |(slice, (client, &point))| {
        let (mut served, mut largest, mut site) = (0.0, 0.0, None);
        for rows in &mut flows {
            while let Some(row) = rows.next_if(|row| (row.slice, row.flow.to) == (slice, client)) {
                let share = row.flow.share.unwrap_or(0.0);
                served += share;
                if share > largest && row.leg == Leg::Outbound {
                    (largest, site) = (share, Some(row.start_id()));
                }
            }
        }
        let (id, name) = (problem.client_id(client), problem.client_name(client));
        let (demand, when) = (problem.client_in(slice, client).demand(), When::of(problem, slice));
        let properties = Properties::Client { id, name, demand, site, served, when };
        Feature { properties, geometry: Geometry::Point(position(point)) }
    })
}

fn sites<'a>(answer: &Answer<'a>) -> impl Iterator<Item = Feature<'a>> {
    let problem = answer.problem;
    answer.sites().filter_map(move |row| {
        let properties = Properties::Site {
            id: problem.site_id(row.site),
            name: problem.site_name(row.site),
            size: problem.size(row.site),
            open: row.is_open,
            load: row.load,
            capacity: problem.sites()[row.site].capacity(),
            fixed_cost: problem.sites()[row.site].fixed_cost(),
            period: problem.periods().get(row.period).map(|period| period.name()),
        };
        let point = problem.locations()?.sites[row.site];
        Some(Feature { properties, geometry: Geometry::Point(position(point)) })
    })
}

/// None if they have no places.
fn suppliers(
    account @ Account { problem, assessment, .. }: Account,
) -> impl Iterator<Item = Feature> {
    assessment.periods().iter().enumerate().flat_map(move |(period, chosen)| {
        let loads = account.supplier_loads(period);
        let points = problem.supplier_locations().unwrap_or_default().iter().enumerate();
        points.map(move |(supplier, &point)| Feature {
            properties: Properties::Supplier {
                id: problem.supplier_id(supplier),
                open: chosen.open_suppliers.contains(&supplier),
                load: loads[supplier],
                capacity: problem.suppliers()[supplier].capacity(),
                period: problem.periods().get(period).map(|period| period.name()),
            },
            geometry: Geometry::Point(position(point)),
        })
    })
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
