//! The map in each period and for each product. assets/map/views.js lays one over the plan.

use std::borrow::Cow;

use fl_core::Problem;
use serde::Serialize;

use super::supply::Shipped;
use super::{Data, Key, Part};

/// With more views than this, products are not offered one by one.
const MOST_VIEWS: usize = 600;

#[derive(Serialize)]
pub(super) struct Views<'a> {
    periods: Vec<&'a str>,
    products: Vec<&'a str>,
    /// By period, and then for all products and for each. `None` for the plan's own.
    each: Vec<Option<View<'a>>>,
}

/// The columns of [`Data`] that differ.
#[derive(Serialize)]
struct View<'a> {
    is_view: bool,
    legend: Vec<Key>,
    sites: Sites<'a>,
    clients: Clients,
    shares: Vec<Part>,
    direct: Vec<Part>,
    transfers: Vec<(usize, usize, f64)>,
    supply: Option<Shipped>,
}

#[derive(Serialize)]
struct Sites<'a> {
    /// A site's id shows the size that is open.
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<Vec<Cow<'a, str>>>,
    colour: Vec<i64>,
    load: Vec<f32>,
    capacity: Vec<Option<f64>>,
}

#[derive(Serialize)]
struct Clients {
    demand: Vec<f32>,
    site: Vec<i64>,
    distance: Vec<f32>,
}

/// How many products can be shown alone.
fn product_count(problem: &Problem) -> usize {
    let count = problem.products().len();
    if count > 1 && problem.period_count() * (count + 1) <= MOST_VIEWS { count } else { 0 }
}

/// How many there are, the plan's own included.
pub(super) fn count(problem: &Problem) -> usize {
    problem.period_count() * (product_count(problem) + 1)
}

/// What the map says of how it blends the slices.
pub(super) fn note<'a>(problem: &Problem) -> impl Iterator<Item = &'a str> {
    let is_cut = problem.products().len() > 1 && product_count(problem) == 0;
    let futures = (problem.futures().len() > 1).then_some("Flows are averages over the futures.");
    futures.into_iter().chain(is_cut.then_some("There are too many products to show each."))
}

impl<'a> Views<'a> {
    /// `None` if the plan's own is the only one. `draw` takes a period and a product.
    pub(super) fn new(
        problem: &'a Problem,
        draw: impl Fn(usize, Option<usize>) -> Data<'a>,
    ) -> Option<Self> {
        let (periods, products) = (problem.period_count(), product_count(problem));
        let view = |at: usize| {
            let (period, product) = (at / (products + 1), (at % (products + 1)).checked_sub(1));
            (period + 1 < periods || product.is_some())
                .then(|| View::of(problem, draw(period, product)))
        };
        (count(problem) > 1).then(|| Self {
            periods: problem.periods().iter().map(|period| period.name()).collect(),
            products: problem.products()[..products].iter().map(|product| product.name()).collect(),
            each: (0..count(problem)).map(view).collect(),
        })
    }
}

impl<'a> View<'a> {
    fn of(
        problem: &Problem,
        Data { legend, sites, clients, shares, direct, transfers, supply, .. }: Data<'a>,
    ) -> Self {
        let short = |figures: Vec<f64>| figures.into_iter().map(|figure| figure as f32).collect();
        let super::Sites { id, colour, load, capacity, .. } = sites;
        let id = (!problem.size_sets().is_empty()).then_some(id);
        let sites = Sites { id, colour, load: short(load), capacity };
        let super::Clients { demand, site, distance, .. } = clients;
        let clients = Clients { demand: short(demand), site, distance };
        let supply = supply.map(|supply| supply.shipped);
        Self { is_view: true, legend, sites, clients, shares, direct, transfers, supply }
    }
}
