//! Which searches a network gets, and the least travel among its plans that tie.

use std::sync::Arc;

use fl_core::{Error, Objective, Plan};
use fl_model::network::Gauge;
use fl_model::{Claim, Network, Searched, Store};
use fl_search::{Clock, Goal, Task};

use super::covering::Covering;
use super::search::search;

pub(crate) type Found = Store<Network>;

const RADIUS: &str = "a search within a radius";

/// The turns of branch and cut.
const FIRST_TURN: u64 = 100_000_000;
const LONGEST_TURN: u64 = 2_000_000_000;

/// The work that a radius gets at first. It doubles whenever none could be settled.
const FIRST_TRIAL: u64 = 200_000_000;

/// The most lanes among which the next distance is looked for.
const MOST_LANES: usize = 1 << 24;

/// The penalties for uncovered weight to try in turn, as multiples of the longest trip.
const EMPHASES: [f64; 2] = [1e3, 1e7];
/// With no more demands than this, ties are broken whatever the time.
const FEW_DEMANDS: usize = 10_000;
const TIES_WORK: u64 = 2_000_000_000;

/// Searches until the store's goal is met, or `clock` is over.
pub(crate) fn run(store: &Found, clock: &Clock, seed: u64) -> Result<(), Error> {
    match store.model.is_minimax {
        _ if store.is_closed() => Ok(()),
        true => bisect(store, clock, seed),
        false => match Covering::new(store, clock.stop()) {
            Some(covering) => race(store, &covering, clock, seed),
            None => clock.without_pause(search(store, clock, seed)),
        },
    }
}

/// As [`run`], by the tree alone, for a store that [lists](Store::listing) several sets. It does nothing
/// where that tree is a poor way to search.
pub(crate) fn run_listing(store: &Found, clock: &Clock, seed: u64) -> Result<(), Error> {
    match store.model.is_minimax || Covering::new(store, clock.stop()).is_some() {
        true => Ok(()),
        false => clock.without_pause(search(store, clock, seed)),
    }
}

/// Branch and cut is the favourite, but prices have a plan and a bound sooner where it is slow.
fn race(store: &Found, covering: &Covering, clock: &Clock, seed: u64) -> Result<(), Error> {
    let (mut ending, mut turn) = (Ok(()), FIRST_TURN);
    let mut cuts = Task::new(clock.part(u64::MAX), |clock| covering.search(clock, seed));
    let kept = &mut ending;
    let mut prices = Task::new(clock.part(u64::MAX), |clock| async move {
        *kept = search(store, &clock, seed).await
    });
    while !(store.is_closed() || cuts.is_done() && prices.is_done()) {
        cuts.turn(turn);
        if !store.is_closed() {
            prices.turn(turn / 2);
        }
        turn = (turn + turn / 2).min(LONGEST_TURN);
    }
    drop(prices);
    ending
}

/// The least worst distance, by asking whether any plan keeps within a radius.
fn bisect(store: &Found, clock: &Clock, seed: u64) -> Result<(), Error> {
    let network = &store.model;
    store.raise(Claim::OnAll(farthest_from_all(network)), "the nearest sites");
    let (mut work, mut undecided) = (FIRST_TRIAL, f64::NEG_INFINITY);
    while !store.is_closed() && (!clock.is_over() || !store.has_plan() && work == FIRST_TRIAL) {
        let low = store.bound().max(undecided);
        let radius = if store.has_plan() {
            low.midpoint(store.cost()).min(store.cutoff().next_down())
        } else {
            f64::INFINITY
        };
        // Fewer sites are no better here, but their count gives the prices something to steer by.
        let within = Network { radius, ..network.counting_sites() };
        let trial =
            Store::new(within, Goal::ANY).audited_by(store.known().map(|it| Arc::clone(&it.plan)));
        run(&trial, &clock.part(work), seed)?;
        if let Some(best) = trial.best() {
            store.offer(
                break_ties(network, Arc::unwrap_or_clone(best.plan), &clock.part(work), seed),
                RADIUS,
            );
        } else if trial.bound() == f64::INFINITY {
            store.raise(Claim::OnAll(next_distance_above(network, radius)), RADIUS);
        } else if store.has_plan()
            && store.cost() - radius > 0.01 * (store.cost() - store.bound())
            && next_distance_above(network, radius) < store.cost()
        {
            undecided = radius;
        } else if work < u64::MAX / 4 {
            (work, undecided) = (4 * work, f64::NEG_INFINITY);
        } else {
            break;
        }
        undecided = if undecided < store.cost() { undecided } else { f64::NEG_INFINITY };
    }
    Ok(())
}

/// Visits the distance of each lane to each client that needs a product in some case, with a number
/// for that need.
fn for_each_distance(network: &Network, mut visit: impl FnMut(usize, f64)) {
    let clients = network.problem.client_count();
    for product in 0..network.problem.product_count() {
        let arcs = network.arcs(product);
        for client in (0..clients).filter(|&it| {
            network.cases.iter().any(|case| network.client(case, product, it).is_some())
        }) {
            arcs.for_each_lane_to(client, |facility, lane| {
                if arcs.is_handled_by(facility) {
                    visit(product * clients + client, lane.distance);
                }
            });
        }
    }
}

/// No plan does better than serving each client from its nearest facility.
fn farthest_from_all(network: &Network) -> f64 {
    let mut nearest =
        vec![f64::NAN; network.problem.product_count() * network.problem.client_count()];
    for_each_distance(network, |need, distance| nearest[need] = distance.min(nearest[need]));
    nearest.into_iter().fold(f64::MIN, f64::max)
}

/// The optimum is some lane's distance, so a radius that fails rules out all up to the next one.
fn next_distance_above(network: &Network, radius: f64) -> f64 {
    let (problem, mut next) = (&network.problem, f64::INFINITY);
    if network.facility_count() * problem.client_count() * problem.product_count() > MOST_LANES {
        return radius.next_up();
    }
    for_each_distance(network, |_, distance| {
        next = if distance > radius { next.min(distance) } else { next }
    });
    next
}

/// For an objective that ignores costs: the flows of least travel from the sites of `plan`, unless
/// they make it worse.
pub(crate) fn break_ties(network: &Network, plan: Plan, clock: &Clock, seed: u64) -> Plan {
    let (plan, is_coverage) = (Arc::new(plan), network.problem.objective() == Objective::Coverage);
    let is_small = network.problem.client_count() * network.problem.slices().len() <= FEW_DEMANDS;
    let Some(best) = network.evaluate(Arc::clone(&plan)) else { return Arc::unwrap_or_clone(plan) };
    let longest = fl_core::check(&network.problem, &plan)
        .worst_distance()
        .map(f64::abs)
        .filter(|&it| it > 0.0)
        .unwrap_or(1.0);
    let weight = network.problem.total_weight() / network.problem.client_count() as f64;
    let unit = if network.problem.cost_basis() == fl_core::CostBasis::Unit {
        longest
    } else {
        longest / weight.max(1e-100)
    };
    let emphases = EMPHASES.into_iter().take(if is_coverage { 2 } else { 1 });
    for emphasis in emphases.take_while(|_| is_small || !clock.stop().is_due()) {
        let radius = if network.is_minimax { best.cost } else { network.radius };
        let travel = Network { radius, ..network.gauged_by(Gauge::Travel(emphasis * unit)) };
        let store = Store::new(
            travel.with_sites_of(&network.schedule_of(&plan)),
            Goal::within(1e-7 / emphasis),
        );
        store.offer(Arc::clone(&plan), "the start");
        let work = if network.is_single { TIES_WORK } else { u64::MAX };
        // The plan stands if this search cannot run.
        let shorter = run(&store, &clock.part(work), seed)
            .ok()
            .and_then(|()| network.evaluate(store.best()?.plan));
        if let Some(shorter) = shorter.filter(|it| it.cost <= best.cost + best.rounding) {
            return Arc::unwrap_or_clone(shorter.plan);
        }
    }
    Arc::unwrap_or_clone(plan)
}
