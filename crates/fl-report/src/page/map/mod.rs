//! The data that the map's script draws, in columns to keep it small.

mod basemap;
mod frame;
mod lines;
mod roads;
mod supply;

use std::borrow::Cow;

use fl_core::{Assignment, Infeasibility, Objective, Point, Problem, SiteStatus};
use minijinja::{Environment, context};
use serde::Serialize;

use super::colours::PALETTE;
use super::histogram::distance_of;
use super::{Answer, Colours, Terms, script};
use crate::text::whole;
use basemap::Basemap;
use frame::Frame;
use lines::Lines;
pub use roads::RoadMap;
use roads::Routes;
use supply::Supply;

const TEMPLATE: &str = include_str!("../../../assets/map.html");
/// More clients than this are sampled, to keep the file small and the map fluid.
const MOST_CLIENTS: usize = 250_000;
/// In place of a position: a closed site, or a client where there is no plan.
const NONE: i64 = -1;
/// In place of a position: a client not fully served, or whatever makes a problem infeasible.
const SHORT: i64 = -2;
/// In place of a position: a size that another size of the same site stands for.
const HIDDEN: i64 = -3;

/// The map of a [`Report`](crate::Report), for a page of your own that has [`STYLE`](crate::STYLE).
/// assets/map/main.js describes the events by which that page's script works it.
pub struct Map<'a> {
    frame: Frame<'a>,
    data: Data<'a>,
    roads: Option<&'a RoadMap>,
}

#[derive(Serialize)]
struct Backdrop<'a> {
    basemap: Option<Basemap>,
    /// By rank, the greatest roads first.
    roads: &'a [Lines],
}

#[derive(Serialize)]
struct Key {
    mark: &'static str,
    name: &'static str,
}

#[derive(Serialize)]
struct Data<'a> {
    is_geographic: bool,
    legend: Vec<Key>,
    note: String,
    /// What the clients can be coloured by, if anything.
    shading: Option<&'static str>,
    palette: &'static [&'static str],
    /// How to show a distance, with `#` for the figure.
    distance_pattern: String,
    short_name: &'static str,
    sites: Sites<'a>,
    clients: Clients<'a>,
    /// `(client, site, share, distance)` for each client that no one site serves whole.
    shares: Vec<(usize, usize, f32, f32)>,
    supply: Option<Supply<'a>>,
    routes: Option<Routes<'a>>,
}

#[derive(Default, Serialize)]
struct Sites<'a> {
    id: Vec<Cow<'a, str>>,
    x: Vec<f64>,
    y: Vec<f64>,
    /// A position in the palette, [`NONE`], [`SHORT`] or [`HIDDEN`].
    colour: Vec<i64>,
    load: Vec<f64>,
    capacity: Vec<Option<f64>>,
    /// Positions.
    required: Vec<usize>,
    forbidden: Vec<usize>,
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

impl<'a> Map<'a> {
    /// `None` without coordinates.
    pub(super) fn new(
        problem: &'a Problem,
        answer: Option<Answer>,
        fault: Option<&Infeasibility>,
        roads: Option<&'a RoadMap>,
    ) -> Option<Self> {
        let frame = frame_of(problem)?;
        Some(Self { data: Data::new(problem, answer, fault, roads, &frame), frame, roads })
    }

    /// A `section` that holds the map, its script, what lies under it and this plan. A page may
    /// have one. It makes no request until its reader asks for tiles.
    pub fn html(&self) -> String {
        let is_geographic = self.data.is_geographic;
        let backdrop = Backdrop {
            basemap: is_geographic.then(|| Basemap::around(self.frame.area())),
            roads: self.roads.map_or(&[], RoadMap::roads),
        };
        let values = context! {
            is_geographic,
            has_roads => self.roads.is_some(),
            credits_osm => self.roads.is_some_and(|roads| roads.is_credited),
            plan => self.plan_json(),
            backdrop => embedded(&backdrop),
            script => script::joined(script::MAP),
        };
        Environment::new()
            .render_named_str("map.html", TEMPLATE, values)
            .expect("the template is built in, and takes any values")
    }

    /// The plan alone, for a map of the same area to show. It is safe in a `script` element.
    pub fn plan_json(&self) -> String {
        embedded(&self.data)
    }
}

impl std::fmt::Debug for Map<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Map").finish_non_exhaustive()
    }
}

fn frame_of(problem: &Problem) -> Option<Frame<'_>> {
    let locations = problem.locations().filter(|locations| !locations.sites.is_empty())?;
    Some(Frame::new(locations, problem.supplier_locations().unwrap_or_default()))
}

/// JSON without `<`, so that no id can end its element or open a comment in it.
fn embedded(data: &impl Serialize) -> String {
    let json = serde_json::to_string(data).expect("numbers and strings are always JSON");
    json.replace('<', "\\u003c")
}

impl<'a> Sites<'a> {
    fn new(
        problem: &'a Problem,
        answer: Option<Answer>,
        fault: Option<&Infeasibility>,
        frame: &Frame,
    ) -> Self {
        let colours = Colours::choose(problem, answer.map(|answer| answer.plan));
        let mut sites = Self::default();
        for (site, &point) in frame.locations.sites.iter().enumerate() {
            let Point { x, y } = frame.place(point);
            sites.id.push(problem.site_title(site));
            sites.x.push(x);
            sites.y.push(y);
            sites.colour.push(colours.position(site).map_or(NONE, |colour| colour as i64));
            sites.load.push(answer.map_or(0.0, |answer| answer.assessment.loads()[site]));
            sites.capacity.push(problem.sites()[site].capacity());
            match problem.sites()[site].status() {
                SiteStatus::Required => sites.required.push(site),
                SiteStatus::Forbidden => sites.forbidden.push(site),
                _ => {}
            }
        }
        let at_fault = fault.into_iter().flat_map(Infeasibility::sites);
        at_fault
            .filter(|&&site| colours.position(site).is_none())
            .for_each(|&site| sites.colour[site] = SHORT);
        for sizes in problem.size_sets() {
            let shown = sizes.iter().find(|&&size| sites.colour[size] != NONE).unwrap_or(&sizes[0]);
            if sites.colour[*shown] == NONE {
                // A closed site has no size.
                let name = problem.site_name(*shown).map(|name| format!(" · {name}"));
                sites.id[*shown] =
                    format!("{}{}", problem.site_id(*shown), name.unwrap_or_default()).into();
                sites.capacity[*shown] = None;
            }
            sizes
                .iter()
                .filter(|&size| size != shown)
                .for_each(|&size| sites.colour[size] = HIDDEN);
        }
        sites
    }
}

impl<'a> Data<'a> {
    fn new(
        problem: &'a Problem,
        answer: Option<Answer>,
        fault: Option<&Infeasibility>,
        roads: Option<&'a RoadMap>,
        frame: &Frame,
    ) -> Self {
        let (terms, count) = (Terms::of(problem), problem.client_count());
        let shown: Vec<usize> = (0..count).filter(|&client| is_sampled(client, count)).collect();
        let has_plan = answer.is_some();
        let mut data = Self {
            is_geographic: frame.locations.is_geographic,
            legend: Vec::new(),
            note: match shown.len() {
                some if some == count => String::new(),
                some => format!("A sample: {} of {} clients.", whole(some), whole(count)),
            },
            shading: (has_plan && problem.objective() != Objective::Profit)
                .then_some(terms.distance),
            palette: &PALETTE,
            distance_pattern: match terms.unit {
                "" => format!("{} #", terms.distance),
                unit => format!("# {unit}"),
            },
            short_name: if has_plan { "Unserved" } else { "Involved in the conflict" },
            sites: Sites::new(problem, answer, fault, frame),
            clients: Clients::default(),
            shares: Vec::new(),
            supply: Supply::new(problem, answer.map(|answer| answer.plan), frame),
            routes: roads.map(|roads| roads.routes(&shown)),
        };
        data.add_clients(problem, answer, fault, frame, &shown);
        data.legend = data.legend(has_plan);
        data
    }

    fn add_clients(
        &mut self,
        problem: &'a Problem,
        answer: Option<Answer>,
        fault: Option<&Infeasibility>,
        frame: &Frame,
        shown: &[usize],
    ) {
        let count = problem.client_count();
        let mut is_short = vec![false; count];
        let unserved = answer.into_iter().flat_map(|answer| answer.assessment.unserved());
        let at_fault = fault.into_iter().flat_map(Infeasibility::clients);
        unserved
            .map(|(client, _)| client)
            .chain(at_fault)
            .for_each(|&client| is_short[client] = true);
        let mut parts_of: Vec<&[Assignment]> = vec![&[]; count];
        let assignments = answer.map_or(&[][..], |answer| answer.plan.assignments());
        for parts in assignments.chunk_by(|a, b| a.client == b.client) {
            parts_of[parts[0].client] = parts;
            // A given plan may send a client to a site that it does not open.
            is_short[parts[0].client] |= parts.iter().any(|part| self.sites.colour[part.site] < 0);
        }
        for &client in shown {
            let (parts, row) = (parts_of[client], self.clients.id.len());
            let distance = |part: &Assignment| distance_of(problem, part) as f32;
            if parts.len() > 1 || is_short[client] {
                let share = |part: &Assignment| (row, part.site, part.share as f32, distance(part));
                self.shares.extend(parts.iter().map(share));
            }
            let main = parts.iter().max_by(|a, b| a.share.total_cmp(&b.share));
            let site = main.map_or(NONE, |part| part.site as i64);
            let Point { x, y } = frame.place(frame.locations.clients[client]);
            self.clients.id.push(problem.client_title(client));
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
            (self.sites.required.iter().any(|&site| sites[site] >= 0), "required", "Required"),
            (!self.sites.forbidden.is_empty(), "forbidden", "Forbidden"),
            (sites.contains(&NONE), "closed", pick("Closed site", "Site")),
            (sites.contains(&SHORT), "faulty", "Site involved"),
            (self.supply.is_some(), "supplier", "Supplier"),
            (
                clients.iter().any(|&site| site >= 0),
                "client served",
                "Client, in its site’s colour",
            ),
            (clients.contains(&NONE), "client idle", "Client"),
            (clients.contains(&SHORT), "short", pick("Not fully served", "Client involved")),
        ];
        keys.into_iter().filter(|key| key.0).map(|(_, mark, name)| Key { mark, name }).collect()
    }
}

/// The positions on the map of those of `clients` that it shows.
pub(super) fn rows_of(problem: &Problem, clients: impl Iterator<Item = usize>) -> Vec<usize> {
    let count = problem.client_count();
    let shown = Vec::from_iter((0..count).filter(|&client| is_sampled(client, count)));
    clients.filter_map(|client| shown.binary_search(&client).ok()).collect()
}

/// Steps of the golden ratio sample evenly, and fall in with no period of the file's order.
fn is_sampled(client: usize, count: usize) -> bool {
    (client as f64 * 0.618_033_988_749_895).fract() * (count as f64) < MOST_CLIENTS as f64
}
