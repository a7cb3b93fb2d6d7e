//! `--roads` as a layer of the user's own lines.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fl_io::{Note, Road, RoadLayer};
use fl_roads::{Line, Measure, Network, Profile, Travel};

use crate::error::Error;
use crate::job::Job;

/// A network, and what was read and said in making it.
pub(super) struct Source {
    pub(super) network: Arc<Network>,
    pub(super) files: Vec<PathBuf>,
    pub(super) notes: Vec<Note>,
}

impl Job {
    pub(super) fn read_layer(&self, file: &Path, profile: &Profile) -> Result<Source, Error> {
        let options = &self.settings.travel;
        let layer = self.input.read_roads(file, &options.road_columns.join(","))?;
        let speeds = Speeds { profile, fallback: options.speed };
        // With no speed at all, the quickest route is the shortest.
        let is_by_length = options.measure() == Measure::Km
            && layer.roads().all(|road| speeds.of(&road).is_none());
        let line = |road: Road<'_>| {
            let kmh = if is_by_length { profile.kmh_on("service") } else { speeds.of(&road) };
            let kmh = kmh.ok_or_else(|| no_speed(&layer, &road))?;
            let is_open =
                if profile.travel() == Travel::Foot { [true; 2] } else { road.directions };
            Ok(is_open.map(|is_open| if is_open { kmh } else { 0.0 }))
        };
        let kmh: Vec<[f64; 2]> = layer.roads().map(line).collect::<Result<_, Error>>()?;
        let closed = Vec::from_iter(
            layer.roads().zip(&kmh).filter(|road| *road.1 == [0.0; 2]).map(|road| road.0.row),
        );
        let closed = closed.first().map(|&row| {
            let (place, count) = (layer.place(row), closed.len());
            Note::warning(format!(
                "{place}: its speed, class or direction closes this road ({count} in all)"
            ))
        });
        let lines = layer.roads().zip(kmh).map(|(road, kmh)| Line { points: road.points, kmh });
        let network = Network::of_lines(lines, profile);
        let (name, piece_count) = (file.display().to_string(), network.piece_count());
        if piece_count == 0 {
            return Err(Error::Usage(format!(
                "{name}: it has no roads to travel {}",
                profile.travel().phrase()
            )));
        }
        let notes = layer
            .notes
            .into_iter()
            .chain(closed)
            .chain([super::pieces(&name, piece_count)])
            .collect();
        Ok(Source { network: Arc::new(network), files: layer.files, notes })
    }
}

struct Speeds<'a> {
    profile: &'a Profile,
    /// `--speed`.
    fallback: Option<f64>,
}

impl Speeds<'_> {
    /// The line's own, else its class's, else the flag's. Nobody walks or cycles at a car's.
    fn of(&self, road: &Road) -> Option<f64> {
        let by_class =
            || self.profile.kmh_on(&road.highway?.to_lowercase().replace([' ', '-'], "_"));
        if !matches!(self.profile.travel(), Travel::Foot | Travel::Bike) {
            return road.kmh.or_else(by_class).or(self.fallback);
        }
        let own = by_class().or(self.fallback).or(self.profile.kmh_on("road"))?;
        Some(road.kmh.map_or(own, |kmh| kmh.min(own)))
    }
}

fn no_speed(layer: &RoadLayer, road: &Road) -> Error {
    let class = road
        .highway
        .filter(|class| !class.is_empty())
        .map(|class| format!(", and {class:?} is no class of OpenStreetMap's"));
    Error::Usage(format!(
        "{}: this road has no speed{}; name a column of them with --road-columns kmh=COLUMN, or \
         give --speed KMH for the roads that have none",
        layer.place(road.row),
        class.unwrap_or_default()
    ))
}
