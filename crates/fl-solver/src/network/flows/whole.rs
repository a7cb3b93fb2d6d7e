//! Single sourcing: branch and cut among the sources that the split flows' prices leave in doubt.

use fl_core::Stop;
use fl_search::{Clock, Task};
use fl_simplex::{Cheapest, Incumbent, Linear, Program, solve_linear};

use super::frame::Frame;
use super::program::Restricted;
use super::shortlist::Shortlist;
use super::{PriceBox, Request, Verdict};

/// The work at the least effort, and the relative gap at which that ends.
const FIRST_WORK: u64 = 20_000_000;
const FIRST_GAP: f64 = 1e-4;
pub(super) const LAST_GAP: f64 = 1e-9;

/// What it takes to start a search again.
const RESTART_WORK: u64 = 100_000;

/// No time limit allows for the work of this effort.
const MOST_EFFORT: u32 = 18;

/// Keeps the cheapest solution below a limit.
struct Below<'a> {
    best: Cheapest<'a>,
    limit: f64,
}

impl Incumbent for Below<'_> {
    fn cost(&self) -> f64 {
        self.best.cost().min(self.limit)
    }

    fn values(&self) -> Option<Vec<f64>> {
        self.best.values()
    }

    fn offer(&self, values: &[f64]) {
        self.best.offer(values);
    }

    fn report(&self, bound: f64, nodes: u64) {
        self.best.report(bound.min(self.cost()), nodes);
    }
}

/// The split flows cost at least `split` at `prices`. `usual` is a small change in what a client
/// costs. Returns the work done.
pub(super) fn solve(
    request: &Request,
    frame: &Frame,
    (prices, usual): (&[f64], f64),
    split: f64,
    verdict: &mut Verdict,
) -> u64 {
    let (layout, effort) = (request.layout, 4f64.powi(request.effort as i32));
    let limit = request.limit.min(layout.ceilings[request.case]);
    if split >= request.limit {
        return 0;
    }
    // A source left out adds more than the slack to the split flows' bound.
    let slack = if usual > 0.0 {
        (2.0 * usual * effort * effort).min(limit - split)
    } else {
        limit - split
    };
    let centre = PriceBox { centre: prices.to_vec(), widths: vec![0.0; prices.len()] };
    let Some(shortlist) = Shortlist::new(request, frame, &centre, slack) else { return 0 };
    let (restricted, mut program) = Restricted::whole(frame, &shortlist, prices);
    let work = (FIRST_WORK + 2000 * shortlist.sources.len() as u64).saturating_mul(effort as u64);
    let clock = Clock::new(request.stop.clone()).part(work);
    let is_whole_list = slack >= limit - split;
    let gap = if request.effort == 0 { FIRST_GAP } else { LAST_GAP };
    // The least that the assignments which have been ruled out cost.
    let mut apart = f64::INFINITY;
    let is_empty = loop {
        let cost = verdict.flows.as_ref().map_or(f64::INFINITY, |flows| flows.cost);
        let (bound, values) = search(&program, (limit.min(cost), gap), &clock);
        let bound = bound.min(apart).min(if is_whole_list { limit } else { split + slack });
        verdict.bound = verdict.bound.max(bound);
        // The ceiling is twice what any flows cost.
        let Some(values) = values else {
            break cost == f64::INFINITY && limit < request.limit && bound > 0.75 * limit;
        };
        // The search keeps its rows less closely than the checker asks, and bounds its best less closely
        // than a proof may need. So that assignment is solved by itself, and the search goes on without it.
        match solve_linear(program.with_integers_of(&values), &Stop::never()).0 {
            Linear::Solved { values, bound: own, .. } => {
                let flows = restricted.read(request, &values);
                let is_close = request.effort < 2
                    || !is_whole_list
                    || flows.cost - bound <= gap * flows.cost.abs();
                apart = apart.min(own);
                verdict.flows =
                    verdict.flows.take().filter(|it| it.cost <= flows.cost).or(Some(flows));
                if is_close {
                    break false;
                }
            }
            Linear::Infeasible => {}
            Linear::Unfinished => break false,
        }
        program.rule_out(&values);
        clock.charge(RESTART_WORK);
        if clock.is_over() {
            break false;
        }
    };
    // A search that ends at its limit says nothing of a higher one.
    let cost = verdict.flows.as_ref().map_or(f64::INFINITY, |flows| flows.cost);
    let is_best = !clock.is_over() && request.effort > 1 && is_whole_list && cost <= limit;
    verdict.next_effort = (!is_best && request.effort < MOST_EFFORT).then_some(request.effort + 1);
    if is_empty {
        *verdict = Verdict::NONE;
    }
    clock.work() + shortlist.work
}

/// A bound, and the best solution below `limit`.
fn search(program: &Program, (limit, gap): (f64, f64), clock: &Clock) -> (f64, Option<Vec<f64>>) {
    let keeper = Below { best: Cheapest::new(program), limit };
    let search = |clock| {
        let mut request = fl_simplex::Request::new(&keeper, clock);
        request.gap = gap;
        fl_simplex::solve(program, request.on_one_thread())
    };
    Task::new(clock.clone(), search).finish();
    (keeper.best.bound(), keeper.values())
}
