//! The data that the map's script draws, in columns to keep it small.

use std::borrow::Cow;

use fl_core::{Assignment, Locations, Metric, Outcome, Point, Problem};
use serde::Serialize;

use super::colours::PALETTE;
use super::histogram::distance_of;
use super::{Colours, Terms};
use crate::text::whole;

/// More clients than this are sampled, to keep the file small and the map fluid.
const MOST_CLIENTS: usize = 250_000;
/// In place of a position: a closed site, or a client where there is no plan.
const NONE: i64 = -1;
/// In place of a position: a client not fully served, or whatever makes a problem infeasible.
const SHORT: i64 = -2;

#[derive(Serialize)]
pub(super) struct Map {
    is_geographic: bool,
    legend: Vec<Key>,
    note: String,
    /// Safe inside a `script` element.
    json: String,
}

#[derive(Serialize)]
struct Key {
    mark: &'static str,
    name: &'static str,
}

#[derive(Serialize)]
struct Data<'a> {
    is_geographic: bool,
    palette: &'static [&'static str],
    /// How to show a distance, with `#` for the figure.
    distance_pattern: String,
    short_name: &'static str,
    sites: Sites<'a>,
    clients: Clients<'a>,
    /// `(client, site, share, distance)` for each client that no one site serves whole.
    shares: Vec<(usize, usize, f32, f32)>,
}

#[derive(Default, Serialize)]
struct Sites<'a> {
    id: Vec<Cow<'a, str>>,
    x: Vec<f64>,
    y: Vec<f64>,
    /// A position in the palette, [`NONE`] or [`SHORT`].
    colour: Vec<i64>,
    load: Vec<f64>,
    capacity: Vec<Option<f64>>,
}

#[derive(Default, Serialize)]
struct Clients<'a> {
    id: Vec<Cow<'a, str>>,
    x: Vec<f64>,
    y: Vec<f64>,
    demand: Vec<f64>,
    /// The site with the largest share, [`NONE`] or [`SHORT`].
    site: Vec<i64>,
    distance: Vec<f32>,
}

impl Map {
    /// `None` without coordinates.
    pub(super) fn new(problem: &Problem, outcome: &Outcome, colours: &Colours) -> Option<Self> {
        let locations = problem.locations().filter(|locations| !locations.sites.is_empty())?;
        let (frame, terms) = (Frame::new(locations), Terms::of(problem));
        let mut data = Data {
            is_geographic: locations.is_geographic,
            palette: &PALETTE,
            distance_pattern: match terms.unit {
                "" => format!("{} #", terms.distance),
                unit => format!("# {unit}"),
            },
            short_name: if outcome.plan().is_some() {
                "Unserved"
            } else {
                "Involved in the conflict"
            },
            sites: Sites::new(problem, outcome, colours, &frame),
            clients: Clients::default(),
            shares: Vec::new(),
        };
        data.add_clients(problem, outcome, &frame);
        let note = match (data.clients.id.len(), problem.client_count()) {
            (shown, all) if shown == all => String::new(),
            (shown, all) => format!("A sample: {} of {} clients.", whole(shown), whole(all)),
        };
        let json = serde_json::to_string(&data).expect("numbers and strings are always JSON");
        // Without `<`, no id can end the element or open a comment in it.
        let json = json.replace('<', "\\u003c");
        let legend = data.legend(outcome.plan().is_some());
        Some(Self { is_geographic: locations.is_geographic, legend, note, json })
    }
}

impl<'a> Sites<'a> {
    fn new(problem: &'a Problem, outcome: &Outcome, colours: &Colours, frame: &Frame) -> Self {
        let mut sites = Self::default();
        for (site, &point) in frame.locations.sites.iter().enumerate() {
            let Point { x, y } = frame.place(point);
            sites.id.push(problem.site_id(site));
            sites.x.push(x);
            sites.y.push(y);
            sites.colour.push(colours.position(site).map_or(NONE, |colour| colour as i64));
            sites.load.push(outcome.assessment().map_or(0.0, |found| found.loads()[site]));
            sites.capacity.push(problem.sites()[site].capacity());
        }
        for &site in outcome.infeasibility().iter().flat_map(|reason| reason.sites()) {
            sites.colour[site] = SHORT;
        }
        sites
    }
}

impl<'a> Data<'a> {
    fn add_clients(&mut self, problem: &'a Problem, outcome: &Outcome, frame: &Frame) {
        let count = problem.client_count();
        let mut is_short = vec![false; count];
        let unserved = outcome.assessment().into_iter().flat_map(|found| found.unserved());
        let at_fault = outcome.infeasibility().into_iter().flat_map(|reason| reason.clients());
        unserved
            .map(|(client, _)| client)
            .chain(at_fault)
            .for_each(|&client| is_short[client] = true);
        let mut parts_of: Vec<&[Assignment]> = vec![&[]; count];
        let assignments = outcome.plan().map_or(&[][..], |plan| plan.assignments());
        for parts in assignments.chunk_by(|a, b| a.client == b.client) {
            parts_of[parts[0].client] = parts;
        }
        for client in (0..count).filter(|&client| is_sampled(client, count)) {
            let (parts, row) = (parts_of[client], self.clients.id.len());
            let distance = |part: &Assignment| distance_of(problem, part) as f32;
            if parts.len() > 1 || is_short[client] {
                let share = |part: &Assignment| (row, part.site, part.share as f32, distance(part));
                self.shares.extend(parts.iter().map(share));
            }
            let main = parts.iter().max_by(|a, b| a.share.total_cmp(&b.share));
            let site = main.map_or(NONE, |part| part.site as i64);
            let Point { x, y } = frame.place(frame.locations.clients[client]);
            self.clients.id.push(problem.client_id(client));
            self.clients.x.push(x);
            self.clients.y.push(y);
            self.clients.demand.push(problem.demand(client));
            self.clients.site.push(if is_short[client] { SHORT } else { site });
            self.clients.distance.push(main.map_or(0.0, distance));
        }
    }

    fn legend(&self, has_plan: bool) -> Vec<Key> {
        let (sites, clients) = (&self.sites.colour, &self.clients.site);
        let pick = |with_plan, without| if has_plan { with_plan } else { without };
        let keys = [
            (sites.iter().any(|&colour| colour >= 0), "open", "Open site"),
            (sites.contains(&NONE), "closed", pick("Closed site", "Site")),
            (sites.contains(&SHORT), "faulty", "Site involved"),
            (clients.iter().any(|&site| site >= 0), "client", "Client, in its site’s colour"),
            (clients.contains(&NONE), "client idle", "Client"),
            (clients.contains(&SHORT), "short", pick("Not fully served", "Client involved")),
        ];
        keys.into_iter().filter(|key| key.0).map(|(_, mark, name)| Key { mark, name }).collect()
    }
}

/// Steps of the golden ratio sample evenly, and fall in with no period of the file's order.
fn is_sampled(client: usize, count: usize) -> bool {
    (client as f64 * 0.618_033_988_749_895).fract() * (count as f64) < MOST_CLIENTS as f64
}

/// Turns points into the coordinates that the script gets.
struct Frame<'a> {
    locations: Locations<'a>,
    /// On the globe, longitudes run eastwards from this one, past 180 if need be.
    west: f64,
    /// Coordinates are rounded to multiples of its inverse.
    precision: f64,
}

impl<'a> Frame<'a> {
    fn new(locations: Locations<'a>) -> Self {
        let points = || locations.sites.iter().chain(locations.clients);
        if locations.is_geographic {
            let west = western_edge(points().map(|point| point.x).collect());
            return Self { locations, west, precision: 1e6 };
        }
        let reach = |point: &Point| Metric::Chebyshev.distance(*point, locations.sites[0]);
        let extent = points().map(reach).fold(0.0, f64::max);
        let digits = if extent > 0.0 { 7.0 - extent.log10().floor() } else { 6.0 };
        Self { locations, west: 0.0, precision: 10f64.powf(digits.min(100.0)) }
    }

    fn place(&self, Point { mut x, y }: Point) -> Point {
        if self.locations.is_geographic {
            x = wrapped(x);
            x += if x < self.west { 360.0 } else { 0.0 };
        }
        let round = |value: f64| (value * self.precision).round() / self.precision;
        Point::new(round(x), round(y))
    }
}

fn wrapped(longitude: f64) -> f64 {
    (longitude + 180.0).rem_euclid(360.0) - 180.0
}

/// The longitude just east of the widest stretch that has no point in it.
fn western_edge(mut longitudes: Vec<f64>) -> f64 {
    longitudes.iter_mut().for_each(|longitude| *longitude = wrapped(*longitude));
    longitudes.sort_unstable_by(f64::total_cmp);
    let (first, last) = (longitudes[0], longitudes[longitudes.len() - 1]);
    // The familiar cut at 180° is kept unless another is clearly better.
    let familiar = (first + 360.0 - last + 30.0, first);
    let gaps = longitudes.windows(2).map(|pair| (pair[1] - pair[0], pair[1]));
    gaps.fold(familiar, |widest, gap| if gap.0 > widest.0 { gap } else { widest }).1
}
