//! Set covering, maximal covering and their kin.

use std::sync::atomic::{AtomicU64, Ordering};

use fl_core::Stop;
use fl_model::{Claim, Store};
use fl_search::Clock;

use crate::cover::Statement;
use crate::search::{self, Question, Standing};

const SOURCE: &str = "covering";

/// Local search's head start, for each entry of the rows: enough for a greedy plan and some moves.
const HEAD_START: u64 = 200;

/// A plan takes time for each client to make, so within a turn one is made only after this much
/// work for each.
const WORK_BETWEEN_PLANS: u64 = 4000;

pub(crate) async fn solve(store: &Store, clock: Clock, seed: u64) {
    let (model, stop) = (&store.model, clock.stop());
    let mut statement = Statement::of_rows(model, stop);
    statement.add_reach(stop);
    if stop.is_due() {
        return;
    }
    let Some(reduced) = statement.reduce(stop) else {
        return store.raise(Claim::OnAll(f64::INFINITY), SOURCE);
    };
    clock.charge(reduced.work);
    let next_plan_at = AtomicU64::new(0);
    let exchange = |Standing { best, bound, nodes, is_last }: Standing| {
        let is_due =
            is_last || clock.is_turn_over() || clock.work() >= next_plan_at.load(Ordering::Relaxed);
        let cost = best.map_or(f64::INFINITY, |(cost, _)| cost - model.offset);
        if let Some((_, open)) = best.filter(|_| is_due && store.is_beaten_by(cost)) {
            let sites = Statement::padded(model, reduced.expand(open));
            let plan = model.serve_from_cheapest(&sites, &Stop::never());
            plan.and_then(|plan| store.offer(plan, SOURCE));
            let pause = WORK_BETWEEN_PLANS * model.layer.client_count() as u64;
            next_plan_at.store(clock.work() + pause, Ordering::Relaxed);
        }
        store.count_nodes(nodes);
        store.raise(Claim::OnBetter(bound - model.offset), SOURCE);
        let theirs = store.best().filter(|theirs| theirs.cost + theirs.rounding < cost);
        theirs.map(|theirs| reduced.contract(theirs.plan.open()))
    };
    let start = store.best().map(|best| best.plan).or_else(|| store.hints(0).pop());
    let question = Question {
        ceiling: store.goal.ceiling.next_up() + model.offset,
        gap: store.goal.gap,
        seed,
        start: reduced.contract(start.as_ref().map_or(&[], |start| start.open())),
        known: store.known().map(|known| {
            (known.cost + known.rounding + model.offset, reduced.contract(known.plan.open()))
        }),
        head_start: HEAD_START * reduced.cover.rows.item_count() as u64,
        exchange: &exchange,
    };
    search::solve(&reduced.cover, &question, clock.clone()).await;
}
