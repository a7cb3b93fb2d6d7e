//! The order of work: a first plan, a smaller problem if this one is large, and then the tree.

mod branching;
mod coarse;
mod tree;

use std::time::Duration;

use fl_core::{Error, StoppedBy};

use crate::bound::{MOST_PAIRS, Start};
use crate::model::Model;
use crate::plans::Layout;
use crate::settings::Settings;
use coarse::Coarse;
use tree::Tree;

/// The first points are this many clients' places, and this many more for each new site.
const SAMPLE: (usize, usize) = (200, 20);
const FIRST_SMOOTHING: f64 = 0.1;
/// Merging clients changes costs by about this much, so the merged problem is solved no closer.
const COARSE_GAP: f64 = 1e-3;
/// With this many new sites the tree does not catch up with the engine, which then gets all the
/// time that it can use. With fewer it gets a third, and no more than this.
const MANY_SITES: usize = 100;
const LONGEST_START: Duration = Duration::from_secs(3);

pub(crate) struct Finding {
    pub(crate) best: Option<Layout>,
    /// On the least cost. It is infinite if there is no plan.
    pub(crate) bound: f64,
    pub(crate) stopped_by: StoppedBy,
}

pub(crate) fn run(model: &Model, settings: &Settings) -> Result<Finding, Error> {
    let mut tree = Tree::new(model, settings);
    if model.clients.iter().any(|client| client.reach.is_finite()) {
        start_among_places(&mut tree, model, settings)?;
        if tree.is_over() && tree.planner.best().is_some() {
            return Ok(tree.finish());
        }
    }
    let start = match Coarse::of(model, &settings.stop)? {
        Some(coarse) => start_from_coarse(&mut tree, model, &coarse, settings)?,
        None => start_afresh(&mut tree, model, settings)?,
    };
    tree.search(start)?;
    Ok(tree.finish())
}

/// Under distance limits, moving sites one at a time seldom saves one. The engine's covering
/// methods do, so they first choose among all the clients' own places.
fn start_among_places(tree: &mut Tree, model: &Model, settings: &Settings) -> Result<(), Error> {
    if !settings.start.is_empty() {
        tree.planner.try_at(settings.start.clone())?;
    }
    let (stop, sites) = (&settings.stop, model.count.least);
    let turn = match stop.remaining() {
        _ if sites >= MANY_SITES => stop.clone(),
        left => stop.within(left.map_or(LONGEST_START, |left| LONGEST_START.min(left / 3))),
    };
    tree.planner.choose_until(model.places, &turn)?;
    tree.report();
    Ok(())
}

fn start_afresh(tree: &mut Tree, model: &Model, settings: &Settings) -> Result<Start, Error> {
    tree.planner.try_from(settings.start.clone())?;
    tree.report();
    let sites = model.count.least.max(1);
    // A site's column lists about three times the clients that it serves.
    let affordable = MOST_PAIRS / (3 * model.clients.len()) * sites;
    let mut points = tree.planner.sample((SAMPLE.0 + SAMPLE.1 * sites).min(affordable));
    tree.planner.choose_among(&points)?;
    tree.report();
    points.extend(tree.planner.points());
    let prices = first_prices(model, tree.planner.best());
    Ok(Start { prices, points, smoothing: FIRST_SMOOTHING })
}

/// Each client pays its part of the new sites, and for a trip to the edge of a site's area.
fn first_prices(model: &Model, best: Option<&Layout>) -> Vec<f64> {
    let clients = 0..model.clients.len();
    let sites = best.map_or(model.count.least, |best| best.points.len());
    let pull: f64 = clients.clone().map(|client| model.pull(client)).sum();
    let at_first = model.clients[0].at;
    let distances = model.clients.iter().map(|client| model.metric.between(at_first, client.at));
    let spread = distances.sum::<f64>() / model.clients.len() as f64;
    let radius = 0.7 * spread / ((sites + model.required.len()).max(1) as f64).sqrt();
    let fixed_costs = model.terms.fixed_cost.max(0.0) * sites as f64;
    let price = |index: usize| {
        let client = &model.clients[index];
        let share = if pull > 0.0 { model.pull(index) / pull } else { 0.0 };
        let terms = model.terms.with_supply_at(model.supply.cost(model.metric, client.at));
        let price = terms.cost(client, radius.min(client.reach)) + share * fixed_costs;
        if price == 0.0 && client.fallback.is_finite() {
            0.5 * client.fallback
        } else {
            price.min(client.fallback)
        }
    };
    clients.map(price).collect()
}

fn start_from_coarse(
    tree: &mut Tree,
    model: &Model,
    coarse: &Coarse,
    settings: &Settings,
) -> Result<Start, Error> {
    tree.planner.try_at(settings.start.clone())?;
    tree.report();
    let stop = settings
        .stop
        .remaining()
        .map_or(settings.stop.clone(), |left| settings.stop.within(left / 3));
    let gap = COARSE_GAP.max(settings.gap / 4.0);
    let settings = Settings { stop, gap, observer: None, ..settings.clone() };
    let merged = Model::new(&coarse.problem, model.new_site, model.supply.clone())?;
    if merged.count.least > merged.count.most {
        return start_afresh(tree, model, &settings);
    }
    let mut small = Tree::new(&merged, &settings);
    let first = start_afresh(&mut small, &merged, &settings)?;
    let Start { prices, mut points, smoothing } = small.solve_root(first)?;
    tree.planner.try_at(small.planner.points().to_vec())?;
    tree.report();
    let sites = tree.planner.points().len().max(1);
    points.truncate(MOST_PAIRS * sites / (3 * model.clients.len()));
    points.extend(tree.planner.points());
    let start = Start {
        prices: coarse.prices(model, &prices),
        points,
        smoothing: smoothing.max(COARSE_GAP),
    };
    // Moving the sites gains little and may take long, so the bound comes first.
    tree.prove(&start)?;
    tree.planner.settle()?;
    Ok(start)
}
