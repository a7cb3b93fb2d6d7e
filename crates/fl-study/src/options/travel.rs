//! Distances by road, or by straight lines that stand in for roads.

use std::path::PathBuf;

use fl_core::DistanceUnit;
use fl_roads::{Measure, Travel};

use super::distance::Distance;
use super::parsers::{one_of, positive};
use crate::error::Error;

const TRAVELS: [(&str, Travel); 4] = [
    ("car", Travel::Car),
    ("truck", Travel::Truck),
    ("bike", Travel::Bike),
    ("foot", Travel::Foot),
];
const MEASURES: [(&str, Measure); 2] = [("minutes", Measure::Minutes), ("km", Measure::Km)];

#[derive(Debug, Clone, PartialEq, clap::Args)]
#[command(next_help_heading = "Distances")]
pub(crate) struct TravelOptions {
    /// Measure by road, on an OpenStreetMap extract (.osm.pbf) or a layer of lines
    #[arg(long, value_name = "FILE", group = "network")]
    #[arg(conflicts_with_all = ["costs", "prizes", "metric", "rounding", "detour"])]
    pub(crate) roads: Option<PathBuf>,
    /// Which column of a layer is which, as in kmh=Speed,oneway=Direction
    #[arg(long, value_name = "LIST", requires = "roads")]
    pub(crate) road_columns: Vec<String>,
    /// How the roads are travelled [default: car]
    #[arg(long, value_name = "WAY", requires = "roads", value_parser = one_of(TRAVELS))]
    travel: Option<Travel>,
    /// What a distance by road is, along the quickest route [default: minutes]
    #[arg(long, value_name = "UNIT", requires = "roads", value_parser = one_of(MEASURES))]
    measure: Option<Measure>,
    /// Clients travel to sites, as to a hospital, and not sites to clients
    #[arg(long, requires = "network")]
    pub(crate) toward_sites: bool,
    /// The farthest that a point may be from a usable road [default: 1km]
    #[arg(long, value_name = "D", requires = "roads")]
    max_snap: Option<Distance>,
    /// A point reaches its nearest road in a straight line at this speed, however far it is
    #[arg(long, value_name = "KMH", requires = "roads", value_parser = pace)]
    pub(crate) off_road: Option<f64>,
    /// Speeds over the defaults, with the columns highway and kmh
    #[arg(long, value_name = "TABLE", requires = "roads")]
    pub(crate) speeds: Option<PathBuf>,
    /// Without a road file: multiply straight lines by this
    #[arg(long, value_name = "F", value_parser = positive, conflicts_with_all = ["costs", "prizes"])]
    pub(crate) detour: Option<f64>,
    /// Distances are minutes at this speed: along straight lines, or a layer's roads that have none
    #[arg(long, value_name = "KMH", value_parser = positive, conflicts_with_all = ["costs", "prizes"])]
    pub(crate) speed: Option<f64>,
}

fn pace(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|kmh| (0.1..=300.0).contains(kmh))
        .ok_or("expected a speed from 0.1 to 300")
}

impl TravelOptions {
    /// Whether the distances will be other than those between the coordinates.
    pub(crate) fn is_asked(&self) -> bool {
        self.roads.is_some() || self.detour.or(self.speed).is_some()
    }

    pub(crate) fn travel(&self) -> Travel {
        self.travel.unwrap_or(Travel::Car)
    }

    pub(crate) fn measure(&self) -> Measure {
        self.measure.unwrap_or(Measure::Minutes)
    }

    /// The unit of the distances, if they are by road.
    pub(crate) fn road_unit(&self) -> Option<DistanceUnit> {
        let is_km = self.measure() == Measure::Km;
        self.roads
            .as_ref()
            .map(|_| if is_km { DistanceUnit::KILOMETRE } else { DistanceUnit::MINUTE })
    }

    pub(crate) fn max_snap_km(&self) -> Result<f64, Error> {
        let Some(given) = self.max_snap else {
            return Ok(self.off_road.map_or(1.0, |_| f64::INFINITY));
        };
        let km = given.in_unit(Some(DistanceUnit::KILOMETRE), "--max-snap").ok();
        km.filter(|&km| km >= 0.0)
            .ok_or_else(|| Error::Usage(format!("--max-snap {given} is no length; try 200m")))
    }
}
