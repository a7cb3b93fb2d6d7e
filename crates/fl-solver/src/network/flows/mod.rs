//! The cheapest flows of one case from a given set of facilities.
//!
//! It is a linear program, with few rows beside the clients' own: the [`frame`]. The price of each of
//! those rows is kept within a box. Most clients then have only one source that can be cheapest, so
//! the [`shortlist`] leaves a small [`program`]. If its prices end on the side of the box, the box
//! moves there and grows. This is the boxstep method of Marsten, Hogan and Blankenship.

mod frame;
mod program;
mod reading;
mod shortlist;
mod whole;

use std::sync::Arc;

use fl_core::{Plan, Stop};
use fl_simplex::{Linear, solve_linear};
use frame::Frame;
use program::Restricted;
use shortlist::Shortlist;

use super::bound::Hint;
use super::layout::Layout;

const MOST_ROUNDS: usize = 80;

/// After this many rounds, a program with no more sources than this is solved with no box.
const PATIENCE: usize = 8;
const FEW_SOURCES: usize = 30_000;

/// Flows whose bound falls short by more than this share are solved again, a few times at most.
/// The second figure is for a large program.
const PRECISION: [f64; 2] = [1e-10, 1e-7];
const MOST_REFINEMENTS: usize = 2;

/// The first box reaches this share of a usual premium to each side, and less among many clients.
const FIRST_WIDTH: f64 = 0.3;
const MANY_CLIENTS: f64 = 300.0;

/// What is known of one case's flows from one set of facilities. Costs are before the case's weight.
#[derive(Debug, Clone)]
pub(super) struct Verdict {
    /// No flows cost less. It is infinite if there are none.
    pub(super) bound: f64,
    pub(super) flows: Option<Flows>,
    /// The effort with which it is worth solving again, if any is.
    pub(super) next_effort: Option<u32>,
}

#[derive(Debug, Clone)]
pub(super) struct Flows {
    pub(super) cost: f64,
    /// By product.
    pub(super) plans: Arc<[Plan]>,
}

/// What a solve is asked.
pub(super) struct Request<'a> {
    pub(super) layout: &'a Layout<'a>,
    pub(super) case: usize,
    /// In ascending order.
    pub(super) open: &'a [usize],
    /// Flows that cost this much are of no use.
    pub(super) limit: f64,
    /// Under single sourcing, each step gives the search four times the work.
    pub(super) effort: u32,
    pub(super) stop: &'a Stop,
}

/// The prices of the frame's rows, and how far each may move. A row with no box has no width.
#[derive(Debug, Clone)]
struct PriceBox {
    centre: Vec<f64>,
    widths: Vec<f64>,
}

impl Verdict {
    pub(super) const UNKNOWN: Self =
        Self { bound: f64::NEG_INFINITY, flows: None, next_effort: Some(0) };
    const NONE: Self = Self { bound: f64::INFINITY, flows: None, next_effort: None };

    /// Adds what a later solve found.
    pub(super) fn absorb(&mut self, later: Self) {
        let flows = [self.flows.take(), later.flows]
            .into_iter()
            .flatten()
            .min_by(|a, b| a.cost.total_cmp(&b.cost));
        let bound = self.bound.max(later.bound);
        let is_proved =
            flows.as_ref().is_some_and(|it| it.cost - bound <= whole::LAST_GAP * it.cost.abs());
        *self = Self { bound, flows, next_effort: later.next_effort.filter(|_| !is_proved) };
    }
}

/// Also returns the work done.
pub(super) fn solve(request: &Request, hint: &Hint) -> (Verdict, u64) {
    if request.open.iter().any(|&it| request.layout.network.nodes[it].is_unusable()) {
        return (Verdict::NONE, 0);
    }
    let (layout, frame) = (request.layout, Frame::new(request));
    let share = FIRST_WIDTH
        * (MANY_CLIENTS / (layout.order.len() * layout.commodities.len()) as f64).min(1.0).sqrt();
    let (mut prices, mut work) = (frame.first_box(request, hint, share), frame.work());
    let (mut verdict, ceiling) = (Verdict::UNKNOWN, layout.ceilings[request.case]);
    let usual = frame.boxed.iter().map(|it| prices.widths[it.row] * it.unit).sum::<f64>()
        / frame.boxed.len().max(1) as f64;
    let (mut refinements, first_widths) = (0, prices.widths.clone());
    let mut growth = vec![1f64; prices.widths.len()];
    let is_small =
        request.open.len() * layout.order.len() * layout.commodities.len() <= FEW_SOURCES;
    for round in (0..MOST_ROUNDS).take_while(|_| !request.stop.is_due()) {
        // Prices that keep rising show that there are no flows only slowly.
        let is_unboxed = is_small && round == PATIENCE;
        if is_unboxed {
            prices.centre.fill(0.0);
            prices.widths.fill(0.0);
        }
        let slack = if is_unboxed { f64::INFINITY } else { 0.0 };
        let Some(shortlist) = Shortlist::new(request, &frame, &prices, slack) else {
            return (Verdict::NONE, work);
        };
        let (restricted, program) = Restricted::elastic(&frame, &shortlist, &prices);
        let (solved, pivoting) = solve_linear(program, request.stop);
        work += shortlist.work + pivoting;
        let (values, duals) = match solved {
            Linear::Solved { values, duals, .. } => (values, duals),
            Linear::Infeasible => return (Verdict::NONE, work),
            Linear::Unfinished if is_small && round < PATIENCE => continue,
            Linear::Unfinished => break,
        };
        frame.move_centre(&mut prices, &duals);
        let dual = frame.bound(&shortlist, &prices.centre);
        if dual.value - dual.widening > ceiling {
            return (Verdict::NONE, work);
        }
        verdict.bound = verdict.bound.max(dual.value.min(ceiling));
        let stretched = restricted.stretched_rows(&values);
        if stretched.is_empty() && layout.network.is_single && !restricted.is_whole(&values) {
            work +=
                whole::solve(request, &frame, (&prices.centre, usual), dual.value, &mut verdict);
            return (verdict, work);
        } else if stretched.is_empty() {
            let flows = restricted.read(request, &values);
            // The two sums differ by their rounding alone. A cost of zero has no size of its own.
            let rounding =
                100.0 * dual.rounding + if flows.cost == 0.0 { 1e-14 * ceiling } else { 0.0 };
            let bound =
                if flows.cost - verdict.bound <= rounding { flows.cost } else { verdict.bound };
            let is_precise =
                flows.cost - bound <= PRECISION[usize::from(!is_small)] * flows.cost.abs();
            refinements += 1;
            verdict = Verdict { bound, flows: Some(flows), next_effort: None };
            if is_precise || refinements > MOST_REFINEMENTS {
                return (verdict, work);
            }
            // The simplex's tolerance is relative to the box, so a small one refines the prices.
            frame.boxed.iter().for_each(|it| {
                prices.widths[it.row] = (1e-3 * prices.widths[it.row])
                    .max(1e-9 * prices.centre[it.row].abs())
                    .max(1e-30)
            });
        } else if verdict.bound >= request.limit {
            return (verdict, work);
        }
        // A wide box reaches only the way that its price is heading. Below it, a facility would be
        // an alternative for every client.
        for row in frame.boxed.iter().map(|it| it.row) {
            let (width, growth) = (&mut prices.widths[row], &mut growth[row]);
            if stretched.binary_search(&row).is_ok() {
                *growth = (*growth + 1.0).min(10.0);
                *width *= if shortlist.is_long() { growth.sqrt() } else { *growth };
                prices.centre[row] += (*width - first_widths[row]).max(0.0).copysign(duals[row]);
            } else if shortlist.is_long() {
                (*width, *growth) =
                    ((*width / 3.0).max(first_widths[row].min(*width)), (*growth - 1.0).max(1.0));
            }
        }
    }
    (
        Verdict { next_effort: verdict.next_effort.filter(|_| request.stop.is_due()), ..verdict },
        work,
    )
}
