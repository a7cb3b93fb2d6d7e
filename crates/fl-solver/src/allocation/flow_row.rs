//! The cheapest flows that keep the flow row: a search on its multiplier, which ends with a
//! blend of the flows on either side of the target.

use fl_core::Assignment;
use fl_core::quantity::{safe_minimum, total};

use super::restated::{Failure, Flow, Restatement};
use crate::bound::Duals;
use crate::layout::Layout;

const MOST_STEPS: usize = 60;

/// The second price tried is the last set's, moved by this factor towards the target.
const BRACKET: f64 = 2.0;

pub(super) struct PriceSearch {
    precision: f64,
    /// Similar sets of sites have similar prices.
    last_price: f64,
}

/// Flows that fall short of the target, flows that reach it, and the best bound between them.
struct Bracket {
    target: f64,
    short: Flow,
    enough: Option<Flow>,
    best: (f64, Duals),
}

impl Bracket {
    /// Where the target is the most that can be reached, a sum in another order may just miss it.
    fn is_reached_by(&self, flow: &Flow) -> bool {
        flow.near >= self.target * (1.0 - 1e-13)
    }

    fn take(&mut self, flow: Flow) {
        let value = flow.cost + flow.duals.flow_price * (self.target - flow.near);
        if value > self.best.0 {
            self.best = (value, flow.duals.clone());
        }
        if self.is_reached_by(&flow) { self.enough = Some(flow) } else { self.short = flow }
    }
}

impl PriceSearch {
    pub(super) fn new(precision: f64) -> Self {
        Self { precision, last_price: 0.0 }
    }

    /// Moves from the `cheapest` flows to those that keep the flow row. It gives up, with an
    /// infinite cost, once they are known to cost at least `limit`.
    pub(super) fn meet(
        &mut self,
        layout: &Layout,
        restatement: &mut Restatement,
        cheapest: Flow,
        limit: f64,
    ) -> Result<Flow, Failure> {
        let target = layout.model.flow_row.as_ref().map_or(0.0, |row| row.side);
        if cheapest.near >= safe_minimum(target) {
            return Ok(cheapest);
        }
        refuse_if_remote(layout, &restatement.clients_near_a_site(), None, target)?;
        let best = (cheapest.cost, cheapest.duals.clone());
        let mut bracket = Bracket { target, short: cheapest, enough: None, best };
        if self.last_price > 0.0 {
            bracket.take(restatement.solve_at(self.last_price)?);
            if bracket.best.0 < limit {
                let factor = if bracket.enough.is_some() { 1.0 / BRACKET } else { BRACKET };
                bracket.take(restatement.solve_at(factor * self.last_price)?);
            }
        }
        if bracket.enough.is_none() && bracket.best.0 < limit {
            let nearest = restatement.solve_for_row()?;
            refuse_if_remote(layout, &served_nearby(layout, &nearest), Some(nearest.near), target)?;
            // The checker's tolerance may be all that it has to spare.
            bracket.target = target.min(nearest.near);
            if bracket.is_reached_by(&bracket.short) {
                let duals = Duals { flow_target: bracket.target, ..bracket.best.1 };
                return Ok(Flow { duals, ..bracket.short });
            }
            bracket.enough = Some(nearest);
        }
        self.narrow(restatement, bracket, limit)
    }

    /// Each step tries the price at which the two flows in hand cost the same.
    fn narrow(
        &mut self,
        restatement: &mut Restatement,
        mut bracket: Bracket,
        limit: f64,
    ) -> Result<Flow, Failure> {
        let mut is_settled = false;
        for step in 0.. {
            let Bracket { target, short, enough: Some(enough), best } = &bracket else { break };
            if best.0 >= limit {
                break;
            }
            let part = ((target - short.near) / (enough.near - short.near)).clamp(0.0, 1.0);
            let cost = short.cost + part * (enough.cost - short.cost);
            let price = ((enough.cost - short.cost) / (enough.near - short.near)).max(0.0);
            if is_settled || cost - best.0 <= self.precision * cost.abs() || step == MOST_STEPS {
                self.last_price = price;
                let duals = Duals { flow_target: *target, ..best.1.clone() };
                return Ok(Flow {
                    assignments: blend(short, enough, part),
                    cost,
                    near: *target,
                    duals,
                });
            }
            let flow = restatement.solve_at(price)?;
            let is_news =
                flow.cost + price * (target - flow.near) < cost - self.precision * cost.abs();
            bracket.take(flow);
            // Otherwise only rounding is left between the blend and the bound.
            is_settled = !is_news;
        }
        let duals = Duals { flow_target: bracket.target, ..bracket.best.1 };
        Ok(Flow { assignments: Vec::new(), cost: f64::INFINITY, near: 0.0, duals })
    }
}

pub(super) fn near_weight(layout: &Layout, assignments: &[Assignment]) -> f64 {
    layout.model.flow_row.as_ref().map_or(0.0, |row| row.sum(layout.layer, assignments))
}

fn served_nearby(layout: &Layout, flow: &Flow) -> Vec<bool> {
    let mut is_near = vec![false; layout.clients.len()];
    for assignment in flow.assignments.iter().filter(|it| it.share == 1.0) {
        is_near[assignment.client] = near_weight(layout, &[*assignment]) > 0.0;
    }
    is_near
}

/// At most `near` can be served from nearby, or else the weight of the clients that `is_near` marks.
fn refuse_if_remote(
    layout: &Layout,
    is_near: &[bool],
    near: Option<f64>,
    target: f64,
) -> Result<(), Failure> {
    let weight = |&j: &usize| layout.model.flow_row.as_ref().map_or(0.0, |row| row.weights[j]);
    let (close, clients): (Vec<usize>, Vec<usize>) = (0..is_near.len()).partition(|&j| is_near[j]);
    match near.unwrap_or_else(|| total(close.iter().map(weight))) {
        near if near >= safe_minimum(target) => Ok(()),
        near => Err(Failure::Remote { clients, missing: target - near }),
    }
}

/// `part` of the second flows, and the rest of the first.
fn blend(first: &Flow, second: &Flow, part: f64) -> Vec<Assignment> {
    let part = if part > 1.0 - 1e-12 { 1.0 } else { part };
    let scaled = |flow: &Flow, part: f64| {
        let all = flow.assignments.iter();
        all.map(|it| Assignment::new(it.site, it.client, part * it.share)).collect::<Vec<_>>()
    };
    let mut parts = [scaled(first, 1.0 - part), scaled(second, part)].concat();
    parts.sort_unstable_by_key(|it| (it.client, it.site));
    let pairs = parts.chunk_by(|a, b| (a.client, a.site) == (b.client, b.site));
    let merged = pairs.map(|same| {
        let share: f64 = same.iter().map(|it| it.share).sum();
        Assignment::new(same[0].site, same[0].client, if share > 1.0 - 1e-14 { 1.0 } else { share })
    });
    merged.filter(|it| it.share > 0.0).collect()
}
