//! The set of sites whose nearest two are farthest apart.
//!
//! A better plan is a set of sites that are all more than some *threshold* apart. Sites that are
//! close together form a *cluster*, and two clusters are *compatible* if any two of their sites are
//! far enough apart. A cluster is split only when the search chooses it, which is Contardo's
//! decremental clustering. Clusters of which no two are compatible form a *cell*, which holds at
//! most one open site. The search chooses cells, and then narrows each to one cluster.
//!
//! Neither a split nor a higher threshold adds a plan, so one tree goes on through both.

mod cells;
mod clusters;
mod drop_add;
mod tree;

use fl_core::{Distances, OPTIMAL_GAP};
use fl_model::{Claim, Model, Store};
use fl_search::{Clock, Task};
use rayon::prelude::*;

use clusters::Clusters;
use tree::Tree;

const SOURCE: &str = "the search of clusters";

/// The work of each method's turn: at first, and at most.
const TURNS: (u64, u64) = (200_000, 200_000_000);

/// Cells that were made for a threshold this much lower are too many, and the tree starts again.
const OUTGROWN: f64 = 1.02;

/// Searches a store's model, whose cost is the dispersion of `distances`, on up to two threads.
pub async fn solve(store: &Store, distances: &Distances, clock: Clock, seed: u64) {
    let part = || clock.part(u64::MAX);
    let mut plans = Task::new(part(), |clock| drop_add::search(store, distances, clock, seed));
    let mut bounds = Task::new(part(), |clock| narrow(store, distances, clock, seed));
    let mut proof = Task::new(part(), |clock| prove(store, distances, clock, seed));
    let mut turn = TURNS.0;
    while !(store.is_closed() || proof.is_done() && plans.is_done()) && clock.go_on().await {
        let others = || {
            plans.turn(turn / 2);
            bounds.turn(turn / 4);
        };
        // The first turn is for a plan, without which the clusters are single sites.
        let share = if turn == TURNS.0 { 0 } else { turn };
        rayon::join(others, || (share > 0).then(|| proof.turn(share)));
        turn = (2 * turn).min(TURNS.1);
    }
}

/// A plan is worth finding only if its sites are more than this apart.
fn threshold(store: &Store) -> f64 {
    if store.goal.gap <= OPTIMAL_GAP { -store.cost() } else { -store.cutoff() }
}

async fn prove(store: &Store, distances: &Distances, clock: Clock, seed: u64) {
    while !store.is_closed() && clock.go_on().await {
        let start = threshold(store);
        let last = start.max(0.0) * OUTGROWN;
        if exhaust(store, distances, (start, last), &clock, seed).await {
            return;
        }
        // If the clusters were too many, a better plan will make them fewer.
        while threshold(store) <= last && clock.go_on().await {
            clock.charge(TURNS.1);
        }
    }
}

/// Searches one tree, from the first threshold until the plan passes the last. Returns whether it
/// has proved a bound.
async fn exhaust(
    store: &Store,
    distances: &Distances,
    (first, last): (f64, f64),
    clock: &Clock,
    seed: u64,
) -> bool {
    let Some(mut tree) = Tree::new(store, distances, first, clock, seed).await else {
        return false;
    };
    let bound = tree.search(clock, last).await;
    bound.inspect(|bound| store.raise(Claim::OnBetter(-bound), SOURCE)).is_some()
}

/// Bounds for a search that is stopped early: short trees at thresholds between the plan and the
/// bound, which come nearer to the bound when they fail and get more work each time.
async fn narrow(store: &Store, distances: &Distances, clock: Clock, seed: u64) {
    store.raise(Claim::OnAll(-diameter(&store.model, distances)), "the diameter");
    let (mut work, mut step) = (TURNS.0, 0.5);
    while !store.is_closed() && clock.go_on().await {
        let (low, high) = (threshold(store).max(0.0), -store.bound());
        let start = high - step * (high - low);
        let trial = |clock: Clock| async move {
            _ = exhaust(store, distances, (start, f64::INFINITY), &clock, seed).await
        };
        Task::new(clock.part(work), trial).turn_within(&clock, u64::MAX).await;
        let is_proved = -store.bound() < high;
        clock.charge(TURNS.0 / 10);
        (work, step) =
            if is_proved { (work, 0.5) } else { (work.saturating_mul(2), (step / 2.0).max(0.1)) };
    }
}

/// No two usable sites are farther apart.
fn diameter(model: &Model, distances: &Distances) -> f64 {
    let sites = Vec::from_iter(model.usable_sites());
    let farthest =
        |&from: &usize| sites.iter().filter_map(|&to| distances.get(from, to)).fold(0.0, f64::max);
    match distances.geometry() {
        Some(_) => {
            let radius = sites.first().map_or(0.0, farthest);
            2.0 * radius + Clusters::slack(distances, radius)
        }
        None => sites.par_iter().map(farthest).reduce(|| 0.0, f64::max),
    }
}
