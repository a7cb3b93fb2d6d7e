//! `--roads`: a problem's distances by road.

use std::path::Path;
use std::sync::Arc;

use fl_core::{DistanceUnit, Distances, Leg, Point, Problem};
use fl_io::Note;
use fl_roads::{Measure, Network, Profile, Query};

use super::layer::Source;
use super::snapping::{Side, Survey};
use super::{direction, measures_suppliers, only_along, remeasured};
use crate::error::Error;
use crate::job::Job;
use crate::options::{Options, Task, TravelOptions};
use crate::routing::{Routed, Router, watched};
use crate::session::Session;

impl Session {
    /// Says that a task with these options will come, so that the first search by road goes as far
    /// as any will need. A fault in the options is left for that task to report.
    pub fn foresee(&self, options: &Options) {
        let Ok(settings) = options.settle(Task::Check).or_else(|_| options.settle(Task::Solve))
        else {
            return;
        };
        if let Ok(limit) = settings.model.limit(Some(unit_of(settings.travel.measure()))) {
            self.forecast.add(settings.travel, limit);
        }
    }
}

impl Job {
    pub(super) fn measure_roads(
        &mut self,
        problem: &Problem,
        file: &Path,
    ) -> Result<Problem, Error> {
        let places = problem.locations().filter(|places| places.is_geographic).ok_or(Error::usage(
            "--roads needs to know where on Earth the points are: give lat and lon, or name the \
             system of x and y with --site-crs and --client-crs",
        ))?;
        if let Some(doubt) = self.input.doubt_of_place() {
            return Err(Error::Usage(format!(
                "{doubt}; for --roads, save the tables in EPSG:4326"
            )));
        }
        let (options, session) = (self.settings.travel.clone(), self.session.clone());
        let (unit, max_km) = (Some(unit_of(options.measure())), options.max_snap_km()?);
        let needed = self.widest_reach(problem, unit)?;
        // Where the clients' own limits are the narrower, they will be so again.
        let is_flag_binding = needed == self.settings.model.limit(unit)?;
        let foreseen = if is_flag_binding { session.forecast.widest(&options) } else { needed };
        let is_from_osm = fl_roads::is_extract(file);
        let router = Router::new(&session, self.network(file, is_from_osm)?, max_km);

        let outbound = Query::new(options.measure());
        let query = outbound.toward_sites(options.toward_sites);
        let matrix = router.matrix(places.sites, places.clients, query, needed, foreseen)?;
        let all = f64::INFINITY;
        let sources = match measures_suppliers(problem, &self.input) {
            true => problem
                .supplier_locations()
                .ok_or(Error::usage("--roads needs every supplier's coordinates"))?,
            false => &[],
        };
        let trips = |from: &[Point], to: &[Point]| router.matrix(from, to, outbound, all, all);
        let inbound = (!sources.is_empty()).then(|| trips(sources, places.sites)).transpose()?;

        let suppliers = inbound.as_ref().map_or(&[][..], |inbound| &inbound.origins);
        let sides = [
            Side::sites(problem, &matrix.origins),
            Side::clients(problem, &matrix.destinations),
            Side::suppliers(problem, suppliers),
        ];
        let survey = Survey::new(router.network(), &sides, file, max_km)?;
        self.lacks_far_pairs = matrix.trips.pair_count() < survey.connected_pairs();
        let description = describe(&options);
        let measure = if unit == Some(DistanceUnit::MINUTE) { "minutes" } else { "kilometres" };
        self.add_notes([Note::remark(format!("distances are {measure} {description}"))]);
        self.add_notes(survey.notes());

        let to_clients = matrix.trips.distances();
        let measure = |leg: Leg, lines: &Distances| {
            let from = if leg.is_from_supplier() { sources } else { places.sites };
            let to = if leg.is_to_client() { places.clients } else { places.sites };
            let found = if leg == Leg::Outbound {
                to_clients.clone()
            } else {
                trips(from, to)?.trips.distances()
            };
            Ok(only_along(lines, found))
        };
        let distances = only_along(problem.distances(), to_clients.clone());
        let problem = remeasured(problem, &self.input, (distances, unit), measure)?;
        let network = Arc::clone(router.network());
        self.routed = Some(Arc::new(Routed { network, query, matrix, description, is_from_osm }));
        Ok(problem)
    }

    /// Reads the roads, unless this session has already.
    fn network(&mut self, file: &Path, is_from_osm: bool) -> Result<Arc<Network>, Error> {
        let (profile, options) = (self.profile()?, &self.settings.travel);
        let for_layers = (options.road_columns.clone(), options.speed);
        let key = (file.to_owned(), profile.clone());
        let source = if !is_from_osm {
            let key = (key, for_layers, options.measure());
            self.session.cache.get_or_make(key, || self.read_layer(file, &profile))?
        } else if for_layers == (Vec::new(), None) {
            self.session.cache.get_or_make(key, || {
                let network =
                    watched(&self.session, |monitor| Network::read(file, &profile, monitor))?;
                Ok::<_, Error>(Source {
                    network: Arc::new(network),
                    files: vec![file.into()],
                    notes: Vec::new(),
                })
            })?
        } else {
            return Err(Error::usage(
                "--speed and --road-columns go with --roads only where it is a layer of lines; an \
                 OpenStreetMap extract takes --speeds",
            ));
        };
        self.files.extend_from_slice(&source.files);
        self.add_notes(source.notes.iter().cloned());
        Ok(Arc::clone(&source.network))
    }

    fn profile(&mut self) -> Result<Profile, Error> {
        let options = &self.settings.travel;
        let mut profile = Profile::new(options.travel()).with_off_road(options.off_road);
        let Some(path) = self.settings.travel.speeds.clone() else { return Ok(profile) };
        let table = self.input.read_speeds(&path)?;
        for (place, highway, kmh) in table.rows() {
            let refused = |cause| Error::Usage(format!("{place}: {cause}"));
            profile = profile.with_speed(highway, kmh).map_err(refused)?;
        }
        self.files.extend_from_slice(table.files());
        self.add_notes(table.notes().iter().cloned());
        Ok(profile)
    }
}

fn unit_of(measure: Measure) -> DistanceUnit {
    if measure == Measure::Km { DistanceUnit::KILOMETRE } else { DistanceUnit::MINUTE }
}

fn describe(options: &TravelOptions) -> String {
    format!("{}, {}", options.travel().phrase(), direction(options.toward_sites))
}
