//! The data that the map's script draws, in columns to keep it small.

mod basemap;
mod cells;
mod frame;
mod lines;
mod roads;
mod supply;
mod views;

use std::borrow::Cow;

use fl_core::quantity::reaches;
use fl_core::{
    Account, Infeasibility, Objective, Point, Problem, SiteStatus, Snapshot, Source, Trip,
};
use minijinja::{Environment, context};
use serde::Serialize;

use super::colours::PALETTE;
use super::{Colours, Terms, cost_to_serve, rules, script, title_without_size};
use crate::text::whole;
use basemap::Basemap;
use cells::Cells;
pub use cells::Grid;
use frame::Frame;
use lines::Lines;
pub use roads::RoadMap;
use roads::Routes;
use supply::Supply;
use views::Views;

const TEMPLATE: &str = include_str!("../../../assets/map.html");
/// More clients than this are sampled, to keep the file small and the map fluid.
const MOST_CLIENTS: usize = 250_000;
/// The same for all the views of periods and products together.
const MOST_IN_VIEWS: usize = 1_000_000;
/// Under market share every open site has a part of each client, and only the largest are drawn.
const MOST_PARTS_CAPTURED: usize = 3;
/// In place of a position: a closed site, or a client where there is no plan.
const NONE: i64 = -1;
/// In place of a position: a client not fully served, or whatever makes a problem infeasible.
const SHORT: i64 = -2;
/// In place of a position: a size that another size of the same site stands for.
const HIDDEN: i64 = -3;
/// In place of a position: a client that gets most from a supplier.
const DIRECT: i64 = -4;

/// A client's row, a site or supplier that serves it, the share and the distance.
type Part = (usize, usize, f32, f32);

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
    cells: Option<Cells>,
    /// What the clients' `cost` is called.
    cost_name: &'static str,
    /// From the sites, for each client that no one site serves whole.
    shares: Vec<Part>,
    /// From the suppliers, whose ids follow, since they may have no places.
    direct: Vec<Part>,
    suppliers: Vec<Cow<'a, str>>,
    /// `(from, to, amount)`.
    transfers: Vec<(usize, usize, f64)>,
    views: Option<Views<'a>>,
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
    /// Empty without tiers.
    tier: Vec<usize>,
    /// Positions.
    required: Vec<usize>,
    forbidden: Vec<usize>,
    competitors: Vec<usize>,
}

#[derive(Default, Serialize)]
struct Clients<'a> {
    id: Vec<Cow<'a, str>>,
    x: Vec<f64>,
    y: Vec<f64>,
    demand: Vec<f64>,
    /// The site with the largest share, [`NONE`], [`SHORT`] or [`DIRECT`].
    site: Vec<i64>,
    distance: Vec<f32>,
    /// The cost to serve, where the page shows it.
    cost: Vec<f32>,
    /// Under market share, the share of each that the open sites capture.
    captured: Vec<f32>,
}

/// One period of a plan, for one product or for all.
#[derive(Clone, Copy)]
struct Drawn<'a> {
    flows: &'a Snapshot,
    product: Option<usize>,
    colours: &'a Colours,
}

impl<'a> Map<'a> {
    /// `None` without coordinates.
    pub(super) fn new(
        problem: &'a Problem,
        account: Option<Account>,
        fault: Option<&Infeasibility>,
        roads: Option<&'a RoadMap>,
    ) -> Option<Self> {
        let (frame, shown) = (frame_of(problem)?, sampled(problem));
        let mut data = match account {
            Some(account) => {
                let last = account.last_period();
                let colours = &Colours::choose(account, &last);
                let draw = |flows: &Snapshot, product| {
                    Data::new(
                        problem,
                        Some(Drawn { flows, product, colours }),
                        fault,
                        &frame,
                        &shown,
                    )
                };
                let views = Views::new(problem, |at, product| {
                    draw(&account.snapshot(at, product), product)
                });
                Data { views, ..draw(&last, None) }
            }
            None => Data::new(problem, None, fault, &frame, &shown),
        };
        data.routes = roads.map(|roads| roads.routes(&shown));
        if let Some(costs) = account.and_then(cost_to_serve::shown) {
            data.clients.cost = shown.iter().map(|&client| costs[client].total() as f32).collect();
        }
        Some(Self { data, frame, roads })
    }

    pub(super) fn with_grid(mut self, problem: &Problem, grid: Option<&Grid>) -> Self {
        let Some(grid) = grid else { return self };
        self.data.cells = Some(Cells::new(grid, &self.frame, &sampled(problem)));
        for key in &mut self.data.legend {
            (key.mark, key.name) = match key.mark {
                "client served" => ("cell served", "Cell in its site’s colour, darker for more"),
                "short" => ("cell unserved", key.name),
                mark => (mark, key.name),
            };
        }
        self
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
        drawn: Option<Drawn>,
        fault: Option<&Infeasibility>,
        frame: &Frame,
    ) -> Self {
        let mut sites = Self { colour: vec![NONE; problem.site_count()], ..Self::default() };
        if let Some(Drawn { flows, colours, .. }) = drawn {
            flows.open.iter().for_each(|&site| sites.colour[site] = colours.position(site) as i64);
        }
        if problem.sites().iter().any(|site| site.tier() > 1) {
            sites.tier = problem.sites().iter().map(|site| site.tier()).collect();
        }
        for (site, &point) in frame.locations.sites.iter().enumerate() {
            let Point { x, y } = frame.place(point);
            sites.id.push(problem.site_title(site));
            sites.x.push(x);
            sites.y.push(y);
            sites.load.push(drawn.map_or(0.0, |drawn| drawn.flows.loads[site]));
            sites.capacity.push(match drawn.and_then(|drawn| drawn.product) {
                Some(product) => problem.site_handling(site, product).and_then(|it| it.capacity),
                None => problem.sites()[site].capacity(),
            });
            match problem.sites()[site].status() {
                _ if rules::is_rival(problem, site) => sites.competitors.push(site),
                SiteStatus::Required => sites.required.push(site),
                SiteStatus::Forbidden => sites.forbidden.push(site),
                _ => {}
            }
        }
        for &site in fault.into_iter().flat_map(Infeasibility::sites) {
            if sites.colour[site] == NONE {
                sites.colour[site] = SHORT;
            }
        }
        for sizes in problem.size_sets() {
            let shown = sizes.iter().find(|&&size| sites.colour[size] != NONE).unwrap_or(&sizes[0]);
            if sites.colour[*shown] == NONE {
                // A closed site has no size.
                sites.id[*shown] = title_without_size(problem, *shown).into();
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
        drawn: Option<Drawn>,
        fault: Option<&Infeasibility>,
        frame: &Frame,
        shown: &[usize],
    ) -> Self {
        let (terms, count) = (Terms::of(problem), problem.client_count());
        let (has_plan, flows) = (drawn.is_some(), drawn.map(|drawn| drawn.flows));
        let sample = format!("A sample: {} of {} clients.", whole(shown.len()), whole(count));
        let notes = (shown.len() < count).then_some(&*sample).into_iter();
        let transfers = flows.into_iter().flat_map(|flows| &flows.transfers);
        let mut data = Self {
            is_geographic: frame.locations.is_geographic,
            legend: Vec::new(),
            note: Vec::from_iter(notes.chain(views::note(problem).filter(|_| has_plan))).join(" "),
            shading: match problem.objective() {
                Objective::Profit => None,
                Objective::MarketShare => has_plan.then_some("share captured"),
                _ => has_plan.then_some(terms.distance),
            },
            palette: &PALETTE,
            distance_pattern: match terms.unit {
                "" => format!("{} #", terms.distance),
                unit => format!("# {unit}"),
            },
            short_name: match problem.objective() {
                _ if !has_plan => "Involved in the conflict",
                Objective::MarketShare => "Not captured",
                _ => "Unserved",
            },
            sites: Sites::new(problem, drawn, fault, frame),
            clients: Clients::default(),
            cells: None,
            shares: Vec::new(),
            cost_name: if problem.period_count() > 1 {
                "Cost to serve in all periods"
            } else {
                "Cost to serve"
            },
            direct: Vec::new(),
            suppliers: (0..problem.suppliers().len()).map(|at| problem.supplier_id(at)).collect(),
            transfers: transfers.map(|sent| (sent.from, sent.to, sent.amount)).collect(),
            views: None,
            supply: Supply::new(problem, flows, frame),
            routes: None,
        };
        data.add_clients(problem, flows, fault, frame, shown);
        data.legend = data.legend(has_plan);
        data
    }

    fn add_clients(
        &mut self,
        problem: &'a Problem,
        flows: Option<&Snapshot>,
        fault: Option<&Infeasibility>,
        frame: &Frame,
        shown: &[usize],
    ) {
        let count = problem.client_count();
        let mut is_short = vec![false; count];
        let unserved = flows.into_iter().flat_map(|flows| &flows.unserved);
        let at_fault = fault.into_iter().flat_map(Infeasibility::clients);
        unserved
            .map(|(client, _)| client)
            .chain(at_fault)
            .for_each(|&client| is_short[client] = true);
        let mut parts_of: Vec<&[Trip]> = vec![&[]; count];
        for parts in flows.into_iter().flat_map(Snapshot::trips_by_client) {
            parts_of[parts[0].client] = parts;
            // A given plan may send a client to a site that it does not open.
            is_short[parts[0].client] |= parts
                .iter()
                .filter_map(|it| it.source.site())
                .any(|site| self.sites.colour[site] < 0);
        }
        for &client in shown {
            let (mut parts, row) = (parts_of[client], self.clients.id.len());
            let mut largest;
            if flows.is_some() && problem.objective() == Objective::MarketShare {
                let captured: f64 = parts.iter().map(|part| part.share).sum();
                self.clients.captured.push(((1e3 * captured).round() / 1e3) as f32);
                is_short[client] = parts.is_empty();
                largest = parts.to_vec();
                largest.sort_by(|a, b| b.share.total_cmp(&a.share));
                parts = &largest[..largest.len().min(MOST_PARTS_CAPTURED)];
            }
            let is_whole = matches!(parts, [only] if reaches(only.share, 1.0)) && !is_short[client];
            for part in parts {
                let from = |source| (row, source, part.share as f32, part.distance as f32);
                match part.source {
                    Source::Supplier(supplier) => self.direct.push(from(supplier)),
                    Source::Site(site) if !is_whole => self.shares.push(from(site)),
                    Source::Site(_) => {}
                }
            }
            let main = parts.iter().max_by(|a, b| a.share.total_cmp(&b.share));
            let site =
                main.map_or(NONE, |part| part.source.site().map_or(DIRECT, |site| site as i64));
            let Point { x, y } = frame.place(frame.locations.clients[client]);
            self.clients.id.push(problem.client_title(client));
            self.clients.x.push(x);
            self.clients.y.push(y);
            self.clients.demand.push(flows.map_or(problem.demand(client), |it| it.demands[client]));
            self.clients.site.push(if is_short[client] { SHORT } else { site });
            self.clients.distance.push(main.map_or(0.0, |part| part.distance as f32));
        }
    }

    fn legend(&self, has_plan: bool) -> Vec<Key> {
        let (sites, clients) = (&self.sites.colour, &self.clients.site);
        let pick = |with_plan, without| if has_plan { with_plan } else { without };
        let short =
            if self.clients.captured.is_empty() { "Not fully served" } else { self.short_name };
        let closed = sites.iter().filter(|&&colour| colour == NONE).count();
        let keys = [
            (sites.iter().any(|&colour| colour >= 0), "open", "Open site"),
            (
                self.sites.tier.iter().zip(sites).any(|it| *it.0 > 1 && *it.1 >= 0),
                "open tier",
                "Of a higher tier",
            ),
            (self.sites.required.iter().any(|&site| sites[site] >= 0), "required", "Required"),
            (!self.sites.forbidden.is_empty(), "forbidden", "Forbidden"),
            (!self.sites.competitors.is_empty(), "competitor", "Competitor"),
            (closed > self.sites.competitors.len(), "closed", pick("Closed site", "Site")),
            (sites.contains(&SHORT), "faulty", "Site involved"),
            (self.supply.is_some(), "supplier", "Supplier"),
            (!self.transfers.is_empty(), "transfer", "Between sites"),
            (self.supply.is_some() && !self.direct.is_empty(), "direct", "Direct lane"),
            (clients.contains(&DIRECT), "client supplied", "Client served direct"),
            (
                clients.iter().any(|&site| site >= 0),
                "client served",
                "Client, in its site’s colour",
            ),
            (clients.contains(&NONE), "client idle", "Client"),
            (clients.contains(&SHORT), "short", pick(short, "Client involved")),
        ];
        keys.into_iter().filter(|key| key.0).map(|(_, mark, name)| Key { mark, name }).collect()
    }
}

/// The positions on the map of those of `clients` that it shows.
pub(super) fn rows_of(problem: &Problem, clients: impl Iterator<Item = usize>) -> Vec<usize> {
    let shown = sampled(problem);
    clients.filter_map(|client| shown.binary_search(&client).ok()).collect()
}

/// Steps of the golden ratio sample evenly, and fall in with no period of the file's order.
fn sampled(problem: &Problem) -> Vec<usize> {
    let (count, most) =
        (problem.client_count(), MOST_CLIENTS.min(MOST_IN_VIEWS / views::count(problem)));
    let rank = |client: usize| (client as f64 * 0.618_033_988_749_895).fract() * count as f64;
    (0..count).filter(|&client| rank(client) < most as f64).collect()
}
