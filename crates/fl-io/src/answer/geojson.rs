//! The plan as GeoJSON: a line per flow, under a point per client, site and supplier. Lines and
//! clients come once for each slice, and sites and suppliers once for each period.

use std::borrow::Cow;
use std::io::{self, Write};

use fl_core::{Account, Leg, Objective, Point};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::Answer;
use super::json::list;
use super::rows::FlowRow;
use crate::sheet::Entry;

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    properties: Properties<'a>,
    geometry: Geometry,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Properties<'a> {
    Assignment(Line<'a>),
    Shipment(Line<'a>),
    Transfer(Line<'a>),
    Direct(Line<'a>),
    Supplier {
        id: Cow<'a, str>,
        open: bool,
        load: f64,
        capacity: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        period: Option<&'a str>,
    },
    Client(Row<'a>),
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
struct Line<'a> {
    #[serde(flatten)]
    row: FlowRow<'a>,
    distance: Option<f64>,
}

/// A row of a sheet, with each cell after its heading.
struct Row<'a>(Vec<(&'a str, Entry<'a>)>);

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        for (heading, entry) in &self.0 {
            // A column of the user's must not hide which kind of feature this is.
            let heading = if *heading == "kind" { "input_kind" } else { heading };
            match entry {
                Entry::Text(text) => fields.serialize_entry(heading, text),
                Entry::Number(figure) => fields.serialize_entry(heading, figure),
                Entry::Empty => fields.serialize_entry(heading, &()),
            }?;
        }
        fields.end()
    }
}

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point([f64; 2]),
    LineString([[f64; 2]; 2]),
    MultiLineString([[[f64; 2]; 2]; 2]),
}

pub(super) fn write(answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
    let rows = answer.client_rows();
    let sheet = answer.sheet_of_clients(&rows, false);
    let [to_clients, others] = [&Leg::ALL[..1], &Leg::ALL[1..]]
        .map(|legs| legs.iter().flat_map(|&leg| answer.flows(leg)).filter_map(flow));
    let suppliers = answer.account.into_iter().flat_map(suppliers);
    let clients = rows.iter().enumerate().filter_map(|(at, row)| {
        let geometry = Geometry::Point(position(answer.problem.locations()?.clients[row.client]));
        let cells = sheet
            .headings()
            .iter()
            .zip(0..)
            .map(|(name, column)| (&**name, sheet.entry(at, column)));
        Some(Feature { properties: Properties::Client(Row(cells.collect())), geometry })
    });
    let points = clients.chain(sites(answer));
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
    let is_prize = row.problem.objective() == Objective::Profit && leg.is_to_client();
    let own = Line { distance: row.distance().filter(|_| !is_prize), row };
    let properties = match leg {
        Leg::Outbound => Properties::Assignment(own),
        Leg::Inbound => Properties::Shipment(own),
        Leg::Transfer => Properties::Transfer(own),
        Leg::Direct => Properties::Direct(own),
    };
    Some(Feature { properties, geometry })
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
